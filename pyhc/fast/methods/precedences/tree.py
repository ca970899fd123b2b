"""Branch and cut for a path in order (Ascheuer, Jünger and Reinelt, 2000): best bound first, with dives.

The cuts know nothing of pins. Where the LP's point is no guide, because it is a path that breaks one or
because HiGHS was inaccurate, the branching extends the path from its source. So the tree is exact whatever
the LP says.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable
from contextlib import closing
from itertools import count

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Step, Verdict
from pyhc.backends.steps import Work, beyond_reach, pause_after, with_steps_changed
from pyhc.fast.kernels import NONE, blanks, zeros
from pyhc.fast.methods.cuts.memory import MemoryBudget, OverBudgetError
from pyhc.fast.methods.precedences.problem import BYTES_PER_PAIR, Costs, Flags, Problem, Reals, tabulate
from pyhc.fast.methods.precedences.relaxation import Prices, Relaxation
from pyhc.fast.methods.precedences.separation import Separator
from pyhc.fast.seeds import subseed
from pyhc.fast.switches import is_on

_EPSILON = 1e-6
_ENTERING_PER_VERTEX = 3
# Cutting stops when so many rounds have closed less than this share of the gap.
_ROOT_TAILING_OFF, _TAILING_OFF = (10, 0.01), (2, 0.1)
_CANDIDATES, _TRIAL_ITERATIONS = 6, 30  # of strong branching
_BRANCH_BYTES = 500  # of Python's objects

# A bound, a number that puts the newest first, the arcs taken, and a bit for each arc allowed.
_Branch = tuple[int, int, Indices, NDArray[np.uint8]]


def branch_and_cut(instance: Instance, request: Request, incumbent: Callable[[], Indices | None]) -> Search:
    memory = MemoryBudget(request.options)
    try:
        memory.hold("tables", BYTES_PER_PAIR * instance.graph.vertex_count**2)
        problem = yield from tabulate(instance)
        if (yield from problem.first_sequence()) is None:
            return Verdict()
        with closing(Relaxation(problem, memory)) as lp:
            tree = _Tree(problem, lp, request, incumbent)
            tree.accept(instance.initial)
            return (yield from with_steps_changed(tree.search(memory), tree.with_news))
    except OverBudgetError:
        return beyond_reach()


class _Tree:
    """Costs and bounds here leave out the LP's offset. Paths are sought that cost at most ``_limit``."""

    def __init__(
        self, problem: Problem, lp: Relaxation, request: Request, incumbent: Callable[[], Indices | None]
    ) -> None:
        self._problem, self._lp, self._tolerance, self._incumbent = problem, lp, request.tolerance, incumbent
        self._separator = Separator(problem, subseed(request.options.seed, "precedence cuts"))
        self._limit = (problem.size - 1) * int(lp.costs.max(initial=0))
        self._bound, self._told, self._ages = 0, -1, count(-1, -1)
        self._cost = 0.0  # of the LP's last point
        self._new_path: Indices | None = None
        self._root_prices: Prices | None = None

    def accept(self, path: Indices | None) -> bool:
        """Lower the limit to beat a path, unless it is above the limit."""
        if path is None or (cost := self._problem.cost(path) - self._lp.offset) > self._limit:
            return False
        size = int(np.abs(self._problem.costs[path[:-1], path[1:]]).sum())
        self._limit = cost - int(size * self._tolerance) - 1
        return True

    def with_news(self, step: Step) -> Step:
        rows, self._new_path = None if self._new_path is None else self._new_path[None], None
        bound = min(self._bound, self._limit + 1)
        is_higher, self._told = bound > self._told, max(bound, self._told)
        return step._replace(circuits=rows, bound=bound + self._lp.offset if is_higher else None)

    def search(self, memory: MemoryBudget) -> Search:
        lp = self._lp
        yield from self._enter(np.arange(len(lp.costs), dtype=np.int32), lp.costs)
        stack: list[_Branch] = [(0, 0, zeros(0), np.packbits(np.ones(len(lp.costs), bool)))]
        heap: list[_Branch] = []
        while stack or heap:
            # With memory tight the search is depth first. The least bound of the stack is its first.
            while len(stack) > 1 and not memory.is_tight():
                heapq.heappush(heap, stack.pop(0))
            stack = stack or [heapq.heappop(heap)]
            self._bound = max(self._bound, min(stack[:1] + heap[:1])[0])
            if self._bound > self._limit:
                break
            stack += yield from self._explore(stack.pop())
            each = _BRANCH_BYTES + 4 * self._problem.size + len(lp.costs) // 8
            memory.hold("open branches", each * (len(stack) + len(heap)))
        self._bound = self._limit + 1
        yield Step()
        return Verdict()

    def _explore(self, branch: _Branch) -> Work[list[_Branch]]:
        """The parts of a branch that remain, the most promising last."""
        lp, (bound, age, taken, allowed) = self._lp, branch
        is_taken, is_allowed = np.zeros(len(lp.costs), bool), np.unpackbits(allowed, count=len(lp.costs)) > 0
        is_taken[taken] = True
        if not lp.has_column[taken].all():
            lp.add_arcs(taken[~lp.has_column[taken]])
        history: list[float] = []
        while True:
            self.accept(self._incumbent())
            is_allowed &= (is_live := self._live_arcs())
            if bound > self._limit or not is_allowed[taken].all():
                return []
            lp.restrict(is_taken, is_allowed)
            values, duals = yield from lp.solve()
            self._cost = lp.cost()
            prices = yield from lp.price(duals, is_taken, is_allowed, is_ray=values is None)
            if values is not None:
                bound = max(bound, prices.bound)
                if is_on("reduced_cost_fixing"):
                    is_allowed[prices.arcs[prices.reduced_costs > prices.room(self._limit)]] = False
                    self._root_prices = self._root_prices if age else prices
                self._bound = self._bound if age else bound
            if bound > self._limit or (values is None and prices.total > 0):
                return []
            is_negative = prices.reduced_costs < -(1 << 13)  # the rest may be the LP's rounding errors
            has_grown = yield from self._enter(prices.arcs[is_negative], prices.reduced_costs[is_negative])
            if values is not None and (yield from self._cut(values, history, is_live, is_root=not age)):
                continue
            if not has_grown:
                break
        arc = NONE if values is None else (yield from self._strongest_arc(values))
        if arc == NONE and (arc := self._next_arc(taken, is_allowed, values)) == NONE:
            return []
        with_it = np.packbits(is_allowed & ((lp.tails == lp.tails[arc]) == (lp.heads == lp.heads[arc])))
        is_allowed[arc] = False
        return [
            (bound, next(self._ages), taken, np.packbits(is_allowed)),
            (bound, next(self._ages), np.append(taken, arc), with_it),
        ]

    def _live_arcs(self) -> Flags:
        """Those that the root's prices do not rule out of every path within the limit."""
        is_live = self._lp.costs <= self._limit
        if (prices := self._root_prices) is not None:
            is_priced = np.zeros_like(is_live)
            is_priced[prices.arcs] = prices.reduced_costs <= prices.room(self._limit)
            is_live &= is_priced
        return is_live

    def _enter(self, arcs: Indices, costs: Costs) -> Work[bool]:
        """Give columns to the cheapest few of these arcs at each vertex. Return whether any was new."""
        lp, count = self._lp, len(self._lp.columns)
        for ends in (lp.tails, lp.heads) * _ENTERING_PER_VERTEX:
            if not (is_new := ~lp.has_column[arcs]).any():
                break
            arcs, costs = arcs[is_new], costs[is_new]
            least, chosen = np.full(self._problem.size, costs.max()), blanks(self._problem.size)
            np.minimum.at(least, ends[arcs], costs)
            cheapest = arcs[costs == least[ends[arcs]]]
            np.maximum.at(chosen, ends[cheapest], cheapest)
            lp.add_arcs(chosen[chosen != NONE])
            yield pause_after(10_000 + 3 * len(arcs))
        return len(lp.columns) > count

    def _cut(self, values: Reals, history: list[float], is_live: Flags, *, is_root: bool) -> Work[bool]:
        """Add violated cuts, unless that seems not to pay. A point that is a path is offered."""
        lp, (rounds, share) = self._lp, _ROOT_TAILING_OFF if is_root else _TAILING_OFF
        support, values = lp.columns[: len(values)][values > _EPSILON], values[values > _EPSILON]
        is_whole = values.min(initial=1) > 1 - _EPSILON
        history.append(self._cost)
        if len(history) > rounds and not is_whole:
            before = history[-1 - rounds]
            if history[-1] - before < share * (self._limit + 1 - before):
                return False
        cuts = yield from self._separator.violated(lp.tails[support], lp.heads[support], values)
        if not len(cuts.least):
            if is_whole:
                self._walk(support)
            return False
        if not is_whole:  # only fractional points can tail off, so at whole ones the rounds could cycle
            lp.drop_idle(is_live)
        lp.add_cuts(cuts)
        return True

    def _strongest_arc(self, values: Reals) -> Work[int]:
        """Strong branching, among the fractional arcs nearest to a half. NONE if there are none."""
        lp, cost = self._lp, self._cost
        columns = np.flatnonzero((values > _EPSILON) & (values < 1 - _EPSILON))
        columns = columns[np.abs(values[columns] - 0.5).argsort(kind="stable")][:_CANDIDATES]
        if len(columns) < 2 or not is_on("strong_branching"):
            return int(lp.columns[columns[0]]) if len(columns) else NONE
        gap, scores = max(self._limit - cost, 0) + 0.01, []
        for column in columns.tolist():
            gains = np.array((yield from lp.try_both_sides(column, _TRIAL_ITERATIONS))) - cost
            scores.append((gains.clip(0, gap) / gap + 1e-3).prod())
        return int(lp.columns[columns[np.argmax(scores)]])

    def _next_arc(self, taken: Indices, is_allowed: Flags, values: Reals | None) -> int:
        """An arc that extends the path from the source, the LP's if it has one. NONE closes the branch."""
        lp, last = self._lp, self._walk(taken)
        arcs = np.flatnonzero(is_allowed & (lp.tails == last))
        if values is not None and (is_used := np.isin(arcs, lp.columns[values > 0.5])).any():
            arcs = arcs[is_used]
        return int(arcs[0]) if len(arcs) else NONE

    def _walk(self, arcs: Indices) -> int:
        """Where these arcs lead from the source, or NONE if they break a rule. A whole path is offered."""
        problem, successors = self._problem, blanks(self._problem.size)
        successors[self._lp.tails[arcs]] = self._lp.heads[arcs]
        vertices = [problem.source]
        while successors[vertices[-1]] != NONE and len(vertices) <= problem.size:
            vertices.append(successors[vertices[-1]])
        path = np.array(vertices, np.int32)
        if len(set(vertices)) < len(path) or not problem.can_start_with(path):
            return NONE
        if len(path) == problem.size and self.accept(path):
            self._new_path = path
        return int(path[-1])
