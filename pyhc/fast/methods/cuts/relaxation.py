"""The LP relaxation, on HiGHS's simplex: columns for some edges, and rows for the nodes and some cuts.

Nothing that it returns is trusted: `pricing` makes the bounds. Its steps end by a count of iterations and
never by the clock, since where the simplex is interrupted decides which optimal basis it reaches.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work
from pyhc.fast.methods.cuts.memory import MemoryBudget
from pyhc.fast.methods.cuts.network import Costs, Network, Reals, counted, kernels, numbers
from pyhc.fast.methods.cuts.pool import CutPool

IN_RESERVE, ELIMINATED = -1, -2  # in place of the column of an edge that has none
EPSILON = 1e-6

_COST_BITS = 18  # of the largest cost, as HiGHS sees it
_CALL_TICKS = 300  # of Python and of HiGHS's set-up, around each run
_STEP_TICKS = 50_000
_RESTART_ITERATIONS = 15  # what it costs to start or resume the simplex
# Lest restarts take most of the work, a step may have this many iterations, if they fit in this many ticks.
_LONG_STEP_ITERATIONS, _LONG_STEP_TICKS = 200, 200_000
_BYTES_PER_NONZERO, _BYTES_PER_ROW, _BYTES_PER_COLUMN = 100, 1000, 600  # HiGHS's, and the kernels' scratch
_BYTES_PER_EDGE = 8  # its column, and its place in the reserve
_BYTES_PER_LISTED_EDGE = 80  # also its ends and cost, and the scratch of `extend_reserve`
_IDLE_ROUNDS, _IDLE_ROUNDS_IF_COSTLY = 4, 2  # before a cut leaves

_HIGHS_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,  # Devex: the exact weights cost too much to restart
}
_Status = highspy.HighsModelStatus


class Objective(NamedTuple):
    """No tour costs less than the offset plus its edges' costs, and one within the limit costs just that."""

    costs: Costs
    offset: int
    largest: int  # absolute cost

    @classmethod
    def of(cls, costs: Costs, offset: int) -> Objective:
        return cls(costs, offset, max(int(costs.max()), -int(costs.min())))


class Point(NamedTuple):
    """A solution, without the offset. An infeasible LP has no values, and a ray of the dual for its duals."""

    cost: float
    edges: Indices
    values: Reals | None
    duals: Reals  # of the nodes, and then of the cuts


