"""The network: the undirected graph with costs in which branch and cut seeks a tour.

A digraph is made undirected by node splitting (Jonker and Volgenant, 1983): vertex v becomes an out-node v
and an in-node n + v, joined by a fixed *split edge*. A vertex that may be left out has a *skip*: a loop, or
an edge parallel to its split edge. So every node has degree 2 in a tour, whatever the problem.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices, Weights, arc_keys
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.kernels import load

kernels = load("cuts")

Costs = NDArray[np.int64]
Reals = NDArray[np.float64]
_Integer = TypeVar("_Integer", np.int32, np.int64)

NONE: int = kernels.linking.none  # in place of a node or an edge
CHUNK = 1 << 17  # edges dealt with in one step
_MOST_NODES_WITH_CHEAP_CUTS = 400
_BYTES_PER_EDGE, _BYTES_PER_NODE, _SCRATCH_BYTES_PER_EDGE = 17, 500, 64


class Network(NamedTuple):
    """The edges are in CSR form: in order of tail, the lesser end, and then of head. The skips follow."""

    starts: Indices
    tails: Indices
    heads: Indices
    split_offset: int  # from a vertex's out-node to its in-node; 0 if undirected
    fixed: Indices  # the edges of every tour
    skips: Indices  # of each node, or NONE

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    @property
    def has_skips(self) -> bool:
        return len(self.tails) > int(self.starts[-1])

    @property
    def has_costly_cuts(self) -> bool:
        """Whether domino-parity cuts are so many and dense that a round's time goes to the simplex."""
        return self.size > _MOST_NODES_WITH_CHEAP_CUTS and not (self.split_offset or self.has_skips)

    def nodes_left(self, skipped: int) -> int:
        """The nodes on a cycle that leaves out so many vertices."""
        return self.size - skipped * (2 if self.split_offset else 1)

    def degrees(self, edges: Indices | slice) -> Costs:
        """How many of these edges meet at each node."""
        return np.bincount(np.append(self.tails[edges], self.heads[edges]), minlength=self.size)

    def edges_along(self, walk: Indices) -> Indices:
        """The edge from each node of a closed walk to the next, or NONE."""
        edges: Indices = kernels.edges_along(self.starts, self.heads, walk)
        return edges

    def walk_of(self, cycle: Indices) -> Indices:
        """The nodes along a cycle of the graph."""
        return np.column_stack([cycle + self.split_offset, cycle]).ravel() if self.split_offset else cycle

    def cycle_of(self, walk: Indices) -> Indices:
        """The vertices along a closed walk, in the direction of the arcs."""
        if not self.split_offset:
            return walk.copy()
        place = int(walk.argmin())
        is_forward = walk[place - 1] == walk[place] + self.split_offset
        return walk[walk < self.split_offset][:: 1 if is_forward else -1].copy()

    def walk_through(self, edges: Indices) -> Indices | None:
        """The closed walk that some edges make, if they are a tour."""
        if (self.degrees(edges) != 2).any():
            return None
        ends = np.concatenate([self.tails[edges], self.heads[edges]])
        others = np.roll(ends, len(edges))[ends.argsort(kind="stable")]
        firsts, seconds = others[::2].tolist(), others[1::2].tolist()
        present = np.flatnonzero(others[::2] != others[1::2])
        if not len(present):
            return None
        walk = [int(present[0]), firsts[present[0]]]
        while (node := firsts[walk[-1]] + seconds[walk[-1]] - walk[-2]) != walk[0]:
            walk.append(node)
        return np.array(walk, np.int32) if len(walk) == len(present) else None

    def extended(self, tails: Indices, heads: Indices) -> tuple[Network, Indices]:
        """An undirected network with more edges, and the new number of each edge, the old ones first."""
        tails, heads = np.append(self.tails, tails), np.append(self.heads, heads)
        order, renumbered = arc_keys(tails, heads).argsort(kind="stable"), np.empty_like(tails)
        renumbered[order] = numbers(len(order))
        starts = np.searchsorted(tails[order], numbers(self.size + 1)).astype(np.int32)
        return Network(starts, tails[order], heads[order], 0, renumbered[self.fixed], self.skips), renumbered

    def with_skips(self, vertices: Indices) -> Network:
        """The network in which these vertices may be left out."""
        skips = self.skips.copy()
        skips[vertices] = skips[vertices + self.split_offset] = len(self.tails) + np.arange(len(vertices))
        tails = np.concatenate([self.tails, vertices])
        heads = np.concatenate([self.heads, vertices + self.split_offset])
        return self._replace(tails=tails, heads=heads, skips=skips)


