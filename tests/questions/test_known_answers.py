"""The conventions, the small cases that other tools got wrong, and published counts, on every backend."""

from itertools import compress, permutations, product

import networkx as nx
import numpy as np
import pytest

import pyhc
from pyhc import Graph
from pyhc.generators import complete, de_bruijn, grid, knight

from support import BACKENDS
from support.graphs import arcs, edges, shuffled, square_sums
from support.oracles import assert_circuit

pytestmark = pytest.mark.parametrize("backend", BACKENDS)


def from_networkx(graph):
    return Graph.from_edges(graph.edges, graph)


CASES = {  # graph, circuits, paths
    "no vertices": (arcs(""), 0, 0),
    "one vertex": (arcs("", [1]), 0, 1),
    "one vertex with a loop": (arcs("1>1"), 1, 1),
    "one undirected vertex with a loop": (edges("1-1"), 1, 1),
    "arcs both ways": (arcs("1>2 2>1"), 1, 2),
    "one edge": (edges("1-2"), 0, 1),
    "two isolated vertices": (arcs("1>1 2>2"), 0, 0),
    "no arc is used backwards": (arcs("0>1 1>2 0>2"), 0, 1),
    "triangle with a chord": (arcs("0>1 1>2 2>0 0>2"), 1, 3),
    "no vertex 0 is invented": (arcs("1>2 2>3 3>1"), 1, 3),
    "a declared isolated vertex": (arcs("1>2 2>3 3>1", [1, 2, 3, 4]), 0, 0),
    "unsortable labels": (Graph.from_edges([(1, "a"), ("a", 2), (2, 3), (3, 1)]), 1, 4),
    "None as a label": (Graph.from_arcs([(None, ()), ((), 0), (0, None)]), 1, 3),
    "a path": (arcs("0>1 1>2 2>3"), 0, 1),
    "two sources": (arcs("1>2 2>3 0>1 4>3"), 0, 0),
    "complete with loops": (Graph.from_arcs(product(range(3), repeat=2)), 2, 6),
    "K4": (complete(4, directed=False), 3, 12),
    "triangle with a loop": (edges("0-1 1-2 2-0 1-1"), 1, 3),
    "triangle with an edge twice": (edges("0-1 1-2 2-0 1-0"), 1, 3),
    "Petersen": (from_networkx(nx.petersen_graph()), 0, 120),
    "dodecahedron": (from_networkx(nx.dodecahedral_graph()), 30, 1620),
}

COUNTS = {
    "icosahedron": (from_networkx(nx.icosahedral_graph()), 1280),
    "shuffled 6x6 grid": (shuffled(grid(6, 6)), 1072),
    "4x4 grid": (grid(4, 4), 6),
    "square sums to 31": (square_sums(31), 0),
    "square sums to 32": (square_sums(32), 1),
    "square sums to 34": (square_sums(34), 11),
    "knight 6x5": (knight(6, 5), 8),
    "4-cube": (from_networkx(nx.hypercube_graph(4)), 1344),
    "de Bruijn 16": (de_bruijn(2, 4), 16),
    "de Bruijn 32": (de_bruijn(2, 5), 2048),
    "complete digraph": (complete(7), 720),
}


@pytest.mark.parametrize("name", CASES)
def test_small_case(backend, name):
    graph, circuits, paths = CASES[name]
    assert pyhc.count_circuits(graph, backend=backend) == circuits
    assert len(set(pyhc.circuits(graph, backend=backend))) == circuits
    assert pyhc.count_paths(graph, backend=backend) == paths
    assert len(set(pyhc.paths(graph, backend=backend))) == paths
    assert (pyhc.find_path(graph, backend=backend) is not None) == (paths > 0)
    result = pyhc.solve(graph, backend=backend)
    assert (result.reason is None) == (circuits > 0)
    if circuits:
        assert_circuit(graph, result.circuits[0])
    else:
        assert (result.circuits, result.status) == ([], pyhc.Status.EXHAUSTED)


@pytest.mark.parametrize("name", COUNTS)
def test_published_count(backend, name):
    graph, circuits = COUNTS[name]
    assert pyhc.count_circuits(graph, backend=backend) == circuits


def test_paths_with_fixed_ends(backend):
    square = edges("0-1 0-2 1-3 2-3")
    assert list(pyhc.paths(square, source=0, target=1, backend=backend)) == [(0, 2, 3, 1)]
    assert pyhc.find_path(square, source=0, target=3, backend=backend) is None


def test_icosahedron_with_one_edge_required(backend):
    graph = COUNTS["icosahedron"][0]
    assert pyhc.count_circuits(graph, required=graph.arcs[:1], backend=backend) == 512


def test_transitive_tournament_needs_no_recursion(backend):
    tournament = Graph.from_arcs(np.column_stack(np.triu_indices(2000, 1)))
    assert list(pyhc.paths(tournament, backend=backend)) == [tuple(range(2000))]


@pytest.mark.parametrize(("n", "hamiltonian"), [(2, 1), (3, 15), (4, 1194)])
def test_labelled_digraphs_with_a_circuit(backend, n, hamiltonian):
    """OEIS A326219."""
    possible = list(permutations(range(n), 2))
    graphs = (
        Graph.from_arcs(compress(possible, keep), range(n)) for keep in product((0, 1), repeat=len(possible))
    )
    assert sum(pyhc.find_circuit(graph, backend=backend) is not None for graph in graphs) == hamiltonian
