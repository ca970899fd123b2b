"""Stops in order, as a 2-factor in which each vertex knows its leg.

The hub is stop 0, and leg i runs from stop i to the next. A chosen edge keeps to one leg, so all the stops
lie on one cycle, in order. Any other cycle can be merged into it without harm to that order.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Search, Step, Verdict
from pyhc.fast.methods.sat.formula import Formula
from pyhc.fast.methods.sat.solver import Solver
from pyhc.fast.methods.sat.variables import Clause
from pyhc.fast.structure.certificates import plain_certificate
from pyhc.fast.structure.contraction import ContractedGraph, uncontracted
from pyhc.fast.structure.traversal import trace
from pyhc.fast.structure.two_factors import patch


def clause_count(instance: Instance) -> int:
    graph, order = instance.graph, instance.order
    assert order is not None
    return (2 * len(graph.heads) + 4 * graph.vertex_count) * len(order.stops())


def list_circuits(instance: Instance, seed: int) -> Search:
    """Those of a closed instance that keep its order."""
    graph, order = instance.graph, instance.order
    assert order is not None
    if reason := (yield from plain_certificate(graph)):
        return Verdict(reason=reason)
    contracted = yield from uncontracted(graph)
    formula, tails, heads = Formula(contracted), contracted.free.tails(), contracted.free.heads
    listed: set[tuple[int, ...]] = set()
    with Solver(seed, len(heads)) as solver:
        yield from solver.add(formula.degree_clauses())
        yield from solver.add(_leg_clauses(contracted, formula, order.stops()))
        while (model := (yield from solver.model())) is not None:
            links = formula.links(model)
            if (cycles := (yield from trace(links))).total > 1:
                yield from solver.add(formula.cut_clauses(cycles))
                yield from patch(contracted, links)
                if (cycles := (yield from trace(links))).total > 1:
                    yield from solver.add(formula.cut_clauses(cycles))
                    continue
            is_used = (tails < heads) & (links[tails] == heads[:, None]).any(axis=1)
            if (not_again := tuple((-formula.edge_of[is_used]).tolist())) not in listed:
                listed.add(not_again)
                yield Step(instance.checked((yield from contracted.circuit(links)))[None])
                yield from solver.add([list(not_again)])
    return Verdict()


def _leg_clauses(contracted: ContractedGraph, formula: Formula, stops: list[int]) -> Iterator[Clause]:
    variables, n, legs = formula.variables, contracted.source.vertex_count, range(len(stops))
    leg_after = dict(zip(stops, legs, strict=True))
    in_leg = (variables.new(n * len(legs)) + np.arange(n * len(legs)).reshape(n, -1)).tolist()
    for vertex in range(n):
        if vertex not in leg_after:
            yield from variables.exactly(1, in_leg[vertex])

    ways_out: dict[int, list[int]] = {stop: [] for stop in stops}
    ways_in: dict[int, list[int]] = {stop: [] for stop in stops}
    ports = np.column_stack([contracted.free.tails(), contracted.free.heads])
    for u, v, edge in np.column_stack([ports % n, formula.edge_of])[ports[:, 0] < ports[:, 1]].tolist():
        if u not in leg_after and v not in leg_after:
            for here, there in zip(in_leg[u], in_leg[v], strict=True):
                yield from ([-edge, -here, there], [-edge, here, -there])
            continue
        ways = [(u, v, edge)]
        if not contracted.source.directed:  # only at a stop does an edge need a direction
            ways = [(u, v, forwards := variables.new()), (v, u, backwards := variables.new())]
            yield from variables.exactly(1, [-edge, forwards, backwards])
        for tail, head, way in ways:
            ways_out.get(tail, []).append(way)
            ways_in.get(head, []).append(way)
            if head not in leg_after:
                yield [-way, in_leg[head][leg_after[tail]]]
            elif tail not in leg_after:
                yield [-way, in_leg[tail][leg_after[head] - 1]]
            elif tail != stops[leg_after[head] - 1]:
                yield [-way]
    for choices in (*ways_out.values(), *ways_in.values()):
        yield from variables.exactly(1, choices)
