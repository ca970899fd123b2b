"""Where the tasks of a split search run: on our threads, on the caller's executor, or on a Dask cluster.

No call here blocks for longer than a step, whatever has become of the workers.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Collection
from concurrent import futures
from threading import Event
from typing import Any, Protocol

from pyhc.fast.workers.threads import WAIT_SECONDS, Threads, lost_to_fork
from pyhc.machine import core_count

TASKS_PER_WORKER = 2  # one running and one ready


class Pool(Protocol):
    task_seconds: float  # long enough to hide what a task costs to send
    stop: Event | None  # set when the search ends; it reaches threads only

    def worker_count(self) -> int: ...

    def most_tasks(self) -> int:
        """How many tasks to keep handed out."""
        return TASKS_PER_WORKER * self.worker_count()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> object:
        """Start a task, and return a token for it."""

    def collect(self, tasks: Collection[Any]) -> dict[object, Any]:
        """The results of those tasks that are done, as soon as one is; or none, after the time of a step."""


class ThreadPool(Pool):
    task_seconds = 0.1

    def __init__(self, threads: Threads, jobs: int) -> None:
        self.stop = threads.stopping
        self._threads = threads
        self._jobs = jobs

    def worker_count(self) -> int:
        return self._jobs

    def submit(self, function: Callable[..., Any], *arguments: Any) -> object:
        return self._threads.submit(function, *arguments)

    def collect(self, tasks: Collection[Any]) -> dict[object, Any]:
        return {task: task.result() for task in self._threads.wait(tasks)}


class ExecutorPool(Pool):
    """The caller's executor, which is left open."""

    task_seconds = 0.2
    stop = None

    def __init__(self, executor: Any, jobs: int | None) -> None:
        self._executor = executor
        self._jobs = jobs
        self._owner = os.getpid()
        self._uncollected: set[futures.Future[Any]] = set()

    def worker_count(self) -> int:
        return self._jobs or getattr(self._executor, "_max_workers", None) or core_count()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> object:
        self._check_usable()
        task = self._start(function, *arguments)
        self._uncollected.add(task)
        return task

    def collect(self, tasks: Collection[Any]) -> dict[object, Any]:
        self._check_usable()
        done = futures.wait(tasks, WAIT_SECONDS, futures.FIRST_COMPLETED).done
        # An executor that shuts down cancels its tasks without waking those who wait for them.
        if any(task.cancelled() for task in tasks):
            self._check_usable()
            raise RuntimeError("the search's tasks were cancelled on its executor")
        self._uncollected -= done
        return {task: task.result() for task in done}

    def close(self) -> None:
        if os.getpid() == self._owner and not sys.is_finalizing():
            for task in self._uncollected:
                task.cancel()

    def _start(self, function: Callable[..., Any], *arguments: Any) -> futures.Future[Any]:
        task: futures.Future[Any] = self._executor.submit(function, *arguments)
        return task

    def _check_usable(self) -> None:
        if os.getpid() != self._owner:
            raise lost_to_fork()
