"""Random draws: ``python benchmarks/sampling.py [grid] [parties] [stirring] [evenness] [--picture FILE]``.

With no part named, all are run. "grid" needs Graphillion, which runs in a process of its own.
"""

from __future__ import annotations

import argparse
import os
import random
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice, permutations
from typing import Any

import numpy as np
from measure import in_new_process, print_table, shuffled, timed

import pyhc
from pyhc.generators import de_bruijn, grid, knight, random_digraph

GRID_SIDE, GRID_DRAWS = 14, 100
STIRRED_SIDE, FOUND_SIDE, BLOCK_SIDE = 200, 1000, 40
EVENNESS_DRAWS = 3000


def draw_with_graphillion() -> tuple[float, int]:
    os.environ["OMP_NUM_THREADS"] = "1"
    from graphillion import GraphSet

    def draw() -> int:
        GraphSet.set_universe(edges_in_row_order, traversal="as-is")
        return len(list(islice(GraphSet.cycles(is_hamilton=True).rand_iter(), GRID_DRAWS)))

    edges_in_row_order = sorted(grid(GRID_SIDE, GRID_SIDE).arcs)
    return timed(draw)


def draw_with_pyhc() -> tuple[float, int]:
    graph = shuffled(grid(GRID_SIDE, GRID_SIDE))
    seconds, draws = timed(lambda: set(islice(pyhc.random_circuits(graph, seed=0, jobs=1), GRID_DRAWS)))
    return seconds, sum(pyhc.is_circuit(graph, circuit) for circuit in draws)


def grid_rows() -> Iterator[list[str]]:
    reference = 0.0
    for name, draw in ("Graphillion, row order", draw_with_graphillion), ("pyhc, shuffled", draw_with_pyhc):
        (seconds, drawn), peak = in_new_process(draw)
        assert drawn == GRID_DRAWS
        reference = reference or seconds
        yield [name, f"{seconds:.2f}", f"{reference / seconds:.3g}x", f"{peak / 1e6:.0f}"]


def gifts(sizes: list[int]) -> list[tuple[int, int]]:
    home = np.arange(len(sizes)).repeat(sizes).tolist()
    return [
        (giver, taker) for giver, taker in permutations(range(len(home)), 2) if home[giver] != home[taker]
    ]


def party_rows() -> Iterator[list[str]]:
    chance, sizes = random.Random(0), []
    while sum(sizes) < 1000:
        sizes.append(min(chance.randint(1, 5), 1000 - sum(sizes)))
    reference, village = timed(partial(pyhc.Graph.from_arcs, gifts(sizes)), repeats=2)
    yield ["Building the `Graph` for 1,000 people, from pairs", f"{reference:.3f}", "1"]
    clans = pyhc.Graph.from_arcs(gifts([50, 30, 25]))
    last_year = pyhc.random_circuit(clans, seed=0)
    repeats = set(zip(last_year, np.roll(last_year, -1).tolist(), strict=True))
    next_year = pyhc.Graph.from_arcs([arc for arc in clans.arcs if arc not in repeats])
    for name, graph, method in [
        ("A draw for 1,000 people in households of up to 5", village, None),
        ('The same by `"twins"`', village, "twins"),
        ("A draw for clans of 50, 30 and 25", clans, None),
        ("The same, less last year's gifts", next_year, None),
    ]:
        times = [timed(partial(pyhc.random_circuit, graph, seed=seed, method=method))[0] for seed in range(5)]
        yield [name, f"{np.mean(times):.3f}", f"{np.mean(times) / reference:.2g}"]
    for name, graph in [
        ("the complete digraph on 30", pyhc.Graph.from_arcs(gifts([1] * 30))),
        ("K(16, 16)", pyhc.Graph.from_edges(gifts([16, 16]))),
        ("15 couples", pyhc.Graph.from_arcs(gifts([2] * 15))),
    ]:
        seconds, _ = timed(partial(pyhc.count_circuits, graph, time_limit=5), repeats=3)
        yield [f"Counting {name}", f"{seconds:.3f}", f"{seconds / reference:.2g}"]


def grain(cells: tuple[Any, ...]) -> list[str]:
    """The share of steps that turn, and the least and most share that go across, among square blocks."""
    rows, columns = np.array(cells).T
    is_across = np.diff(rows) == 0
    block = rows[1:] // BLOCK_SIDE * (rows.max() + 1) + columns[1:] // BLOCK_SIDE
    steps = np.bincount(block)
    across = np.bincount(block, is_across)[steps > 0] / steps[steps > 0]
    return [f"{np.mean(is_across[1:] != is_across[:-1]):.0%}", f"{across.min():.0%} to {across.max():.0%}"]


