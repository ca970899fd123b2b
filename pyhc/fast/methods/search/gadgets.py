"""Backtracking in which each gadget is one table constraint: the crossings that are still possible.

A vertex outside every gadget is, with its partner, a gadget with one crossing. The kernel sees only the
ports, which are the members that have outer edges.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from pyhc.adjacency import Adjacency, Indices, arc_keys
from pyhc.backends.protocol import Step, Verdict
from pyhc.backends.steps import Attempt, gave_up
from pyhc.fast.kernels import IMPOSSIBLE, NONE, UNFINISHED, blanks, zeros
from pyhc.fast.structure.contraction import ContractedGraph
from pyhc.fast.structure.gadgets import Crossing, Gadget, Shape, find_gadgets
from pyhc.fast.structure.traversal import kernels
from pyhc.fast.structure.two_factors import Matched, from_matching

_LAYOUTS, _PROGRESS = kernels.gadget_search, kernels.gadget_search.progress_t
# The Fortran numbers its rows from 1.
_CROSSINGS_LEFT, _ARC_STATE = _LAYOUTS.crossings_left - 1, _LAYOUTS.arc_state - 1

_GADGETS_PER_STEP, _TICKS_PER_CROSSING = 1000, 15
_WORK_PER_STEP, _WORK_PER_TICK = 1 << 20, 200
_VERTEX = Shape([], [], [], [Crossing([], [2], [0])])
_FIXED_EDGE = Shape([], [], [], [Crossing([], [1, 1], [1, 0])])


def find(graph: Adjacency, seed: int) -> Attempt:
    def search(matched: Matched) -> Attempt:
        gadgets = yield from find_gadgets(matched.contracted, (), seed)
        return (
            (yield from search_gadgets(matched.contracted, gadgets))
            if gadgets
            else gave_up("there are no gadgets")
        )

    return from_matching(graph, seed, search)


def search_gadgets(contracted: ContractedGraph, gadgets: Sequence[Gadget]) -> Attempt:
    """A circuit of the contracted graph's source, or a proof that there is none."""
    gadgets = [*gadgets, *_the_rest(contracted, gadgets)]
    outer = _outer_edges(contracted, gadgets)
    is_port = np.bincount(outer.ravel(), minlength=contracted.size) > 0
    members = np.concatenate([gadget.members for gadget in gadgets])
    ports = members[is_port[members]]
    n, number = len(ports), blanks(contracted.size + 1)  # so that NONE keeps its number
    number[ports] = np.arange(n)
    graph = Adjacency.from_pairs(n, number[outer[:, 0]], number[outer[:, 1]], False)

    edge_counts = np.arange(_LAYOUTS.most_edges + 1)
    width = max(len(gadget.shape.crossings) for gadget in gadgets)
    gadget_of, at_least, ends = (
        zeros(contracted.size),
        zeros(contracted.size, len(edge_counts)),
        blanks(contracted.size, width),
    )
    for place, (shape, members_of) in enumerate(gadgets):
        if place % _GADGETS_PER_STEP == 0:
            batch = gadgets[place : place + _GADGETS_PER_STEP]
            yield Step(ticks=_TICKS_PER_CROSSING * sum(len(each.shape.crossings) for each in batch))
        gadget_of[members_of] = place
        for bit, crossing in enumerate(shape.crossings):
            at_least[members_of] |= (np.array(crossing.needs)[:, None] >= edge_counts) << bit
            ends[members_of, bit] = np.array([*members_of, NONE])[crossing.ends]
    first_port = gadget_of[ports].searchsorted(np.arange(len(gadgets) + 1)).astype(np.int32)

    arcs, cells = len(graph.heads), zeros(len(graph.heads), _LAYOUTS.row_count)
    changes = _LAYOUTS.most_changes_per_arc * arcs + _LAYOUTS.most_changes_per_port * n
    trail, progress = _LAYOUTS.change_t(changes + width * len(gadgets)), _PROGRESS()
    problem = (
        *graph[:2],
        _opposites(graph),
        first_port,
        gadget_of[ports],
        at_least[ports],
        number[ends[ports]],
    )
    state = cells, trail, zeros(n), zeros(n), _LAYOUTS.decision_t(arcs + len(gadgets)), progress
    outcome = UNFINISHED
    while outcome == UNFINISHED:
        outcome = kernels.search_gadgets(*problem, *state, _WORK_PER_STEP)
        yield Step(ticks=int(progress[_PROGRESS.work]) / _WORK_PER_TICK)
    if outcome == IMPOSSIBLE:
        return Verdict()

    taken = ports[np.column_stack([graph.tails(), graph.heads])[cells[:, _ARC_STATE] == _LAYOUTS.taken]]
    edges: list[Sequence[int]] = taken[taken[:, 0] < taken[:, 1]].tolist()
    for (shape, members_of), mask in zip(gadgets, cells[:, _CROSSINGS_LEFT].tolist(), strict=False):
        edges += [(members_of[v], members_of[w]) for v, w in shape.crossings[mask.bit_length() - 1].edges]
    links, (tails, heads) = contracted.fixed_links(), np.transpose(edges)
    links[links == NONE] = Adjacency.from_pairs(contracted.size, tails, heads, False).heads
    return (yield from contracted.circuit(links))


def _the_rest(contracted: ContractedGraph, gadgets: Sequence[Gadget]) -> Iterator[Gadget]:
    covered = {v for gadget in gadgets for v in gadget.members}
    for v, partner in enumerate(contracted.partner.tolist()):
        if v not in covered and partner < v:
            yield Gadget(_VERTEX, [v]) if partner == NONE else Gadget(_FIXED_EDGE, [v, partner])


def _outer_edges(contracted: ContractedGraph, gadgets: Sequence[Gadget]) -> Indices:
    inner = np.array([(members[v], members[w]) for shape, members in gadgets for v, w in shape.edges])
    tails, heads = contracted.free.tails(), contracted.free.heads
    is_inner = np.isin(arc_keys(tails, heads), arc_keys(inner[:, 0], inner[:, 1], directed=False))
    outer: Indices = np.column_stack([tails, heads])[(tails < heads) & ~is_inner]
    return outer


def _opposites(graph: Adjacency) -> Indices:
    """For each entry of ``heads``, the entry for the same edge at its other end."""
    one, other = arc_keys(graph.tails(), graph.heads, directed=False).argsort().reshape(-1, 2).T
    opposite = zeros(len(graph.heads))
    opposite[one], opposite[other] = other, one
    return opposite
