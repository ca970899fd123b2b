"""The cheapest path in order, beside CP-SAT and OR-Tools' routing solver.

``python benchmarks/precedences.py SOP_FOLDER --solvers pyhc routing --processes 2`` takes three minutes, and
each setting of CP-SAT up to 16. Each trial has a process of its own and one thread. The peers are given
only the arcs that the order allows, and no time includes reading a file or building a model.
"""

from __future__ import annotations

import argparse
import gzip
import json
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

BEST_KNOWN = {
    "ESC07": 2125,
    "ESC25": 1681,
    "ESC47": 1288,
    "ESC63": 62,
    "ESC78": 18230,
    "br17.10": 55,
    "ft53.1": 7531,
    "ft53.4": 14425,
    "ft70.2": 40419,
    "kro124p.3": 49499,
    "p43.4": 83005,
    "rbg048a": 351,
    "rbg109a": 1038,
    "rbg323a": 3140,
    "ry48p.2": 16666,
}
PICKUPS = "pickups-"  # and then their number


class Problem(NamedTuple):
    """The path goes from the first vertex to the last."""

    costs: np.ndarray
    precedes: np.ndarray  # transitively closed
    file: Path | None

    def links(self) -> list[list[int]]:
        """The pairs of the order that no others imply, the ends aside."""
        inner = self.precedes[1:-1, 1:-1]
        return (np.argwhere(inner & (inner.astype(float) @ inner == 0)) + 1).tolist()

    def usable(self) -> np.ndarray:
        has_between = self.precedes.astype(float) @ self.precedes > 0
        return ~(self.precedes.T | has_between | np.eye(len(self.costs), dtype=bool))

    def cost(self, path: list[int]) -> int:
        assert sorted(path) == list(range(len(self.costs)))
        assert not np.tril(self.precedes[np.ix_(path, path)]).any(), "the path breaks the order"
        return int(self.costs[path[:-1], path[1:]].sum())

    def greedy_path(self) -> list[int]:
        path, is_left = [0], np.arange(len(self.costs)) > 0
        while is_left.any():
            ready = np.flatnonzero(is_left & ~self.precedes[is_left].any(axis=0))
            path.append(int(ready[self.costs[path[-1], ready].argmin()]))
            is_left[path[-1]] = False
        return path


class Trial(NamedTuple):
    path: list[int] | None
    bound: float | None
    is_proved: bool
    seconds: float  # of CPU


def load(folder: Path, name: str) -> Problem:
    if name.startswith(PICKUPS):
        pairs, file = int(name.removeprefix(PICKUPS)), None
        x, y = np.random.default_rng(0).random((2, 2 * pairs + 2)) * 10_000
        x[-1], y[-1] = x[0], y[0]  # the depot again
        costs = np.hypot(x[:, None] - x, y[:, None] - y).round().astype(int)
        precedes = np.eye(len(x), k=pairs, dtype=bool)
    else:
        file = next(folder.glob(f"{name}.sop*"))
        text = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
        n, *entries = map(int, text.split(b"EDGE_WEIGHT_SECTION")[1].replace(b"EOF", b"").split())
        costs = np.reshape(entries, (n, n))
        precedes = costs.T == -1
    precedes[0, 1:] = precedes[:-1, -1] = True
    for vertex in range(len(costs)):
        precedes[precedes[:, vertex]] |= precedes[vertex]
    return Problem(costs, precedes, file)


def ask_pyhc(problem: Problem, limit: float) -> Trial:
    import pyhc

    if problem.file is None:
        graph, order = pyhc.Graph.from_distances(problem.costs), {"before": problem.links()}
    else:
        graph, order = pyhc.read(problem.file), {}
    vertices, start = list(graph.vertices), time.process_time()
    best = pyhc.cheapest_path(graph, source=vertices[0], target=vertices[-1], time_limit=limit, **order)
    seconds = time.process_time() - start
    return Trial([vertices.index(vertex) for vertex in best.tour], best.bound, best.is_optimal, seconds)


