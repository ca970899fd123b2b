"""Lists the paths that keep an order: by `legs` if it is one chain of stops, and else by `indices`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Reason, Search, Verdict
from pyhc.backends.steps import beyond_reach
from pyhc.fast.methods.sat.ordered import indices, legs
from pyhc.fast.methods.sat.process import run_safely
from pyhc.fast.settings import Settings
from pyhc.reductions.closing import as_circuits

_BYTES_PER_CLAUSE = 300
_MOST_CLAUSES_IN_PROCESS = 200_000


def list_in_order(instance: Instance, settings: Settings) -> Search:
    """Each path once, on a row of its own, and if undirected in either direction."""
    order, n = instance.order, instance.graph.vertex_count
    assert order is not None
    if order.is_chain() and all(index in (0, n - 1) for index in order.at.values()):
        by_legs = as_circuits(
            instance, lambda plain: _solve(legs.list_circuits, (plain,), legs.clause_count(plain), settings)
        )
        return (yield from by_legs)
    if n * n > settings.memory_allowed():
        return beyond_reach()
    allowed = yield from indices.possible_places(instance.graph, order)
    if isinstance(allowed, Reason):
        return Verdict(reason=allowed)
    clauses = indices.clause_count(allowed, order)
    return (yield from _solve(indices.list_paths, (allowed, instance), clauses, settings))


def _solve(
    function: Callable[..., Search], arguments: tuple[Any, ...], clauses: int, settings: Settings
) -> Search:
    if clauses * _BYTES_PER_CLAUSE > settings.memory_allowed():
        return beyond_reach()
    is_large = clauses > _MOST_CLAUSES_IN_PROCESS
    return (yield from run_safely(function, *arguments, settings.seed, is_large=is_large))
