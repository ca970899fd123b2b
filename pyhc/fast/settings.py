"""The fast backend's options, checked."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

from pyhc.backends.protocol import Goal
from pyhc.errors import GraphError
from pyhc.fast.methods import methods_for
from pyhc.machine import core_count as core_count
from pyhc.machine import free_memory
from pyhc.questions.options import checked_count

_WORK_OF = {
    Goal.STIR: "draw with uniform=False",
    Goal.CHEAPEST: "seek the cheapest",
    Goal.LONGEST: "seek the longest",
}


class Settings(NamedTuple):
    method: str | None = None
    jobs: int | None = None  # None: one thread to list or count, every core to find
    executor: Any = None
    memory_limit: int | None = None
    seed: int = 0

    def memory_allowed(self) -> int:
        """Bytes that a method's tables may take: ``memory_limit``, or half of what is free now."""
        return free_memory() // 2 if self.memory_limit is None else self.memory_limit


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


def dask_client_of(executor: object) -> Any:
    """The Dask client that the executor is, or came from; or None."""
    distributed, client = sys.modules.get("distributed"), getattr(executor, "_client", executor)
    return client if distributed is not None and isinstance(client, distributed.Client) else None


def _check_executor(executor: object) -> None:
    if not callable(getattr(executor, "submit", None)):
        raise GraphError(f"executor must be a concurrent.futures.Executor or a Dask Client, not {executor!r}")
    if (client := dask_client_of(executor)) is not None and client.asynchronous:
        raise GraphError(
            "a search would block the event loop that this asynchronous Dask client needs: call pyhc on "
            "another thread, as in `await asyncio.to_thread(pyhc.count_circuits, graph, executor=client)`"
        )
