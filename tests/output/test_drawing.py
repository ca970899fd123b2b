import io
import sys
from itertools import pairwise
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.image import imread

import pyhc
from pyhc import Graph, GraphError
from pyhc.generators import grid

POSITIONS = {"a": (0, 0), "b": (4, 0), "c": (4, 3), "d": (0, 3)}
PAIRS = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a"), ("a", "c")]
SQUARE = Graph.from_arcs(PAIRS, positions=POSITIONS)


def drawn(graph, *arguments, **options):
    return pyhc.draw(graph, *arguments, ax=Figure(figsize=(7, 7)).add_subplot(), **options)


def layers(ax):
    """The segments of each collection of lines, the most prominent first."""
    lines = [each for each in ax.collections if isinstance(each, LineCollection)]
    lines.sort(key=lambda each: -each.get_linewidth()[0])
    return [{tuple(map(tuple, segment)) for segment in each.get_segments()} for each in lines]


def segments(pairs):
    return {(POSITIONS[tail], POSITIONS[head]) for tail, head in pairs}


def test_picks_out_the_circuit_at_the_graphs_coordinates():
    ax = drawn(SQUARE, "abcd")
    assert layers(ax) == [segments(pairwise("abcda")), segments(["ac"])]
    assert {text.get_text(): text.xy for text in ax.texts} == POSITIONS


def test_a_path_is_left_open():
    assert layers(drawn(SQUARE, "abcd", closed=False)) == [segments(pairwise("abcd")), segments(["da", "ac"])]


def test_an_edge_used_backwards_is_drawn_once_and_without_an_arrow():
    ax = drawn(Graph.from_edges(PAIRS, positions=POSITIONS), "adcb")
    assert layers(ax) == [segments(pairwise("adcba")), segments(["ac"])]
    assert not any(isinstance(each, PolyCollection) for each in ax.collections)


def test_an_arrow_sits_at_the_head():
    ax = drawn(Graph.from_arcs([("a", "b")], positions=POSITIONS))
    (arrows,) = (each for each in ax.collections if isinstance(each, PolyCollection))
    tip, base, *_ = arrows.get_paths()[0].vertices[:, 0]
    assert 2 < base < tip < 4


def test_without_coordinates_the_circuit_is_a_ring():
    tour = [0, 3, 1, 4, 2]
    ring, _ = layers(drawn({v: range(5) for v in range(5)}, tour))
    assert [np.hypot(*np.subtract(*ends)) for ends in ring] == pytest.approx([2 * np.sin(np.pi / 5)] * 5)


def test_labels_stay_plain_text(tmp_path):
    labels = ["$\\frac{$", "$5 and $6", "<b>&amp;", "a_b^c", "bell\a"]
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        pyhc.draw(Graph.from_arcs(pairwise([*labels, labels[0]])), labels, tmp_path / "labels.svg")
    texts = [each.text for each in ElementTree.parse(tmp_path / "labels.svg").findall(".//{*}text")]
    assert texts == [*labels[:-1], "bell "]


def test_a_large_graph_has_no_labels_and_its_path_shows(tmp_path):
    snake = [(row, column if row % 2 else 149 - column) for row in range(150) for column in range(150)]
    ax = pyhc.draw(grid(150, 150), snake, tmp_path / "large.PNG", closed=False)
    assert not ax.texts
    pixels = imread(tmp_path / "large.PNG", format="png")
    assert (pixels[..., 2] - pixels[..., 0] > 0.25).mean() > 0.2


@pytest.mark.parametrize(
    "graph",
    [
        Graph.from_arcs([]),
        Graph.from_arcs([(1, 1)]),
        Graph.from_arcs([(1, 2), (2, 1)], positions={1: (5, 5), 2: (5, 5)}),
        Graph.from_edges([(1, 2), (2, 3), (3, 1)], positions={1: (0, 0), 2: (1e-9, 0), 3: (3e-9, 0)}),
    ],
)
@pytest.mark.filterwarnings("error")
def test_degenerate_graphs(graph):
    ax = drawn(graph, pyhc.find_circuit(graph))
    ax.figure.savefig(io.BytesIO())
    assert [text.get_text() for text in ax.texts] == list(map(str, graph.vertices))


def test_only_a_figure_without_a_file_goes_to_pyplot(tmp_path):
    matplotlib.use("agg")
    from matplotlib import pyplot

    pyhc.draw(SQUARE, "abcd", tmp_path / "square.pdf")
    assert (tmp_path / "square.pdf").read_bytes().startswith(b"%PDF")
    assert not pyplot.get_fignums()
    assert pyhc.draw(SQUARE).figure is pyplot.gcf()
    pyplot.close("all")


def test_refuses_what_is_no_circuit():
    with pytest.raises(GraphError, match=r"leaves out the vertex 'd'$"):
        pyhc.draw(SQUARE, "abc")
    with pytest.raises(GraphError, match="closed=False"):
        pyhc.draw({1: [2]}, [1, 2])


def test_refuses_an_unknown_format(tmp_path):
    with pytest.raises(GraphError, match=r"must end in \.png"):
        pyhc.draw(SQUARE, "abcd", tmp_path / "picture.doc")
    assert not list(tmp_path.iterdir())


def test_says_how_to_get_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[plot\]"'):
        pyhc.draw(SQUARE)


def test_stops_are_drawn_with_their_route_and_no_other_pair():
    assert layers(drawn(Graph.from_points(POSITIONS), "abcd"))[0] == segments(pairwise("abcda"))
    assert sum(map(len, layers(drawn(Graph.from_points(POSITIONS), "abcd")))) == 4


@pytest.mark.parametrize("west", [10, 179])
def test_a_square_on_the_globe_is_drawn_square_even_astride_the_date_line(west):
    east = (
        west + 2 + 180
    ) % 360 - 180  # at 60 degrees north, two of longitude are as long as one of latitude
    corners = {"a": (59.5, west), "b": (59.5, east), "c": (60.5, east), "d": (60.5, west)}
    ax = drawn(Graph.from_points(corners, metric="haversine"), "abcd")
    assert np.ptp([text.xy for text in ax.texts], axis=0) == pytest.approx([1, 1])
    assert ax.get_aspect() == 1
