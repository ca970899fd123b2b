"""Paths as cycles through added hubs."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Adjacency, Indices, Integers
from pyhc.backends.protocol import Ends


class Closure(NamedTuple):
    """A graph whose cycles through its last ``hubs`` vertices are the paths sought, or else the cycles.

    A lone vertex of an undirected graph is a path that may have no such cycle.
    """

    graph: Adjacency
    hubs: int
    ends: Ends | None

    @classmethod
    def of(cls, graph: Adjacency, ends: Ends | None) -> Closure:
        if ends is None:
            return cls(graph, 0, None)
        n = graph.vertex_count
        sources, targets = (np.arange(n) if end is None else np.array([end]) for end in ends)
        if graph.directed:
            return cls(_with_hub(graph, targets, sources), 1, ends)
        given = [end for end in ends if end is not None]
        if len(given) != 1:
            neighbours = np.array(sorted(given)) if given else sources
            return cls(_with_hub(graph, neighbours, neighbours), 1, ends)
        # A hub with just two edges ties the given end to a second hub, which closes the path anywhere.
        everyone = np.arange(n + 1)
        tied = _with_hub(graph, np.array(given), np.array(given))
        return cls(_with_hub(tied, everyone, everyone), 2, ends)

    def restore(self, cycle: Indices) -> Indices:
        """The cycle or path in the first graph."""
        if self.ends is None:
            return cycle
        path = np.roll(cycle, -int(cycle.argmax()))
        path = path[path < self.graph.vertex_count - self.hubs]
        is_backwards = self.ends.source not in (None, path[0]) or self.ends.target not in (None, path[-1])
        return path[::-1].copy() if is_backwards else path


def _with_hub(graph: Adjacency, tails: Integers, heads: Integers) -> Adjacency:
    """The graph with one more vertex, which has arcs from ``tails`` and to ``heads``."""
    hub = graph.vertex_count
    arcs = np.append(tails, np.full_like(heads, hub)), np.append(np.full_like(tails, hub), heads)
    return graph.extended(Adjacency.from_pairs(hub + 1, *arcs, directed=True))
