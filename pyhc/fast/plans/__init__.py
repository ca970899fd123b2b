"""The table of plans.

A plan says, for one goal, which methods run, in what shares, and how their steps merge. Each is a function
from an instance and a request to a search, and is loaded on first use.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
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
    Goal.COUNT: Plans("counting.count", "ordering.paths_in_order"),
    Goal.DRAW: Plans("drawing.draw"),
    Goal.STIR: Plans("drawing.draw"),
    Goal.CHEAPEST: Plans("cheapest.cheapest", None, "points.cheapest"),
    Goal.LONGEST: Plans(None, "longest.longest"),
}


def start(instance: Instance, request: Request) -> Search:
    method = request.options.method
    if request.max_backtracks is not None:
        if method not in (None, "search"):
            raise GraphError(f"max_backtracks limits the method 'search', not {method!r}")
        request = request._replace(options=request.options._replace(method="search"))
    if instance.order is not None and instance.optional:
        raise GraphError("the longest path cannot be made to keep an order, and this graph has one")
    if instance.order is not None and method not in (None, "search", "sat"):
        raise GraphError(f"the method {method!r} cannot keep to before, via or at")
    return _search(instance, request)


def _search(instance: Instance, request: Request) -> Search:
    """Loading is part of the search, so that a lack of memory for it ends the search like any other."""
    plans = PLANS_OF[request.goal]
    if instance.points is not None:
        return (yield from _load(plans.for_points)(instance, request))
    if instance.order is not None or instance.optional:
        return (yield from _load(plans.for_the_rest)(instance, request))
    return (yield from as_circuits(instance, lambda plain: _load(plans.for_circuits)(plain, request)))


@cache
def _load(name: str) -> Callable[[Instance, Request], Search]:
    module, function = name.split(".")
    plan: Callable[[Instance, Request], Search] = getattr(import_module(f"{__name__}.{module}"), function)
    return plan
