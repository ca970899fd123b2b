"""The method "sat": ask CaDiCaL for a cycle cover, forbid its cycles, and ask again.

This is the refinement of Ohashi, Soh and others (SAT 2025), on the core of the graph.
"""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat

from pysat.solvers import Cadical195

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Request, Search, Verdict
from pyhc.fast.attempts import PAUSE, Attempt, Work, as_search
from pyhc.fast.methods.reduce import after_inspection, on_core
from pyhc.fast.methods.reduce.core import Core
from pyhc.fast.methods.reduce.cover import patch
from pyhc.fast.methods.reduce.kernels import trace
from pyhc.fast.methods.sat.formula import Clause, Formula
from pyhc.fast.methods.sat.process import refine_in_child
from pyhc.fast.settings import Settings
from pyhc.result import Status

_CONFLICTS_PER_STEP = 1000
_CLAUSES_PER_STEP = 10_000
_ARCS_PER_STEP = 10_000
_BYTES_PER_ARC = 1000
# CaDiCaL holds the GIL and cannot be interrupted. Past this size one step may take it too long.
_MOST_ARCS_IN_PROCESS = 2000
# Each answer adds clauses on variables that inprocessing has eliminated, so it only costs time.
_OPTIONS = {"inprocessing": 0, "chrono": 0}


def find(graph: Adjacency, request: Request) -> Search:
    """One circuit, or a proof that there is none."""
    settings = request.options
    attempt = on_core(graph, settings.seed, lambda reduced: solve(reduced.core, settings))
    return as_search(after_inspection(graph, attempt))


def solve(core: Core, settings: Settings, *, has_own_core: bool = False) -> Attempt:
    """A circuit of the core's source. A child process finds the same one as this process would."""
    arcs = len(core.free.heads)
    if arcs * _BYTES_PER_ARC > settings.memory_allowed():
        return Verdict(Status.MEMORY_LIMIT)
    if has_own_core or arcs > _MOST_ARCS_IN_PROCESS:
        outcome = yield from refine_in_child(core, settings.seed, runs_ahead=has_own_core)
        if outcome is not None:
            return outcome
    return (yield from refine(core, settings.seed))


def refine(core: Core, seed: int) -> Attempt:
    formula = Formula(core)
    # On the main thread python-sat answers Ctrl-C by jumping out of CaDiCaL, which corrupts it.
    with Cadical195() as solver, ThreadPoolExecutor(1, "pyhc-sat") as aside:
        solver.configure({"seed": seed % 2**30, **_OPTIONS})
        yield from _add(solver, formula.degree_clauses())
        while True:
            # A race on one core shares out steps, so a call that will take longer counts as several.
            yield from repeat(PAUSE, 1 + len(core.free.heads) // _ARCS_PER_STEP)
            solver.conf_budget(_CONFLICTS_PER_STEP)
            is_satisfiable = aside.submit(solver.solve_limited).result()
            if is_satisfiable is None:
                continue
            if not is_satisfiable:
                return Verdict()
            links = formula.links(solver.get_model())
            cycles = yield from trace(links)
            yield from patch(core, links)
            merged = yield from trace(links)
            if merged.total == 1:
                return (yield from core.circuit(links))
            yield from _add(solver, formula.cut_clauses(cycles))
            if merged.total < cycles.total:
                yield from _add(solver, formula.cut_clauses(merged))


def _add(solver: Cadical195, clauses: Iterable[Clause]) -> Work[None]:
    for added, clause in enumerate(clauses, 1):
        solver.add_clause(clause)
        if added % _CLAUSES_PER_STEP == 0:
            yield PAUSE
