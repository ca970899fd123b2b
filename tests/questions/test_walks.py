"""Walks that may revisit, held against networkx's shortest paths and brute force."""

import math
import tracemalloc
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc import Graph, GraphError, Status
from pyhc.generators import grid

from support.strategies import arbitrary_graphs

SPUR = Graph.from_edges(map(tuple, ["ab", "bc", "ca", "cd"]), weights=[1, 2, 4, 5])


@settings(max_examples=300)
@given(arbitrary_graphs(2, 6), st.sampled_from([1, 0.25]), st.data())
def test_agrees_with_brute_force(plain, unit, data):
    weights = [unit * data.draw(st.integers(0, 9)) for _ in plain.arcs]
    graph = (Graph.from_arcs if plain.directed else Graph.from_edges)(
        plain.arcs, plain.vertices, weights=weights
    )
    theirs = nx.empty_graph(graph.vertices, nx.DiGraph if graph.directed else nx.Graph)
    theirs.add_weighted_edges_from((*arc, weight) for arc, weight in zip(graph.arcs, weights, strict=True))
    distance = nx.floyd_warshall(theirs)
    stops = data.draw(st.none() | st.lists(st.sampled_from(graph.vertices), min_size=1, unique=True))
    among, is_closed = stops or graph.vertices, data.draw(st.booleans())
    source = data.draw(st.none() | st.sampled_from(among))
    target = None if is_closed else data.draw(st.sampled_from([None, *(v for v in among if v != source)]))
    costs = [
        sum(distance[u][v] for u, v in pairwise(order + order[:is_closed]))
        for order in permutations(among)
        if source in (None, order[0]) and target in (None, order[-1])
    ]
    ends = {"source": source} | ({} if is_closed else {"target": target})
    best = (pyhc.cheapest_circuit if is_closed else pyhc.cheapest_path)(
        graph, revisit=True, stops=stops, **ends
    )
    if min(costs) == math.inf:
        assert (best.tour, best.status, "no route" in best.reason) == (None, Status.EXHAUSTED, True)
        return
    assert (best.cost, best.is_optimal, sorted(best.tour)) == (min(costs), True, sorted(among))
    assert pyhc.tour_cost(graph, best.walk, closed=is_closed) == sum(best.legs) == best.cost
    passed = iter(best.walk)
    assert best.walk[0] == best.tour[0]
    assert all(stop in passed for stop in best.tour)


def test_a_spur_is_walked_out_and_back():
    best = pyhc.cheapest_circuit(SPUR, revisit=True, stops=["d"], source="a")
    assert (best.tour, best.legs, best.walk, best.cost) == (tuple("ad"), (8, 8), tuple("abcdcb"), 16)
    assert type(best.cost) is int


def test_a_stop_is_served_in_order_however_early_it_is_passed():
    best = pyhc.cheapest_path(SPUR, revisit=True, stops=[], source="a", before=iter([("d", "b")]))
    assert (best.tour, best.walk, best.cost) == (tuple("adb"), tuple("abcdcb"), 15)


def test_a_stop_that_cannot_be_reached_is_named():
    one_way = Graph.from_arcs(SPUR.arcs, weights=SPUR.weights)
    assert (
        pyhc.cheapest_circuit(one_way, revisit=True).reason
        == "there is no route from vertex 'd' to vertex 'a'"
    )


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (Graph.from_arcs([(0, 1), (1, 0)], weights=[3, -1]), {}, "at least 0.*1 -> 0 weighs -1"),
        (SPUR, {"maximize": True}, "endless"),
        (SPUR, {"required": [("a", "b")]}, "no required arcs"),
        (SPUR, {"stops": ["z"]}, "the stop 'z' is not a vertex"),
        (SPUR, {"stops": "ab"}, "must be a list"),
        (Graph.from_edges([(0, 1)], weights=[2**53 + 1]), {}, "too long to add up exactly"),
        (Graph.from_edges(pairwise(range(20_000)), weights=[1] * 19_999), {}, "choose fewer"),
    ],
)
def test_bad_questions(graph, options, message):
    with pytest.raises(GraphError, match=message):
        pyhc.cheapest_circuit(graph, revisit=True, **options)


def test_many_stops_take_memory_in_proportion_to_the_network():
    edges, chance = grid(200, 200).arcs, np.random.default_rng(0)
    roads = Graph.from_edges(edges, weights=chance.integers(1, 99, len(edges)))
    stops = [roads.vertices[at] for at in chance.choice(40_000, 100, replace=False)]
    assert pyhc.cheapest_circuit(roads, revisit=True, stops=stops, time_limit=0).status is Status.TIME_LIMIT
    tracemalloc.start()
    best = pyhc.cheapest_circuit(roads, revisit=True, stops=stops, gap=0.9)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (pyhc.tour_cost(roads, best.walk), best.status) == (best.cost, Status.GAP_LIMIT)
    assert peak < 8 * 100 * 40_000 * 0.7  # less than the distances from every stop to every vertex
