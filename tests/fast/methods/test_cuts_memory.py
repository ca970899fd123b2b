"""Branch and cut within ``memory_limit``."""

import tracemalloc

import networkx as nx
import numpy as np
import pytest

import pyhc
from pyhc import Graph, Status
from pyhc.fast.methods import cuts
from pyhc.fast.methods.cuts import tree
from pyhc.fast.methods.cuts.memory import MemoryBudget
from pyhc.fast.settings import Settings

from support.optimising import cheapest_question, weighed


def cities(n, seed=0):
    points = np.random.default_rng(seed).random((n, 2)) @ [1000, 1000j]
    return Graph.from_distances(abs(points[:, None] - points).round().astype(int))


def test_the_cheapest_keeps_its_tour_and_bound_when_the_lp_does_not_fit():
    graph = cities(80)
    least = pyhc.cheapest_circuit(graph).cost
    best = pyhc.cheapest_circuit(graph, method="cuts", memory_limit=400_000)
    assert best.status is Status.MEMORY_LIMIT
    assert pyhc.is_circuit(graph, best.tour)
    assert 0 < best.bound < least <= best.cost


def test_the_longest_keeps_its_cycle_and_bound_when_the_lp_does_not_fit():
    graph = nx.gnm_random_graph(300, 450, 1)
    most = pyhc.longest_cycle(graph).cost
    best = pyhc.longest_cycle(graph, method="cuts", memory_limit=500_000)
    assert best.status is Status.MEMORY_LIMIT
    assert 3 <= best.cost <= most < best.bound


@pytest.mark.parametrize("solve", [pyhc.cheapest_circuit, pyhc.longest_cycle])
def test_a_network_that_does_not_fit_is_not_built(solve, monkeypatch):
    monkeypatch.setattr(cuts.network.Network, "__new__", None)
    graph = cities(30) if solve is pyhc.cheapest_circuit else nx.petersen_graph()
    assert solve(graph, method="cuts", memory_limit=100).status is Status.MEMORY_LIMIT


def test_economy_changes_no_answer(monkeypatch):
    graphs = [cities(90, seed) for seed in range(8)]
    costs, explored, explore = [pyhc.cheapest_circuit(graph).cost for graph in graphs], [], tree._Tree.explore
    monkeypatch.setattr(MemoryBudget, "is_tight", lambda *_: True)
    monkeypatch.setattr(tree._Tree, "explore", lambda *both: explored.append(both) or explore(*both))
    for graph, cost in zip(graphs, costs, strict=True):
        best = pyhc.cheapest_circuit(graph, method="cuts")
        assert (best.is_optimal, best.cost) == (True, cost)
    assert len(explored) > len(graphs)


@pytest.mark.parametrize("limit", [4 << 20, 6 << 20, 12 << 20])
def test_its_arrays_stay_within_the_limit(limit):
    graph = cities(250)._adjacency
    search = cuts.cheapest(*cheapest_question(graph, weighed(graph, "either sign", 0), memory_limit=limit))
    tracemalloc.start()
    try:
        assert sum(step.circuits is not None for step in search)
        assert tracemalloc.get_traced_memory()[1] <= limit
    finally:
        tracemalloc.stop()


def test_a_small_instance_does_not_ask_what_is_free(monkeypatch):
    monkeypatch.setattr(Settings, "memory_allowed", None)
    assert pyhc.cheapest_circuit(cities(60), method="cuts").is_optimal
