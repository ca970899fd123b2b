"""The trace tells the search that `solve` makes, and tells it truly."""

from itertools import islice, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyhc
from pyhc import Graph
from pyhc.algorithm595.tracing import Trace
from pyhc.generators import complete, knight
from pyhc.python import trace

from support.recordings import LARGE, SMALL, digest
from support.strategies import arbitrary_graphs, branching_graphs, sparse_graphs

graphs = arbitrary_graphs(2, 6) | branching_graphs(6, 10) | sparse_graphs().filter(lambda g: len(g.arcs) < 28)


def test_every_recorded_run():
    for graph in [*SMALL, *LARGE]:
        for run in graph["runs"]:
            search = Trace(Graph.from_pointers(graph["pr"], graph["ar"]))
            notes = search.notes(run["nc_in"] if run["nc_in"] > 0 else None, run["nb_in"])
            told = [(note.kind, note.path) for note in notes if note.kind in ("circuit", "backtrack")]
            circuits = [[vertex + 1 for vertex in path] for kind, path in told if kind == "circuit"]
            assert (digest(circuits), len(told) - len(circuits)) == (run["circuits"], run["nb"]), graph[
                "name"
            ]


@given(graphs, st.data())
def test_the_circuits_and_backtracks_are_those_of_solve(graph, data):
    required = data.draw(st.lists(st.sampled_from(graph.arcs), max_size=2)) if graph.arcs else []
    make = Graph.from_arcs if graph.directed else Graph.from_edges
    graph = make(graph.arcs, graph.vertices, required=required)
    events, result = list(trace(graph)), pyhc.fortran.solve(graph, max_circuits=None)
    assert [event.path for event in events if event.kind == "circuit"] == result.circuits
    assert sum(event.kind == "backtrack" for event in events) == result.backtracks


@given(graphs, st.none() | st.integers(1, 5), st.none() | st.integers(0, 9))
def test_the_limits_are_those_of_solve(graph, max_circuits, max_backtracks):
    search = Trace(graph)
    list(search.notes(max_circuits, max_backtracks))
    result = pyhc.fortran.solve(graph, max_circuits=max_circuits, max_backtracks=max_backtracks)
    assert (search.count, search.backtracks, search.status) == (
        result.count,
        result.backtracks,
        result.status,
    )


@given(graphs)
def test_the_events_can_be_replayed_on_the_graph(graph):
    live = {*graph.arcs, *(() if graph.directed else (arc[::-1] for arc in graph.arcs))}
    used, saved, events = set(), [], list(trace(graph))
    for kind, arc, path in events:
        if kind == "backtrack":
            branch, live, used, path_before = saved.pop()
            assert (arc, path) == (branch, path_before)
        elif kind == "branch":
            assert path[-2:] == arc
            saved.append((arc, set(live), set(used), path[:-1]))
        elif kind == "imply":
            assert any(sum(other[end] == arc[end] for other in live) == 1 for end in (0, 1))
        elif kind == "circuit":
            assert used == set(pairwise([*path, path[0]]))
        if kind in ("branch", "imply", "drop"):
            live.remove(arc)
            used |= set() if kind == "drop" else {arc}
        assert used >= set(pairwise(path))
    assert not saved
    for one, following in pairwise([event.kind for event in events] + ["backtrack"]):
        assert (one in ("circuit", "dead end")) == (following == "backtrack")


def test_pausing_changes_nothing(monkeypatch):
    whole = list(islice(trace(knight(5, 6)), 2000))
    monkeypatch.setattr(pyhc.python, "_ARCS_PER_PAUSE", 1)
    assert list(islice(trace(knight(5, 6)), 2000)) == whole


def test_it_is_lazy_but_checks_its_input_at_once():
    assert len(next(event for event in trace(complete(40)) if event.kind == "circuit").path) == 40
    with pytest.raises(pyhc.GraphError):
        trace("no graph")


def test_it_follows_a_change_in_the_search(monkeypatch):
    monkeypatch.setattr(pyhc.python._Search, "score", lambda search, head: -head)
    assert next(event.arc for event in trace(complete(5)) if event.kind == "branch") == (0, 4)


@pytest.mark.parametrize(
    ("graph", "events"),
    [
        (Graph.from_arcs([]), [("dead end", None, ())]),
        ({"a": []}, [("dead end", None, ())]),
        ({"a": ["a"]}, [("root", None, ("a",)), ("circuit", None, ("a",))]),
        (Graph.from_edges([("a", "b")]), [("dead end", None, ())]),
        ({"a": ["b"], "b": ["c"], "c": ["b"]}, [("dead end", None, ())]),
    ],
)
def test_graphs_that_need_no_search(graph, events):
    assert list(trace(graph)) == events


def test_a_required_edge_is_the_label_of_its_extra_vertex():
    events = list(trace(Graph.from_edges(pairwise("abca"), required=[("b", "c")])))
    assert ("imply", ("b", ("b", "c"))) in [event[:2] for event in events]
    assert [event.path for event in events if event.kind == "circuit"] == [("a", "b", "c")]
