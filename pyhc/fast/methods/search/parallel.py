"""Spreads a walk over threads, an executor or a Dask cluster.

A task walks one part of the tree for a moment, and returns what it found with what is left of the
part. So tasks are pure and short: a cluster may run one again after losing a worker, stopping needs
no message to anyone, and a part that turns out large comes back to be split further.
"""

from __future__ import annotations

import time
from bisect import insort
from collections.abc import Iterator
from contextlib import closing, contextmanager
from math import inf
from operator import itemgetter
from threading import Event, local

import numpy as np

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Goal, Request, Step, rows_per_batch
from pyhc.backends.steps import Work
from pyhc.fast.methods.search.completions import Completions
from pyhc.fast.methods.search.walk import Part, Walk, share_of_tree, split
from pyhc.fast.settings import Settings, dask_client_of
from pyhc.fast.workers.pools import TASKS_PER_WORKER, ExecutorPool, Pool, ThreadPool
from pyhc.fast.workers.threads import Threads

_ENTRIES_PER_TASK = 1 << 21
_FIRST_TASK_SECONDS = 0.001
_LEAST_TASK_PER_SET_UP = 10
_WORK_BETWEEN_CLOCKS = 250_000


def walk_parts(
    graph: Adjacency, parts: list[Part], request: Request, patience: float = inf
) -> Work[list[Part]]:
    """Return what is left of the parts once no circuit has been listed for ``patience`` seconds a worker."""
    batch = rows_per_batch(graph.vertex_count)
    room = 0 if request.goal is Goal.COUNT else max(1, _ENTRIES_PER_TASK // graph.vertex_count)
    room = min(room, request.max_circuits or room)
    backlog = _Backlog()
    for part in parts:
        backlog.add(part)
    running: dict[object, float] = {}  # each task with its share of the tree
    share_left, start = 1.0, time.monotonic()
    fruitless_seconds = 0.0
    with open_pool(request.options) as pool:
        tables = None if pool.stop is None else _Tables(request.options.memory_limit, pool.worker_count())
        while backlog or running:
            is_patient = fruitless_seconds < patience * max(1, pool.worker_count())
            if not is_patient and not running:
                break
            most_tasks = pool.most_tasks()
            seconds = min(pool.task_seconds, _balanced_seconds(time.monotonic() - start, share_left))
            # A longer queue holds no more circuits in all.
            room_each = min(room, 1 + room * TASKS_PER_WORKER * pool.worker_count() // most_tasks)
            while is_patient and backlog and len(running) < most_tasks:
                share, part = backlog.take(share_left / most_tasks, most_tasks)
                running[pool.submit(walk_part, graph, part, room_each, seconds, pool.stop, tables)] = share
            waiting_since = time.monotonic()
            results = pool.collect(running)
            fruitless_seconds += (waited := time.monotonic() - waiting_since)
            for task, (step, remainder) in results.items():
                if step.circuits is not None and len(step.circuits):
                    fruitless_seconds = 0.0
                del running[task]
                if remainder is not None:
                    backlog.add(remainder)
                # The workers run side by side, so the caller has waited for only a share of their work.
                yield from _in_batches(step._replace(ticks=step.ticks / pool.worker_count()), batch)
            share_left = backlog.share() + sum(running.values())
            # With several workers no seed fixes the turns, so the clock may stand in for counted work.
            yield Step(share_done=max(0.0, 1.0 - share_left), ticks=1e6 * waited)
    return backlog.parts()


def walk_part(
    graph: Adjacency, part: Part, room: int, seconds: float, stop: Event | None, tables: _Tables | None = None
) -> tuple[Step, Part | None]:
    """The task: up to ``room`` circuits or ``seconds`` of one part, and the rest of that part."""
    start = time.monotonic()
    walk = Walk(graph, part, completions=None if tables is None else tables.completions)
    ticks = 0.0
    while not walk.is_set_up and not (stop is not None and stop.is_set()):
        ticks += walk.advance(0).ticks
    set_up = time.monotonic() - start
    deadline = start + max(seconds, _LEAST_TASK_PER_SET_UP * set_up)
    steps, found, backtracks = [], 0, 0
    while True:
        steps.append(step := walk.advance(room - found, work=_WORK_BETWEEN_CLOCKS))
        found += 0 if step.circuits is None else len(step.circuits)
        backtracks += step.backtracks
        ticks += step.ticks
        # Until its first backtrack a walk may only have been replaying the part's decisions.
        is_late = backtracks > 0 and time.monotonic() >= deadline
        if walk.exhausted or 0 < room == found or is_late or (stop is not None and stop.is_set()):
            break
    batches = [step.circuits for step in steps if step.circuits is not None]
    rows = np.concatenate(batches) if batches else None
    whole = Step(rows, sum(step.counted for step in steps), backtracks, ticks=ticks)
    return whole, None if walk.exhausted else walk.remainder()


def _balanced_seconds(elapsed: float, share_left: float) -> float:
    """Tasks are brief at the start and near the end, when a long one would leave other workers idle."""
    # The share says little once it is nearly spent, so it can shorten a task only so far.
    return _FIRST_TASK_SECONDS + elapsed * min(max(share_left, 0.05), 0.5)


@contextmanager
def open_pool(settings: Settings) -> Iterator[Pool]:
    """Leaving the block drops the tasks that have not begun."""
    if settings.executor is None:
        jobs = settings.jobs or 1
        with Threads(jobs) as threads:
            yield ThreadPool(threads, jobs)
        return
    kind = ExecutorPool
    if dask_client_of(settings.executor) is not None:
        from pyhc.fast.workers.dask_pool import DaskPool

        kind = DaskPool
    with closing(kind(settings.executor, settings.jobs)) as pool:
        yield pool


class _Tables(local):
    """A table of completions for each thread, which outlasts its tasks."""

    def __init__(self, memory_limit: int | None, threads: int) -> None:
        self.completions = Completions(memory_limit and max(1, memory_limit // threads))


class _Backlog:
    """The parts that no task holds, each with its share of the tree, smallest first."""

    def __init__(self) -> None:
        self._parts: list[tuple[float, Part]] = []

    def __len__(self) -> int:
        return len(self._parts)

    def parts(self) -> list[Part]:
        return [part for _, part in self._parts]

    def share(self) -> float:
        return sum(share for share, _ in self._parts)

    def add(self, part: Part) -> None:
        insort(self._parts, (share_of_tree(part), part), key=itemgetter(0))

    def take(self, fair_share: float, enough: int) -> tuple[float, Part]:
        """The largest part. While there are not ``enough`` others, it is first cut down to a fair share."""
        share, part = self._parts.pop()
        while len(self) < enough and share >= fair_share and len(halves := split(part)) > 1:
            self.add(halves[1])
            share, part = share_of_tree(halves[0]), halves[0]
        return share, part


def _in_batches(step: Step, batch: int) -> Iterator[Step]:
    yield step._replace(circuits=None)
    if step.circuits is not None:
        for first in range(0, len(step.circuits), batch):
            yield Step(step.circuits[first : first + batch], ticks=0)