def stirring_rows(picture: str | None) -> Iterator[list[str]]:
    reference, found = timed(partial(pyhc.find_circuit, grid(FOUND_SIDE, FOUND_SIDE)))
    yield [f"Finding a circuit of the {FOUND_SIDE}x{FOUND_SIDE} grid", f"{reference:.2f}", "1", *grain(found)]
    board = grid(STIRRED_SIDE, STIRRED_SIDE)
    for noun, draw in ("circuit", pyhc.random_circuit), ("path", pyhc.random_path):
        seconds, cells = timed(partial(draw, board, uniform=False, seed=0))
        name = f"A stirred {noun} of the {STIRRED_SIDE}x{STIRRED_SIDE} grid"
        yield [name, f"{seconds:.2f}", f"{seconds / reference:.2g}", *grain(cells)]
    if picture:
        pyhc.draw(board, cells, picture, closed=False)


def evenness_rows() -> Iterator[list[str]]:
    """How far stirred draws are from uniform, beside as many uniform ones, whose distance is all chance."""
    one_way = [
        (a, b) if (a[0] % 2 if a[0] == b[0] else 1 - a[1] % 2) == 0 else (b, a) for a, b in grid(6, 6).arcs
    ]
    two_way = [*grid(4, 6).arcs, *(arc[::-1] for arc in grid(4, 6).arcs)]
    petersen = [
        pair for v in range(12) for pair in [(v, (v + 1) % 12), (v, v + 12), (v + 12, (v + 2) % 12 + 12)]
    ]
    circuits, paths = (pyhc.count_circuits, pyhc.random_circuits), (pyhc.count_paths, pyhc.random_paths)
    for name, graph, (count, draws), question in [
        ("Circuits of the 4x7 grid", grid(4, 7), circuits, {}),
        ("Paths of the 4x4 grid", grid(4, 4), paths, {}),
        ("Paths of the 5x5 grid, corner to corner", grid(5, 5), paths, {"source": (0, 0), "target": (4, 4)}),
        ("Knight's tours, 3x12", knight(3, 12), circuits, {}),
        ("Knight's tours, 5x6", knight(5, 6), circuits, {}),
        ("Generalized Petersen graph GP(12, 2)", pyhc.Graph.from_edges(petersen), circuits, {}),
        ("De Bruijn digraph, 16 vertices", de_bruijn(2, 4), circuits, {}),
        ("Random digraph, 24 vertices of degree 3", random_digraph(24, 3, 3), circuits, {}),
        ("6x6 grid of one-way streets", pyhc.Graph.from_arcs(one_way), circuits, {}),
        (
            "4x6 grid as a digraph, two arcs required",
            pyhc.Graph.from_arcs(two_way),
            circuits,
            {"required": [((0, 0), (0, 1)), ((3, 5), (3, 4))]},
        ),
    ]:
        total = count(graph, **question)
        tallies = [
            Counter(islice(draws(graph, seed=0, uniform=uniform, **question), EVENNESS_DRAWS))
            for uniform in (False, True)
        ]
        distances = [
            sum(max(0, times / EVENNESS_DRAWS - 1 / total) for times in each.values()) for each in tallies
        ]
        yield [name, str(total), str(len(tallies[0])), *(f"{distance:.3f}" for distance in distances)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--picture", help="a file for the stirred path")
    arguments = parser.parse_args()
    tables = {
        "grid": (["100 uniform circuits of the 14x14 grid", "Seconds", "Speed", "Peak MB"], grid_rows()),
        "parties": (["Gift exchanges", "Seconds", "Time against building"], party_rows()),
        "stirring": (
            ["Stirring", "Seconds", "Time against finding", "Steps that turn", "Steps across, by block"],
            stirring_rows(arguments.picture),
        ),
        "evenness": (
            [f"{EVENNESS_DRAWS:,} draws", "Of", "Met by stirring", "Total variation, stirred", "Uniform"],
            evenness_rows(),
        ),
    }
    if unknown := set(arguments.parts) - set(tables):
        parser.error(f"no part {min(unknown)!r}: choose from {', '.join(tables)}")
    for part in arguments.parts or tables:
        print_table(*tables[part])


if __name__ == "__main__":
    main()
