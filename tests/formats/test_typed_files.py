"""The ways in which people and tools write small graphs. Each gives the right graph, or a clear refusal."""

import json
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import pyhc

from support.reading import ARCS, lines, read, reading, refusal

MISREAD = Path(__file__).parent / "misread"
TOWNS = {1: "Oslo", 2: "Rome", 3: "Bern", 4: "Köln"}
LONG_NAMES = {1: "New York", 2: "Rome", 3: "La Paz", 4: "St. Gallen"}
LETTERS = dict(zip((1, 2, 3, 4), "abcd", strict=True))
NUMBERS = {vertex: vertex for vertex in TOWNS}
FROM_ZERO = {vertex: vertex - 1 for vertex in TOWNS}


def spelled(graph):
    """The graph in a few words, such as '1>2 2-3 4', sorted."""
    words = {f"{u}>{v}" if graph.directed else "-".join(sorted([str(u), str(v)])) for u, v in graph.arcs}
    return sorted(words | {str(v) for v in set(graph.vertices).difference(*graph.arcs)})


def square(names, directed=True):
    arcs = [(names[tail], names[head]) for tail, head in ARCS]
    return spelled(pyhc.Graph.from_arcs(arcs) if directed else pyhc.Graph.from_edges(arcs))


def filled(template, names):
    """In a template, A to D stand for the vertices of the square with one diagonal."""
    return re.sub(r"\b[A-D]\b", lambda letter: str(names["ABCD".index(letter[0]) + 1]), template)


