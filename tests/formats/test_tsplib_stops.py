"""TSPLIB's coordinates as graphs of points, its EOF, and its sequential ordering problems."""

import pickle

import numpy as np
import pytest

import pyhc

from support.reading import read, reading, refusal

POINTS = "TYPE : TSP\nDIMENSION : {}\nEDGE_WEIGHT_TYPE : {}\nNODE_COORD_SECTION\n"
ROWS = "1 0 0\n2 30 0\n3 0 40\n"
THREE = POINTS.format(3, "EUC_2D") + ROWS
SOP = "TYPE: SOP\nDIMENSION: 4\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
SOP_ROWS = "0 1 2 1000000\n-1 0 -1 3\n-1 4 0 0\n-1 -1 -1 0\nEOF\n"


def problem(points, rule="EUC_2D"):
    return POINTS.format(len(points), rule) + "".join(
        f"{at} {x} {y}\n" for at, (x, y) in enumerate(points, 1)
    )


def test_many_cities_list_no_pairs():
    points = np.random.default_rng(0).integers(0, 10**6, (20_000, 2))
    graph = read(problem(points.tolist()))
    assert repr(graph) == "<Graph: undirected, 20000 vertices, 199990000 edges>"
    assert graph.positions[20_000] == tuple(points[-1])
    assert len(pickle.dumps(graph)) < 40 * len(points)


@pytest.mark.parametrize("rows", [ROWS, "3 0 40\n1 0 0\n2 3e1 0\n-1\n", "3 0 40 c\n\n1 0,0 0\n2 30 0 # b\n"])
def test_rows_in_any_order_and_style(rows):
    graph = read(POINTS.format(3, "EUC_2D") + rows)
    assert (graph.arcs, graph.weights) == (((1, 2), (1, 3), (2, 3)), (30, 40, 50))
    assert graph.positions == {1: (0, 0), 2: (30, 0), 3: (0, 40)}


def test_display_data_are_only_drawn():
    graph = read(THREE + "DISPLAY_DATA_SECTION\n1 5 5\n2 6 6\n3 7 7\n")
    assert (graph.weights, graph.positions[2]) == ((30, 40, 50), (6, 6))


@pytest.mark.parametrize(
    ("rule", "metric"), [("CEIL_2D", "euclidean"), ("MAN_2D", "manhattan"), ("GEO", "haversine")]
)
def test_rounding_that_swamps_the_distances_gets_a_note(rule, metric):
    points = np.random.default_rng(0).random((30, 2))
    assert f"--metric {metric}" in reading(problem(points / 100, rule)).notes[0]
    assert reading(problem(points * 80, rule)).notes == ()


def test_rounding_does_not_harm_a_unit_grid_or_shared_places():
    assert reading(problem([(x, y) for x in range(5) for y in range(5)] * 2)).notes == ()


@pytest.mark.parametrize(
    "opening", ["NODE_COORD_SECTION\n", "NAME: x\nDIMENSION: 2\nNODE_COORD_SECTION\n", ""]
)
def test_coordinates_with_no_rule_are_not_rounded(opening):
    found = reading(opening + "1 0 0\n2 1.5 2\nEOF\n", "cities.tsp")
    assert found.graph.weights == (2.5,)
    assert "not rounded" in found.notes[0]
    assert read(opening + "1 0 0 0\n2 2 3 6\n", "cities.tsp").weights == (7,)
    assert f"line {opening.count(chr(10)) + 2}:" in refusal(opening + "1 0 0\n2 5\n", "cities.tsp")


@pytest.mark.parametrize("more", ["FIXED_EDGES_SECTION\n1 2\n-1\n", "Best tour:\n1 2 3\n", "1 2 3\n", THREE])
@pytest.mark.parametrize("text", [THREE, "DIMENSION: 3\nEDGE_DATA_SECTION\n1 2 30\n1 3 40\n2 3 50\n-1\n"])
def test_nothing_is_read_past_eof(text, more):
    found = reading(text + "EOF\n" + more)
    assert (found.graph.weights, found.graph.required) == ((30, 40, 50), ())
    assert "what follows EOF" in found.notes[0]
    assert reading(text + "EOF\n\nEOF\n").notes == ()


@pytest.mark.parametrize("size", ["4\n", ""])
def test_a_sop_file_sets_precedences(size):
    found = reading(SOP + size + SOP_ROWS, "order.sop")
    graph = found.graph
    assert (graph.before, found.notes) == (((1, 2), (1, 3), (1, 4), (2, 4), (3, 2), (3, 4)), ())
    arcs = {(1, 2): 1, (1, 3): 2, (1, 4): 1000000, (2, 4): 3, (3, 2): 4, (3, 4): 0}
    assert dict(zip(graph.arcs, graph.weights, strict=True)) == arcs


def test_odd_sop_files():
    assert "takes 16 weights, but there are 15" in refusal(SOP + "4\n" + SOP_ROWS[2:])
    assert "--from 1 --to 4" in reading(SOP + "4\n" + "0 1 1 1\n" * 4).notes[0]
    assert read(SOP.replace("SOP", "ATSP") + SOP_ROWS).before == ()


@pytest.mark.parametrize("rule", ["EUC_2D", "GEO", "XRAY1"])
def test_a_metric_overrides_the_rule(rule):
    found = reading(problem([(0, 0), (0.375, 0.5)], rule), metric="euclidean")
    assert (found.graph.weights, found.notes) == ((0.625,), ())


def test_a_metric_on_a_digraph_on_listed_edges_and_on_the_globe():
    assert read(THREE.replace("TSP", "ATSP"), metric="manhattan").weights == (30, 40, 30, 70, 40, 70)
    assert read(THREE + "EDGE_DATA_SECTION\n2 3\n-1\n", metric="manhattan").weights == (70,)
    graph = read(problem([(0, 10), (1, 10)]), metric="haversine")
    assert (graph.weights, graph.positions[2]) == ((pytest.approx(111.195, abs=1e-3),), (10, 1))
    assert "line 6: vertex 2 has a latitude" in refusal(problem([(0, 0), (91, 0)]), metric="haversine")
    assert "needs a NODE_COORD_SECTION" in refusal(SOP + SOP_ROWS, metric="euclidean")


def test_the_cheapest_tour_with_and_without_rounding():
    small = problem([(0.05, 0.05), (0.35, 0.25), (0.2, 0.05), (0.05, 0.25), (0.35, 0.05), (0.2, 0.25)])
    assert pyhc.cheapest_circuit(read(small)).cost == 0
    assert "--metric euclidean" in reading(small).notes[0]
    assert pyhc.cheapest_circuit(read(small, metric="euclidean")).cost == pytest.approx(1)
    bare = "NODE_COORD_SECTION\n1 10 10\n2 70 50\n3 40 10\n4 10 50\n5 70 10\n6 40 50\nEOF\n"
    assert pyhc.cheapest_circuit(read(bare)).cost == 200
