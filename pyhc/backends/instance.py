"""The instance: all that a backend is told of a question's graph, costs and constraints."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices, Integers, Weights, arc_keys, list_order
from pyhc.metrics import Points


class Ends(NamedTuple):
    """Where a path starts and ends; None is anywhere."""

    source: int | None
    target: int | None


class Order(NamedTuple):
    """The order that a tour of the vertices 0..length-1 must keep. A circuit's start is pinned at index 0."""

    length: int
    # A row for each pair (earlier, later). They form no cycle, and are sorted so that a vertex's rows as the
    # later come ahead of its rows as the earlier. What follows from them, or from the ends, may be left out.
    before: Indices
    at: Mapping[int, int]  # each vertex with its index, fixed ends included

    def is_chain(self) -> bool:
        """Whether ``before`` is one sequence of stops, or empty."""
        return bool((self.before[1:, 0] == self.before[:-1, 1]).all())

    def stops(self) -> list[int]:
        """The hub that closes the path, and then the chain between any fixed ends."""
        assert self.is_chain()
        n = self.length
        first, last = ([vertex for vertex, index in self.at.items() if index == end] for end in (0, n - 1))
        return [n, *first, *self.before[:1, 0].tolist(), *self.before[:, 1].tolist(), *last]

    def keeping(self, paths: Indices, directed: bool) -> Indices:
        """Those paths that keep the order, or if undirected do so once they are reversed."""
        places = np.empty_like(paths)
        np.put_along_axis(places, paths, np.arange(self.length, dtype=np.int32), axis=1)
        forwards = self._is_kept(places)
        if directed:
            return paths.compress(forwards, axis=0)
        backwards = ~forwards & self._is_kept(self.length - 1 - places)
        # The rows stay in their sequence, or the first of some random draws would be biased.
        is_kept = forwards | backwards
        return np.where(backwards[is_kept, None], paths[is_kept, ::-1], paths[is_kept])

    def _is_kept(self, places: Indices) -> NDArray[np.bool_]:
        earlier, later, pinned = (places[:, vertices] for vertices in (*self.before.T, list(self.at)))
        return np.asarray((earlier < later).all(axis=1) & (pinned == list(self.at.values())).all(axis=1))


class Instance(NamedTuple):
    """A graph whose tours are sought. A tour is a Hamiltonian circuit, unless a field says otherwise."""

    graph: Adjacency
    costs: Weights | None = None  # one for each entry of the graph's heads; no sum of n reaches 2**62
    required: Sequence[tuple[int, int]] = ()  # arcs or edges that every tour must use
    ends: Ends | None = None  # a tour is a path with these ends
    order: Order | None = None
    optional: int = 0  # a tour may leave out the vertices below this number
    initial: Indices | None = None  # a known tour, for the methods that start from one
    # In place of arcs and costs: ``graph`` then lists none, and stands for the complete graph on these.
    points: Points | None = None

    @classmethod
    def from_pairs(
        cls, vertex_count: int, tails: Integers, heads: Integers, directed: bool, costs: Weights | None
    ) -> Instance:
        """As `Adjacency.from_pairs`, with a cost for each pair."""
        graph = Adjacency.from_pairs(vertex_count, tails, heads, directed)
        return cls(graph, None if costs is None else costs[list_order(tails, heads, directed)])

    @classmethod
    def of_points(cls, points: Points) -> Instance:
        no_arcs = Adjacency(np.zeros(len(points.coordinates) + 1, np.int32), np.empty(0, np.int32), False)
        return cls(no_arcs, points=points)

    def with_pairs_listed(self) -> Instance:
        """The same instance with arcs and costs in place of points, in memory that grows as their square."""
        assert self.points is not None
        n = self.graph.vertex_count
        each = np.arange(n, dtype=np.int32)
        heads = np.broadcast_to(each, (n, n))[each[:, None] != each]
        graph = Adjacency(np.arange(n + 1, dtype=np.int32) * (n - 1), heads, False)
        return self._replace(graph=graph, costs=self.points.distances(graph.tails(), heads), points=None)

    def costs_of(self, tails: Integers, heads: Integers) -> Weights:
        """The costs of some arcs, which must be in the graph."""
        graph, costs = self.graph, self.costs
        assert costs is not None
        if graph.is_dense:  # a table is quicker than a sort, which Ctrl-C could not cut short
            table = np.empty((graph.vertex_count,) * 2, costs.dtype)
            table[graph.tails(), graph.heads] = costs
            return table[tails, heads]
        keys = arc_keys(graph.tails(), graph.heads)
        order = keys.argsort()
        return costs[order[keys[order].searchsorted(arc_keys(tails, heads))]]

    def costs_along(self, circuit: Indices) -> Weights:
        assert self.costs is not None
        return self.costs[self.graph.arcs_along(circuit)]

    def checked(self, circuit: Indices) -> Indices:
        """The circuit, once it is seen to be one. No method's word is taken for that."""
        if not self.graph.is_circuit(circuit):
            raise RuntimeError("pyhc found a circuit that fails its own check: please report this graph")
        return circuit
