"""Looks for the order of settling vertices that keeps the tables smallest."""

from __future__ import annotations

import random
from bisect import bisect_left
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.backends import load_extension
from pyhc.fast.decomposition.model import Model
from pyhc.search import Step

_kernels = load_extension("pyhc.fast._decomposition")

MAX_WIDTH = 60
SLICE = 1_000_000  # units of work between steps; a unit is about what one state of a table costs

_START_TABLE = -1
_NO_MEMBERS = np.empty(0, np.int32)
_CALL_WORK = 4000  # what Python spends around a kernel
_WIDTHS_BY_KEY_WORDS = (16, 24, 32, 40, 50, 60)
_LANDMARKS = 5
_MAX_ARCS_TO_ANNEAL = 40_000


class Plan(NamedTuple):
    """A programme of actions, and what it is likely to cost."""

    actions: Indices
    work: NDArray[np.float64]  # of each action
    cost: float
    width: int
    members: int  # of all its bags together


class Planner:
    """Tries min-fill trees and annealed sweeps, as many as it is given the time for."""

    def __init__(self, model: Model, seed: int, end_weight: float) -> None:
        self.best: Plan | None = None
        self.work = 0
        self._model = model
        self._graph = model.graph
        self._end_weight = end_weight
        self._random = random.Random(seed)
        self._best_sweep: Plan | None = None
        self._best_tree_cost = np.inf
        self._tries = self._all_tries()

    def try_another(self) -> Iterator[Step]:
        return next(self._tries)

    def _all_tries(self) -> Iterator[Iterator[Step]]:
        yield self._try_tree(degree_weight=0, noise=0.5)
        for attempt in count():
            yield self._try_sweeps(through_bends=attempt % 2 == 0)
            yield self._try_annealing(passes=10 * (attempt + 1))
            tree_work = self.work
            for _ in range(1 + attempt):
                yield self._try_tree(self._random.choice([0, 0.3, 1]), self._random.choice([0.5, 1.5, 3]))
                if self.work - tree_work > 0 and self._sweeps_lead():
                    break

    def _sweeps_lead(self) -> bool:
        return self._best_sweep is not None and self._best_sweep.cost < self._best_tree_cost

    def _try_tree(self, degree_weight: float, noise: float) -> Iterator[Step]:
        graph, n = self._graph, self._graph.vertex_count
        room = 1 << (2 * len(graph.heads) + min(n * n, 4 * n + 50_000)).bit_length()
        width_limit = MAX_WIDTH if self.best is None else min(MAX_WIDTH, 2 * self.best.width)
        noises = noise * self._uniform(n)
        progress, order = np.zeros(4, np.int64), np.zeros(n, np.int32)
        arrays = np.zeros(4 * n, np.int64), np.zeros(2 * room, np.int32), np.zeros(room, np.int64)
        scores = np.full(2 * n, np.inf)
        while not _kernels.order_by_fill(
            *graph[:2], noises, degree_weight, width_limit, SLICE, progress, *arrays, scores, order
        ):
            yield Step()
        _, ordered, _, work = progress.tolist()
        self.work += work + _CALL_WORK
        yield Step()
        if ordered == n and (plan := self._consider(self._as_tree(order))):
            self._best_tree_cost = min(self._best_tree_cost, plan.cost)

    def _try_sweeps(self, through_bends: bool) -> Iterator[Step]:
        """Sweep from one far-flung vertex towards another.

        Hubs would make all distances short, so they are left till last. A vertex of degree two may
        be a short cut too, so some tries do not measure through those.
        """
        degrees = self._graph.degrees()
        is_hub = degrees > 3 * degrees.mean() + 2
        passable = (~is_hub & (through_bends | (degrees > 2))).astype(np.int32)
        tie_breaks = (self._uniform(len(degrees)) - degrees) / (degrees.max() + 1)
        landmarks: list[Indices] = []
        nearest = self._distances(int(np.argmax(passable + self._uniform(len(degrees)))), passable)
        for _ in range(_LANDMARKS):
            distances = self._distances(int(np.argmax(nearest + tie_breaks)), passable)
            nearest = np.minimum(nearest, distances) if landmarks else distances
            for other in landmarks:
                yield Step()
                ranks = (other - distances).astype(np.int64) * len(degrees) + other
                ranks[is_hub | (distances < 0)] = len(degrees) ** 2
                self._consider_sweep(ranks.argsort(kind="stable").astype(np.int32))
            landmarks.append(distances)

    def _try_annealing(self, passes: int) -> Iterator[Step]:
        arcs = len(self._graph.heads)
        if self._best_sweep is None or arcs > _MAX_ARCS_TO_ANNEAL:
            return
        order = self._best_sweep.actions[1:].copy()
        if self._random.random() < 0.3:
            order = order[::-1].copy()
        reach = min(48, 2 * self._best_sweep.width)
        pass_work = arcs * (2 + reach // 3)
        temperatures = np.linspace(self._random.choice([0.5, 1, 2, 4]), 0, passes)
        at_once = 2 * max(1, SLICE // (2 * pass_work))
        for first in range(0, passes, at_once):
            some, seed = temperatures[first : first + at_once], self._random.getrandbits(62) + 1
            _kernels.anneal(*self._graph[:2], self._model.forced, self._end_weight, reach, some, seed, order)
            self.work += len(some) * pass_work
            yield Step()
        order = self._without_loiterers(order)
        self._consider_sweep(order)
        self._consider(self._as_tree(order))

    def _distances(self, source: int, passable: Indices) -> Indices:
        self.work += len(self._graph.heads) // 2 + _CALL_WORK // 4
        distances: Indices = _kernels.measure_distances(*self._graph[:2], passable, source)
        return distances

    def _uniform(self, size: int) -> NDArray[np.float64]:
        # Importing numpy.random would take longer than most plans do.
        return np.frombuffer(self._random.randbytes(4 * size), "<u4").astype(np.float64) / 2**32

    def _without_loiterers(self, order: Indices) -> Indices:
        """Settle each vertex as soon as all its neighbours are, if not before. That frees its slot."""
        places = 2 * order.argsort()
        freed = np.maximum.reduceat(places[self._graph.heads], self._graph.starts[:-1]) + 1
        return np.minimum(places, freed).argsort(kind="stable").astype(np.int32)

    def _as_tree(self, order: Indices) -> Indices:
        actions, length = _kernels.tree_programme(*self._graph[:2], order, 1)
        return np.array(actions[:length], np.int32)

    def _consider_sweep(self, order: Indices) -> None:
        plan = self._consider(np.concatenate([[_START_TABLE], order], dtype=np.int32))
        if plan and (self._best_sweep is None or plan.cost < self._best_sweep.cost):
            self._best_sweep = plan

    def _consider(self, actions: Indices) -> Plan | None:
        work, bag_ends, width = _kernels.survey(
            *self._graph[:2], self._model.forced, actions, self._end_weight, _NO_MEMBERS
        )
        self.work += _CALL_WORK // 2 + len(actions) + int(bag_ends.max())
        if width > MAX_WIDTH:
            return None
        work *= 1 + 0.3 * bisect_left(_WIDTHS_BY_KEY_WORDS, width)
        plan = Plan(actions, work, float(work.sum()), width, int(bag_ends[-1]))
        if self.best is None or plan.cost < self.best.cost:
            self.best = plan
        return plan