def ask_cp_sat(problem: Problem, limit: float, linearization: int) -> Trial:
    """A circuit constraint, with a variable for each vertex's place. The limit is on CPU time."""
    from ortools.sat.python import cp_model

    model, n = cp_model.CpModel(), len(problem.costs)
    is_used = {(u, v): model.new_bool_var("") for u, v in np.argwhere(problem.usable()).tolist()}
    model.add_circuit([(n - 1, 0, True), *((*arc, literal) for arc, literal in is_used.items())])
    earlier, later = problem.precedes.sum(axis=0).tolist(), problem.precedes.sum(axis=1).tolist()
    places = [model.new_int_var(earlier[v], n - 1 - later[v], "") for v in range(n)]
    for (u, v), literal in is_used.items():
        model.add(places[v] >= places[u] + 1).only_enforce_if(literal)
    for u, v in problem.links():
        model.add(places[u] < places[v])
    model.minimize(sum(int(problem.costs[arc]) * literal for arc, literal in is_used.items()))
    greedy = problem.greedy_path()
    greedy_arcs = set(pairwise(greedy))
    for arc, literal in is_used.items():
        model.add_hint(literal, arc in greedy_arcs)
    for place, vertex in enumerate(greedy):
        model.add_hint(places[vertex], place)

    solver, start, has_ended = cp_model.CpSolver(), time.process_time(), threading.Event()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, linearization

    def watch() -> None:
        while not has_ended.wait(0.2):
            if time.process_time() - start > limit:
                solver.stop_search()

    threading.Thread(target=watch, daemon=True).start()
    status = solver.solve(model)
    has_ended.set()
    is_found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    path = sorted(range(n), key=lambda v: solver.value(places[v])) if is_found else None
    return Trial(path, solver.best_objective_bound, status == cp_model.OPTIMAL, time.process_time() - start)


def ask_routing(problem: Problem, limit: float) -> Trial:
    """Guided local search. Pickups and drops are declared as such, which brings in the moves for pairs."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    n = len(problem.costs)
    manager = pywrapcp.RoutingIndexManager(n, 1, [0], [n - 1])
    model, index = pywrapcp.RoutingModel(manager), manager.NodeToIndex
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(problem.costs.clip(0).tolist()))
    model.AddConstantDimension(1, n, True, "place")
    place = model.GetDimensionOrDie("place").CumulVar
    for u, v in np.argwhere(~problem.usable()[:-1, 1:-1]).tolist():
        model.NextVar(index(u)).RemoveValue(index(v + 1))
    for u, v in problem.links():
        model.solver().Add(place(index(u)) < place(index(v)))
        if problem.file is None:
            model.AddPickupAndDelivery(index(u), index(v))
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(int(1000 * limit))
    start = time.process_time()
    if problem.file is None:
        solution = model.SolveWithParameters(settings)
    else:  # its own first solutions take no notice of a general order
        model.CloseModelWithParameters(settings)
        first = model.ReadAssignmentFromRoutes([list(map(index, problem.greedy_path()[1:-1]))], True)
        solution = model.SolveFromAssignmentWithParameters(first, settings)
    stops = [model.Start(0)]
    while solution and not model.IsEnd(stops[-1]):
        stops.append(solution.Value(model.NextVar(stops[-1])))
    path = list(map(manager.IndexToNode, stops)) if solution else None
    return Trial(path, None, False, time.process_time() - start)


SOLVERS = {
    "pyhc": ask_pyhc,
    "routing": ask_routing,
    # By linearization_level. Neither is the better on every file.
    "cp-sat-1": partial(ask_cp_sat, linearization=1),
    "cp-sat-2": partial(ask_cp_sat, linearization=2),
}


def shown_trial(options: argparse.Namespace, name: str, solver: str) -> str:
    limit = options.cp_sat_limit if solver.startswith("cp-sat") else options.limit
    python = sys.executable if solver == "pyhc" else options.peer_python
    command = [python, __file__, options.folder, "--trial", solver, name, str(limit)]
    trial = Trial(*json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout))
    cost = "no path" if trial.path is None else load(options.folder, name).cost(trial.path)
    assert (trial.bound or 0) <= BEST_KNOWN.get(name, np.inf), f"{solver}'s bound is wrong on {name}"
    if trial.is_proved:
        return f"{cost}, proved in {trial.seconds:.2g} s"
    return f"{cost}" if trial.bound is None else f"{cost}, bound {trial.bound:.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of TSPLIB's SOP files")
    parser.add_argument("--only", nargs="+", default=[*BEST_KNOWN, f"{PICKUPS}100"], help="these instances")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--limit", type=float, default=10, help="seconds for pyhc and the routing solver")
    parser.add_argument("--cp-sat-limit", type=float, default=60, help="seconds of CPU")
    parser.add_argument("--processes", type=int, default=1, help="trials that run at once")
    parser.add_argument("--peer-python", default=sys.executable, help="an interpreter that has OR-Tools")
    parser.add_argument("--trial", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.trial:
        solver, name, limit = options.trial
        print(json.dumps(SOLVERS[solver](load(options.folder, name), float(limit))))
        return

    from measure import print_table  # it imports pyhc, which the peers' interpreter may lack

    with ThreadPoolExecutor(options.processes) as pool:
        trials = {
            name: [pool.submit(shown_trial, options, name, solver) for solver in options.solvers]
            for name in options.only
        }
        rows = ([name, BEST_KNOWN.get(name, ""), *(t.result() for t in row)] for name, row in trials.items())
        print_table(["Instance", "Best known", *options.solvers], rows)


if __name__ == "__main__":
    main()
