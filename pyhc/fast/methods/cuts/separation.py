"""Separation: finds cuts that the LP's point violates, among the pool's inactive cuts and by the kernels.

Subtour cuts are separated exactly. Domino-parity cuts (Letchford, 2000) and blossoms (Edmonds, 1965) are
separated by a heuristic, once few subtour cuts are violated.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work
from pyhc.fast.methods.cuts.network import NONE, Costs, Reals, counted, kernels, numbers
from pyhc.fast.methods.cuts.pool import Handles
from pyhc.fast.methods.cuts.relaxation import EPSILON, Point, Relaxation
from pyhc.fast.seeds import kernel_state, substream
from pyhc.fast.switches import is_on

_LEAST_VIOLATION = 1e-2
_INACTIVE_ENTRIES_PER_NODE = 300
_MOST_INACTIVE_ENTRIES = 1 << 19
_TRIALS = 5
_FEW_SUBTOURS_PER_NODE = 0.02
_CUTS_PER_ROUND, _MORE_CUTS_PER_NODE = 30, 0.15
# Where cuts are costly, it pays to look harder for them, and to take only a few small ones.
_TRIALS_IF_COSTLY, _CUTS_PER_ROUND_IF_COSTLY = 10, 90
_CALL_TICKS = 100  # of Python around each kernel
_SUBTOUR_TICKS_PER_EDGE, _COMB_TICKS_PER_EDGE = 2.5, 4  # of the support graph
_ENTRIES_MEASURED_PER_TICK = 35

# Finds cuts that only some tours keep, from the tails, heads and values of the edges that a point uses.
SideCuts = Callable[[Indices, Indices, Reals], Work[Handles]]


class Separator:
    def __init__(self, relaxation: Relaxation, seed: int, side_cuts: SideCuts | None) -> None:
        self._lp, self._side_cuts = relaxation, side_cuts
        self._random = substream(seed, "cuts separation")
        self._inactive = numbers(0)  # the cuts that have left the LP, the newest last
        self.subtour_count = 0  # in the last round, side cuts included

    def separate(self, point: Point, values: Reals, too_few: int) -> Work[Indices]:
        """The best violated cuts. No tour within the limit fits within ``too_few`` nodes."""
        lp, network, pool = self._lp, self._lp.network, self._lp.pool
        self._forget_oldest()
        is_used = (values > EPSILON) & (point.edges < network.starts[-1])
        edges, x = point.edges[is_used], values[is_used]
        support = network.tails[edges], network.heads[edges], x
        presence = np.ones(network.size)
        if network.has_skips:
            columns = lp.column_of[network.skips]
            presence -= np.where((network.skips != NONE) & (columns >= 0), values[columns], 0)

        first = len(pool)
        pool.make_room()
        problem = edges, *support, network.split_offset, network.skips, presence, too_few
        state = kernel_state(self._random)
        counted(kernels.find_subtours(*problem, state, pool.cuts, pool.entries, pool.used))
        if self._side_cuts is not None:
            pool.add((yield from self._side_cuts(*support)))
        found = self.subtour_count = len(pool) - first
        subtours = numbers(first, first + found)
        measuring = pool.sizes(self._inactive).sum() / _ENTRIES_MEASURED_PER_TICK  # in `_choose`, below
        yield Step(ticks=2 * _CALL_TICKS + _SUBTOUR_TICKS_PER_EDGE * len(edges) + float(measuring))
        # With skips only blossoms hold, and a digraph's network is bipartite, so it violates none.
        has_combs = not (network.has_skips and network.split_offset) and x.min(initial=1) < 1 - EPSILON
        if has_combs and found <= 2 + _FEW_SUBTOURS_PER_NODE * network.size:
            seeds = lp.cuts[point.duals[network.size :] > 0]
            # Plain blossoms may have more teeth than a cut has room for dominoes.
            kinds = [True] * (is_on("domino_parity") and not network.has_skips) + [False] * is_on("blossoms")
            trials = _TRIALS_IF_COSTLY if network.has_costly_cuts else _TRIALS
            for has_dominoes in kinds:
                pool.make_room()
                search = edges, *support, has_dominoes, seeds, trials, kernel_state(self._random)
                counted(kernels.find_combs(network.size, *search, pool.cuts, pool.entries, pool.used))
                yield Step(ticks=_CALL_TICKS + _COMB_TICKS_PER_EDGE * len(edges))
                if len(pool) > first + found:
                    break
        others = np.concatenate([self._inactive, numbers(first + found, len(pool))])
        return self._choose(subtours, others, support, values)

    def retire(self, cuts: Indices) -> None:
        self._inactive = np.concatenate([self._inactive, cuts])

    def _choose(
        self, subtours: Indices, others: Indices, support: tuple[Indices, Indices, Reals], values: Reals
    ) -> Indices:
        """All the new subtour cuts, and those others that are most violated for their size."""
        lp, cuts = self._lp, np.concatenate([subtours, others])
        if not len(others):
            return subtours
        slacks: Reals = np.empty(len(cuts))
        hashes: Costs = np.empty(len(cuts), np.int64)
        point = lp.network.size, *support, lp.column_of, values
        counted(kernels.measure_slacks(*point, lp.pool.cuts, lp.pool.entries, cuts, slacks, hashes))
        slacks[: len(subtours)] = -np.inf
        violated = np.flatnonzero(slacks < -_LEAST_VIOLATION)
        count, power = int(_CUTS_PER_ROUND + _MORE_CUTS_PER_NODE * lp.network.size), 0.5
        if lp.network.has_costly_cuts:
            count, power = _CUTS_PER_ROUND_IF_COSTLY, 1
        ranked = violated[(slacks[violated] / lp.pool.sizes(cuts[violated]) ** power).argsort(kind="stable")]
        firsts: dict[int, int] = {}
        for key, place in zip(hashes[ranked].tolist(), ranked.tolist(), strict=True):
            firsts.setdefault(key, place)
        is_chosen = np.zeros(len(cuts), bool)
        is_chosen[list(firsts.values())[: len(subtours) + count]] = True
        self._inactive = self._inactive[~is_chosen[len(subtours) : len(subtours) + len(self._inactive)]]
        return cuts[is_chosen]

    def _forget_oldest(self) -> None:
        lp, pool = self._lp, self._lp.pool
        allowed = min(_INACTIVE_ENTRIES_PER_NODE * lp.network.size, _MOST_INACTIVE_ENTRIES)
        if lp.memory.is_tight() or not is_on("cut_pool"):
            allowed = 0
        if pool.entry_count <= allowed:
            return
        self._inactive = self._inactive[pool.sizes(self._inactive)[::-1].cumsum()[::-1] <= allowed]
        if pool.entry_count > (3 if allowed else 1.5) * (allowed + pool.sizes(lp.cuts).sum()):
            pool.keep(np.concatenate([lp.cuts, self._inactive]))
            lp.cuts, self._inactive = numbers(len(lp.cuts)), numbers(len(lp.cuts), len(pool))
