"""Turns a question about paths or required arcs into one about plain circuits.

A path is a circuit through one extra vertex, the hub, joined to its possible ends. A required arc
loses its rivals; a required edge gets an extra vertex in its middle. Each reduction is one to one,
so counts carry over.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import repeat

import numpy as np

from pyhc.adjacency import Adjacency, Indices, arc_keys
from pyhc.backends.protocol import Ends, Reason, Search, Step, Verdict
from pyhc.graph import Graph

NumberPairs = Sequence[tuple[int, int]]


class Problem:
    """A question put as a graph for a backend, with the way back to the user's vertices."""

    def __init__(self, graph: Graph, ends: Ends | None, required: NumberPairs) -> None:
        self.graph = graph
        self._size = graph._adjacency.vertex_count
        self._ends = ends
        self._required = list(dict.fromkeys([*graph._required, *required]))
        self.settled = self._settle()
        is_plain = ends is None and not self._required
        self.adjacency = graph._adjacency if is_plain or self.settled is not None else self._reduce()

    def restore(self, rows: Indices) -> Indices:
        """Circuits of `adjacency` as circuits or paths of the user's graph."""
        n = self._size
        if rows.shape[1] == n:
            return rows
        if self._ends is None:
            return rows[rows < n].reshape(-1, n)
        rows = rows[rows <= n].reshape(-1, n + 1)
        after_hub = (rows.argmax(axis=1)[:, None] + np.arange(1, n + 1)) % (n + 1)
        paths = np.take_along_axis(rows, after_hub, axis=1)
        for column, end in zip((0, -1), self._ends, strict=True):
            if end is not None:
                backwards = paths[:, column] != end
                paths[backwards] = paths[backwards, ::-1]
        return paths

    def explain(self, reason: Reason) -> str:
        """The reason in the user's labels, saying which graph it speaks of."""
        text = reason.text.format(*map(self._name, reason.vertices))
        if self.settled is not None or reason == Verdict().reason:
            return text
        changes = []
        if self._ends is not None:
            changes.append("an extra vertex joined to the path's possible ends")
        if self._required and self.graph.directed:
            changes.append("the rivals of the required arcs removed")
        elif self._required:
            changes.append("an extra vertex on each required edge")
        return f"with {' and '.join(changes)}, {text}" if changes else text

    def _name(self, vertex: int) -> str:
        labels = self.graph._labels
        if vertex < self._size:
            return f"vertex {labels[vertex]!r}"
        position = vertex - self._size - (self._ends is not None)
        if 0 <= position < len(self._required):
            tail, head = self._required[position]
            return f"the vertex on the edge {self.graph._describe((labels[tail], labels[head]))}"
        return "the extra vertex"

    def settled_search(self, *, without_end: bool = False) -> Search:
        """The answer that `settled` holds, once or over and over."""
        if isinstance(self.settled, Reason):
            return Verdict(reason=self.settled)
        yield from repeat(Step(self.settled)) if without_end else [Step(self.settled)]
        return Verdict()

    def _settle(self) -> Indices | Reason | None:
        """The one answer or why there is none, if the conventions tell and no backend is needed."""
        n, ends, lone_vertex = self._size, self._ends, np.zeros((1, 1), np.int32)
        if n == 0:
            return Reason("the graph has no vertices")
        if n == 1 and ends is None:
            return lone_vertex if self.graph._has_lone_loop else Reason("the only vertex has no loop")
        if n == 1:
            return Reason("a path cannot use a loop") if self._required else lone_vertex
        if n == 2 and ends is None and not self.graph.directed:
            return Reason("an undirected circuit needs at least three vertices")
        if ends is not None and ends.source is not None and ends.source == ends.target:
            return Reason("a path cannot both start and end at {}", (ends.source,))
        return None

    def _reduce(self) -> Adjacency:
        n, directed = self._size, self.graph.directed
        pairs = np.column_stack([self.graph._tails, self.graph._heads])
        required = list(self._required)
        if self._ends is not None:
            hub, n = n, n + 1
            pairs = np.concatenate([pairs, _hub_pairs(hub, self._ends, directed)])
            fixed_ends = [end for end in self._ends if end is not None]
            if not directed and len(fixed_ends) == 1:
                required.append((fixed_ends[0], hub))
        if required and directed:
            pairs = _without_rivals(pairs, np.array(required, np.int32), n)
        elif required:
            pairs = _subdivided(pairs, np.array(required, np.int32), n)
            n += len(required)
        return Adjacency.from_pairs(n, pairs[:, 0], pairs[:, 1], directed)


def _hub_pairs(hub: int, ends: Ends, directed: bool) -> Indices:
    anywhere = np.arange(hub, dtype=np.int32)
    sources, targets = (anywhere if end is None else anywhere[end : end + 1] for end in ends)
    out = np.column_stack([np.full_like(sources, hub), sources])
    back = np.column_stack([targets, np.full_like(targets, hub)])
    if directed or None not in ends:
        return np.concatenate([out, back])
    return out if ends.source is None else back


def _without_rivals(arcs: Indices, required: Indices, n: int) -> Indices:
    # An arc stays if no required arc but itself leaves its tail or enters its head.
    itself = np.isin(arc_keys(*arcs.T), arc_keys(*required.T))
    leaving, entering = (np.bincount(required[:, side], minlength=n) for side in (0, 1))
    kept: Indices = arcs[(leaving[arcs[:, 0]] == itself) & (entering[arcs[:, 1]] == itself)]
    return kept


def _subdivided(edges: Indices, required: Indices, n: int) -> Indices:
    others = edges[~np.isin(arc_keys(edges[:, 0], edges[:, 1], directed=False), arc_keys(*required.T))]
    middles = np.arange(n, n + len(required), dtype=np.int32)
    return np.concatenate([others, *(np.column_stack([required[:, side], middles]) for side in (0, 1))])
