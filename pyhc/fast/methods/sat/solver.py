"""CaDiCaL (Biere and others), run in steps of so many conflicts."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any, Self

from pysat.solvers import Cadical195

from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work
from pyhc.fast.methods.sat.variables import Clause
from pyhc.fast.seeds import substream
from pyhc.fast.workers.threads import Threads

_CONFLICTS_PER_STEP = 1000
_CLAUSES_PER_STEP = 10_000
# Each answer adds clauses on variables that inprocessing has eliminated, so it only costs time.
_OPTIONS = {"inprocessing": 0, "chrono": 0}

_TICKS_PER = {"propagations": 0.045, "conflicts": 19}  # by CaDiCaL's counters
_TICKS_PER_CLAUSE, _TICKS_PER_LITERAL = 0.5, 0.5
_TICKS_PER_CALL = 40
_TICKS_PER_MODEL, _TICKS_PER_MODEL_ARC = 60, 0.03  # these include the caller's work on the model


class Solver:
    """For one ``with`` block. ``arcs`` is the size of the graph that the clauses are about."""

    def __init__(self, seed: int, arcs: int) -> None:
        self._ticks_per_model = _TICKS_PER_MODEL + _TICKS_PER_MODEL_ARC * arcs
        self._own_ticks = self._reported_ticks = 0.0
        self._resources = ExitStack()
        self._cadical = self._resources.enter_context(Cadical195())
        self._cadical.configure({"seed": substream(seed, "sat").getrandbits(30), **_OPTIONS})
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
            self._own_ticks += _TICKS_PER_CLAUSE + _TICKS_PER_LITERAL * len(clause)
            if added % _CLAUSES_PER_STEP == 0:
                yield self._step()

    def model(self) -> Work[list[int] | None]:
        """Each variable, negated if it is false; or None if the clauses cannot be met."""
        is_satisfiable = None
        while is_satisfiable is None:
            self._cadical.conf_budget(_CONFLICTS_PER_STEP)
            is_satisfiable = self._aside.call(self._cadical.solve_limited)
            self._own_ticks += _TICKS_PER_CALL + self._ticks_per_model * bool(is_satisfiable)
            yield self._step()
        return self._cadical.get_model() if is_satisfiable else None

    def _step(self) -> Step:
        """The work since the last step."""
        counts, before = self._cadical.accum_stats(), self._reported_ticks
        self._reported_ticks = self._own_ticks + sum(counts[name] * cost for name, cost in _TICKS_PER.items())
        return Step(ticks=self._reported_ticks - before)
