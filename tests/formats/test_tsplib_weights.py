"""TSPLIB's weighted problems."""

import re

import numpy as np
import pytest

import pyhc
from pyhc.formats.tsplib import sections

from support.reading import read, refusal

MATRIX = np.array([[99, 1, 2, 0], [1, 99, 4, -5], [2, 4, 99, 6], [0, -5, 6, 99]])
EXPLICIT = (
    "TYPE: {}\nDIMENSION: {}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n"
)
POINTS = "TYPE : TSP\nDIMENSION : {}\nEDGE_WEIGHT_TYPE : {}\nNODE_COORD_SECTION\n"
THREE = POINTS.format(3, "EUC_2D")
FULL = EXPLICIT.format("ATSP", 2, "FULL_MATRIX")


@pytest.mark.parametrize(
    ("layout", "listed"),
    [
        ("FULL_MATRIX", " ".join(map(str, MATRIX.flat))),
        ("UPPER_ROW", "1 2 0 4 -5 6"),
        ("LOWER_COL", "1 2 0 4 -5 6"),
        ("LOWER_ROW", "1 2 4 0 -5 6"),
        ("UPPER_COL", "1 2 4 0 -5 6"),
        ("UPPER_DIAG_ROW", "9 1 2 0 9 4 -5 9 6 9"),
        ("LOWER_DIAG_COL", "9 1 2 0 9 4 -5 9 6 9"),
        ("LOWER_DIAG_ROW", "9 1 9 2 4 9 0 -5 6 9"),
        ("UPPER_DIAG_COL", "9 1 9 2 4 9 0 -5 6 9"),
    ],
)
@pytest.mark.parametrize("gap", [" ", "\n"])
def test_each_layout_of_a_matrix(layout, listed, gap, monkeypatch):
    monkeypatch.setattr(sections, "BLOCK_BYTES", 4)
    graph = read(EXPLICIT.format("TSP", 4, layout) + listed.replace(" ", gap) + "\nEOF\n")
    assert (graph.directed, graph.arcs) == (False, ((1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)))
    assert graph.weights == (1, 2, 0, 4, -5, 6)


@pytest.mark.parametrize(
    ("rule", "first", "second", "distance"),
    [
        ("EUC_2D", "0 0", "1.5 2", 3),
        ("EUC_2D", "0 0", "1,5 2", 3),
        ("EUC_2D", "0 0", "1e0 1", 1),
        ("EUC_2D", "0 0 Oslo", "3 4 New York", 5),
        ("EUC_3D", "0 0 0", "2 3 6", 7),
        ("MAN_2D", "0 0", "1.25 -1.25", 3),
        ("MAN_3D", "0 0 0", "2 3 6", 11),
        ("MAX_2D", "0 0", "1 -2.5", 3),
        ("MAX_3D", "0 0 0", "2 3 6", 6),
        ("CEIL_2D", "0 0", "1 1", 2),
        ("ATT", "0 0", "30 10", 10),
        ("ATT", "0 0", "30 11", 11),
        ("GEO", "0 -0.30", "0 0.30", 112),  # a degree of the equator is 111.3 km
        ("GEO", "60 0", "60 1", 56),
    ],
)
def test_each_rule_of_distance(rule, first, second, distance):
    graph = read(POINTS.format(2, rule) + f"2 {second}\n1 {first}\n")
    assert (graph.weights, graph._arc_weights(False).dtype) == ((distance,), np.int64)


def test_fixed_edges_and_positions():
    graph = read(THREE + "1 0 0\n2 3 0\n3 0 4\nFIXED_EDGES_SECTION\n3 1\n-1\n")
    assert (graph.weights, graph.required, graph.positions[3]) == ((3, 4, 5), ((1, 3),), (0, 4))
    assert read(THREE + "0 0 0\n1 3 0\n2 0 4\n").vertices == (0, 1, 2)


def test_directions():
    text = FULL + f"0 {2**62 + 1}\n3 0\n"
    assert (read(text).arcs, read(text).weights) == (((1, 2), (2, 1)), (2**62 + 1, 3))
    assert read(text.removeprefix("TYPE: ATSP\n")).directed
    assert read(text, directed=False).weights == (3,)
    assert read(THREE + "1 0 0\n2 3 0\n3 0 4\n", directed=True).weights == (3, 4, 3, 5, 4, 5)


def test_listed_edges_take_their_weights_from_the_table_or_from_their_lines():
    assert read(THREE + "1 0 0\n2 3 0\n3 0 4\nEDGE_DATA_SECTION\n3 2\n1 2\n-1\n").weights == (5, 3)
    listed = "DIMENSION: 9\nEDGE_DATA_SECTION\n"
    assert read(listed + "1 2 7\n\n2 3 2,5\n-1\n").weights == (7, 2.5)
    assert read(listed + "1 2\n-1\n").weights is None
    with pytest.raises(pyhc.GraphError, match=r"line 4: .* 2 -- 3 is missing"):
        read(listed + "1 2 7\n2 3\n-1\n")._arc_weights(False)


def test_a_bad_weight_is_named_when_it_is_asked_for():
    graph = read(FULL + "0 1.5\n? 0\n")
    with pytest.raises(pyhc.GraphError, match=r"line 7: .* 2 -> 1 is '\?'"):
        graph._arc_weights(False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FULL + "0 1 2\n", "line 5: FULL_MATRIX for 2 vertices takes 4 weights, but there are 3"),
        (FULL + "0 1 2 0 5\n", "but there are 5"),
        (FULL.replace("ATSP", "TSP") + "0 1 2 0\n", "write TYPE : ATSP"),
        (FULL.replace("ATSP", "GTSP") + "0 1 2 0\n", "of the type 'GTSP'"),
        (FULL.replace("ATSP", "HCP") + "0 1 1 0\n", "no EDGE_DATA_SECTION"),
        (FULL.replace("FULL_MATRIX", "SPIRAL"), "line 4: EDGE_WEIGHT_FORMAT is 'SPIRAL'"),
        (FULL.replace("EXPLICIT", "ATT"), "does not say EXPLICIT"),
        (POINTS.format(3, "XRAY1"), "line 3: EDGE_WEIGHT_TYPE is 'XRAY1'"),
        (THREE + "1 0 0\n3 1 1\n", "vertex 2 has no coordinates"),
        (THREE + "1 0 0\n1 1 1\n", "line 6: vertex 1 already has"),
        (THREE + "1 0 0\n4 1 1\n", "line 6: vertex 4 is outside"),
        (THREE + "1 0 nan\n", "line 5: .* finite"),
        (THREE + "1 0 0 0\n", "line 5: .* just 2 coordinates"),
        (THREE + "1 0 1,500\n", "line 5: expected a vertex and its coordinates"),
        ("TYPE: TSP\nDIMENSION: 3\n", "no EDGE_WEIGHT_TYPE"),
        (EXPLICIT.format("TSP", 15_000, "UPPER_ROW"), "line 5: 112,492,500 arcs are more than the limit"),
    ],
)
def test_faults(text, message):
    assert re.search(message, refusal(text))
