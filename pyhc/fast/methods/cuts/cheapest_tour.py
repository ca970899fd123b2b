"""The cheapest circuit: a first tour, local search, and then the tree."""

from __future__ import annotations

import math

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Goal, Request, Search, Step, Verdict
from pyhc.fast import finding
from pyhc.fast.attempts import Attempt, Work, as_attempt
from pyhc.fast.methods.cuts.incumbent import Incumbent
from pyhc.fast.methods.cuts.network import simplest_network
from pyhc.fast.methods.cuts.tours import TourSearch
from pyhc.fast.methods.cuts.units import cost_grain, in_units
from pyhc.fast.methods.reduce.checks import plain_obstacle

_FIRST_COLUMNS_PER_NODE = 5


def cheapest(graph: Adjacency, request: Request) -> Search:
    assert request.weights is not None
    if reason := (yield from plain_obstacle(graph)):
        return Verdict(reason=reason)
    n, circuit = graph.vertex_count, None
    if len(graph.heads) < n * (n - 1) // 2:
        if isinstance(found := (yield from _any_circuit(graph, request)), Verdict):
            return found
        circuit = found
        yield Step(found[None].copy())

    network, weights = yield from simplest_network(graph, request.weights)
    ceiling: float | None = math.inf
    while ceiling is not None:
        units = yield from in_units(weights, n, ceiling)
        incumbent = Incumbent(
            network, units.costs, (yield from cost_grain(network, units.costs)), units.tolerance
        )
        tours = TourSearch(incumbent, max(-units.least, units.greatest), request.options.seed)
        if circuit is not None:
            incumbent.offer(network.walk_of(circuit))
        yield from incumbent.reported(_open(tours), units.weight_below)
        if not len(incumbent.walk):
            if isinstance(found := (yield from _any_circuit(graph, request)), Verdict):
                return found
            incumbent.offer(network.walk_of(found))
            yield Step(found[None].copy())
        yield from incumbent.reported(_prove(incumbent, tours, request.options.seed), units.weight_below)
        circuit, ceiling = (
            network.cycle_of(incumbent.walk),
            units.finer_ceiling(units.costs[incumbent.edges], n),
        )
    return Verdict()


def _any_circuit(graph: Adjacency, request: Request) -> Attempt:
    return as_attempt(finding.find(graph, Request(Goal.FIND, 1, None, request.options._replace(method=None))))


def _open(tours: TourSearch) -> Work[None]:
    yield from tours.survey()
    yield from tours.start()


def _prove(incumbent: Incumbent, tours: TourSearch, seed: int) -> Work[None]:
    size = incumbent.network.size
    if size > 400:
        yield from tours.polish(size * size / 20)
    if not incumbent.is_proved:
        from pyhc.fast.methods.cuts.tree import Tree

        yield from Tree(incumbent, tours.nearest.distinct(_FIRST_COLUMNS_PER_NODE), tours, seed).search()
