"""Reliability branching (Achterberg, Koch and Martin, 2005).

An edge is scored by strong branching, which is a few dual simplex iterations on each side. Once that has been
done often enough, its pseudocosts stand in: the mean gain of each side for a unit of change.
"""

from __future__ import annotations

import numpy as np

from pyhc.backends.steps import Work
from pyhc.fast.methods.cuts.network import Reals
from pyhc.fast.methods.cuts.relaxation import EPSILON, Point, Relaxation
from pyhc.fast.switches import is_on

_CANDIDATES = 6
_RELIABLE_TRIALS = 3
_ITERATIONS = 30
_LEAST_SHARE_OF_GAP = 1e-3  # that a side counts as gaining, so that the other side still matters


class Brancher:
    def __init__(self, relaxation: Relaxation) -> None:
        self._lp = relaxation
        # For an edge: its number of trials, and the sums of what each side gained for a unit of change.
        self._pseudocosts: dict[int, Reals] = {}
        self._overall = np.full(3, EPSILON)

    def choose(self, point: Point, gap: float) -> Work[tuple[int, bool]]:
        """A free column, and whether to try it at 1 first. A side is closed once it has gained ``gap``."""
        values = self._lp.bounds[0] if point.values is None else point.values
        is_free = self._lp.bounds[0] < self._lp.bounds[1]
        columns = np.flatnonzero(is_free & (values > EPSILON) & (values < 1 - EPSILON))
        if not len(columns):
            return int(np.where(is_free, values, -1).argmax()), True
        if not is_on("strong_branching"):
            return int(columns[np.abs(values[columns] - 0.5).argmin()]), True
        edges = point.edges[columns].tolist()
        changes = np.column_stack([values[columns], 1 - values[columns]])
        sums = np.array([self._pseudocosts.get(edge, self._overall) for edge in edges])
        gains = (changes * sums[:, 1:] / sums[:, :1]).clip(0, gap)

        def scores() -> Reals:
            products: Reals = (gains / gap + _LEAST_SHARE_OF_GAP).prod(axis=1)
            return products

        # Of edges that look alike, the dearer tend to matter more.
        ranked = np.lexsort((-np.abs(self._lp.objective.costs[edges]), -scores().astype(np.float32)))
        candidates = ranked[:_CANDIDATES]
        for row in candidates.tolist():
            known = self._pseudocosts.setdefault(edges[row], np.zeros(3))
            if known[0] >= _RELIABLE_TRIALS:
                continue
            costs = yield from self._lp.try_both_sides(int(columns[row]), _ITERATIONS)
            gains[row] = (np.array(costs) - point.cost).clip(0, gap)
            trial = np.append(1, gains[row] / changes[row])
            known += trial
            self._overall += trial
            if gains[row].min() >= gap:
                return int(columns[row]), True
        best = candidates[scores()[candidates].argmax()]
        return int(columns[best]), bool(gains[best, 1] <= gains[best, 0])
