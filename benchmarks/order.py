"""Zip and Hidato puzzles, by ``via`` and ``at``, beside OR-Tools CP-SAT.

    python benchmarks/order.py

Each puzzle is read off a seeded random path. pyhc has one core, and CP-SAT the better of one and two.
"""

from __future__ import annotations

import argparse
import random
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any, NamedTuple

from measure import in_new_process, print_table, timed

import pyhc


class Puzzle(NamedTuple):
    name: str
    cells: int
    edges: list[tuple[int, int]]
    via: list[int]  # if there are any, the first and last are the ends
    at: dict[int, int]


def board(side: int, moves: list[tuple[int, int]]) -> list[tuple[int, int]]:
    return [
        (row * side + column, (row + down) * side + column + across)
        for row, column, (down, across) in product(range(side), range(side), moves)
        if row + down < side and 0 <= column + across < side
    ]


def planted(edges: list[tuple[int, int]], seed: int) -> tuple[int, ...]:
    return pyhc.random_path(pyhc.Graph.from_edges(edges), seed=seed, uniform=False)


def zip_puzzle(side: int, seed: int) -> Puzzle:
    edges, n = board(side, [(0, 1), (1, 0)]), side * side
    path = planted(edges, seed)
    places = [0, *sorted(random.Random(seed).sample(range(1, n - 1), side)), n - 1]
    return Puzzle(
        f"Zip {side}x{side}, {len(places)} numbers", n, edges, [path[place] for place in places], {}
    )


def hidato(side: int, seed: int) -> Puzzle:
    edges, n = board(side, [(0, 1), (1, -1), (1, 0), (1, 1)]), side * side
    path = planted(edges, seed)
    places = [0, *random.Random(seed).sample(range(1, n - 1), n // 3 - 2), n - 1]
    return Puzzle(
        f"Hidato {side}x{side}, {len(places)} given", n, edges, [], {path[place]: place for place in places}
    )


def solve(puzzle: Puzzle, **options: Any) -> tuple[int, ...]:
    ends = {"source": puzzle.via[0], "target": puzzle.via[-1]} if puzzle.via else {}
    return pyhc.find_path(
        pyhc.Graph.from_edges(puzzle.edges), via=puzzle.via, at=puzzle.at, **ends, **options
    )


def by_pyhc(puzzles: list[Puzzle]) -> list[float]:
    """The first time includes loading the methods."""
    times = []
    for puzzle in puzzles:
        seconds, path = timed(lambda: solve(puzzle))  # noqa: B023
        assert all(path[index] == cell for cell, index in puzzle.at.items())
        assert [cell for cell in path if cell in puzzle.via] == puzzle.via
        times.append(seconds)
    return times


def by_cp_sat(puzzle: Puzzle, workers: int, limit: float) -> float:
    """A circuit through one extra cell, and a step variable for each cell. Only the solving is timed."""
    from ortools.sat.python import cp_model

    model, solver, n = cp_model.CpModel(), cp_model.CpSolver(), puzzle.cells
    at = puzzle.at or {puzzle.via[0]: 0, puzzle.via[-1]: n - 1}
    step = [model.new_int_var(at.get(cell, 0), at.get(cell, n - 1), "") for cell in range(n)]
    cell_at = {index: cell for cell, index in at.items()}
    arcs = [(n, cell_at[0], True), (cell_at[n - 1], n, True)]
    for tail, head in [*puzzle.edges, *(edge[::-1] for edge in puzzle.edges)]:
        arcs.append((tail, head, is_used := model.new_bool_var("")))
        model.add(step[head] == step[tail] + 1).only_enforce_if(is_used)
    model.add_circuit(arcs)
    for earlier, later in pairwise(puzzle.via):
        model.add(step[earlier] < step[later])
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = workers, limit
    seconds, status = timed(lambda: solver.solve(model))
    assert status in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.UNKNOWN)
    return seconds


def rows(puzzles: list[Puzzle], workers: list[int], limit: float) -> Iterator[list[str]]:
    ours, _ = in_new_process(by_pyhc, puzzles)
    theirs = []
    for puzzle, seconds in zip(puzzles, ours, strict=True):
        best = limit
        for count in workers:
            best = min(best, in_new_process(by_cp_sat, puzzle, count, best)[0])
        theirs.append(best)
        yield [
            puzzle.name,
            f"{seconds:.3f}",
            f"{best:.2f}" + " (stopped)" * (best == limit),
            f"{best / seconds:.0f}x",
        ]
    yield ["Total", f"{sum(ours):.3f}", f"{sum(theirs):.2f}", f"{sum(theirs) / sum(ours):.0f}x"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--workers", type=int, nargs="+", default=[1, 2], help="CP-SAT's best of these counts"
    )
    parser.add_argument("--limit", type=float, default=20, help="seconds, after which CP-SAT is stopped")
    given = parser.parse_args()
    puzzles = [zip_puzzle(side, given.seed) for side in range(8, 13)]
    puzzles += [hidato(side, given.seed) for side in range(9, 16, 2)]
    print_table(
        ["Puzzle", "pyhc seconds", "CP-SAT seconds", "Speed"], rows(puzzles, given.workers, given.limit)
    )


if __name__ == "__main__":
    main()