ARCS_OF_ANY_NAMES = [
    "A->B\nB->C\nC->D\nD->A\nA->C",
    "A -> B;\nB -> C;\nC -> D;\nD -> A;\nA -> C;",
    "A->B, B->C, C->D, D->A, A->C",
    "A -> B; B -> C; C -> D; D -> A; A -> C",
    "A -> B -> C -> D -> A\nA -> C",
    "A -> B -> C -> D -> A -> C",
    "A → B\nB → C → D\nD→A\nA→C",
    "A => B => C\nC => D\nD --> A\nC <- A",
    "A>B\nB>C\nC>D\nD>A\nA>C",
    "A -> B, C\nB -> C\nC -> D\nD -> A",
    "A -> [B, C]\nB -> [C]\nC -> [D]\nD -> [A]",
    "A -> {B, C}\nB -> C\nC -> D\nD -> A",
    "A->B: 5\nB->C: 1\nC->D: 2.5\nD->A: 4\nA->C: 1",
    "A -> B (5)\nB -> C (1)\nC -> D (2)\nD -> A (4)\nA -> C (1)",
    "A -> B [weight=5];\nB -> C [weight=1];\nC -> D [weight=2];\nD -> A;\nA -> C;",
    "# roads\nA->B  # first\n\nB->C // second\nC->D\n% more\nD->A\nA->C",
    "Roads of the realm\nA->B\nB->C\nC->D\nD->A\nA->C",
    "Edges:\nA->B\nB->C\nC->D\nD->A\nA->C",
    "4\nA->B\nB->C\nC->D\nD->A\nA->C",
    '"A" -> "B";\n"B" -> "C";\n"C" -> "D";\n"D" -> "A";\n"A" -> "C";',
    "(A, B)\n(B, C)\n(C, D)\n(D, A)\n(A, C)",
    "(A,B),\n(B,C),\n(C,D),\n(D,A),\n(A,C)",
    "(A, B), (B, C), (C, D), (D, A), (A, C)",
    "(A,B) (B,C) (C,D) (D,A) (A,C)",
    "(A, B), (B, C),\n(C, D), (D, A),\n(A, C)",
    "(A, B, 7)\n(B, C, 8)\n(C, D, 9)\n(D, A, 7)\n(A, C, 0.5)",
    "[('A', 'B'), ('B', 'C'), ('C', 'D'), ('D', 'A'), ('A', 'C')]",
    "edges = [\n    ('A', 'B'),  # one\n    ('B', 'C'),\n    ('C', 'D'),"
    "\n    ('D', 'A'),\n    ('A', 'C'),\n]",
    "V = {A, B, C, D}\nE = {(A, B), (B, C), (C, D), (D, A), (A, C)}",
    "Vertices: A, B, C, D\nEdges: (A, B), (B, C), (C, D), (D, A), (A, C)",
    "{('A', 'B'): 1, ('B', 'C'): 2, ('C', 'D'): 3, ('D', 'A'): 4, ('A', 'C'): 5}",
    "[('A', 'B', {'weight': 1}), ('B', 'C', {}), ('C', 'D', {}), ('D', 'A', {}), ('A', 'C', {})]",
    "import networkx as nx\nG = nx.DiGraph([('A', 'B'), ('B', 'C'), ('C', 'D'), ('D', 'A'), ('A', 'C')])",
    "OutEdgeView([('A', 'B'), ('B', 'C'), ('C', 'D'), ('D', 'A'), ('A', 'C')])",
    "g.add_edge('A', 'B')\ng.add_edge('B', 'C')\ng.add_edge('C', 'D')"
    "\ng.add_edge('D', 'A')\ng.add_edge('A', 'C')",
    "graph = {'A': ['B', 'C'], 'B': ['C'], 'C': ['D'], 'D': ['A']}",
    "{\n 'A': {'B', 'C'},\n 'B': {'C'},\n 'C': {'D'},\n 'D': {'A'},\n}",
    "{'A': {'B': 1, 'C': 2}, 'B': {'C': 3}, 'C': {'D': 4}, 'D': {'A': 5}}",
    "{'A': [('B', 7), ('C', 8)], 'B': [('C', 7)], 'C': [('D', 9)], 'D': [('A', 7)]}",
    'const edges = [["A", "B"], ["B", "C"], ["C", "D"], ["D", "A"], ["A", "C"]];',
    'Graph[{"A" -> "B", "B" -> "C", "C" -> "D", "D" -> "A", "A" -> "C"}, VertexLabels -> "Name"]',
    'Graph[{"A", "B", "C", "D"}, {"A" -> "B", "B" -> "C", "C" -> "D", "D" -> "A", "A" -> "C"}]',
    '{DirectedEdge["A", "B"], DirectedEdge["B", "C"], "C" \\[DirectedEdge] "D", "D" -> "A", "A" -> "C"}',
    "A: B, C\nB: C\nC: D\nD: A",
    "A:B,C\nB:C\nC:D\nD:A",
    "A : B; C;\nB : C;\nC : D;\nD : A;",
    "Adjacency list:\nA: B, C\nB: C\nC: D # last but one\nD: A",
    "4\nA: B, C\nB: C\nC: D\nD: A",
    "'A': ['B', 'C']\n'B': ['C']\n'C': ['D']\n'D': ['A']",
    'arc("A","B"). arc("B","C").\narc("C","D"). arc("D","A"). arc("A","C").',
    "edge('A', 'B').\nedge('B', 'C').\nedge('C', 'D').\nedge('D', 'A').\nedge('A', 'C').",
    '{"A": ["B", "C"], "B": ["C"], "C": ["D"], "D": ["A"]}',
    '{"graph": {"A": ["B", "C"], "B": ["C"], "C": ["D"], "D": ["A"]}, "name": "square"}',
    '{"A": [{"to": "B"}, {"to": "C"}], "B": [{"to": "C"}], "C": [{"to": "D"}], "D": [{"to": "A"}]}',
    '[["A", "B"], ["B", "C"], ["C", "D"], ["D", "A"], ["A", "C"]]',
    '{"from": ["A", "B", "C", "D", "A"], "to": ["B", "C", "D", "A", "C"]}',
    '{"nodes": [{"name": "A"}, {"name": "B"}, {"name": "C"}, {"name": "D"}], "links": ['
    + ", ".join(f'{{"source": "{u}", "target": "{v}"}}' for u, v in ["AB", "BC", "CD", "DA", "AC"])
    + "]}",
    lines('{{"from": "{}", "to": "{}"}}', ["AB", "BC", "CD", "DA", "AC"]),
    '{"labels": ["A", "B", "C", "D"], "matrix": [[0,1,1,0], [0,0,1,0], [0,0,0,1], [1,0,0,0]]}',
    ",A,B,C,D\nA,0,1,1,0\nB,0,0,1,0\nC,0,0,0,1\nD,1,0,0,0",
    "from\\to;A;B;C;D;\nA;-;5,5;7;-;\nB;-;-;3;-;\nC;-;-;-;2;\nD;1;-;-;-;",
    "\tA\tB\tC\tD\nA\t\tx\tx\nB\t\t\tx\nC\t\t\t\tx\nD\tX",
    "Roads,,,,\n,,,,\n,D,C,B,A\nA,,1,1,\nB,,1,,\nC,1,,,\nD,,,,1",
    "|   | A | B | C | D |\n|---|---|---|---|---|\n| A | 0 | 1 | 1 | 0 |\n| B | 0 | 0 | 1 | 0 |\n"
    "| C | 0 | 0 | 0 | 1 |\n| D | 1 | 0 | 0 | 0 |",
    "A,B,C,D\n0,1,1,0\n0,0,1,0\n0,0,0,1\n1,0,0,0",
    "A,0,1,1,0\nB,0,0,1,0\nC,0,0,0,1\nD,1,0,0,0",
    '"","A","B","C","D"\n"A",FALSE,TRUE,TRUE,FALSE\n"B",FALSE,FALSE,TRUE,FALSE\n"C",FALSE,FALSE,FALSE,TRUE\n'
    '"D",TRUE,FALSE,FALSE,FALSE',
    " & A & B & C & D \\\\\nA & 0 & 1 & 1 & 0 \\\\\nB & 0 & 0 & 1 & 0 \\\\\nC & 0 & 0 & 0 & 1 \\\\"
    "\nD & 1 & 0 & 0 & 0",
]
ARCS_OF_SHORT_NAMES = [
    "A -> B C\nB -> C\nC -> D\nD -> A",
    "A->B B->C C->D D->A A->C",
    "A->B 7\nB->C 8\nC->D 9\nD->A 7\nA->C 8",
    "A -> B 7\nB -> C 8\nC -> D 9\nD -> A 7\nA -> C 8",
    "A: B C\nB: C\nC: D\nD: A",
    "A: [B, C]\nB: [C]\nC: [D]\nD: [A]",
    "[A, B]\n[B, C]\n[C, D]\n[D, A]\n[A, C]",
    "(A B)\n(B C)\n(C D)\n(D A)\n(A C)",
    "E = [A B; B C; C D; D A; A C];",
    "[[A B]\n [B C]\n [C D]\n [D A]\n [A C]]",
    "4 5\nA B 7\nB C 8\nC D 9\nD A 7\nA C 8",
    "4\n5\nA B\nB C\nC D\nD A\nA C",
    "4\nA B 7\nB C 8\nC D 9\nD A 7\nA C 8",
    "  A B C D\nA 0 1 1 0\nB 0 0 1 0\nC 0 0 0 1\nD 1 0 0 0",
    "  | A B C D\n--+--------\nA | . 1 1 .\nB | . . 1 .\nC | . . . 1\nD | 1 . . .",
    "A: 0 1 1 0\nB: 0 0 1 0\nC: 0 0 0 1\nD: 1 0 0 0",
    "edge(A,B)\nedge(B,C)\nedge(C,D)\nedge(D,A)\nedge(A,C)",
    "% instance 7\nseed(8915).\nvtx(A). vtx(B). vtx(C). vtx(D).\narc(A,B). arc(B,C).\narc(C,D).\narc(D,A).\n"
    "arc(A,C).\nbound(A).\n#show hc/2.",
    "%* two\nlines *%\nnode(A;B;C;D).\nedge(A,(B;C)). edge(B,C; C,D). edge(D,\n A).\ncost(A,B,2). start(A).",
    "/* roads */\nroad(A, B, 10).\nroad(B, C, 20). % far\nroad(C, D, 10).\nroad(D, A, 10).\nroad(A, C, 30).",
    ":- dynamic goes/2.\ngoes(A,B).\ngoes(B,C).\ngoes(C,D).\ngoes(D,A).\ngoes(A,C).",
]
EDGES = [
    "A <-> B\nB <-> C\nC <-> D\nD <-> A\nA <-> C",
    "A--B--C--D--A\nA--C",
    "A -- B;\nB -- C;\nC -- D;\nD -- A;\nA -- C;",
    "A-B\nB-C\nC-D\nD-A\nA-C",
    "A-B, B-C, C-D, D-A, A-C",
    "A-B B-C\nC-D D-A\nA-C B-A",
    "A - B, B - C, C - D, D - A, A - C",
    "A\N{EN DASH}B\nB\N{EN DASH}C\nC\N{EN DASH}D\nD\N{EN DASH}A\nA\N{EN DASH}C",
    "A-B 7\nB-C 8\nC-D 9\nD-A 7\nA-C 8",
    "A-B: 7\nB-C: 8\nC-D: 9\nD-A: 7\nA-C: 8",
    "Edges: A-B, B-C, C-D, D-A, A-C",
    "[A-B, B-C, C-D, D-A, A-C]",
    "E = {{A,B}, {B,C}, {C,D}, {D,A}, {A,C}}",
    "Graph[{A <-> B, B <-> C, C \\[UndirectedEdge] D, UndirectedEdge[D, A], A \uf3d4 C}]",
    "nx.Graph([('A', 'B'), ('B', 'C'), ('C', 'D'), ('D', 'A'), ('A', 'C')])",
    "# undirected\nA B\nB C\nC D\nD A\nA C",
    "Undirected graph with 4 vertices\nA B\nB C\nC D\nD A\nA C",
    "% sym unweighted\nA B\nB C\nC D\nD A\nA C",
    "from,to,directed\nA,B,false\nB,C,false\nC,D,false\nD,A,false\nA,C,false",
    '{"directed": false, "edges": [["A", "B"], ["B", "C"], ["C", "D"], ["D", "A"], ["A", "C"]]}',
]
MATRICES = [
    "0 1 1 0\n0 0 1 0\n0 0 0 1\n1 0 0 0",
    "1 1 1 0\n0 1 1 0\n0 0 1 1\n1 0 0 1",
    "4\n0 1 1 0\n0 0 1 0\n0 0 0 1\n1 0 0 0",
    "4 4\n0 1 1 0\n0 0 1 0\n0 0 0 1\n1 0 0 0",
    "Adjacency matrix:\nn = 4\n0 1 1 0\n0 0 1 0\n0 0 0 1\n1 0 0 0",
    "0110\n0010\n0001\n1000",
    "4\n0110\n0010\n0001\n1000",
    "0,1,1,0,\n0,0,1,0,\n0,0,0,1,\n1,0,0,0,",
    "0, 1, 1, 0;\n0, 0, 1, 0;\n0, 0, 0, 1;\n1, 0, 0, 0;",
    ",x,x,\n,,x,\n,,,x\nx,,,",
    "- x x -\n- - x -\n- - - x\nx - - -",
    "x 5 7 x\nx x 3 x\nx x x 2\n1 x x x",
    "-1 5 7 -1\n-1 -1 3 -1\n-1 -1 -1 2\n1 -1 -1 -1",
    "9999 5 7 9999\n9999 9999 3 9999\n9999 9999 9999 2\n1 9999 9999 9999",
    "0 5 0 inf\ninf 0 3 INF\n∞ inf 0 2\n1 inf inf 0",
    "0 5 7 0\n0 0 3 0\n0 0 0 2\n1 0 0 0",
    "0 0,5 7 0\n0 0 3,5 0\n0 0 0 2\n1 0 0 0",
    "[0 1 1 0; 0 0 1 0; 0 0 0 1; 1 0 0 0]",
    "M = [0, 1, 1, 0\n0, 0, 1, 0\n0, 0, 0, 1\n1, 0, 0, 0];",
    "[0, 1, 1, 0]\n[0, 0, 1, 0]\n[0, 0, 0, 1]\n[1, 0, 0, 0]",
    "[0 1 1 0]\n[0 0 1 0]\n[0 0 0 1]\n[1 0 0 0]",
    "(0 1 1 0)\n(0 0 1 0)\n(0 0 0 1)\n(1 0 0 0)",
    "| 0 1 1 0 |\n| 0 0 1 0 |\n| 0 0 0 1 |\n| 1 0 0 0 |",
    "[[0, 1, 1, 0], [0, 0, 1, 0], [0, 0, 0, 1], [1, 0, 0, 0]]",
    "[[0. 1. 1. 0.]\n [0. 0. 1. 0.]\n [0. 0. 0. 1.]\n [1. 0.\n  0. 0.]]",
    "array([[0, 1, 1, 0],\n       [0, 0, 1, 0],\n       [0, 0, 0, 1],\n       [1, 0, 0, 0]], dtype=int8)",
    "{{0, 1, 1, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}, {1, 0, 0, 0}}",
    "int graph[V][V] = {\n {0, 1, 1, 0},\n {0, 0, 1, 0},\n {0, 0, 0, 1},\n {1, 0, 0, 0},\n};",
    '{"distance_matrix": [[0, 5, 7, null], [null, 0, 3, null], [null, null, 0, 2], [1, null, null, 0]]}',
    "[[1, 2], [2], [3], [0]]",
    '{"edge_index": [[0, 1, 2, 3, 0], [1, 2, 3, 0, 2]]}',
]


