"""The files that each release wrote still open. stored/ has a folder a release or format version."""

import pickle
from pathlib import Path

import pytest

import pyhc

from support.command import pyhc_command
from support.proofs import head_of

RELEASE_0_1_0 = Path(__file__).parent / "stored" / "8088af2"
RELEASE_0_2_0 = Path(__file__).parent / "stored" / "c76a2aa"
RELEASE_0_3_0 = Path(__file__).parent / "stored" / "0.3.0"
PROOFS = Path(__file__).parent / "stored" / "proofs-1"
WITH_POINTS = Path(__file__).parent / "stored" / "state-3"
WITH_WEIGHTS = Path(__file__).parent / "stored" / "state-2"


def load(name, release=RELEASE_0_1_0):
    return pickle.loads((release / f"{name}.pickle").read_bytes())


def stored_again(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.fixture(params=[lambda thing: thing, stored_again], ids=["as stored", "stored again"])
def opened(request):
    return lambda *where: request.param(load(*where))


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


def test_a_graph_from_before_weights_has_none(opened):
    assert opened("graph").weights is None


def test_weights_and_those_of_repeats(opened):
    graph = opened("weighted", WITH_WEIGHTS)
    assert (graph.arcs, graph.required) == ((("a", "b"), ("b", "c"), ("c", "a")), (("a", "b"),))
    assert (graph.weights, graph.positions["c"]) == ((-4, 0, 2**53 + 1), (0, 1))
    assert graph._arc_weights(maximize=True).tolist() == [7, 0, 2**53 + 1]
    assert opened("distances", WITH_WEIGHTS).weights == (0.5, 0.0)
    assert opened("unweighted", WITH_WEIGHTS).weights is None


def test_a_bad_weight_is_still_named(opened):
    graph = opened("bad_weight", WITH_WEIGHTS)
    assert list(pyhc.circuits(graph)) == [(1, 2)]
    with pytest.raises(pyhc.GraphError, match="line 3: the weight of the arc 2 -> 1 is 'far'"):
        graph._arc_weights(maximize=False)


@pytest.mark.parametrize("name", ["weighted", "distances", "unweighted", "bad_weight"])
def test_a_graphs_pickle_names_nothing_private(name):
    assert pickle.dumps(load(name, WITH_WEIGHTS)).count(b"pyhc") == 1  # pyhc.graph.Graph itself


def test_a_result(opened):
    result = opened("result")
    assert (result.count, result.status, result.reason) == (2, pyhc.Status.EXHAUSTED, None)
    assert [bool(pyhc.is_circuit(load("graph"), circuit)) for circuit in result.circuits] == [True, True]


def test_a_best_tour(opened):
    best = opened("best", WITH_WEIGHTS)
    assert (best.tour, best.cost, best.bound, best.is_optimal) == (tuple("ABCD"), 10, 10, True)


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


def test_what_0_2_0_pickled(opened):
    graphs = [opened(name, RELEASE_0_2_0) for name in ("distances", "read", "repeats")]
    assert [pyhc.cheapest_circuit(graph).cost for graph in graphs] == [10, 4121.5, 6]
    assert (pyhc.cheapest_circuit(graphs[2], maximize=True).cost, graphs[2].before) == (14, ())
    best = opened("best", RELEASE_0_2_0)
    assert (best.tour, best.bound, best.is_optimal, best.legs) == (tuple("ABCD"), 10, True, None)
    assert opened("result", RELEASE_0_2_0).count == 3


@pytest.mark.parametrize("suffix", ["tour", "txt", "json"])
def test_a_cheapest_tour(suffix):
    files = RELEASE_0_2_0 / "ferries.csv", RELEASE_0_2_0 / f"ferries.{suffix}"
    assert pyhc_command("verify", "--undirected", *files).status == 0


def test_stops_keep_their_points_and_rows(opened, tmp_path):
    graph, best = opened("stops", WITH_POINTS), opened("best", WITH_POINTS)
    assert pyhc.cheapest_circuit(graph).cost == pytest.approx(best.cost) == pytest.approx(96.736, abs=5e-4)
    pyhc.write(tmp_path / "route.csv", graph, best)
    assert (tmp_path / "route.csv").read_text() == (WITH_POINTS / "route.csv").read_text()


def test_a_graph_keeps_its_precedences(opened):
    assert opened("ordered", WITH_POINTS).before == ((1, 2), (1, 3), (1, 4), (2, 4), (3, 2), (3, 4))


def test_a_walk(opened):
    best = opened("walk", WITH_POINTS)
    assert (best.tour, best.legs, best.walk) == (("Mill", "Well"), (7, 7), ("Mill", "Barn", "Well", "Barn"))


@pytest.mark.parametrize("suffix", ["csv", "geojson", "gpx"])
def test_a_route(suffix):
    stops = pyhc.read(WITH_POINTS / f"route.{suffix}")
    assert stops.vertices == load("best", WITH_POINTS).tour
    assert pyhc.tour_cost(stops, stops.vertices) == pytest.approx(96.736, abs=5e-4)


def test_what_0_3_0_pickled(opened):
    graph, best, limit = (opened(name, RELEASE_0_3_0) for name in ("stops", "best", "limit"))
    assert (graph.vertices[0], graph.positions["Oslo"], len(graph.vertices)) == (
        "Amsterdam",
        (10.75, 59.91),
        12,
    )
    assert pyhc.tour_cost(graph, best.tour) == best.cost == pytest.approx(9733.08, abs=0.01)
    assert (best.is_optimal, best.walk, sum(best.legs)) == (True, best.tour, pytest.approx(best.cost))
    assert opened("result", RELEASE_0_3_0).reason == "the graph is bipartite, with sides of 5 and 4 vertices"
    assert "too many to walk through" in str(limit)


@pytest.mark.parametrize("suffix", ["csv", "geojson", "gpx", "tour", "txt", "json"])
def test_a_round_trip(suffix):
    outcome = pyhc_command("verify", RELEASE_0_3_0 / "stops.csv", RELEASE_0_3_0 / f"route.{suffix}")
    assert (outcome.status, "with cost 9733.08" in outcome.out) == (0, True)


def test_a_proof_that_the_command_wrote():
    assert pyhc_command("verify", RELEASE_0_3_0 / "petersen.g6", RELEASE_0_3_0 / "none.zip").status == 0


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("convention", ""),
        ("closed", ""),
        ("pieces", ""),
        ("hall", "--from 2"),
        ("refutation", ""),
        ("refutation-of-paths", "--path"),
        ("refutation-directed", "--from 1 --require 1 2"),
    ],
)
def test_proofs_of_version_1_pass(name, flags):
    head = head_of(PROOFS / f"{name}.zip")
    assert (head["version"], head["kind"]) == (1, name.partition("-")[0])
    outcome = pyhc_command("verify", PROOFS / f"{name}.dimacs", PROOFS / f"{name}.zip", *flags.split())
    assert (outcome.status, outcome.out[:25]) == (0, "valid proof: there is no ")


def test_a_graph_from_a_later_release_is_refused():
    state = load("digraph").__getstate__() | {"version": 1000}
    with pytest.raises(pyhc.GraphError, match="later release"):
        object.__new__(pyhc.Graph).__setstate__(state)
