"""Lists the paths and cycles that chosen edges form, and the predecessors in a digraph."""

from __future__ import annotations

from typing import NamedTuple

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.steps import Work
from pyhc.fast.kernels import blanks, load, run, zeros

kernels = load("reduce")


class PathsAndCycles(NamedTuple):
    """Disjoint paths and cycles. Number p is ``order[bounds[p]:bounds[p + 1]]``."""

    total: int
    order: Indices
    bounds: Indices
    piece_of: Indices


def trace(links: Indices) -> Work[PathsAndCycles]:
    """The pieces formed by ``links``, which has a row of two neighbours for each vertex."""
    n = len(links)
    order, bounds, piece_of, progress = zeros(n), zeros(n + 1), blanks(n), zeros(4)
    yield from run(kernels.trace, links, order, bounds, piece_of, progress)
    return PathsAndCycles(int(progress[0]), order, bounds, piece_of)


def reverse(graph: Adjacency) -> Work[Adjacency]:
    """The lists of predecessors."""
    bounds, tails = zeros(len(graph.starts)), zeros(len(graph.heads))
    yield from run(kernels.reverse, graph.starts, graph.heads, bounds, tails, zeros(2))
    return Adjacency(bounds, tails, graph.directed)
