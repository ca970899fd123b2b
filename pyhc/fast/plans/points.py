"""The plan for the cheapest tour through points.

A few points are quickest as a graph like any other. Beyond that no list of pairs is made: local search gives
the tours, and beside it run the bounds. Those get most of the work where they may end in a proof, and
half of it if the caller waits for a gap.
"""

from __future__ import annotations

from math import inf

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Step
from pyhc.errors import GraphError
from pyhc.fast.plans.cheapest import cheapest as cheapest_circuit
from pyhc.fast.portfolio import WITHDRAWN, Member, portfolio
from pyhc.fast.switches import is_on
from pyhc.reductions.closing import as_circuits

_MOST_POINTS_LISTED, _MOST_POINTS_LISTED_ON_DEMAND = 800, 5000
_BYTES_PER_LISTED_ARC = 50
_BOUNDS_SHARE_UP_TO = {1200: 12, 3000: 4, 25_000: 0.25, inf: 0.1}  # points; that of the tours is 1
_MOST_TICKS_BEFORE_BOUNDS = 500_000
_FIRST_BOUND_TICKS_PER_POINT = 2


def cheapest(instance: Instance, request: Request) -> Search:
    n, method = instance.graph.vertex_count, request.options.method
    if method not in (None, "cuts") and n > _MOST_POINTS_LISTED_ON_DEMAND:
        raise GraphError(f"{n:,} points are too many for the method {method!r}: leave the method out")
    if method not in (None, "cuts") or _are_few_enough_to_list(n, request):
        return as_circuits(instance.with_pairs_listed(), lambda plain: cheapest_circuit(plain, request))
    return _without_listing(instance, request)


def _are_few_enough_to_list(n: int, request: Request) -> bool:
    """The free memory comes last, since it is read from the system."""
    is_small = n <= _MOST_POINTS_LISTED and is_on("listing_pairs")
    return is_small and _BYTES_PER_LISTED_ARC * n * n <= request.options.memory_allowed()


def _without_listing(instance: Instance, request: Request) -> Search:
    from pyhc.fast.methods.tours.through_points import PointTours

    n, search = instance.graph.vertex_count, PointTours(instance, request)
    share = next(share for most, share in _BOUNDS_SHARE_UP_TO.items() if n <= most)
    share = max(share, 1) if request.awaits_bound else share

    def start_bounds() -> Search:
        from pyhc.fast.methods.one_trees import bounds

        if (first := search.best) is None:
            return WITHDRAWN
        left = request.options.memory_allowed() - (0 if tours.verdict else search.bytes_needed())
        rest = request._replace(options=request.options._replace(memory_limit=max(left, 1)))
        return (yield from bounds(instance, rest, lambda: first if search.best is None else search.best))

    tours, bounds = Member("tours", search.search), Member("one_trees", start_bounds, share, delay=inf)

    def merge(member: Member, step: Step) -> Step:
        if member is bounds and step.circuits is not None:
            search.accept(step.circuits[-1])
        if bounds.delay == inf and search.has_descended:
            head_start = min(n * n / 10, _MOST_TICKS_BEFORE_BOUNDS)
            bounds.delay = tours.ticks + head_start - _FIRST_BOUND_TICKS_PER_POINT * n / share
        return step

    return portfolio([tours, bounds], merge)
