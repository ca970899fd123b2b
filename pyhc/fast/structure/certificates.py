"""Certificates that there is no circuit, which one pass over a graph reveals.

They come from depth-first search with lowlinks (Tarjan, 1972), and from toughness (Chvátal, 1973).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Adjacency, Indices, stable_order
from pyhc.backends.protocol import Reason, Step
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.kernels import ARCS_PER_TICK, FINISHED, STEP_WORK, UNFINISHED, blanks, run, zeros
from pyhc.fast.structure.traversal import kernels, reverse

_KINDS = kernels.certificates
_VISIT, _PROGRESS = _KINDS.visit_t, _KINDS.progress_t
_TEXTS = {
    _KINDS.no_arc_out: "{} has no arc out",
    _KINDS.no_arc_in: "{} has no arc in",
    _KINDS.no_edge: "{} has no edge",
    _KINDS.one_edge: "{} has only one edge",
    _KINDS.no_route: "there is no route from {} to {}",
    _KINDS.cut_vertex: "removing {} disconnects the graph",
}
_MOST_VERTICES_NAMED = 6


class Tree(NamedTuple):
    """The subtree of v is the ``size[v]`` vertices whose places in preorder are ``place[v]`` and on."""

    place: Indices
    size: Indices
    parent: Indices


def plain_certificate(graph: Adjacency, visits: Indices | None = None) -> Work[Reason | None]:
    """Too few arcs at a vertex, no route between two, unequal sides, or an undirected cut vertex.

    This takes a few microseconds on a small graph.
    """
    visits, progress = _VISIT(graph.vertex_count) if visits is None else visits, _PROGRESS()
    while (outcome := kernels.inspect(*graph, visits, progress, STEP_WORK)) == UNFINISHED:
        yield Step(ticks=STEP_WORK / ARCS_PER_TICK)
    if outcome == FINISHED:
        return None
    evidence = progress[_PROGRESS.evidence].tolist()
    if outcome == _KINDS.unequal_sides:
        return Reason(f"the graph is bipartite, with sides of {max(evidence)} and {min(evidence)} vertices")
    text = _TEXTS[outcome]
    return Reason(text, tuple(evidence[: text.count("{}")]))


def depth_first_tree(graph: Adjacency) -> Work[Tree | None]:
    """The tree that `plain_certificate` searches, or None if that finds a certificate."""
    visits = _VISIT(graph.vertex_count)
    if (yield from plain_certificate(graph, visits)):
        return None
    return Tree(visits[:, _VISIT.time] - 1, visits[:, _VISIT.size], visits[:, _VISIT.parent])


def toughness_violation(graph: Adjacency) -> Work[Reason | None]:
    """A digraph's cut vertex, or k vertices of highest degree whose removal leaves more than k components.

    The graph must have no `plain_certificate`.
    """
    n = graph.vertex_count
    if graph.directed:
        # Opposite arcs become a repeated edge, which does no harm here.
        graph = graph.extended((yield from reverse(graph)))._replace(directed=False)
        yield pause_after(len(graph.heads))
        if reason := (yield from plain_certificate(graph)):
            return reason
    fields = kernels.toughness.progress_t
    order, rank, progress = stable_order(graph.degrees()).astype(np.int32), zeros(n), fields()
    rank[order] = np.arange(n)
    if (yield from run(kernels.test_toughness, *graph[:2], order, rank, blanks(n), progress)) == FINISHED:
        return None
    return _toughness_reason(np.sort(order[progress[fields.placed] :]), int(progress[fields.components]))


def _toughness_reason(removed: Indices, components: int) -> Reason:
    named = tuple(removed[:_MOST_VERTICES_NAMED].tolist())
    names = ", ".join(["{}"] * len(named) + ["..."] * (len(removed) > len(named)))
    return Reason(f"removing {len(removed)} vertices ({names}) leaves {components} separate pieces", named)
