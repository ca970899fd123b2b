"""Tours in TSPLIB's format, as plain labels and as JSON."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyhc
from pyhc.formats.tour import read_tour, tour_text

from support.reading import named_file


def on(*vertices):
    return pyhc.Graph.from_arcs([], vertices)


LABELS = st.integers(-1, 5) | st.sampled_from(["1", "2", "EOF", "", "a\nb", (0, 1)]) | st.text(max_size=3)


@given(st.lists(LABELS, unique=True, max_size=6) | st.permutations([1, 2, 3]), st.text(max_size=5), st.data())
def test_a_written_tour_comes_back(labels, name, data):
    order = data.draw(st.permutations(labels))
    assert read_tour(named_file(tour_text(on(*labels), order, name)), on(*labels)) == order


def test_vertices_from_one_are_written_as_they_are():
    expected = "NAME : t\nTYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n2\n1\n3\n-1\nEOF\n"
    assert tour_text(on(3, 2, 1), [2, 1, 3], "t") == expected


@pytest.mark.parametrize(
    ("text", "vertices", "tour"),
    [
        ("tour_section\n2 1\n3 -1\n", (1, 2, 3), [2, 1, 3]),
        ("TOUR_SECTION\n2 1 9\n-1\n-1\nEOF", (1, 2, 3), [2, 1, 9]),
        ("TOUR_SECTION\n2 0 1\n", (0, 1, 2), [2, 0, 1]),
        ("TOUR_SECTION\n3 1 2\n", (0, 1, 2), [2, 0, 1]),
        ("2 1\n3\n", (1, 2, 3), [2, 1, 3]),
        ("# found today\n2, 1, 3\n", (1, 2, 3), [2, 1, 3]),
        ("2 -> 9 -> x", (1, 2, 3), [2, 9, "x"]),
        ("007 7", ("7", "007"), ["007", "7"]),
        ('"New York" a,b "\\"q\\\\" "x\\ny"', ("New York", "a,b", '"q\\', "x\ny"), None),
        ('[a] "(0, 1)"', ("[a]", (0, 1)), None),
        (json.dumps({"status": "x", "circuit": ["b", "a"]}), ("a", "b"), ["b", "a"]),
        ('```json\n{"tour": ["b", "a"]}\n```\n', ("a", "b"), ["b", "a"]),
        ('// found today\n{"path": ["b", "a"]}', ("a", "b"), ["b", "a"]),
        ("```\n2 1\n```\n", (1, 2), [2, 1]),
        (json.dumps([[0, 1], "2", {}]), ((0, 1), 2), [(0, 1), 2, "{}"]),
    ],
)
def test_tours(text, vertices, tour):
    assert read_tour(named_file(text), on(*vertices)) == (tour or list(vertices))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ('a\n"b', "line 2: the quotes"),
        ('{"circuit": null}', "no circuit"),
        ("[1, 2]\n[2, 1]\n", "line 2"),
        ("TOUR_SECTION\n1 2 -1\n2 1 -1\n", "line 3: a second tour"),
        ("TOUR_SECTION\n1\nb\n", "line 3"),
        ("TYPE : TOUR\n", "no TOUR_SECTION"),
    ],
)
def test_faults(text, message):
    with pytest.raises(pyhc.GraphError, match=message):
        read_tour(named_file(text), on(1, 2))
