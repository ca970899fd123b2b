"""Counting up to symmetry beside the plain count: ``python benchmarks/symmetry.py [--knight]``.

Labels are shuffled, and each count has one core. ``--knight`` adds the 8x8 board, which takes minutes.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import partial

from counting import hypercube
from measure import print_table, shuffled, timed

import pyhc
from pyhc.generators import complete, grid, knight

# OEIS A209077 for the grids, and McKay's count for the knight.
CASES = [
    ("10x10 grid", grid(10, 10), 58407763266),
    ("12x12 grid", grid(12, 12), 134528361351329451),
    ("5-cube", hypercube(5), 237675),
    ("K30", complete(30, directed=False), 1),
    *[("8x8 knight", knight(8, 8), 1658420855433)] * ("--knight" in sys.argv),
]


def rows() -> Iterator[tuple[str, ...]]:
    pyhc.count_circuits(grid(6, 6), up_to_symmetry=True)  # loads igraph and the kernels
    for name, graph, expected in CASES:
        count = partial(pyhc.count_circuits, shuffled(graph))
        plain_seconds, _ = timed(count)
        seconds, classes = timed(partial(count, up_to_symmetry=True))
        assert classes == expected, name
        yield name, f"{classes:,}", f"{seconds:.2f}", f"{plain_seconds:.3f}", f"{seconds / plain_seconds:.2f}"


if __name__ == "__main__":
    print_table(["Graph", "Classes", "Seconds", "Plain count", "Ratio"], rows())
