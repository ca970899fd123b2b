"""The table of plans.

A plan says, for one goal, which methods run, in what shares, and how their steps merge. Each is a function
from an instance and a request to a search, and is loaded on first use.
"""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Request, Search
from pyhc.errors import GraphError
from pyhc.reductions.closing import as_circuits


class Plans(NamedTuple):
    """A goal's plans, each as ``module.function``."""

    for_circuits: str | None  # an instance with ends or required arcs is first closed into one of these
    for_the_rest: str | None = None  # where order or optional vertices rule out presolve
    for_points: str | None = None


PLANS_OF = {
    Goal.FIND: Plans("finding.find", "ordering.paths_in_order"),
    Goal.LIST: Plans("listing.list_circuits", "ordering.paths_in_order"),
    Goal.COUNT: Plans("counting.count", "ordering.count"),
    Goal.DRAW: Plans("drawing.draw", "ordering.drawing.draw"),
    Goal.STIR: Plans("drawing.draw", "ordering.drawing.draw"),
    Goal.CHEAPEST: Plans("cheapest.cheapest", "ordering.cheapest.cheapest", "points.cheapest"),
    Goal.LONGEST: Plans(None, "longest.longest"),
}
_METHODS_FOR_ORDER = "search", "sat", "subsets", "rejection", "stir", "cuts"
_MOST_POINTS_IN_ORDER = 2000  # every pair of them is listed


def start(instance: Instance, request: Request) -> Search:
    method = request.options.method
    if request.max_backtracks is not None:
        if method not in (None, "search"):
            raise GraphError(f"max_backtracks limits the method 'search', not {method!r}")
        request = request._replace(options=request.options._replace(method="search"))
    if instance.order is not None:
        _check_for_order(instance, method)
    return _search(instance, request)


def _check_for_order(instance: Instance, method: str | None) -> None:
    if method not in (None, *_METHODS_FOR_ORDER):
        raise GraphError(f"the method {method!r} cannot keep to before, via or at")
    if instance.points is not None and (n := instance.graph.vertex_count) > _MOST_POINTS_IN_ORDER:
        raise GraphError(
            f"an order can be kept on at most {_MOST_POINTS_IN_ORDER:,} points, and there are {n:,}: "
            "solve the route in parts, each with a source and a target"
        )


def _search(instance: Instance, request: Request) -> Search:
    """Loading is part of the search, so that a lack of memory for it ends the search like any other."""
    plans = PLANS_OF[request.goal]
    if instance.points is not None and instance.order is None:
        return (yield from _load(plans.for_points)(instance, request))
    if instance.order is not None or instance.optional:
        return (yield from _load(plans.for_the_rest)(instance, request))
    return (yield from as_circuits(instance, lambda plain: _load(plans.for_circuits)(plain, request)))


def _load(name: str | None) -> Callable[[Instance, Request], Search]:
    assert name is not None  # the questions ask a goal only for what it has a plan for
    module, function = name.rsplit(".", 1)
    plan: Callable[[Instance, Request], Search] = getattr(import_module(f"{__name__}.{module}"), function)
    return plan
