"""Files that one reading fits by chance, and another by design."""

import json
import random
from itertools import chain, pairwise, permutations, product

import pytest

from support.reading import ARCS, DIGRAPH, GRAPH, lines, read, refusal, summary

LETTERS = [("ABCD"[tail - 1], "ABCD"[head - 1]) for tail, head in ARCS]
LISTS = "1: 2 3\n2: 3\n3: 4\n4: 1\n"


def joined(rows, mark=" "):
    return "".join(mark.join(map(str, row)) + "\n" for row in rows)


def numbered(matrix):
    return [[at, *row] for at, row in enumerate(matrix)]


@pytest.mark.parametrize(
    "write",
    [
        joined,
        json.dumps,
        lambda matrix: "3\n" + joined(matrix, ","),
        lambda matrix: joined([range(3), *matrix]),
        lambda matrix: joined(numbered(matrix)),
        lambda matrix: joined([map(float, row) for row in matrix]),
        lambda matrix: ",0,1,2\n" + joined([map("{:.2E}".format, row) for row in numbered(matrix)], ","),
        lambda matrix: joined([["", *range(3)], *numbered(matrix)], ","),
    ],
)
def test_every_matrix_on_three_vertices(write):
    for a, b, c, d, e, f in product((0, 1), repeat=6):
        matrix = [[0, a, b], [c, 0, d], [e, f, 0]]
        arcs = {(tail, head) for tail, head in product(range(3), repeat=2) if matrix[tail][head]}
        assert summary(read(write(matrix))) == (True, {0, 1, 2}, arcs), matrix


@pytest.mark.parametrize("cell", ["x", "7"])
@pytest.mark.parametrize("n", [4, 6, 8])
def test_named_matrices_that_are_mostly_blank(n, cell):
    chance, names = random.Random(n), "abcdefgh"[:n]
    for count in [1, 2, 3, n] * 10:
        arcs = set(chance.sample(list(permutations(names, 2)), count))
        cells = [[tail, *(cell * ((tail, head) in arcs) for head in names)] for tail in names]
        assert summary(read(joined([["", *names], *cells], ","))) == (True, set(names), arcs)


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("0 - 1\n1 - 2\n2 - 0", ((0, 1), (1, 2), (2, 0))),
        ("2 1\na b", (("a", "b"),)),
        ("3 2\n1 2 50\n2 1 50\n2 3 70\n3 2 70", ((1, 2), (2, 1), (2, 3), (3, 2))),
        ("0 -> 1 2 3", ((0, 1), (0, 2), (0, 3))),
        ("1 -> 2 4\n2 -> 3 5\n3 -> 1 6", ((1, 2), (2, 3), (3, 1))),
        ("v1-v2, v1-v3", (("v1", "v2"), ("v1", "v3"))),
        (
            "0: 2, 3\n1: 0\n2: 3, 1\n3: 1, 2, 0",
            ((0, 2), (0, 3), (1, 0), (2, 3), (2, 1), (3, 1), (3, 2), (3, 0)),
        ),
    ],
)
def test_rows_that_only_resemble_a_matrix_or_a_header(text, arcs):
    assert read(text).arcs == arcs


SHAPES = {
    "star": [(0, leaf) for leaf in range(1, 5)],
    "star inwards": [(leaf, 0) for leaf in range(1, 4)],
    "bipartite": list(product(range(2), range(2, 5))),
    "path": [(0, 1), (1, 2), (2, 3)],
}
NAMES = ["{}", "10.0.0.{}", "{}.5", "R-{}", "2020-01-1{}", "{}:30"]
EXTRAS = [
    lambda chance: [],
    lambda chance: [chance.randint(10, 99), chance.randint(100, 999)],
    lambda chance: [1, chance.randint(10**9, 2 * 10**9)],
    lambda chance: [f"{chance.random():.2f}" for _ in range(3)],
]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("shape", SHAPES)
def test_few_arcs_that_hardly_link_up(shape, name):
    chance = random.Random(0)
    arcs = [(name.format(tail), name.format(head)) for tail, head in SHAPES[shape]]
    for extra, mark in product(EXTRAS, " ,\t"):
        text = joined([[*arc, *extra(chance)] for arc in arcs], mark)
        assert [(str(tail), str(head)) for tail, head in read(text).arcs] == arcs, text


def circuit_and_chords(n):
    chance = random.Random(n)
    order = chance.sample(range(1, n + 1), n)
    return list(
        dict.fromkeys([*pairwise([*order, order[0]]), *(tuple(chance.sample(order, 2)) for _ in order)])
    )


