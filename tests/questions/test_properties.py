"""has_property, held against the definitions."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc import GraphError, LimitReached, Status
from pyhc.generators import complete, grid
from pyhc.questions.properties import TEST_OF

from support.graphs import arcs, edges, petersen, thomassen
from support.oracles import has_by_definition
from support.strategies import arbitrary_graphs, branching_graphs


@pytest.mark.parametrize("name", TEST_OF)
@settings(max_examples=150)
@given(st.one_of(arbitrary_graphs(), branching_graphs(4, 9)))
def test_small_graphs(name, graph):
    assert pyhc.has_property(graph, name) is has_by_definition(graph, name)


@pytest.mark.parametrize("k", [*range(5, 18), 41])
def test_generalized_petersen_graphs(k):
    assert pyhc.has_property(petersen(k), "hypohamiltonian") is (k % 6 == 5)


def test_thomassens_graph_is_hypotraceable():
    assert pyhc.has_property(thomassen(), "hypotraceable")
    assert not pyhc.has_property(petersen(5), "hypotraceable")


def test_a_large_hamilton_connected_graph():
    square_of_a_ring = pyhc.Graph.from_edges((v, (v + step) % 70) for v in range(70) for step in (1, 2))
    assert pyhc.has_property(square_of_a_ring, "hamilton-connected")


@pytest.mark.parametrize(
    ("graph", "names"),
    [
        (complete(0), set()),
        (complete(1), {"hamilton-connected"}),
        (edges("0-1"), {"hamilton-connected"}),
        (arcs("0>1"), set()),
        (complete(2), {"hamilton-connected", "uniquely-hamiltonian"}),
        (arcs("", range(2)), {"hypotraceable"}),
    ],
)
def test_the_smallest_graphs_follow_the_definitions(graph, names):
    assert {name for name in TEST_OF if pyhc.has_property(graph, name)} == names


def test_the_searches_share_one_time_limit():
    with pytest.raises(LimitReached) as limit:
        pyhc.has_property(complete(9), "hamilton-connected", time_limit=0)
    assert limit.value.result.status is Status.TIME_LIMIT


@pytest.mark.parametrize(
    ("graph", "name", "options", "message"),
    [
        (grid(2, 2), "planar", {}, "choose from hypohamiltonian"),
        (grid(2, 2), "hypotraceable", {"backend": "python"}, "only the fast backend"),
        (pyhc.Graph.from_edges([(0, 1)], required=[(0, 1)]), "hypotraceable", {}, "required arcs"),
    ],
)
def test_bad_input(graph, name, options, message):
    with pytest.raises(GraphError, match=message):
        pyhc.has_property(graph, name, **options)
