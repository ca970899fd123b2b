"""Ever cheaper tours through points, in memory that grows only as their number.

The nodes are the points in the k-d tree's order. A path is closed by one more node, the hub.
"""

from __future__ import annotations

from bisect import bisect
from math import inf

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Reason, Request, Search, Step, Verdict
from pyhc.backends.steps import PAUSE, Work, beyond_reach, gave_up, pause_after
from pyhc.fast.kernels import NONE
from pyhc.fast.methods.tours.candidates import by_alpha
from pyhc.fast.methods.tours.coarse import reordered
from pyhc.fast.methods.tours.merging import merged
from pyhc.fast.methods.tours.neighbours import costs_of, greedy_tour, neighbours
from pyhc.fast.methods.tours.problem import Costs, Edges, Forest, Listing, Problem, ranking
from pyhc.fast.methods.tours.search import STEP_TICKS, LinKernighan
from pyhc.fast.seeds import substream
from pyhc.fast.structure.space import Space, build_space
from pyhc.fast.switches import is_on
from pyhc.fast.workers.threads import Threads
from pyhc.machine import core_count

_FIRST_BYTES_PER_POINT, _BYTES_PER_POINT = 150, 700
_MOST_POINTS_WITH_TWO_PER_QUADRANT = 200_000
_ASCENT_ROUNDS, _ASCENT_NODE_ROUNDS = 100, 2_000_000
_DEEPENINGS = 40, 150  # the ticks for each point after which a step cuts 4 edges, and then 5
# A shallow first descent can trap clusters in a poor order. A deep one is slow on grids, so it is kept for
# sizes at which it takes little time and no proof will mend the tour.
_FREE_TICKS, _MOST_POINTS_PROVED = 1_000_000, 3000
_HEAT, _COOLING_ROUNDS = 1, 6  # the first slack is in median edges
_COARSE_SHARES = 0.005, 0.01, 0.02, 0.05, 0.1  # of the edges, that are cut
_MOST_COARSE_POINTS = 50_000
_ROUND_TICKS_PER_POINT, _STALLED_GAIN = 20, 3e-5
_LEAST_POINTS_PER_JOB, _LEAST_POINTS_FOR_ALL_CORES = 500, 10_000
_STEP_TICKS_PER_POINT, _TICKS_PER_POINT_BETWEEN_REPORTS = 0.05, 1


