"""Lists the paths that keep an order: by `legs` if it only names stops, and else by `indices`."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from pyhc.adjacency import Adjacency
from pyhc.backends.order import Order
from pyhc.backends.protocol import Reason, Search, Verdict
from pyhc.fast.methods.sat.ordered import indices, legs
from pyhc.fast.methods.sat.process import run_in_child
from pyhc.fast.settings import Settings
from pyhc.machine import address_room
from pyhc.result import Status

_BYTES_PER_CLAUSE = 300
# CaDiCaL holds the GIL and cannot be interrupted. Past this size one step may take it too long.
_MOST_CLAUSES_IN_PROCESS = 200_000


def list_in_order(graph: Adjacency, order: Order, settings: Settings) -> Search:
    """Each path once, on a row of its own."""
    n, memory = order.graph.vertex_count, settings.memory_allowed()
    function: Callable[..., Search]
    arguments: tuple[Any, ...]
    if all(index in (0, n - 1) for index in order.at.values()):
        function, arguments = legs.list_paths, (graph, order, settings.seed)
        clauses = legs.clause_count(graph, order)
    else:
        if n * n > memory:
            return Verdict(Status.MEMORY_LIMIT)
        allowed = yield from indices.possible_places(order)
        if isinstance(allowed, Reason):
            return Verdict(reason=allowed)
        function, arguments = indices.list_paths, (allowed, order, settings.seed)
        clauses = indices.clause_count(allowed)

    if clauses * _BYTES_PER_CLAUSE > memory:
        return Verdict(Status.MEMORY_LIMIT)
    if clauses > _MOST_CLAUSES_IN_PROCESS or address_room() < math.inf:  # CaDiCaL aborts if it runs out
        verdict = yield from run_in_child(function, *arguments, runs_ahead=False)
        if isinstance(verdict, Verdict):
            return verdict
    return (yield from function(*arguments))
