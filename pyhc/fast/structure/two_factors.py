"""2-factors: disjoint cycles through every vertex. A circuit is one, so without one there is no circuit.

They come from a b-matching, found by push-relabel (Goldberg and Tarjan, 1988). The matching is pyhc's own,
since SciPy's cannot be interrupted and gives each vertex only one mate.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.protocol import Reason, Verdict
from pyhc.backends.steps import Attempt, Work, pause_after
from pyhc.fast.kernels import IMPOSSIBLE, NONE, blanks, run, zeros
from pyhc.fast.structure.components import components
from pyhc.fast.structure.contraction import ContractedGraph, after_contraction, contract, uncontracted
from pyhc.fast.structure.traversal import kernels

_ROLE = kernels.push_relabel.role_t


class Matched(NamedTuple):
    """A contracted graph that nothing has refuted so far, and a matching of it. An empty one is a circuit."""

    contracted: ContractedGraph
    picked: Indices


def contract_and_match(contracted: ContractedGraph, seed: int) -> Work[Matched | Reason]:
    smaller = yield from contract(contracted, seed)
    if isinstance(smaller, Reason):
        return smaller
    picked = (yield from matching(smaller)) if smaller.size else blanks(0, 2)
    if picked is not None:
        return Matched(smaller, picked)
    reason = Reason("no set of disjoint cycles covers every vertex")
    return reason if smaller.size == contracted.size else after_contraction(contracted.source, reason)


def from_matching(graph: Adjacency, seed: int, method: Callable[[Matched], Attempt]) -> Attempt:
    """Contract and match the graph, and put it to a method unless that settles it."""
    matched = yield from contract_and_match((yield from uncontracted(graph)), seed)
    if isinstance(matched, Reason):
        return Verdict(reason=matched)
    return (
        yield from method(matched) if matched.contracted.size else matched.contracted.circuit(blanks(0, 2))
    )


def matching(contracted: ContractedGraph) -> Work[Indices | None]:
    """For each vertex as many neighbours as it demands, such that each is picked as often as it demands.

    Every 2-factor gives such a b-matching, so None proves that there is no 2-factor.
    """
    n, demands = contracted.size, contracted.demands()
    as_tail, as_head = _ROLE(n), _ROLE(n)
    for role, active_side in (as_tail, False), (as_head, True):
        role[:, _ROLE.mates] = NONE
        # If the graph is bipartite, the choices of one side settle those of the other.
        role[:, _ROLE.wanted] = (
            demands if contracted.side is None else demands * (contracted.side == active_side)
        )
    if as_tail[:, _ROLE.wanted].sum() != as_head[:, _ROLE.wanted].sum():
        return None
    yield pause_after(2 * n)
    tables = as_tail, as_head, zeros(n), zeros(n), zeros(n), kernels.push_relabel.progress_t()
    if (yield from run(kernels.match, *contracted.free[:2], *tables)) == IMPOSSIBLE:
        return None
    picked: Indices = as_tail[:, _ROLE.mates].copy()
    if contracted.side is None:
        return picked
    return np.where(contracted.side[:, None], as_head[:, _ROLE.mates], picked)


def near_two_factor(contracted: ContractedGraph, picked: Indices) -> Work[Indices]:
    """Links from a matching: a 2-factor if the graph is bipartite, and else one with a few gaps."""
    links = contracted.fixed_links()
    yield from run(kernels.round, picked.copy(), links, kernels.rounding.progress_t())
    return links


def useless_arcs(contracted: ContractedGraph, picked: Indices) -> Work[NDArray[np.bool_]]:
    """Which entries of ``contracted.free.heads`` are in no matching, and so in no circuit.

    An arc outside this matching is in another just if it lies on an alternating cycle, that is, within a
    strong component of the residual graph, as in the filtering of Régin (1994).
    Swapping tails and heads gives a matching too, so opposite arcs agree.
    """
    n, free = contracted.size, contracted.free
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


def patch(contracted: ContractedGraph, links: Indices) -> Work[None]:
    """Merge cycles among the links by 2-opt moves (Karp, 1979), for as long as there is one to make."""
    progress = kernels.patching.progress_t()
    sets, neighbour_of = np.full((2, contracted.size), NONE, np.int32)
    yield from run(
        kernels.patch, *contracted.free[:2], contracted.partner, links, sets, neighbour_of, progress
    )
