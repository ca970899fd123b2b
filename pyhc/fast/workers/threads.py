"""The one way in which a search runs work on threads.

A search is a generator in someone else's program. The collector may close it on any thread, under any lock;
a forked child may go on with it; it may run while Python shuts down, or where no thread can be started.
`concurrent.futures` hangs or refuses in each of these. So the threads here are daemons that share no lock
with their owner, only queues that are safe to re-enter, and the owner does the work itself if it has none.
"""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from threading import Event, Thread, get_ident
from typing import Any, Generic, Self, TypeVar

from pyhc.machine import address_room

_Value = TypeVar("_Value")

WAIT_SECONDS = 0.05
_JOIN_SECONDS = 1.0
_BYTES_PER_THREAD = 160 << 20  # of addresses: its stack, its heap, and some left over for the work


class Task(Generic[_Value]):
    """One call, and then what came of it."""

    def __init__(self, call: Callable[[], _Value]) -> None:
        self.is_done = False
        self._call = call
        self._error: BaseException | None = None

    def run(self) -> None:
        try:
            self._value = self._call()
        except BaseException as error:
            self._error = error
        del self._call
        self.is_done = True

    def result(self) -> _Value:
        if self._error is not None:
            raise self._error
        return self._value


class Threads:
    """Up to ``most`` threads, started as they are needed, for the ``with`` block of one search.

    Leaving the block drops the tasks that have not begun, sets ``stopping``, and waits for the others.
    So a task should be brief, or watch ``stopping``.
    """

    def __init__(self, most: int) -> None:
        self.stopping = Event()
        self._most = most
        self._begin()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if self._era != _era():
            return
        self.stopping.set()
        self._queue.put(None)
        self._unfinished.clear()
        if any(worker.ident == get_ident() for worker in self._workers):
            return
        # The collector may have broken in on code that holds a lock which a task needs.
        deadline = time.monotonic() + _JOIN_SECONDS
        for worker in self._workers:
            worker.join(deadline - time.monotonic() if kind is GeneratorExit else None)

    def map(self, function: Callable[..., _Value], *arguments: Iterable[Any]) -> list[_Value]:
        """As the built-in `map`, with ``most`` calls at a time. This thread is one of those that work."""
        calls = [partial(function, *each) for each in zip(*arguments, strict=True)]
        tasks = [self._enqueue(call, self._most - 1) for call in calls[1:]]
        values = [call() for call in calls[:1]]
        while self._run_next_here():
            pass
        return values + [self._result(task) for task in tasks]

    def call(self, function: Callable[..., _Value], *arguments: Any) -> _Value:
        """Make a brief call on another thread, where no signal is handled."""
        return self._result(self.submit(function, *arguments))

    def submit(self, function: Callable[..., _Value], *arguments: Any) -> Task[_Value]:
        return self._enqueue(partial(function, *arguments), self._most)

    def wait(self, tasks: Collection[Task[_Value]]) -> list[Task[_Value]]:
        """Those of the tasks that are done, as soon as one is; or none, after the time of a step."""
        self._notice_new_era()
        if not self._workers:
            self._run_next_here()
        while not self._wakeups.empty():
            self._wakeups.get()
        if not any(task.is_done for task in tasks):
            with suppress(Empty):
                self._wakeups.get(timeout=WAIT_SECONDS)
        return [task for task in tasks if task.is_done]

    def _begin(self) -> None:
        self._era = _era()
        self._queue: SimpleQueue[Task[Any] | None] = SimpleQueue()
        self._wakeups: SimpleQueue[None] = SimpleQueue()
        self._workers: list[Thread] = []
        self._unfinished: list[Task[Any]] = []

    def _notice_new_era(self) -> None:
        if self._era == _era():
            return
        if not all(task.is_done for task in self._unfinished):
            raise lost_to_fork() if self._era[0] != os.getpid() else RuntimeError("Python is shutting down")
        self._begin()

    def _enqueue(self, call: Callable[[], _Value], most_workers: int) -> Task[_Value]:
        self._notice_new_era()
        task = Task(call)
        self._unfinished = [*(each for each in self._unfinished if not each.is_done), task]
        if len(self._workers) < min(most_workers, len(self._unfinished)) and _may_start_thread():
            worker = Thread(None, _serve, "pyhc", (self._queue, self._wakeups, self.stopping), daemon=True)
            with suppress(RuntimeError):  # the system or the interpreter allows no more
                worker.start()
                self._workers.append(worker)
        self._queue.put(task)
        return task

    def _run_next_here(self) -> bool:
        try:
            task = self._queue.get_nowait()
        except Empty:
            return False
        assert task is not None
        task.run()
        if task._error is not None and not isinstance(task._error, Exception):
            raise task._error  # Ctrl-C does not wait for the result to be asked for
        return True

    def _result(self, task: Task[_Value]) -> _Value:
        while not task.is_done:
            self.wait([task])
        return task.result()


def lost_to_fork() -> RuntimeError:
    return RuntimeError(
        "this search was begun before a fork, and part of its work stayed in the parent process: "
        "start it again in the child"
    )


def _serve(queue: SimpleQueue[Task[Any] | None], wakeups: SimpleQueue[None], stopping: Event) -> None:
    while (task := queue.get()) is not None:
        if not stopping.is_set():
            task.run()
        del task
        wakeups.put(None)
    queue.put(None)  # for the next thread


def _era() -> tuple[int, bool]:
    """What changes when all threads but the caller's vanish: at a fork, and at Python's very end."""
    return os.getpid(), sys.is_finalizing()


def _may_start_thread() -> bool:
    """`Thread.start` waits for ever for a thread that fails to start, as it would in these cases."""
    return not sys.is_finalizing() and address_room() > _BYTES_PER_THREAD
