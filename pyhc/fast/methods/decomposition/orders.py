"""Heuristics for the elimination order whose decomposition keeps the tables smallest.

Tree decompositions come from randomised min-fill. Path decompositions come from breadth-first distances, and
are improved by Laplacian smoothing and by simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from itertools import count
from random import Random

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.protocol import Step
from pyhc.fast.methods.decomposition.decompositions import (
    MAX_WIDTH,
    SLICE,
    Decomposition,
    estimated,
    kernels,
    path_labels,
    tree_labels,
)
from pyhc.fast.methods.decomposition.model import Model
from pyhc.fast.seeds import kernel_state, substream
from pyhc.fast.switches import is_on

Try = Iterator[None]  # it yields wherever a step may end

_WORK_PER_TICK, _WORK_PER_TICK_IF_LARGE = 55, 26  # a large graph does not fit the cache
_CALL_WORK = 1500  # what Python spends around a kernel
_MIN_FILL_SLICE = SLICE // 6  # on a large graph, each unit misses the cache
_LEADER_SHARE = 4  # how much more work goes to the heuristic that has the best decomposition
_LANDMARKS = 5
_MAX_LEVEL = 5 * MAX_WIDTH  # with more vertices at one distance, no frontier is narrow
# On more vertices than this, wider bags would be too slow both to order and to fill.
_HUGE_VERTEX_COUNT, _MAX_WIDTH_IF_HUGE = 20_000, 16
_ARCS_PER_STEP = 40_000  # up to this, a step holds two passes of annealing, or all the landmarks' orders
_SMOOTHING_ROUNDS = 80
_MAX_ARCS_TO_SMOOTH = 2500  # a larger graph would need more rounds


class Decomposer:
    """Tries orders for as long as it is asked to, and keeps the best decomposition."""

    def __init__(self, model: Model, seed: int, end_weight: float) -> None:
        kinds = {"tree_decompositions": _MinFill, "path_decompositions": _PathOrders}
        self._heuristics = [
            kind(model, substream(seed, name), end_weight) for name, kind in kinds.items() if is_on(name)
        ]
        is_large = len(model.graph.heads) > _ARCS_PER_STEP
        self._work_per_tick = _WORK_PER_TICK_IF_LARGE if is_large else _WORK_PER_TICK

    @property
    def best(self) -> Decomposition | None:
        return next((each.best for each in self._heuristics if each.cost == self.cost), None)

    @property
    def cost(self) -> float:
        return min((each.cost for each in self._heuristics), default=math.inf)

    @property
    def has_tried_all(self) -> bool:
        return all(each.work for each in self._heuristics)

    @property
    def work(self) -> float:
        """With no heuristic it is infinite, so that no more is asked for."""
        return sum(each.work for each in self._heuristics) if self._heuristics else math.inf

    def try_another(self) -> Iterator[Step]:
        heuristic = min(
            self._heuristics, key=lambda each: each.work * (1 if each.cost == self.cost else _LEADER_SHARE)
        )
        for _ in next(heuristic.tries):
            yield Step(ticks=(heuristic.work - heuristic.work_reported) / self._work_per_tick)
            heuristic.work_reported = heuristic.work


class _Heuristic:
    """An endless series of tries at one kind of decomposition."""

    tries: Iterator[Try]

    def __init__(self, model: Model, stream: Random, end_weight: float) -> None:
        self.best: Decomposition | None = None
        self.cost = math.inf
        self.work = self.work_reported = 0
        self._model = model
        self._starts, self._heads, _ = model.graph
        self._n = model.graph.vertex_count
        self._stream = stream
        self._end_weight = end_weight

    def _consider(self, labels: Indices) -> float:
        """Keep the decomposition if it is the best so far, and return its cost."""
        self.work += _CALL_WORK
        decomposition = estimated(self._model, labels, self._end_weight)
        if decomposition is None:
            return math.inf
        self.work += self._n + decomposition.members // 2
        if decomposition.cost < self.cost:
            self.best, self.cost = decomposition, decomposition.cost
        return decomposition.cost

    def _consider_tree(self, order: Indices) -> Generator[None, None, float]:
        labels = tree_labels(self._model, order)
        yield
        return self._consider(labels)

    def _distances(self, source: int, passable: Indices) -> Indices:
        self.work += _CALL_WORK + len(self._heads) // 2
        distances: Indices = kernels.measure_distances(self._starts, self._heads, passable, source)
        return distances

    def _uniform(self) -> NDArray[np.float64]:
        """A number in [0, 1) for each vertex. Importing numpy.random would take longer than most tries."""
        return np.frombuffer(self._stream.randbytes(4 * self._n), "<u4").astype(np.float64) / 2**32


class _MinFill(_Heuristic):
    """Min-fill orders. After the first, noise is added to the scores, and improved by hill climbing."""

    def __init__(self, model: Model, stream: Random, end_weight: float) -> None:
        super().__init__(model, stream, end_weight)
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

    def _try(self, noise: NDArray[np.float64], degree_weight: float) -> Generator[None, None, float]:
        width_limit = MAX_WIDTH if self.best is None else min(MAX_WIDTH, 2 * self.best.width)
        if self._n > _HUGE_VERTEX_COUNT:
            width_limit = min(width_limit, _MAX_WIDTH_IF_HUGE)
            # A huge graph that is too wide usually shows it in any one part.
            part = self._ball(_HUGE_VERTEX_COUNT // 2)
            if (yield from self._order(part, noise[: part.vertex_count], degree_weight, width_limit)) is None:
                return math.inf
        order = yield from self._order(self._model.graph, noise, degree_weight, width_limit)
        return math.inf if order is None else (yield from self._consider_tree(order))

    def _ball(self, size: int) -> Adjacency:
        """The subgraph on the vertices nearest to one picked at random."""
        distances = self._distances(self._stream.randrange(self._n), np.ones(self._n, np.int32))
        numbers = np.full(self._n, -1, np.int32)
        numbers[distances.view(np.uint32).argsort(kind="stable")[:size]] = np.arange(size)
        tails, heads = numbers.repeat(self._model.graph.degrees()), numbers[self._heads]
        is_inside = (tails >= 0) & (tails < heads)
        return Adjacency.from_pairs(size, tails[is_inside], heads[is_inside], directed=False)

    def _order(
        self, graph: Adjacency, noise: NDArray[np.float64], degree_weight: float, width_limit: int
    ) -> Generator[None, None, Indices | None]:
        """None if a bag would pass the limit."""
        (starts, heads, _), n, layouts = graph, graph.vertex_count, kernels.min_fill
        room = 1 << (2 * len(heads) + min(n * n, 4 * n + 50_000)).bit_length()
        progress, order = layouts.progress_t(), np.zeros(n, np.int32)
        edges, scores = np.zeros(room, np.int64), np.full(2 * n - 1, np.inf)
        state = progress, layouts.vertex_t(n), layouts.cell_t(room), edges, scores, order
        outcome, work_before = kernels.outcomes.unfinished, self.work + _CALL_WORK
        while outcome == kernels.outcomes.unfinished:
            outcome = kernels.order_by_min_fill(
                starts, heads, noise, degree_weight, width_limit, _MIN_FILL_SLICE, *state
            )
            self.work = work_before + progress.item(layouts.progress_t.work)
            yield
        return order if outcome == kernels.outcomes.finished else None


class _PathOrders(_Heuristic):
    """Orders that cross the graph from one peripheral vertex towards another, smoothed and annealed."""

    def __init__(self, model: Model, stream: Random, end_weight: float) -> None:
        super().__init__(model, stream, end_weight)
        self._best_order: Indices | None = None
        self._best_order_cost = math.inf
        self._landmark_orders: list[Indices] = []
        self._passable = np.empty(0, np.int32)
        self.tries = self._all_tries()

    def _all_tries(self) -> Iterator[Try]:
        for attempt in count(1):
            # A vertex of degree two may be a short cut, such as the hub between a path's fixed ends.
            yield self._try_landmarks(least_degree=2 if attempt % 2 or self._model.form.is_split else 3)
            if len(self._heads) <= _MAX_ARCS_TO_SMOOTH and is_on("order_smoothing"):
                yield self._try_smoothing()
            if len(self._heads) <= _ARCS_PER_STEP and is_on("order_annealing"):
                yield self._try_annealing(self._best_order, passes=10 * attempt)
                # The best order so far may cross the graph the wrong way, which annealing cannot mend.
                for order in self._stream.sample(self._landmark_orders, min(2, len(self._landmark_orders))):
                    yield self._try_annealing(order, passes=10 * attempt)

    def _try_landmarks(self, least_degree: int) -> Try:
        """Order by the difference of the distances to two far-apart landmarks, for each pair of them.

        Hubs would make all distances short, so they are not measured through, and are left till last.
        """
        degrees = self._model.graph.degrees()
        is_hub = degrees > 3 * degrees.mean() + 2
        passable = self._passable = (~is_hub & (degrees >= least_degree)).astype(np.int32)
        corners_first = (self._uniform() - degrees) / (degrees.max() + 1)
        landmarks: list[Indices] = []
        self._landmark_orders = []
        nearest = self._distances(int(np.argmax(passable + self._uniform())), passable)
        if np.bincount(nearest + 1)[1:].max() > _MAX_LEVEL:
            yield
            return
        pause = [None] if len(self._heads) > _ARCS_PER_STEP else []
        for _ in range(_LANDMARKS):
            yield from pause
            distances = self._distances(int(np.argmax(nearest + corners_first)), passable)
            nearest = np.minimum(nearest, distances) if landmarks else distances
            for other in landmarks:
                yield from pause
                positions = (other - distances).astype(np.int64) * self._n + other
                positions[is_hub | (distances < 0)] = self._n**2
                order = positions.argsort(kind="stable").astype(np.int32)
                yield from pause
                if self._consider_path(order) < math.inf:
                    self._landmark_orders.append(order)
            landmarks.append(distances)
        yield

    def _try_smoothing(self) -> Try:
        """Straighten the frontiers, which bend wherever an edge goes diagonally."""
        rate = 1 / (1 + np.max(self._model.graph.degrees() * self._passable))
        for place, order in enumerate(self._landmark_orders):
            positions = order.argsort().astype(np.float64)
            kernels.smooth(self._starts, self._heads, self._passable, rate, _SMOOTHING_ROUNDS, positions)
            self.work += _SMOOTHING_ROUNDS * len(self._heads) // 10
            self._landmark_orders[place] = positions.argsort(kind="stable").astype(np.int32)
            self._consider_path(self._landmark_orders[place])
        yield

    def _try_annealing(self, start: Indices | None, passes: int) -> Try:
        if start is None or self.best is None:
            return
        order = start[:: self._stream.choice([1, 1, -1])].copy()
        reach = 2 * min(24, self.best.width)
        pass_work = len(self._heads) * (2 + reach // 3)
        temperatures = np.linspace(self._stream.choice([0.5, 1, 2, 4]), 0, passes)
        at_once = 2 * max(1, SLICE // (2 * pass_work))
        graph = self._starts, self._heads, self._model.forced
        for first in range(0, passes, at_once):
            some = temperatures[first : first + at_once]
            kernels.anneal(*graph, self._end_weight, reach, some, kernel_state(self._stream), order)
            self.work += len(some) * pass_work
            yield
        order = self._forgetting_early(order)
        self._consider_path(order)
        if is_on("tree_decompositions"):
            yield from self._consider_tree(order)

    def _consider_path(self, order: Indices) -> float:
        self.work += 2 * self._n
        cost = self._consider(path_labels(order))
        if cost < self._best_order_cost:
            self._best_order, self._best_order_cost = order, cost
        return cost

    def _forgetting_early(self, order: Indices) -> Indices:
        """Forget each vertex as soon as all its neighbours are, if not before. That frees its slot."""
        places = 2 * order.argsort()
        freed = np.maximum.reduceat(places[self._heads], self._starts[:-1]) + 1
        return np.array(np.minimum(places, freed).argsort(kind="stable"), np.int32)
