"""The graphs and the timed call of finding.py, which any release of pyhc can run.

As a script, this solves each graph that a line of its input names, and answers with a line.
"""

from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import combinations
from typing import NamedTuple

from measure import shuffled, timed

import pyhc
from pyhc.generators import grid, knight, random_digraph

WORKERS = 2
LONG_LIMIT = 120.0  # seconds, where the time taken is the figure
MAX_DEGREES = 3, 4

Builders = dict[str, Callable[[], pyhc.Graph]]


class Trial(NamedTuple):
    seconds: float
    has_circuit: bool | None  # None if it ran out of time


def by_pyhc(graph: pyhc.Graph, limit: float = LONG_LIMIT, repeats: int = 1) -> Trial:
    seconds, result = timed(lambda: pyhc.solve(graph, jobs=WORKERS, time_limit=limit), repeats)
    assert all(pyhc.is_circuit(graph, circuit) for circuit in result.circuits)
    is_decided = result.circuits or result.status is pyhc.Status.EXHAUSTED
    return Trial(seconds, bool(result.circuits) if is_decided and seconds <= limit else None)


def shuffled_board(board: Callable[[int, int], pyhc.Graph], side: int) -> pyhc.Graph:
    return shuffled(board(side, side))


def huge_graphs() -> Builders:
    builders: Builders = {
        f"Random digraph, degrees 2-{degree}, 1,000,000 vertices": partial(random_digraph, 10**6, 2, degree)
        for degree in MAX_DEGREES
    }
    builders["1000x1000 grid"] = partial(grid, 1000, 1000)
    builders["1000x1000 grid, labels shuffled"] = partial(shuffled_board, grid, 1000)
    builders["200x200 knight's board, labels shuffled"] = partial(shuffled_board, knight, 200)
    return builders


def random_graphs(seeds: int) -> Builders:
    return {
        f"Degrees 2-{degree}, seed {seed}": partial(random_digraph, 10_000, 2, degree, seed=seed)
        for degree in MAX_DEGREES
        for seed in range(seeds)
    }


def graphs_without_a_circuit() -> dict[str, pyhc.Graph]:
    triangles = [(u, v) for u, v in combinations(range(23), 2) if u // 3 == v // 3 or v >= 18]
    handle = [((0, 0), "x"), ("x", "y"), ("y", (7, 9))]
    rings = [((ring, i), (ring, (i + ring) % 101)) for ring in (1, 2) for i in range(101)]
    return {
        "Six triangles and 5 hubs": pyhc.Graph.from_edges(triangles),
        "31x31 grid": grid(31, 31),
        "8x10 grid with a path between corners": pyhc.Graph.from_edges([*grid(8, 10).arcs, *handle]),
        "Knight, 4x20": knight(4, 20),
        "GP(101, 2)": pyhc.Graph.from_edges(rings + [((1, i), (2, i)) for i in range(101)]),
    }


@contextmanager
def solver_in(python: str, seeds: int) -> Iterator[Callable[[str, float], Trial]]:
    """A function that has another interpreter try a graph, given its name or file and a limit."""
    command = [python, __file__, str(seeds)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:

        def solve(name: str, limit: float) -> Trial:
            assert child.stdin is not None
            assert child.stdout is not None
            print(json.dumps([name, limit]), file=child.stdin, flush=True)
            return Trial(*json.loads(child.stdout.readline()))

        yield solve


def serve(seeds: int) -> None:
    builders = huge_graphs() | random_graphs(seeds)
    builders |= {name: partial(shuffled, graph) for name, graph in graphs_without_a_circuit().items()}
    for line in sys.stdin:
        name, limit = json.loads(line)
        graph = builders[name]() if name in builders else pyhc.read(name)
        print(json.dumps(by_pyhc(graph, limit)), flush=True)


if __name__ == "__main__":
    serve(int(sys.argv[1]))
