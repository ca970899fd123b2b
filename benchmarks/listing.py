"""Listing with pyhc.fast: beside an earlier release, beside pyhc.fortran, on two threads, and on hard graphs.

python benchmarks/listing.py [--baseline PYTHON] [--hard FILE ...] [--parts release fortran threads hard]
"""

from __future__ import annotations

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

from measure import print_table, timed

import pyhc
import pyhc.fast
import pyhc.fortran
from pyhc.generators import complete, grid, knight

_ROUNDS = 5
_HARD_SECONDS, _HARD_CIRCUITS = 10, 100

# Run by either interpreter. It reads a graph, and then times one call for each line that names one.
_TIMER = """
import json, sys, time, pyhc, pyhc.fast
size, arcs, directed = json.loads(input())
graph = (pyhc.Graph.from_arcs if directed else pyhc.Graph.from_edges)(map(tuple, arcs), range(size))
calls = {
    "list": lambda: sum(map(len, pyhc.fast.circuit_batches(graph))),
    "count": lambda: pyhc.fast.count_circuits(graph, method="search"),
    "first": lambda: len(next(pyhc.fast.circuit_batches(graph))),
}
for line in sys.stdin:
    start = time.process_time()
    answer = calls[line.strip()]()
    print(json.dumps([time.process_time() - start, answer]), flush=True)
"""


def random_regular(degree: int, size: int, seed: int = 1) -> pyhc.Graph:
    """Uniform, by pairing the ends of edges at random until no loop or repeat comes up."""
    shuffle, ends = random.Random(seed).shuffle, sorted([*range(size)] * degree)
    while True:
        shuffle(ends)
        edges = {(min(pair), max(pair)) for pair in zip(ends[::2], ends[1::2], strict=True)}
        if 2 * len(edges) == len(ends) and all(one != other for one, other in edges):
            return pyhc.Graph.from_edges(sorted(edges), range(size))


def release_row(name: str, graph: pyhc.Graph, baseline: str) -> list[str]:
    """Processor time, the best of some rounds in which the two take turns."""
    number = {vertex: position for position, vertex in enumerate(graph.vertices)}
    text = json.dumps([len(number), [(number[u], number[v]) for u, v in graph.arcs], graph.directed])
    start = partial(subprocess.Popen, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1)

    def best(call: str, rounds: int) -> tuple[float, float, int]:
        results = []
        for timer in (then, now) * rounds:
            print(call, file=timer.stdin)
            results.append(json.loads(timer.stdout.readline()))
        assert len({answer for _, answer in results}) == 1
        return min(results[::2])[0], min(results[1::2])[0], results[0][1]

    # From an empty folder, so that neither imports a checkout.
    with (
        tempfile.TemporaryDirectory() as folder,
        start([baseline, "-c", _TIMER], cwd=folder) as then,
        start([sys.executable, "-c", _TIMER], cwd=folder) as now,
    ):
        for timer in then, now:
            print(text, file=timer.stdin)
        first_then, first_now, _ = best("first", 50)
        list_then, list_now, total = best("list", _ROUNDS)
        count_then, count_now, counted = best("count", 1)
    assert counted == total
    ratios = list_then / list_now, count_then / count_now
    cells = [name, f"{total:,}", f"{list_then:.3f} s", f"{list_now:.3f} s", *(f"{x:.1f}x" for x in ratios)]
    return [*cells, f"{first_then * 1e6:.0f} us", f"{first_now * 1e6:.0f} us"]


def fortran_row(name: str, graph: pyhc.Graph) -> list[str]:
    fast, listed = timed(lambda: sum(map(len, pyhc.fast.circuit_batches(graph))), _ROUNDS)
    fortran, counted = timed(lambda: pyhc.fortran.count_circuits(graph))
    assert listed == counted
    return [name, f"{listed:,}", f"{fast:.3f} s", f"{fortran:.2f} s", f"{fortran / fast:.1f}x"]


def threads_row(name: str, graph: pyhc.Graph) -> list[str]:
    """The ceiling is what the machine gives two searches that share nothing."""

    def count(jobs: int) -> int:
        return pyhc.fast.count_circuits(graph, method="search", jobs=jobs)

    def count_twice_at_once() -> int:
        with ThreadPoolExecutor(2) as threads:
            return min(threads.map(count, (1, 1)))

    works = partial(count, 1), partial(count, 2), count_twice_at_once
    rounds = [[timed(work) for work in works] for _ in range(7)]  # by turns, so that noise hits all alike
    assert len({counted for each in rounds for _, counted in each}) == 1
    one, two, twice = (min(seconds for seconds, _ in column) for column in zip(*rounds, strict=True))
    return [name, f"{one:.3f} s", f"{two:.3f} s", f"{one / two:.2f}x", f"{2 * one / twice:.2f}x"]


def hard_row(path: Path) -> list[str]:
    graph, times, ending = pyhc.read(path), [], "time limit"
    start = time.perf_counter()
    with suppress(pyhc.LimitReached):
        for _ in pyhc.circuits(graph, max_circuits=_HARD_CIRCUITS, time_limit=_HARD_SECONDS):
            times.append(time.perf_counter() - start)
        ending = "circuit limit" if len(times) == _HARD_CIRCUITS else "proved complete"
    first = f"{times[0]:.2f} s" if times else "none"
    return [path.name, str(len(times)), first, f"{time.perf_counter() - start:.2f} s", ending]


def main() -> None:
    parts = ["release", "fortran", "threads", "hard"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parent / "graphs")
    parser.add_argument("--baseline", metavar="PYTHON", help="an interpreter that has pyhc 0.1.0")
    parser.add_argument("--hard", metavar="FILE", nargs="+", type=Path, default=[])
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    given = parser.parse_args()
    files = {path.name: pyhc.read(path) for path in sorted(given.folder.glob("*.arcs"))}
    graphs = {**files, "knight 6x7": knight(6, 7)}
    if "release" in given.parts and given.baseline:
        undirected = {
            "K12": complete(12, directed=False),
            "grid 8x8": grid(8, 8),
            "random 4-regular, 40": random_regular(4, 40),
            "random cubic, 110": random_regular(3, 110),
        }
        header = ["Listing", "Circuits", "0.1.0", "Now", "Speed-up", "Counting by search"]
        print_table(
            [*header, "First circuit, 0.1.0", "Now"],
            (release_row(*item, given.baseline) for item in (graphs | undirected).items()),
        )
    if "fortran" in given.parts:
        print_table(
            ["Graph", "Circuits", "fast, listing", "fortran, counting", "Speed-up"],
            (fortran_row(*item) for item in graphs.items()),
        )
    if "threads" in given.parts:
        print_table(
            ["Search without output", "jobs=1", "jobs=2", "Speed-up", "Ceiling"],
            (threads_row(*item) for item in graphs.items()),
        )
    if "hard" in given.parts and given.hard:
        print_table(["Hard graph", "Circuits", "First", "End", "Ended by"], map(hard_row, given.hard))


if __name__ == "__main__":
    main()
