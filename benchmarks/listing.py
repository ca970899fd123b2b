"""Listing with pyhc.fast beside counting with pyhc.fortran, and the gain from a second thread.

python benchmarks/listing.py [FOLDER]     (every *.arcs file in the folder, and the 6x7 knight's tours)
"""

from __future__ import annotations

import argparse
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from measure import print_table, timed

import pyhc
import pyhc.fast
import pyhc.fortran
from pyhc.generators import knight


def listing_row(name: str, graph: pyhc.Graph) -> list[str]:
    fast, listed = timed(lambda: sum(map(len, pyhc.fast.circuit_batches(graph))), 5)
    fortran, counted = timed(lambda: pyhc.fortran.count_circuits(graph), 3 if fast < 0.1 else 1)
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
    rounds = [[timed(work) for work in works] for _ in range(15)]  # by turns, so that noise hits all alike
    assert len({counted for each in rounds for _, counted in each}) == 1
    one, two, twice = (min(seconds for seconds, _ in column) for column in zip(*rounds, strict=True))
    return [name, f"{one:.3f} s", f"{two:.3f} s", f"{one / two:.2f}x", f"{2 * one / twice:.2f}x"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parent / "graphs")
    graphs = {path.name: pyhc.read(path) for path in sorted(parser.parse_args().folder.glob("*.arcs"))}
    graphs["knight 6x7"] = knight(6, 7)
    print_table(
        ["Graph", "Circuits", "fast, listing", "fortran, counting", "Speed-up"],
        (listing_row(*item) for item in graphs.items()),
    )
    print_table(
        ["Search without output", "jobs=1", "jobs=2", "Speed-up", "Ceiling"],
        (threads_row(*item) for item in graphs.items()),
    )


if __name__ == "__main__":
    main()