class Relaxation:
    """``ticks`` adds up the work of the simplex and of pricing."""

    def __init__(self, network: Network, costs: Costs, edges: Indices, memory: MemoryBudget) -> None:
        memory.hold("reserve", _BYTES_PER_EDGE * len(costs))
        self.network, self.memory, self.objective = network, memory, Objective.of(costs, 0)
        self.pool = CutPool(network.size, memory)
        self.column_of = np.full(len(costs), IN_RESERVE, np.int32)
        self.edges = self.cuts = numbers(0)
        self.bounds = np.empty((2, 0))  # lower and upper, here in the tree
        self.root_bounds = np.empty((2, 0))
        self.ticks = 0.0
        self._idleness, self.right_sides = numbers(0), numbers(0)
        self._scale = 1.0
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._is_alone = True
        for name, value in _HIGHS_OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._hold(network.size, len(edges), 0)
        twos = np.full(network.size, 2.0)
        self._highs.addRows(
            network.size, twos, twos, 0, np.zeros(network.size, np.int32), numbers(0), twos[:0]
        )
        self.add_edges(edges)
        self.root_bounds[0, self.column_of[network.fixed]] = 1
        self.set_bounds(self.root_bounds.copy())

    def close(self) -> None:
        """Leave the program free to give HiGHS another number of threads."""
        if self._is_alone:
            highspy.Highs.resetGlobalScheduler(False)

    def solve(self) -> Work[Point]:
        each = self._iteration_ticks()
        iterations = max(_STEP_TICKS / each, min(_LONG_STEP_ITERATIONS, _LONG_STEP_TICKS / each))
        iterations = max(int(iterations), _RESTART_ITERATIONS)
        for _ in range(2):
            while (status := (yield from self._run(iterations))) == _Status.kIterationLimit:
                pass
            if status in (_Status.kOptimal, _Status.kInfeasible):
                break
            self._highs.clearSolver()  # numerical trouble, which a fresh basis may not meet
        if status != _Status.kOptimal:
            _, has_ray, ray = self._highs.getDualRay() if status == _Status.kInfeasible else (0, False, 0)
            duals = np.asarray(ray) if has_ray else np.zeros(self.network.size + len(self.cuts))
            return Point(math.inf, self.edges, None, duals)
        solution = self._highs.getSolution()
        duals = _array(solution.row_dual) / self._scale
        self._idleness = np.where(duals[self.network.size :] > 0, 0, self._idleness + 1)
        return Point(self._cost(), self.edges, _array(solution.col_value), duals)

    def try_both_sides(self, column: int, iterations: int) -> Work[list[float]]:
        """The costs after a few iterations with a free column at 0, and at 1. The basis is kept."""
        basis, costs = self._highs.getBasis(), []
        for value in (0, 1):
            self._highs.changeColBounds(column, value, value)
            is_infeasible = (yield from self._run(iterations)) == _Status.kInfeasible
            costs.append(math.inf if is_infeasible else self._cost())
            self._highs.changeColBounds(column, 0, 1)
            self._highs.setBasis(basis)
        return costs

    def set_bounds(self, bounds: Reals) -> None:
        changed = np.flatnonzero((bounds != self.bounds).any(axis=0)).astype(np.int32)
        if len(changed):
            self._highs.changeColsBounds(len(changed), changed, bounds[0, changed], bounds[1, changed])
        self.bounds = bounds

    def set_objective(self, objective: Objective) -> None:
        self.objective = objective
        self._scale = self._fitting_scale()
        costs = objective.costs[self.edges] * self._scale
        self._highs.changeColsCost(len(self.edges), numbers(len(self.edges)), costs)

    def add_edges(self, edges: Indices) -> None:
        count, size = len(edges), self.network.size
        tails, heads = self.network.tails[edges], self.network.heads[edges]
        starts, columns, values, _ = self._rows(self.cuts, edges, are_new=False)
        has_two_ends = tails != heads
        columns = np.concatenate([numbers(count), numbers(count)[has_two_ends], columns])
        rows = np.concatenate(
            [tails, heads[has_two_ends], numbers(size, size + len(self.cuts)).repeat(np.diff(starts))]
        )
        values = np.concatenate([2.0 - has_two_ends, np.ones(np.count_nonzero(has_two_ends)), values])
        self._hold(0, count, len(rows))
        order = columns.argsort(kind="stable")
        starts = np.searchsorted(columns[order], numbers(count)).astype(np.int32)

        self.column_of[edges] = numbers(len(self.edges), len(self.edges) + count)
        self.edges = np.concatenate([self.edges, edges])
        bounds = np.repeat([[0.0], [1.0]], count, axis=1)
        self.bounds = np.hstack([self.bounds, bounds])
        self.root_bounds = np.hstack([self.root_bounds, bounds])
        is_in_scale = self._is_in_scale()
        costs = self.objective.costs[edges] * self._scale * is_in_scale
        self._highs.addCols(count, costs, bounds[0], bounds[1], len(rows), starts, rows[order], values[order])
        if not is_in_scale:
            self.set_objective(self.objective)

    def extend_reserve(self, tails: Indices, heads: Indices, costs: Costs) -> Indices:
        """Add edges to the network, before any recentring. Return the new numbers, as `Network.extended`."""
        self.memory.hold("reserve", _BYTES_PER_LISTED_EDGE * (len(self.column_of) + len(costs)))
        self.network, renumbered = self.network.extended(tails, heads)
        all_costs, column_of = np.empty(len(renumbered), np.int64), np.full_like(renumbered, IN_RESERVE)
        all_costs[renumbered] = np.append(self.objective.costs, costs)
        column_of[renumbered[: len(self.column_of)]] = self.column_of
        self.objective, self.column_of = Objective.of(all_costs, 0), column_of
        self.edges = renumbered[self.edges]
        self.pool.renumber_edges(renumbered)
        return renumbered

    def add_cuts(self, cuts: Indices) -> None:
        starts, columns, values, right_sides = self._rows(cuts, self.edges, are_new=True)
        self._hold(len(cuts), 0, len(columns))
        no_limits = np.full(len(cuts), math.inf)
        self._highs.addRows(len(cuts), right_sides, no_limits, len(columns), starts[:-1], columns, values)
        self.cuts = np.concatenate([self.cuts, cuts])
        self.right_sides = np.concatenate([self.right_sides, right_sides.astype(np.int32)])
        self._idleness = np.concatenate([self._idleness, np.zeros(len(cuts), np.int32)])

    def drop_idle(self) -> Indices:
        """Drop eliminated columns and cuts long idle, where that keeps the last basis. Return those cuts."""
        basics = self._highs.getBasicVariables()[1]  # columns, and rows counted down from -1
        is_dead = self.root_bounds[1] == 0
        is_dead[basics[basics >= 0]] = False
        if 10 * np.count_nonzero(is_dead) > len(is_dead):
            self._drop_columns(is_dead)
        is_idle = np.zeros(len(self.cuts), bool)
        is_idle[-1 - self.network.size - basics[basics < -self.network.size]] = True
        is_idle &= self._idleness >= (
            _IDLE_ROUNDS_IF_COSTLY if self.network.has_costly_cuts else _IDLE_ROUNDS
        )
        if not is_idle.any():
            return self.cuts[:0]
        rows = (np.flatnonzero(is_idle) + self.network.size).astype(np.int32)
        self._highs.deleteRows(len(rows), rows)
        dropped = self.cuts[is_idle]
        self.cuts, self.right_sides = self.cuts[~is_idle], self.right_sides[~is_idle]
        self._idleness = self._idleness[~is_idle]
        return dropped

    def _drop_columns(self, is_dead: NDArray[np.bool_]) -> None:
        self._highs.deleteCols(np.count_nonzero(is_dead), np.flatnonzero(is_dead).astype(np.int32))
        self.column_of[self.edges[is_dead]] = ELIMINATED
        self.edges = self.edges[~is_dead]
        self.bounds, self.root_bounds = self.bounds[:, ~is_dead], self.root_bounds[:, ~is_dead]
        self.column_of[self.edges] = numbers(len(self.edges))
        if not self._is_in_scale():
            self.set_objective(self.objective)

    def _hold(self, rows: int, columns: int, nonzeros: int) -> None:
        """Count the LP's memory as it will be with so many more."""
        size = _BYTES_PER_ROW * (self._highs.getNumRow() + rows)
        size += _BYTES_PER_COLUMN * (self._highs.getNumCol() + columns)
        self.memory.hold("LP", size + _BYTES_PER_NONZERO * (self._highs.getNumNz() + nonzeros))

    def _is_in_scale(self) -> bool:
        return 1 / 16 <= self._fitting_scale() / self._scale <= 16

    def _rows(self, cuts: Indices, edges: Indices, *, are_new: bool) -> tuple[Indices, Indices, Reals, Reals]:
        """Cuts as sparse rows over some edges: starts, columns, values, and right sides."""
        network, pool = self.network, self.pool
        problem = network.size, network.tails[edges], network.heads[edges], self.column_of, pool.cuts
        room = 1 + len(edges) * min(len(cuts), 32)
        while True:
            starts, right_sides = np.empty(len(cuts) + 1, np.int32), np.empty(len(cuts))
            columns, values = np.empty(room, np.int32), np.empty(room)
            rows = starts, columns, values, right_sides
            if counted(kernels.write_rows(*problem, pool.entries, cuts, are_new, *rows)) == len(cuts):
                return starts, columns[: starts[-1]], values[: starts[-1]], right_sides
            room *= 4

    def _run(self, iterations: int) -> Work[Any]:
        """The model's status afterwards. The clock must not end a run, since that would decide the basis."""
        highs = self._highs
        highs.setOptionValue("simplex_iteration_limit", iterations)
        if highs.run() == highspy.HighsStatus.kError and self._is_alone:
            self._is_alone = False  # the program uses HiGHS too, and has set up its threads already
            highs.setOptionValue("threads", 0)
            highs.run()
        done = int(highs.getInfoValue("simplex_iteration_count")[1])
        ticks = (max(done, 0) + _RESTART_ITERATIONS) * self._iteration_ticks()
        self.ticks += ticks
        yield Step(ticks=_CALL_TICKS + ticks)
        return highs.getModelStatus()

    def _cost(self) -> float:
        return float(self._highs.getObjectiveValue()) / self._scale

    def _iteration_ticks(self) -> float:
        return 8 + int(self._highs.getNumNz() + 10 * self._highs.getNumRow()) / 600

    def _fitting_scale(self) -> float:
        return 2.0 ** (_COST_BITS - int(np.abs(self.objective.costs[self.edges]).max(initial=1)).bit_length())


def _array(values: list[float]) -> Reals:
    return np.fromiter(values, np.float64, len(values))
