"""Turns any instance with an order into one about a digraph's paths between two fixed ends.

Vertex n is a new source and n + 1 a new target. A circuit's arcs back to its start go to that target instead.
An edge becomes two arcs. A required arc loses its rivals, and a required edge is subdivided by a vertex after
those two. Such a vertex takes up no index, so where there are pins, the order's ``length`` leaves it out.
Each tour in a direction that keeps the order corresponds to one path, at equal cost.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices, arc_keys
from pyhc.backends.instance import Ends, Instance, Order
from pyhc.reductions import Reduction

_MOST_VERTICES_FOR_CLOSURE = 4096


def anchored(instance: Instance) -> Reduction:
    graph, order, n = instance.graph, instance.order, instance.graph.vertex_count
    assert order is not None
    tails, heads = graph.tails(), graph.heads
    costs = np.zeros(len(heads), np.int64) if instance.costs is None else instance.costs
    required = np.array(instance.required, np.int32).reshape(-1, 2)
    size = n + 2 + len(required) * (not graph.directed)
    if size > n + 2:
        middles = np.arange(n + 2, size, dtype=np.int32)
        keys, wanted = arc_keys(tails, heads, False), arc_keys(required[:, 0], required[:, 1], False)
        split, ranking = np.flatnonzero(np.isin(keys, wanted)), wanted.argsort()
        through = middles[ranking[wanted[ranking].searchsorted(keys[split])]]
        tails, heads = np.append(tails, through), np.append(heads, heads[split])
        heads[split], costs = through, np.append(costs, np.zeros(len(split), costs.dtype))

    anywhere = np.arange(n, dtype=np.int32)
    source, target = instance.ends or (next(v for v, index in order.at.items() if index == 0), None)
    firsts, lasts = (anywhere if end is None else anywhere[end : end + 1] for end in (source, target))
    if instance.ends is None:
        heads, lasts = np.where(heads == source, n + 1, heads), lasts[:0]
        required[required[:, 1] == source, 1] = n + 1
    tails = np.concatenate([tails, np.full_like(firsts, n), lasts])
    heads = np.concatenate([heads, firsts, np.full_like(lasts, n + 1)])
    costs = np.append(costs, np.zeros(len(firsts) + len(lasts), costs.dtype))

    stays = _may_be_used(tails, heads, order, size)
    for tail, head in [(n, source), (target, n + 1), *(required.tolist() if graph.directed else ())]:
        if tail is not None and head is not None:
            stays &= (tails == tail) == (heads == head)
    pins = {vertex: index + 1 for vertex, index in order.at.items() if vertex not in (source, target)}
    length = n + 2 if pins else size
    new = Instance.from_pairs(size, tails[stays], heads[stays], True, costs[stays])._replace(
        ends=Ends(n, n + 1), order=Order(length, order.before, {n: 0, **pins, n + 1: length - 1})
    )
    return Reduction(new, lambda rows: rows[rows < n].reshape(len(rows), n))


def anchored_path(instance: Instance, tour: Indices) -> Indices:
    """The path that stands for a tour, which runs in a direction that keeps the order."""
    n = len(tour)
    required = () if instance.graph.directed else instance.required
    middle_of = {frozenset(edge): middle for middle, edge in enumerate(required, n + 2)}
    path, vertices = [n], tour.tolist()
    for vertex, onward in zip(vertices, [*vertices[1:], n if instance.ends else vertices[0]], strict=True):
        middle = middle_of.get(frozenset((vertex, onward)))
        path += [vertex] if middle is None else [vertex, middle]
    return np.array([*path, n + 1], np.int32)


def _may_be_used(tails: Indices, heads: Indices, order: Order, size: int) -> NDArray[np.bool_]:
    """No arc leads back in the order, or past a vertex that must come between its ends."""
    if size > _MOST_VERTICES_FOR_CLOSURE:
        return np.ones(len(tails), bool)
    follows, skips = np.zeros((2, size, size), bool)  # a row for the later vertex
    for earlier, later in order.before.tolist():
        skips[later] |= follows[earlier]
        follows[later] |= follows[earlier]
        follows[later, earlier] = True
    skips[order.before[:, 1], order.length] = skips[order.length + 1, order.before[:, 0]] = True
    return np.asarray(~follows[tails, heads] & ~skips[heads, tails])
