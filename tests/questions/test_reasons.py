"""Each reason for there being no path is read back, and checked on the user's graph with networkx."""

import re
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc

from support import BACKENDS
from support.graphs import arcs, edges
from support.strategies import arbitrary_graphs, bipartite_graphs, sparse_graphs


def sides(graph):

    return sorted(nx.bipartite.sets(nx.Graph(graph)), key=len, reverse=True)


def has_sides(graph, larger, smaller):
    return list(map(len, sides(graph))) == [larger, smaller]


def pieces_without(graph, removed):
    return nx.number_connected_components(nx.Graph(graph).subgraph(set(graph) - set(removed)))


def are_leaves(graph, ends, *leaves):
    free_leaves = {leaf for leaf in leaves if graph.degree(leaf) == 1 and leaf not in ends}
    return len(free_leaves) == len(leaves) == ends.count(None) + 1


# Each sentence, with V for a vertex and N for a number, and what makes it both true and a proof.
SIDES = "the graph is bipartite, with sides of N and N vertices"
CLAIMS = {
    "V has no (?:arc|edge)": lambda g, ends, v: g.degree(v) == 0,
    "V has no arc in, and the path may not start there": lambda g, ends, v: (
        g.in_degree(v) == 0 and (ends[0] not in (None, v) or ends[1] == v)
    ),
    "V has no arc out, and the path may not end there": lambda g, ends, v: (
        g.out_degree(v) == 0 and (ends[1] not in (None, v) or ends[0] == v)
    ),
    "neither V nor V has an arc in, and a path can start at only one": lambda g, ends, u, v: (
        u != v and g.in_degree(u) == g.in_degree(v) == 0
    ),
    "neither V nor V has an arc out, and a path can end at only one": lambda g, ends, u, v: (
        u != v and g.out_degree(u) == g.out_degree(v) == 0
    ),
    "V has only one edge, and the path may not end there": are_leaves,
    "V and V have only one edge each, and the path has only one free end": are_leaves,
    "V, V and V have only one edge each, and a path has only two ends": are_leaves,
    "the graph is disconnected: nothing joins V to V": lambda g, ends, u, v: (
        not nx.has_path(nx.Graph(g), u, v)
    ),
    "there is no route from V to V, nor back": lambda g, ends, u, v: (
        not (nx.has_path(g, u, v) or nx.has_path(g, v, u))
    ),
    "there is no route from V to V": lambda g, ends, u, v: (
        not nx.has_path(g, u, v) and (ends[0] == u or ends[1] == v)
    ),
    SIDES: lambda g, ends, a, b: has_sides(g, a, b) and a > b + 1,
    SIDES + ", so a path cannot end at V, on the smaller": lambda g, ends, a, b, v: (
        has_sides(g, a, b) and a > b and v in ends and v in sides(g)[1]
    ),
    SIDES + ", so a path cannot end at both V and V, on one side": lambda g, ends, a, b, u, v: (
        has_sides(g, a, a) and (u, v) == ends and any({u, v} <= side for side in sides(g))
    ),
    "removing V, where the path must end, leaves N separate pieces": lambda g, ends, v, k: (
        v in ends and pieces_without(g, [v]) == k > 1
    ),
    "removing (?:V(?:, )?)+ leaves N separate pieces": lambda g, ends, *n: (
        pieces_without(g, n[:-1]) == n[-1] > len(n) - len(set(ends) & set(n[:-1]))
    ),
    "a path cannot both start and end at V": lambda g, ends, v: ends == (v, v),
}


def check(graph, ends, reason):
    """The sentence that the reason is, or None if it claims nothing about the user's graph."""
    for sentence, holds in CLAIMS.items():
        if re.fullmatch(sentence.replace("V", r"vertex \d+").replace("N", r"\d+"), reason):
            theirs = (nx.DiGraph if graph.directed else nx.Graph)(graph.arcs)
            theirs.add_nodes_from(graph.vertices)
            assert holds(theirs, ends, *map(int, re.findall(r"\d+", reason))), reason
            return sentence
    assert reason == "exhaustive search" or reason.startswith("with an extra vertex"), reason
    return None


@pytest.mark.parametrize("backend", ["fast", "fortran"])
@settings(max_examples=300)
@given(st.one_of(arbitrary_graphs(2), sparse_graphs(), bipartite_graphs()), st.data())
def test_reasons_for_paths_are_true(backend, graph, data):
    ends = tuple(data.draw(st.none() | st.sampled_from(graph.vertices)) for _ in range(2))
    result = pyhc.solve_path(graph, source=ends[0], target=ends[1], backend=backend)
    assert (result.reason is None) == bool(result.circuits)
    if result.reason:
        check(graph, ends, result.reason)


TRIANGLES = "0-1 1-2 2-0 0-3 3-4 4-0"
CASES = [
    (arcs("0>1", range(3)), None, None),
    (arcs("0>1 1>2 2>1"), 1, None),
    (arcs("1>0 1>2 2>1"), None, 1),
    (arcs("0>1 2>1"), None, None),
    (arcs("1>0 1>2"), None, None),
    (edges("0-1 1-2"), 0, 1),
    (edges("0-1 1-2"), 1, None),
    (edges("0-1 0-2 0-3"), None, None),
    (edges("0-1 1-2 2-0 3-4 4-5 5-3"), None, None),
    (arcs("0>1 0>2 1>3 2>3"), None, None),
    (arcs("0>1 1>0 1>2 2>3 3>2"), 2, None),
    (edges("0-2 0-3 0-4 0-5 1-2 1-3 1-4 1-5"), None, None),
    (edges("0-2 0-3 0-4 1-2 1-3 1-4"), 0, None),
    (edges("0-1 1-2 2-3 3-0"), 0, 2),
    (edges(TRIANGLES), 0, None),
    (edges(TRIANGLES + " 0-5 5-6 6-0"), None, None),
    (edges(TRIANGLES), 1, 1),
]


@pytest.mark.parametrize("backend", BACKENDS)
def test_each_sentence_is_used_where_it_fits(backend):
    said = [
        check(
            graph,
            (source, target),
            pyhc.solve_path(graph, source=source, target=target, backend=backend).reason,
        )
        for graph, source, target in CASES
    ]
    assert Counter(said) == Counter(list(CLAIMS))


def test_a_false_reason_is_caught():
    with pytest.raises(AssertionError):
        check(edges("0-1 1-2"), (1, None), "the graph is bipartite, with sides of 3 and 2 vertices")


def test_a_reason_about_the_reduced_graph_names_every_change():
    reason = pyhc.solve_path(edges("0-1 1-2 2-0 2-3 3-4 4-2 4-5"), source=3, method="reduce").reason
    assert reason.startswith(
        "with an extra vertex joined to the path's possible ends and another on its edge to the fixed end, "
    )


def test_crowded_required_arcs_are_named():
    whole, undirected = (pyhc.generators.complete(5, directed=directed) for directed in (True, False))
    assert pyhc.solve(whole, required=[(0, 1), (0, 2)]).reason == "2 required arcs leave vertex 0"
    assert pyhc.solve(whole, required=[(1, 0), (2, 0)]).reason == "2 required arcs enter vertex 0"
    assert (
        pyhc.solve(undirected, required=[(0, 2), (1, 2), (2, 3)]).reason == "3 required edges meet vertex 2"
    )
