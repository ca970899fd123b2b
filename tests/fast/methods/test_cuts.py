"""Branch and cut on graphs that need combs and branching, against the dynamic programs.

With no local search, the tree itself must reach the optimum, so a cut that is not valid shows.
"""

import random
from collections import Counter
from itertools import combinations, islice, permutations

import highspy
import networkx as nx
import numpy as np
import pytest

import pyhc
from pyhc import Graph
from pyhc.backends.instance import Ends
from pyhc.fast.methods import cuts
from pyhc.fast.methods.cuts.branching import Brancher
from pyhc.fast.methods.cuts.separation import Separator
from pyhc.fast.switches import switched_off
from pyhc.generators import grid

from support.optimising import cheapest_question, most_vertices, weighed


@pytest.fixture
def unaided(monkeypatch):
    """Turns the local searches off, and counts the branchings and the rounds of cuts beyond subtours."""
    seen, choose, separate = Counter(), Brancher.choose, Separator.separate

    def counted_choose(*arguments):
        seen["branchings"] += 1
        return choose(*arguments)

    def counted_separate(self, *arguments):
        found = yield from separate(self, *arguments)
        seen["combs"] += len(found) > self.subtour_count
        return found

    monkeypatch.setattr(Brancher, "choose", counted_choose)
    monkeypatch.setattr(Separator, "separate", counted_separate)
    with switched_off("lin_kernighan", "lp_guided_search", "cycle_cover_annealing"):
        yield seen


def band(n, chance):
    return [arc for arc in permutations(range(n), 2) if abs(arc[0] - arc[1]) < 4 and chance.random() < 0.9]


FAMILIES = {
    "grids": (Graph.from_edges, lambda chance: grid(8, chance.randint(14, 24)).arcs, "decomposition"),
    "directed bands": (Graph.from_arcs, lambda chance: band(50, chance), "decomposition"),
    "complete digraphs": (Graph.from_arcs, lambda chance: list(permutations(range(17), 2)), "subsets"),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_the_tree_alone_finds_the_cheapest(unaided, family):
    construct, make_arcs, exact_method = FAMILIES[family]
    for seed in range(10):
        chance = random.Random(seed)
        arcs, offset = make_arcs(chance), chance.choice([0, -50, 2**53])
        # Digraphs are hard when they are nearly symmetric.
        noise = {frozenset(arc): chance.randrange(100) for arc in arcs}
        graph = construct(
            arcs, weights=[offset + noise[frozenset(arc)] + chance.randrange(9) for arc in arcs]
        )
        best, exact = (pyhc.cheapest_circuit(graph, method=method) for method in ("cuts", exact_method))
        assert (best.is_optimal, exact.is_optimal, best.cost) == (True, True, exact.cost)
    assert unaided["combs"]
    assert unaided["branchings"]


def test_the_tree_alone_finds_the_longest(unaided):
    for seed in range(24):
        directed = seed % 2 == 1
        made = nx.gnm_random_graph(22, 50 if directed else 31, seed, directed)
        graph = (Graph.from_arcs if directed else Graph.from_edges)(made.edges, range(22))
        for longest, ends in (pyhc.longest_cycle, None), (pyhc.longest_path, Ends(None, None)):
            best = longest(graph, method="cuts")
            assert (best.is_optimal, best.cost) == (True, most_vertices(graph._adjacency, ends))
    assert unaided["branchings"]


def test_points_on_a_circle_are_toured_in_order_whatever_their_numbers():
    angles = np.random.default_rng(0).random(600) * 2 * np.pi
    points = np.exp(1j * angles)
    ring = points[angles.argsort()]
    best = pyhc.cheapest_circuit(Graph.from_distances(abs(points[:, None] - points)))
    assert (best.is_optimal, best.cost) == (True, pytest.approx(abs(ring - np.roll(ring, 1)).sum(), rel=1e-9))


def test_a_seed_fixes_every_step():
    graph = Graph.from_edges(combinations(range(120), 2))._adjacency
    question = cheapest_question(graph, weighed(graph, "either sign", 0), seed=3)

    def steps():
        search = islice(cuts.cheapest(*question), 200)
        return [
            (step.ticks, step.bound, None if step.circuits is None else step.circuits.tolist())
            for step in search
        ]

    first = steps()
    assert first == steps()
    assert any(rows for *_, rows in first)


def test_highs_is_given_no_time_limit(monkeypatch):
    """Where the simplex is interrupted decides its basis, so with a clock no seed would fix the tour."""
    names, set_option = set(), highspy.Highs.setOptionValue

    def noted(highs, name, value):
        names.add(name)
        return set_option(highs, name, value)

    monkeypatch.setattr(highspy.Highs, "setOptionValue", noted)
    assert pyhc.cheapest_circuit(weighted_grid(0), method="cuts").is_optimal
    assert {name for name in names if "limit" in name} == {"simplex_iteration_limit"}


def weighted_grid(seed):
    chance, edges = random.Random(seed), grid(8, 20).arcs
    return Graph.from_edges(edges, weights=[2 * chance.randrange(100) for _ in edges])


@pytest.mark.parametrize(
    "technique",
    [
        *["lin_kernighan", "lp_guided_search", "cycle_cover_annealing", "domino_parity", "blossoms"],
        *["cut_pool", "strong_branching", "reduced_cost_fixing", "cost_grain", "recentring"],
    ],
)
def test_no_answer_depends_on_a_technique(technique):
    for seed in range(3):
        graph, sparse = weighted_grid(seed), nx.gnm_random_graph(18, 27, seed)
        sparse = Graph.from_edges(sparse.edges, range(18))
        with switched_off(technique):
            best, longest = (
                pyhc.cheapest_circuit(graph, method="cuts"),
                pyhc.longest_cycle(sparse, method="cuts"),
            )
        assert (best.is_optimal, best.cost) == (
            True,
            pyhc.cheapest_circuit(graph, method="decomposition").cost,
        )
        assert (longest.is_optimal, longest.cost) == (True, most_vertices(sparse._adjacency, None))
