"""Weights given in memory."""

import pickle
from decimal import Decimal
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from pyhc import Graph, GraphError
from pyhc.adjacency import Adjacency
from pyhc.graph.adapters import as_graph

TRIANGLE = [(0, 1), (1, 2), (2, 0)]
WEIGHTED = [(0, 1, 5), (1, 2, -1), (2, 0, 0)]
BIG = 2**53 + 1
INF = float("inf")


def weighed(graph):
    return dict(zip(graph.arcs, graph.weights, strict=True))


@given(
    st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4), st.integers(-BIG, BIG)), max_size=20),
    st.booleans(),
)
def test_the_best_of_repeated_arcs_counts(triples, directed):
    make, key = (Graph.from_arcs, tuple) if directed else (Graph.from_edges, frozenset)
    graph = make([triple[:2] for triple in triples], range(5), weights=[triple[2] for triple in triples])
    graph = pickle.loads(pickle.dumps(graph))
    offers = [[weight for *ends, weight in triples if key(ends) == key(arc)] for arc in graph.arcs]
    assert list(graph.weights) == graph._arc_weights(False).tolist() == list(map(min, offers))
    assert graph._arc_weights(True).tolist() == list(map(max, offers))


@pytest.mark.parametrize(
    ("weights", "dtype"),
    [
        ([BIG, np.int8(-2), 0], np.int64),
        (np.array([1, 2, 3], np.uint8), np.int64),
        (pd.Series([BIG, 2, 3], [7, 8, 9], "Int64"), np.int64),
        ([1, Fraction(1, 2), Decimal("2.5")], np.float64),
        (np.array([1, 2, 3], np.float32), np.float64),
    ],
)
def test_integers_stay_exact(weights, dtype):
    graph = Graph.from_arcs(TRIANGLE, weights=weights)
    assert (graph.weights, graph._arc_weights(False).dtype) == (tuple(weights), dtype)


def test_a_loop_counts_only_on_a_lone_vertex():
    assert Graph.from_arcs([(0, 0), (0, 1)], weights=[None, 2]).weights == (2,)
    lone = Graph.from_arcs([(0, 0), (0, 0)], weights=[4, 3])
    assert (lone.weights, lone._loop_weight(True), len(lone._arc_weights(True))) == ((3,), 4, 0)


def test_the_weights_are_copied():
    weights = np.arange(3)
    graph = Graph.from_arcs(TRIANGLE, weights=weights)
    weights[:] = 9
    assert graph.weights == (0, 1, 2)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, None, 3], "arc 1 -> 2 is missing"),
        ([1, pd.NA, 3], "arc 1 -> 2 is missing"),
        (np.ma.masked_equal([1, 2, 3], 2), "arc 1 -> 2 is missing"),
        (np.array([1, np.nan, 3]), "1 -> 2 is NaN"),
        ([1, 2, -INF], "2 -> 0 is infinite"),
        ([1, "2", 3], "1 -> 2 is '2', not a number"),
        ([1, True, 3], "True, not a number"),
        ([1, 2, 3j], "3j, not a number"),
        (np.array([1, 2, 3], "m8[s]"), "not a number"),
        ([1, 2, 2**63], "2 -> 0 is too large"),
        (np.array([1, 2, 2**63], np.uint64), "2 -> 0 is too large"),
        ([1, 2], "3 arcs but 2 weights"),
        (np.ones((3, 1)), "one dimension"),
        (dict.fromkeys(TRIANGLE, 1), "a number for each arc"),
        ("weight", "a number for each arc"),
    ],
)
def test_a_bad_weight_is_named(weights, message):
    with pytest.raises(GraphError, match=message):
        Graph.from_arcs(TRIANGLE, weights=weights)


def from_networkx(triples):
    return nx.MultiDiGraph([(tail, head, {"km": km}) for tail, head, km in triples])


def from_igraph(triples):
    return igraph.Graph([arc[:2] for arc in triples], True, edge_attrs={"km": [arc[2] for arc in triples]})


def from_rustworkx(triples):
    graph = rustworkx.PyDiGraph()
    graph.extend_from_weighted_edge_list([(1, 0, 99), *triples])
    graph.remove_edge(1, 0)
    return graph


def from_dicts(triples):
    return {tail: {head: km} for tail, head, km in triples}


def from_dicts_of_attributes(triples):
    return {tail: {head: {"km": km}} for tail, head, km in triples}


