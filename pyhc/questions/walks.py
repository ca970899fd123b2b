"""The cheapest walk that meets some stops, where vertices and arcs may be used again.

It is the cheapest tour of the *metric closure*: the complete graph on the stops, whose weights are the
lengths of shortest paths (Dijkstra, 1959, as SciPy has it). Each leg of that tour is then spelled out as its
path. Only a few rows of distances are held at a time, so memory stays in proportion to the network.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhc.adjacency import Indices, Weights
from pyhc.backends.protocol import Reason, Search, Step, Verdict
from pyhc.errors import GraphError
from pyhc.graph import MAX_ARCS, Graph
from pyhc.machine import check_room_for_scipy
from pyhc.questions.costs import weights_by_list
from pyhc.questions.optimum import Measure, Optimum, Stopping
from pyhc.questions.options import Terms
from pyhc.questions.order import checked_demands
from pyhc.questions.problem import Problem
from pyhc.result import Best, Circuit, Status

if TYPE_CHECKING:
    from pyhc.questions.trips import Trip

_ENTRIES_PER_CALL = 1 << 19  # of vertices and arcs, times sources. Nothing can interrupt a call of SciPy's
_LARGEST_EXACT_FLOAT = 2**53


class CheapestWalk(Optimum):
    """Its first run works out the closure, and ``search`` starts the second, for a tour of that."""

    def __init__(
        self, graph: Graph, trip: Trip, terms: Terms, search: Callable[[Graph, Trip], Optimum]
    ) -> None:
        if trip.maximize or terms.required or graph._required:
            what = "the dearest walk is endless" if trip.maximize else "it takes no required arcs"
            raise GraphError(f"revisit=True (--revisit) lets a walk use any arc again, so {what}")
        # It is read twice, and an iterator would be spent.
        via = list(trip.via) if isinstance(trip.via, Iterator) else trip.via
        demands = checked_demands(graph, via, trip.at, trip.before)
        pairs = [
            (graph._labels[one], graph._labels[other]) for one, other in (*demands.before, *graph._before)
        ]
        trip = trip._replace(via=via, before=pairs)
        self._graph, self._trip, self._search = graph, trip, search
        self._stops = _stops_of(graph, trip)
        if len(self._stops) ** 2 > MAX_ARCS:
            raise GraphError(
                f"a walk needs the distance between every two stops, and {len(self._stops):,} stops are too "
                "many: choose fewer with stops= (--stops)"
            )
        self._weights = _checked_weights(graph)
        self._distances = np.empty((len(self._stops),) * 2)
        problem = Problem(graph, None, (), source=0)  # it serves only to word the reason
        run = terms.run(problem, self._find_distances())
        super().__init__(run, Measure(lambda _: self._weights[:0], lambda _: 0), Stopping())

    def pursue(self) -> Best:
        best = super().pursue()
        if best.status is not Status.EXHAUSTED or self._missing_route() is not None:
            return best
        labels = [self._graph._labels[stop] for stop in self._stops.tolist()]
        is_missing = np.isinf(self._distances)
        table = np.ma.masked_array(
            np.where(is_missing, 0, self._distances).astype(self._weights.dtype), is_missing
        )
        tours = self._search(Graph.from_distances(table, labels), self._trip)
        self.run, self._stopping, self._best = tours.run, tours._stopping, tours._best
        self._measure = tours._measure._replace(walk_of=self._walk_of)
        return super().pursue()

    def _find_distances(self) -> Search:
        check_room_for_scipy()
        from scipy.sparse import csr_array

        (starts, heads, directed), n = self._graph._adjacency, len(self._graph._labels)
        self._network = csr_array((self._weights.astype(np.float64), heads, starts), (n, n))
        for part in self._parts(len(self._stops), n + len(heads)):
            self._distances[part] = self._shortest_paths(self._stops[part])[:, self._stops]
            yield Step()
        if not directed:  # sums of floats depend on the way that they are taken
            self._distances = np.minimum(self._distances, self._distances.T)
        longest = self._distances.max(initial=0, where=np.isfinite(self._distances))
        if self._weights.dtype.kind == "i" and longest >= _LARGEST_EXACT_FLOAT:
            raise GraphError(
                "a shortest path is too long to add up exactly: scale the weights down, or give floats"
            )
        return Verdict(reason=self._missing_route() or Verdict().reason)

    def _missing_route(self) -> Reason | None:
        """A round trip needs every route. A path needs one way between two stops, and all at its ends."""
        trip, is_missing = self._trip, np.isinf(self._distances)
        is_needed = np.ones_like(is_missing) if trip.is_closed else is_missing.T.copy()
        for end, routes in (trip.source, is_needed), (trip.target, is_needed.T):
            if end is not None:
                routes[self._stops == self._graph._number_of[end]] = True
        pairs = self._stops[np.argwhere(is_missing & is_needed)[:1]].tolist()
        return Reason("there is no route from {} to {}", tuple(pairs[0])) if pairs else None

    def _walk_of(self, order: Indices) -> Circuit:
        """Each leg is sought again, out to its length, since all the trees would not fit in memory."""
        steps = np.column_stack([order, np.roll(order, -1)])[: None if self._trip.is_closed else -1]
        lengths, walk = self._distances[steps[:, 0], steps[:, 1]], []
        for part in self._parts(len(steps), len(self._graph._labels)):
            reach = lengths[part].max() * (1 + 1e-9)
            _, trees = self._shortest_paths(
                self._stops[steps[part, 0]], limit=reach, return_predecessors=True
            )
            for (first, vertex), earlier in zip(self._stops[steps[part]].tolist(), trees, strict=True):
                backwards = []
                while vertex != first:
                    backwards.append(vertex := earlier.item(vertex))
                walk += reversed(backwards)
        if not (self._trip.is_closed and walk):
            walk.append(self._stops[order[-1]])
        return tuple(self._graph._labels[vertex] for vertex in walk)

    def _shortest_paths(self, sources: Indices, **options: Any) -> Any:
        from scipy.sparse.csgraph import dijkstra

        return dijkstra(self._network, indices=sources, **options)

    @staticmethod
    def _parts(count: int, entries_each: int) -> Iterator[slice]:
        at_once = max(1, _ENTRIES_PER_CALL // max(entries_each, 1))
        return (slice(first, first + at_once) for first in range(0, count, at_once))


def _stops_of(graph: Graph, trip: Trip) -> Indices:
    """Any vertex that the question names is a stop too."""
    if isinstance(trip.stops, str | bytes):
        raise GraphError(f"stops must be a list of vertices, not {trip.stops!r}")
    named: list[Hashable] = [end for end in (trip.source, trip.target) if end is not None]
    named += [*(trip.via or ()), *(trip.at or ()), *(end for pair in trip.before or () for end in pair)]
    numbers = [
        graph._number(label, "the stop") for label in (*named, *(() if trip.stops is None else trip.stops))
    ]
    return np.unique(np.array(range(len(graph._labels)) if trip.stops is None else numbers, np.int32))


def _checked_weights(graph: Graph) -> Weights:
    weights = graph._arc_weights(maximize=False)
    if len(weights) and weights[arc := int(weights.argmin())] < 0:
        pair = graph._describe((graph._labels[graph._tails[arc]], graph._labels[graph._heads[arc]]))
        raise GraphError(
            f"revisit=True (--revisit) needs weights of at least 0, since a walk could gain without end by "
            f"going round, and {pair} weighs {weights[arc]}"
        )
    return weights_by_list(graph, weights)
