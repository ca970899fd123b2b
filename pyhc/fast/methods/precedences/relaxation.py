"""The LP relaxation on HiGHS's simplex: columns for some arcs, and rows for the degrees and some cuts.

Nothing that HiGHS returns is trusted. Any duals give a true bound so long as those of the cuts are not
negative, so they are rounded to whole multiples of 2**-bits, and the arcs are priced in integers.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import highspy
import numpy as np

from pyhc.adjacency import Indices, Integers
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.kernels import zeros
from pyhc.fast.methods.cuts.memory import MemoryBudget
from pyhc.fast.methods.cuts.simplex import Simplex
from pyhc.fast.methods.precedences.problem import Costs, Flags, Problem, Reals
from pyhc.fast.methods.precedences.separation import Cuts

_COST_BITS, _WORD_BITS = 18, 61  # of the largest cost as HiGHS sees it, and of a reduced cost
_STEP_TICKS, _RESTART_ITERATIONS = 50_000, 15
_CELLS_PER_STEP = 1 << 21
_BYTES_PER_NONZERO, _BYTES_PER_LINE = 100, 1000
_IDLE_ROUNDS = 5  # before a cut leaves

_Status = highspy.HighsModelStatus


class Prices(NamedTuple):
    """A path costs at least total / 2**bits, and more by the positive reduced costs of its arcs."""

    bits: int
    total: int
    arcs: Indices
    reduced_costs: Costs

    def room(self, limit: int) -> int:
        """How much may be added to the total by a path that costs at most the limit."""
        return math.floor(limit * Fraction(2) ** self.bits) - self.total

    @property
    def bound(self) -> int:
        return math.ceil(self.total / Fraction(2) ** self.bits)


class Relaxation(Simplex):
    """Over the usable arcs, by number. A path costs ``offset`` more than the sum of its ``costs``."""

    def __init__(self, problem: Problem, memory: MemoryBudget) -> None:
        n, (costs, self.offset) = problem.size, problem.reduced_costs()
        self.tails, self.heads = (ends.astype(np.int32) for ends in np.nonzero(problem.is_usable))
        self.costs: Costs = costs[problem.is_usable]
        self.columns, self.has_column, self._idleness = zeros(0), np.zeros(len(self.costs), bool), zeros(0)
        self._cuts = Cuts(np.zeros((0, n), bool), np.zeros((0, n), bool), zeros(0))
        self._size, self._memory, self._scale = n, memory, 1.0
        super().__init__()
        self._degrees = np.ones(2 * n, np.int32)  # out of each vertex, and then into each
        self._degrees[[problem.target, n + problem.source]] = 0
        degrees = self._degrees.astype(np.float64)
        self._highs.addRows(2 * n, degrees, degrees, 0, zeros(2 * n), zeros(0), np.zeros(0))

    def restrict(self, is_taken: Flags, is_allowed: Flags) -> None:
        """Set the columns' bounds, and scale their costs to suit those that are allowed."""
        count, is_open = len(self.columns), is_allowed[self.columns]
        each, costs = np.arange(count, dtype=np.int32), self.costs[self.columns] * is_open
        self._scale = 2.0 ** (_COST_BITS - int(costs.max(initial=1)).bit_length())
        self._highs.changeColsBounds(count, each, is_taken[self.columns] * 1.0, is_open * 1.0)
        costs = np.minimum(self.costs[self.columns] * self._scale, 2.0 ** (_COST_BITS + 4))
        self._highs.changeColsCost(count, each, costs)

    def add_arcs(self, arcs: Indices) -> None:
        """They are held at 0 until the next `restrict`."""
        tails, heads = self.tails[arcs], self.heads[arcs]
        each, nought = np.arange(len(arcs)), np.zeros(len(arcs))
        columns, cuts = np.nonzero(self._cuts.coefficients(tails, heads).T)
        columns, rows = np.r_[each, each, columns], np.r_[tails, self._size + heads, 2 * self._size + cuts]
        order = columns.argsort(kind="stable")
        self._highs.addCols(
            len(arcs), nought, nought, nought, *self._entries(len(arcs), columns[order], rows[order])
        )
        self.columns, self.has_column[arcs] = np.append(self.columns, arcs.astype(np.int32)), True

    def add_cuts(self, cuts: Cuts) -> None:
        count, matrix = len(cuts.least), cuts.coefficients(self.tails[self.columns], self.heads[self.columns])
        self._highs.addRows(
            count, cuts.least, np.full(count, math.inf), *self._entries(count, *np.nonzero(matrix))
        )
        self._cuts, self._idleness = self._cuts.joined(cuts), np.append(self._idleness, zeros(count))

    def drop_idle(self, is_live: Flags) -> None:
        """Drop the columns of dead arcs and the cuts long idle, where that keeps the last basis."""
        basics = self._highs.getBasicVariables()[1]  # columns, and rows counted down from -1
        is_dead, is_idle = ~is_live[self.columns], np.zeros(len(self._idleness), bool)
        is_dead[basics[basics >= 0]] = False
        is_idle[-1 - 2 * self._size - basics[basics < -2 * self._size]] = True
        is_idle &= self._idleness >= _IDLE_ROUNDS
        self._highs.deleteCols(is_dead.sum(), np.flatnonzero(is_dead).astype(np.int32))
        self._highs.deleteRows(is_idle.sum(), np.flatnonzero(is_idle).astype(np.int32) + 2 * self._size)
        self.has_column[self.columns[is_dead]] = False
        self.columns = self.columns[~is_dead]
        self._cuts, self._idleness = self._cuts.chosen(~is_idle), self._idleness[~is_idle]

    def solve(self) -> Work[tuple[Reals | None, Reals]]:
        """The columns' values and the rows' duals. With no values, the duals may be a ray."""
        iterations = max(int(_STEP_TICKS / self._iteration_ticks()), 4 * _RESTART_ITERATIONS)
        while (status := (yield from self._run(iterations))) == _Status.kIterationLimit:
            pass
        if status != _Status.kOptimal:
            _, has_ray, ray = self._highs.getDualRay() if status == _Status.kInfeasible else (0, False, 0)
            if not has_ray:
                self._highs.clearSolver()  # numerical trouble, which a fresh basis may not meet
            return None, np.asarray(ray) if has_ray else np.zeros(self._highs.getNumRow())
        solution = self._highs.getSolution()
        duals = np.array(solution.row_dual) / self._scale
        self._idleness = np.where(duals[2 * self._size :] > 0, 0, self._idleness + 1)
        return np.array(solution.col_value), duals

    def cost(self) -> float:
        return float(self._highs.getObjectiveValue()) / self._scale

    def try_both_sides(self, column: int, iterations: int) -> Work[list[float]]:
        """The costs after a few iterations with a free column at 0, and at 1. The basis is kept."""
        basis, costs = self._highs.getBasis(), []
        for value in (0, 1):
            self._highs.changeColBounds(column, value, value)
            costs.append(
                math.inf if (yield from self._run(iterations)) == _Status.kInfeasible else self.cost()
            )
            self._highs.changeColBounds(column, 0, 1)
            self._highs.setBasis(basis)
        return costs

    def price(self, duals: Reals, is_taken: Flags, is_allowed: Flags, *, is_ray: bool) -> Work[Prices]:
        """For a ray the costs count as 0, so that a positive total proves that there is no path."""
        n, arcs = self._size, np.flatnonzero(is_allowed).astype(np.int32)
        duals, costs = np.where(np.abs(duals) < 2.0**80, duals, 0), self.costs[arcs] * (not is_ray)
        is_active = duals[2 * n :] > 0
        cuts, duals = self._cuts.chosen(is_active), np.append(duals[: 2 * n], duals[2 * n :][is_active])
        bits = _WORD_BITS - math.frexp(1 + np.abs(duals).sum() + float(costs.max(initial=0)))[1]
        whole = np.ldexp(duals, bits).astype(np.int64)
        reduced = costs << bits if bits >= 0 else costs >> -bits
        for first in range(0, len(arcs), count := _CELLS_PER_STEP // (len(cuts.least) + 8)):
            tails, heads = (ends[arcs[first : first + count]] for ends in (self.tails, self.heads))
            crossings = np.einsum("c,ca", whole[2 * n :], cuts.coefficients(tails, heads))
            reduced[first : first + count] -= whole[tails] + whole[n + heads] + crossings
            yield pause_after(10_000 + len(tails) * (len(cuts.least) + 8) / 4)
        total = int(whole @ np.append(self._degrees, cuts.least))
        total += sum(reduced[is_taken[arcs] | (reduced < 0)].tolist())
        return Prices(bits, total, arcs, reduced * ~is_taken[arcs])

    def _entries(self, count: int, lines: Integers, places: Integers) -> tuple[int, Indices, Indices, Reals]:
        """New rows or columns of ones, in HiGHS's form, once their memory is counted."""
        size = _BYTES_PER_LINE * (count + len(self.columns)) + (_BYTES_PER_LINE + 4 * self._size) * len(
            self._idleness
        )
        self._memory.hold("LP", size + _BYTES_PER_NONZERO * (self._highs.getNumNz() + len(lines)))
        starts = lines.searchsorted(np.arange(count)).astype(np.int32)
        return len(lines), starts, places.astype(np.int32), np.ones(len(lines))

    def _run(self, iterations: int) -> Work[Any]:
        """The status afterwards."""
        done = self._iterate(iterations)
        yield Step(ticks=300 + (done + _RESTART_ITERATIONS) * self._iteration_ticks())
        return self._highs.getModelStatus()

    def _iteration_ticks(self) -> float:
        return 8 + int(self._highs.getNumNz() + 10 * self._highs.getNumRow()) / 600
