"""Sends each request to the module that answers it."""

from __future__ import annotations

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Goal, Request, Search
from pyhc.errors import GraphError
from pyhc.fast import finding


def start(graph: Adjacency, request: Request) -> Search:
    if request.max_backtracks is not None:
        if request.options.method not in (None, "search"):
            raise GraphError(f"max_backtracks limits the method 'search', not {request.options.method!r}")
        request = request._replace(options=request.options._replace(method="search"))
    if request.order is not None:
        from pyhc.fast import ordering

        return ordering.paths_in_order(graph, request.order, request)
    if request.goal is Goal.FIND:
        return finding.find(graph, request)
    if request.goal is Goal.COUNT:
        from pyhc.fast import counting

        return counting.count(graph, request)
    from pyhc.fast import listing

    return listing.list_circuits(graph, request)
