"""Dicts, matrices and other libraries' graphs."""

from collections import defaultdict
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx
import scipy.sparse

import pyhc
from pyhc.graph.adapters import as_graph

TRIANGLE = ((0, 1), (1, 2), (2, 0))
MATRIX = np.array([[0, 2, 0], [0, 0, -1], [5, 0, 0]])


def test_dicts():
    successors = defaultdict(list, {"a": [1, (2, 3)], (2, 3): {"a": {"weight": 4}}, None: ()})
    graph = as_graph(successors)
    assert graph.directed
    assert graph.vertices == ("a", (2, 3), None, 1)
    assert graph.arcs == (("a", 1), ("a", (2, 3)), ((2, 3), "a"))
    assert len(successors) == 3
    assert as_graph({0: iter([1]), 1: np.array([2]), 2: range(1)}).arcs == TRIANGLE
    assert as_graph({}).vertices == ()


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx(kind):
    given = kind([("a", 1), (1, (2,)), ((2,), "a"), ("a", 1), (1, 1)])
    before = given.copy()
    assert as_graph(given).directed == given.is_directed()
    assert pyhc.count_circuits(given, backend="python") == 1
    assert nx.utils.graphs_equal(given, before)
    given.add_node("alone")
    assert as_graph(given).vertices == ("a", 1, (2,), "alone")
    assert as_graph(given.subgraph(["a", 1])).arcs in [(("a", 1),), ((1, "a"),)]


def test_networkx_positions_are_taken_only_if_whole():
    given = nx.path_graph(2)
    given.nodes[0]["pos"] = np.array([1, 2])
    assert as_graph(given).positions is None
    given.nodes[1]["pos"] = "3,4!"
    assert as_graph(given).positions == {0: (1, 2), 1: (3, 4)}
    given.nodes[1]["pos"] = "noun"
    assert as_graph(given).positions is None


def test_igraph():
    given = igraph.Graph(4, TRIANGLE, directed=True)
    assert (as_graph(given).vertices, as_graph(given).arcs) == ((0, 1, 2, 3), TRIANGLE)
    given.vs["name"], given.vs["x"], given.vs["y"] = list("abcd"), [1, 2, 3, 4], [0] * 4
    assert as_graph(given).arcs[2] == ("c", "a")
    assert as_graph(given).positions["d"] == (4, 0)
    assert not as_graph(given.as_undirected()).directed


@pytest.mark.parametrize("kind", [rustworkx.PyGraph, rustworkx.PyDiGraph, rustworkx.PyDAG])
def test_rustworkx_with_a_removed_node(kind):
    given = kind()
    given.add_nodes_from([{}, {}, {}, {}])
    given.add_edges_from_no_data([(0, 2), (2, 3), (3, 0), (0, 1)])
    given.remove_node(1)
    graph = as_graph(given)
    assert (graph.vertices, graph.arcs) == ((0, 2, 3), ((0, 2), (2, 3), (3, 0)))
    assert graph.directed == (kind is not rustworkx.PyGraph)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
@pytest.mark.parametrize("family", ["array", "matrix"])
def test_sparse_matrices(layout, family):
    graph = as_graph(getattr(scipy.sparse, f"{layout}_{family}")(MATRIX))
    assert (graph.directed, graph.arcs) == (True, TRIANGLE)


def test_stored_zeros_and_entries_that_cancel_are_no_arcs():
    given = scipy.sparse.csr_array(([0, 1, -1, 1], [1, 2, 2, 0], [0, 3, 3, 4]), (3, 3))
    assert as_graph(given).arcs == ((2, 0),)
    assert (given.data.tolist(), given.indices.tolist()) == ([0, 1, -1, 1], [1, 2, 2, 0])


@pytest.mark.parametrize(
    "given",
    [
        MATRIX,
        MATRIX != 0,
        MATRIX / 10,
        MATRIX.view(np.matrix),
        np.ma.masked_equal(np.where(MATRIX, 1, 9), 9),
        MATRIX + np.diag([np.nan, np.inf, 1]),
    ],
)
def test_dense_matrices(given):
    assert as_graph(given).arcs == TRIANGLE


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"a": "bc"}, r"write \['bc'\]"),
        ({1: 2}, r"write \[2\]"),
        ({1: [[2]]}, "hashable"),
        ({1: [float("nan")]}, "NaN"),
        ({"a": [("b", 2.5)], "b": [("a", 1)]}, "with a weight"),
        (list(TRIANGLE), "from_arcs"),
        (np.array(TRIANGLE), "from_arcs"),
        (np.array([[1, 2], [2, 1]]), "from_arcs"),
        (np.array([["a", "b"], ["b", "a"]]), "from_arcs"),
        (nx.path_graph(3).edges, "from_arcs"),
        (MATRIX.tolist(), "numpy.array"),
        (np.zeros(4), "square"),
        (scipy.sparse.csr_array((3, 4)), "square"),
        (scipy.sparse.coo_array((10**9, 10**9)), "limit"),
        (np.where(MATRIX, 1, np.nan), r"NaN at \[0, 2\]"),
        (scipy.sparse.csr_array(np.where(MATRIX, np.nan, 0)), r"NaN at \[0, 1\]"),
        (np.where(MATRIX, 1, np.inf), "isfinite"),
        (igraph.Graph(2, vertex_attrs={"name": ["a", "a"]}), "named 'a'"),
        (igraph.Graph(2, vertex_attrs={"name": ["a", None]}), "vertex 1 .* no name"),
        ("graph.hcp", "pyhc.read"),
        (Path("graph.hcp"), "pyhc.read"),
        (None, "cannot take None"),
    ],
)
def test_what_could_be_misread_is_refused_with_advice(given, message):
    with pytest.raises(pyhc.GraphError, match=message):
        as_graph(given)
