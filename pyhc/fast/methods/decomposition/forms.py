"""The undirected forms in which the tables can take a graph, and the way back from each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices, Weights, arc_keys
from pyhc.fast.attempts import PAUSE, Work
from pyhc.fast.methods.reduce.symmetry import Twin

# A vertex of a digraph may be drawn out into a path of three, which takes its arcs in at one end.
_WHOLE, _ENTRANCE, _MIDDLE, _EXIT = range(4)
_MOST_ONE_WAY = 0.45  # of the edges; with more, it is quicker to draw out every vertex


class Form(NamedTuple):
    """An undirected graph whose circuits, taken along any one-way edges, are those of the one asked about."""

    asked: Adjacency
    graph: Adjacency
    origins: Indices  # the vertex that each is part of
    parts: NDArray[np.int8]
    has_directions: bool = False  # a circuit could use one-way edges both ways, unless the tables prevent it

    @property
    def is_split(self) -> bool:
        return self.graph.vertex_count == 3 * self.asked.vertex_count

    @property
    def is_reversible(self) -> bool:
        """Whether a circuit without one-way edges stands for two."""
        return self.asked.directed and self.graph.vertex_count == self.asked.vertex_count

    def ways(self) -> Indices:
        """For each entry of the heads: 1 if its edge is one-way to that head, -1 if from it, and else 0."""
        if self.has_directions:
            onward, back = self._arcs()
            return np.subtract(onward >= 0, back >= 0, dtype=np.int32)
        if self.graph.vertex_count == self.asked.vertex_count:
            return np.zeros(len(self.graph.heads), np.int32)
        tails, heads = self.parts.repeat(self.graph.degrees()), self.parts[self.graph.heads]
        return np.where((tails == _MIDDLE) | (heads == _MIDDLE), heads - tails, 0).astype(np.int32)

    def weights(self, weights: Weights) -> Weights | None:
        """One for each entry of the heads, or None if some edge stands for two arcs whose weights differ."""
        onward, back = self._arcs()
        padded = np.append(weights, 0)  # for the edges within a vertex
        is_two_way = (onward >= 0) & (back >= 0)
        if (weights[onward[is_two_way]] != weights[back[is_two_way]]).any():
            return None
        return padded[np.maximum(onward, back)]

    def circuits(self, rows: Indices) -> Indices:
        """Circuits of the form as those of the graph asked about."""
        if self.graph.vertex_count == self.asked.vertex_count:
            return rows
        is_last_part = (self.parts == _WHOLE) | (self.parts == _EXIT)
        vertices: Indices = self.origins[rows[is_last_part[rows]]]
        return vertices.reshape(len(rows), -1)

    def _arcs(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The number of the arc that each entry of the heads stands for, and of its opposite; -1 for none."""
        keys = arc_keys(self.asked.tails(), self.asked.heads)
        order = keys.argsort()
        keys = keys[order]

        def numbers(tails: Indices, heads: Indices) -> NDArray[np.intp]:
            wanted = arc_keys(self.origins[tails], self.origins[heads])
            places = keys.searchsorted(wanted) % len(keys)
            is_arc = (
                (keys[places] == wanted) & (self.parts[tails] != _ENTRANCE) & (self.parts[heads] != _EXIT)
            )
            return np.where(is_arc, order[places], -1)

        tails, heads = self.graph.tails(), self.graph.heads
        return numbers(tails, heads), numbers(heads, tails)


def plain_form(graph: Adjacency) -> Form:
    """An undirected graph as it is. A digraph's v becomes 3v for arcs in, 3v + 1, and 3v + 2 for arcs out."""
    n = graph.vertex_count
    if not graph.directed:
        return _whole(graph, graph)
    vertices = np.arange(n, dtype=np.int32)
    middles = 3 * vertices + 1
    tails = np.concatenate([middles, middles, 3 * graph.tails() + 2])
    heads = np.concatenate([middles - 1, middles + 1, 3 * graph.heads])
    parts = np.tile(np.array([_ENTRANCE, _MIDDLE, _EXIT], np.int8), n)
    return Form(graph, Adjacency.from_pairs(3 * n, tails, heads, directed=False), vertices.repeat(3), parts)


def twin_form(graph: Adjacency, twin: Twin) -> Form:
    form = _whole(graph, twin.graph)
    if twin.odd is not None:
        form.origins[-2:] = twin.odd
        form.parts[[-1, -2, twin.odd]] = _ENTRANCE, _MIDDLE, _EXIT
    return form


def mixed_form(graph: Adjacency) -> Work[Form | None]:
    """Each arc as an edge, if most have an opposite, as in a symmetric digraph with some arcs required."""
    n = graph.vertex_count
    yield PAUSE
    edges, arcs = np.unique(arc_keys(graph.tails(), graph.heads, directed=False), return_counts=True)
    yield PAUSE
    if n < 3 or np.count_nonzero(arcs == 1) > _MOST_ONE_WAY * len(edges):
        return None
    low, high = np.divmod(edges, 1 << 32)
    return _whole(graph, Adjacency.from_pairs(n, low, high, directed=False))._replace(has_directions=True)


def _whole(asked: Adjacency, graph: Adjacency) -> Form:
    n = graph.vertex_count
    return Form(asked, graph, np.arange(n, dtype=np.int32), np.full(n, _WHOLE, np.int8))
