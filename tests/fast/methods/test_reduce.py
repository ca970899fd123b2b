"""Certificates and matchings, held against networkx and brute force."""

import re
from itertools import permutations
from random import Random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from pyhc.backends.protocol import Reason
from pyhc.fast import kernels
from pyhc.fast.methods import local
from pyhc.fast.presolve.two_edge_cuts import smaller_part
from pyhc.fast.structure import certificates
from pyhc.fast.structure.certificates import plain_certificate, toughness_violation
from pyhc.fast.structure.contraction import uncontracted
from pyhc.fast.structure.two_factors import matching
from pyhc.generators import grid

from support.finding import find, finish, has_circuit, matched
from support.graphs import arcs, both_ways, edges, graphs_without_a_circuit, triangles_and_hubs
from support.strategies import arbitrary_graphs, mixed_graphs, spliced_graphs


def as_networkx(adjacency):
    return (nx.DiGraph if adjacency.directed else nx.Graph)(dict(enumerate(adjacency.records())))


@settings(max_examples=500)
@given(mixed_graphs())
def test_plain_reasons_are_true_and_none_is_missed(graph):
    adjacency = graph._adjacency
    reason = finish(plain_certificate(adjacency)) or finish(toughness_violation(adjacency))
    digraph = as_networkx(adjacency).to_directed()
    underlying = digraph.to_undirected()
    if reason is None:
        assert nx.is_strongly_connected(digraph)
        assert nx.is_biconnected(underlying)
        assert not nx.is_bipartite(underlying) or len(set(map(len, nx.bipartite.sets(underlying)))) == 1
        return
    text, vertices = reason
    numbers = [int(number) for number in re.findall(r"\d+", text)]
    pieces_left = nx.number_connected_components(nx.restricted_view(underlying, vertices, []))
    claims = {
        "no arc out": lambda: digraph.out_degree(vertices[0]) == 0,
        "no arc in": lambda: digraph.in_degree(vertices[0]) == 0,
        "no edge": lambda: underlying.degree(vertices[0]) == 0,
        "only one edge": lambda: underlying.degree(vertices[0]) == 1,
        "no route": lambda: not nx.has_path(digraph, *vertices),
        "disconnects": lambda: pieces_left > nx.number_connected_components(underlying),
        "bipartite": lambda: sorted(map(len, nx.bipartite.sets(underlying))) == numbers[::-1],
        "separate pieces": lambda: "..." in text or numbers == [len(vertices), pieces_left],
    }
    (claim,) = (claim for words, claim in claims.items() if words in text)
    assert claim()
    assert not has_circuit(graph)


@settings(max_examples=150)
@given(arbitrary_graphs(max_vertices=6, directed=True))
def test_a_matching_is_found_just_if_there_is_a_cycle_cover(graph):
    arcs = set(graph.arcs)
    has_cover = any(arcs.issuperset(enumerate(heads)) for heads in permutations(graph.vertices))
    assert (finish(matching(finish(uncontracted(graph._adjacency)))) is not None) == has_cover


@given(spliced_graphs().filter(lambda graph: not graph.directed))
def test_a_cut_of_two_edges_is_found(graph):
    part = finish(smaller_part(graph._adjacency, 2))
    if finish(plain_certificate(graph._adjacency)) is None:
        assert nx.cut_size(as_networkx(graph._adjacency), np.flatnonzero(part).tolist()) == 2


@settings(max_examples=60)
@given(mixed_graphs())
def test_every_kernel_can_pause_anywhere(graph):
    def outcomes():
        reduced = finish(plain_certificate(graph._adjacency)) or matched(graph)
        is_open = not isinstance(reduced, Reason) and reduced.contracted.size and has_circuit(graph)
        circuit = finish(local.merge_cycles(reduced, Random(0), 10**6)) if is_open else []
        return find(graph, method="reduce"), list(circuit)

    in_one_step = outcomes()
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(kernels.run.__kwdefaults__, "work", 1)
        for module in certificates, local:
            patch.setattr(module, "STEP_WORK", 1)
        assert outcomes() == in_one_step


@pytest.mark.parametrize("method", [None, "reduce"])
@pytest.mark.parametrize(
    ("graph", "reason"),
    [
        (arcs("ab bc cb"), "vertex 'a' has no arc in"),
        (arcs("ab ba bc"), "vertex 'c' has no arc out"),
        (arcs("ab ba bc cd dc"), "there is no route from vertex 'c' to vertex 'b'"),
        (arcs("ab bc ca cd de ec"), "removing vertex 'c' disconnects the graph"),
        (edges("ab bc ca cd de ec"), "removing vertex 'c' disconnects the graph"),
        (edges("ca ab bc cd de ec"), "removing vertex 'c' disconnects the graph"),
        (edges("ab bc ca cd"), "vertex 'd' has only one edge"),
        (edges("ab bc ca de ef fd"), "there is no route from vertex 'a' to vertex 'd'"),
        (grid(3, 3), "the graph is bipartite, with sides of 5 and 4 vertices"),
        (triangles_and_hubs(3, 2), "removing 2 vertices (vertex 9, vertex 10) leaves 3 separate pieces"),
    ],
)
def test_small_graphs_get_the_plain_reason(method, graph, reason):
    assert find(graph, method=method).reason == reason


@pytest.mark.parametrize("name", ["grid with a handle", "knight"])
def test_a_reason_about_the_reduced_graph_says_so(name):
    reason = find(graphs_without_a_circuit()[name], method="reduce").reason
    assert reason.startswith("once the forced edges are contracted and the unusable ones dropped, ")


def test_a_reason_about_the_undirected_form_says_so():
    graph = both_ways(graphs_without_a_circuit()["grid with a handle"])
    assert find(graph, method="local").reason.startswith("with each pair of opposite arcs taken as an edge, ")
