"""The cheapest circuit: a first tour, local search, and then the tree."""

from __future__ import annotations

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Verdict
from pyhc.backends.steps import beyond_reach, gave_up
from pyhc.fast.methods.cuts.grain import cost_grain
from pyhc.fast.methods.cuts.incumbent import Incumbent
from pyhc.fast.methods.cuts.memory import MemoryBudget
from pyhc.fast.methods.cuts.network import build_network, network_bytes
from pyhc.fast.methods.cuts.tours import TourSearch

_FIRST_COLUMNS_PER_NODE = 5
_MOST_NODES_UNKICKED = 400  # on so few, the LP is a guide soon enough
_MOST_KICKING_TICKS_PER_NODE = 100

NO_FIRST_TOUR = gave_up("branch and cut has no tour to start from")


def cheapest(instance: Instance, request: Request) -> Search:
    """It needs an initial tour, unless the graph is so dense that greedy edges and local search make one."""
    graph, n = instance.graph, instance.graph.vertex_count
    assert instance.costs is not None
    if instance.initial is None and len(graph.heads) < n * (n - 1) // 2:
        return NO_FIRST_TOUR
    memory = MemoryBudget(request.options)
    if not memory.can_hold("network", network_bytes(graph)):
        return beyond_reach()
    network, costs = yield from build_network(graph, instance.costs)
    incumbent = Incumbent(network, costs, (yield from cost_grain(network, costs)), request.tolerance)
    if instance.initial is not None:
        incumbent.offer(network.walk_of(instance.initial))
    return (yield from incumbent.reported(_search(incumbent, request.options.seed, memory)))


def _search(incumbent: Incumbent, seed: int, memory: MemoryBudget) -> Search:
    largest_cost = max(-int(incumbent.costs.min()), int(incumbent.costs.max()))
    tours, size = TourSearch(incumbent, largest_cost, seed), incumbent.network.size
    yield from tours.survey()
    if not (has_initial := bool(len(incumbent.walk))):
        yield from tours.start()
    if not len(incumbent.walk):
        return NO_FIRST_TOUR
    if size > _MOST_NODES_UNKICKED:
        yield from tours.polish(min(size / 20, _MOST_KICKING_TICKS_PER_NODE) * size)
    elif has_initial:
        yield from tours.descend(incumbent.walk)
    if not incumbent.is_proved:
        from pyhc.fast.methods.cuts.tree import prove

        yield from prove(incumbent, tours.nearest.distinct(_FIRST_COLUMNS_PER_NODE), seed, memory, tours)
    return Verdict()
