"""Counting without listing: ``python benchmarks/counting.py [FHCP_FOLDER] [--baseline PYTHON]``.

Each count runs in a process of its own, and ``--parts`` chooses among them. "graphillion" sets one core
beside that library. "release" sets one core beside two, and beside the pyhc that the interpreter PYTHON has.
"knight" does the same for the 8x8 board, which takes minutes. Given a folder of FHCP graphs, "finding" times
the method "decomposition" finding a circuit in each.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import permutations, product
from math import factorial
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from measure import in_new_process, print_table, shuffled, timed

import pyhc
from pyhc.generators import complete, de_bruijn, grid, knight

PARTS = ["graphillion", "release", "knight", "finding"]
GRID_SIDE = 14
GRID_CIRCUITS = 56126499620491437281263608
FIND_SECONDS = 10
FINGERPRINT = 2**61 - 1  # a count is compared modulo this prime, as it may be too long to print


class Case(NamedTuple):
    name: str
    build: Callable[[], Any]
    circuits: int | None = None  # if it is not known, the runs must agree
    options: Mapping[str, Any] = {}
    repeats: int = 1  # in one process
    rounds: int = 1  # of processes
    time_limit: float = 600


class Run(NamedTuple):
    seconds: float
    fingerprint: int | None  # None if time ran out
    peak: int


def hypercube(dimension: int) -> pyhc.Graph:
    corners = range(1 << dimension)
    return pyhc.Graph.from_edges([(v, v ^ 1 << bit) for v in corners for bit in range(dimension)])


def king(side: int) -> pyhc.Graph:
    cells = set(product(range(side), repeat=2))
    steps = (0, 1), (1, -1), (1, 0), (1, 1)
    moves = (
        ((row, column), (row + down, column + on)) for row, column in sorted(cells) for down, on in steps
    )
    return pyhc.Graph.from_edges([move for move in moves if move[1] in cells])


def dense_digraph(n: int) -> pyhc.Graph:
    chance = random.Random(0)
    return pyhc.Graph.from_arcs([arc for arc in permutations(range(n), 2) if chance.random() < 0.7])


def neighbour_lists(side: int) -> dict[Any, list[Any]]:
    board = grid(side, side)
    lists: dict[Any, list[Any]] = {vertex: [] for vertex in board.vertices}
    for one, other in board.arcs:
        lists[one].append(other)
        lists[other].append(one)
    return lists


GRID_16 = Case("16x16 grid", partial(grid, 16, 16), 65882516522625836326159786165530572)
KNIGHT_8 = Case("Knight 8x8", partial(knight, 8, 8), 13267364410532)
BESIDE_GRAPHILLION = [
    Case("14x14 grid", partial(grid, GRID_SIDE, GRID_SIDE), GRID_CIRCUITS),
    Case("Knight 6x9", partial(knight, 6, 9), 3374967940),
    Case("5-cube", partial(hypercube, 5), 906545760),
    Case("De Bruijn, 64 vertices", partial(de_bruijn, 2, 6), 67108864),
    Case("Complete digraph, 22 vertices", partial(complete, 22), factorial(21)),
    GRID_16,
]
BESIDE_RELEASE = [
    GRID_16._replace(repeats=2, rounds=4),
    Case("King 9x9", partial(king, 9), repeats=3, rounds=4),
    Case(
        "Dense digraph, 24 vertices, by subsets",
        partial(dense_digraph, 24),
        None,
        {"method": "subsets"},
        rounds=4,
    ),
    Case("12x12 grid", partial(grid, 12, 12), 1076226888605605706, repeats=3, rounds=4),
    Case(
        "12x12 grid as neighbour lists, two arcs required",
        partial(neighbour_lists, 12),
        options={"required": [((3, 3), (3, 4)), ((8, 7), (9, 7))]},
    ),
    Case("4 x 10,000 grid", partial(grid, 4, 10_000)),
    Case("4 x 100,000 grid", partial(grid, 4, 100_000), time_limit=20),
]
CASES = {case.name: case for case in [*BESIDE_GRAPHILLION, *BESIDE_RELEASE, KNIGHT_8]}


def count_with_graphillion() -> tuple[float, int]:
    os.environ["OMP_NUM_THREADS"] = "1"
    from graphillion import GraphSet

    def count() -> int:
        GraphSet.set_universe(edges_in_row_order, traversal="as-is")
        return int(GraphSet.cycles(is_hamilton=True).len())

    edges_in_row_order = sorted(grid(GRID_SIDE, GRID_SIDE).arcs)
    return timed(count)


def count_with_pyhc(name: str, jobs: int) -> tuple[float, int | None]:
    case = CASES[name]
    graph = case.build() if "required" in case.options else shuffled(case.build())
    count = partial(pyhc.count_circuits, graph, jobs=jobs, time_limit=case.time_limit, **case.options)
    try:
        seconds, circuits = timed(count, case.repeats)
    except pyhc.LimitReached as limit:
        if limit.result.status is not pyhc.Status.TIME_LIMIT:
            raise
        return case.time_limit, None
    assert case.circuits in (None, circuits), name
    return seconds, circuits % FINGERPRINT


def run(case: Case, jobs: int = 1, python: str = sys.executable) -> Run:
    command = [python, __file__, "--only", case.name, str(jobs)]
    return Run(*json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout))


def graphillion_rows() -> Iterator[list[str]]:
    (reference, circuits), peak = in_new_process(count_with_graphillion)
    assert circuits == GRID_CIRCUITS
    yield ["14x14 grid in row order, by Graphillion", f"{reference:.2f}", "1x", f"{peak / 1e6:.0f}"]
    for case in BESIDE_GRAPHILLION:
        seconds, _, peak = run(case)
        yield [case.name, f"{seconds:.2f}", f"{reference / seconds:.3g}x", f"{peak / 1e6:.0f}"]


def release_row(case: Case, baseline: str | None) -> list[str]:
    """The best of some rounds, in which the runs take turns."""
    ways = [(1, sys.executable), (2, sys.executable)] + [(1, baseline)] * (baseline is not None)
    rounds = [[run(case, jobs, python) for jobs, python in ways] for _ in range(case.rounds)]
    one, two, *olds = (min(runs, key=lambda each: each.seconds) for runs in zip(*rounds, strict=True))
    assert one.fingerprint == two.fingerprint is not None, case.name
    ours = [f"{one.seconds:.2f}", f"{one.seconds / two.seconds:.2f}x", f"{one.peak / 1e6:.0f}"]
    if baseline is None:
        return [case.name, *ours, "", "", ""]
    (old,) = olds
    assert old.fingerprint in (None, one.fingerprint), case.name
    over = "over " if old.fingerprint is None else ""
    theirs = [f"{over}{old.seconds:.2f}", f"{old.peak / 1e6:.0f}", f"{over}{old.seconds / one.seconds:.3g}x"]
    return [case.name, *ours, *theirs]


def finding_rows(folder: Path) -> Iterator[list[str]]:
    seconds: dict[str, list[float]] = {"Found": [], "Gave up": [], "Out of time": []}
    for path in sorted(folder.iterdir()):
        graph = pyhc.read(path)
        start = time.perf_counter()
        result = pyhc.solve(graph, method="decomposition", time_limit=FIND_SECONDS)
        assert result.status is not pyhc.Status.EXHAUSTED, f"{path.name} has a circuit"
        is_late = result.status is pyhc.Status.TIME_LIMIT
        outcome = "Found" if result.circuits else "Out of time" if is_late else "Gave up"
        seconds[outcome].append(time.perf_counter() - start)
    for outcome, times in seconds.items():
        if times:
            quick = sum(each < 1 for each in times)
            yield [outcome, str(len(times)), str(quick), f"{median(times):.3f}", f"{max(times):.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fhcp", nargs="?", type=Path, help="a folder of FHCP graphs")
    parser.add_argument("--baseline", metavar="PYTHON", help="an interpreter with another release of pyhc")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument(
        "--only", nargs=2, metavar=("CASE", "JOBS"), help="make one run, and print it as JSON"
    )
    arguments = parser.parse_args()
    if arguments.only:
        answer, peak = in_new_process(count_with_pyhc, arguments.only[0], int(arguments.only[1]))
        print(json.dumps([*answer, peak]))
        return
    if "graphillion" in arguments.parts:
        print_table(["Count", "Seconds", "Speed against Graphillion", "Peak MB"], graphillion_rows())
    cases = BESIDE_RELEASE * ("release" in arguments.parts) + [KNIGHT_8] * ("knight" in arguments.parts)
    if cases:
        ours = ["Count", "Seconds on one core", "Speed on two", "Peak MB"]
        theirs = ["Baseline's seconds", "Baseline's peak MB", "Speed against it on one core"]
        print_table(ours + theirs, (release_row(case, arguments.baseline) for case in cases))
    if "finding" in arguments.parts and arguments.fhcp is not None:
        header = ["By decomposition alone", "Graphs", "Within 1 s", "Median seconds", "Most seconds"]
        print_table(header, finding_rows(arguments.fhcp))


if __name__ == "__main__":
    main()
