"""Cycle covers: disjoint cycles through every vertex. A circuit is one, so it needs one to exist.

The matching is pyhc's own, since SciPy's cannot be interrupted and gives each vertex only one mate.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.protocol import Reason, Verdict
from pyhc.backends.steps import PAUSE, Attempt, Work, pause_after
from pyhc.fast.kernels import IMPOSSIBLE, NONE, blanks, run, zeros
from pyhc.fast.structure.components import components
from pyhc.fast.structure.contraction import ContractedGraph, after_contraction, contract, uncontracted
from pyhc.fast.structure.traversal import kernels


class Matched(NamedTuple):
    """A contracted graph that nothing has refuted so far, and a matching of it. An empty one is a circuit."""

    core: ContractedGraph
    picked: Indices


def contract_and_match(core: ContractedGraph, seed: int) -> Work[Matched | Reason]:
    smaller = yield from contract(core, seed)
    if isinstance(smaller, Reason):
        return smaller
    picked = (yield from matching(smaller)) if smaller.size else blanks(0, 2)
    if picked is not None:
        return Matched(smaller, picked)
    reason = Reason("no set of disjoint cycles covers every vertex")
    return reason if smaller.size == core.size else after_contraction(core.source, reason)


def from_matching(graph: Adjacency, seed: int, method: Callable[[Matched], Attempt]) -> Attempt:
    """Contract and match the graph, and put it to a method unless that settles it."""
    matched = yield from contract_and_match((yield from uncontracted(graph)), seed)
    if isinstance(matched, Reason):
        return Verdict(reason=matched)
    return (yield from method(matched) if matched.core.size else matched.core.circuit(blanks(0, 2)))


def matching(core: ContractedGraph) -> Work[Indices | None]:
    """For each vertex as many neighbours as it demands, such that each is picked as often as it demands.

    Every cycle cover gives such a choice, so None proves that there is no cover.
    """
    n, demands = core.size, core.demands()
    as_tail, as_head = zeros(n, 4), zeros(n, 4)
    for role, active_side in (as_tail, False), (as_head, True):
        role[:, :2] = NONE
        # Between two sides the choices of one settle those of the other.
        role[:, 2] = demands if core.side is None else demands * (core.side == active_side)
    if as_tail[:, 2].sum() != as_head[:, 2].sum():
        return None
    yield PAUSE
    tables = as_tail, as_head, zeros(n), zeros(n), zeros(n), zeros(7)
    if (yield from run(kernels.match, *core.free[:2], *tables)) == IMPOSSIBLE:
        return None
    if core.side is None:
        return as_tail[:, :2].copy()
    return np.where(core.side[:, None], as_head[:, :2], as_tail[:, :2])


def near_two_factor(core: ContractedGraph, picked: Indices) -> Work[Indices]:
    """Links from a matching: a cycle cover if the core has two sides, and else one with a few gaps."""
    links = core.fixed_links()
    yield from run(kernels.round, picked.copy(), links, zeros(4))
    return links


def useless_arcs(core: ContractedGraph, picked: Indices) -> Work[NDArray[np.bool_]]:
    """Which entries of ``core.free.heads`` are in no matching, and so in no circuit.

    An arc outside this matching is in another just if it lies on a cycle of arcs that are in turn
    outside and inside it. Swapping tails and heads gives a matching too, so opposite arcs agree.
    """
    n, free = core.size, core.free
    tails, heads = free.tails(), free.heads
    is_picked = (picked[:, 0].repeat(free.degrees()) == heads) | (
        picked[:, 1].repeat(free.degrees()) == heads
    )
    yield pause_after(4 * len(heads))
    # Node v is vertex v as a tail, and node n + v the same as a head.
    outside = Adjacency(free.starts, heads + n, True).select(~is_picked)
    residual = outside.extended(Adjacency.from_pairs(2 * n, heads[is_picked] + n, tails[is_picked], True))
    yield pause_after(8 * len(heads))
    component = (yield from components(residual, np.arange(2 * n, dtype=np.int32))).component_of
    is_useless: NDArray[np.bool_] = ~is_picked & (component[tails] != component[heads + n])
    return is_useless


def patch(core: ContractedGraph, links: Indices) -> Work[None]:
    """Merge cycles among the links by 2-opt exchanges, for as long as there is one to make."""
    sets, neighbour_of = np.full((2, core.size), NONE, np.int32)
    yield from run(kernels.patch, *core.free[:2], core.partner, links, sets, neighbour_of, zeros(4))