@pytest.mark.parametrize(
    "make", [from_networkx, from_igraph, from_rustworkx, from_dicts, from_dicts_of_attributes]
)
def test_other_libraries(make):
    assert weighed(as_graph(make(WEIGHTED), "km")) == {(0, 1): 5, (1, 2): -1, (2, 0): 0}
    assert as_graph(make(WEIGHTED)).weights is None
    faulty = pickle.loads(pickle.dumps(as_graph(make([(0, 1, 5), (1, 2, None)]), "km")))
    with pytest.raises(GraphError, match="1 -> 2 is missing"):
        faulty._arc_weights(False)


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (from_networkx(WEIGHTED), "no weights called 'weight': choose among 'km'"),
        (from_igraph(WEIGHTED), "choose among 'km'"),
        (nx.cycle_graph(3), "no weights: give weights="),
        ({0: [1]}, "no weights"),
        (~np.eye(3, dtype=bool), "no weights"),
        (Graph.from_arcs(TRIANGLE), "no weights"),
    ],
)
def test_a_graph_without_weights_says_how_to_give_them(graph, message):
    assert as_graph(graph, "weight").weights is None
    with pytest.raises(GraphError, match=message):
        as_graph(graph, "weight")._arc_weights(False)


def test_a_zero_in_a_bare_matrix_is_doubtful():
    matrix = np.array([[0, 2, 0], [1, 7, 3], [4, 5, 0]])
    with pytest.raises(GraphError, match=r"0 at \[0, 2\].*from_distances.*csr_array"):
        as_graph(matrix, "weight")._arc_weights(False)
    for without in scipy.sparse.csr_array(matrix), np.ma.masked_equal(matrix, 0):
        assert as_graph(without, "weight").weights == (2, 1, 3, 4, 5)
    assert Graph.from_distances(matrix).weights == (2, 0, 1, 3, 4, 5)
    assert as_graph(matrix + 1, "weight").weights == (3, 1, 2, 4, 5, 6)

    stored = scipy.sparse.csr_array(([0, 3], ([0, 1], [1, 0])))
    with pytest.raises(GraphError, match=r"0 at \[0, 1\].*from_distances.*eliminate_zeros"):
        as_graph(stored, "weight")._arc_weights(False)
    assert weighed(Graph.from_distances(stored)) == {(0, 1): 0, (1, 0): 3}


ROWS = [[9, 4, 0], [4, None, None], [0, None, 0]]


@pytest.mark.parametrize(
    "matrix",
    [
        ROWS,
        [[0, 4, 0], [4, 0, INF], [0, np.nan, 0]],
        np.array(ROWS, float),
        np.array(ROWS, float).view(np.matrix),
        np.ma.masked_greater([[0, 4, 0], [4, 0, 7], [0, 8, 0]], 5),
        pd.DataFrame(ROWS, dtype="Int64"),
        scipy.sparse.coo_array(([4, 4, 0, 0], ([0, 1, 0, 2], [1, 0, 2, 0]))),
    ],
)
def test_symmetric_distances(matrix):
    graph = Graph.from_distances(matrix)
    assert (graph.directed, weighed(graph)) == (False, {(0, 1): 4, (0, 2): 0})


def test_distances_keep_large_integers_and_labels():
    assert weighed(Graph.from_distances([[0, BIG], [INF, 0]], "ab")) == {("a", "b"): BIG}
    table = pd.DataFrame([[1, 0], [0, 2]], ["a", "b"], ["b", "a"])
    assert weighed(Graph.from_distances(table)) == {("a", "b"): 1, ("b", "a"): 2}
    assert Graph.from_distances([]).vertices == ()


@pytest.mark.parametrize(
    ("matrix", "vertices", "message"),
    [
        ([[0, 1], [1]], None, "differ in length"),
        ([[0, 1, 2], [1, 0, 2]], None, "square"),
        ([[0, 1], ["far", 0]], "ab", "'b' -> 'a' is 'far'"),
        ([[0, -INF], [1, 0]], None, "0 -> 1 is infinite"),
        ([[0, 1], [1, 0]], "abc", "2 rows, but there are 3"),
        (pd.DataFrame(np.eye(2), ["a", "b"], ["a", "c"]), None, "different labels"),
        ({0: {1: 2}}, None, "dict of dicts"),
    ],
)
def test_bad_distances(matrix, vertices, message):
    with pytest.raises(GraphError, match=message):
        Graph.from_distances(matrix, vertices)


@pytest.mark.parametrize("directed", [False, True])
def test_a_large_table_has_the_records_that_sorting_gives(directed):
    matrix = np.random.default_rng(0).random((150, 150))
    matrix[matrix < 0.1] = INF
    graph = Graph.from_distances(matrix if directed else matrix + matrix.T)
    assert graph.directed == directed
    assert (
        graph._adjacency.records()
        == Adjacency.from_pairs(150, graph._tails, graph._heads, directed).records()
    )
