"""CaDiCaL, run in steps."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any, Self

from pysat.solvers import Cadical195

from pyhc.backends.protocol import Step
from pyhc.backends.steps import PAUSE, Work
from pyhc.fast.methods.sat.variables import Clause
from pyhc.fast.workers.threads import Threads

_CONFLICTS_PER_STEP = 1000
_CLAUSES_PER_STEP = 10_000
_ARCS_PER_STEP = 10_000
# Each answer adds clauses on variables that inprocessing has eliminated, so it only costs time.
_OPTIONS = {"inprocessing": 0, "chrono": 0}


class Solver:
    """For one ``with`` block. ``arcs`` is the size of the graph that the clauses are about."""

    def __init__(self, seed: int, arcs: int) -> None:
        # A race on one core shares out steps, so a call that will take longer counts as several.
        self._steps_per_call = 1 + arcs // _ARCS_PER_STEP
        self._resources = ExitStack()
        self._cadical = self._resources.enter_context(Cadical195())
        self._cadical.configure({"seed": seed % 2**30, **_OPTIONS})
        # On the main thread python-sat answers Ctrl-C by jumping out of CaDiCaL, which corrupts it.
        self._aside = self._resources.enter_context(Threads(1))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *how: Any) -> None:
        self._resources.__exit__(*how)

    def conflicts(self) -> int:
        """A count of the work done so far."""
        conflicts: int = self._cadical.accum_stats()["conflicts"]
        return conflicts

    def add(self, clauses: Iterable[Clause]) -> Work[None]:
        for added, clause in enumerate(clauses, 1):
            self._cadical.add_clause(clause)
            if added % _CLAUSES_PER_STEP == 0:
                yield PAUSE

    def model(self) -> Work[list[int] | None]:
        """Each variable, negated if it is false; or None if the clauses cannot be met."""
        is_satisfiable = None
        while is_satisfiable is None:
            yield Step(ticks=15_000 * self._steps_per_call)
            self._cadical.conf_budget(_CONFLICTS_PER_STEP)
            is_satisfiable = self._aside.call(self._cadical.solve_limited)
        return self._cadical.get_model() if is_satisfiable else None
