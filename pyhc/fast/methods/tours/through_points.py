"""Ever cheaper tours through points, in memory that grows only as their number.

The nodes are the points in the k-d tree's order. A path is closed by one more node, the hub.
"""

from __future__ import annotations

from math import inf
from random import Random

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Reason, Request, Search, Step, Verdict
from pyhc.backends.steps import Work, beyond_reach, gave_up, pause_after
from pyhc.fast.kernels import NONE, blanks
from pyhc.fast.methods.tours.candidates import by_alpha
from pyhc.fast.methods.tours.problem import CHUNK, Costs, Edges, Forest, Listing, Problem, kernels, ranking
from pyhc.fast.methods.tours.search import STEP_TICKS, LinKernighan
from pyhc.fast.seeds import substream
from pyhc.fast.structure.space import Space, build_space, in_tree
from pyhc.fast.switches import is_on
from pyhc.fast.workers.threads import Threads
from pyhc.machine import core_count

_FIRST_BYTES_PER_POINT, _BYTES_PER_POINT = 150, 700

_CLOSEST, _PER_QUADRANT = 5, 2
_POINTS_PER_STEP, _TICKS_PER_POINT = 1 << 14, 1.5  # in the search for neighbours
_STEP_CUTS = 5
_COARSE_SHARES = 0.005, 0.01, 0.02, 0.05, 0.1
_TICKS_PER_COARSE_EDGE, _COARSE_PAUSE = 100, 4
_MOST_ENDS_JOINED_AT_ONCE = 600
_ASCENT_ROUNDS, _ASCENT_NODE_ROUNDS = 100, 4_000_000
_LEAST_POINTS_PER_JOB, _LEAST_POINTS_FOR_ALL_CORES = 500, 10_000
_STEP_TICKS_PER_POINT, _TICKS_PER_POINT_BETWEEN_REPORTS = 0.05, 1