@pytest.mark.parametrize(
    "names", [NUMBERS, FROM_ZERO, LETTERS, TOWNS, LONG_NAMES], ids=lambda names: str(names[1])
)
@pytest.mark.parametrize("template", ARCS_OF_ANY_NAMES, ids=lambda template: template[:40])
def test_arcs_with_any_names(template, names):
    assert spelled(read(filled(template, names))) == square(names)


@pytest.mark.parametrize("names", [NUMBERS, FROM_ZERO, LETTERS, TOWNS], ids=lambda names: str(names[1]))
@pytest.mark.parametrize("template", ARCS_OF_SHORT_NAMES + EDGES, ids=lambda template: template[:40])
def test_pairs_with_names_of_one_word(template, names):
    assert spelled(read(filled(template, names))) == square(names, template not in EDGES)


@pytest.mark.parametrize("text", MATRICES)
def test_matrices_without_names(text):
    assert spelled(read(text)) == square(FROM_ZERO)


@pytest.mark.parametrize(
    ("text", "graph"),
    [
        ("0", "0"),
        ("1", "0>0"),
        ("0 1\n1 0", "0>1 1>0"),
        ("- x\n- -", "0>1"),
        (",a,b\na,0,1\nb,0,0", "a>b"),
        ("0 0 0\n0 0 0\n0 0 0", "0 1 2"),
        ("0 1 2 3\n1 0 0 2\n2 0 0 0\n3 2 0 0", "0>1 0>2 0>3 1>0 1>3 2>0 3>0 3>1"),
        ("0\n5 0\n7 3 0", "0-1 0-2 1-2"),
        (",a,b,c\na,0,5,7\nb,,0,3\nc,,,0", "a-b a-c b-c"),
        ("     [,1] [,2] [,3]\n[1,]    0    1    0\n[2,]    0    0    1\n[3,]    0    0    0", "1>2 2>3"),
        ('"","V1","V2","V3"\n"1",0,1,0\n"2",0,0,1\n"3",0,0,0', "V1>V2 V2>V3"),
        ("1 2 5\n2 3 7\n3 1 2", "1>2 2>3 3>1"),
        ("1 2 1\n2 3 1\n3 1 1", "1>2 2>3 3>1"),
        ("from,to,weight\n0,1,5\n1,0,3\n2,1,0", "0>1 1>0 2>1"),
        ("[[1, 2, 5], [2, 3, 7], [3, 1, 2]]", "1>2 2>3 3>1"),
        ("[[1, 2, 3], [0, 2], [0, 1], [0]]", "0>1 0>2 0>3 1>0 1>2 2>0 2>1 3>0"),
        ("a -> b\nb <-> c", "a>b b>c c>b"),
        ("a -> b\nb -- c\nc <- d", "a>b b>c c>b d>c"),
        ("1 -> 2\n" * 300 + "2 <- 3", "1>2 3>2"),
        ("-1 -> -2\n-2->-1", "-1>-2 -2>-1"),
        ("Baden-Baden->Ulm\nUlm->Baden-Baden", "Baden-Baden>Ulm Ulm>Baden-Baden"),
        ("f(x) -> std::g\nstd::g -> f(x)", "f(x)>std::g std::g>f(x)"),
        ("12:30 13:00\n13:00 12:30", "12:30>13:00 13:00>12:30"),
        ("GO:1,GO:2\nGO:2,GO:3", "GO:1>GO:2 GO:2>GO:3"),
        (
            "http://a.org/?q=1 http://b.org\nhttp://b.org http://c.org",
            "http://a.org/?q=1>http://b.org http://b.org>http://c.org",
        ),
        ("NA EU\nEU NA\nEU AS", "NA>EU EU>NA EU>AS"),
        ("a -> b\nb -> a\nc ->", "a>b b>a c"),
        ("a: b\nb: a\nc:", "a>b b>a c"),
        ('{"a": ["b"], "b": ["a"], "c": []}', "a>b b>a c"),
        ('{"a": ["b"]}', "a>b"),
        ('{"v": ["e"], "e": ["n"], "n": ["v"]}', "v>e e>n n>v"),
        ('{"a": {"a": 0, "b": 1}, "b": {"a": 0, "b": 0}}', "a>b"),
        ('{"n": 3, "edges": [[0, 1], [1, 0]]}', "0>1 1>0 2"),
        ('{"nodes": ["a", "b", "c"], "links": [{"source": 0, "target": 1}]}', "a>b c"),
        ('{"nodes": [1, 2], "edges": []}', "1 2"),
        ("V = {1, 2, 3}\nE = {(1, 2), (2, 1)}", "1>2 2>1 3"),
        ("Graph[{1, 2, 3}, {1 -> 2, 2 -> 1}]", "1>2 2>1 3"),
        ("n = 3\nedges = [(1, 2), (2, 1)]", "1>2 2>1 3"),
        ("3\n1->2\n2->1", "1>2 2>1 3"),
        ("3\n1: 2\n2: 1", "1>2 2>1 3"),
        ("# 3 vertices, 2 edges\n1 2\n2 1", "1>2 2>1 3"),
        ("# n=3\n0 1\n1 0", "0>1 1>0 2"),
        ("Nodes: 3\n1 2\n2 1", "1>2 2>1 3"),
        ("Number of vertices = 3\n1 2\n2 1", "1>2 2>1 3"),
        ("# Nodes: 3 Edges: 2\n10 20\n20 10", "10>20 20>10 1"),
        ("# 10 nodes were removed; vertices 10-14 too\n1 2\n2 1", "1>2 2>1"),
        ("3 2\n1 2 7\n2 1 7", "1>2 2>1 3"),
        ("3\n2\n1 2\n2 1", "1>2 2>1 3"),
        ("4 3\n3 2\n2 1\n1 4", "4>3 3>2 2>1 1>4"),
        ("# vertices: a, b, c\na b\nb a", "a>b b>a c"),
        ("# 3 2\n1 2\n2 1", "1>2 2>1 3"),
        ("% 2 3 3\n1 2\n2 1", "1>2 2>1 3"),
        ("V=3\n1 2\n2 1", "1>2 2>1 3"),
        ("G = ({1, 2, 3}, {(1, 2), (2, 1)})", "1>2 2>1 3"),
        ("((1 2) (2 3) (3 1))", "1>2 2>3 3>1"),
        ('[["from", "to"], [1, 2], [2, 1]]', "1>2 2>1"),
        ('{"0": [0, 1, 1], "1": [0, 0, 1], "2": [0, 0, 0]}', "0>1 0>2 1>2"),
        ('{"V": ["A", "E"], "E": [["A", "E"]]}', "A>E"),
        ("arc(1, 2) .\narc(2, 1) .", "1>2 2>1"),
        ("graph LR\nA --- B\nB --> C", "A>B B>A B>C"),
        ("```json\n[[1, 2]]\n```\n", "1>2"),
        (",OSLO,La.Paz\nOslo,0,1\nLa_Paz,1,0", "Oslo>La_Paz La_Paz>Oslo"),
        ("Zürich-Köln\nKöln-Genève", "Köln-Zürich Genève-Köln"),
        (",a,b,c\na\nb,5\nc,7,3", "a-b a-c b-c"),
        ("inf 1 0\n0 inf 1\n0 0 inf", "0>1 1>2"),
        ("-1 0 -1\n-1 -1 5\n-1 -1 -1", "0>1 1>2"),
        ("u,v,type\na,b,\nb,c,Undirected", "a>b b>c c>b"),
        ("#const n = 3.\nvtx(1..n).\narc(1,2). arc(2,1).", "1>2 2>1 3"),
        ("nodes(3).\nedge(1,2). edge(2,1).", "1>2 2>1 3"),
        ("town(a). town(b). town(c).\narc(a,b). arc(b,a).", "a>b b>a c"),
        ("arc(1,2..3). weight(1,7). weight(2,3).", "1>2 1>3"),
    ],
    ids=lambda value: value[:40],
)
def test_particular_files(text, graph):
    assert spelled(read(text)) == sorted(graph.split())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2;\n2 3;\n3 1;", "'2;' is made of other labels and punctuation"),
        ("1 2.\n2 3.\n3 1.", "and punctuation"),
        ("1 2; 2 3; 3 1", "one pair a line"),
        ("1,2 2,3\n3,4 4,1", "a pair"),
        ("1,2;2,3;3,1", "a pair"),
        ("1 2 2 3 3 1", "many vertices"),
        ("1 2 3 4\n2 3 4 1", "many vertices"),
        ("1 2 2 3\n3 4 4 5\n5 6 6 1\n1 3 2 4\n3 5 4 6", "more than two vertices"),
        ("a b c d a", "more than two vertices"),
        ("a to b\nb to c\nc to a", "more than two vertices"),
        ("a pp b\nb pp c\nc pp a", "more than two vertices"),
        ("e 1 2\ne 2 1", "'e 1 2'"),
        ("v 1\nv 2\ne 1 2", "line"),
        ("1 2\n2 3\n3 1\nTotal 3", "'Total' is a lone word among numbers"),
        ("1 2\n2 3\n3 1\n0 0", "marks the end"),
        ("1 2\n2 3\n3 1\n-1 -1", "marks the end"),
        ("a,b\nb,a\nc,NA", "'NA' stands for a missing value"),
        ("a,b\nb,a\nc,-", "punctuation"),
        ("d\na b\nb c\nc a", "line 1: expected two vertices"),
        ("id,name\n1,a\n2,b\nfrom,to\n1,2\n2,1", "line"),
        ("1 0 0 1 1\n1 1 0 0 0\n0 1 1 0 1\n0 0 1 1 0", "not square"),
        ("0 5 7 2\n5 0 3 4\n7 3 0 6", "not square"),
        ("0 1 1\n1 0\n1 1 0", "line"),
        ("0 1 0 1 0 1 0 1 0", "matrix"),
        ("5\n0 1 1 0\n0 0 1 0\n0 0 0 1\n1 0 0 0", "line"),
        ("0 5 -1\n5 0 3\n-1 3 0", "'-1' is doubtful"),
        ("0 5 9999\n5 0 3\n9999 3 0", "'9999' is doubtful"),
        ("2 -1 -1\n-1 2 -1\n-1 -1 2", "matrix"),
        (",a,b,c\nx,0,1,1\ny,1,0,1\nz,1,1,0", "differ"),
        (",a,b,c\na,0,1,?\nb,1,0,1\nc,1,1,0", "line 2: the cell '?'"),
        (",a,b,c\na,0,5,7\nb,5,0,3", "line"),
        ("4 4\n2 4\n1 3\n2 4\n1 3", "METIS"),
        ("1 -> 2\n2 -> 1\nEND", "line 3"),
        ("a, b -> c\nc -> a", "expected a pair"),
        ("1. a -> b\n2. b -> a", "expected a pair"),
        ("edge a -> b\nedge b -> a", "may be one vertex, or a vertex and more"),
        ("Boston -> New York\nSalem -> Boston", "'York' may be a successor"),
        ("New York -> Salem 5\nSalem -> New York 7", "a vertex and more"),
        ("a -5-> b\nb -7-> a", "line 1"),
        ("Bern\nOslo->Rome\nRome->Oslo", "may be a title or hold a vertex"),
        ("Baden-Baden-Ulm\nUlm-Kiel", "a name with a hyphen"),
        ("Vertex 0: 1 2\nVertex 1: 0 2\nVertex 2: 0 1", "a vertex and more"),
        ("a: b 5, c 3\nb: c 1\nc: a 2", "a vertex and more"),
        ("a: b 5 c 3\nb: c 1\nc: a 2", "'5' may be a weight"),
        ("a: b(5) c(3)\nb: c(1)\nc: a(2)", "line 1"),
        ("1: 2:5 3:7\n2: 3:1\n3: 1:2", "line 1"),
        ("name: ring\n1: 2\n2: 1", "'name' stands apart"),
        ("a: b\nb: a\nc: none", "missing value"),
        ("a:\n  - b\nb:\n  - a", "line"),
        ("(0, 0), (0, 1)\n(0, 1), (1, 1)\n(1, 1), (0, 0)", "pairs or vertices"),
        ("[(1, 2), (2, 3)", "never closed"),
        ("[(1, 2), (2, 3, 4, 5)]", "expected a pair"),
        ("V = {1, ..., 4}\nE = {(1, 2), (2, 1)}", "list every vertex"),
        ("home = [1, 2, 3]\naway = [2, 3, 1]", "'home', 'away'"),
        ("[[1, 3], [0, 2], [1, 3], [0, 2]]", "pairs or each vertex's successors"),
        ('{"nodes": [1, 2], "edges": [[1, 3]]}', "'3', which is not among the vertices"),
        ('{"nodes": [1, 1], "edges": []}', "listed twice"),
        ('{"a": ["b"], "b": ["a"], "a": []}', "comes twice"),
        ('{"edges": [[1, 2]], "arcs": [[2, 1]]}', "one list of edges"),
        ('{"edges": [[1, null]]}', "expected a vertex"),
        ('{"edges":\n[[1, 2],\n[2 1]]}', "line 3: the JSON is damaged"),
        ('{"name": "pyhc", "version": 1}', "the keys are"),
        ('[{"id": 1, "next": [2]}, {"id": 2, "next": [1]}]', "--columns"),
        ("arc(1,2).\narc(X,Y) :- arc(Y,X).", "line 2: 'arc(X,Y) :- arc(Y,X).' is a rule"),
        ("arc(1,2). edge(2,1).", "arc/2 or edge/2"),
        ("likes(a,b). hates(b,a).", "likes/2 or hates/2"),
        ("edge(e1,a,b). edge(e2,b,a).", "which arguments"),
        ("vtx(1..n).\narc(1,2).", "'1..n'"),
        ("vtx(1..3).", "no facts such as"),
        ("arc(1,2).\narc(2,", "line 2"),
        ('from,to\nA,"B, C"\nB,C\nC,A', "made of other labels"),
        ("a -> b.\nb -> c.\nc -> a.", "made of other labels"),
        ("A[Start] --> B\nB --> A", "line 1"),
        ("A-->|x| B;\nB-->A;", "markup"),
        ("1 2 3 -1\n2 1 3 -1\n3 1 2 -1", "more than two vertices"),
        ("1 1 2\n2 2 3\n3 3 1\n4 1 3", "numbered rows"),
        ("e1: a b\ne2: b c\ne3: c a", "may name an edge"),
        ("1: (2, 3)\n2: (1, 3)\n3: (1, 2)", "or one and its weight"),
        ("1 -> 2 3\n2 -> 3 4\n3 -> 1 4", "'4' may be a successor, a weight"),
        ("[[0, 1, 2], [1, 2, 0]]", "tails and heads"),
        ("4\n2 4\n1 3\n2 4\n1 3", "METIS"),
        ("3 3\n1 2\n2 3\n3 1\n4 4\n1 2\n2 3\n3 4\n4 1", "several graphs"),
        ("id,name\n1,Oslo\n2,Rome", "properties"),
        (",a,b,c\na,0,5,7\nb,5,0,3\nc,7,3,0\nTotal,12,8,10", "'Total' is not both a row and a column"),
        (",a,b,c\na,0,5,7\nb,5,0,3\nc,7", "its rows differ in length"),
        ("0 500 999\n500 0 30\n999 30 0", "'999' is doubtful"),
        ("Dear reader,\nthis is no graph at all, but a letter.\nYours, truly", "line"),
        ("<svg>\n<g id='a'/>\n</svg>", "line"),
    ],
    ids=lambda value: value[:40],
)
def test_what_is_refused(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("text", "options", "graph"),
    [
        ("1 2 3\n2 3 1\n3 1 2", {"format": "adjlist"}, "1>2 1>3 2>3 2>1 3>1 3>2"),
        ("1 2 3\n2 3 1\n3 1 2", {"columns": (1, 2)}, "1>2 2>3 3>1"),
        ("0 -> 1 -> 2\n1 -> 0\n2 -> 0", {"format": "adjlist"}, "0>1 0>2 1>0 2>0"),
        ("0 -> 1 -> 2\n1 -> 0\n2 -> 0", {"format": "pairs"}, "0>1 1>2 1>0 2>0"),
        ("inf 0 -\n- inf 5\n- - inf", {"format": "matrix"}, "0>1 1>2"),
        ("La Paz,b,c\nb,c,La Paz\nc,b", {"format": "adjlist"}, "La Paz>b La Paz>c b>c b>La Paz c>b"),
        ("1 1\n1 1", {"format": "matrix"}, "0>1 1>0"),
        ("0 -1 -1\n4 0 0\n0 4 0", {"format": "matrix"}, "0>1 0>2 1>0 2>1"),
        ("3 2\n1 2\n2 3", {"header": True}, "1>2 2>3"),
        ("3 2\n1 2\n2 3", {"header": False}, "1>2 2>3 3>2"),
        ("3 4\n0 1\n1 0\n1 2\n2 1", {"header": True}, "0>1 1>0 1>2 2>1"),
        ("1\n3 2\n1 2\n2 1", {"header": True}, "1>2 2>1 3"),
        ("4\n1 2\n2 1", {"header": True}, "1>2 2>1 3 4"),
        ("1 2\n2 1\n0 0", {"header": False}, "1>2 2>1 0"),
        ('[{"home": 1, "away": 2}]', {"columns": ("home", "away")}, "1>2"),
    ],
    ids=str,
)
def test_the_advice_leads_to_the_right_graph(text, options, graph):
    ((option, value),) = options.items()
    assert (f"{value}'" if option == "format" else f"{option}=") in refusal(text)
    assert spelled(read(text, **options)) == sorted(re.split("(?<!La) ", graph))


