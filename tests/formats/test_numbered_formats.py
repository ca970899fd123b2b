"""TSPLIB, DIMACS, Matrix Market, the cards and nauty's formats."""

import io

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

import pyhc

from support.reading import (
    ARCS,
    DIGRAPH,
    FROM_ZERO,
    GRAPH,
    SAMPLES,
    lines,
    named_file,
    read,
    reading,
    refusal,
    summary,
)

HCP = "TYPE : HCP\nDIMENSION : 4\nEDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n"
ADJ = HCP.replace("EDGE_LIST", "ADJ_LIST")
MTX = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    "text",
    [
        HCP + lines("{} {}"),
        HCP + lines("{} {}") + "EOF",
        HCP + lines("{} {} 2.5") + "-1",
        HCP + "1 2 2 3 3 4\n4 1 1 3 -1\n",
        HCP + "1 2\n2 3\n3 4\n4 1\n1 3 -1\nEOF\n",
        HCP + lines("{} {} # edge") + "-1 -1\n",
        "My graph\n" + HCP.lower().replace(" :", ":") + lines("{}\t{}") + "-1\neof\n",
        "DIMENSION 4\nEDGE_DATA_SECTION :\n" + lines("{},{}"),
        ADJ + "1 2 3 4 -1\n2 1 3 -1\n3\n4 -1\n4 -1\n-1\nEOF\n",
        "p 4 5\nc late comment\n" + lines("e {} {}"),
        "P EDGE 4 5\nn 1 7\n" + lines("E {} {} 0.5"),
        "My graph\np col 4 5\n" + lines("{} {}"),
        "%%matrixmarket MATRIX Coordinate Pattern Symmetric\n4 4 5\n" + lines("{1} {0}\n% comment"),
    ],
)
def test_undirected_files(text):
    assert summary(read(text)) == GRAPH


@pytest.mark.parametrize(
    "text",
    [
        "p sp 4 5\n" + lines("a {} {} 9"),
        "p edge 4 5\n" + lines("a {} {}"),
        "p 4 5\n" + lines("{} {}"),
        MTX + "4 4 7\n" + lines("{} {} 0,5") + "2 1 0\n3 1 -0.0e5\n",
        MTX + "4 4 5\n" + lines("{} {} 1.D-400"),
        "4\n0 2 3\n4 5\n2,3,3,4,1\n",
    ],
)
def test_directed_files(text):
    assert summary(read(text)) == DIGRAPH


@pytest.mark.parametrize(
    ("opening", "row"), [(HCP, "{} {}"), ("p edge 4 5\n", "e {} {}"), (MTX + "4 4 5\n", "{} {} 1")]
)
def test_numbers_from_zero(opening, row):
    graph = read(opening + lines(row, FROM_ZERO))
    assert (graph.vertices, list(graph.arcs)) == ((0, 1, 2, 3), FROM_ZERO)


def test_declared_vertices_without_edges_are_kept():
    assert read("p edge 5 1\ne 2 3\n").vertices == (1, 2, 3, 4, 5)
    assert read(HCP + "-1\n").vertices == (1, 2, 3, 4)
    assert read("p edge 0 0").vertices == ()


def test_overriding_the_direction():
    assert summary(read(SAMPLES["dimacs"][0], directed=True)) == DIGRAPH
    assert summary(read(SAMPLES["cards"][0], directed=False)) == GRAPH
    # Half of a symmetric matrix says nothing of which way its arcs go.
    assert set(read("A_", directed=True).arcs) == {(0, 1), (1, 0)}
    assert len(read(MTX.replace("general", "symmetric") + "2 2 1\n2 1 1\n", directed=True).arcs) == 2
    assert set(read("p mixed 3 2\ne 1 2\na 2 3\n").arcs) == {(1, 2), (2, 1), (2, 3)}


@pytest.mark.parametrize("keyword", ["FIXED_EDGES_SECTION", "FIXED_EDGES :"])
def test_fixed_edges_are_required(keyword):
    assert read(HCP + lines("{} {}") + f"-1\n{keyword}\n3 1\n1 2\n-1\nEOF\n").required == ((1, 3), (1, 2))


def test_tsplib_coordinates():
    points = "DISPLAY_DATA_SECTION\n2 1 0\n1 0 0\n3 1 1.5\n4 0 1e0\n"
    assert read(HCP + "1 2\n-1\n" + points).positions == {1: (0, 0), 2: (1, 0), 3: (1, 1.5), 4: (0, 1)}


def test_notes():
    assert "cut short" in reading(HCP + "1 2\n").notes[0]
    assert "holds 2" in reading("p edge 2 1\ne 1 2\ne 2 1\n").notes[0]
    assert reading(SAMPLES["tsplib"][0]).notes == ()


def test_cards_whose_numbers_touch():
    def cards(numbers):
        return "".join(f"{number:5d}" + "\n" * (at % 10 == 9) for at, number in enumerate(numbers)) + "\n"

    n = 10_050
    heads = [*range(2, n + 1), 1]
    assert read(cards([n]) + cards(range(n + 1)) + cards(heads)).arcs == tuple(enumerate(heads, 1))


