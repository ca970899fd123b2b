"""Checks ``before``, ``via`` and ``at``, and finds where they contradict each other or the ends."""

from __future__ import annotations

import reprlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pyhc.backends.instance import Ends, Order
from pyhc.backends.protocol import Reason
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.graph.pointers import is_integer

_Pairs = Sequence[tuple[int, int]]

_MOST_VERTICES_NAMED = 12
_MOST_VERTICES_REDUCED = 20_000  # their sets of ancestors take memory as the square of this


class Demands(NamedTuple):
    """What is asked of a tour's order, in vertex numbers. A vertex may be in ``at`` more than once."""

    before: _Pairs = ()
    at: _Pairs = ()
    repeated_stop: int | None = None  # one that ``via`` names twice


def checked_demands(graph: Graph, via: Any, at: Any, before: Any = None) -> Demands:
    """``via`` becomes a chain of pairs in ``before``."""
    stops = [
        graph._number(label, "in via,") for label in _listed(via, "via must be a list of vertices, in order")
    ]
    last_place = {stop: place for place, stop in enumerate(stops)}
    repeated = next((stop for place, stop in enumerate(stops) if last_place[stop] != place), None)
    return Demands([*pairwise(stops), *_checked_pairs(graph, before)], _checked_pins(graph, at), repeated)


def as_order(demands: Demands, ends: Ends, n: int, *, closed: bool) -> tuple[Ends, Order | None] | Reason:
    """The ends and the order, if any is left to keep; or why not even the complete graph has such a tour.

    Pins at a path's first and last index are ends. A circuit has only a source.
    """
    pins = [(end, index) for end, index in zip(ends, (0, n - 1), strict=True) if end is not None]
    index_of: dict[int, int] = {}
    vertex_at: dict[int, int] = {}
    for vertex, index in [*pins, *demands.at]:
        if (other := index_of.setdefault(vertex, index)) != index:
            return Reason(f"{{}} cannot be at both index {other} and index {index}", (vertex,))
        if (other := vertex_at.setdefault(index, vertex)) != vertex:
            return Reason(f"{{}} and {{}} cannot both be at index {index}", (other, vertex))
    if demands.repeated_stop is not None:
        return Reason(f"a {'circuit' if closed else 'path'} cannot meet {{}} twice", (demands.repeated_stop,))
    if isinstance(predecessors := _sorted_predecessors(demands.before), Reason):
        return predecessors
    if reason := _lack_of_room(predecessors, index_of, n):
        return reason
    ends = Ends(vertex_at.get(0), None if closed else vertex_at.get(n - 1))
    pairs = [pair for pair in _without_implied(predecessors) if pair[0] not in ends and pair[1] not in ends]
    if pairs or any(vertex not in ends for vertex in index_of):
        return ends, Order(n, np.array(pairs, np.int32).reshape(-1, 2), index_of)
    return ends, None


def _listed(given: Any, demand: str) -> list[Any]:
    if given is not None and (isinstance(given, str | bytes | Set) or not isinstance(given, Iterable)):
        raise GraphError(f"{demand}, not {reprlib.repr(given)}")
    return [] if given is None else list(given)


def _checked_pairs(graph: Graph, before: Any) -> _Pairs:
    demand, pairs = "before must be a list of pairs (earlier, later)", []
    if isinstance(before, Mapping):
        raise GraphError(f"{demand}, not a mapping: if its keys are the earlier, pass its items()")
    for given in before if isinstance(before, Set) else _listed(before, demand):
        if len(pair := _listed(given, demand)) != 2:
            raise GraphError(f"{demand}, but it holds {reprlib.repr(given)}")
        pairs.append((graph._number(pair[0], "in before,"), graph._number(pair[1], "in before,")))
    return sorted(pairs)  # a set's order must not change what a seed gives


def _checked_pins(graph: Graph, at: Any) -> _Pairs:
    if at is not None and not isinstance(at, Mapping):
        raise GraphError(f"at must map vertices to their indices, not {reprlib.repr(at)}")
    n, pins = len(graph._labels), []
    for label, index in (at or {}).items():
        vertex = graph._number(label, "in at,")
        if not is_integer(index) or not 0 <= index < n:
            raise GraphError(f"the index of {label!r} must be an integer from 0 to {n - 1}, not {index!r}")
        pins.append((vertex, int(index)))
    return pins


def _sorted_predecessors(pairs: _Pairs) -> dict[int, list[int]] | Reason:
    """Each vertex of the pairs, in topological order, with those that must come before it."""
    predecessors = defaultdict(list)
    for earlier, later in dict.fromkeys(pairs):
        predecessors[later].append(earlier)
    try:
        return {vertex: predecessors[vertex] for vertex in TopologicalSorter(predecessors).static_order()}
    except CycleError as error:
        cycle = error.args[1][:-1]
    named = cycle[:_MOST_VERTICES_NAMED]
    others = [f"{len(cycle) - len(named):,} more"] * (len(cycle) > len(named))
    text = " before ".join(["{}"] * len(named) + others + ["{}"])
    return Reason(f"the order has a cycle: {text}", (*named, cycle[0]))


def _lack_of_room(predecessors: dict[int, list[int]], index_of: dict[int, int], n: int) -> Reason | None:
    """A chain that does not fit between the pins."""
    taken = set(index_of.values())
    earliest: dict[int, int] = {}
    for stop, others in predecessors.items():
        least = max((earliest[other] + 1 for other in others), default=0)
        while stop not in index_of and least in taken:
            least += 1
        earliest[stop] = index = index_of.get(stop, least)
        if index < least:
            return Reason(f"{{}} is at index {index}, too early for the stops before it", (stop,))
        if index >= n:
            return Reason("no index is left for {} after the stops before it", (stop,))
    return None


def _without_implied(predecessors: dict[int, list[int]]) -> _Pairs:
    """The transitive reduction (Aho, Garey and Ullman, 1972), unless the order is huge."""
    if len(predecessors) > _MOST_VERTICES_REDUCED:
        return [(earlier, later) for later, others in predecessors.items() for earlier in others]
    rank = {vertex: place for place, vertex in enumerate(predecessors)}
    ancestors = dict.fromkeys(predecessors, 0)  # a bit for each rank
    pairs = []
    for later, others in predecessors.items():
        for earlier in sorted(others, key=rank.__getitem__, reverse=True):
            if not ancestors[later] >> rank[earlier] & 1:
                ancestors[later] |= ancestors[earlier] | 1 << rank[earlier]
                pairs.append((earlier, later))
    return pairs
