"""The tree of branch and cut (Padberg and Rinaldi, 1991): best bound first, with a dive from each branch.

Every cut holds throughout the tree, so all branches share one LP, and differ in its bounds and objective.
"""

from __future__ import annotations

import heapq
from contextlib import closing
from itertools import count
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Search, Verdict
from pyhc.backends.steps import Work
from pyhc.fast.methods.cuts.branching import Brancher
from pyhc.fast.methods.cuts.cutting import CuttingPlanes
from pyhc.fast.methods.cuts.incumbent import Incumbent, LocalSearch
from pyhc.fast.methods.cuts.memory import MemoryBudget
from pyhc.fast.methods.cuts.network import distinct, numbers
from pyhc.fast.methods.cuts.pricing import Pricer, Prices, Unlisted
from pyhc.fast.methods.cuts.relaxation import Objective, Relaxation
from pyhc.fast.methods.cuts.separation import Separator, SideCuts
from pyhc.fast.switches import is_on

_LEAST_GAP = 1e-2
_BRANCH_BYTES = 500  # of Python's objects


class Branch(NamedTuple):
    """The tours that have all of some edges and none of others."""

    bound: int
    taken: Indices
    refused: Indices
    objective: Objective

    @property
    def nbytes(self) -> int:
        return _BRANCH_BYTES + self.taken.nbytes + self.refused.nbytes


def prove(
    incumbent: Incumbent,
    edges: Indices,
    seed: int,
    memory: MemoryBudget,
    local_search: LocalSearch | None = None,
    unlisted: Unlisted | None = None,
    side_cuts: SideCuts | None = None,
) -> Search:
    """Improve the incumbent until it is proved. The LP starts with its edges, and with these."""
    columns = distinct(np.concatenate([edges, incumbent.edges]))
    with closing(Relaxation(incumbent.network, incumbent.costs, columns, memory)) as lp:
        pricer, separator = Pricer(lp, incumbent, unlisted), Separator(lp, seed, side_cuts)
        tree = _Tree(lp, incumbent, CuttingPlanes(lp, incumbent, pricer, separator, local_search))
        stack = [Branch(incumbent.bound, numbers(0), numbers(0), lp.objective)]  # its least bound is first
        heap: list[tuple[int, int, Branch]] = []
        ages, held = count(0, -1), stack[0].nbytes
        while (stack or heap) and not incumbent.is_proved:
            # With memory tight the search is depth first, which keeps one open branch for each level.
            while len(stack) > 1 and not memory.is_tight():
                heapq.heappush(heap, (stack[0].bound, next(ages), stack.pop(0)))
            stack = stack or [heapq.heappop(heap)[2]]
            incumbent.raise_bound(min(stack[0].bound, heap[0][0]) if heap else stack[0].bound)
            branch = stack.pop()
            children = yield from tree.explore(branch)
            stack += reversed(children)
            held += sum(child.nbytes for child in children) - branch.nbytes
            memory.hold("open branches", held)
    incumbent.raise_bound(incumbent.limit + 1)
    return Verdict()


class _Tree:
    def __init__(self, lp: Relaxation, incumbent: Incumbent, planes: CuttingPlanes) -> None:
        self._lp, self._incumbent, self._planes, self._brancher = lp, incumbent, planes, Brancher(lp)
        self._is_at_root = True

    def explore(self, branch: Branch) -> Work[list[Branch]]:
        """The parts of a branch that remain, the most promising first."""
        lp, incumbent = self._lp, self._incumbent
        yield from self._planes.pricer.fix_at_root(incumbent.limit)
        if branch.bound > incumbent.limit or not self._enter(branch):
            return []
        outcome = yield from self._planes.tighten(branch.bound, is_root=self._is_at_root)
        self._is_at_root = False
        if outcome is None:
            return []
        point, prices, bound = outcome
        if point.values is None and not (yield from self._can_meet_degrees()):
            return []
        if point.values is not None and is_on("reduced_cost_fixing"):
            self._fix_by(prices)
        taken, refused = (lp.edges[lp.bounds[side] != lp.root_bounds[side]] for side in (0, 1))
        branch = Branch(bound, taken, refused, lp.objective)
        if lp.bounds[0].sum() >= lp.network.size or (lp.bounds[0] == lp.bounds[1]).all():
            return (yield from self._close_leaf(branch))

        gap = max(incumbent.limit - lp.objective.offset - point.cost, 0) + _LEAST_GAP
        column, is_taken_first = yield from self._brancher.choose(point, gap)
        with_it = branch._replace(taken=np.append(taken, lp.edges[column]))
        without = branch._replace(refused=np.append(refused, lp.edges[column]))
        return [with_it, without] if is_taken_first else [without, with_it]

    def _enter(self, branch: Branch) -> bool:
        """Give the LP the bounds of a branch, unless what is fixed for good contradicts them."""
        lp, bounds = self._lp, self._lp.root_bounds.copy()
        taken, refused = lp.column_of[branch.taken], lp.column_of[branch.refused]
        if (taken < 0).any():
            return False
        bounds[0, taken] = 1
        bounds[1, refused[refused >= 0]] = 0
        if (bounds[0] > bounds[1]).any():
            return False
        lp.set_bounds(bounds)
        if branch.objective is not lp.objective:
            lp.set_objective(branch.objective)
        return True

    def _can_meet_degrees(self) -> Work[bool]:
        """Where the LP has failed, this keeps the tree from trying every set of edges."""
        lp, reserve = self._lp, (yield from self._planes.pricer.reserve())
        taken, allowed = lp.edges[lp.bounds[0] == 1], np.concatenate([lp.edges[lp.bounds[1] == 1], *reserve])
        return bool(lp.network.degrees(taken).max() <= 2 <= lp.network.degrees(allowed).min())

    def _fix_by(self, prices: Prices) -> None:
        """Fix, within this branch, the columns that its prices leave no choice about."""
        bounds, room = self._lp.bounds.copy(), prices.room(self._incumbent.limit)
        is_free = bounds[0] < bounds[1]
        bounds[0, is_free & (prices.reduced_costs < -room)] = 1
        bounds[1, is_free & (prices.reduced_costs > room)] = 0
        self._lp.set_bounds(bounds)

    def _close_leaf(self, branch: Branch) -> Work[list[Branch]]:
        """Deal with a branch whose columns leave no choice, but which the LP was too inaccurate to close."""
        lp = self._lp
        taken, reserve = lp.edges[lp.bounds[0] == 1], (yield from self._planes.pricer.reserve())
        if len(taken) >= lp.network.size or not reserve:
            self._incumbent.offer_edges(taken)
            return []
        lp.add_edges(reserve[0][: lp.network.size])
        return [branch]
