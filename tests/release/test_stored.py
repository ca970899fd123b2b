"""The files that each release wrote still open. stored/ has a folder a release, named by its commit."""

import pickle
from pathlib import Path

import pytest

import pyhc

from support.command import pyhc_command

RELEASE_0_1_0 = Path(__file__).parent / "stored" / "8088af2"


def load(name):
    return pickle.loads((RELEASE_0_1_0 / f"{name}.pickle").read_bytes())


def stored_again(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.fixture(params=[lambda thing: thing, stored_again], ids=["as stored", "stored again"])
def opened(request):
    return lambda name: request.param(load(name))


def test_a_graph_keeps_its_positions_and_required_edge(opened):
    graph = opened("graph")
    assert (graph.vertices, graph.directed, graph.required) == (tuple("abcd"), False, (("a", "c"),))
    assert graph.arcs == tuple(map(tuple, ["ab", "bc", "cd", "da", "ac", "bd"]))
    assert dict(graph.positions) == {"a": (0.0, 0.0), "b": (1.0, 0.0), "c": (1.0, 1.0), "d": (0.0, 1.0)}
    assert pyhc.count_circuits(graph) == pyhc.count_circuits(graph, backend="fortran") == 2


def test_a_digraph(opened):
    graph = opened("digraph")
    assert (graph.arcs, graph.directed, graph.positions) == (((0, 1), (1, 2), (2, 0), (0, 2)), True, None)
    assert list(pyhc.circuits(graph)) == [(0, 1, 2)]


def test_a_result(opened):
    result = opened("result")
    assert (result.count, result.status, result.reason) == (2, pyhc.Status.EXHAUSTED, None)
    assert [bool(pyhc.is_circuit(load("graph"), circuit)) for circuit in result.circuits] == [True, True]


def test_a_limit(opened):
    limit = opened("limit")
    assert isinstance(limit, pyhc.LimitReached)
    assert (limit.result.status, limit.result.backtracks) == (pyhc.Status.BACKTRACK_LIMIT, 100)
    assert "100 backtracks" in str(limit)


@pytest.mark.parametrize("suffix", ["tour", "txt", "json"])
def test_a_tour(suffix):
    assert (
        pyhc_command("verify", RELEASE_0_1_0 / "flights.csv", RELEASE_0_1_0 / f"flights.{suffix}").status == 0
    )


def test_a_graph_from_a_later_release_is_refused():
    state = load("digraph").__getstate__() | {"version": 1000}
    with pytest.raises(pyhc.GraphError, match="later release"):
        object.__new__(pyhc.Graph).__setstate__(state)
