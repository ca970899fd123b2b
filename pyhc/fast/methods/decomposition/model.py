"""The undirected graph that the tables work on, with the same circuits as the one asked about."""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.protocol import Step

_VERTICES_PER_STEP = 50_000
# Arcs to look at while dropping edges. The tables enforce the same rule, so stopping early costs only speed.
_PRUNING_ARCS = 3_000_000
_ARCS_PER_CALL = 10_000  # what NumPy's overhead for a round is worth


class Model(NamedTuple):
    """A graph whose vertices all have two edges or more, and at most two forced edges."""

    graph: Adjacency
    forced: Indices  # how many of each vertex's edges have an end of degree two
    is_split: bool  # vertex v of a digraph became 3v for arcs in, 3v + 1, and 3v + 2 for arcs out

    def circuit(self, tails: Indices, heads: Indices) -> Generator[Step, None, Indices]:
        """The circuit of the graph asked about that these edges stand for."""
        n = self.graph.vertex_count
        yield Step()
        neighbours = Adjacency.from_pairs(n, tails, heads, directed=False).heads
        sums = (neighbours[::2] + neighbours[1::2]).tolist()
        order = [0, 1 if self.is_split else int(neighbours[0])]
        for place in range(2, n):
            if place % _VERTICES_PER_STEP == 0:
                yield Step()
            order.append(sums[order[-1]] - order[-2])
        circuit = np.array(order, np.int32)
        return circuit[::3] // 3 if self.is_split else circuit


def build_model(graph: Adjacency) -> Generator[Step, None, Model | None]:
    """The model, or None if degrees alone rule out a circuit."""
    is_split = graph.directed
    if is_split:
        graph = _split(graph)
    for rounds_left in reversed(range(1 + _PRUNING_ARCS // (len(graph.heads) + _ARCS_PER_CALL))):
        yield Step()
        degrees, tails, heads = graph.degrees(), graph.tails(), graph.heads
        is_forced = (degrees[tails] == 2) | (degrees[heads] == 2)
        forced = np.bincount(tails[is_forced], minlength=len(degrees)).astype(np.int32)
        if degrees.min() < 2 or forced.max() > 2:
            return None
        is_usable = is_forced | ((forced[tails] < 2) & (forced[heads] < 2))
        if is_usable.all() or not rounds_left:
            break
        graph = _with_only(graph, is_usable)
    return Model(graph, forced, is_split)


def _split(graph: Adjacency) -> Adjacency:
    middles = 3 * np.arange(graph.vertex_count, dtype=np.int32) + 1
    tails = np.concatenate([middles, middles, 3 * graph.tails() + 2])
    heads = np.concatenate([middles - 1, middles + 1, 3 * graph.heads])
    return Adjacency.from_pairs(3 * graph.vertex_count, tails, heads, directed=False)


def _with_only(graph: Adjacency, is_kept: NDArray[np.bool_]) -> Adjacency:
    kept_before = np.zeros(len(is_kept) + 1, np.int32)
    np.cumsum(is_kept, out=kept_before[1:])
    return Adjacency(kept_before[graph.starts], graph.heads[is_kept], directed=False)
