"""GraphML, GML and DOT, checked against the libraries that write them."""

import igraph
import networkx as nx
import pytest

import pyhc

from support.reading import read, reading, refusal, summary

TOWNS = ["New York", "007", 'Say "hi"', "A&B <c>", "Köln"]


def graphml(body, edgedefault="directed"):
    return f'<graphml>\n<graph edgedefault="{edgedefault}">\n{body}\n</graph></graphml>'


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.nx_pydot.write_dot])
def test_files_that_networkx_writes(kind, write, tmp_path):
    graph = nx.cycle_graph(TOWNS, kind)
    graph.add_edge(*TOWNS[:2], weight=2.5)
    graph.add_node("alone")
    write(graph, tmp_path / "graph")
    assert summary(pyhc.read(tmp_path / "graph")) == summary(pyhc.graph.adapters.as_graph(graph))


@pytest.mark.parametrize("format", ["graphml", "gml"])
def test_files_that_igraph_writes(format, tmp_path):
    attributes = {"name": ["c", "a", "b"], "x": [0, 1, 2], "y": [5, 6, 7]}
    igraph.Graph([(0, 1), (1, 2), (0, 1)], directed=True, vertex_attrs=attributes).write(
        str(tmp_path / "graph"), format
    )
    graph = pyhc.read(tmp_path / "graph")
    assert graph.arcs == (("c", "a"), ("a", "b"))
    assert graph.positions == {"c": (0, 5), "a": (1, 6), "b": (2, 7)}


@pytest.mark.parametrize(
    ("body", "arcs"),
    [
        ("a -> b -> c", "ab bc"),
        ("a -> {b; c} -> d", "ab ac bd cd"),
        ("a, b -> c", "ac bc"),
        ("a -> subgraph s {b -> c}", "bc ab ac"),
        ("subgraph s {a} subgraph s {b} c -> subgraph s {}", "ca cb"),
        ('"a":p:n -> <b> [label="x -> y]", w=1; z=<<b>]</b>>][q=2]', "ab"),
        ('NODE [shape=box] rankdir=LR; "" + "a" -> b // c -> d\n/* e -> f */\n# g -> h\n', "ab"),
        ("a->b;b->a", "ab ba"),
        ("subgraph s {a} subgraph t { subgraph s {c} } d -> subgraph s {} c -> d", "da cd"),
        ("subgraph t { subgraph s {a} } subgraph t { c -> subgraph s {} } a -> subgraph s {}", "ca"),
        ("subgraph s {a} -> subgraph s {b}", "ab ba"),
        ("subgraph s {a b} c -> subgraph s {} subgraph s {d -> c}", "ca cb dc"),
    ],
)
def test_dot_statements(body, arcs):
    graph = read("STRICT DiGraph {" + body + "}")
    assert graph.arcs == tuple(map(tuple, arcs.split()))
    assert set(graph.vertices) == set(arcs) - {" "}


def test_dot_names_and_positions():
    graph = read('graph { 2 [pos="1,2!"]; -1 [pos="3,4"]; "2"---1 }')
    assert (graph.vertices, graph.arcs, graph.positions) == ((-1, 2), ((2, -1),), {2: (1, 2), -1: (3, 4)})
    assert read('graph { "node" -- "a:b" -- "lo\\\nng" }').vertices == ("node", "a:b", "long")


def test_graphml_with_groups_and_mixed_edges():
    graph, _, _, notes = reading(
        graphml(
            '<edge source="a" target="b"/><node id="a"/>'
            '<node id="box"><graph edgedefault="undirected"><node id="b"/><node id="c"/>'
            '<edge source="b" target="c"/></graph></node>'
        )
    )
    assert (graph.vertices, set(graph.arcs)) == (("a", "b", "c"), {("a", "b"), ("b", "c"), ("c", "b")})
    assert len(notes) == 2


def test_yed_labels_and_places():
    node = (
        '<node id="n{}"><data key="d"><y:Shape><y:Geometry x="1" y="{}"/>'
        "<y:NodeLabel>{}<y:Model/></y:NodeLabel></y:Shape></data></node>"
    )
    assert read(graphml(node.format(0, 5, "Oslo") + node.format(1, 6, "Rome"))).positions == {
        "Oslo": (1, -5),
        "Rome": (1, -6),
    }


def test_graphml_in_its_declared_encoding():
    text = '<?xml version="1.0" encoding="ISO-8859-2"?>' + graphml('<node id="Łódź"/>')
    assert read(text.encode("iso-8859-2")).vertices == read(text.encode("utf-16")).vertices == ("Łódź",)


def test_gml_falls_back_on_ids_when_labels_repeat():
    text = 'Graph [ Node [ id 2 label "a" ] node [ id 1 label "a" ] edge [ source 2 target 1 ] directed 1 ]'
    graph, _, _, notes = reading(text)
    assert (graph.directed, graph.vertices, graph.arcs) == (True, (1, 2), ((2, 1),))
    assert "ids" in notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("digraph {\na -- b }", "line 2: a digraph joins its nodes with '->'"),
        ("digraph {\na -> b\n", "line 2: expected a node, an edge or '}', not the end"),
        ("digraph {\na -> b }\nb -> a }", "line 3: expected 'graph' or 'digraph'"),
        ('digraph {\n"a -> b }', "line 2"),
        ("digraph {\nwell-known -> b }", "line 2"),
        ("graph " + "{" * 5000, "nested"),
        (graphml('<node id="a"/>\n<edge source="a" target="b"/>'), "line 4: an edge ends at 'b'"),
        (graphml('<node id="a"/>\n<node id="a"/>'), "line 4: the node 'a' was already declared on line 3"),
        ('<graphml><graph parse.nodes="2"><node id="a"/></graph></graphml>', "promises 2 nodes"),
        (graphml("<hyperedge/>"), "line 3: a hyperedge"),
        (graphml("", "both"), "line 2: 'both' is not a direction"),
        (graphml("")[:-10], "line 4: the XML is not valid"),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]>' + graphml(""), "entities"),
        ('<?xml version="1.0"?><gexf/>', "not GraphML"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 ] ]", "line 3: an edge has no target"),
        ("graph [\nnode [ id 1 ]\nnode [ id", "line 3"),
        ("graph [\nnode [ id 1 ]\n", "line 1: the file ends before"),
        ("graph [\nnode [ id 1 ] ]\nnode [ id 2 ]", "line 3: this node is not directly within a graph"),
    ],
    ids=lambda value: value[:30],
)
def test_faults(text, message):
    assert message in refusal(text)
