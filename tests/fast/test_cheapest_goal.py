"""The cheapest circuit, by each method and by the choice among them."""

from itertools import combinations, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc.backends.protocol import Goal
from pyhc.fast.cheapest import cheapest
from pyhc.fast.methods import methods_for

from support.optimising import WEIGHT_KINDS, assert_cheapest, cheapest_request, least_cost, weighted
from support.strategies import arbitrary_graphs, branching_graphs, sparse_graphs

GRAPHS = st.one_of(
    arbitrary_graphs(),
    branching_graphs(6, 12),
    sparse_graphs(),
    st.integers(3, 8).map(lambda n: pyhc.Graph.from_edges(combinations(range(n), 2))),
    st.integers(2, 8).map(lambda n: pyhc.Graph.from_arcs(permutations(range(n), 2))),
)
# A table method that is asked for by name rounds floats by the largest.
EVEN_KINDS = tuple(kind for kind in WEIGHT_KINDS if kind != "a few huge floats")


@pytest.mark.parametrize("method", [None, *methods_for(Goal.CHEAPEST)])
@settings(max_examples=120)
@given(data=st.data())
def test_every_method_agrees_with_brute_force(method, data):
    graph, weights = data.draw(weighted(GRAPHS) if method in (None, "cuts") else weighted(GRAPHS, EVEN_KINDS))
    search = cheapest(graph, cheapest_request(weights, method=method))
    assert_cheapest(search, graph, weights, least_cost(graph, weights))
