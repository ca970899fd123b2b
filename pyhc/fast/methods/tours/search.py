"""Drives chained Lin-Kernighan: a descent, and then kicks without end.

With several jobs each thread takes a stretch of the tour, whose ends stay where they are (Rohe, 1997). The
array is rotated now and then, so that the stretches change.
"""

from __future__ import annotations

from functools import partial
from random import Random

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work
from pyhc.fast.methods.tours.problem import Problem, kernels
from pyhc.fast.seeds import kernel_state
from pyhc.fast.workers.threads import Threads

_columns, _task = kernels.kicks, kernels.kicks.task_t

_WORK_PER_TICK = 80
STEP_TICKS = 15_000
_CALL_TICKS = 30
_NODES_LOADED_PER_STEP, _NODES_LOADED_PER_TICK = 1 << 17, 10
_TICKS_PER_NODE_BETWEEN_ROTATIONS = 1
_MOST_STEPS = 16
_LONGEST_WALKS = 25, 100, 300  # between a kick's cuts: even spreads gain by short ones, and lines by long
_KICK_REACH, _DESCENT_REACH = 30_000, 100_000


class LinKernighan:
    """One tour. ``gain`` is what it has saved, and ``slack`` what a kick that is kept may lose."""

    def __init__(
        self, problem: Problem, random: Random, threads: Threads | None = None, jobs: int = 1
    ) -> None:
        n = problem.size
        self.problem, self.random, self._threads = problem, random, threads
        self._nodes, self._settled = kernels.tours.node_t(n), kernels.tours.links_t(n)
        self._state = np.zeros((_columns.columns, n), np.int32)
        self.partners = problem.fixed_paths().links
        self._tasks = _task(jobs)
        self._tasks[:, _task.random] = [kernel_state(random) for _ in range(jobs)]
        self._tasks[:, _task.most_steps] = _MOST_STEPS
        self._ticks_in_place = 0.0
        self.walk: Indices = self._state[_columns.order_at]
        self.gain, self.slack, self.jobs = 0, 0, jobs
        self.is_descending = False

    def load(self, walk: Indices, near: Indices, *, only_changes: bool = False) -> Work[None]:
        """Start from a walk, with the problem's present potentials. The descent may skip the old edges."""
        is_waiting, old_places = self._state[_columns.is_waiting_at], self._state[_columns.place_at][walk]
        is_new = np.abs(old_places - np.roll(old_places, 1)) != 1
        is_waiting[walk] = is_new | np.roll(is_new, -1) if only_changes else 1
        self._place(walk)
        self.gain, self.is_descending = 0, True
        given = *self.problem.view(), self.partners, near, self.walk
        for first in range(0, len(walk), _NODES_LOADED_PER_STEP):
            last = min(first + _NODES_LOADED_PER_STEP, len(walk)) - 1
            kernels.load_tour(*given, first, last, self._nodes, self._settled)
            yield Step(ticks=_CALL_TICKS + (last - first) / _NODES_LOADED_PER_TICK)

    def advance(self, ticks: float, step_cuts: int) -> Step:
        """Work for about so many ticks on each thread, or to the end of the descent."""
        n = len(self.walk)
        # A descent must mend the greedy tour's longest edges, by moves that no short stretch holds.
        tasks = self._tasks[: max(1, n // _DESCENT_REACH) if self.is_descending else None]
        if self._ticks_in_place > _TICKS_PER_NODE_BETWEEN_ROTATIONS * n:
            self._place(np.roll(self.walk, self.random.randrange(n)))
        limits = np.arange(len(tasks) + 1) * n // len(tasks)
        tasks[:, _task.first], tasks[:, _task.last] = limits[:-1], limits[1:] - 1
        tasks[:, _task.longest_walk] = self.random.choice(_LONGEST_WALKS)
        tasks[:, _task.reach] = _DESCENT_REACH if self.is_descending else _KICK_REACH
        tasks[:, _task.kicks], tasks[:, _task.step_cuts] = not self.is_descending, step_cuts
        tasks[:, _task.budget], tasks[:, _task.slack] = ticks * _WORK_PER_TICK, self.slack
        improve = partial(kernels.improve_tour, *self.problem.view(), self._nodes, self._settled, self._state)
        if self._threads is None:
            improve(tasks[0])
        else:
            self._threads.map(improve, tasks)
        self.gain += int(tasks[:, _task.gain].sum())
        if self.is_descending and not tasks[:, _task.waiting].any():
            self._state[_columns.is_waiting_at], self.is_descending = 0, False
        done = _CALL_TICKS + int(tasks[:, _task.work].max()) / _WORK_PER_TICK
        self._ticks_in_place += done
        return Step(ticks=done)

    def _place(self, walk: Indices) -> None:
        self._state[_columns.order_at] = self._state[_columns.settled_at] = walk
        self._state[_columns.place_at][walk] = np.arange(len(walk), dtype=np.int32)
        self._ticks_in_place = 0