class PointTours:
    """``best`` is the last tour that was reported or accepted, as the instance numbers it."""

    def __init__(self, instance: Instance, request: Request) -> None:
        self._instance, self._options = instance, request.options
        self._n = instance.graph.vertex_count
        self._random = substream(request.options.seed, "tours")
        self._ticks = self._next_report = 0.0  # of the local search, on all threads
        self.best: Indices | None = None
        self.has_descended = False  # to a first local optimum
        self._cost: float = inf  # of that tour, in units

    def bytes_needed(self) -> int:
        return _BYTES_PER_POINT * self._n

    def accept(self, tour: Indices) -> None:
        """Another search has found a better one."""
        self.best, self._cost = tour, self._cost_of(self._walk_of(tour))

    def search(self) -> Search:
        """It ends only if the required edges leave no choice, or at the memory limit."""
        instance, n, memory = self._instance, self._n, self._options.memory_allowed()
        assert instance.points is not None
        if memory < _FIRST_BYTES_PER_POINT * n:
            return beyond_reach()
        self._space = space = yield from build_space(instance.points)
        self._ranks = space.ranks()
        # Each edge loses less than a unit in rounding, so a greater gain is a true one.
        self._least_gain = 1 if instance.points.is_integral else 2 * n
        size = n + (instance.ends is not None)
        self._problem = problem = Problem(space.metric, Listing(), np.zeros(size, np.int64), self._required())
        paths, required = problem.fixed_paths(), len(problem.fixed.tails)
        if reason := _obstacle(problem, paths):
            return Verdict(reason=reason)
        initial = None if instance.initial is None else self._walk_of(instance.initial)
        yield self._report(problem.joined(paths.links, ends_tried=1) if initial is None else initial)
        if required >= size - 1:
            return Verdict()
        if memory < self.bytes_needed():
            return beyond_reach()
        return (yield from self._improve(problem, initial))

    def _improve(self, problem: Problem, initial: Indices | None) -> Search:
        space, n = self._space, self._n
        problem = problem._replace(fixed=_with_repeats_chained(space, problem))
        yield pause_after(10 * n)
        edges = yield from neighbours(
            space, problem.fixed_paths(), 1 + (n <= _MOST_POINTS_WITH_TWO_PER_QUADRANT)
        )
        if not len(edges.tails):
            return gave_up("the points are all the same")
        costs = yield from costs_of(space, edges)
        yield self._report((yield from greedy_tour(space, problem, edges, ranking(costs))))
        near, ranked = yield from by_alpha(
            problem, edges, costs, min(_ASCENT_ROUNDS, _ASCENT_NODE_ROUNDS // n)
        )
        if problem.size > n:
            near = _with_hub(problem, near, costs)
        walk = yield from greedy_tour(space, problem, edges, ranked)
        yield self._report(walk)
        if not is_on("lin_kernighan"):
            return gave_up("the local search is switched off")
        if initial is not None and self._cost_of(initial) <= self._cost_of(walk):
            walk, initial = initial, None
        del edges, costs, ranked

        jobs = self._options.jobs or (core_count() if n >= _LEAST_POINTS_FOR_ALL_CORES else 1)
        jobs = max(1, min(jobs, core_count(), n // _LEAST_POINTS_PER_JOB))
        with Threads(jobs) as threads:
            search = LinKernighan(problem, self._random, threads, jobs)
            yield from search.load(walk, near)
            yield from self._kick(search, 0)
            for share in _COARSE_SHARES[::2]:
                yield from self._reorder(search, near, share)
            self.has_descended, best = True, initial
            while True:
                best = yield from self._settle(search, near, best)
                yield from search.load(best, near, only_changes=True)
                best = yield from self._anneal(search, best)

    def _settle(self, search: LinKernighan, near: Indices, best: Indices | None) -> Work[Indices]:
        """Search until a round gains next to nothing. Return the best tour, merged with what was found."""
        cost = self._cost_of(search.walk)
        while True:
            yield from self._kick(search, _ROUND_TICKS_PER_POINT * self._n)
            yield from self._reorder(search, near, self._random.choice(_COARSE_SHARES))
            if best is not None:
                yield self._report(best := (yield from merged(search.problem, best, search.walk)))
            before, cost = cost, self._cost_of(search.walk)
            if before - cost <= _STALLED_GAIN * cost and is_on("tour_merging"):
                return search.walk.copy() if best is None else best

    def _anneal(self, search: LinKernighan, best: Indices) -> Work[Indices]:
        """Threshold accepting (Dueck and Scheuer, 1990): keep kicks that lose less than a falling slack."""
        first_slack = _HEAT * np.median(search.problem.legs(best))
        for rounds_left in range(_COOLING_ROUNDS, 0, -1):
            search.slack = int(first_slack * rounds_left / _COOLING_ROUNDS)
            yield from self._kick(search, _ROUND_TICKS_PER_POINT * self._n)
            yield self._report(best := (yield from merged(search.problem, best, search.walk)))
        search.slack = 0
        return best

    def _reorder(self, search: LinKernighan, near: Indices, share: float) -> Work[None]:
        count = int(share * min(self._n, _MOST_COARSE_POINTS)) if is_on("coarse_tours") else 0
        if (walk := (yield from reordered(search, self._space, count))) is not None:
            yield from search.load(walk, near, only_changes=True)
            yield from self._kick(search, 0)

    def _kick(self, search: LinKernighan, ticks: float) -> Work[None]:
        """For about so many ticks in all, and at least to the end of a descent. Moves deepen with time."""
        n, first_cost = self._n, self._cost_of(search.walk) + search.gain
        step_ticks = max(min(STEP_TICKS, _ROUND_TICKS_PER_POINT * n), _STEP_TICKS_PER_POINT * n)
        while ticks > 0 or search.is_descending:
            maturity = (self._ticks + _FREE_TICKS * (search.is_descending and n > _MOST_POINTS_PROVED)) / n
            step = search.advance(step_ticks, 3 + bisect(_DEEPENINGS, maturity))
            ticks, self._ticks = ticks - step.ticks * search.jobs, self._ticks + step.ticks * search.jobs
            if self._ticks > self._next_report:
                yield self._report(search.walk, first_cost - search.gain)
                self._next_report = self._ticks + _TICKS_PER_POINT_BETWEEN_REPORTS * n * search.jobs
            yield step

    def _required(self) -> Edges:
        """With the edges from the hub to any fixed ends."""
        distinct = dict.fromkeys((min(pair), max(pair)) for pair in self._instance.required)
        pairs = self._ranks[np.array([*distinct], np.int32).reshape(-1, 2)]
        ends = [(self._ranks[end], self._n) for end in self._instance.ends or () if end is not None]
        return Edges(*np.concatenate([pairs, np.array(ends, np.int32).reshape(-1, 2)]).T.copy())

    def _walk_of(self, tour: Indices) -> Indices:
        walk = self._ranks[tour]
        return walk if self._instance.ends is None else np.append(walk, np.int32(self._n))

    def _opened(self, walk: Indices) -> Indices:
        """Without the hub."""
        return walk if self._instance.ends is None else np.roll(walk, -int(walk.argmax()))[1:]

    def _cost_of(self, walk: Indices) -> int:
        return int(self._problem.legs(walk).sum())

    def _report(self, walk: Indices, cost: int | None = None) -> Step:
        """A step with the tour, if that is the cheapest yet."""
        cost = self._cost_of(walk) if cost is None else cost
        if cost > self._cost - self._least_gain:
            return PAUSE
        tour, ends = self._space.order[self._opened(walk)], self._instance.ends
        if ends is not None and (tour[-1] == ends.source or tour[0] == ends.target):
            tour = tour[::-1].copy()
        self.best, self._cost = tour, cost
        return pause_after(self._n)._replace(circuits=tour[None])


def _obstacle(problem: Problem, paths: Forest) -> Reason | None:
    """Why no tour holds all the fixed edges, of which ``paths`` has taken those that it could."""
    if np.bincount(np.concatenate(problem.fixed), minlength=1).max() > 2:
        return Reason("too many required edges meet at a vertex, or at a fixed end")
    taken, count = int(paths.degrees.sum()) // 2, len(problem.fixed.tails)
    is_possible = taken == count or taken == problem.size - 1
    return None if is_possible else Reason("the required edges close the tour too soon")


def _with_repeats_chained(space: Space, problem: Problem) -> Edges:
    """The fixed edges, and a path through each set of equal points, which would hide all other neighbours."""
    xyz = space.metric.xyz
    free = np.flatnonzero(problem.fixed_paths().degrees[: len(xyz)] == 0).astype(np.int32)
    keys = (xyz[:, 0] + np.pi * xyz[:, 1] + np.sqrt(2) * xyz[:, 2])[free]
    ordered = np.sort(keys)
    if not (ordered[1:] == ordered[:-1]).any():
        return problem.fixed
    free = free[keys.argsort(kind="stable")]
    is_repeat = ~np.diff(xyz[free], axis=0).any(axis=1)
    chains = free[:-1][is_repeat], free[1:][is_repeat]
    return Edges(*map(np.concatenate, zip(problem.fixed, chains, strict=True)))


def _with_hub(problem: Problem, near: Indices, costs: Costs) -> Indices:
    """Any point may end the path. By the hub's potential, only a move that has gained much tries that."""
    hub = problem.size - 1
    problem.potentials[hub] = np.quantile(costs[:: len(costs) // 1000 + 1], 0.9)
    near = np.column_stack([near, np.full(len(near), hub, np.int32)])
    remotest = problem.potentials[:hub].argpartition(min(hub - 1, near.shape[1]))[: near.shape[1]]
    near[hub] = NONE
    near[hub, : len(remotest)] = remotest
    return near
