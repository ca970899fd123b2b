"""Finding one circuit: ``python benchmarks/finding.py GRAPHS [--baseline PYTHON] [--only PART ...]``.

GRAPHS is a folder that holds fhcp/, hard/ and tsplib/. Every solver gets two workers.

The parts "hard" and "totals" set pyhc beside another release of it, if one is given, and take about five
minutes. The others set it beside OR-Tools CP-SAT, and take about 25, nearly all of them CP-SAT's. CP-SAT's
times leave out the building of its model, and pyhc's the reading of the graph.
"""

from __future__ import annotations

import argparse
import multiprocessing
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from statistics import median

from finding_trials import (
    LONG_LIMIT,
    MAX_DEGREES,
    WORKERS,
    Trial,
    by_pyhc,
    graphs_without_a_circuit,
    huge_graphs,
    random_graphs,
    solver_in,
)
from measure import in_new_process, print_table, shuffled, timed

import pyhc
from pyhc.generators import random_digraph

PARTS = "tsplib", "random", "huge", "none", "fhcp", "hard", "totals"
TSPLIB_NAMES = "alb1000", "alb2000", "alb4000"

Solvers = dict[str, Callable[[str, float], Trial]]


def by_cp_sat(graph: pyhc.Graph, limit: float = LONG_LIMIT) -> Trial:
    number = {vertex: position for position, vertex in enumerate(graph.vertices)}
    arcs, required = ([(number[u], number[v]) for u, v in pairs] for pairs in (graph.arcs, graph.required))
    if not graph.directed:
        arcs += [(head, tail) for tail, head in arcs]
    return cp_sat_process().submit(solve_circuit_model, arcs, required, limit).result()


@cache
def cp_sat_process() -> ProcessPoolExecutor:
    """OR-Tools gets a process to itself, away from python-sat's copy of CaDiCaL."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def solve_circuit_model(
    arcs: list[tuple[int, int]], edges_used: list[tuple[int, int]], limit: float
) -> Trial:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    is_used = {arc: model.new_bool_var("") for arc in arcs}
    model.add_circuit([(*arc, literal) for arc, literal in is_used.items()])
    for u, v in edges_used:
        model.add_bool_or(is_used[u, v], is_used[v, u])
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = WORKERS, limit
    seconds, status = timed(lambda: solver.solve(model))
    answers = {cp_model.OPTIMAL: True, cp_model.FEASIBLE: True, cp_model.INFEASIBLE: False}
    return Trial(seconds, answers.get(status))


def side_by_side(graph: pyhc.Graph) -> tuple[Trial, Trial]:
    ours, theirs = by_pyhc(graph, repeats=3), by_cp_sat(graph)
    assert {ours.has_circuit, theirs.has_circuit} != {True, False}, "the solvers disagree"
    return ours, theirs


def shown(trial: Trial) -> str:
    return f"{trial.seconds:.3g}" if trial.has_circuit is not None else f"undecided after {trial.seconds:.0f}"


def tsplib_rows(folder: Path) -> Iterator[list[str]]:
    for name in TSPLIB_NAMES:
        ours, theirs = side_by_side(pyhc.read(folder / f"{name}.hcp"))
        yield [name, shown(ours), shown(theirs), f"{theirs.seconds / ours.seconds:.0f}x"]


@cache
def random_trials(max_degree: int, seeds: int) -> list[tuple[Trial, Trial]]:
    return [side_by_side(random_digraph(10_000, 2, max_degree, seed=seed)) for seed in range(seeds)]


def random_rows(seeds: int) -> Iterator[list[str]]:
    for max_degree in MAX_DEGREES:
        pairs = random_trials(max_degree, seeds)
        decided = sum(ours.has_circuit is not None for ours, _ in pairs)
        times = (f"{median(pair[solver].seconds for pair in pairs):.3g}" for solver in (0, 1))
        speed = median(theirs.seconds / ours.seconds for ours, theirs in pairs)
        yield [f"2-{max_degree}", f"{decided} of {seeds}", *times, f"{speed:.0f}x"]


def yardstick(seeds: int) -> float:
    """CP-SAT's median time on the random digraphs of 10,000 vertices."""
    return median(theirs.seconds for degree in MAX_DEGREES for _, theirs in random_trials(degree, seeds))


def build_and_solve(build: Callable[[], pyhc.Graph]) -> Trial:
    return by_pyhc(build())


def huge_rows(seeds: int) -> Iterator[list[str]]:
    for name, build in huge_graphs().items():
        trial, peak = in_new_process(build_and_solve, build)
        yield [name, shown(trial), f"{trial.seconds / yardstick(seeds):.3f}", f"{peak / 1e6:.0f}"]


def refute_shuffled(name: str) -> Trial:
    return by_pyhc(shuffled(graphs_without_a_circuit()[name]))


def none_rows(seeds: int, limit: float) -> Iterator[list[str]]:
    for name, graph in graphs_without_a_circuit().items():
        ours, _ = in_new_process(refute_shuffled, name)  # so that the time includes every import
        assert not ours.has_circuit
        theirs = by_cp_sat(shuffled(graph), limit)
        yield [name, shown(ours), shown(theirs), f"{ours.seconds / yardstick(seeds):.4f}"]


def files_in(folder: Path) -> list[Path]:
    return sorted(folder.iterdir(), key=lambda path: [int(part) for part in re.findall(r"\d+", path.name)])


