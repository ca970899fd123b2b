"""Obstacles to a circuit that one pass over a graph reveals."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Adjacency, Indices, stable_order
from pyhc.backends.protocol import Reason
from pyhc.backends.steps import PAUSE, Work
from pyhc.fast.kernels import FINISHED, STEP_WORK, UNFINISHED, blanks, run, zeros
from pyhc.fast.structure.traversal import kernels, reverse

# By the outcomes of fortran/fast/reduce/inspection.f90.
_OBSTACLES = {
    2: "{} has no arc out",
    3: "{} has no arc in",
    4: "{} has no edge",
    5: "{} has only one edge",
    6: "there is no route from {} to {}",
    7: "removing {} disconnects the graph",
}
_UNEQUAL_SIDES = 8
_MOST_NAMED = 6


class Tree(NamedTuple):
    """The subtree of v is the ``size[v]`` vertices whose places are ``place[v]`` and on."""

    place: Indices
    size: Indices
    parent: Indices


def plain_certificate(graph: Adjacency, memory: Indices | None = None) -> Work[Reason | None]:
    """Too few arcs at a vertex, no route between two, unequal sides, or an undirected cut vertex.

    This takes a few microseconds on a small graph.
    """
    starts, heads, directed = graph
    if memory is None:
        memory = np.zeros((len(starts), 6), np.int32)
    while (outcome := kernels.inspect(starts, heads, directed, memory, STEP_WORK)) == UNFINISHED:
        yield PAUSE
    if outcome == FINISHED:
        return None
    evidence = memory[0, :2].tolist()
    if outcome == _UNEQUAL_SIDES:
        return Reason(f"the graph is bipartite, with sides of {max(evidence)} and {min(evidence)} vertices")
    text = _OBSTACLES[outcome]
    return Reason(text, tuple(evidence[: text.count("{}")]))


def depth_first_tree(graph: Adjacency) -> Work[Tree | None]:
    """The tree that `plain_certificate` walks, or None if it meets an obstacle."""
    memory = zeros(graph.vertex_count + 1, 6)
    if (yield from plain_certificate(graph, memory)):
        return None
    time, _, size, parent, *_ = memory[1:].T
    return Tree(time - 1, size, parent)


def toughness_violation(graph: Adjacency) -> Work[Reason | None]:
    """A digraph's cut vertex, or k vertices of highest degree whose removal leaves more than k pieces.

    The graph must have no `plain_certificate`.
    """
    n = graph.vertex_count
    if graph.directed:
        # Opposite arcs become a repeated edge, which does no harm here.
        graph = graph.extended((yield from reverse(graph)))._replace(directed=False)
        yield PAUSE
        if reason := (yield from plain_certificate(graph)):
            return reason
    order, rank, progress = stable_order(graph.degrees()).astype(np.int32), zeros(n), zeros(2)
    rank[order] = np.arange(n)
    if (yield from run(kernels.scatter, *graph[:2], order, rank, blanks(n), progress)) == FINISHED:
        return None
    placed, pieces = progress.tolist()
    return _scattering_reason(np.sort(order[placed:]), pieces)


def _scattering_reason(removed: Indices, pieces: int) -> Reason:
    named = tuple(removed[:_MOST_NAMED].tolist())
    names = ", ".join(["{}"] * len(named) + ["..."] * (len(removed) > len(named)))
    return Reason(f"removing {len(removed)} vertices ({names}) leaves {pieces} separate pieces", named)
