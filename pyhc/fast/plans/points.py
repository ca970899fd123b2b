"""The plan for the cheapest tour through points.

A few points are quickest as a graph like any other. Beyond that no list of pairs is made: local search gives
the tours, and beside it run the bounds. Those get most of the work where they may end in a proof.
"""

from __future__ import annotations

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Step
from pyhc.errors import GraphError
from pyhc.fast.plans.cheapest import cheapest as cheapest_circuit
from pyhc.fast.portfolio import Member, portfolio
from pyhc.fast.switches import is_on
from pyhc.reductions.closing import as_circuits

_MOST_POINTS_LISTED, _MOST_POINTS_LISTED_ON_DEMAND = 2500, 5000
_BYTES_PER_LISTED_ARC = 50


def cheapest(instance: Instance, request: Request) -> Search:
    n, method = instance.graph.vertex_count, request.options.method
    has_room = _BYTES_PER_LISTED_ARC * n * n <= request.options.memory_allowed()
    if method not in (None, "cuts") and n > _MOST_POINTS_LISTED_ON_DEMAND:
        raise GraphError(f"{n:,} points are too many for the method {method!r}: leave the method out")
    if method not in (None, "cuts") or (n <= _MOST_POINTS_LISTED and has_room and is_on("listing_pairs")):
        return as_circuits(instance.with_pairs_listed(), lambda plain: cheapest_circuit(plain, request))
    return _without_listing(instance, request)


def _without_listing(instance: Instance, request: Request) -> Search:
    from pyhc.fast.methods.tours.through_points import PointTours

    tours = PointTours(instance, request)
    return portfolio([Member("tours", tours.search)])
