"""Listing with the other methods' help."""

from itertools import count

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc.backends.steps import PAUSE
from pyhc.fast.methods.search.walk import Walk
from pyhc.fast.plans import finding, listing
from pyhc.fast.plans.listing import aided, by_rank, unlisted
from pyhc.generators import knight, random_digraph

from support.graphs import shuffled
from support.oracles import assert_circuit, used_arcs
from support.strategies import branching_graphs


def stall_at_every_turn(patch, help_from):
    """Cut the search's slices so short that it needs help all the way."""
    advance = Walk.advance

    def short(walk, room, max_backtracks=None, **work):
        return advance(walk, room, max_backtracks, **work) if work else advance(walk, min(room, 2), 1)

    patch.setattr(Walk, "advance", short)
    for module in listing, aided:
        patch.setattr(module, "SLICES_UNAIDED", 0)
    patch.setattr(unlisted, "_SECONDS_PER_SLICE", 1e-4)
    if help_from != "tables":
        patch.setattr(aided, "_ENTRIES_PER_SLICE", 0)
    if help_from == "finding that gives up":
        patch.setattr(aided, "_FIRST_BUDGET", 1000)
        attempts, find = count(), finding.find

        def fickle(graph, request):
            return repeat_pauses() if next(attempts) in (1, 2, 4) else find(graph, request)

        patch.setattr(finding, "find", fickle)


def repeat_pauses():
    while True:
        yield PAUSE


def cubic(n, seed):
    return pyhc.graph.adapters.as_graph(nx.random_regular_graph(3, n, seed))


seeds = st.integers(0, 999)
with_dead_ends = st.builds(cubic, st.just(30), seeds) | st.builds(
    random_digraph, st.just(18), st.just(2), st.just(4), seed=seeds
)


@pytest.mark.parametrize("help_from", ["tables", "finding", "finding that gives up"])
@pytest.mark.parametrize("jobs", [1, 2])
@settings(max_examples=15)
@given(with_dead_ends | branching_graphs(max_vertices=9))
def test_a_listing_that_is_helped_all_the_way_is_still_whole(help_from, jobs, graph):
    with pytest.MonkeyPatch.context() as patch:
        stall_at_every_turn(patch, help_from)
        circuits = list(pyhc.circuits(graph, jobs=jobs))
    listed = [used_arcs(circuit, graph) for circuit in circuits]
    expected = {used_arcs(circuit, graph) for circuit in pyhc.circuits(graph, backend="fortran")}
    assert (len(listed), set(listed)) == (len(expected), expected)
    assert {circuit[0] for circuit in circuits} <= {graph.vertices[0]}


@pytest.mark.parametrize(
    ("help_from", "helper"),
    [("tables", (by_rank.Ranker, "list_rest")), ("finding", (aided, "_find_in_part"))],
)
def test_help_is_called_on_after_the_first_circuit(monkeypatch, help_from, helper):
    calls, method = [], getattr(*helper)
    monkeypatch.setattr(*helper, lambda *arguments: calls.append(1) or method(*arguments))
    stall_at_every_turn(monkeypatch, help_from)
    assert len(set(pyhc.circuits(random_digraph(25, 2, 4)))) == 179
    assert calls


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_last_circuits_of_a_hard_graph_come_and_the_listing_ends(jobs):
    """GP(k, 2) has just three circuits when k is 3 modulo 6."""
    graph = shuffled(pyhc.graph.adapters.as_graph(nx.generalized_petersen_graph(201, 2)))
    assert pyhc.solve(graph, max_circuits=3, max_backtracks=200_000, backend="fast").count < 3
    result = pyhc.solve(graph, max_circuits=None, time_limit=60, jobs=jobs)
    assert result.status is pyhc.Status.EXHAUSTED
    assert len({used_arcs(circuit, graph) for circuit in result.circuits}) == result.count == 3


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
