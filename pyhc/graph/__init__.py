"""The immutable graph that every input becomes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices, Integers, arc_keys, stable_order
from pyhc.errors import GraphError
from pyhc.graph.numbering import Pair, checked_pairs, number_pairs
from pyhc.graph.pointers import array_length, checked_records

MAX_VERTICES = 10_000_000
MAX_ARCS = 100_000_000

# All that a pickle holds, each under its name less the underscore. The rest is worked out again.
_STORED = (
    "labels",
    "tails",
    "heads",
    "has_lone_loop",
    "loops_dropped",
    "repeats_dropped",
    "required",
    "coordinates",
)
_STATE_VERSION = 2

Pairs = Iterable[Iterable[Hashable]] | NDArray[Any]
Positions = Mapping[Any, Sequence[float]]


class Graph:
    """A directed or undirected graph with hashable labels, which never changes once made.

    Make one with `from_arcs`, `from_edges`, `from_pointers` or `pyhc.read`. Repeated arcs count
    once, and loops are dropped unless the graph has only one vertex.

    >>> Graph.from_arcs([("a", "b"), ("b", "a"), ("a", "b")]).arcs
    (('a', 'b'), ('b', 'a'))
    """

    _labels: Sequence[Hashable]
    _tails: Indices  # with _heads, each arc or edge once, in input order
    _heads: Indices
    _adjacency: Adjacency
    _has_lone_loop: bool
    _loops_dropped: int
    _repeats_dropped: int
    _required: tuple[tuple[int, int], ...]
    _coordinates: NDArray[np.float64] | None

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("make a Graph with Graph.from_arcs, from_edges, from_pointers or pyhc.read")

    @staticmethod
    def from_arcs(
        arcs: Pairs,
        vertices: Iterable[Hashable] | None = None,
        *,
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
        labels, ends = number_pairs(arcs, vertices, "arc")
        return build_graph(labels, ends[:, 0], ends[:, 1], True, required=required, positions=positions)

    @staticmethod
    def from_edges(
        edges: Pairs,
        vertices: Iterable[Hashable] | None = None,
        *,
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
        labels, ends = number_pairs(edges, vertices, "edge")
        return build_graph(labels, ends[:, 0], ends[:, 1], False, required=required, positions=positions)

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

    @property
    def directed(self) -> bool:
        return self._adjacency.directed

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

    @property
    def required(self) -> tuple[tuple[Any, Any], ...]:
        """The arcs or edges that every circuit and path must use."""
        return tuple((self._labels[tail], self._labels[head]) for tail, head in self._required)

    @property
    def positions(self) -> Mapping[Any, tuple[float, float]] | None:
        """The (x, y) of every vertex, or None if the graph has no coordinates."""
        return None if self._coordinates is None else MappingProxyType(self._position_of)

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
        starts, heads, _ = self._adjacency
        numbered = []
        for pair in checked_pairs(required, noun):
            tail, head = (self._number(end, f"in a {noun},") for end in pair)
            if not self._has_lone_loop and head not in heads[starts[tail] : starts[tail + 1]]:
                raise GraphError(f"the {noun} {self._describe(pair)} is not in the graph")
            numbered.append((tail, head) if self.directed or tail < head else (head, tail))
        return tuple(dict.fromkeys(numbered))

    def _describe(self, pair: Pair) -> str:
        return f"{pair[0]!r} {'->' if self.directed else '--'} {pair[1]!r}"

    def __getstate__(self) -> dict[str, Any]:
        stored = {name: getattr(self, f"_{name}") for name in _STORED}
        return {"version": _STATE_VERSION, "directed": self.directed, **stored}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "version" not in state:  # version 1 was the instance's own dict
            state = {name: state[f"_{name}"] for name in _STORED} | {"directed": state["_adjacency"].directed}
        elif state["version"] > _STATE_VERSION:
            raise GraphError("this Graph was pickled by a later release of pyhc: upgrade to open it")
        vars(self).update({f"_{name}": state[name] for name in _STORED})
        adjacency = Adjacency.from_pairs(len(self._labels), self._tails, self._heads, state["directed"])
        vars(self).update(_adjacency=adjacency)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Graph cannot be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Graph cannot be changed")

    def __repr__(self) -> str:
        kind, noun = ("directed", "arcs") if self.directed else ("undirected", "edges")
        return (
            f"<Graph: {kind}, {len(self._labels)} vertices, {len(self._tails) + self._has_lone_loop} {noun}>"
        )


def check_size(vertex_count: int, arc_count: int) -> None:
    if vertex_count > MAX_VERTICES:
        raise GraphError(f"{vertex_count:,} vertices are more than the limit of {MAX_VERTICES:,}")
    if arc_count > MAX_ARCS:
        raise GraphError(f"{arc_count:,} arcs are more than the limit of {MAX_ARCS:,}")


def build_graph(
    labels: Sequence[Hashable],
    tails: Integers,
    heads: Integers,
    directed: bool,
    *,
    required: Pairs = (),
    positions: Positions | NDArray[np.float64] | None = None,
    is_simple: bool = False,
) -> Graph:
    """A graph from distinct labels (a range will do) and arcs given as positions in ``labels``.

    ``required`` is in labels. ``positions`` maps labels to points, or is an n-by-2 array.
    ``is_simple`` promises that there are no loops or repeats to look for.
    """
    n = len(labels)
    check_size(n, len(tails))
    tails, heads = tails.astype(np.int32), heads.astype(np.int32)
    loops = repeats = 0
    if not is_simple:
        tails, heads, loops = _without(np.flatnonzero(tails == heads), tails, heads)
        tails, heads, repeats = _without(repeated_arcs(tails, heads, directed), tails, heads)
    has_lone_loop = n == 1 and loops > 0

    graph = object.__new__(Graph)
    vars(graph).update(
        _labels=labels,
        _tails=tails,
        _heads=heads,
        _adjacency=Adjacency.from_pairs(n, tails, heads, directed),
        _has_lone_loop=has_lone_loop,
        _loops_dropped=loops - has_lone_loop,
        _repeats_dropped=repeats,
        _coordinates=None if positions is None else _coordinates(labels, positions),
    )
    vars(graph).update(_required=graph._number_required(required))
    return graph


def repeated_arcs(tails: Indices, heads: Indices, directed: bool) -> Integers:
    """The positions, in ascending order, of the arcs that repeat an earlier one."""
    if not directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    keys = arc_keys(tails, heads)
    ordered = np.sort(keys)
    repeated_keys = ordered[1:][ordered[1:] == ordered[:-1]]
    if not len(repeated_keys):
        return np.empty(0, np.int64)
    # Only arcs out of a tail that has a repeat are sorted again, this time stably.
    has_repeat = np.zeros(int(ordered[-1] >> 32) + 1, bool)
    has_repeat[repeated_keys >> 32] = True
    suspects = np.flatnonzero(has_repeat[tails])
    suspects = suspects[stable_order(heads[suspects])]
    suspects = suspects[stable_order(tails[suspects])]
    return np.sort(suspects[1:][keys[suspects[1:]] == keys[suspects[:-1]]])


def _without(positions: Integers, tails: Indices, heads: Indices) -> tuple[Indices, Indices, int]:
    if not len(positions):
        return tails, heads, 0
    return np.delete(tails, positions), np.delete(heads, positions), len(positions)


def _coordinates(labels: Sequence[Hashable], positions: Positions | NDArray[Any]) -> NDArray[np.float64]:
    try:
        points = positions if isinstance(positions, np.ndarray) else [positions[label] for label in labels]
        coordinates = np.array(points, np.float64).reshape(len(labels), 2)
    except KeyError as error:
        raise GraphError(f"positions has no point for the vertex {error.args[0]!r}") from None
    except (TypeError, ValueError, IndexError):
        raise GraphError("positions must map each vertex to a pair of numbers") from None
    if not np.isfinite(coordinates).all():
        raise GraphError("positions must be finite")
    return coordinates
