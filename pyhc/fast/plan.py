"""Sends each request to the module that answers it. Each is loaded only when it is needed."""

from __future__ import annotations

from pyhc.adjacency import Adjacency
from pyhc.errors import GraphError
from pyhc.fast import backtracking
from pyhc.fast.walk import Walk
from pyhc.search import Goal, Request, Search


def start(graph: Adjacency, request: Request) -> Search:
    if request.max_backtracks is not None:
        if request.options.method not in (None, "search"):
            raise GraphError(f"max_backtracks limits the method 'search', not {request.options.method!r}")
        request = request._replace(options=request.options._replace(method="search"))
    if request.goal is Goal.FIND:
        return backtracking.find(graph, request)
    if request.goal is Goal.COUNT:
        from pyhc.fast import counting

        return counting.count(graph, request)
    return backtracking.walk_all(graph, Walk(graph), request)
