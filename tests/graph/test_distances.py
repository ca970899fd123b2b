"""The direction of a table of distances, and DataFrames whose rows and columns differ."""

import io
import itertools

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import pyhc
from pyhc import Graph, GraphError

LINE = np.array([[abs(a - b) for b in range(4)] for a in range(4)])
ONCE = {(u, v): 10 * u + v for u, v in itertools.combinations(range(5), 2)}
KINDS = [np.array, scipy.sparse.csr_array, pd.DataFrame]


def weighed(graph):
    return dict(zip(graph.arcs, graph.weights, strict=True))


def pivot(weights):
    rows = pd.DataFrame([(*arc, weight) for arc, weight in weights.items()], columns=list("uvw"))
    return rows.pivot(index="u", columns="v", values="w")


@pytest.mark.parametrize("kind", KINDS)
def test_a_symmetric_matrix_can_stay_directed(kind):
    road = Graph.from_distances(kind(LINE), directed=True)
    assert pyhc.cheapest_path(road, source=0, required=[(2, 1)]).cost == 5


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("lesser", "greater"), [(0.3, 0.1 + 0.2), (12.3, 12.4), (1500, 1501), (1 / 3, 0.3333334)]
)
def test_rounding_is_forgiven_on_request(kind, lesser, greater):
    matrix = kind(np.array([[0, greater], [lesser, 0]]))
    assert Graph.from_distances(matrix).directed
    graph = Graph.from_distances(matrix, directed=False)
    assert (graph.directed, weighed(graph)) == (False, {(0, 1): lesser})


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[0, 1], [2, 0]], "0 and 1 are 1 apart one way and 2 the other"),
        ([[0, 5, 10**9], [9, 0, 1], [10**9, 1, 0]], "5 apart one way and 9"),
        ([[0, 5, 1], [5, 0, None], [1, 7, 0]], "1 and 2 are 7 apart one way and inf"),
        ([[0, 5], ["far", 0]], "'far'"),
    ],
)
def test_more_than_rounding_is_refused(matrix, message):
    with pytest.raises(GraphError, match=message):
        Graph.from_distances(matrix, directed=False)


def test_the_direction_is_checked():
    with pytest.raises(GraphError, match="True, False or None"):
        Graph.from_distances(LINE, directed="no")


@pytest.mark.parametrize("directed", [False, True])
def test_a_pivot_with_each_pair_once_keeps_its_vertices(directed):
    graph = Graph.from_distances(pivot(ONCE), directed=directed)
    assert (graph.vertices, graph.directed, weighed(graph)) == ((0, 1, 2, 3, 4), directed, ONCE)
    with pytest.raises(GraphError, match="directed=False or directed=True"):
        Graph.from_distances(pivot(ONCE))


def test_a_pivot_need_not_be_square():
    arcs = {("a", "b"): 1, ("b", "a"): 2, ("b", "c"): 3}
    assert weighed(Graph.from_distances(pivot(arcs))) == arcs


@pytest.mark.parametrize(
    "change", [lambda table: table, lambda table: table.T, lambda table: table.fillna(0)]
)
def test_a_pivot_that_lost_the_names_of_its_axes_is_refused(change):
    saved = pd.read_csv(io.StringIO(change(pivot(ONCE)).to_csv()), index_col=0)
    with pytest.raises(GraphError, match="different labels"):
        Graph.from_distances(saved)


def test_headings_name_rows_that_have_no_names():
    assert Graph.from_distances(pd.DataFrame(LINE + 99 * np.eye(4), columns=[1, 2, 3, 4])).vertices == (
        1,
        2,
        3,
        4,
    )


def test_shuffled_columns_keep_their_vertices():
    table = pd.DataFrame(LINE)
    assert weighed(Graph.from_distances(table[[2, 0, 3, 1]])) == weighed(Graph.from_distances(table))
