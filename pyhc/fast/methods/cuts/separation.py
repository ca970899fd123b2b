"""Finds cuts that a point violates: among those that have left the LP, and by the compiled searches."""

from __future__ import annotations

import random

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.steps import PAUSE, Work
from pyhc.fast.methods.cuts.network import NONE, Costs, Reals, counted, kernels, numbers
from pyhc.fast.methods.cuts.relaxation import EPSILON, Point, Relaxation

_LEAST_VIOLATION = 1e-2
_POOL_ENTRIES_PER_NODE = 300
_MOST_POOL_ENTRIES = 1 << 19
_TRIALS = 5
_FEW_SUBTOURS = 0.02  # a node: with no more violated than this, combs are sought too
_CUTS_PER_ROUND = 30, 0.15  # and so many more a node


class Separator:
    def __init__(self, relaxation: Relaxation, seed: int) -> None:
        self._lp = relaxation
        self._network = relaxation.network
        self._random = random.Random(seed)
        self._pool = numbers(0)  # the newest last
        self.subtour_count = 0  # in the last round

    def separate(self, point: Point, values: Reals, too_few: int) -> Work[Indices]:
        """The best violated cuts. None that is wanted of the tours fits within ``too_few`` nodes."""
        lp, network, store = self._lp, self._network, self._lp.store
        self._forget_oldest()
        is_used = (values > EPSILON) & (point.edges < network.starts[-1])
        edges, x = point.edges[is_used], values[is_used]
        support = network.tails[edges], network.heads[edges], x
        presence = np.ones(network.size)
        if network.has_skips:
            places = lp.place_of[network.skips]
            presence -= np.where((network.skips != NONE) & (places >= 0), values[places], 0)

        first = len(store)
        store.make_room()
        problem = network.size, edges, *support, network.twin_gap, network.skips, presence, too_few
        found = counted(
            kernels.find_subtours(*problem, self._seed(), store.cuts, store.entries, store.counts)
        )
        self.subtour_count = found
        subtours = numbers(first, first + found)
        yield PAUSE
        # The cycle covers of a digraph have no blossoms, which are all that holds where there are skips.
        has_combs = not (network.has_skips and network.twin_gap) and x.min(initial=1) < 1 - EPSILON
        if has_combs and found <= 2 + _FEW_SUBTOURS * network.size:
            seeds = lp.cuts[point.duals[network.size :] > 0]
            # Plain blossoms may have more teeth than a cut has room for dominoes.
            for has_dominoes in (False,) if network.has_skips else (True, False):
                store.make_room()
                search = network.size, edges, *support, has_dominoes, seeds, _TRIALS, self._seed()
                combs = counted(kernels.find_combs(*search, store.cuts, store.entries, store.counts))
                yield PAUSE
                if combs:
                    break
        others = np.concatenate([self._pool, numbers(first + found, len(store))])
        return self._choose(subtours, others, support, values)

    def retire(self, cuts: Indices) -> None:
        self._pool = np.concatenate([self._pool, cuts])

    def _choose(
        self, subtours: Indices, others: Indices, support: tuple[Indices, Indices, Reals], values: Reals
    ) -> Indices:
        """All the new subtour cuts, and those others that are most violated for their size."""
        lp, cuts = self._lp, np.concatenate([subtours, others])
        if not len(others):
            return subtours
        slacks: Reals = np.empty(len(cuts))
        prints: Costs = np.empty(len(cuts), np.int64)
        point = self._network.size, *support, lp.place_of, values
        counted(kernels.measure_slacks(*point, lp.store.cuts, lp.store.entries, cuts, slacks, prints))
        slacks[: len(subtours)] = -np.inf
        violated = np.flatnonzero(slacks < -_LEAST_VIOLATION)
        ranked = violated[(slacks[violated] / lp.store.sizes(cuts[violated]) ** 0.5).argsort(kind="stable")]
        firsts: dict[int, int] = {}
        for print_, place in zip(prints[ranked].tolist(), ranked.tolist(), strict=True):
            firsts.setdefault(print_, place)
        count = len(subtours) + int(_CUTS_PER_ROUND[0] + _CUTS_PER_ROUND[1] * self._network.size)
        is_chosen = np.zeros(len(cuts), bool)
        is_chosen[list(firsts.values())[:count]] = True
        self._pool = self._pool[~is_chosen[len(subtours) : len(subtours) + len(self._pool)]]
        return cuts[is_chosen]

    def _forget_oldest(self) -> None:
        lp, store = self._lp, self._lp.store
        allowed = min(_POOL_ENTRIES_PER_NODE * self._network.size, _MOST_POOL_ENTRIES)
        if store.counts[1] <= allowed:
            return
        self._pool = self._pool[store.sizes(self._pool)[::-1].cumsum()[::-1] <= allowed]
        if store.counts[1] > 3 * (allowed + store.sizes(lp.cuts).sum()):
            store.keep(np.concatenate([lp.cuts, self._pool]))
            lp.cuts, self._pool = numbers(len(lp.cuts)), numbers(len(lp.cuts), len(store))

    def _seed(self) -> int:
        return self._random.getrandbits(62) | 1
