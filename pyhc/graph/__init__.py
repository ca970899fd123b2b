"""The immutable graph that every input becomes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices, Integers, Weights
from pyhc.errors import GraphError
from pyhc.graph.building import build_graph, graph_of_pairs, graph_of_points
from pyhc.graph.limits import MAX_ARCS, MAX_VERTICES, check_size
from pyhc.graph.matrices import distance_arcs
from pyhc.graph.numbering import Pair, are_objects, checked_pairs
from pyhc.graph.pickling import restore, state_of
from pyhc.graph.pointers import array_length, checked_records
from pyhc.graph.positions import Positions
from pyhc.graph.simplifying import adjacency_of, repeated_arcs
from pyhc.graph.stops import Stops, checked_points
from pyhc.graph.weights import Given, Settled, Unsettled
from pyhc.metrics import Points

__all__ = ["MAX_ARCS", "MAX_VERTICES", "Graph", "build_graph", "check_size", "repeated_arcs"]

Pairs = Iterable[Iterable[Hashable]] | NDArray[Any]


class Graph:
    """A directed or undirected graph with hashable labels, which never changes once made.

    Make one with `from_arcs`, `from_edges`, `from_points`, `from_distances`, `from_pointers` or
    `pyhc.read`. Repeated arcs count once, and loops are dropped unless the graph has only one vertex.

    >>> Graph.from_arcs([("a", "b"), ("b", "a"), ("a", "b")]).arcs
    (('a', 'b'), ('b', 'a'))
    """

    _labels: Sequence[Hashable]
    _has_lone_loop: bool
    _loops_dropped: int
    _repeats_dropped: int
    _required: tuple[tuple[int, int], ...]
    _before: tuple[tuple[int, int], ...]
    _coordinates: NDArray[np.float64] | None
    _stops: Stops | None

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("make a Graph with Graph.from_arcs, from_edges, from_points or pyhc.read")

    @staticmethod
    def from_arcs(
        arcs: Pairs,
        vertices: Iterable[Hashable] | None = None,
        *,
        weights: Iterable[float] | None = None,
        required: Pairs = (),
        positions: Positions | None = None,
    ) -> Graph:
        """A directed graph from (tail, head) pairs.

        Parameters
        ----------
        arcs
            Pairs of hashable labels, or an m-by-2 NumPy array.
        vertices
            All the labels, to set their order and add isolated ones. None is the order of appearance.
        weights
            A finite number for each arc, in the same order. Of repeated arcs, the best one counts.
        required
            The arcs that every circuit and path must use.
        positions
            A mapping from each vertex to its (x, y), for drawing.

        Cost
        ----
        That of sorting the arcs.

        Example
        -------
        >>> Graph.from_arcs([(1, 2), (2, 1)], vertices=[1, 2, 3])
        <Graph: directed, 3 vertices, 2 arcs>
        """
        return graph_of_pairs(arcs, vertices, True, weights, required, positions)

    @staticmethod
    def from_edges(
        edges: Pairs,
        vertices: Iterable[Hashable] | None = None,
        *,
        weights: Iterable[float] | None = None,
        required: Pairs = (),
        positions: Positions | None = None,
    ) -> Graph:
        """An undirected graph from pairs.

        Parameters
        ----------
        edges
            Pairs of hashable labels, or an m-by-2 NumPy array.
        vertices
            All the labels, to set their order and add isolated ones. None is the order of appearance.
        weights
            A finite number for each edge, in the same order. Of repeated edges, the best one counts.
        required
            The edges that every circuit and path must use.
        positions
            A mapping from each vertex to its (x, y), for drawing.

        Cost
        ----
        That of sorting the edges.

        Example
        -------
        >>> Graph.from_edges([(1, 2), (2, 1), (2, 3)]).arcs
        ((1, 2), (2, 3))
        """
        return graph_of_pairs(edges, vertices, False, weights, required, positions)

    @staticmethod
    def from_points(
        points: Any, vertices: Iterable[Hashable] | None = None, *, metric: str = "euclidean"
    ) -> Graph:
        """The complete undirected graph on some points, whose weights are their distances, never rounded.

        Parameters
        ----------
        points
            An n-by-2 or n-by-3 array, a list of tuples, a dict from label to point, or a DataFrame.
        vertices
            The label of each point. None is a dict's keys or a DataFrame's index, or else 0, 1, 2, ...
        metric
            "euclidean", "manhattan" or "chebyshev"; or "haversine", which takes (latitude, longitude) in
            degrees and gives kilometres.

        Cost
        ----
        Linear in the number of points. `arcs`, `weights` and the questions that ignore weights list every
        pair, and refuse more than 14,142 points.

        Example
        -------
        >>> Graph.from_points({"a": (0, 0), "b": (3, 0), "c": (0, 4)}).weights
        (3.0, 4.0, 5.0)
        """
        labels, checked = checked_points(points, vertices, metric)
        return graph_of_points(labels, Stops.of(checked))

    @staticmethod
    def from_distances(
        matrix: Any, vertices: Iterable[Hashable] | None = None, *, directed: bool | None = None
    ) -> Graph:
        """A weighted graph from a table of distances.

        Parameters
        ----------
        matrix
            A square array, list of rows, DataFrame or sparse matrix. 0 is a free arc. Infinity, NaN, None
            and a masked or unstored entry are no arc. The diagonal is ignored.
        vertices
            The label of each row. None is a DataFrame's own labels, or else 0, 1, 2, ...
        directed
            None is undirected just if the table is symmetric. False also takes a single triangle, and
            forgives asymmetry from rounding: the lesser entry counts.

        Cost
        ----
        Linear in the number of entries.

        Example
        -------
        >>> graph = Graph.from_distances([[0, 4, 0], [4, 0, None], [0, None, 0]], "abc")
        >>> graph.arcs, graph.weights
        ((('a', 'b'), ('a', 'c')), (4, 0))
        """
        labels, tails, heads, directed, values = distance_arcs(matrix, vertices, directed)
        graph = build_graph(
            labels, tails, heads, directed, weights=lambda: Given(values), is_simple=True, stops=Stops()
        )
        graph._settled_weights().check()
        return graph

    @staticmethod
    def from_pointers(pr: Sequence[int] | Integers, ar: Sequence[int] | Integers) -> Graph:
        """A directed graph on 1..n, from the arrays of Martello's paper.

        Parameters
        ----------
        pr, ar
            Vertex i has the successors ``ar[pr[i - 1]:pr[i]]``.

        Cost
        ----
        That of sorting the arcs.

        Example
        -------
        >>> Graph.from_pointers([0, 1, 2], [2, 1]).arcs
        ((1, 2), (2, 1))
        """
        n = max(array_length("PR", pr) - 1, 0)
        starts, heads = checked_records(n, pr, ar)
        if len(ar) != len(heads):
            raise GraphError(f"AR has {len(ar)} entries, but PR({n + 1}) says {len(heads)}")
        return build_graph(range(1, n + 1), Adjacency(starts, heads, True).tails(), heads, True)

    def to_pointers(self) -> tuple[list[int], list[int]]:
        """New lists (PR, AR), as `from_pointers` and ``hc`` take them. Vertex i is ``vertices[i - 1]``.

        Parameters
        ----------
        self
            Any graph. An edge becomes an arc each way. Weights and `required` have no place in the lists.

        Cost
        ----
        Linear in the size of the graph.

        Example
        -------
        >>> Graph.from_arcs([("a", "b"), ("b", "c"), ("b", "a")]).to_pointers()
        ([0, 1, 3, 3], [2, 3, 1])
        """
        starts, heads, _ = self._adjacency
        return ([0, 1], [1]) if self._has_lone_loop else (starts.tolist(), (heads + 1).tolist())

    @property
    def directed(self) -> bool:
        return self._points is None and self._adjacency.directed

    @cached_property
    def vertices(self) -> tuple[Any, ...]:
        """The labels, in the order in which the vertices are numbered."""
        return tuple(self._labels)

    @cached_property
    def arcs(self) -> tuple[tuple[Any, Any], ...]:
        """The arcs in input order; in an undirected graph, each edge once."""
        if self._has_lone_loop:
            return ((self._labels[0], self._labels[0]),)
        tails, heads = self._label_array[self._tails], self._label_array[self._heads]
        return tuple(zip(tails.tolist(), heads.tolist(), strict=True))

    @cached_property
    def weights(self) -> tuple[Any, ...] | None:
        """The weight of each of `arcs` (the least, if it was repeated), or None if the graph has none.

        A file's missing or bad weight raises `GraphError` here, and not when the file is read.
        """
        settled = self._settled_weights()
        return None if settled.are_absent else tuple(settled.best(maximize=False).tolist())

    @property
    def required(self) -> tuple[tuple[Any, Any], ...]:
        """The arcs or edges that every circuit and path must use."""
        return tuple((self._labels[tail], self._labels[head]) for tail, head in self._required)

    @property
    def before(self) -> tuple[tuple[Any, Any], ...]:
        """The pairs (a, b) for which every path must meet a before b. A SOP file sets them."""
        return tuple((self._labels[earlier], self._labels[later]) for earlier, later in self._before)

    @property
    def positions(self) -> Mapping[Any, tuple[float, float]] | None:
        """The (x, y) of every vertex, or None if the graph has no coordinates."""
        return None if self._coordinates is None else MappingProxyType(self._position_of)

    @property
    def _points(self) -> Points | None:
        return None if self._stops is None else self._stops.points

    @property
    def _arc_count(self) -> int:
        n = len(self._labels)
        return len(self._tails) + self._has_lone_loop if self._points is None else n * (n - 1) // 2

    # Any other graph is made with the next four. A graph of points lists its pairs only when it must.
    @cached_property
    def _tails(self) -> Indices:
        """With `_heads`, each arc or edge once, in input order."""
        return self._pairs[0]

    @cached_property
    def _heads(self) -> Indices:
        return self._pairs[1]

    @cached_property
    def _adjacency(self) -> Adjacency:
        return adjacency_of(len(self._labels), *self._pairs, directed=False)

    @cached_property
    def _weighing(self) -> Unsettled | Settled:
        assert self._points is not None
        distances = self._points.distances(*self._pairs)
        return Settled(distances, distances)

    @cached_property
    def _pairs(self) -> tuple[Indices, Indices]:
        assert self._points is not None
        if self._arc_count > MAX_ARCS:
            raise GraphError(
                f"this needs a list of all pairs, and {len(self._labels):,} points are too many for that: "
                f"they have {self._arc_count:,} pairs, and the limit is {MAX_ARCS:,}"
            )
        return self._points.pairs()

    def _has_arc(self, tail: int, head: int) -> bool:
        if self._points is not None:
            return tail != head
        starts, heads, _ = self._adjacency
        return self._has_lone_loop or head in heads[starts[tail] : starts[tail + 1]]

    @cached_property
    def _position_of(self) -> dict[Hashable, tuple[float, float]]:
        assert self._coordinates is not None
        return {label: (x, y) for label, (x, y) in zip(self._labels, self._coordinates.tolist(), strict=True)}

    @cached_property
    def _label_array(self) -> NDArray[np.object_]:
        return np.fromiter(self._labels, object, len(self._labels))

    @cached_property
    def _number_of(self) -> dict[Hashable, int]:
        return dict(zip(self._labels, range(len(self._labels)), strict=True))

    def _arc_weights(self, maximize: bool) -> Weights:
        """The weights in the order of `_tails`, with the best of repeated arcs. Not to be written to."""
        return self._settled_weights().best(maximize)[: len(self._tails)]

    def _loop_weight(self, maximize: bool) -> int | float:
        """The weight of a lone vertex's best loop."""
        assert self._has_lone_loop
        weight: int | float = self._settled_weights().best(maximize).item()
        return weight

    def _settled_weights(self) -> Settled:
        weighing = self._weighing
        if isinstance(weighing, Unsettled):
            weighing = vars(self)["_weighing"] = weighing.settled(self)
        return weighing

    def _number(self, label: Hashable, role: str) -> int:
        try:
            return self._number_of[label]
        except (KeyError, TypeError):
            raise GraphError(f"{role} {label!r} is not a vertex of the graph") from None

    def _number_required(self, required: Pairs) -> tuple[tuple[int, int], ...]:
        """The distinct pairs as vertex numbers, each checked to be in the graph."""
        if isinstance(required, tuple) and not required:
            return ()  # the usual case, which a stream of small graphs meets very often
        noun = "required arc" if self.directed else "required edge"
        if isinstance(required, np.ndarray) and are_objects(required) and None in self._number_of:
            required = required.tolist()  # in which None is a label
        numbered = []
        for pair in checked_pairs(required, noun):
            tail, head = (self._number(end, f"in a {noun},") for end in pair)
            if not self._has_arc(tail, head):
                raise GraphError(f"the {noun} {self._describe(pair)} is not in the graph")
            numbered.append((tail, head) if self.directed or tail < head else (head, tail))
        return tuple(dict.fromkeys(numbered))

    def _describe(self, pair: Pair) -> str:
        return f"{pair[0]!r} {'->' if self.directed else '--'} {pair[1]!r}"

    def __getstate__(self) -> dict[str, Any]:
        return state_of(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        restore(self, state)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Graph cannot be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Graph cannot be changed")

    def __repr__(self) -> str:
        kind, noun = ("directed", "arcs") if self.directed else ("undirected", "edges")
        return f"<Graph: {kind}, {len(self._labels)} vertices, {self._arc_count} {noun}>"
