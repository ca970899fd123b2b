"""The cheapest circuit: a first tour, local search, and then the tree."""

from __future__ import annotations

import math

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Goal, Request, Search, Verdict
from pyhc.fast import finding
from pyhc.fast.attempts import PAUSE, as_attempt
from pyhc.fast.methods.cuts.incumbent import Incumbent
from pyhc.fast.methods.cuts.network import simplest_network
from pyhc.fast.methods.cuts.tours import TourSearch
from pyhc.fast.methods.cuts.units import cost_grain, in_units
from pyhc.fast.methods.reduce.checks import plain_obstacle
from pyhc.fast.settings import Settings
from pyhc.fast.tolerance import TOO_COARSE, survives_rounding

_FIRST_COLUMNS_PER_NODE = 5
_MOST_NODES_UNKICKED = 400  # on so few, the LP is a guide soon enough
_KICKING_MICROSECONDS_PER_NODE = 100


def cheapest(graph: Adjacency, request: Request) -> Search:
    """Floats are solved again in a finer unit, if some huge ones made it too coarse for the tour found."""
    assert request.weights is not None
    if reason := (yield from plain_obstacle(graph)):
        return Verdict(reason=reason)
    network, weights = yield from simplest_network(graph, request.weights)
    walk, ceiling = None, math.inf
    while True:
        units = yield from in_units(weights, graph.vertex_count, ceiling)
        grain = yield from cost_grain(network, units.costs)
        incumbent = Incumbent(network, units.costs, grain, units.tolerance)
        if walk is not None:
            incumbent.offer(walk)
        search = _search(graph, incumbent, max(-units.least, units.greatest), request.options)
        verdict = yield from incumbent.reported(search, units.weight_below)
        tour_costs = units.costs[incumbent.edges]
        if units.unit is None or survives_rounding(weights[incumbent.edges], tour_costs, units.unit):
            return verdict
        if (finer := units.finer_ceiling(tour_costs, graph.vertex_count)) is None:
            return TOO_COARSE
        walk, ceiling = incumbent.walk, finer


def _search(graph: Adjacency, incumbent: Incumbent, largest_cost: int, settings: Settings) -> Search:
    tours, n, size = (
        TourSearch(incumbent, largest_cost, settings.seed),
        graph.vertex_count,
        incumbent.network.size,
    )
    yield from tours.survey()
    if len(graph.heads) >= n * (n - 1) // 2:
        yield from tours.start()
    if must_find := not len(incumbent.walk):
        request = Request(Goal.FIND, 1, None, settings._replace(method=None))
        if isinstance(circuit := (yield from as_attempt(finding.find(graph, request))), Verdict):
            return circuit
        incumbent.offer(incumbent.network.walk_of(circuit))
        yield PAUSE
    if size > _MOST_NODES_UNKICKED:
        yield from tours.polish(min(size / 20, _KICKING_MICROSECONDS_PER_NODE) * size)
    elif must_find:
        yield from tours.polish(0)
    if not incumbent.is_proved:
        from pyhc.fast.methods.cuts.tree import prove

        yield from prove(incumbent, tours.nearest.distinct(_FIRST_COLUMNS_PER_NODE), tours, settings.seed)
    return Verdict()
