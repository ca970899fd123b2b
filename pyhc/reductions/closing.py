"""Turns an instance with ends or required arcs into one about plain circuits.

A path is a circuit through one extra vertex, the hub, joined to its possible ends. A required arc loses its
rivals; a required edge is subdivided by an extra vertex. Tours correspond one to one, at equal cost.

The order of the arcs is kept, and the new ones follow the old. Algorithm 595's results depend on that.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices, arc_keys, rotated
from pyhc.backends.instance import Ends, Instance
from pyhc.backends.protocol import Exact, Reason, Search
from pyhc.reductions import Reduction, exact_total, solve_reduced


def as_circuits(instance: Instance, solve: Callable[[Instance], Search]) -> Search:
    """Solve any instance by a search that knows only circuits."""
    if instance.ends is None and not instance.required:
        return solve(instance)
    return solve_reduced("closing", instance, closed(instance), solve)


def closed_vertex_count(instance: Instance) -> int:
    added = 0 if instance.graph.directed else len(_required_pairs(instance))
    return instance.graph.vertex_count + (instance.ends is not None) + added


def closed(instance: Instance) -> Reduction:
    """The hub is vertex n, and the vertices on required edges follow it."""
    graph, costs = instance.graph, instance.costs
    n, directed = graph.vertex_count, graph.directed
    size, added = closed_vertex_count(instance), _hub_pairs(n, instance.ends, directed)
    offset: Exact = 0
    if len(required := _required_pairs(instance)):
        added = added[_stay(added[:, 0], added[:, 1], required, size, directed)]
        if not directed:
            middles = np.arange(size - len(required), size, dtype=np.int32)
            added = np.concatenate([added, *(np.column_stack([ends, middles]) for ends in required.T)])
    if instance.required:
        is_kept = _stay(graph.tails(), graph.heads, required, size, directed)
        if costs is not None and not directed:  # the edges that go are the required ones
            offset = exact_total(costs[~is_kept & (graph.tails() < graph.heads)])
        graph, costs = graph.select(is_kept), None if costs is None else costs[is_kept]
    graph = graph.extended(Adjacency.from_pairs(size, added[:, 0], added[:, 1], directed))
    if costs is not None:
        given, costs = costs, np.zeros(len(graph.heads), costs.dtype)
        costs[: graph.starts[n]][graph.heads[: graph.starts[n]] < n] = given
    plain = Instance(graph, costs, order=instance.order, optional=instance.optional)
    if instance.initial is not None:
        plain = plain._replace(initial=closed_tour(instance, instance.initial))
    return Reduction(plain, partial(_opened, n, instance.ends), partial(_explained, instance), offset)


def _required_pairs(instance: Instance) -> Indices:
    """An undirected path with one fixed end also requires the edge from there to the hub."""
    pairs = list(instance.required)
    if instance.ends is not None and instance.ends.count(None) == 1 and not instance.graph.directed:
        pairs += [(end, instance.graph.vertex_count) for end in instance.ends if end is not None]
    return np.array(pairs, np.int32).reshape(-1, 2)


def _hub_pairs(hub: int, ends: Ends | None, directed: bool) -> Indices:
    if ends is None:
        return np.empty((0, 2), np.int32)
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


def closed_tour(instance: Instance, tour: Indices) -> Indices:
    """The circuit that stands for a tour: that, with the extra vertices in their places."""
    cycle = tour if instance.ends is None else np.append(tour, np.int32(len(tour)))
    if instance.graph.directed:
        return cycle
    required = _required_pairs(instance)
    earlier, later = np.sort(cycle.argsort()[required], axis=1).T
    middles = np.arange(len(cycle), len(cycle) + len(required))
    return np.insert(cycle, np.where(later == earlier + 1, later, len(cycle)), middles)


def _opened(n: int, ends: Ends | None, circuits: Indices) -> Indices:
    """The circuits without the extra vertices. Paths are cut open at the hub, and run from their source."""
    rows = circuits[circuits < n + (ends is not None)].reshape(len(circuits), -1)
    if ends is None:
        return rows
    paths = np.ascontiguousarray(rotated(rows, rows.argmax(axis=1))[:, 1:])
    for column, end in zip((0, -1), ends, strict=True):
        if end is not None:
            backwards = paths[:, column] != end
            paths[backwards] = paths[backwards, ::-1]
    return paths


def _explained(instance: Instance, reason: Reason) -> Reason:
    """The reason, with words for the extra vertices, after a preface that says which graph it speaks of."""
    names = [_name(instance, vertex) for vertex in reason.vertices]
    text = f"with {' and '.join(_changes(instance))}, {reason.text.format(*(name.text for name in names))}"
    return Reason(text, tuple(vertex for name in names for vertex in name.vertices))


def _name(instance: Instance, vertex: int) -> Reason:
    if vertex < instance.graph.vertex_count:
        return Reason("{}", (vertex,))
    position = vertex - instance.graph.vertex_count - (instance.ends is not None)
    if 0 <= position < len(instance.required):
        return Reason("the vertex on the edge between {} and {}", instance.required[position])
    return Reason("the extra vertex" if position < 0 else "the vertex on the edge to the fixed end")


def _changes(instance: Instance) -> Iterator[str]:
    if instance.ends is not None:
        yield "an extra vertex joined to the path's possible ends"
        if not instance.graph.directed and instance.ends.count(None) == 1:
            yield "another on its edge to the fixed end"
    if instance.required and instance.graph.directed:
        yield "the rivals of the required arcs removed"
    elif instance.required:
        yield "an extra vertex on each required edge"
