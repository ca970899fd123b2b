"""Turns a question about paths or required arcs into one about plain circuits.

A path is a circuit through one extra vertex, the hub, joined to its possible ends. A required arc
loses its rivals; a required edge gets an extra vertex in its middle. Each reduction is one to one,
so counts carry over.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices, arc_keys
from pyhc.backends.order import Order, opened_at_hub
from pyhc.backends.protocol import Ends, Reason, Search, Step, Verdict
from pyhc.graph import Graph
from pyhc.questions.order import Demands

NumberPairs = Sequence[tuple[int, int]]


class Problem:
    """A question put as a graph for a backend, with the way back to the user's vertices."""

    def __init__(
        self, graph: Graph, ends: Ends | None, required: NumberPairs, demands: Demands | None = None
    ) -> None:
        self.graph = graph
        self.ends = ends
        self.required = list(dict.fromkeys([*graph._required, *required]))
        self.order: Order | None = None
        self.is_kept: NDArray[np.bool_] | None = None  # of the graph's own arcs, if some are dropped
        self._size = graph._adjacency.vertex_count
        self.settled = self._settle()
        if self.settled is None and ends is not None and demands is not None:
            self._impose(demands.with_ends(ends, self._size))
        elif demands is not None:
            self.settled = demands.contradiction(self._size) or self.settled
        is_plain = ends is None and not self.required
        self.adjacency = graph._adjacency if is_plain or self.settled is not None else self._reduce()

    def restore(self, rows: Indices) -> Indices:
        """Circuits of `adjacency` as circuits or paths of the user's graph."""
        n = self._size
        if rows.shape[1] <= n:
            return rows
        if self.ends is None:
            return rows[rows < n].reshape(-1, n)
        paths = opened_at_hub(rows[rows <= n].reshape(-1, n + 1))
        for column, end in zip((0, -1), self.ends, strict=True):
            if end is not None:
                backwards = paths[:, column] != end
                paths[backwards] = paths[backwards, ::-1]
        return paths

    def explain(self, reason: Reason) -> str:
        """A reason that is true of the user's graph, or else one that says which graph it speaks of."""
        if self.settled is not None or self.adjacency is self.graph._adjacency:
            return self._in_labels(reason)
        from pyhc.questions.reasons import too_many_required, why_no_path

        plainer = too_many_required(self.required, self.graph.directed)
        if plainer is None and self.ends is not None:
            suspects = [vertex for vertex in reason.vertices if vertex < self._size]
            plainer = why_no_path(self.graph._adjacency, self.ends, suspects)
        if plainer is not None or self.order is not None or reason == Verdict().reason:
            return self._in_labels(plainer or reason)
        return f"with {' and '.join(self._changes())}, {self._in_labels(reason)}"

    def _changes(self) -> Iterator[str]:
        if self.ends is not None:
            yield "an extra vertex joined to the path's possible ends"
            if not self.graph.directed and self.ends.count(None) == 1:
                yield "another on its edge to the fixed end"
        if self.required and self.graph.directed:
            yield "the rivals of the required arcs removed"
        elif self.required:
            yield "an extra vertex on each required edge"

    def _in_labels(self, reason: Reason) -> str:
        return reason.text.format(*map(self._name, reason.vertices))

    def _name(self, vertex: int) -> str:
        labels = self.graph._labels
        if vertex < self._size:
            return f"vertex {labels[vertex]!r}"
        position = vertex - self._size - (self.ends is not None)
        if 0 <= position < len(self.required):
            tail, head = self.required[position]
            return f"the vertex on the edge {self.graph._describe((labels[tail], labels[head]))}"
        return "the extra vertex" if position < 0 else "the vertex on the edge to the fixed end"

    def _impose(self, demands: Demands) -> None:
        """Pins at the first and last index are ends, and one stop between the ends asks for nothing."""
        self.settled = demands.contradiction(self._size)
        self.ends = demands.ends(self._size)
        via = [stop for stop in demands.via if stop not in self.ends]
        if len(via) > 1 or any(vertex not in self.ends for vertex, _ in demands.at):
            self.order = Order(self.graph._adjacency, self.required, via * (len(via) > 1), dict(demands.at))

    def settled_search(self, *, without_end: bool = False) -> Search:
        """The answer that `settled` holds, once or over and over."""
        if isinstance(self.settled, Reason):
            return Verdict(reason=self.settled)
        yield from repeat(Step(self.settled)) if without_end else [Step(self.settled)]
        return Verdict()

    def _settle(self) -> Indices | Reason | None:
        """The one answer or why there is none, if the conventions tell and no backend is needed."""
        n, ends, lone_vertex = self._size, self.ends, np.zeros((1, 1), np.int32)
        if n == 0:
            return Reason("the graph has no vertices")
        if n == 1 and ends is None:
            return lone_vertex if self.graph._has_lone_loop else Reason("the only vertex has no loop")
        if n == 1:
            return Reason("a path cannot use a loop") if self.required else lone_vertex
        if n == 2 and ends is None and not self.graph.directed:
            return Reason("an undirected circuit needs at least three vertices")
        if ends is not None and ends.source is not None and ends.source == ends.target:
            return Reason("a path cannot both start and end at {}", (ends.source,))
        return None

    def _reduce(self) -> Adjacency:
        graph, n, directed = self.graph._adjacency, self._size, self.graph.directed
        added, required = np.empty((0, 2), np.int32), list(self.required)
        if self.ends is not None:
            hub, n = n, n + 1
            added = _hub_pairs(hub, self.ends, directed)
            fixed_ends = [end for end in self.ends if end is not None]
            if not directed and len(fixed_ends) == 1:
                required.append((fixed_ends[0], hub))
        if required:
            pairs = np.array(required, np.int32)
            added = added[_stay(added[:, 0], added[:, 1], pairs, n, directed)]
            if self.required:
                self.is_kept = _stay(graph.tails(), graph.heads, pairs, n, directed)
                graph = graph.select(self.is_kept)
            if not directed:
                middles = np.arange(n, n + len(pairs), dtype=np.int32)
                n += len(pairs)
                added = np.concatenate([added, *(np.column_stack([ends, middles]) for ends in pairs.T)])
        return graph.extended(Adjacency.from_pairs(n, added[:, 0], added[:, 1], directed))


def _hub_pairs(hub: int, ends: Ends, directed: bool) -> Indices:
    anywhere = np.arange(hub, dtype=np.int32)
    sources, targets = (anywhere if end is None else anywhere[end : end + 1] for end in ends)
    out = np.column_stack([np.full_like(sources, hub), sources])
    back = np.column_stack([targets, np.full_like(targets, hub)])
    if directed or None not in ends:
        return np.concatenate([out, back])
    return out if ends.source is None else back


def _stay(tails: Indices, heads: Indices, required: Indices, n: int, directed: bool) -> NDArray[np.bool_]:
    """An edge stays unless it is required; an arc, if no other required arc shares its tail or its head."""
    leaving, entering = (
        np.bincount(ends if directed else required.ravel(), minlength=n) for ends in required.T
    )
    stays: NDArray[np.bool_] = (leaving == 0)[tails] & (entering == 0)[heads]
    near = np.flatnonzero(~stays)
    tails, heads = tails[near], heads[near]
    itself = np.isin(arc_keys(tails, heads, directed), arc_keys(required[:, 0], required[:, 1], directed))
    stays[near] = (leaving[tails] == itself) & (entering[heads] == itself) if directed else ~itself
    return stays
