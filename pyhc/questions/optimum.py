"""Follows a search for the cheapest or the longest, and keeps the best that it has found."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from pyhc.adjacency import Indices, Weights, normalised
from pyhc.backends.protocol import Exact
from pyhc.errors import GraphError
from pyhc.questions.costs import total
from pyhc.questions.run import Run
from pyhc.result import Best, Circuit, Status


class Measure(NamedTuple):
    """How the tours of one search are read and judged, in the user's terms."""

    legs_of: Callable[[Indices], Weights]
    bound_from: Callable[[Exact | None], float]  # from the backend's, if it has one yet
    as_shown: Callable[[Indices], Indices] = lambda order: order  # from its start, in its direction
    sign: int = 1  # -1 if more is better
    extra: int = 0  # what a tour costs besides its legs
    is_exact: bool = True  # or else a proof leaves a tolerance, within which a better tour may lie
    walk_of: Callable[[Indices], Circuit] | None = None  # where a leg is more than one arc


class Stopping(NamedTuple):
    """The caller's own rules for ending a search early."""

    gap: float | None = None
    progress: Callable[[Best], object] | None = None

    @classmethod
    def checked(cls, gap: Any, progress: Any) -> Stopping:
        if gap is not None and (isinstance(gap, bool) or not isinstance(gap, Real) or not float(gap) >= 0):
            raise GraphError(f"gap must be a share of the cost, such as 0.01 for 1%, or None, not {gap!r}")
        if progress is not None and not callable(progress):
            raise GraphError(f"progress must be a function that takes a Best, or None, not {progress!r}")
        return cls(None if gap is None else float(gap), progress)


class _Tour(NamedTuple):
    order: Indices
    legs: Weights
    cost: float


class Optimum:
    """A run whose every tour is better than the last. It may be read at any time, from any thread."""

    def __init__(
        self, run: Run, measure: Measure, stopping: Stopping, initial: Indices | None = None
    ) -> None:
        self.run, self._measure, self._stopping = run, measure, stopping
        self._best = None if initial is None else self._measured(initial)

    def pursue(self) -> Best:
        with closing(self.run.batches()) as batches:
            for rows in batches:
                if len(rows) and self._is_taken(rows[-1]) and self._is_told_to_stop():
                    self.run.status = Status.CIRCUIT_LIMIT
                    break
                wanted = self._stopping.gap
                if wanted is not None and (gap := self.gap()) is not None and gap <= wanted:
                    self.run.status = Status.GAP_LIMIT if gap else Status.EXHAUSTED
                    break
        return self.best()

    def best(self) -> Best:
        """While the search goes on, its status is that of a search that was stopped at this tour."""
        status, best, walk_of = self.run.status or Status.CIRCUIT_LIMIT, self._best, self._measure.walk_of
        if best is None:
            return Best(None, None, self.bound(), status, self.run.reason)
        tour = self.run.labelled(best.order[None])[0]
        walk = tour if walk_of is None else walk_of(best.order)
        return Best(tour, best.cost, self.bound(), status, None, tuple(best.legs.tolist()), walk)

    def cost(self) -> float | None:
        return None if self._best is None else self._best.cost

    def bound(self) -> float | None:
        measure, cost = self._measure, self.cost()
        if self.run.status is Status.EXHAUSTED and (measure.is_exact or cost is None):
            return cost
        bound = measure.bound_from(self.run.bound)
        return cost if cost is not None and measure.sign * bound > measure.sign * cost else bound

    def gap(self) -> float | None:
        """How far the bound is from the cost, as a share of that."""
        cost, bound = self.cost(), self.bound()
        if cost is None or bound is None or (bound != cost == 0):
            return None
        return abs(cost - bound) / (abs(cost) or 1)

    def _is_taken(self, row: Indices) -> bool:
        """A backend's tour may be no better than the caller's initial one."""
        tour, sign = self._measured(row), self._measure.sign
        if is_better := self._best is None or sign * tour.cost < sign * self._best.cost:
            self._best = tour
        return is_better

    def _is_told_to_stop(self) -> bool:
        answer = None if self._stopping.progress is None else self._stopping.progress(self.best())
        return isinstance(answer, bool | np.bool_) and bool(answer)

    def _measured(self, row: Indices) -> _Tour:
        order = self._measure.as_shown(row.astype(np.int32))
        legs = self._measure.legs_of(order)
        return _Tour(order, legs, total(legs) + self._measure.extra)


def round_from(source: int | None, keeps_direction: bool, cycle: Indices) -> Indices:
    """The cycle from the source or its lowest vertex. One that may be reversed always runs the same way."""
    turned: Indices = normalised(cycle[None], keeps_direction)[0]
    return turned if source is None else np.roll(turned, -int(np.argmax(turned == source)))
