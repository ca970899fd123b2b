import copy
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyhc import Graph, GraphError


def test_vertices_are_numbered_by_first_appearance_and_arcs_keep_their_order():
    graph = Graph.from_arcs([("b", "a"), ("c", "b"), ("b", "c"), ("b", "a"), ("c", "c")])
    assert graph.vertices == ("b", "a", "c")
    assert graph.arcs == (("b", "a"), ("c", "b"), ("b", "c"))
    assert (graph.directed, graph.required, graph.positions) == (True, (), None)


def test_an_edge_given_both_ways_is_one_edge():
    graph = Graph.from_edges([(2, 1), (1, 2), (1, 3)], vertices=[3, 2, 1, 0])
    assert (graph.vertices, graph.arcs, graph.directed) == ((3, 2, 1, 0), ((2, 1), (1, 3)), False)


def test_from_pointers():
    graph = Graph.from_pointers([0, 2, 2, 3], np.array([3, 2, 1], np.uint8))
    assert (graph.vertices, graph.arcs) == ((1, 2, 3), ((1, 3), (1, 2), (3, 1)))


@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), max_size=30),
    st.sampled_from([1, -1, 10**15]),
    st.sampled_from([Graph.from_arcs, Graph.from_edges]),
)
def test_an_array_of_pairs_gives_the_same_graph_as_a_list(pairs, scale, make):
    pairs = [(tail * scale, head * scale) for tail, head in pairs]
    from_list, from_array = make(pairs), make(np.array(pairs))
    assert (from_array.vertices, from_array.arcs) == (from_list.vertices, from_list.arcs)
    assert all(type(vertex) is int for vertex in from_array.vertices)


def test_long_records_keep_their_order():
    arcs = np.random.default_rng(0).permutation(np.argwhere(~np.eye(50, dtype=bool)))
    graph = Graph.from_arcs(arcs, range(50))
    assert graph._adjacency.records() == [arcs[arcs[:, 0] == tail, 1].tolist() for tail in range(50)]


def test_a_graph_shares_nothing_with_its_input_and_cannot_be_changed():
    arcs = np.array([[0, 1], [1, 0]], np.int32)
    graph = Graph.from_arcs(arcs, positions={0: (0, 0), 1: (1, 2)})
    arcs[:] = 7
    assert graph.arcs == ((0, 1), (1, 0))
    with pytest.raises(AttributeError):
        graph.vertices = ()
    with pytest.raises(TypeError):
        graph.positions[0] = (5, 5)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda graph: pickle.loads(pickle.dumps(graph))])
def test_a_graph_can_be_copied_and_pickled(duplicate):
    graph = Graph.from_edges([(1, 2), (2, 3)], required=[(3, 2)], positions={v: (v, 0) for v in (1, 2, 3)})
    assert graph.positions[3] == (3.0, 0.0)
    twin = duplicate(graph)
    assert (twin.arcs, twin.required, twin.positions) == (graph.arcs, ((2, 3),), graph.positions)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Graph.from_arcs([(1, 2), (1, 2, 3)]), "arc 1 is"),
        (lambda: Graph.from_arcs(["ab"]), "not a pair"),
        (lambda: Graph.from_edges([([1], 2)]), "edge 0 .* hashable"),
        (lambda: Graph.from_arcs(5), "expected pairs"),
        (lambda: Graph.from_arcs({(1, 2): [(3, 4)]}), "dict"),
        (lambda: Graph.from_arcs([{1, 2}]), "no order"),
        (lambda: Graph.from_arcs([(1, float("nan"))]), "NaN"),
        (lambda: Graph.from_arcs(np.array([[1, 2], [np.nan, 1]])), "arc 1 has NaN"),
        (lambda: Graph.from_arcs(np.zeros((3, 3), int)), r"shape \(m, 2\)"),
        (lambda: Graph.from_arcs([(1, 2)], [1]), "2, which is not in vertices"),
        (lambda: Graph.from_arcs([(1, 2)], [1, 2, 1]), "1 more than once"),
        (lambda: Graph.from_arcs([(1, 2)], 2), "vertices must be an iterable"),
        (lambda: Graph.from_arcs([(1, 2)], required=[(2, 1)]), "2 -> 1 is not in the graph"),
        (lambda: Graph.from_arcs([(1, 2)], positions={1: (0, 0)}), "no point for the vertex 2"),
        (lambda: Graph.from_pointers([0, 1, 2], [2, 3]), r"AR\(2\) is 3"),
        (lambda: Graph.from_pointers([0, 1, 2], [2, 1, 1]), "AR has 3 entries"),
        (lambda: Graph.from_pointers([], []), r"PR\(1\) is missing"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(GraphError, match=message):
        make()
