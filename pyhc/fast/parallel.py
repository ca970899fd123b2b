"""Spreads a walk over threads, an executor or a Dask cluster.

A task walks one part of the tree for a moment, and returns what it found with what is left of the
part. So tasks are pure and short: a cluster may run one again after losing a worker, stopping needs
no message to anyone, and a part that turns out large comes back to be split further.
"""

from __future__ import annotations

import sys
import time
from bisect import insort
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import lru_cache
from threading import Event
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Adjacency
from pyhc.fast.settings import Settings, core_count
from pyhc.fast.walk import Part, Walk, share_of_tree, split
from pyhc.search import Goal, Request, Search, Step, Verdict, rows_per_batch

_PARTS_PER_WORKER = 8
_TASKS_PER_WORKER = 2  # one running and one ready
_ENTRIES_PER_TASK = 1 << 21
_FIRST_TASK_SECONDS = 0.002
_POLL_SECONDS = 0.05


class _Pool(NamedTuple):
    executor: Executor
    workers: Callable[[], int]
    task_seconds: float  # long enough to hide what a task costs to send
    stop: Event | None = None  # reaches threads only


def walk_all(graph: Adjacency, walk: Walk, request: Request) -> Search:
    """List or count what is left of the walk, in no fixed order."""
    if walk.exhausted:
        return Verdict()
    batch = rows_per_batch(graph.vertex_count)
    room = 0 if request.goal is Goal.COUNT else max(1, _ENTRIES_PER_TASK // graph.vertex_count)
    room = min(room, request.max_circuits or room)
    waiting = [walk.remainder()]
    running: dict[Future[tuple[Step, Part | None]], Part] = {}
    start = time.monotonic()
    with _open_pool(request.options) as pool:
        try:
            while waiting or running:
                workers = pool.workers()
                _split_largest(waiting, workers * _PARTS_PER_WORKER - len(running))
                # The first tasks are brief, because workers idle until there are parts to go round.
                seconds = min(pool.task_seconds, _FIRST_TASK_SECONDS + (time.monotonic() - start) / 4)
                while waiting and len(running) < workers * _TASKS_PER_WORKER:
                    part = waiting.pop()
                    running[pool.executor.submit(walk_part, graph, part, room, seconds, pool.stop)] = part
                for task in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                    step, remainder = task.result()
                    del running[task]
                    if remainder is not None:
                        waiting.append(remainder)
                    yield from _in_batches(step, batch)
                yield Step(share_done=max(0.0, 1.0 - sum(map(share_of_tree, [*waiting, *running.values()]))))
        finally:
            for task in running:
                task.cancel()
    return Verdict()


def walk_part(
    graph: Adjacency, part: Part, room: int, seconds: float, stop: Event | None
) -> tuple[Step, Part | None]:
    """The task: up to ``room`` circuits or ``seconds`` of one part, and the rest of that part."""
    walk = Walk(graph, part)
    deadline = time.monotonic() + seconds
    steps, found, backtracks = [], 0, 0
    while True:
        steps.append(step := walk.advance(room - found))
        found += 0 if step.circuits is None else len(step.circuits)
        backtracks += step.backtracks
        # Until its first backtrack a walk may only have been retracing the part's decisions.
        is_late = backtracks > 0 and time.monotonic() >= deadline
        if walk.exhausted or 0 < room == found or is_late or (stop is not None and stop.is_set()):
            break
    batches = [step.circuits for step in steps if step.circuits is not None]
    rows = np.concatenate(batches) if batches else None
    return Step(
        rows, sum(step.counted for step in steps), backtracks
    ), None if walk.exhausted else walk.remainder()


def _split_largest(parts: list[Part], wanted: int) -> None:
    """Split until there are ``wanted`` parts or none can be split, and put the largest last."""
    whole: list[Part] = []
    parts.sort(key=share_of_tree)
    while parts and len(parts) + len(whole) < wanted:
        pieces = split(parts.pop())
        if len(pieces) == 1:
            whole += pieces
        else:
            for piece in pieces:
                insort(parts, piece, key=share_of_tree)
    parts += whole


def _in_batches(step: Step, batch: int) -> Iterator[Step]:
    yield step._replace(circuits=None)
    if step.circuits is not None:
        for first in range(0, len(step.circuits), batch):
            yield Step(step.circuits[first : first + batch])


@contextmanager
def _open_pool(settings: Settings) -> Iterator[_Pool]:
    given, jobs = settings.executor, settings.jobs
    distributed = sys.modules.get("distributed")
    if given is None:
        stop = Event()
        with ThreadPoolExecutor(jobs, "pyhc") as threads:
            try:
                yield _Pool(threads, lambda: jobs or 1, 0.1, stop)
            finally:
                stop.set()
    elif distributed is not None and isinstance(given, distributed.Client):
        # Workers come and go, so they are counted again every second.
        threads_at = lru_cache(1)(lambda second: sum(given.nthreads().values()))
        yield _Pool(
            given.get_executor(pure=False), lambda: jobs or threads_at(int(time.monotonic())) or 1, 0.4
        )
    else:
        yield _Pool(given, lambda: jobs or getattr(given, "_max_workers", None) or core_count(), 0.2)
