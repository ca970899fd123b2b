"""The cheapest circuit, beside CP-SAT: ``python benchmarks/cheapest.py TSPLIB_FOLDER [PART ...]``.

The parts are proofs, others, hard and large. CP-SAT works through its instances on one core while pyhc does
on another. Neither time includes reading the graph.
"""

from __future__ import annotations

import argparse
import random
from collections.abc import Iterator
from concurrent.futures import Executor, Future
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import cp_sat
import numpy as np
from measure import print_table, timed

import pyhc
from pyhc.generators import grid

PROOFS = (
    "burma14 gr17 br17 bayg29 bays29 ftv44 att48 ry48p berlin52 st70 ft70 pr76 gr96 kroA100 kro124p lin105 "
    "gr120 ch130 pr136 ch150 ftv170 si175 brg180 d198 kroA200 a280 lin318 linhp318 rbg323"
)
# With TSPLIB's optima.
HARD = {"pcb442": 50778, "att532": 27686, "gr666": 294358}
LARGE = {"dsj1000ceil": 18660188, "pr1002": 259045, "pr2392": 378032}
PARTS = "proofs", "others", "hard", "large"
TOWNS = 13


class Contest(NamedTuple):
    name: str
    seconds: float
    best: pyhc.Best
    theirs: Future[cp_sat.Trial]


def read(folder: Path, name: str) -> pyhc.Graph:
    return pyhc.read(next(folder.glob(f"{name}.*tsp*")))


def weighted_grid(seed: int) -> pyhc.Graph:
    edges, chance = grid(20, 20).arcs, random.Random(seed)
    return pyhc.Graph.from_edges(edges, weights=[chance.randint(1, 100) for _ in edges])


def towns() -> pyhc.Graph:
    x, y = np.random.default_rng(0).random((2, TOWNS)) * 1000
    return pyhc.Graph.from_distances(np.hypot(x[:, None] - x, y[:, None] - y).round().astype(int))


def ask_cp_sat(pool: Executor, graph: pyhc.Graph, is_path: bool, limit: float) -> Future[cp_sat.Trial]:
    number = {vertex: place for place, vertex in enumerate(graph.vertices)}
    ways = (1,) if graph.directed else (1, -1)
    pairs = zip(graph.arcs, graph.weights, strict=True)
    arcs = [(*(number[u], number[v])[::way], cost) for (u, v), cost in pairs for way in ways]
    if is_path:
        arcs += [(*(v, len(number))[::way], 0) for v in number.values() for way in (1, -1)]
    required = [[(number[u], number[v])[::way] for way in ways] for u, v in graph.required]
    return pool.submit(cp_sat.cheapest_circuit, arcs, required, limit)


def contest(pool: Executor, name: str, graph: pyhc.Graph, limit: float, is_path: bool = False) -> Contest:
    solve = pyhc.cheapest_path if is_path else pyhc.cheapest_circuit
    seconds, best = timed(lambda: solve(graph, time_limit=limit))
    if seconds < 0.25:
        seconds, best = timed(lambda: solve(graph, time_limit=limit), repeats=3)
    return Contest(name, seconds, best, ask_cp_sat(pool, graph, is_path, limit))


def contest_rows(contests: list[Contest], *, with_mean: bool) -> Iterator[list[object]]:
    ratios = []
    for name, seconds, best, future in contests:
        theirs = future.result()
        assert not best.is_optimal or theirs.cost in (None, best.cost), f"the solvers disagree on {name}"
        ratios.append(theirs.seconds / seconds)
        ours = f"{seconds:.3g}" if best.is_optimal else f"stopped at {seconds:.0f}"
        yield [name, best.cost, ours, cp_sat.shown(theirs), f"{ratios[-1]:.1f}x"]
    if with_mean:
        yield ["Geometric mean", "", "", "", f"{geometric_mean(ratios):.1f}x"]


def gap_rows(folder: Path, optima: dict[str, int], limit: float) -> Iterator[list[object]]:
    for name, optimum in optima.items():
        graph = read(folder, name)
        seconds, best = timed(lambda graph=graph: pyhc.cheapest_circuit(graph, time_limit=limit))
        assert best.bound <= optimum <= best.cost, f"wrong on {name}"
        gaps = f"{best.cost / optimum - 1:.3%}", f"{1 - best.bound / optimum:.3%}"
        yield [name, f"{seconds:.3g}", "yes" if best.is_optimal else "no", *gaps]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of TSPLIB's TSP and ATSP files")
    parser.add_argument("parts", nargs="*", default=PARTS, help="all of them by default")
    parser.add_argument(
        "--only", nargs="+", default=PROOFS.split(), help="the instances of the part 'proofs'"
    )
    cp_sat.add_options(parser, seconds=60)
    options = parser.parse_args()
    folder, parts, limit = options.folder, options.parts, options.limit

    with cp_sat.pool(options.processes) as pool:
        proofs = [
            contest(pool, name, read(folder, name), limit) for name in options.only if "proofs" in parts
        ]
        others = []
        if "others" in parts:
            others = [
                contest(pool, f"20x20 grid, seed {seed}", weighted_grid(seed), limit) for seed in range(3)
            ]
            others.append(contest(pool, f"Path through {TOWNS} towns", towns(), limit, is_path=True))
        header = ["Instance", "Seconds", "Proved", "Tour above the optimum", "Bound below it"]
        for part, optima, seconds in ("hard", HARD, limit), ("large", LARGE, limit / 6):
            if part in parts:
                print_table(header, gap_rows(folder, optima, seconds))
        header = ["Instance", "Cost", "pyhc, seconds", "CP-SAT, seconds", "Speed against CP-SAT"]
        for contests in filter(None, (proofs, others)):
            print_table(header, contest_rows(contests, with_mean=contests is proofs))


if __name__ == "__main__":
    main()
