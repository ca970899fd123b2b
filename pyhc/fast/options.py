"""Checks the fast backend's options."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pyhc.backends.protocol import Goal
from pyhc.checks import checked_count
from pyhc.errors import GraphError
from pyhc.fast.methods import methods_for
from pyhc.fast.settings import Settings, dask_client_of

_WORK_OF = {
    Goal.STIR: "draw with uniform=False",
    Goal.CHEAPEST: "seek the cheapest",
    Goal.LONGEST: "seek the longest",
}


def checked_settings(goal: Goal, options: Mapping[str, Any]) -> Settings:
    method, executor = options.get("method"), options.get("executor")
    if method is not None and method not in methods_for(goal):
        choices = ", ".join(methods_for(goal))
        work = _WORK_OF.get(goal, f"{goal.name.lower()} circuits")
        raise GraphError(f"no method {method!r} can {work}: choose from {choices}")
    if executor is not None:
        _check_executor(executor)
    return Settings(
        method,
        checked_count("jobs", options.get("jobs"), least=1),
        executor,
        checked_count("memory_limit", options.get("memory_limit"), least=1),
        checked_count("seed", options.get("seed"), least=0) or 0,
    )


def _check_executor(executor: object) -> None:
    if not callable(getattr(executor, "submit", None)):
        raise GraphError(f"executor must be a concurrent.futures.Executor or a Dask Client, not {executor!r}")
    if (client := dask_client_of(executor)) is not None and client.asynchronous:
        raise GraphError(
            "a search would block the event loop that this asynchronous Dask client needs: call pyhc on "
            "another thread, as in `await asyncio.to_thread(pyhc.count_circuits, graph, executor=client)`"
        )
