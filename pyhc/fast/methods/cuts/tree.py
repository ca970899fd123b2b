"""Branch and cut. It dives from the branch of least bound, and every cut holds throughout the tree."""

from __future__ import annotations

import heapq
from contextlib import closing
from itertools import count
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.steps import Work
from pyhc.fast.methods.cuts.branching import Brancher
from pyhc.fast.methods.cuts.cutting import Cutter
from pyhc.fast.methods.cuts.incumbent import Incumbent, LocalSearch
from pyhc.fast.methods.cuts.network import distinct, numbers
from pyhc.fast.methods.cuts.pricing import Prices
from pyhc.fast.methods.cuts.relaxation import Relaxation

_LEAST_GAP = 1e-2


class Branch(NamedTuple):
    """The tours that have all of some edges and none of others."""

    bound: int
    taken: Indices
    refused: Indices


def prove(incumbent: Incumbent, edges: Indices, local_search: LocalSearch, seed: int) -> Work[None]:
    """Improve the incumbent until it is proved. The LP starts with its edges, and with these."""
    columns = distinct(np.concatenate([edges, incumbent.edges]))
    with closing(Relaxation(incumbent.network, incumbent.costs, columns)) as lp:
        tree = _Tree(lp, incumbent, Cutter(lp, incumbent, local_search, seed))
        waiting: list[tuple[int, int, Branch]] = []
        branches, ages = [Branch(incumbent.bound, numbers(0), numbers(0))], count(0, -1)
        while (branches or waiting) and not incumbent.is_proved:
            for other in branches[1:]:
                heapq.heappush(waiting, (other.bound, next(ages), other))
            branch = branches[0] if branches else heapq.heappop(waiting)[2]
            incumbent.raise_bound(min(branch.bound, waiting[0][0]) if waiting else branch.bound)
            branches = yield from tree.explore(branch)
    incumbent.raise_bound(incumbent.limit + 1)


class _Tree:
    def __init__(self, lp: Relaxation, incumbent: Incumbent, cutter: Cutter) -> None:
        self._lp, self._incumbent, self._cutter, self._brancher = lp, incumbent, cutter, Brancher(lp)
        self._is_at_root = True

    def explore(self, branch: Branch) -> Work[list[Branch]]:
        """The parts of a branch that remain, the most promising first."""
        lp, incumbent = self._lp, self._incumbent
        yield from self._cutter.rule_out()
        if branch.bound > incumbent.limit or not self._enter(branch):
            return []
        outcome = yield from self._cutter.tighten(branch.bound, is_root=self._is_at_root)
        self._is_at_root = False
        if outcome is None:
            return []
        point, prices, bound = outcome
        if point.values is not None:
            self._fix_by(prices)
        taken, refused = (lp.edges[lp.bounds[side] != lp.root_bounds[side]] for side in (0, 1))
        if lp.bounds[0].sum() >= lp.network.size or (lp.bounds[0] == lp.bounds[1]).all():
            return (yield from self._settle(Branch(bound, taken, refused)))

        gap = max(incumbent.limit - lp.offset - point.objective, 0) + _LEAST_GAP
        place, is_taken_first = yield from self._brancher.choose(point, gap)
        edge = lp.edges[place]
        with_it, without = (
            Branch(bound, np.append(taken, edge), refused),
            Branch(bound, taken, np.append(refused, edge)),
        )
        return [with_it, without] if is_taken_first else [without, with_it]

    def _enter(self, branch: Branch) -> bool:
        """Give the LP the bounds of a branch, unless what is settled for good contradicts them."""
        lp = self._lp
        bounds, taken, refused = lp.root_bounds.copy(), lp.place_of[branch.taken], lp.place_of[branch.refused]
        if (taken < 0).any():
            return False
        bounds[0, taken] = 1
        bounds[1, refused[refused >= 0]] = 0
        if (bounds[0] > bounds[1]).any():
            return False
        lp.set_bounds(bounds)
        return True

    def _fix_by(self, prices: Prices) -> None:
        """Fix, within this branch, the columns that its prices leave no choice about."""
        bounds, room = self._lp.bounds.copy(), prices.room(self._incumbent.limit)
        is_free = bounds[0] < bounds[1]
        bounds[0, is_free & (prices.reduced_costs < -room)] = 1
        bounds[1, is_free & (prices.reduced_costs > room)] = 0
        self._lp.set_bounds(bounds)

    def _settle(self, branch: Branch) -> Work[list[Branch]]:
        """Deal with a branch whose columns leave no choice, but which the LP was too blurred to close."""
        lp = self._lp
        taken, reserve = lp.edges[lp.bounds[0] == 1], (yield from self._cutter.pricer.reserve())
        if len(taken) >= lp.network.size or not reserve:
            self._incumbent.offer_edges(taken)
            return []
        lp.add_edges(reserve[0][: lp.network.size])
        return [branch]
