"""The dynamic program's layers. Layer k has a value for each set of k vertices and each last one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import accumulate
from math import comb, factorial

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Step
from pyhc.fast.kernels import load
from pyhc.fast.workers.threads import Threads

kernels = load("subsets")

Words = NDArray[np.int64]

LIMB_BITS: int = kernels.subsets.limb_bits
INFINITE_COST: int = kernels.subsets.infinite_cost

_SETS_PER_STEP = 50_000
_MIN_VERTICES_FOR_THREADS = 16  # with fewer, starting a thread takes longer than it saves


class Layers:
    """Paths from the last vertex: their numbers, or with ``has_costs`` their least costs.

    ``matrix`` has 1 for an arc and 0 for none, or else the arc's cost and `INFINITE_COST`. Unless it is to
    ``keep_all`` for `walk_back`, each layer takes the place of the one before last.
    """

    def __init__(self, matrix: Words, *, has_costs: bool = False, keep_all: bool = True) -> None:
        self._matrix, self._has_costs = matrix, has_costs
        self._m = m = len(matrix) - 1
        starts, length = layout(m, has_costs, keep_all)
        words = np.empty(length, np.int64)
        shapes = [_shape(m, k, has_costs) for k in range(m + 1)]
        self._layers = [
            words[start : start + sets * k * limbs].reshape(sets, k, limbs)
            for start, (sets, k, limbs) in zip(starts, shapes, strict=True)
        ]

    def fill(self, jobs: int) -> Iterator[Step]:
        """Work out every layer. The steps and their ticks do not depend on ``jobs``."""
        m, sets_done, ticks = self._m, 0, ticks_per_set(self._m, self._has_costs)
        arcs = (self._matrix if self._has_costs else -self._matrix)[:m, :m].copy()
        self._layers[1][:, 0, 0] = self._matrix[m, :m]
        jobs = jobs if m >= _MIN_VERTICES_FOR_THREADS else 1
        with Threads(jobs) as threads:
            for k in range(1, m):
                for first in range(0, comb(m, k), jobs * _SETS_PER_STEP):
                    sets = min(jobs * _SETS_PER_STEP, comb(m, k) - first)
                    bounds = [first + sets * share // jobs for share in range(jobs + 1)]
                    threads.map(partial(self._extend, arcs, k), bounds[:-1], bounds[1:])
                    steps = (sets_done + sets) // _SETS_PER_STEP - sets_done // _SETS_PER_STEP
                    sets_done += sets
                    yield from [Step(share_done=sets_done / 2**m, ticks=ticks * _SETS_PER_STEP)] * steps
        yield Step(share_done=1.0, ticks=ticks * (sets_done % _SETS_PER_STEP))

    def closings(self) -> tuple[Words, Words]:
        """For each vertex, the limbs of the paths through all that end there, and its arc to the start."""
        return self._layers[-1][0], self._matrix[:-1, -1]

    def walk_back(self, row_count: int, choose: Callable[[Words, Words], NDArray[np.intp]]) -> Indices:
        """Circuits, all made at once from their ends.

        ``choose`` picks each row's last vertex, as a place among those left. It is given for each the
        limbs of the paths that end there, and the arc on to what has been chosen so far.
        """
        m, each = self._m, np.arange(row_count)
        rows = np.empty((row_count, m + 1), np.int32)
        rows[:, 0] = after = np.full(row_count, m)
        left = np.tile(np.arange(m), (row_count, 1))
        for k in range(m, 0, -1):
            ranks = _binomials(m)[left, np.arange(1, k + 1)].sum(axis=1)
            places = choose(self._layers[k][ranks], self._matrix[left, after[:, None]])
            rows[:, k] = after = left[each, places]
            left = left[left != after[:, None]].reshape(row_count, k - 1)
        return rows

    def _extend(self, arcs: Words, k: int, first: int, end: int) -> None:
        layers = self._layers[k : k + 2]
        kernels.extend_layer(self._has_costs, arcs, _binomials(self._m), first, end - first, *layers)


def ticks_per_set(m: int, has_costs: bool) -> float:
    """Counts are added eight at a time, and costs are compared one by one."""
    return m * (0.018 if has_costs else 0.007)


@cache
def layout(m: int, has_costs: bool, keep_all: bool) -> tuple[list[int], int]:
    """The word at which each layer starts, and the words for all of them."""
    lengths = [sets * k * limbs for sets, k, limbs in (_shape(m, k, has_costs) for k in range(m + 1))]
    if keep_all:
        return [0, *accumulate(lengths[:-1])], sum(lengths)
    even = max(lengths[::2])
    return [k % 2 * even for k in range(m + 1)], even + max(lengths[1::2])


def _shape(m: int, k: int, has_costs: bool) -> tuple[int, int, int]:
    has_one_limb = has_costs or factorial(max(k - 1, 0)) < 1 << LIMB_BITS
    return comb(m, k), k, 1 if has_one_limb else 2


@cache
def _binomials(m: int) -> Words:
    return np.array([[comb(i, j) for j in range(m + 2)] for i in range(m + 1)], np.int64)
