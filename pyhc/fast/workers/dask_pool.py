"""Runs tasks on a Dask cluster.

A client's ordinary calls wait for the scheduler, however long it is silent. So all are made as coroutines on
the client's own event loop, and the search only looks whether they have ended.

The end of a search cancels our own coroutines, but must never cancel one of the client's. Its fetches share
one asyncio task, and if that is cancelled, every later fetch fails. So each call of the client is shielded.
"""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Coroutine
from concurrent.futures import CancelledError, Future
from typing import Any

import dask.config
from dask.utils import parse_timedelta

from pyhc.fast.settings import dask_client_of
from pyhc.fast.workers.pools import TASKS_PER_WORKER, ExecutorPool

_SECONDS_BETWEEN_THREAD_COUNTS = 1.0
_MOST_TASKS_TO_SHOW_DEMAND = 2000


class DaskPool(ExecutorPool):
    """A client, or an executor that its ``get_executor`` made."""

    task_seconds = 0.4

    def __init__(self, executor: Any, jobs: int | None) -> None:
        super().__init__(executor, jobs)
        self._client = dask_client_of(executor)
        self._placement = {**getattr(executor, "_kwargs", {}), "pure": False}
        self._start_time = time.monotonic()
        self._target_seconds: float = parse_timedelta(dask.config.get("distributed.adaptive.target-duration"))
        self._threads = 1
        self._check_usable()
        self._loop: asyncio.AbstractEventLoop = self._client.loop.asyncio_loop
        self._thread_counter = self._on_loop(self._keep_counting_threads())

    def worker_count(self) -> int:
        return self._jobs or self._threads

    def most_tasks(self) -> int:
        """An adaptive cluster grows only while each thread has its target duration of work waiting.

        So a search that lasts queues up to twice that.
        """
        if self._jobs is not None and self._threads >= self._jobs:
            return super().most_tasks()
        seconds = min(time.monotonic() - self._start_time, 2 * self._target_seconds)
        demand = self._threads * (TASKS_PER_WORKER + int(seconds / self.task_seconds))
        return max(super().most_tasks(), min(demand, _MOST_TASKS_TO_SHOW_DEMAND))

    def close(self) -> None:
        self._uncollected.add(self._thread_counter)
        if not self._loop.is_closed():
            super().close()

    def _start(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self._on_loop(self._run(function, *arguments))

    def _check_usable(self) -> None:
        super()._check_usable()
        if self._client.status != "running":
            raise RuntimeError("the Dask client is closed, or has lost its scheduler")

    def _on_loop(self, coroutine: Coroutine[Any, Any, Any]) -> Future[Any]:
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop)

    async def _run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        task = self._client.submit(function, *arguments, **self._placement)
        try:
            return await asyncio.shield(_fetch(task))
        finally:
            # This drops the task and ends the wait for it. A result already on its way is left to arrive.
            if not task.done():
                task.release()

    async def _keep_counting_threads(self) -> None:
        """Workers come and go."""
        while self._client.status == "running":
            self._threads = sum((await asyncio.shield(self._client.nthreads())).values()) or 1
            await asyncio.sleep(_SECONDS_BETWEEN_THREAD_COUNTS)


async def _fetch(task: Any) -> Any:
    try:
        return await task
    except CancelledError:
        raise asyncio.CancelledError from None
    finally:
        task.release()