@pytest.mark.parametrize("pairs", [2, 3, 4])
@pytest.mark.parametrize("n", [8, 12, 30, 100, 1000])
def test_several_pairs_on_a_row_are_no_extra_columns(n, pairs):
    for arcs in circuit_and_chords(n), sorted(circuit_and_chords(n)):
        rows = [list(chain(*arcs[at : at + pairs])) for at in range(0, len(arcs), pairs)]
        assert "one pair a line" in refusal(joined(rows))
        assert "one pair a line" in refusal(joined(rows[:-1]))


def test_a_long_tree_with_a_row_for_each_child():
    arcs = [(child, child // 2) for child in range(2, 5000)]
    assert list(read(joined([*arc, 300 + arc[0] * 7 % 500] for arc in arcs)).arcs) == arcs


@pytest.mark.parametrize("n", [30, 300, 8000])
def test_arcs_after_their_own_numbers(n):
    for arcs in circuit_and_chords(n), sorted(circuit_and_chords(n)):
        text = joined([at, *arc] for at, arc in enumerate(arcs, 1))
        assert "name its ends with columns=" in refusal(text)
        assert list(read(text, columns=(2, 3)).arcs) == arcs


@pytest.mark.parametrize("n", [30, 1000])
@pytest.mark.parametrize(("at", "columns"), [(0, "2 and 3"), (1, "1 and 3")])
def test_a_weight_before_the_head(n, at, columns):
    chance = random.Random(0)
    rows = [[*arc[:at], chance.randint(1, 100), *arc[at:]] for arc in circuit_and_chords(n)]
    assert f"perhaps {columns}" in refusal(joined(rows))
    assert "a weight or an end" in refusal(json.dumps(rows))


@pytest.mark.parametrize("n", [30, 100, 1000])
@pytest.mark.parametrize("largest", [(1, 30), (30, 5), (30, 1, 5)])
def test_small_numbers_beside_the_ends_are_no_vertices(n, largest):
    chance, arcs = random.Random(0), circuit_and_chords(n)
    rows = [[*arc, *(chance.randint(1, most) for most in largest)] for arc in arcs]
    assert list(read(joined(rows)).arcs) == arcs


@pytest.mark.parametrize("n", [30, 100, 1000])
@pytest.mark.parametrize("weights", [(1, 2, 3), (5000, 7000, 9000)])
def test_a_weight_on_only_some_rows(n, weights):
    arcs = circuit_and_chords(n)[:n]
    rows = [[*arc, *weights[at % 4 :][:1]] for at, arc in enumerate(arcs)]
    assert list(read(joined(rows)).arcs) == arcs


@pytest.mark.parametrize(
    "text",
    [
        lines("{} {}") + "# 6 vertices",
        lines("{} {}") * 5000 + "# Nodes: 6",
        "from to\n# nodes: 6\n" + lines("{} {}"),
        "# |V| = 6\n" + lines("{} {}"),
        lines("{}->{}") + "// n = 6",
        lines("arc({},{}).") + "% 6 vertices",
        "size(6).\n" + lines("arc({},{})."),
        LISTS + "# vertices: 1 2 3 4 5 6",
        "n = 6, edges = " + json.dumps(ARCS),
        "g = Graph(6)\n" + lines("g.addEdge({}, {})"),
        "G = nx.DiGraph()\nG.add_node(5)\nG.add_nodes_from([6, 1])\n" + lines("G.add_edge({}, {})"),
        "Graph[Range[6], {1 -> 2, 2 -> 3, 3 -> 4, 4 -> 1, 1 -> 3}]",
    ],
    ids=lambda text: text[:12] + text[-12:],
)
def test_declared_vertices_are_kept(text):
    assert summary(read(text)) == (True, {1, 2, 3, 4, 5, 6}, set(ARCS))


def test_a_number_above_lists_counts_the_vertices():
    assert len(read("5\n" + LISTS).vertices) == 5


def test_names_under_any_key_are_vertices_if_they_have_every_end():
    assert read(json.dumps({"stops": list("ABCDE"), "edges": LETTERS})).vertices == tuple("ABCDE")
    assert len(read(json.dumps({"weights": [1, 2, 3, 4, 5], "edges": ARCS})).vertices) == 4


@pytest.mark.parametrize(
    ("text", "graph"),
    [
        (lines("{} ⟶ {}"), DIGRAPH),
        (lines("{} ==> {}"), DIGRAPH),
        (lines("⟨{}, {}⟩"), DIGRAPH),
        (lines("<{},{}>"), DIGRAPH),
        (lines("{} \N{EN DASH} {}"), GRAPH),
        (f"G = nx.Graph()\nG.add_edges_from({ARCS})", GRAPH),
        ("4 5 undirected\n" + lines("{} {}"), GRAPH),
        ("from,to,one-way\n" + lines("{},{},no"), GRAPH),
        ("from,to,bidirectional\n" + lines("{},{},no"), DIGRAPH),
        ("Vertices: 1, 2, 3, 4\nEdges: 1-2, 2-3, 3-4, 4-1, 1-3", GRAPH),
        ('{"1": [0, 1, 1, 0], "2": [0, 0, 1, 0], "3": [0, 0, 0, 1], "4": [1, 0, 0, 0]}', DIGRAPH),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_read(text, graph):
    assert summary(read(text)) == graph


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lines("{} ~> {}"), "perhaps 1 and 3"),
        (lines("{} and {}"), "perhaps 1 and 3"),
        (lines("$ {} \\to {} $"), "more than two vertices"),
        (lines("edge {} {}"), "perhaps 2 and 3"),
        (lines("* {}, {}"), "markup"),
        (lines("addEdge(adj, {}, {});"), "a weight or an end"),
        (lines("edge(g, {}, {})."), "which arguments"),
        ("1 - 2\n|   |\n4 - 3", "line"),
        ("E = {ab, bc, ca}", "expected a pair"),
        ("1 2 3 4 5\n" + lines("{} {}"), "more than two vertices"),
        ("4 5\n" + lines("{} {}") + "1 4", "numbers of vertices and arcs"),
        ("4 4\n0 1\n1 2\n2 3\n3 0", "numbers of vertices and arcs"),
        ("1/2\n2/1", "with a blank or a comma"),
        ("4 5 1\n2 7 3 7 4 7\n1 7 3 7\n1 7 2 7 4 7\n1 7 3 7", "METIS"),
        ("flowchart TD\nA -- go --> B\nB --> A", "caption"),
        ("1: 2 3 0\n2: 3 0\n3: 1 0", "the 0 that ends each list"),
        ("1 2 3 -1\n2 3 -1\n3 1 -1", "delete each closing -1"),
        ("A: BC\nB: C\nC: A", "several vertices"),
        ("A: B and C\nB: C\nC: A", "joining word"),
        ("A: B\nB: A\nC: ∅", "punctuation"),
        ("A: B:5, C:7\nB: C:5\nC: A:5", "lists with weights"),
        ("1 | 2 3\n2 | 3\n3 | 1\n3 | 1 2", "--format adjlist"),
        ("[[0.5, 1.5], [2.5, 3.1], [4.5, 1.2]]", "a measurement"),
        ("x y\na b\nb c\nc a", "may be a header"),
        ("a b\np q\nq r\nr p", "may be a header"),
        ("home,away\nR-1,R-2\nR-2,R-3\nR-3,R-1", "may be a header"),
        ("2020-01-01\n2020-01-02", "expected two vertices"),
        ("0 -> 1 2", "may be a successor, a weight"),
        ("1 -> 2 3\n2 -> 4 5", "may be a successor, a weight"),
        ("a,b,<-\nb,c,<-\nc,a,<-", "line 1"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 120", "git lfs pull"),
        ("a b\nb a\nc", "for a vertex with no arc, write it in both"),
        ("from,to,connected\na,b,1\nb,a,0", "may be no arcs"),
        ("i,j,value\na,a,0\na,b,1\nb,a,0\nb,b,0", "may be no arcs"),
        (",1,2,3\nNaN,0,1,1\n2,0,0,1\n3,1,0,0", "line"),
        (",a,b,Total\na,0,1,1\nb,1,0,1\nTotal,1,1,2", "may hold totals"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_refused(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("von;nach\n" + lines("{};{}", LETTERS), {}),
        ("subject,predicate,object\n" + lines("{},knows,{}", LETTERS), {"columns": (1, 3)}),
        ("node,neighbours\nA,B,C\nB,C\nC,D\nD,A", {"format": "adjlist"}),
    ],
)
def test_a_stated_header_takes_no_arc_with_it(text, options):
    assert set(read(text, header=True, **options).arcs) == set(LETTERS)


def test_twice_as_many_rows_as_counted_must_go_both_ways():
    assert read("3 1\n1 2 50\n2 3 70", columns=(1, 2)).arcs == ((3, 1), (1, 2), (2, 3))


def test_the_advice_for_lists_with_weights():
    assert read("A: {B: 5, C: 7}\nB: {C: 1}\nC: {A: 2}").weights == (5, 7, 1, 2)
