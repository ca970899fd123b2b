"""Weights in DIMACS, Matrix Market, GraphML, GML and DOT."""

import io
import pickle

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

import pyhc
from pyhc.formats import dimacs, dot, gml, graphml
from pyhc.formats.parsing.parsed import Options
from pyhc.formats.text import fields

from support.reading import SAMPLES, read

BIG = 2**62 + 1
MTX = "%%MatrixMarket matrix coordinate real general\n"
GML = (
    "graph [ node [ id 1 ] node [ id 2 ]\n"
    "edge [ source 1 target 2 {} ]\nedge [ source 2 target 1 {} ] directed 1 ]"
)
GRAPHML = (
    '<graphml>{}<graph edgedefault="directed"><node id="1"/><node id="2"/>\n'
    '<edge source="1" target="2">{}</edge>\n<edge source="2" target="1">{}</edge></graph></graphml>'
)
KEY = '<key id="k" for="edge" attr.name="weight"><desc>km</desc>{}</key>'
# Each has the arcs 1>2 and 2>1, the second on line 3.
TEMPLATES = [
    "p sp 2 2\na 1 2 {}\na 2 1 {}\n",
    GML.format('weight "{}"', 'weight "{}"'),
    GRAPHML.format(KEY.format(""), '<data key="k">{}</data>', '<data key="k">\t{} </data>'),
    'digraph {{\n1 -> 2 [weight="{}"]\n2 -> 1 [color=red, weight="{}"] }}',
]


def weighed(graph):
    return dict(zip(graph.arcs, graph.weights, strict=True))


@pytest.mark.parametrize("template", [*TEMPLATES, MTX + "2 2 2\n1 2 {}\n2 1 {}\n"])
@pytest.mark.parametrize(
    ("words", "weights"),
    [
        (("+3", "-4"), (3, -4)),
        ((BIG, "1"), (BIG, 1)),
        (("2", ".5"), (2.0, 0.5)),
        (("1e3", "1D-1"), (1000.0, 0.1)),
        (("1,250", "0,5"), (1.25, 0.5)),
    ],
)
@pytest.mark.parametrize("block_bytes", [1, 1000])
def test_numbers(template, words, weights, block_bytes, monkeypatch):
    monkeypatch.setattr(fields, "BLOCK_BYTES", block_bytes)
    assert repr(read(template.format(*words)).weights) == repr(weights)


@pytest.mark.parametrize("template", TEMPLATES)
@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("", "2 -> 1 is missing"),
        ("NaN", "2 -> 1 is NaN"),
        ("far", "'far', not a number"),
        ("1_0.5", "not a number"),
        ("1,250", "decimals or thousands"),
    ],
)
def test_a_bad_weight_troubles_only_those_who_ask(template, word, message):
    text = template.format(1, word)
    for graph in read(text), pickle.loads(pickle.dumps(read(text))):
        assert graph.arcs == ((1, 2), (2, 1))
        with pytest.raises(pyhc.GraphError, match=f"^the input, line 3: .*{message}"):
            graph._arc_weights(False)


@pytest.mark.parametrize("format", ["tsplib", "dimacs", "graph6", "graphml", "gml", "dot"])
def test_files_without_weights(format):
    assert read(SAMPLES[format][0], format=format).weights is None


def test_dimacs():
    assert weighed(read("p mixed 3 3\ne 1 2 5\na 3 3\na 2 3 0 # free\n")) == {(1, 2): 5, (2, 1): 5, (2, 3): 0}
    assert read("p min 2 1\nn 1 4\na 1 2 0 9 7\n").weights == (7,)
    assert read("p edge 2 1\ne 1 2 # plain\n").weights is None


@pytest.mark.parametrize("store", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize(
    "matrix", [[[0, 1, 2], [3, 9, 4], [5, 6, 0]], [[0, 1.5], [1.5, 0]], [[0, 1, -2], [-1, 0, 3], [2, -3, 0]]]
)
def test_matrices_that_scipy_writes(store, matrix):
    scipy.io.mmwrite(file := io.BytesIO(), store(matrix))
    expected = {(i + 1, j + 1): weight for (i, j), weight in np.ndenumerate(matrix) if i != j}
    assert weighed(read(file.getvalue(), directed=True)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MTX + "2 2 2\n1 2 4\n2 1 0\n", "line 4: this 0 could be a free arc or none"),
        (MTX.replace("coordinate", "array") + "2 2\n0\n0\n1\n0\n", "line 4: this 0"),
        (MTX.replace("real", "complex") + "2 2 1\n1 2 4 1\n", "complex"),
        (MTX.replace("general", "skew-symmetric") + "2 2 1\n2 1 4\n", "directed=True"),
        (GML.format("km 1", "km 2"), "choose among 'km'"),
        (GML.format("cost 1 length 4", "cost 2"), "choose among 'cost', 'length'"),
        (GML.format("weight 1 weight 4", "weight 2"), "'1 4', not a number"),
    ],
)
def test_doubts(text, message):
    graph = read(text)
    with pytest.raises(pyhc.GraphError, match=message):
        graph._arc_weights(False)


@pytest.mark.parametrize(
    ("write", "parser"), [(nx.write_graphml, graphml), (nx.write_gml, gml), (nx.nx_pydot.write_dot, dot)]
)
def test_attributes_that_networkx_writes(write, parser, tmp_path):
    edges = [(1, 2, 4, 0.5), (2, 1, 3, 2.5), (2, 3, -1, 7.0)]
    write(nx.MultiGraph([(*ends, {"weight": w, "Km": km}) for *ends, w, km in edges]), tmp_path / "graph")
    assert pyhc.read(tmp_path / "graph").weights == (3, -1)
    ((_, parsed),) = parser.parse_each((tmp_path / "graph").read_bytes(), Options(None, weight="Km"))
    assert parsed.graph(None)._arc_weights(True).tolist() == [2.5, 7]


@pytest.mark.parametrize("format", ["graphml", "gml", "dot"])
def test_attributes_that_igraph_writes(format, tmp_path):
    igraph.Graph([(0, 1), (1, 2)], edge_attrs={"cost": [2.5, 0]}).write(str(tmp_path / "graph"), format)
    assert pyhc.read(tmp_path / "graph").weights == (2.5, 0)


def test_graphml_defaults():
    keys = (
        KEY.format("<default>7</default>")
        + '<key id="n" for="node" attr.name="weight"><default>9</default></key>'
    )
    assert read(GRAPHML.format(keys, "", '<data key="k">1</data>')).weights == (7, 1)


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("digraph { a -> {b c} -> d [weight=2] }", (2, 2, 2, 2)),
        (
            "digraph { edge [weight=1] a->b { b->c edge [weight=2] c->d } d->e e->f [weight=3] }",
            (1, 1, 2, 1, 3),
        ),
        ("digraph { subgraph s { edge [weight=2] } edge [weight=1] subgraph s { a->b } b->c }", (2, 1)),
        ("graph { a--b [weight=1] b--a [weight=5] }", (1,)),
        ("strict graph { a--b [weight=1] b--a [weight=5] edge [weight=0] a--b }", (5,)),
    ],
)
def test_dot_defaults_and_repeats(text, weights):
    assert read(text).weights == weights


def test_a_fault_names_its_file():
    graph = dimacs.parse(b"p sp 2 1\na 1 2 far\n", Options(None)).graph(None, "roads")
    with pytest.raises(pyhc.GraphError, match=r"^roads, line 2: "):
        graph._arc_weights(False)
