"""Pinned vertices, by the positional encoding: a variable for each vertex and each index it might have."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.instance import Instance, Order
from pyhc.backends.protocol import Reason, Search, Step, Verdict
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.methods.sat.solver import Solver
from pyhc.fast.methods.sat.variables import Clause, Variables

Places = NDArray[np.bool_]  # a row an index, and a column a vertex

_ARCS_PER_STEP = 2_000_000
_CLAUSES_PER_PLACE, _LITERALS_PER_CLAUSE = 10, 30


def possible_places(graph: Adjacency, order: Order) -> Work[Places | Reason]:
    """Where each vertex might be, given that walks must join it to the pins before and after."""
    n, tails, heads = graph.vertex_count, graph.tails(), graph.heads
    vertex_at = {index: vertex for vertex, index in order.at.items()}
    allowed = np.ones((n, n), bool)
    allowed[:, list(order.at)] = allowed[list(vertex_at)] = False
    allowed[list(vertex_at), list(vertex_at.values())] = True
    indices_per_step = 1 + _ARCS_PER_STEP // (len(heads) + n)
    for indices, starts, ends in (range(n), tails, heads), (range(n)[::-1], heads, tails):
        for before, index in pairwise(indices):
            is_reached = np.zeros(n, bool)
            is_reached[ends[allowed[before][starts]]] = True
            allowed[index] &= is_reached
            if not allowed[index].any():
                return _out_of_reach(index, vertex_at)
            if index % indices_per_step == indices_per_step - 1:
                yield pause_after(_ARCS_PER_STEP)
    if not (has_place := allowed.any(axis=0)).all():
        return Reason("no index fits {}, given where the other vertices must be", (int(has_place.argmin()),))
    # In a bipartite graph one pin settles which side has the even indices. SAT cannot count the sides.
    for parity, name in enumerate(["even", "odd"]):
        needed, fitting = len(allowed[parity::2]), np.count_nonzero(allowed[parity::2].any(axis=0))
        if fitting < needed:
            return Reason(f"there are {needed} {name} indices, and only {fitting} vertices can be at them")
    return allowed


def _out_of_reach(index: int, vertex_at: dict[int, int]) -> Reason:
    if index in vertex_at:
        return Reason(f"no route reaches {{}} at index {index}", (vertex_at[index],))
    return Reason(f"no route reaches any vertex at index {index}")


def clause_count(allowed: Places, order: Order) -> int:
    """The long clauses of the pairs count as so many short ones as take the same memory."""
    places = allowed.sum(axis=0)
    literals = int(places[order.before].prod(axis=1).sum()) // 2
    return _CLAUSES_PER_PLACE * int(places.sum()) + literals // _LITERALS_PER_CLAUSE


def list_paths(allowed: Places, instance: Instance, seed: int) -> Search:
    indices, vertices = np.nonzero(allowed)
    with Solver(seed, len(instance.graph.heads)) as solver:
        yield from solver.add(_clauses(indices.tolist(), vertices.tolist(), instance))
        while (model := (yield from solver.model())) is not None:
            chosen = np.flatnonzero(np.array(model[: len(vertices)]) > 0)
            path: Indices = vertices[chosen].astype(np.int32)
            yield Step(path[None])
            yield from solver.add([(-1 - chosen).tolist()])
            if not instance.graph.directed and allowed[np.arange(len(path)), path[::-1]].all():
                is_reverse = path[::-1][indices] == vertices
                yield from solver.add([(-1 - np.flatnonzero(is_reverse)).tolist()])
    return Verdict()


def _clauses(indices: list[int], vertices: list[int], instance: Instance) -> Iterator[Clause]:
    """Variable i + 1 says that ``vertices[i]`` is at ``indices[i]``."""
    graph, n, variables = instance.graph, instance.graph.vertex_count, Variables(len(indices))
    at_index: list[dict[int, int]] = [{} for _ in range(n)]
    of_vertex: list[dict[int, int]] = [{} for _ in range(n)]
    for variable, (index, vertex) in enumerate(zip(indices, vertices, strict=True), 1):
        at_index[index][vertex] = of_vertex[vertex][index] = variable
    for choices in at_index + of_vertex:
        yield from variables.exactly(1, list(choices.values()))

    predecessors = Adjacency.from_pairs(n, graph.heads, graph.tails(), True)
    for neighbours, layers in (graph.records(), at_index), (predecessors.records(), at_index[::-1]):
        for here, there in pairwise(layers):
            for vertex, variable in here.items():
                yield [-variable, *(there[other] for other in neighbours[vertex] if other in there)]

    for tail, head in instance.required:
        offsets = (1,) if graph.directed else (1, -1)
        for index, variable in of_vertex[tail].items():
            yield [-variable, *filter(None, (of_vertex[head].get(index + offset) for offset in offsets))]
    assert instance.order is not None
    for earlier, later in instance.order.before.tolist():
        for index, variable in of_vertex[later].items():
            yield [-variable, *(other for before, other in of_vertex[earlier].items() if before < index)]
