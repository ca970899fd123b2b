"""Counting without listing, beside Graphillion: ``python benchmarks/counting.py [FHCP_FOLDER]``.

Each count runs on one core in a process of its own, with its labels shuffled. Given a folder of FHCP
graphs, this also times the method "decomposition" finding a circuit in each.
"""

from __future__ import annotations

import argparse
import os
import time
from collections.abc import Callable, Iterator
from functools import partial
from math import factorial
from pathlib import Path
from statistics import median
from typing import NamedTuple

from measure import in_new_process, print_table, shuffled, timed

import pyhc
from pyhc.generators import complete, de_bruijn, grid, knight

GRID_SIDE = 14
GRID_CIRCUITS = 56126499620491437281263608
FIND_SECONDS = 10


class Case(NamedTuple):
    name: str
    build: Callable[[], pyhc.Graph]
    circuits: int


def hypercube(dimension: int) -> pyhc.Graph:
    corners = range(1 << dimension)
    return pyhc.Graph.from_edges([(v, v ^ 1 << bit) for v in corners for bit in range(dimension)])


CASES = [
    Case("14x14 grid", partial(grid, GRID_SIDE, GRID_SIDE), GRID_CIRCUITS),
    Case("Knight 6x9", partial(knight, 6, 9), 3374967940),
    Case("5-cube", partial(hypercube, 5), 906545760),
    Case("De Bruijn, 64 vertices", partial(de_bruijn, 2, 6), 67108864),
    Case("Complete digraph, 22 vertices", partial(complete, 22), factorial(21)),
    Case("16x16 grid", partial(grid, 16, 16), 65882516522625836326159786165530572),
    Case("Knight 8x8", partial(knight, 8, 8), 13267364410532),
]


def count_with_graphillion() -> tuple[float, int]:
    os.environ["OMP_NUM_THREADS"] = "1"
    from graphillion import GraphSet

    def count() -> int:
        GraphSet.set_universe(edges_in_row_order, traversal="as-is")
        return int(GraphSet.cycles(is_hamilton=True).len())

    edges_in_row_order = sorted(grid(GRID_SIDE, GRID_SIDE).arcs)
    return timed(count)


def count_with_pyhc(case: Case) -> tuple[float, int]:
    return timed(partial(pyhc.count_circuits, shuffled(case.build())))


def counting_rows() -> Iterator[list[str]]:
    (reference, circuits), peak = in_new_process(count_with_graphillion)
    assert circuits == GRID_CIRCUITS
    yield ["14x14 grid in row order, by Graphillion", f"{reference:.2f}", "1x", f"{peak / 1e6:.0f}"]
    for case in CASES:
        (seconds, circuits), peak = in_new_process(count_with_pyhc, case)
        assert circuits == case.circuits, case.name
        yield [case.name, f"{seconds:.2f}", f"{reference / seconds:.3g}x", f"{peak / 1e6:.0f}"]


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
    folder = parser.parse_args().fhcp
    print_table(["Count", "Seconds", "Speed against Graphillion", "Peak MB"], counting_rows())
    if folder is not None:
        header = ["By decomposition alone", "Graphs", "Within 1 s", "Median seconds", "Most seconds"]
        print_table(header, finding_rows(folder))


if __name__ == "__main__":
    main()
