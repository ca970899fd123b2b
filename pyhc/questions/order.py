"""Checks ``via`` and ``at``, and finds where they contradict each other or the ends."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping, Set
from typing import Any, NamedTuple

from pyhc.backends.instance import Ends
from pyhc.backends.protocol import Reason
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.graph.pointers import is_integer


class Demands(NamedTuple):
    """What is asked of a path's order, in vertex numbers. A vertex may be in ``at`` more than once."""

    via: list[int]
    at: list[tuple[int, int]]

    def with_ends(self, ends: Ends, n: int) -> Demands:
        fixed = [(end, index) for end, index in zip(ends, (0, n - 1), strict=True) if end is not None]
        return Demands(self.via, fixed + self.at)

    def ends(self, n: int) -> Ends:
        vertex_at = {index: vertex for vertex, index in self.at}
        return Ends(vertex_at.get(0), vertex_at.get(n - 1))

    def contradiction(self, n: int) -> Reason | None:
        """Why not even the complete graph has such a path."""
        index_of: dict[int, int] = {}
        vertex_at: dict[int, int] = {}
        for vertex, index in self.at:
            if (other := index_of.setdefault(vertex, index)) != index:
                return Reason(f"{{}} cannot be at both index {other} and index {index}", (vertex,))
            if (other := vertex_at.setdefault(index, vertex)) != vertex:
                return Reason(f"{{}} and {{}} cannot both be at index {index}", (other, vertex))

        met: set[int] = set()
        earliest = 0
        for stop in self.via:
            if stop in met:
                return Reason("a path cannot meet {} twice", (stop,))
            met.add(stop)
            while stop not in index_of and earliest in vertex_at:
                earliest += 1
            if (index := index_of.get(stop, earliest)) < earliest:
                return Reason(f"{{}} is at index {index}, too early for the stops before it", (stop,))
            if index >= n:
                return Reason("no index is left for {} after the stops before it", (stop,))
            earliest = index + 1
        return None


def checked_demands(graph: Graph, via: Any, at: Any) -> Demands:
    n = len(graph._labels)
    if via is not None and (isinstance(via, str | bytes | Set) or not isinstance(via, Iterable)):
        raise GraphError(f"via must be a list of vertices, in order, not {reprlib.repr(via)}")
    if at is not None and not isinstance(at, Mapping):
        raise GraphError(f"at must map vertices to their indices, not {reprlib.repr(at)}")
    pinned = []
    for label, index in (at or {}).items():
        vertex = graph._number(label, "in at,")
        if not is_integer(index) or not 0 <= index < n:
            raise GraphError(f"the index of {label!r} must be an integer from 0 to {n - 1}, not {index!r}")
        pinned.append((vertex, int(index)))
    return Demands([graph._number(label, "in via,") for label in (() if via is None else via)], pinned)