def test_lists_below_a_count():
    text = "3\n0 1 2\n1 0 2\n2 1\n"
    assert "--header" in refusal(text, format="adjlist")
    assert len(read(text, format="adjlist", header=True).vertices) == 3
    assert len(read(text, format="adjlist", header=False).vertices) == 4


def test_a_vertex_with_a_name_and_no_arc_is_kept():
    assert read("# Nodes: 3\na b\nb a\n").vertices == ("a", "b", "unnamed 1")


@pytest.mark.parametrize(
    "write",
    [
        lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
        lambda graph: json.dumps(nx.node_link_data(graph, edges="edges"), indent=2),
        lambda graph: json.dumps(nx.adjacency_data(graph)),
        lambda graph: json.dumps(nx.cytoscape_data(graph)),
        lambda graph: json.dumps(nx.to_dict_of_lists(graph)),
        lambda graph: json.dumps(nx.to_dict_of_dicts(graph)),
        lambda graph: str(nx.to_dict_of_lists(graph)),
        lambda graph: str(graph.edges(data=True)),
        lambda graph: "\n".join(nx.generate_edgelist(graph)),
        lambda graph: str(nx.to_numpy_array(graph)),
        lambda graph: repr(nx.to_numpy_array(graph, dtype=bool)),
        lambda graph: "\n".join(" ".join(f"{cell:.18e}" for cell in row) for row in nx.to_numpy_array(graph)),
    ],
)
@pytest.mark.parametrize("n", [3, 4, 7, 30])
def test_what_networkx_and_numpy_write(write, n):
    for seed in range(3):
        graph = nx.gnp_random_graph(n, 0.4, seed, directed=True)
        nx.add_cycle(graph, np.random.default_rng(seed).permutation(n).tolist())
        assert spelled(read(write(graph))) == spelled(pyhc.Graph.from_arcs(graph.edges))


