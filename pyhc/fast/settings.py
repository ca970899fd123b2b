"""The fast backend's options."""

from __future__ import annotations

import sys
from typing import Any, NamedTuple

from pyhc.machine import free_memory


class Settings(NamedTuple):
    method: str | None = None
    jobs: int | None = None  # None: one thread to list or count, every core to find
    executor: Any = None
    memory_limit: int | None = None
    seed: int = 0

    def memory_allowed(self) -> int:
        """Bytes that a method's tables may take: ``memory_limit``, or half of what is free now."""
        return free_memory() // 2 if self.memory_limit is None else self.memory_limit


def dask_client_of(executor: object) -> Any:
    """The Dask client that the executor is, or came from; or None."""
    distributed, client = sys.modules.get("distributed"), getattr(executor, "_client", executor)
    return client if distributed is not None and isinstance(client, distributed.Client) else None
