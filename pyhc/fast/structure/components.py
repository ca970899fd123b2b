"""The strong components of a digraph or the blocks of a graph (Tarjan, 1972), and their bounds on paths."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Adjacency, Indices, runs
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work
from pyhc.fast.kernels import NONE, run, zeros
from pyhc.fast.structure.traversal import kernels

_VERTICES_PER_STEP, _VERTICES_PER_TICK = 1 << 17, 8


class Components(NamedTuple):
    """What fortran/fast/reduce/components.f90 finds. A vertex that the search did not reach has depth 0."""

    graph: Adjacency
    depths: Indices  # of each vertex
    parents: Indices
    component_of: Indices
    firsts: Indices  # of each component
    sizes: Indices
    tops: Indices
    befores: Indices
    order: Indices

    @property
    def is_acyclic(self) -> bool:
        return len(self.sizes) == len(self.order)

    def most_vertices(self) -> Indices:
        """For each vertex, a bound on the paths to it: from its root, or in a digraph from any root."""
        return np.where(self.depths > 0, (self.befores + self.sizes)[self.component_of], 0)

    def path_to(self, vertex: int) -> Work[Indices]:
        """A path that meets that bound if the graph is acyclic, and else the one that the search took."""
        return _traced(self.tops[self.component_of] if self.is_acyclic else self.parents, vertex)

    def long_cycle(self) -> Work[Indices]:
        """A tree path and an arc back. The graph must be one component, searched from one root."""
        tails, heads = self.graph.tails(), self.graph.heads
        spans = self.depths[tails] - self.depths[heads]
        if self.graph.directed:
            # An arc may cross to another branch, but not if it ends at the root or stays on one path.
            is_on_path = np.zeros(len(self.depths), bool)
            is_on_path[(yield from _traced(self.parents, int(self.depths.argmax())))] = True
            spans *= (self.depths[heads] == 1) | (is_on_path[tails] & is_on_path[heads])
        arc = spans.argmax()
        path = yield from _traced(self.parents, int(tails[arc]))
        return path[-1 - spans[arc] :]

    def with_cycles(self, through: int | None) -> Iterator[Indices]:
        """The vertices of each component that has a cycle, in order, the largest component first.

        ``through`` must be the search's root, and selects those components that hold it.
        """
        is_chosen = self.sizes > 1
        if through is not None and self.graph.directed:
            is_chosen[:-1] = False
        elif through is not None:
            is_chosen &= self.tops == through
        chosen = np.flatnonzero(is_chosen)
        for number in chosen[(-self.sizes[chosen]).argsort(kind="stable")]:
            vertices = self.order[self.firsts[number] :][: self.sizes[number]]
            yield np.sort(vertices if self.graph.directed else np.append(vertices, self.tops[number]))


def _traced(backpointers: Indices, vertex: int) -> Work[Indices]:
    backwards = [vertex]
    while (vertex := backpointers.item(vertex)) != NONE:
        backwards.append(vertex)
        if len(backwards) % _VERTICES_PER_STEP == 0:
            yield Step(ticks=_VERTICES_PER_STEP / _VERTICES_PER_TICK)
    return np.array(backwards[::-1], np.int32)


def components(graph: Adjacency, roots: Indices) -> Work[Components]:
    """Those of the vertices that can be reached from the roots."""
    n = graph.vertex_count
    layouts = kernels.components
    visit, part, fields = layouts.visit_t, layouts.component_t, layouts.progress_t
    visits, parts, order, progress = visit(n), part(n), zeros(n), fields()
    yield from run(kernels.find_components, *graph, roots, visits, parts, order, zeros(n), progress)
    listed = progress[fields.listed]
    yield from run(kernels.bound_paths, *graph, visits, parts, order, np.array([listed]))
    by_vertex = (visits[:, field] for field in (visit.depth, visit.parent, visit.component))
    by_component = (
        parts[: progress[fields.count], field] for field in (part.first, part.size, part.top, part.before)
    )
    return Components._make([graph, *by_vertex, *by_component, order[:listed]])


def induced(graph: Adjacency, vertices: Indices, number_of: Indices) -> Adjacency:
    """The graph on some vertices, numbered in order. ``number_of`` is scratch, all NONE before and after."""
    if len(vertices) == graph.vertex_count:
        return graph
    firsts = graph.starts[vertices]
    degrees = graph.starts[vertices + 1] - firsts
    bounds = np.append(0, degrees.cumsum())
    number_of[vertices] = np.arange(len(vertices))
    heads = number_of[graph.heads[runs(firsts, degrees)]]
    number_of[vertices] = NONE
    kept = np.flatnonzero(heads != NONE)
    return Adjacency(np.searchsorted(kept, bounds).astype(np.int32), heads[kept], graph.directed)
