"""The cheapest circuit, by each method and by the choice among them."""

import random
import time
from itertools import accumulate, combinations, count, permutations, repeat

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc.backends.protocol import Goal, Step
from pyhc.fast import plans
from pyhc.fast.methods import cuts, methods_for
from pyhc.fast.switches import switched_off
from pyhc.generators import grid

from support.optimising import assert_cheapest, cheapest_question, least_cost, weighted
from support.strategies import arbitrary_graphs, branching_graphs, sparse_graphs

GRAPHS = st.one_of(
    arbitrary_graphs(),
    branching_graphs(6, 12),
    sparse_graphs(),
    st.integers(3, 8).map(lambda n: pyhc.Graph.from_edges(combinations(range(n), 2))),
    st.integers(2, 8).map(lambda n: pyhc.Graph.from_arcs(permutations(range(n), 2))),
)


@pytest.mark.parametrize("method", [None, *methods_for(Goal.CHEAPEST)])
@settings(max_examples=120)
@given(data=st.data())
def test_every_method_agrees_with_brute_force(method, data):
    graph, weights = data.draw(weighted(GRAPHS))
    search = plans.start(*cheapest_question(graph, weights, method=method))
    assert_cheapest(search, graph, weights, least_cost(graph, weights))


def test_a_huge_float_that_no_circuit_uses_spoils_no_proof():
    # Vertex 0 is entered only from 1, so no circuit leaves it for 1.
    arcs = [arc for arc in permutations(range(6), 2) if arc[1] != 0 or arc[0] == 1]
    weights = {arc: 0.1 + (7 * arc[0] + 3 * arc[1]) % 11 for arc in arcs}
    least = pyhc.cheapest_circuit(pyhc.Graph.from_arcs(arcs, weights=weights.values())).cost

    def best(huge, method=None):
        graph = pyhc.Graph.from_arcs(arcs, weights=(weights | {(0, 1): huge}).values())
        return pyhc.cheapest_circuit(graph, method=method)

    with switched_off("contraction"):  # which would drop that arc
        proved, in_doubt = [best(1e30, method) for method in [None, *methods_for(Goal.CHEAPEST)]], best(-1e30)
    for each in *proved, best(-1e30):
        assert (each.is_optimal, each.cost) == (True, pytest.approx(least))
    assert not in_doubt.is_optimal
    assert in_doubt.bound <= least <= in_doubt.cost + 1e-9


@pytest.mark.parametrize("seed", range(3))
def test_a_seed_fixes_the_tour_however_the_clock_runs(monkeypatch, seed):
    chance = random.Random(seed)
    strip = pyhc.Graph.from_edges(grid(8, 60).arcs, weights=[chance.randint(1, 2) for _ in grid(8, 60).arcs])
    holed = pyhc.Graph.from_edges([edge for edge in grid(14, 14).arcs if chance.random() < 0.93])
    tours = set()
    for _ in range(3):
        uneven = accumulate(chance.expovariate(1) ** 4 / 1000 for _ in count())
        for clock in "perf_counter", "monotonic":
            monkeypatch.setattr(time, clock, uneven.__next__)
        tours.add((pyhc.cheapest_circuit(strip, seed=1, jobs=1), pyhc.longest_cycle(holed, seed=1, jobs=1)))
    assert len(tours) == 1


@pytest.mark.parametrize("unit", [1.0, 0.25, 2.0**-40])
@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("method", ["cuts", "subsets"])
def test_no_tour_beats_the_bound_of_float_weights(method, maximize, unit):
    """The two dear edges of every tour make the tolerance larger than all the other weights."""
    chance, edges = random.Random(1), list(combinations(range(14), 2))
    weights = [chance.randint(1, 100) + 10**12 * (u == 0) for u, _ in edges]
    exact, best = (
        pyhc.cheapest_circuit(pyhc.Graph.from_edges(edges, weights=each), maximize=maximize, method=method)
        for each in (weights, [weight * unit for weight in weights])
    )
    assert best.is_optimal
    assert sorted([best.bound, exact.cost * unit, best.cost], reverse=maximize) == [
        best.bound,
        exact.cost * unit,
        best.cost,
    ]
    assert unit != 1 or best.bound == best.cost  # whole floats get an exact proof


def test_the_subsets_take_over_where_branch_and_cut_is_slow(monkeypatch):
    def never_proves(instance, request):
        yield from repeat(Step(bound=0, ticks=1000))

    monkeypatch.setattr(cuts, "cheapest", never_proves)
    edges = list(combinations(range(18), 2))
    best = pyhc.cheapest_circuit(
        pyhc.Graph.from_edges(edges, weights=[v - u for u, v in edges]), time_limit=60
    )
    assert (best.cost, best.is_optimal) == (34, True)