def fhcp_times(folder: Path, every: int, limit: float) -> tuple[int, dict[str, list[float]]]:
    """How many graphs were tried, and the sorted times of those that each solver solved."""
    paths = files_in(folder)
    solved: dict[str, list[float]] = {"pyhc": [], "CP-SAT": []}
    for path in paths[::every]:
        graph = pyhc.read(path)
        for times, trial in zip(
            solved.values(), (by_pyhc(graph, limit), by_cp_sat(graph, limit)), strict=True
        ):
            assert trial.has_circuit is not False, f"{path.name} has a circuit"
            if trial.has_circuit:
                times.append(min(trial.seconds, limit))
    return len(paths[::every]), {solver: sorted(times) for solver, times in solved.items()}


def plot(total: int, solved: dict[str, list[float]], limit: float, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes, earliest = figure.subplots(), 0.001
    for (solver, times), style in zip(solved.items(), ("-", "--"), strict=True):
        counts = [*range(len(times) + 1), len(times)]
        label = f"{solver}: {len(times)} solved"
        axes.step([0, *times, limit], counts, style, where="post", linewidth=2, label=label)
    axes.set(xscale="log", xlim=(earliest, limit), ylim=(0, 1.03 * total))
    axes.set(xlabel="Seconds allowed for each graph", ylabel=f"FHCP graphs solved, of {total}")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", frameon=False)
    figure.savefig(path, dpi=120)


def fhcp_rows(total: int, solved: dict[str, list[float]], marks: Sequence[float]) -> Iterator[list[str]]:
    for solver, times in solved.items():
        yield [solver, *(f"{sum(each <= mark for each in times)} of {total}" for mark in marks)]


def hard_rows(folder: Path, solvers: Solvers, limit: float) -> Iterator[list[str]]:
    for path in files_in(folder):
        trials = [solve(str(path), limit) for solve in solvers.values()]
        assert all(trial.has_circuit is not False for trial in trials), f"{path.name} has a circuit"
        yield [path.name.split(".")[0], *map(shown, trials)]


def total_rows(given: argparse.Namespace, solvers: Solvers) -> Iterator[list[str]]:
    """The releases take each graph in turn. One that is not decided counts as the limit."""
    sets = {
        "FHCP": (files_in(given.graphs / "fhcp")[:: given.every], given.limit),
        "TSPLIB": ([given.graphs / "tsplib" / f"{name}.hcp" for name in TSPLIB_NAMES], LONG_LIMIT),
        "Random digraphs": (list(random_graphs(given.seeds)), LONG_LIMIT),
        "Huge graphs": (list(huge_graphs()), LONG_LIMIT),
        "No circuit": (list(graphs_without_a_circuit()), given.limit),
    }
    for title, (graphs, limit) in sets.items():
        trials = [[solve(str(graph), limit) for solve in solvers.values()] for graph in graphs]
        assert not any({True, False} <= {trial.has_circuit for trial in each} for each in trials), title
        row, totals = [title], []
        for column in zip(*trials, strict=True):
            totals.append(sum(min(trial.seconds, limit) for trial in column))
            decided = sum(trial.has_circuit is not None for trial in column)
            row.append(f"{decided} of {len(graphs)} in {totals[-1]:.3g} s")
        yield row + [f"{totals[0] / total:.2f}" for total in totals[1:]]


def beside_release(given: argparse.Namespace) -> None:
    pythons = {"pyhc": sys.executable} | ({"Baseline": given.baseline} if given.baseline else {})
    with ExitStack() as stack:
        solvers = {
            name: stack.enter_context(solver_in(python, given.seeds)) for name, python in pythons.items()
        }
        if "totals" in given.only:
            ratio = ["Share of the baseline's time"] if given.baseline else []
            print_table(["Decided", *solvers, *ratio], total_rows(given, solvers))
        if "hard" in given.only:
            header = ["Hard graph", *(f"{name} seconds" for name in solvers)]
            print_table(header, hard_rows(given.graphs / "hard", solvers, given.limit))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, help="a folder that holds fhcp/, hard/ and tsplib/")
    parser.add_argument("--baseline", metavar="PYTHON", help="an interpreter with another release of pyhc")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="the parts to run")
    parser.add_argument("--seeds", type=int, default=10, help="random digraphs of each kind (10)")
    parser.add_argument("--every", type=int, default=1, help="take only every so many FHCP graphs")
    parser.add_argument("--limit", type=float, default=10.0, help="seconds for each hard graph (10)")
    parser.add_argument("--plot", type=Path, help="where to save FHCP graphs solved against time")
    given = parser.parse_args()

    comparison = ["pyhc seconds", "CP-SAT seconds"]
    share = "Share of CP-SAT's time at 10,000"
    if "tsplib" in given.only:
        print_table(["TSPLIB", *comparison, "Speed"], tsplib_rows(given.graphs / "tsplib"))
    if "random" in given.only:
        header = ["Degrees, 10,000 vertices", "Decided", *comparison, "Median speed"]
        print_table(header, random_rows(given.seeds))
    if "huge" in given.only:
        print_table(["Huge graph", "pyhc seconds", share, "Peak MB"], huge_rows(given.seeds))
    if "none" in given.only:
        print_table(["No circuit", *comparison, share], none_rows(given.seeds, given.limit))
    if "fhcp" in given.only:
        total, solved = fhcp_times(given.graphs / "fhcp", given.every, given.limit)
        marks = [given.limit / 100, given.limit / 10, given.limit]
        print_table(
            ["FHCP graphs solved", *(f"In {mark:g} s" for mark in marks)], fhcp_rows(total, solved, marks)
        )
        if given.plot:
            plot(total, solved, given.limit, given.plot)
    if {"hard", "totals"} & set(given.only):
        beside_release(given)


if __name__ == "__main__":
    main()
