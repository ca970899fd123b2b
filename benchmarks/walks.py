"""Cheapest walks on seeded road-like networks, beside networkx: ``python benchmarks/walks.py``.

networkx's `traveling_salesman_problem` also takes the metric closure, and then runs Christofides' algorithm,
its best for a graph. pyhc is timed to a bound within 1% of its walk, and to a proof.
"""

from __future__ import annotations

from functools import partial

import networkx as nx
import numpy as np
from measure import in_new_process, print_table, timed
from scipy.spatial import Delaunay

import pyhc

PROOF_SECONDS = 10


def roads(n: int, seed: int) -> nx.Graph:
    """A spanning tree of random towns, with a third of their other Delaunay edges. Lengths are in metres."""
    chance = np.random.default_rng(seed)
    towns, planar = chance.random((n, 2)) * 1e5, nx.Graph()
    for corners in Delaunay(towns).simplices.tolist():
        for one, other in zip(corners, corners[1:] + corners[:1], strict=True):
            planar.add_edge(one, other, weight=round(np.linalg.norm(towns[one] - towns[other])))
    network = nx.minimum_spanning_tree(planar)
    network.add_edges_from(edge for edge in planar.edges(data=True) if chance.random() < 1 / 3)
    return network


def beside_networkx(n: int, seed: int) -> list[object]:
    network = roads(n, seed)
    their_seconds, walk = timed(lambda: nx.approximation.traveling_salesman_problem(network))
    their_cost = nx.path_weight(network, walk, "weight")
    solve = partial(pyhc.cheapest_circuit, network, revisit=True, jobs=1, seed=0, time_limit=PROOF_SECONDS)
    seconds, near = timed(lambda: solve(gap=0.01))
    proof_seconds, best = timed(solve)
    assert pyhc.tour_cost(network, near.walk) == near.cost
    return [
        n,
        f"{their_seconds:.3g}",
        f"{seconds:.3g}",
        f"{their_seconds / seconds:.1f}x",
        f"{their_cost / near.cost - 1:.1%}",
        f"{proof_seconds:.3g}" if best.is_optimal else f"none in {PROOF_SECONDS}",
    ]


def in_a_large_network(stop_count: int) -> float:
    """A grid of a million streets. With no stops, it is only built."""
    side, chance = 708, np.random.default_rng(0)
    corner = np.arange(side * side).reshape(side, side)
    ends = np.concatenate([np.stack([each[:-1], each[1:]], -1).reshape(-1, 2) for each in (corner, corner.T)])
    city = pyhc.Graph.from_edges(ends, weights=chance.integers(50, 200, len(ends)))
    stops = chance.choice(side * side, stop_count, replace=False).tolist()
    return timed(lambda: pyhc.cheapest_circuit(city, revisit=True, stops=stops))[0] if stops else 0


def main() -> None:
    beside_networkx(20, 0)  # to load everything
    header = ["Vertices", "networkx, seconds", "pyhc to 1%, seconds", "Speed", "networkx's walk is dearer by"]
    cases = (100, 1), (500, 1), (500, 2), (500, 3)
    print_table([*header, "pyhc's proof, seconds"], (beside_networkx(*case) for case in cases))
    trials = ((count, *in_new_process(in_a_large_network, count)) for count in (0, 200))
    rows = ([count, f"{seconds:.3g}", round(peak / 1e6)] for count, seconds, peak in trials)
    print_table(["Stops in a million edges", "Seconds", "Peak MB"], rows)


if __name__ == "__main__":
    main()
