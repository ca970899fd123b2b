"""Lists the paths and cycles that chosen edges form, and the predecessors in a digraph."""

from __future__ import annotations

from typing import NamedTuple

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.steps import Work
from pyhc.fast.kernels import blanks, load, run, zeros

kernels = load("reduce")
_PROGRESS = kernels.tracing.progress_t


class PathsAndCycles(NamedTuple):
    """Disjoint paths and cycles. Number p is ``order[bounds[p]:bounds[p + 1]]``."""

    total: int
    order: Indices
    bounds: Indices
    component_of: Indices


def trace(links: Indices) -> Work[PathsAndCycles]:
    """The components formed by ``links``, which has a row of two neighbours for each vertex."""
    n = len(links)
    order, bounds, component_of, progress = zeros(n), zeros(n + 1), blanks(n), _PROGRESS()
    yield from run(kernels.trace, links, order, bounds, component_of, progress)
    return PathsAndCycles(int(progress[_PROGRESS.components]), order, bounds, component_of)


def reverse(graph: Adjacency) -> Work[Adjacency]:
    """The transpose, whose adjacency lists hold predecessors."""
    bounds, tails = zeros(len(graph.starts)), zeros(len(graph.heads))
    yield from run(kernels.reverse, graph.starts, graph.heads, bounds, tails, kernels.reversal.progress_t())
    return Adjacency(bounds, tails, graph.directed)
