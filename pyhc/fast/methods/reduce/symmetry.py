"""Treats a digraph whose arcs come in opposite pairs as the undirected graph that it is.

A dict of neighbour lists arrives as such a digraph, and its undirected form is far easier: a stretch
of a circuit can be turned round. One vertex may break the symmetry, as the extra vertex of a path with
a fixed end does. It becomes a path of three vertices, which sets the direction of the whole circuit.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Adjacency, Indices, Integers, arc_keys
from pyhc.backends.protocol import Reason, Verdict
from pyhc.fast.attempts import PAUSE, Attempt, Work

_SAMPLED_ARCS = 16  # enough to show at once that most digraphs are far from symmetric
_PREFACE = "with each pair of opposite arcs taken as an edge, "


class Twin(NamedTuple):
    """An undirected graph that has a circuit just if a digraph does.

    The ``odd`` vertex keeps its arcs out. The last vertex takes its arcs in, and the one before joins them.
    """

    graph: Adjacency
    odd: int | None

    def solve(self, method: Callable[[Adjacency], Attempt]) -> Attempt:
        """The method's outcome, as one for the digraph."""
        outcome = yield from method(self.graph)
        if isinstance(outcome, Verdict):
            return (
                outcome
                if outcome.reason == Verdict().reason
                else Verdict(reason=self._explain(outcome.reason))
            )
        if self.odd is None:
            return outcome
        from_middle = np.roll(outcome, -int(np.argmax(outcome == len(outcome) - 2)))
        circuit: Indices = from_middle[1:-1] if from_middle[1] == self.odd else from_middle[:1:-1]
        return circuit

    def _explain(self, reason: Reason) -> Reason:
        if self.odd is None:
            return reason._replace(text=_PREFACE + reason.text)
        named = (vertex if vertex < self.graph.vertex_count - 2 else self.odd for vertex in reason.vertices)
        return Reason(_PREFACE + "and {} drawn out into a path of three, " + reason.text, (self.odd, *named))


def undirected_twin(graph: Adjacency) -> Work[Twin | None]:
    """None unless the graph is a digraph, and symmetric but for one vertex at most."""
    n = graph.vertex_count
    odd_ones = (yield from _symmetry_breakers(graph)) if graph.directed and n >= 3 else None
    if odd_ones is None:
        return None
    if not odd_ones:
        return Twin(graph._replace(directed=False), None)
    (odd,), tails, heads = odd_ones, graph.tails(), graph.heads
    is_kept = (tails < heads) | (tails == odd) | (heads == odd)
    tails = np.append(tails[is_kept], [n, n])
    heads = np.append(np.where(heads == odd, n + 1, heads)[is_kept], [odd, n + 1])
    yield PAUSE
    return Twin(Adjacency.from_pairs(n + 2, tails, heads, False), odd)


def _symmetry_breakers(graph: Adjacency) -> Work[tuple[int, ...] | None]:
    """No vertex, or one, that is on every arc without an opposite; None if that takes more."""
    starts, heads, _ = graph
    sample = np.arange(0, len(heads), 1 + len(heads) // _SAMPLED_ARCS)
    pairs = zip(starts.searchsorted(sample, "right") - 1, heads[sample], strict=True)
    one_way = [(u, v) for u, v in pairs if u not in heads[starts[v] : starts[v + 1]]]
    if _common_end(*np.reshape(one_way, (-1, 2)).T) is None:
        return None
    tails = graph.tails()
    yield PAUSE
    edges = arc_keys(tails, heads, directed=False)
    yield PAUSE
    edges.sort()
    differs = np.ones(len(edges) + 1, bool)
    differs[1:-1] = edges[1:] != edges[:-1]
    low, high = np.divmod(edges[differs[1:] & differs[:-1]], 1 << 32)
    yield PAUSE
    return _common_end(low, high)


def _common_end(low: Integers, high: Integers) -> tuple[int, ...] | None:
    if not len(low):
        return ()
    return next(((int(end),) for end in (low[0], high[0]) if ((low == end) | (high == end)).all()), None)
