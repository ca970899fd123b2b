import pickle
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings

import pyhc
from pyhc import Graph, GraphError, is_circuit
from pyhc.backends.instance import Ends
from pyhc.questions.verification import first_fault

from support.oracles import brute_force, used_arcs
from support.strategies import arbitrary_graphs

SQUARE = Graph.from_arcs([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a"), ("a", "c"), ("d", "b")])


@settings(max_examples=40)
@given(arbitrary_graphs(max_vertices=5))
def test_accepts_just_the_orders_that_brute_force_does(graph):
    circuits, paths = brute_force(graph), brute_force(graph, closed=False)
    for order in permutations(graph.vertices):
        assert is_circuit(graph, order) == (used_arcs(order, graph) in circuits)
        is_path = first_fault(graph, order, Ends(None, None)) is None
        assert is_path == (used_arcs(order, graph, closed=False) in paths)


@pytest.mark.parametrize(
    ("tour", "reason"),
    [
        ("abcd", None),
        ("cdab", None),
        ("abdc", "step 2 uses the arc 'b' -> 'd', which is not in the graph"),
        ("acdb", "the step back to the start uses the arc 'b' -> 'a', which is not in the graph"),
        ("acd", "the tour leaves out the vertex 'b'"),
        ("", "the tour leaves out the vertex 'a' and 3 more"),
        ("abxd", "at position 3, 'x' is not a vertex of the graph"),
        (["a", ["b"]], "at position 2, ['b'] is not a vertex of the graph"),
        ("abcdb", "the vertex 'b' is at both position 2 and position 5"),
        ("bax", "step 1 uses the arc 'b' -> 'a', which is not in the graph"),
        ("axba", "at position 2, 'x' is not a vertex of the graph"),
    ],
)
def test_names_the_first_fault(tour, reason):
    check = is_circuit(SQUARE, tour)
    assert check.reason == reason
    assert bool(check) is (reason is None)


def test_explains_a_repeated_start():
    assert "does not repeat its first vertex" in is_circuit(SQUARE, "abcda").reason


@pytest.mark.parametrize(
    ("graph", "tour", "expected"),
    [
        (Graph.from_arcs([]), [], False),
        (Graph.from_arcs([], [1]), [1], False),
        (Graph.from_arcs([(1, 1)]), [1], True),
        (Graph.from_arcs([(1, 1)], required=[(1, 1)]), [1], True),
        (Graph.from_arcs([(1, 2), (2, 1)]), [2, 1], True),
        (Graph.from_edges([(1, 2)]), [1, 2], False),
    ],
)
def test_tiny_graphs_follow_the_conventions(graph, tour, expected):
    assert is_circuit(graph, tour) == expected == (pyhc.find_circuit(graph) is not None)


def test_required_edges_of_the_graph_and_of_the_call():
    graph = Graph.from_edges(permutations(range(4), 2), required=[(0, 1)])
    assert is_circuit(graph, [0, 1, 2, 3])
    assert is_circuit(graph, [0, 3, 2, 1])
    assert is_circuit(graph, [0, 2, 1, 3]).reason == "the required edge 0 -- 1 is not used"
    assert is_circuit(graph, [0, 1, 2, 3], required=[(2, 0)]).reason == "the required edge 0 -- 2 is not used"


def test_a_required_arc_does_not_count_backwards():
    assert not is_circuit({v: range(3) for v in range(3)}, [0, 1, 2], required=[(1, 0)])


def test_the_ends_of_a_path():
    assert first_fault(SQUARE, "abcd", Ends(0, 3)) is None
    assert first_fault(SQUARE, "bcda", Ends(0, None)) == "the path starts at 'b', not at 'a'"
    assert first_fault(SQUARE, "abcd", Ends(None, 0)) == "the path ends at 'd', not at 'a'"
    assert "not used" in first_fault(SQUARE, "abcd", Ends(None, None), [(3, 0)])


def test_takes_arrays_and_iterators():
    triangle = {0: [1], 1: [2], 2: [0]}
    assert is_circuit(triangle, np.array([1, 2, 0]))
    assert is_circuit(triangle, iter(range(3)))


@pytest.mark.parametrize("tour", [None, 3, {"a", "b"}, np.array(1)])
def test_refuses_what_has_no_order(tour):
    with pytest.raises(GraphError, match="sequence of vertices"):
        is_circuit(SQUARE, tour)


def test_the_answer_prints_and_pickles():
    assert repr(is_circuit(SQUARE, "abcd")) == "True"
    copy = pickle.loads(pickle.dumps(is_circuit(SQUARE, "abc")))
    assert not copy
    assert f"{copy}" == "False (the tour leaves out the vertex 'd')"
