"""The cheapest circuit, by each method and by the choice among them."""

from itertools import combinations, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc.backends.protocol import Goal
from pyhc.fast import plans
from pyhc.fast.methods import methods_for
from pyhc.fast.switches import switched_off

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
