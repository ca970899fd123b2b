"""A circuit in the form that the kernels change."""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Indices
from pyhc.fast.methods.reduce.core import Core
from pyhc.fast.methods.reduce.kernels import zeros


def ports_in_order(core: Core, circuit: Indices) -> Indices:
    """A circuit of a whole core's source, as one of the core."""
    return np.column_stack([core.partner[circuit], circuit]).ravel() if core.source.directed else circuit


def cycle_links(cycle: Indices) -> Indices:
    links = zeros(len(cycle), 2)
    links[cycle] = np.column_stack([np.roll(cycle, 1), np.roll(cycle, -1)])
    return links
