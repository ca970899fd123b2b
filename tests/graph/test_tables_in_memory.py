"""Pairs that come from the csv module, pandas and NumPy's odder arrays."""

import csv
import datetime
import io

import igraph
import numpy as np
import pandas as pd
import pytest

import pyhc
from pyhc import Graph, GraphError
from pyhc.graph.adapters import as_graph

CSV = "from,to\na,b\nb,c\nc,a\n"
TRIANGLE = (("a", "b"), ("b", "c"), ("c", "a"))
GAPS = [pd.NA, pd.NaT, float("nan"), np.float32("nan"), np.datetime64("NaT"), np.timedelta64("NaT")]


def test_rows_that_are_mappings_get_advice_that_works():
    with pytest.raises(GraphError, match="arc 0 is a mapping") as caught:
        Graph.from_arcs(csv.DictReader(io.StringIO(CSV)))
    advice = str(caught.value).partition("as in ")[2]
    assert Graph.from_arcs(eval(advice, {"rows": csv.DictReader(io.StringIO(CSV))})).arcs == TRIANGLE


def test_a_readers_header_is_no_arc():
    with pytest.raises(GraphError, match="may be a header"):
        Graph.from_arcs(csv.reader(io.StringIO(CSV)))
    assert Graph.from_arcs(csv.reader(CSV.splitlines()[1:])).arcs == TRIANGLE


def test_a_data_frame_gives_its_rows():
    table = pd.read_csv(io.StringIO(CSV)).assign(km=[3, 4, 5])
    graph = Graph.from_arcs(table[["from", "to"]], weights=table["km"])
    assert (graph.arcs, graph.weights) == (TRIANGLE, (3, 4, 5))
    with_tuples_for_headings = pd.DataFrame([[2**53 + 1, 0.5]], columns=[("a", "b"), ("c", "d")])
    assert Graph.from_arcs(with_tuples_for_headings).arcs == ((2**53 + 1, 0.5),)


@pytest.mark.parametrize("gap", GAPS, ids=repr)
@pytest.mark.parametrize(
    "make",
    [
        lambda gap: Graph.from_arcs([(1, 2), (2, gap)]),
        lambda gap: Graph.from_edges(np.array([(gap, 2)], object)),
        lambda gap: Graph.from_arcs([(1, 2)], [1, 2, gap]),
        lambda gap: Graph.from_arcs([(1, 2)], required=[(1, gap)]),
        lambda gap: as_graph({1: [gap]}),
        lambda gap: as_graph({gap: [1]}),
        lambda gap: as_graph(igraph.Graph(2, vertex_attrs={"name": ["a", gap]})),
    ],
)
def test_a_gap_is_no_vertex(make, gap):
    with pytest.raises(GraphError, match=r"NaN|missing"):
        make(gap)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Graph.from_arcs(np.ma.masked_equal([[1, 2], [2, 9]], 9)), "arc 1 has a missing"),
        (lambda: Graph.from_arcs(list(np.ma.masked_equal([[1, 2], [2, 9]], 9))), "arc 1 is"),
        (lambda: Graph.from_arcs([(1, 2)], np.ma.masked_equal([1, 2, 9], 9)), "missing"),
        (lambda: as_graph({1: np.ma.masked_equal([1, 9], 9)}), "missing"),
        (lambda: Graph.from_pointers([0, 1, 2], np.ma.masked_equal([2, 1], 1)), r"AR\(2\) is masked"),
        (lambda: Graph.from_arcs(pd.DataFrame([["a", None]], dtype=object)), "arc 0 has a missing"),
        (lambda: Graph.from_arcs(np.array([[1, "NaT"]], "M8[ns]")), "arc 0 has a missing"),
        (lambda: Graph.from_arcs(np.array([[1, "NaT"]], "M8[D]")), "arc 0 has a missing"),
        (lambda: Graph.from_arcs(pd.DataFrame(np.eye(3))), "two columns, not 3"),
        (lambda: Graph.from_arcs([], pd.DataFrame(np.eye(3))), "one of its columns"),
        (lambda: as_graph({1: pd.DataFrame({"to": [2]})}), "one of its columns"),
    ],
)
def test_what_has_holes_or_the_wrong_shape_is_refused(make, message):
    with pytest.raises(GraphError, match=message):
        make()


def test_none_is_still_a_label_outside_tables_and_an_unused_mask_is_harmless():
    assert Graph.from_arcs([(None, 1)]).vertices == (None, 1)
    assert Graph.from_arcs(np.ma.masked_equal([[1, 2]], 9)).arcs == ((1, 2),)


def test_none_in_an_array_is_a_label_where_it_behaves_as_one():
    ring = np.array([[None, 1], [1, None]], object)
    assert Graph.from_arcs(ring, ring[0], required=ring[:1]).required == ((None, 1),)
    assert Graph.from_arcs(ring[:1], [1, None]).arcs == ((None, 1),)
    with pytest.raises(GraphError, match="arc 0 has a missing"):
        Graph.from_arcs(ring[:1])
    with pytest.raises(GraphError, match="missing"):
        Graph.from_arcs([(1, 1)], ring[0])


@pytest.mark.parametrize("dtype", ["M8[ns]", "m8[ns]", "m8[Y]"])
def test_times_stay_times(dtype):
    times = np.array([5, 7, 9], dtype)
    pairs = np.column_stack([times, np.roll(times, -1)])
    for graph in (
        Graph.from_arcs(pairs),
        Graph.from_arcs(pairs, times, required=pairs[:1]),
        as_graph({pair[0]: pair[1:] for pair in pairs}),
    ):
        assert [(vertex, vertex.dtype) for vertex in graph.vertices] == [
            (time, times.dtype) for time in times
        ]
        assert pyhc.find_path(graph, source=times[0]) == tuple(times)


def test_days_are_dates():
    days = np.array([["2020-01-01", "2020-01-02"]], "M8[D]")
    assert Graph.from_arcs(days).vertices == (datetime.date(2020, 1, 1), datetime.date(2020, 1, 2))
