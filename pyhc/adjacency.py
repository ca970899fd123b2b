"""The integer form of a graph, which is all that a backend sees."""

from __future__ import annotations

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int32]
Integers = NDArray[np.integer[Any]]
Weights = NDArray[Any]  # int64, or float64

_SORTED_AT_ONCE = 1 << 18


class Adjacency(NamedTuple):
    """Successor lists over the vertices 0..n-1 in compressed sparse rows (CSR), without loops or repeats.

    The list of vertex v, which Algorithm 595 calls its record, is ``heads[starts[v]:starts[v + 1]]``. An
    undirected graph holds each edge as two arcs.
    """

    starts: Indices
    heads: Indices
    directed: bool

    @classmethod
    def from_pairs(cls, vertex_count: int, tails: Integers, heads: Integers, directed: bool) -> Adjacency:
        """Group distinct arcs, or edges given once each, into records that keep their order."""
        if not directed:
            both_ways = np.empty((len(tails), 2), np.int32)
            both_ways[:, 0], both_ways[:, 1] = tails, heads
            tails, heads = both_ways.ravel(), both_ways[:, ::-1].ravel()
        starts = np.zeros(vertex_count + 1, np.int32)
        starts[1:] = np.bincount(tails, minlength=vertex_count).cumsum()
        return cls(starts, heads[stable_order(tails)].astype(np.int32, copy=False), directed)

    @property
    def vertex_count(self) -> int:
        return len(self.starts) - 1

    @property
    def is_dense(self) -> bool:
        """Whether it has at least a quarter of all possible arcs."""
        return 4 * len(self.heads) >= self.vertex_count**2

    def degrees(self) -> Indices:
        """The length of each record."""
        return self.starts[1:] - self.starts[:-1]

    def tails(self) -> Indices:
        """The tail of each entry of ``heads``."""
        return np.arange(self.vertex_count, dtype=np.int32).repeat(self.degrees())

    def records(self) -> list[list[int]]:
        heads = self.heads.tolist()
        return [heads[start:end] for start, end in pairwise(self.starts.tolist())]

    def select(self, is_kept: NDArray[np.bool_]) -> Adjacency:
        """The graph with only some entries of ``heads``."""
        dropped_before = np.searchsorted(np.flatnonzero(~is_kept), self.starts).astype(np.int32)
        return Adjacency(self.starts - dropped_before, self.heads[is_kept], self.directed)

    def extended(self, other: Adjacency) -> Adjacency:
        """Each record followed by that of another graph, which may have more vertices. It takes no sort."""
        starts = np.full(len(other.starts), len(self.heads), np.int32)
        starts[: len(self.starts)] = self.starts
        is_ours = np.ones(len(self.heads) + len(other.heads), bool)
        places = starts[1:].repeat(other.degrees()) + np.arange(len(other.heads))
        is_ours[places] = False
        heads = np.empty(len(is_ours), np.int32)
        heads[is_ours], heads[places] = self.heads, other.heads
        return Adjacency(starts + other.starts, heads, self.directed)

    def is_circuit(self, order: Integers) -> bool:
        """Whether ``order`` holds each vertex once and follows arcs all the way round."""
        if len(order) != self.vertex_count or not (np.sort(order) == np.arange(len(order))).all():
            return False
        return int(np.count_nonzero(self.arcs_along(order))) == len(order)

    def arcs_along(self, order: Integers) -> NDArray[np.bool_]:
        """Which entries of ``heads`` lead on to the next vertex, in a cyclic order of all the vertices."""
        successor = np.empty(len(order), np.int32)
        successor[order[:-1]], successor[order[-1]] = order[1:], order[0]
        is_used: NDArray[np.bool_] = successor.repeat(self.degrees()) == self.heads
        return is_used


def arc_keys(tails: Integers, heads: Integers, directed: bool = True) -> NDArray[np.int64]:
    """One integer for each arc, with its tail in the high half. Both ways of an edge get the same one."""
    if not directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    return tails.astype(np.int64) << 32 | heads


def list_order(tails: Integers, heads: Integers, directed: bool) -> NDArray[np.int64]:
    """For each entry of the heads that `Adjacency.from_pairs` makes, the pair that it came from."""
    return stable_order(tails) if directed else stable_order(np.column_stack([tails, heads]).ravel()) >> 1


def rotated(rows: Indices, firsts: Integers) -> Indices:
    """Each cycle from the place in it that ``firsts`` gives."""
    windows = np.lib.stride_tricks.sliding_window_view(np.hstack([rows, rows]), rows.shape[1], axis=1)
    return windows[np.arange(len(rows)), firsts]


def normalised(rows: Indices, directed: bool) -> Indices:
    """Each cycle from its lowest vertex and, if undirected, on to the lower of that vertex's neighbours."""
    n, rows = rows.shape[1], rotated(rows, rows.argmin(axis=1))
    if not directed:
        is_backwards = rows[:, 1 % n] > rows[:, -1]
        rows[is_backwards, 1:] = rows[is_backwards, :0:-1]
    return rows


def runs(firsts: Integers, lengths: Integers) -> NDArray[np.int64]:
    """The ranges with these starts and lengths, end to end."""
    shifts = (firsts - (lengths.cumsum() - lengths)).repeat(lengths)
    places: NDArray[np.int64] = shifts + np.arange(len(shifts))
    return places


def stable_order(vertices: Integers) -> NDArray[np.int64]:
    """A stable argsort. On long arrays, sorting packed keys is several times faster than NumPy's own."""
    if len(vertices) < 1000:
        return vertices.argsort(kind="stable")
    if vertices.min() >= 0 and vertices.max() < 1 << 16:
        return _counting_order(vertices.astype(np.uint16))
    keys = vertices.astype(np.int64)
    keys <<= 32
    keys |= np.arange(len(keys), dtype=np.uint32)
    keys.sort()
    keys &= 0xFFFFFFFF
    return keys


def _counting_order(vertices: NDArray[np.uint16]) -> NDArray[np.int64]:
    """NumPy sorts these by radix. Slices keep a dense graph's arcs in cache, and let Ctrl-C in."""
    if len(vertices) <= _SORTED_AT_ONCE:
        return vertices.argsort(kind="stable")
    firsts, size = range(0, len(vertices), _SORTED_AT_ONCE), int(vertices.max()) + 1
    totals = sum(np.bincount(vertices[first : first + _SORTED_AT_ONCE], minlength=size) for first in firsts)
    order, next_place = np.empty(len(vertices), np.int64), np.cumsum(totals) - totals
    for first in firsts:
        some = vertices[first : first + _SORTED_AT_ONCE]
        counts = np.bincount(some, minlength=size)
        places = (next_place - (counts.cumsum() - counts)).repeat(counts) + np.arange(len(some))
        order[places] = first + some.argsort(kind="stable")
        next_place += counts
    return order
