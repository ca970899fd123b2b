"""A circuit in the form that the kernels change."""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Indices
from pyhc.fast.kernels import NONE, blanks, zeros
from pyhc.fast.structure.contraction import ContractedGraph


def ports_in_order(contracted: ContractedGraph, circuit: Indices) -> Indices:
    """A circuit of the source, as one of the contracted graph."""
    if contracted.source.directed:
        circuit = np.column_stack([circuit + len(circuit), circuit]).ravel()
    number = blanks(len(circuit))
    number[contracted.ports] = np.arange(contracted.size)
    order = number[circuit]
    return order.compress(order != NONE)


def cycle_links(cycle: Indices) -> Indices:
    links = zeros(len(cycle), 2)
    links[cycle] = np.column_stack([np.roll(cycle, 1), np.roll(cycle, -1)])
    return links
