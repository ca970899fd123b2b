"""The fast backend's options, checked."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from pyhc.backends.protocol import Goal
from pyhc.errors import GraphError
from pyhc.fast.methods import methods_for
from pyhc.questions.options import checked_count

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class Settings(NamedTuple):
    method: str | None = None
    jobs: int | None = None  # None: one thread to list or count, every core to find
    executor: Any = None
    memory_limit: int | None = None
    seed: int = 0

    def memory_allowed(self) -> int:
        """Bytes that a method's tables may take: ``memory_limit``, or half of what is free now."""
        if self.memory_limit is not None:
            return self.memory_limit
        import psutil

        free: int = psutil.virtual_memory().available
        for path in _CONTAINER_LIMITS:
            with suppress(OSError, ValueError):
                free = min(free, int(Path(path).read_text()))
        return free // 2


def checked_settings(goal: Goal, options: Mapping[str, Any]) -> Settings:
    method, executor = options.get("method"), options.get("executor")
    if method is not None and method not in methods_for(goal):
        choices = ", ".join(methods_for(goal))
        raise GraphError(f"no method {method!r} can {goal.name.lower()} circuits: choose from {choices}")
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise GraphError(f"executor must be a concurrent.futures.Executor or a Dask Client, not {executor!r}")
    return Settings(
        method,
        checked_count("jobs", options.get("jobs"), least=1),
        executor,
        checked_count("memory_limit", options.get("memory_limit"), least=1),
        checked_count("seed", options.get("seed"), least=0) or 0,
    )


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
