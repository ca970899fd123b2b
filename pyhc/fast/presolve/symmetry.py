"""Takes a digraph whose arcs come in opposite pairs of equal cost as the undirected graph that it is.

A dict of neighbour lists arrives as such a digraph, and its undirected form is far easier: a stretch of a
circuit can be reversed, and each cycle is met once. One vertex may break the symmetry, as the hub of a path
with a fixed end does. That vertex is split, which sets the direction of the whole circuit.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from pyhc.adjacency import Indices, Integers, arc_keys
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Reason, Request
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.seeds import substream
from pyhc.reductions import Reduction

_SAMPLED_ARCS = 16  # enough to show at once that most digraphs are far from symmetric
_PREFACE = "with each pair of opposite arcs taken as an edge, "


def reduce(instance: Instance, request: Request) -> Work[list[Reduction]]:
    graph = instance.graph
    # To list, count or draw on a dense graph, it gains less than the test takes.
    is_worthwhile = not (graph.is_dense and request.goal in (Goal.LIST, Goal.COUNT, Goal.DRAW))
    if not (graph.directed and graph.vertex_count > 2 and is_worthwhile):
        return []
    breakers = None if _is_plainly_asymmetric(instance) else (yield from _symmetry_breakers(instance))
    if breakers is None:
        return []
    if not breakers:
        undirected = instance._replace(graph=graph._replace(directed=False))
        explain = partial(_explained, graph.vertex_count, None)
        return [Reduction(undirected, _directions(request), explain, multiplicity=2)]
    from pyhc.reductions.splitting import split

    reduction = split(instance, np.array(breakers, np.int32))
    return [reduction._replace(explain=partial(_explained, graph.vertex_count, breakers[0]))]


def _directions(request: Request) -> Callable[[Indices], Indices]:
    """Each cycle is two circuits. A listing wants both, a draw one at random, and other goals either."""

    def reversed_rows(rows: Indices) -> Indices:
        return np.concatenate([rows[:, :1], rows[:, :0:-1]], axis=1)

    def both(rows: Indices) -> Indices:
        return np.concatenate([rows, reversed_rows(rows)])

    def either(rows: Indices) -> Indices:
        tosses = np.frombuffer(coin.randbytes(len(rows)), np.uint8) & 1
        return np.where(tosses[:, None], reversed_rows(rows), rows)

    coin = substream(request.options.seed, "direction")
    return {Goal.LIST: both, Goal.DRAW: either, Goal.STIR: either}.get(request.goal, lambda rows: rows)


def _explained(n: int, breaker: int | None, reason: Reason) -> Reason:
    if breaker is None:
        return reason._replace(text=_PREFACE + reason.text)
    named = (vertex if vertex < n else breaker for vertex in reason.vertices)
    return Reason(_PREFACE + "and {} drawn out into a path of three, " + reason.text, (breaker, *named))


def _is_plainly_asymmetric(instance: Instance) -> bool:
    """Whether a sample has arcs without an opposite that do not all meet at one vertex."""
    (starts, heads, _), costs = instance.graph, instance.costs
    common_ends = None
    for arc in range(0, len(heads), 1 + len(heads) // _SAMPLED_ARCS):
        tail, head = int(starts.searchsorted(arc, "right")) - 1, heads.item(arc)
        first = starts.item(head)
        back = heads[first : starts.item(head + 1)].tolist()
        if tail not in back or (costs is not None and costs[first + back.index(tail)] != costs[arc]):
            common_ends = {tail, head} & (common_ends or {tail, head})
            if not common_ends:
                return True
    return False


def _symmetry_breakers(instance: Instance) -> Work[tuple[int, ...] | None]:
    """No vertex, or one, that is on every arc without an opposite of equal cost; None if that takes more."""
    graph, costs = instance.graph, instance.costs
    edges = arc_keys(graph.tails(), graph.heads, directed=False)
    yield pause_after(4 * len(edges))
    if costs is None:
        edges.sort()
    else:
        order = edges.argsort()
        edges, costs = edges[order], costs[order]
    differs = np.ones(len(edges) + 1, bool)
    differs[1:-1] = (edges[1:] != edges[:-1]) | (costs is not None and costs[1:] != costs[:-1])
    yield pause_after(4 * len(edges))
    return _common_end(*np.divmod(edges[differs[1:] & differs[:-1]], 1 << 32))


def _common_end(low: Integers, high: Integers) -> tuple[int, ...] | None:
    if not len(low):
        return ()
    return next(((int(end),) for end in (low[0], high[0]) if ((low == end) | (high == end)).all()), None)
