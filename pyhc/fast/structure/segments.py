"""A dense graph as a matrix, in which each forced path of three vertices is one *segment*.

That is what presolve leaves of an undirected graph's required edges and fixed ends. Taken vertex by vertex,
they would make nearly every random order miss an edge, and make a few vertices unlike all the others.
"""

from __future__ import annotations

from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices, Integers, runs
from pyhc.backends.steps import Work, pause_after

Matrix = NDArray[np.bool_]

_SMALL_MATRIX = 1 << 16
_ENTRIES_PER_ARC = 32  # a larger matrix would be nearly all zeros
_ARCS_PER_STEP = 1 << 21


class Segments(NamedTuple):
    """Paths that hold each vertex once, and that every circuit contains. Most are single vertices.

    A *pose* is a segment in one direction. Pose c is segment c forwards, and the poses from ``total`` on are
    the longer segments of an undirected graph backwards.
    """

    total: int
    follows: Matrix  # whether an arc leads from the end of one pose to the start of another
    turned: Indices  # the other pose of each pose's segment, or else itself
    starts: Integers  # pose p is vertices[starts[p]:starts[p + 1]]
    vertices: Indices

    def in_any_orientation(self) -> Matrix:
        """Which segments can follow which."""
        total = self.total
        if len(self.turned) == total:
            return self.follows
        rows = self.follows[:total] | self.follows[self.turned[:total]]
        return rows[:, :total] | rows[:, self.turned[:total]]

    def circuits_among(self, orders: Integers, chance: Random) -> Indices | None:
        """Toss a coin for the pose of each segment in some cyclic orders, and keep those that follow arcs."""
        coins = np.frombuffer(chance.randbytes(orders.size), np.uint8).reshape(orders.shape) & 1
        poses = np.where(coins, self.turned[orders], orders)
        poses = poses[self.follows[poses, np.roll(poses, -1, axis=1)].all(axis=1)]
        return self.spelled_out(poses) if len(poses) else None

    def spelled_out(self, orders: Integers) -> Indices:
        """Rows of poses as rows of vertices."""
        poses = orders.ravel()
        vertices: Indices = self.vertices[runs(self.starts[poses], np.diff(self.starts)[poses])]
        return vertices.reshape(-1, self.starts[self.total])


def segments_of(graph: Adjacency) -> Work[Segments | None]:
    """None if the graph is too sparse for a matrix."""
    triples = _forced_triples(graph)
    singles = np.delete(np.arange(graph.vertex_count, dtype=np.int32), triples.ravel())
    total = len(singles) + len(triples)
    if total**2 > max(_SMALL_MATRIX, _ENTRIES_PER_ARC * len(graph.heads)):
        return None
    vertices = np.concatenate([singles, triples.ravel(), triples[:, ::-1].ravel()])
    starts = np.append(np.arange(len(singles)), np.arange(len(singles), len(vertices) + 1, 3))
    each = np.arange(total + len(triples), dtype=np.int32)
    turned = np.concatenate([each[: len(singles)], each[total:], each[len(singles) : total]])
    follows = yield from _matrix(graph, vertices[starts[1:] - 1].tolist(), vertices[starts[:-1]].tolist())
    follows[each, each] = follows[each, turned] = False  # no segment follows itself
    return Segments(total, follows, turned, starts, vertices)


def _forced_triples(graph: Adjacency) -> Indices:
    """Each vertex that has only two edges, between its neighbours. Those that overlap are left out."""
    middles = np.flatnonzero((graph.degrees() == 2) & (not graph.directed)).astype(np.int32)
    firsts = graph.starts[middles]
    triples = np.column_stack([graph.heads[firsts], middles, graph.heads[firsts + 1]])
    is_shared = np.bincount(triples.ravel(), minlength=graph.vertex_count) > 1
    return triples.compress(~is_shared[triples].any(axis=1), axis=0)


def _matrix(graph: Adjacency, lasts: list[int], firsts: list[int]) -> Work[Matrix]:
    """Which of the vertices ``lasts`` have arcs to which of the ``firsts``."""
    size, arcs_seen = len(lasts), 0
    column_of = np.full(graph.vertex_count, size)
    column_of[firsts] = range(size)
    matrix = np.zeros((size, size + 1), bool)  # the last column takes the arcs into the midst of a segment
    for row, last in zip(matrix, lasts, strict=True):
        successors = graph.heads[graph.starts[last] : graph.starts[last + 1]]
        row[column_of.take(successors)] = True
        if (arcs_seen := arcs_seen + len(successors)) > _ARCS_PER_STEP:
            yield pause_after(arcs_seen)
            arcs_seen = 0
    return matrix[:, :size].copy()
