"""Looks for the order of settling vertices that keeps the tables smallest."""

from __future__ import annotations

import math
import random
from collections.abc import Generator, Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.protocol import Step
from pyhc.fast.methods.decomposition.model import Model
from pyhc.fast.methods.decomposition.plan import MAX_WIDTH, SLICE, Plan, kernels, sweep_plan, tree_plan

Try = Generator[Step, None, None]

_CALL_WORK = 1500  # what Python spends around a kernel
_FILL_SLICE = SLICE // 6  # on a large graph, each unit misses the cache
_FAVOUR = 4  # how much more work goes to the kind of plan that leads
_LANDMARKS = 5
_MAX_LEVEL = 5 * MAX_WIDTH  # with more vertices at one distance, no crossing is narrow
_HUGE, _MAX_WIDTH_IF_HUGE = 20_000, 16  # wide bags take the longest to order, and so many would be too slow
_ARCS_PER_STEP = 40_000  # up to this, a step holds two passes of annealing, or all the crossings
_ARCS_TO_SMOOTH, _SMOOTHING_ROUNDS = 2500, 80  # too few rounds to straighten the crossings of a larger graph


class Planner:
    """Tries trees and sweeps for as long as it is asked to. ``end_weight`` is as in ``estimates.f90``."""

    def __init__(self, model: Model, seed: int, end_weight: float) -> None:
        chance = random.Random(seed)
        self._kinds = _Trees(model, chance, end_weight), _Sweeps(model, chance, end_weight)

    @property
    def best(self) -> Plan | None:
        return min(self._kinds, key=lambda kind: kind.cost).best

    @property
    def cost(self) -> float:
        return min(kind.cost for kind in self._kinds)

    @property
    def has_tried_all(self) -> bool:
        return all(kind.work for kind in self._kinds)

    @property
    def work(self) -> int:
        return sum(kind.work for kind in self._kinds)

    def try_another(self) -> Try:
        kind = min(self._kinds, key=lambda each: each.work * (1 if each.cost == self.cost else _FAVOUR))
        return next(kind.tries)


class _Kind:
    """An endless series of tries at one kind of plan."""

    tries: Iterator[Try]

    def __init__(self, model: Model, chance: random.Random, end_weight: float) -> None:
        self.best: Plan | None = None
        self.cost = math.inf
        self.work = 0
        self._model = model
        self._starts, self._heads, _ = model.graph
        self._n = model.graph.vertex_count
        self._chance = chance
        self._end_weight = end_weight

    def _consider(self, plan: Plan | None) -> float:
        """Keep the plan if it is the best so far, and return its cost."""
        self.work += _CALL_WORK
        if plan is None:
            return math.inf
        self.work += self._n + plan.members // 2
        if plan.cost < self.cost:
            self.best, self.cost = plan, plan.cost
        return plan.cost

    def _distances(self, source: int, passable: Indices) -> Indices:
        self.work += _CALL_WORK + len(self._heads) // 2
        distances: Indices = kernels.measure_distances(self._starts, self._heads, passable, source)
        return distances

    def _uniform(self) -> NDArray[np.float64]:
        """A number in [0, 1) for each vertex. Importing numpy.random would take longer than most plans."""
        return np.frombuffer(self._chance.randbytes(4 * self._n), "<u4").astype(np.float64) / 2**32


