"""Listing with the finding methods' help."""

import networkx as nx
import pytest
from hypothesis import given, settings

import pyhc
from pyhc.fast import listing
from pyhc.generators import knight, random_digraph

from support.graphs import shuffled
from support.oracles import assert_circuit, used_arcs
from support.strategies import branching_graphs


@pytest.mark.parametrize("jobs", [1, 2])
@settings(max_examples=40)
@given(branching_graphs(max_vertices=11))
def test_a_listing_that_was_led_to_its_first_circuit_is_still_whole(jobs, graph):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(listing, "_SLICES_UNAIDED", 0)
        listed = [used_arcs(circuit, graph) for circuit in pyhc.circuits(graph, jobs=jobs)]
    expected = {used_arcs(circuit, graph) for circuit in pyhc.circuits(graph, backend="fortran")}
    assert (len(listed), set(listed)) == (len(expected), expected)


def test_a_few_circuits_of_a_graph_that_stalls_plain_backtracking():
    graph = random_digraph(20_000, 2, 3)
    assert pyhc.solve(graph, max_circuits=3, max_backtracks=20_000, backend="fast").count == 0
    circuits = list(pyhc.circuits(graph, max_circuits=3, time_limit=60))
    assert len(set(circuits)) == 3
    for circuit in circuits:
        assert_circuit(graph, circuit)


@pytest.mark.parametrize(
    "graph", [knight(4, 20), nx.generalized_petersen_graph(101, 2)], ids=["knight", "GP"]
)
def test_a_listing_ends_when_another_method_proves_that_there_is_none(graph):
    graph = shuffled(pyhc.graph.adapters.as_graph(graph))
    result = pyhc.solve(graph, max_circuits=None, time_limit=60)
    assert (result.count, result.status) == (0, pyhc.Status.EXHAUSTED)