@pytest.mark.parametrize(
    "write",
    [
        lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
        lambda graph: str(list(graph.edges)),
        lambda graph: str(nx.to_dict_of_lists(graph)),
        lambda graph: "\n".join(nx.generate_edgelist(graph)),
        lambda graph: "\n".join(nx.generate_edgelist(graph, data=False)),
        lambda graph: lines("{} -> {};", graph.edges),
    ],
)
def test_tuples_as_vertices(write):
    grid = nx.grid_2d_graph(2, 3)
    assert spelled(read(write(grid), directed=False)) == spelled(pyhc.Graph.from_edges(grid.edges))


COUNTS = {
    0: "matrix_pandas_header.csv matrix_trailing_comma.csv matrix.adj advice_dash.txt facts_isolated.lp"
    " snap_isolated.txt",
    1: "matrix_named.csv facts.lp chain.txt semicolons.txt python_list.txt dot_comment.txt tight_arrows.txt"
    " tuples.txt mathematica.txt node_link.json successors.json gephi_lower.csv gephi_mixed.csv one_line.txt"
    " arrays.dzn",
    2: "adj_arrow.txt adj_colon.txt matrix_minus1.txt",
    6: "n_then_matrix.txt matrix_matlab.txt advice_showg.txt",
}


@pytest.mark.parametrize(
    ("name", "count"), [(name, count) for count in COUNTS for name in COUNTS[count].split()]
)
def test_files_once_misread(name, count):
    assert pyhc.count_circuits(pyhc.read(MISREAD / name), backend="python") == count


