"""What every format's parser is given and hands back."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Integers
from pyhc.formats.parsing.weights import WeightColumn, deferred
from pyhc.graph import Graph, build_graph
from pyhc.graph.building import graph_of_points
from pyhc.graph.stops import Stops


class Options(NamedTuple):
    """What the caller said about the file. None leaves a thing to be worked out."""

    format: str | None
    directed: bool | None = None
    header: bool | None = None
    columns: Sequence[str | int] | None = None
    weight: str | int | None = None  # the column or attribute
    metric: str | None = None  # of points, in place of the one that the file implies
    needs_weights: bool = False  # so that bare pairs of numbers are points, and no arcs


class Parsed(NamedTuple):
    """A graph as its file gives it."""

    labels: Sequence[Hashable]
    ends: Integers  # m by 2, positions in labels
    directed: bool | None  # None: the file does not say
    notes: Sequence[str] = ()
    two_way: NDArray[np.bool_] | bool = False  # the pairs that stand for an arc each way in a digraph
    required: Sequence[tuple[Hashable, Hashable]] = ()
    positions: NDArray[np.float64] | None = None
    is_simple: bool = False  # no loops or repeats, in either direction
    weights: Callable[[], WeightColumn] | None = None  # called only if they are asked for; may raise a Fault
    format: str | None = None  # where the parser knows better than the catalogue, as of a matrix in brackets
    stops: Stops | None = None  # of a list of places or a table of distances. With points, ``ends`` is empty
    before: Sequence[tuple[int, int]] = ()  # precedences, as positions in labels

    @classmethod
    def of_stops(cls, labels: Sequence[Hashable], stops: Stops, notes: Sequence[str] = ()) -> Parsed:
        """The complete graph on ``stops.points``."""
        return cls(labels, np.empty((0, 2), np.int32), False, notes, stops=stops)

    def noting(self, *notes: str) -> Parsed:
        return self._replace(notes=[*self.notes, *notes])

    def with_directions(self, directions: list[bool | None]) -> Parsed:
        """The graph whose pairs say, each for itself, whether they are arcs or edges."""
        directions = [self.directed if each is None else each for each in directions]
        kinds = set(directions)
        if len(kinds) < 2 or False not in kinds:
            return self._replace(directed=kinds.pop() if len(kinds) == 1 else self.directed)
        note = "some pairs are directed and some not; the latter stand for an arc each way"
        two_way = np.array([each is False for each in directions])
        return self._replace(directed=True, two_way=two_way).noting(note)

    def graph(self, directed: bool | None, name: str = "the input") -> Graph:
        """The graph, with ``directed`` overriding the file's own direction. ``name`` is the file's."""
        if directed is None:
            directed = self.directed is not False
        if (stops := self.stops) is not None and (points := stops.points) is not None:
            complete = graph_of_points(self.labels, stops, () if directed else self.required, self.positions)
            if not directed:
                return complete
            pairs = np.column_stack(complete._pairs)
            listed = self._replace(ends=pairs, two_way=True, positions=complete._coordinates)
            weights = WeightColumn(points.distances(*pairs.T))
            return listed._replace(stops=stops._replace(points=None), weights=lambda: weights).graph(True)
        ends, mirrored = self.ends, None
        if directed and self.two_way is not False:
            mirrored = self.two_way & (ends[:, 0] != ends[:, 1])
            ends = np.concatenate([ends, ends[mirrored, ::-1]])
        return build_graph(
            self.labels,
            ends[:, 0],
            ends[:, 1],
            directed,
            required=self.required,
            positions=self.positions,
            weights=self.weights and deferred(self.weights, name, mirrored),
            is_simple=self.is_simple,
            stops=self.stops,
            before=self.before,
        )
