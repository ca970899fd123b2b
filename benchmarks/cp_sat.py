"""CP-SAT as the peer for the cheapest circuit and the longest cycle: one worker, ``linearization_level=2``.

It runs in other processes, since it brings its own copy of HiGHS. Its time leaves out building the model.
"""

from __future__ import annotations

import argparse
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

Arc = tuple[int, int, int]  # tail, head, cost; a loop leaves its vertex out


class Trial(NamedTuple):
    seconds: float  # the limit, if it was reached
    cost: int | None  # if proved


def add_options(parser: argparse.ArgumentParser, seconds: float) -> None:
    parser.add_argument(
        "--limit", type=float, default=seconds, help="seconds after which a solver is stopped"
    )
    parser.add_argument("--processes", type=int, default=1, help="instances that CP-SAT works on at once")


def pool(processes: int) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"))


def cheapest_circuit(arcs: list[Arc], required: list[list[tuple[int, int]]], limit: float) -> Trial:
    """The circuit uses one arc of each list in ``required``. A quick trial is the best of three."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    is_used = {(tail, head): model.new_bool_var("") for tail, head, _ in arcs}
    model.add_circuit([(*arc, literal) for arc, literal in is_used.items()])
    for choices in required:
        model.add_bool_or(is_used[arc] for arc in choices)
    model.minimize(cp_model.LinearExpr.weighted_sum(list(is_used.values()), [cost for _, _, cost in arcs]))

    seconds: list[float] = []
    while len(seconds) < 3 and sum(seconds) < 0.5:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
        solver.parameters.max_time_in_seconds = limit
        start = time.perf_counter()
        if solver.solve(model) != cp_model.OPTIMAL:
            return Trial(limit, None)
        seconds.append(time.perf_counter() - start)
    return Trial(min(seconds), round(solver.objective_value))


def shown(trial: Trial) -> str:
    return f"stopped at {trial.seconds:.0f}" if trial.cost is None else f"{trial.seconds:.3g}"