class _Trees(_Kind):
    """Min-fill orders. After the first, noise is added to the scores, and changed a little at a time."""

    def __init__(self, model: Model, chance: random.Random, end_weight: float) -> None:
        super().__init__(model, chance, end_weight)
        self._noise = self._uniform()
        self._cost_with_noise = math.inf
        self.tries = (self._try_noisy() if attempt else self._try_plain() for attempt in count())

    def _try_plain(self) -> Try:
        yield from self._try(self._noise / 2, degree_weight=0)

    def _try_noisy(self) -> Try:
        changed = 0.1 if self._cost_with_noise < math.inf else 1
        noise = np.where(self._uniform() < changed, self._uniform(), self._noise)
        # Fill less degree is the change in the number of edges.
        cost = yield from self._try(3 * noise, degree_weight=-1)
        if cost <= self._cost_with_noise:
            self._noise, self._cost_with_noise = noise, cost

    def _try(self, noise: NDArray[np.float64], degree_weight: float) -> Generator[Step, None, float]:
        graph = self._model.graph
        width_limit = MAX_WIDTH if self.best is None else min(MAX_WIDTH, 2 * self.best.width)
        if self._n > _HUGE:
            width_limit = min(width_limit, _MAX_WIDTH_IF_HUGE)
            # A huge graph that is too wide usually shows it in any one part.
            part = self._ball(_HUGE // 2)
            if (yield from self._order_by_fill(part, noise, degree_weight, width_limit)) is None:
                return math.inf
        order = yield from self._order_by_fill(graph, noise, degree_weight, width_limit)
        if order is None:
            return math.inf
        return self._consider((yield from tree_plan(self._model, order, self._end_weight)))

    def _ball(self, size: int) -> Adjacency:
        """The subgraph on the vertices nearest to one picked at random."""
        distances = self._distances(self._chance.randrange(self._n), np.ones(self._n, np.int32))
        numbers = np.full(self._n, -1, np.int32)
        numbers[distances.view(np.uint32).argsort(kind="stable")[:size]] = np.arange(size)
        tails, heads = numbers.repeat(self._model.graph.degrees()), numbers[self._heads]
        is_inside = (tails >= 0) & (tails < heads)
        return Adjacency.from_pairs(size, tails[is_inside], heads[is_inside], directed=False)

    def _order_by_fill(
        self, graph: Adjacency, noise: NDArray[np.float64], degree_weight: float, width_limit: int
    ) -> Generator[Step, None, Indices | None]:
        (starts, heads, _), n = graph, graph.vertex_count
        room = 1 << (2 * len(heads) + min(n * n, 4 * n + 50_000)).bit_length()
        progress, order = np.zeros(7, np.int64), np.zeros(n, np.int32)
        vertices, links, edges = (np.zeros(length, np.int64) for length in (4 * n, room, room))
        state = progress, vertices, links.view(np.int32), edges, np.full(2 * n, np.inf), order
        has_ended = False
        while not has_ended:
            has_ended = kernels.order_by_fill(
                starts, heads, noise, degree_weight, width_limit, _FILL_SLICE, *state
            )
            yield Step(ticks=2000)
        _, ordered, _, work, *_ = progress.tolist()
        self.work += work + _CALL_WORK
        return order if ordered == n else None


class _Sweeps(_Kind):
    """Orders that cross the graph from one far-flung vertex towards another, smoothed and annealed."""

    def __init__(self, model: Model, chance: random.Random, end_weight: float) -> None:
        super().__init__(model, chance, end_weight)
        self._best_order: Indices | None = None
        self._best_order_cost = math.inf
        self._crossings: list[Indices] = []
        self._passable = np.empty(0, np.int32)
        self.tries = self._all_tries()

    def _all_tries(self) -> Iterator[Try]:
        for attempt in count(1):
            # A vertex of degree two may be a short cut, such as the hub between a path's fixed ends.
            yield self._try_crossings(least_degree=2 if attempt % 2 or self._model.form.is_split else 3)
            if len(self._heads) <= _ARCS_TO_SMOOTH:
                yield self._try_smoothing()
            if len(self._heads) <= _ARCS_PER_STEP:
                yield self._try_annealing(self._best_order, passes=10 * attempt)
                # The best order so far may cross the graph the wrong way, which annealing cannot mend.
                for order in self._chance.sample(self._crossings, min(2, len(self._crossings))):
                    yield self._try_annealing(order, passes=10 * attempt)

    def _try_crossings(self, least_degree: int) -> Try:
        """Order by the difference of the distances to two landmarks, for each pair of them.

        Hubs would make all distances short, so they are not measured through, and are left till last.
        """
        degrees = self._model.graph.degrees()
        is_hub = degrees > 3 * degrees.mean() + 2
        passable = self._passable = (~is_hub & (degrees >= least_degree)).astype(np.int32)
        corners_first = (self._uniform() - degrees) / (degrees.max() + 1)
        landmarks: list[Indices] = []
        self._crossings = []
        nearest = self._distances(int(np.argmax(passable + self._uniform())), passable)
        if np.bincount(nearest + 1)[1:].max() > _MAX_LEVEL:
            return
        pause = [Step(ticks=2000)] if len(self._heads) > _ARCS_PER_STEP else []
        for _ in range(_LANDMARKS):
            yield from pause
            distances = self._distances(int(np.argmax(nearest + corners_first)), passable)
            nearest = np.minimum(nearest, distances) if landmarks else distances
            for other in landmarks:
                yield from pause
                ranks = (other - distances).astype(np.int64) * self._n + other
                ranks[is_hub | (distances < 0)] = self._n**2
                order = ranks.argsort(kind="stable").astype(np.int32)
                yield from pause
                if self._consider_order(order) < math.inf:
                    self._crossings.append(order)
            landmarks.append(distances)
        yield Step(ticks=2000)

    def _try_smoothing(self) -> Try:
        """Straighten the crossings, which bend wherever a step can go diagonally."""
        rate = 1 / (1 + np.max(self._model.graph.degrees() * self._passable))
        for place, crossing in enumerate(self._crossings):
            ranks = crossing.argsort().astype(np.float64)
            kernels.smooth(self._starts, self._heads, self._passable, rate, _SMOOTHING_ROUNDS, ranks)
            self.work += _SMOOTHING_ROUNDS * len(self._heads) // 10
            self._crossings[place] = ranks.argsort(kind="stable").astype(np.int32)
            self._consider_order(self._crossings[place])
        yield Step(ticks=2000)

    def _try_annealing(self, start: Indices | None, passes: int) -> Try:
        if start is None or self.best is None:
            return
        order = start[:: self._chance.choice([1, 1, -1])].copy()
        reach = 2 * min(24, self.best.width)
        pass_work = len(self._heads) * (2 + reach // 3)
        temperatures = np.linspace(self._chance.choice([0.5, 1, 2, 4]), 0, passes)
        at_once = 2 * max(1, SLICE // (2 * pass_work))
        graph = self._starts, self._heads, self._model.forced
        for first in range(0, passes, at_once):
            some, seed = temperatures[first : first + at_once], self._chance.getrandbits(62) + 1
            kernels.anneal(*graph, self._end_weight, reach, some, seed, order)
            self.work += len(some) * pass_work
            yield Step(ticks=2000)
        order = self._without_loiterers(order)
        self._consider_order(order)
        self._consider((yield from tree_plan(self._model, order, self._end_weight)))

    def _consider_order(self, order: Indices) -> float:
        self.work += 2 * self._n
        cost = self._consider(sweep_plan(self._model, order, self._end_weight))
        if cost < self._best_order_cost:
            self._best_order, self._best_order_cost = order, cost
        return cost

    def _without_loiterers(self, order: Indices) -> Indices:
        """Settle each vertex as soon as all its neighbours are, if not before. That frees its slot."""
        places = 2 * order.argsort()
        freed = np.maximum.reduceat(places[self._heads], self._starts[:-1]) + 1
        return np.array(np.minimum(places, freed).argsort(kind="stable"), np.int32)
