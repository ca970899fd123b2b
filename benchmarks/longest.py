"""Longest cycles and paths in seeded sparse graphs, beside CP-SAT: ``python benchmarks/longest.py``.

CP-SAT works through its instances on one core while pyhc does on another.
"""

from __future__ import annotations

import argparse
import random
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from itertools import product

import cp_sat
import networkx as nx
from measure import print_table, timed

import pyhc


def oriented(graph: nx.Graph, seed: int) -> nx.DiGraph:
    chance = random.Random(seed)
    return nx.DiGraph([edge[:: chance.choice((1, -1))] for edge in graph.edges])


FAMILIES: dict[str, Callable[[int, int], nx.Graph]] = {
    "Random graph, 1.5 edges a vertex": lambda n, seed: nx.gnm_random_graph(n, 3 * n // 2, seed),
    "Random digraph, 2.5 arcs a vertex": lambda n, seed: nx.gnm_random_graph(n, 5 * n // 2, seed, True),
    "Scale-free graph, 2 edges a vertex": lambda n, seed: nx.barabasi_albert_graph(n, 2, seed),
    "Scale-free digraph, 3 arcs a vertex": lambda n, seed: oriented(
        nx.barabasi_albert_graph(n, 3, seed), seed
    ),
}


def ask_cp_sat(pool: Executor, graph: nx.Graph, is_path: bool, limit: float) -> Future[cp_sat.Trial]:
    """The cost is the number of vertices left out."""
    arcs = [(*arc, 0) for arc in graph.to_directed().edges] + [(v, v, 1) for v in graph]
    if is_path:
        arcs += [(*(v, len(graph))[::way], 0) for v in graph for way in (1, -1)]
    return pool.submit(cp_sat.cheapest_circuit, arcs, [], limit)


def rows(pool: Executor, sizes: list[int], seed: int, limit: float) -> Iterator[list[object]]:
    cases = [
        (family, FAMILIES[family](n, seed), is_path)
        for family, n, is_path in product(FAMILIES, sizes, (False, True))
    ]
    futures = [ask_cp_sat(pool, graph, is_path, limit) for _, graph, is_path in cases]
    our_total = their_total = 0.0
    for (family, graph, is_path), future in zip(cases, futures, strict=True):
        solve = pyhc.longest_path if is_path else pyhc.longest_cycle
        seconds, best = timed(lambda solve=solve, graph=graph: solve(graph, time_limit=limit, jobs=1))
        theirs = future.result()
        assert not best.is_optimal or theirs.cost in (None, len(graph) - best.cost), "the solvers disagree"
        our_total, their_total = our_total + seconds, their_total + theirs.seconds
        ours = f"{seconds:.3g}" if best.is_optimal else f"stopped at {seconds:.0f}"
        case = [family, len(graph), f"{'path' if is_path else 'cycle'} of {best.cost}"]
        yield [*case, ours, cp_sat.shown(theirs), f"{theirs.seconds / seconds:.1f}x"]
    yield ["In total", "", "", f"{our_total:.3g}", f"{their_total:.3g}", f"{their_total / our_total:.1f}x"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", type=int, default=[100, 300, 1000])
    parser.add_argument("--seed", type=int, default=1)
    cp_sat.add_options(parser, seconds=60)
    options = parser.parse_args()
    pyhc.longest_cycle(nx.petersen_graph(), method="cuts")  # to load everything
    header = ["Graph", "Vertices", "Longest", "pyhc, seconds", "CP-SAT, seconds", "Speed against CP-SAT"]
    with cp_sat.pool(options.processes) as pool:
        print_table(header, rows(pool, options.sizes, options.seed, options.limit))


if __name__ == "__main__":
    main()
