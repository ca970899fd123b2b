"""Graphs of points."""

import math
import pickle
import tracemalloc
from itertools import combinations, pairwise, permutations

import numpy as np
import pandas as pd
import pytest

import pyhc
from pyhc import Graph, GraphError

CORNERS = {"a": (0, 0), "b": (3, 0), "c": (3, 4)}


@pytest.mark.parametrize(
    ("metric", "plane", "space"),
    [("euclidean", 0.5, 1.3), ("manhattan", 0.7, 1.9), ("chebyshev", 0.4, 1.2)],
)
def test_distances_are_not_rounded(metric, plane, space):
    assert Graph.from_points([(1, 1), (1.3, 0.6)], metric=metric).weights == pytest.approx([plane])
    assert Graph.from_points([(1, 1, 0), (1.3, 0.6, 1.2)], metric=metric).weights == pytest.approx([space])


@pytest.mark.parametrize(
    ("one", "other", "degrees"),
    [
        ((0, 0), (90, 17), 90),
        ((0, 179.5), (0, -179.5), 1),
        ((30, 10), (-30, -170), 180),
        ((45, 0), (45, 90), 60),
    ],
)
def test_haversine_gives_kilometres_on_the_mean_sphere(one, other, degrees):
    graph = Graph.from_points([one, other], metric="haversine")
    assert graph.weights == pytest.approx([6371.0088 * math.radians(degrees)])
    assert graph.positions[0] == one[::-1]


@pytest.mark.parametrize(
    "arguments",
    [
        [CORNERS],
        [list(CORNERS.values()), "abc"],
        [iter(CORNERS.values()), iter("abc")],
        [np.array(list(CORNERS.values()), np.uint8), "abc"],
        [pd.DataFrame.from_dict(CORNERS, "index")],
        [pd.DataFrame({"Y": [0, 0, 4], "note": ["", "", "end"], "X": [0, 3, 3]}, index=list("abc"))],
    ],
)
def test_every_kind_of_points_gives_the_same_graph(arguments):
    graph = Graph.from_points(*arguments)
    assert (graph.arcs, graph.weights, graph.directed) == (tuple(combinations("abc", 2)), (3, 5, 4), False)
    assert dict(graph.positions) == CORNERS


def test_a_frames_latitudes_are_found_in_any_order_and_never_taken_for_a_plane():
    frame = pd.DataFrame({"Longitude": [100.0, 100.0], "lat": [0.0, 1.0]})
    assert Graph.from_points(frame, metric="haversine").weights == pytest.approx([111.19508])
    with pytest.raises(GraphError, match="metric='haversine'"):
        Graph.from_points(frame)


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        ([(0, 0), (1, math.nan)], {}, r"the point 1, \(1.0, nan\), has a coordinate that is missing or NaN"),
        ([(0, 0), (1, None)], {}, "missing or NaN"),
        (np.ma.masked_equal([(0, 0), (1, 9)], 9), {}, "missing or NaN"),
        ({"far": (0, 1e200)}, {}, "'far'.*too large"),
        ([(120, 30)], {"metric": "haversine"}, "latitude past 90"),
        ([(1, 2, 3)], {"metric": "haversine"}, "must each be 2 numbers"),
        ([(0, 0), (1,)], {}, "must each be 2 or 3 numbers"),
        ([("1", "2")], {}, "must each be 2 or 3 numbers"),
        (np.zeros((2, 5)), {}, r"shape \(2, 5\)"),
        ([(0, 0)], {"vertices": "ab"}, "1 points but 2 vertices"),
        (CORNERS, {"vertices": "xyz"}, "its own labels"),
        ([(0, 0)], {"metric": "EUC_2D"}, "metric must be one of"),
        (np.broadcast_to(0.0, (10_000_001, 2)), {}, "more than the limit"),
    ],
)
def test_bad_points(points, options, message):
    with pytest.raises(GraphError, match=message):
        Graph.from_points(points, **options)


def test_the_callers_array_is_copied():
    points = np.array([(0.0, 0.0), (3.0, 4.0)])
    graph = Graph.from_points(points)
    points[1] = 0
    assert graph.weights == (5,)


def test_many_points_take_linear_memory_and_pickle_as_points():
    points = np.random.default_rng(0).random((100_000, 2))
    tracemalloc.start()
    stored = pickle.dumps(Graph.from_points(points))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    graph = pickle.loads(stored)
    assert (peak < 20 * points.nbytes, repr(graph)) == (
        True,
        "<Graph: undirected, 100000 vertices, 4999950000 edges>",
    )
    for ask in pyhc.count_circuits, pyhc.find_path, pyhc.random_circuit, pyhc.longest_cycle, lambda g: g.arcs:
        with pytest.raises(GraphError, match="100,000 points are too many"):
            ask(graph)


def test_every_question_takes_a_few_points():
    points = np.random.default_rng(1).random((7, 2))
    graph = pickle.loads(pickle.dumps(Graph.from_points(points)))
    lengths = [
        sum(math.dist(*points[[u, v]]) for u, v in pairwise([0, *rest, 0]))
        for rest in permutations(range(1, 7))
    ]
    assert pyhc.cheapest_circuit(graph).cost == pytest.approx(min(lengths))
    assert pyhc.cheapest_circuit(graph, maximize=True).cost == pytest.approx(max(lengths))
    assert pyhc.count_circuits(graph) == pyhc.python.count_circuits(graph) == 360
    assert pyhc.count_paths(graph, source=0, required=[(1, 2)]) == 240
    assert pyhc.is_circuit(graph, pyhc.random_circuit(graph))
    assert pyhc.longest_path(graph).cost == 7
    assert pyhc.has_property(graph, "hamilton-connected")
