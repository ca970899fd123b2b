"""Branch and cut on integer weights in tiers so far apart that no LP in floating point can see them all."""

import random
from itertools import combinations, islice, permutations

import pytest

import pyhc
from pyhc import Graph
from pyhc.fast.methods import cuts
from pyhc.fast.switches import switched_off

from support.optimising import cheapest_question

# The tier of an arc, from the clusters of its ends, a huge number, and a table of unrelated huge numbers.
TIERS = {
    "between clusters": lambda a, b, huge, table: huge * (a != b),
    "negative": lambda a, b, huge, table: -huge * (a == b),
    "nested": lambda a, b, huge, table: huge * (a // 2 != b // 2) + huge // 100_003 * (a != b),
    "unrelated": lambda a, b, huge, table: table[a][b],
    "unrelated between clusters": lambda a, b, huge, table: abs(table[a][b]) * (a != b),
}


def tiered(kind, n, directed, seed):
    chance = random.Random(seed)
    huge, clusters = chance.choice([10**13, 10**15, 2**59 // n]), [chance.randrange(4) for _ in range(n)]
    table = [[chance.randint(-huge, huge) for _ in range(4)] for _ in range(4)]
    arcs = list((permutations if directed else combinations)(range(n), 2))
    ends = [(clusters[u], clusters[v]) if directed else sorted([clusters[u], clusters[v]]) for u, v in arcs]
    weights = [TIERS[kind](a, b, huge, table) + chance.randint(1, 100) for a, b in ends]
    graph = (Graph.from_arcs if directed else Graph.from_edges)(arcs, weights=weights)
    return graph, dict(zip(arcs, weights, strict=True))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("kind", TIERS)
def test_the_tree_alone_finds_the_cheapest(kind, directed):
    for seed in range(12):
        graph, _ = tiered(kind, 13, directed, seed)
        with switched_off("lin_kernighan", "lp_guided_search"):
            best = pyhc.cheapest_circuit(graph, method="cuts")
        assert (best.is_optimal, best.cost) == (True, pyhc.cheapest_circuit(graph, method="subsets").cost)


def is_proved_soon(graph, weights):
    search = cuts.cheapest(*cheapest_question(graph._adjacency, weights))
    return len(list(islice(search, 5000))) < 5000


@pytest.mark.parametrize("kind", TIERS)
def test_recentring_keeps_the_proof_short(kind):
    assert all(is_proved_soon(*tiered(kind, 30, True, seed)) for seed in range(4))


def test_without_recentring_it_is_long():
    with switched_off("recentring"):
        assert not all(is_proved_soon(*tiered("between clusters", 30, True, seed)) for seed in range(4))
