"""Sends each request to the module for its goal, which is loaded only then."""

from __future__ import annotations

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Goal, Request, Search
from pyhc.errors import GraphError


def start(graph: Adjacency, request: Request) -> Search:
    if request.max_backtracks is not None:
        if request.options.method not in (None, "search"):
            raise GraphError(f"max_backtracks limits the method 'search', not {request.options.method!r}")
        request = request._replace(options=request.options._replace(method="search"))
    if request.order is not None and request.options.method not in (None, "search", "sat"):
        raise GraphError(f"the method {request.options.method!r} cannot keep to via or at")
    return _search(graph, request)


def _search(graph: Adjacency, request: Request) -> Search:
    """Loading is part of the search, so that a lack of memory for it ends the search like any other."""
    if request.order is not None:
        from pyhc.fast.ordering import paths_in_order

        return (yield from paths_in_order(graph, request.order, request))
    match request.goal:
        case Goal.FIND:
            from pyhc.fast.finding import find as meet_goal
        case Goal.LIST:
            from pyhc.fast.listing import list_circuits as meet_goal
        case Goal.COUNT:
            from pyhc.fast.counting import count as meet_goal
        case Goal.DRAW | Goal.STIR:
            from pyhc.fast.sampling import draw as meet_goal
        case Goal.CHEAPEST:
            from pyhc.fast.cheapest import cheapest as meet_goal
        case Goal.LONGEST:
            from pyhc.fast.longest import longest as meet_goal
    return (yield from meet_goal(graph, request))
