"""An instance as square tables: the closure of its order, the arcs that this leaves, and their costs."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.kernels import NONE, blanks, load

kernels = load("precedences")

Costs = NDArray[np.int64]
Flags = NDArray[np.bool_]
Reals = NDArray[np.float64]

BYTES_PER_PAIR = 60  # of vertices, at the peak of either search's setting up
_ROWS_PER_STEP = 64


class Problem(NamedTuple):
    source: int
    target: int
    pins: Indices  # each vertex's index in the path, or NONE
    precedes: Flags  # transitively closed
    links: Flags  # its transitive reduction
    is_arc: Flags
    is_usable: Flags  # the arcs that the order does not rule out
    costs: Costs

    @property
    def size(self) -> int:
        return len(self.pins)

    def cost(self, path: Indices) -> int:
        return int(self.costs[path[:-1], path[1:]].sum())

    def is_path(self, vertices: Indices) -> bool:
        """Whether a sequence of all the vertices follows arcs, and keeps the order and the pins."""
        places = vertices.argsort()
        return bool(
            self.is_usable[vertices[:-1], vertices[1:]].all()
            and (places == self.pins)[self.pins != NONE].all()
            and not (self.links & (places[:, None] > places)).any()
        )

    def reduced_costs(self) -> Costs:
        """Costs that are not negative on usable arcs, and that lower every path's cost alike."""
        costs, most = self.costs, np.iinfo(np.int64).max
        for axis in 1, 0:
            least = costs.min(axis, where=self.is_usable, initial=most, keepdims=True)
            costs = costs - np.where(least == most, 0, least)
        return costs

    def first_sequence(self) -> Work[Indices | None]:
        """The vertices in an order that keeps every constraint but perhaps the arcs, if there is one.

        The vertex with the earliest deadline goes first, which is exact (Horn, 1974), and of those the
        nearest.
        """
        n, is_pinned = self.size, self.pins != NONE
        deadlines = np.where(self.precedes[:, is_pinned], self.pins[is_pinned], n).min(axis=1)
        path, awaited = blanks(n), self.precedes.sum(axis=0)
        path[self.pins[is_pinned]] = np.flatnonzero(is_pinned)
        for place in range(n):
            if path[place] == NONE:
                ready, last = np.flatnonzero((awaited == 0) & ~is_pinned), path[place - 1]
                if not len(ready):
                    return None
                keys = self.costs[last, ready], ~self.is_usable[last, ready], deadlines[ready]
                path[place] = ready[np.lexsort(keys)[0]]
            if awaited[path[place]]:
                return None
            awaited -= self.precedes[path[place]]
            awaited[path[place]] = NONE
            if place % _ROWS_PER_STEP == 0:
                yield pause_after(_ROWS_PER_STEP * (2000 + 5 * n))
        return path


def tabulate(instance: Instance) -> Work[Problem]:
    graph, order, n = instance.graph, instance.order, instance.graph.vertex_count
    assert order is not None
    assert instance.costs is not None
    assert instance.ends is not None
    source, target = instance.ends
    assert source is not None
    assert target is not None
    pins, precedes = blanks(n), np.zeros((n, n), bool)
    pins[list(order.at)], pins[[source, target]] = list(order.at.values()), (0, n - 1)
    precedes[source], precedes[:, target] = True, True
    precedes[source, source] = precedes[target, target] = False
    precedes[tuple(order.before.T)] = True
    for pair in pairwise(sorted(order.at, key=order.at.__getitem__)):
        precedes[pair] = True
    precedes, has_between = yield from _closure(precedes)

    is_arc, costs = np.zeros((n, n), bool), np.zeros((n, n), np.int64)
    is_arc[graph.tails(), graph.heads], costs[graph.tails(), graph.heads] = True, instance.costs
    earliest = np.where(pins == NONE, precedes.sum(axis=0), pins)
    latest = np.where(pins == NONE, n - 1 - precedes.sum(axis=1), pins)
    can_adjoin = (earliest[:, None] < latest) & (latest[:, None] + 1 >= earliest)
    is_usable = is_arc & can_adjoin & ~precedes.T & ~has_between
    yield pause_after(10 * n * n)
    return Problem(source, target, pins, precedes, precedes & ~has_between, is_arc, is_usable, costs)


def _closure(pairs: Flags) -> Work[tuple[Flags, Flags]]:
    """The pairs that a chain joins, and those that a chain of two or more does (Warshall, 1962)."""
    n, joined = len(pairs), np.packbits(pairs, axis=1)
    far = np.zeros_like(joined)
    for middle in range(n):
        earlier = np.flatnonzero(joined[:, middle >> 3] & (128 >> (middle & 7)))
        joined[earlier] |= joined[middle]
        far[earlier] |= joined[middle]
        if middle % _ROWS_PER_STEP == 0:
            yield pause_after(_ROWS_PER_STEP * (1000 + len(earlier) * n / 8))
    return np.unpackbits(joined, axis=1, count=n) > 0, np.unpackbits(far, axis=1, count=n) > 0