def test_cards_for_one_vertex():
    assert read("    1\n    0    1\n    1\n").arcs == ((1, 1),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("NAME: x\nTYPE: CVRP\nDIMENSION: 3\n", "line 2: this is a problem of the type 'CVRP'"),
        ("TYPE : TOUR\nTOUR_SECTION\n1 2\n", "line 1: this is a tour"),
        ("DIMENSION : 4\n", "no EDGE_DATA_SECTION"),
        ("EDGE_DATA_SECTION\n1 2\n", "no DIMENSION"),
        (HCP.replace("4", "four"), "line 2: DIMENSION is 'FOUR'"),
        (HCP + "1 2\n2 5\n", "line 6: vertex 5 is outside"),
        (HCP + "1 2\n3\n2 3\n4\n", "line 6: expected the two ends"),
        (HCP + "1 2\n2 x\n", "line 6: 'x' is not a vertex number"),
        (HCP + "1 2\nx 3\n", "line 6: 'X' is neither"),
        (HCP + "1 2\n-1\n2 3\n", "line 7: numbers follow the -1"),
        (HCP + "1 2\nEOF\n2 3\n", "line 6: numbers follow 'EOF'"),
        (HCP + "1 2\n-1\nFIXED_EDGES :\n2 3\n", "line 8: the fixed edge 2 3"),
        (HCP + "1 2\n" + HCP, "line 7: a second DIMENSION"),
        (ADJ + "1 2 3 -1\n2 3\n", "line 6: the last list"),
        ("p edge 4 6\n" + lines("e {} {}"), "line 1: the header promises 6 edges, but the file holds only 5"),
        ("p edge 2 2\ne 0 1\ne 1 2\n", "line 3: 2 vertices are declared, but there is both"),
        ("p edge 2 1\ne 1\n", "line 2: expected 'e U V'"),
        ("p edge 2 1\ne 1 2.0\n", "line 2: '2.0' is not"),
        ("p edge 2 1\ne 1 2\np edge 2 1\n", "line 3"),
        ("e 1 2\np edge 2 1\n", "line 1: an edge comes before"),
        ("e 1 2\ne 2 3\ne 3 1\n", "line 1"),
        ("p cnf 2 1\n1 2 0\n", "SAT solver"),
        (MTX + "2 3 0\n", "line 2: the matrix is 2 by 3"),
        (MTX + "2 2 2\n1 2 1\n", "line 2: the header promises 2 entries"),
        (MTX + "2 2 1\n1 2 1\n2 1 1\n", "line 4: there are more entries"),
        (MTX + "2 2 1\n1 2\n", "line 3: expected an entry of 3 numbers"),
        (MTX + "2 2 1\n1 2 nan\n", "line 3: the value 'nan'"),
        ("2\n0 1 2\n2\n", "line 3: the file ends after 1 of the 2 entries of AR"),
        ("2\n0 2 1\n2\n", "line 2: PR(3) is 1"),
        ("2\n0 1 2\n2 3\n", "line 3: AR(2) is 3"),
        ("2\n0 1 2\n2 1\n5\n", "line 4: there are more cards"),
        (">>graph6<<D?\n", "line 1: graph6 for 5 vertices takes 2 bytes"),
        (">>graph6<<D? ?\n", "column 3"),
    ],
)
def test_faults(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
@pytest.mark.parametrize("store", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("scale", [1, 0.25, 1j])
def test_matrices_that_scipy_writes(symmetry, store, scale):
    matrix = np.random.default_rng(1).integers(-1, 2, (7, 7)) * scale
    mirrored = {
        "general": 0,
        "symmetric": matrix.T,
        "skew-symmetric": -matrix.T,
        "hermitian": matrix.conj().T,
    }
    matrix = matrix + mirrored[symmetry]
    file = io.BytesIO()
    scipy.io.mmwrite(file, store(matrix), symmetry=symmetry)
    assert read(file.getvalue()).directed == (symmetry == "general")
    expected = {(row + 1, column + 1) for row, column in np.argwhere(matrix).tolist() if row != column}
    assert set(read(file.getvalue(), directed=True).arcs) == expected


@pytest.mark.parametrize("n", [*range(10), 15, 16, 17, 32, 62, 63, 64, 130])
@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_graphs_that_networkx_writes(n, write):
    for seed in range(12 if n < 20 else 2):
        graph = nx.gnp_random_graph(n, 0.05 + seed / 12, seed)
        assert summary(read(write(graph, header=seed % 2))) == summary(
            pyhc.Graph.from_edges(graph.edges, graph)
        )


def test_digraph6():
    assert read("&DI?AO?").arcs == ((0, 2), (0, 4), (3, 1), (3, 4))
    bits = "".join("01"[head == (tail + 1) % 66] for tail in range(66) for head in range(66))
    line = "&~?@A" + "".join(chr(63 + int(bits[at : at + 6], 2)) for at in range(0, len(bits), 6))
    assert read(line).arcs == tuple((tail, (tail + 1) % 66) for tail in range(66))


def test_a_stream_gives_its_graphs_until_a_bad_line():
    stream = pyhc.read_all(named_file(">>graph6<<Bw\r\n\n&DI?AO?\n:An\nB!\n", "mixed"))
    assert [len(next(stream).arcs) for _ in range(3)] == [3, 4, 1]
    with pytest.raises(pyhc.GraphError, match="mixed, line 5"):
        next(stream)


def test_large_files_span_blocks():
    arcs = [(vertex, vertex % 60_000 + 1) for vertex in range(1, 60_001)]
    assert list(read("p sp 60000 60000\n" + lines("a {} {} 1", arcs)).arcs) == arcs
    assert list(read(HCP.replace("4", "60000") + lines("{} {}", arcs) + "-1").arcs) == arcs
    assert "line 60005" in refusal(HCP.replace("4", "60000") + lines("{} {}", arcs) + "7\n")
    assert list(read(SAMPLES["tsplib"][0]).arcs) == ARCS