@pytest.mark.parametrize(
    ("name", "options", "counter", "count"),
    [
        ("counts_header.txt", {"header": True}, pyhc.count_circuits, 0),
        ("counts_path.txt", {"header": True}, pyhc.count_paths, 1),
        ("adj_prism.txt", {"format": "adjlist"}, pyhc.count_circuits, 6),
        ("grid.adjlist", {"directed": False}, pyhc.count_circuits, 1),
    ],
)
def test_files_once_misread_with_an_option(name, options, counter, count):
    assert counter(pyhc.read(MISREAD / name, **options), backend="python") == count


@pytest.mark.parametrize(
    ("name", "seems"),
    [
        ("adj_prism.txt", "--format adjlist"),
        ("counts_header.txt", "--header"),
        ("counts_path.txt", "--header"),
        ("matrix_two.txt", "several matrices"),
        ("yed.tgf", "TGF"),
        ("showg_e.txt", "showg"),
        ("plantri_ascii.txt", "plantri"),
        ("k4.planar_code", "planar code"),
        ("cube.metis", "METIS"),
        ("isolated.dl", "UCINET"),
    ],
)
def test_files_once_misread_and_now_refused(name, seems):
    assert seems in refusal((MISREAD / name).read_bytes(), name)


@pytest.mark.parametrize(
    ("text", "format"),
    [("[0 1 1; 1 0 1; 1 1 0]", "matrix"), ("1->2", "pairs"), ("1 -> 2", "arcs"), ("1: 2", "adjlist")],
)
def test_the_format_is_named(text, format):
    assert reading(text).format == format


def test_the_dot_file_once_misread():
    assert pyhc.read(MISREAD / "dot_subgraph_scope.dot").arcs == (("d", "a"),)
