"""A dense graph as a matrix, with each run of forced arcs drawn together into one chain.

Required arcs and fixed ends arrive as forced arcs. Left as they are, they would make nearly every random
order miss an arc, and make a few vertices unlike all the others.
"""

from __future__ import annotations

from itertools import chain as flattened
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices, Integers, arc_keys
from pyhc.backends.protocol import Reason, Verdict
from pyhc.fast.attempts import PAUSE, Work
from pyhc.result import Status

Matrix = NDArray[np.bool_]

_TRIFLING_ENTRIES = 1 << 16
_ENTRIES_PER_ARC = 32  # a larger matrix would be nearly all zeros
_ARCS_PER_STEP = 1 << 21
_VERTICES_PER_STEP = 1 << 15

_TOO_SPARSE = Verdict(Status.MEMORY_LIMIT)


class Chains(NamedTuple):
    """Paths that hold each vertex once, and that every circuit contains. Most are single vertices.

    A *pose* is a chain in one direction. Pose c is chain c forwards, and the poses from ``total`` on are the
    longer chains of an undirected graph backwards.
    """

    total: int
    follows: Matrix  # whether an arc leads from the end of one pose to the start of another
    turned: Indices  # the other pose of each pose's chain, or else itself
    starts: Integers  # pose p is vertices[starts[p]:starts[p + 1]]
    vertices: Indices

    def in_any_pose(self) -> Matrix:
        """Which chains can follow which."""
        total = self.total
        if len(self.turned) == total:
            return self.follows
        rows = self.follows[:total] | self.follows[self.turned[:total]]
        return rows[:, :total] | rows[:, self.turned[:total]]

    def circuits_among(self, orders: Integers, chance: Random) -> Indices | None:
        """Toss a coin for the pose of each chain in some cyclic orders, and keep those that follow arcs."""
        coins = np.frombuffer(chance.randbytes(orders.size), np.uint8).reshape(orders.shape) & 1
        poses = np.where(coins, self.turned[orders], orders)
        poses = poses[self.follows[poses, np.roll(poses, -1, axis=1)].all(axis=1)]
        return self.spelled_out(poses) if len(poses) else None

    def spelled_out(self, orders: Integers) -> Indices:
        """Rows of poses as rows of vertices."""
        poses = orders.ravel()
        lengths = self.starts[poses + 1] - self.starts[poses]
        shifts = (self.starts[poses + 1] - lengths.cumsum()).repeat(lengths)
        vertices: Indices = self.vertices[shifts + np.arange(len(shifts))]
        return vertices.reshape(-1, self.starts[self.total])


def chains_of(graph: Adjacency) -> Work[Chains | Verdict]:
    """The chains; or that there is no circuit; or that the graph is too sparse for a matrix."""
    n, forced = graph.vertex_count, _forced_pairs(graph)
    if max(0, n - len(forced)) ** 2 > max(_TRIFLING_ENTRIES, _ENTRIES_PER_ARC * len(graph.heads)):
        return _TOO_SPARSE
    paths = yield from _paths(n, forced, graph.directed)
    if isinstance(paths, Reason):
        return Verdict(reason=paths)
    total, chains = len(paths), np.arange(len(paths))
    reversible = [] if graph.directed else [chain for chain, path in enumerate(paths) if len(path) > 1]
    poses = paths + [paths[chain][::-1] for chain in reversible]
    turned = np.array([*chains, *reversible], np.int32)
    turned[reversible] = range(total, len(poses))
    follows = yield from _matrix(graph, [pose[-1] for pose in poses], [pose[0] for pose in poses])
    if total > 1:  # no chain follows itself
        each = np.arange(len(poses))
        follows[each, each] = follows[each, turned] = False
    starts = np.cumsum([0, *map(len, poses)])
    return Chains(total, follows, turned, starts, np.fromiter(flattened(*poses), np.int32))


def _forced_pairs(graph: Adjacency) -> NDArray[np.int64]:
    """The only arc out of a vertex or into one; or both edges of a vertex that has but two."""
    degrees = graph.degrees()
    is_forced = (degrees == (1 if graph.directed else 2)).repeat(degrees)
    if graph.directed and (has_one_way_in := np.bincount(graph.heads) == 1).any():
        is_forced |= has_one_way_in[graph.heads]
    arcs = np.flatnonzero(is_forced)
    keys = np.sort(arc_keys(graph.starts.searchsorted(arcs, "right") - 1, graph.heads[arcs], graph.directed))
    return np.column_stack(np.divmod(keys[np.diff(keys, prepend=-1) != 0], 1 << 32))


def _paths(n: int, forced: NDArray[np.int64], directed: bool) -> Work[list[list[int]] | Reason]:
    """The paths that the forced pairs form. A cycle through every vertex is cut open."""
    arcs = forced if directed else np.concatenate([forced, forced[:, ::-1]])
    ways_out, ways_in = (np.bincount(ends, minlength=n) for ends in arcs.T)
    most = 1 if directed else 2
    if (is_crowded := np.maximum(ways_out, ways_in) > most).any():
        return Reason("every circuit would have to pass through {} twice", (int(is_crowded.argmax()),))
    starts, heads, _ = Adjacency.from_pairs(n, arcs[:, 0], arcs[:, 1], directed=True)
    paths, is_placed = [], np.zeros(n, bool)
    for vertex in np.flatnonzero(ways_in < most).tolist() or [0]:
        path: list[int] = []
        while not is_placed[vertex]:
            is_placed[vertex] = True
            path.append(vertex)
            onward = heads[starts[vertex] : starts[vertex + 1]].tolist()
            vertex = next((head for head in onward if not is_placed[head]), vertex)
            if len(path) % _VERTICES_PER_STEP == 0:
                yield PAUSE
        if path:
            paths.append(path)
    if not is_placed.all():
        return Reason(
            "every circuit would have to contain a short cycle through {}", (int(is_placed.argmin()),)
        )
    return paths


def _matrix(graph: Adjacency, lasts: list[int], firsts: list[int]) -> Work[Matrix]:
    """Which of the vertices ``lasts`` have arcs to which of the ``firsts``."""
    size, arcs_seen = len(lasts), 0
    column_of = np.full(graph.vertex_count, size)
    column_of[firsts] = range(size)
    matrix = np.zeros((size, size + 1), bool)  # the last column takes the arcs into the midst of a chain
    for row, last in zip(matrix, lasts, strict=True):
        record = graph.heads[graph.starts[last] : graph.starts[last + 1]]
        row[column_of.take(record)] = True
        if (arcs_seen := arcs_seen + len(record)) > _ARCS_PER_STEP:
            arcs_seen = 0
            yield PAUSE
    return matrix[:, :size].copy()