class PointTours:
    """``best`` is the last tour that was reported or accepted, as the instance numbers it."""

    def __init__(self, instance: Instance, request: Request) -> None:
        self._instance, self._options = instance, request.options
        self._n = instance.graph.vertex_count
        self.best: Indices | None = None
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
        problem = Problem(space.metric, Listing(), np.zeros(size, np.int64), self._required())
        paths, required = problem.fixed_paths(), len(problem.fixed.tails)
        if reason := _obstacle(problem, paths):
            return Verdict(reason=reason)
        initial = None if instance.initial is None else self._walk_of(instance.initial)
        yield self._report(problem.joined(paths, ends_tried=1) if initial is None else initial)
        if required >= size - 1:
            return Verdict()
        if memory < self.bytes_needed():
            return beyond_reach()
        return (yield from self._improve(problem, initial))

    def _improve(self, problem: Problem, initial: Indices | None) -> Search:
        space, n = self._space, self._n
        problem = problem._replace(fixed=_with_repeats_chained(space, problem))
        yield pause_after(10 * n)
        edges = yield from _neighbours(space, problem.fixed_paths(), _PER_QUADRANT if n < 200_000 else 1)
        if not len(edges.tails):
            return gave_up("the points are all the same")
        costs = yield from _costs(space, edges)
        yield self._report((yield from _greedy(space, problem, edges, ranking(costs))))
        near, ranked = yield from by_alpha(problem, edges, costs, min(_ASCENT_ROUNDS, _ASCENT_NODE_ROUNDS // n))
        if problem.size > n:
            near = _with_hub(problem, near, costs)
        walk = yield from _greedy(space, problem, edges, ranked)
        del edges, costs, ranked
        yield self._report(walk)
        if initial is not None and self._cost_of(initial) <= self._cost_of(walk):
            walk = initial
        return (yield from self._kick(problem, walk, near))

    def _kick(self, problem: Problem, walk: Indices, near: Indices) -> Search:
        if not is_on("lin_kernighan"):
            return gave_up("the local search is switched off")
        n = self._n
        jobs = self._options.jobs or (core_count() if n >= _LEAST_POINTS_FOR_ALL_CORES else 1)
        jobs = max(1, min(jobs, core_count(), n // _LEAST_POINTS_PER_JOB))
        with Threads(jobs) as threads:
            random = substream(self._options.seed, "tours")
            self.lk = search = LinKernighan(problem, random, threads, jobs)
            yield from search.load(walk, near)
            first_cost, unreported, until_coarse = self._cost_of(walk), 0.0, 0.0
            while True:
                if until_coarse <= 0 and not search.is_descending and is_on("coarse_tours"):
                    count = int(n * random.choice(_COARSE_SHARES))
                    walk = yield from reordered(self._space, search, count, random)
                    if walk is not None:
                        yield from search.load(walk, near, only_changes=True)
                        first_cost = self._cost_of(walk)
                    until_coarse = _TICKS_PER_COARSE_EDGE * count * _COARSE_PAUSE
                step = search.advance(max(STEP_TICKS, n * _STEP_TICKS_PER_POINT), _STEP_CUTS)
                unreported, until_coarse = unreported + step.ticks, until_coarse - step.ticks
                cost = first_cost - search.gain
                if unreported > _TICKS_PER_POINT_BETWEEN_REPORTS * n and cost <= self._cost - self._least_gain:
                    yield self._report(search.walk, cost)
                    unreported = 0
                yield step

    def _required(self) -> Edges:
        """With the edges from the hub to any fixed ends."""
        pairs = self._ranks[np.array(self._instance.required, np.int32).reshape(-1, 2)]
        ends = [(self._ranks[end], self._n) for end in self._instance.ends or () if end is not None]
        return Edges(*np.concatenate([pairs, np.array(ends, np.int32).reshape(-1, 2)]).T.copy())

    def _walk_of(self, tour: Indices) -> Indices:
        walk = self._ranks[tour]
        return walk if self._instance.ends is None else np.append(walk, np.int32(self._n))

    def _opened(self, walk: Indices) -> Indices:
        """Without the hub."""
        return walk if self._instance.ends is None else np.roll(walk, -int(walk.argmax()))[1:]

    def _cost_of(self, walk: Indices) -> int:
        tour = self._opened(walk)
        legs = self._space.costs(tour, np.roll(tour, -1))
        return int(legs[: None if self._instance.ends is None else -1].sum())

    def _report(self, walk: Indices, cost: int | None = None) -> Step:
        """A step with the tour, if that is the cheapest yet."""
        cost = self._cost_of(walk) if cost is None else cost
        if cost > self._cost - self._least_gain:
            return pause_after(self._n)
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
    """The fixed edges, and a path through each set of equal points, lest those be all each other's neighbours."""
    xyz = space.metric.xyz
    free = np.flatnonzero(problem.fixed_paths().degrees[: len(xyz)] == 0).astype(np.int32)
    keys = (xyz[:, 0] + np.pi * xyz[:, 1] + np.e * xyz[:, 2])[free]
    ordered = np.sort(keys)
    if not (ordered[1:] == ordered[:-1]).any():
        return problem.fixed
    free = free[keys.argsort(kind="stable")]
    is_repeat = ~np.diff(xyz[free], axis=0).any(axis=1)
    chains = free[:-1][is_repeat], free[1:][is_repeat]
    return Edges(*map(np.concatenate, zip(problem.fixed, chains, strict=True)))


def _neighbours(space: Space, paths: Forest, per_quadrant: int) -> Work[Edges]:
    """Short edges between the ends of the paths, each once."""
    ends = np.flatnonzero(paths.degrees[: len(space.order)] < 2).astype(np.int32)
    if len(ends) < len(space.order):
        space = yield from in_tree(space.metric._replace(xyz=space.metric.xyz[ends]), space.unit)
        ends = ends[space.order]
    found = blanks(len(ends), _CLOSEST + 4 * per_quadrant)
    tree = space.metric.rule, space.metric.xyz, space.boxes
    firsts, parts = range(0, len(ends), _POINTS_PER_STEP), []
    for first in firsts:
        rows = found[first : first + _POINTS_PER_STEP]
        kernels.quadrant_neighbours(*tree, _CLOSEST, per_quadrant, first, rows)
        yield Step(ticks=_TICKS_PER_POINT * len(rows))
    for first in firsts:
        rows = found[first : first + _POINTS_PER_STEP]
        tails, heads = first + np.nonzero(rows != NONE)[0], rows[rows != NONE]
        is_new = heads > tails
        is_new[~is_new] = (found[heads[~is_new]] != tails[~is_new, None]).all(axis=1)
        tails, heads = ends[tails[is_new]], ends[heads[is_new]]
        is_free = paths.links[tails, 0] != heads
        parts.append((tails[is_free], heads[is_free]))
        yield pause_after(5 * rows.size)
    return Edges(*map(np.concatenate, zip(*parts, strict=True)))


def _costs(space: Space, edges: Edges) -> Work[Costs]:
    costs = np.empty(len(edges.tails), np.int64)
    for part in (slice(first, first + CHUNK) for first in range(0, len(costs), CHUNK)):
        costs[part] = space.costs(edges.tails[part], edges.heads[part])
        yield pause_after(len(costs[part]))
    return costs


def _greedy(space: Space, problem: Problem, edges: Edges, ranked: Indices) -> Work[Indices]:
    """Bentley's (1992) multiple-fragment tour. When the edges run out, more are found among the ends."""
    paths = problem.fixed_paths()
    yield from paths.grow(edges, ranked)
    while np.count_nonzero(paths.degrees < 2) > _MOST_ENDS_JOINED_AT_ONCE:
        edges = yield from _neighbours(space, paths, 1)
        yield from paths.grow(edges, ranking((yield from _costs(space, edges))))
    return problem.joined(paths)


def _with_hub(problem: Problem, near: Indices, costs: Costs) -> Indices:
    """Any point may end the path. The hub's potential keeps a move from trying that unless it has gained much."""
    hub = problem.size - 1
    problem.potentials[hub] = np.quantile(costs[:: len(costs) // 1000 + 1], 0.9)
    near = np.column_stack([near, np.full(len(near), hub, np.int32)])
    near[hub, -1] = NONE
    near[hub, 0] = problem.potentials[:hub].argmin()
    return near


def reordered(space: Space, search: LinKernighan, count: int, random: Random) -> Work[Indices | None]:
    """A cheaper walk, if one comes of cutting the longest edges and solving for the paths that are left.

    This puts clusters in order, which moves among near neighbours hardly can.
    """
    walk = search.walk
    following = np.roll(walk, -1)
    is_free = (search.partners[walk] != following[:, None]).all(axis=1)
    is_free &= np.maximum(walk, following) < len(space.order)  # the hub stays where it is
    legs = np.zeros(len(walk), np.int64)
    legs[is_free] = space.costs(walk[is_free], following[is_free])
    yield pause_after(10 * len(walk))
    cuts = np.sort(np.argpartition(-legs, count)[:count])
    cuts = cuts[legs[cuts] > 0]
    if len(cuts) < 8:
        return None
    walk, lasts = np.roll(walk, -1 - cuts[-1]), cuts + (len(walk) - 1 - cuts[-1])
    places = np.column_stack([np.append(0, lasts[:-1] + 1), lasts]).ravel()  # of each path's two ends
    coarse = yield from in_tree(space.metric._replace(xyz=space.metric.xyz[walk[places]]), space.unit)
    ranks = coarse.ranks()
    problem = Problem(coarse.metric, Listing(), np.zeros(len(ranks), np.int64), Edges(*ranks.reshape(-1, 2).T.copy()))
    edges = yield from _neighbours(coarse, problem.fixed_paths(), _PER_QUADRANT)
    if not len(edges.tails):
        return None
    near, _ = yield from by_alpha(problem, edges, (yield from _costs(coarse, edges)), 20)
    inner, ticks = LinKernighan(problem, random), float(_TICKS_PER_COARSE_EDGE * count)
    yield from inner.load(ranks, near)
    while ticks > 0:
        yield (step := inner.advance(min(ticks, STEP_TICKS), _COARSE_CUTS))
        ticks -= step.ticks
    if not inner.gain:
        return None
    ends = coarse.order[inner.walk]
    entries, exits = places[np.roll(ends, int(ends[0] ^ ends[1] != 1))].reshape(-1, 2).T
    lengths, ways = np.abs(exits - entries) + 1, np.where(exits < entries, -1, 1)
    origins = entries - ways * (lengths.cumsum() - lengths)
    return walk[origins.repeat(lengths) + ways.repeat(lengths) * np.arange(len(walk))]
_COARSE_CUTS = 3