class Least:
    """The few edges of least score at each node, among those offered."""

    def __init__(self, network: Network, width: int) -> None:
        self._network = network
        self.edges = np.full((network.size, width), NONE, np.int32)
        self.scores = np.full((network.size, width), np.iinfo(np.int64).max)

    def offer(self, edges: Indices, scores: Costs) -> None:
        kernels.keep_least(edges, scores, self._network.tails, self._network.heads, self.edges, self.scores)

    def distinct(self, width: int | None = None) -> Indices:
        edges = self.edges[:, :width]
        return distinct(edges[edges != NONE])


def _edge_count(graph: Adjacency) -> int:
    return len(graph.heads) + graph.vertex_count if graph.directed else len(graph.heads) // 2


def network_bytes(graph: Adjacency, more_per_edge: int = 0) -> int:
    """The memory of a graph's network with its costs, a local search, and the scratch for one chunk."""
    edges, nodes = _edge_count(graph), graph.vertex_count * (1 + graph.directed)
    lasting = (_BYTES_PER_EDGE + more_per_edge) * edges + _BYTES_PER_NODE * nodes
    return lasting + _SCRATCH_BYTES_PER_EDGE * min(edges, CHUNK)


def build_network(graph: Adjacency, weights: Weights) -> Work[tuple[Network, Weights]]:
    """The network of a graph, and the weight of each of its edges."""
    n, split_offset = graph.vertex_count, graph.vertex_count if graph.directed else 0
    count = _edge_count(graph)
    tails, heads, kept = np.empty(count, np.int32), np.empty(count, np.int32), np.empty(count, weights.dtype)
    starts, done = np.empty(n + split_offset + 1, np.int32), 0
    for vertices, arc_tails, arcs in _arcs_in_chunks(graph):
        part = [arc_tails, graph.heads[arcs], weights[arcs]]
        if graph.directed:
            split_edges = vertices, vertices, np.zeros(len(vertices), weights.dtype)
            part = [np.concatenate(both) for both in zip(part, split_edges, strict=True)]
        else:
            is_upward = part[0] < part[1]
            part = [column[is_upward] for column in part]
        order = arc_keys(part[0], part[1]).argsort(kind="stable")
        place = slice(done, done + len(order))
        tails[place], heads[place], kept[place] = (column[order] for column in part)
        heads[place] += split_offset
        starts[vertices] = done + np.searchsorted(tails[place], vertices)
        done = place.stop
        yield pause_after(5 * len(arc_tails))
    starts[n:] = done
    network = Network(
        starts, tails, heads, split_offset, tails[:0], np.full(n + split_offset, NONE, np.int32)
    )
    if graph.directed:
        network = network._replace(fixed=network.edges_along(network.walk_of(numbers(n)))[::2].copy())
    return network, kept


def _arcs_in_chunks(graph: Adjacency) -> Iterator[tuple[Indices, Indices, slice]]:
    """Some vertices, the tails of their arcs, and the places of those."""
    breaks = np.searchsorted(graph.starts[:-1], np.arange(0, len(graph.heads) + 1, 2 * CHUNK))
    for first, last in pairwise(dict.fromkeys([*breaks.tolist(), graph.vertex_count])):
        vertices, starts = numbers(first, last), graph.starts[first : last + 1]
        yield vertices, vertices.repeat(np.diff(starts)), slice(starts[0], starts[-1])


def chunks(count: int) -> Iterator[slice]:
    return (slice(first, min(first + CHUNK, count)) for first in range(0, count, CHUNK))


def numbers(*limits: int) -> Indices:
    """A range, as an array."""
    return np.arange(*limits, dtype=np.int32)


def distinct(values: NDArray[_Integer]) -> NDArray[_Integer]:
    """As `numpy.unique`, whose first call takes longer than solving a small problem."""
    values = np.sort(values)
    return np.concatenate([values[:1], values[1:][values[1:] != values[:-1]]])


def exact_sum(values: Costs) -> int:
    return (int((values >> 32).sum()) << 32) + int((values & 0xFFFFFFFF).sum())


def counted(outcome: int) -> int:
    """The count that a kernel returned, unless it ran out of memory."""
    if outcome == kernels.cut_pools.out_of_memory:
        raise MemoryError("the method 'cuts' ran out of memory")
    return outcome
