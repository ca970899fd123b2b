"""Reruns the experiments of Martello's paper, and prints our averages with the paper's in brackets.

python benchmarks/paper.py [--graphs 10]
"""

from __future__ import annotations

import argparse
from statistics import mean

from measure import print_table

import pyhc
from pyhc.fortran import solve
from pyhc.generators import random_digraph

Degrees = tuple[int, int]

# The paper's figures. "?" is unreadable in the scan that they were taken from.
ALL_SIZES = (5, 10, 15, 20, 25, 30)
PAPER_ALL = {
    (1, 3): ["0.4 / 0.8", "1.9 / 1.1", "0.2 / 0.2", "0 / 0", "0 / 0", "0 / 0"],
    (2, 3): ["4.9 / 3.6", "7.9 / 2.8", "27.1 / 8.0", "51.8 / 12.2", "45.8 / 10.8", "147.0 / 29.5"],
    (2, 4): ["5.2 / 3.5", "25.1 / 9.4", "111.4 / 33.3", "229.1 / ?", "514.0 / 129.7", "2515.0 / 638.3"],
}
ONE_SIZES = (50, 100, 150, 200, 250)
PAPER_ONE = {
    (1, 3): ["0", "0", "0", "0", "0"],
    (2, 3): ["7.0", "14.2", "13.4", "27.5", "51.9"],
    (2, 4): ["7.9", "44.1", "?", "?", "?"],
}
CAPS = (10, 20, 40)
PAPER_CAPPED = {(2, 3): ["62%", "78%", "85%"], (2, 4): ["50%", "58%", "72%"]}


def trials(
    n: int, degrees: Degrees, graphs: int, max_circuits: int | None, cap: int | None
) -> list[pyhc.Result]:
    sample = (random_digraph(n, *degrees, seed=seed) for seed in range(graphs))
    return [solve(graph, max_circuits=max_circuits, max_backtracks=cap) for graph in sample]


def all_circuits(n: int, degrees: Degrees, graphs: int) -> str:
    results = trials(n, degrees, graphs, None, None)
    return f"{mean(r.backtracks for r in results):.1f} / {mean(r.count for r in results):.1f}"


def one_circuit(n: int, degrees: Degrees, graphs: int) -> str:
    return f"{mean(result.backtracks for result in trials(n, degrees, graphs, 1, None)):.1f}"


def solved_within(cap: int, degrees: Degrees, graphs: int) -> str:
    results = [result for n in ONE_SIZES for result in trials(n, degrees, graphs, 1, cap)]
    return f"{mean(result.status is not pyhc.Status.BACKTRACK_LIMIT for result in results):.0%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphs", type=int, default=10, help="graphs for each entry")
    graphs = parser.parse_args().graphs
    for title, name, columns, paper, measure in (
        ("All circuits: backtracks / circuits", "n =", ALL_SIZES, PAPER_ALL, all_circuits),
        ("One circuit: backtracks", "n =", ONE_SIZES, PAPER_ONE, one_circuit),
        ("Solved exactly", "cap", CAPS, PAPER_CAPPED, solved_within),
    ):
        rows = (
            [
                "degrees {}-{}".format(*degrees),
                *(
                    f"{measure(at, degrees, graphs)} ({old})"
                    for at, old in zip(columns, figures, strict=True)
                ),
            ]
            for degrees, figures in paper.items()
        )
        print_table([title, *(f"{name} {column}" for column in columns)], rows)


if __name__ == "__main__":
    main()
