"""Oracles, strategies and small tools that several test files share."""

import random
from itertools import pairwise, permutations

from hypothesis import strategies as st

import pyhc
from pyhc.generators import random_digraph

ALGORITHM_595 = ["fortran", "python"]
BACKENDS = [*ALGORITHM_595, "fast"]


def arc_set(graph):
    arcs = set(graph.arcs)
    return arcs if graph.directed else arcs | {(head, tail) for tail, head in arcs}


def used_arcs(order, graph, *, closed=True):
    """A circuit or path in a form that ignores rotation and, if undirected, reversal."""
    pairs = pairwise([*order, order[0]] if closed else order)
    return frozenset(pairs if graph.directed else map(frozenset, pairs))


def brute_force(graph, *, closed=True, ends=(None, None)):
    """The set of circuits, or paths, as `used_arcs`, by trying every order of the vertices."""
    arcs, (first, *rest) = arc_set(graph), graph.vertices
    orders = ((first, *order) for order in permutations(rest)) if closed else permutations(graph.vertices)
    return {
        used_arcs(order, graph, closed=closed)
        for order in orders
        if ends[0] in (None, order[0]) and ends[1] in (None, order[-1])
        if all(pair in arcs for pair in pairwise([*order, order[0]] if closed else order))
    }


def assert_circuit(graph, circuit):
    assert len(circuit) == len(graph.vertices)
    assert set(circuit) == set(graph.vertices)
    assert set(pairwise([*circuit, circuit[0]])) <= arc_set(graph)


def shuffled(graph, seed=0):
    """The same graph with its vertices renumbered and its arcs reordered."""
    vertices, arcs = list(graph.vertices), list(graph.arcs)
    shuffle = random.Random(seed).shuffle
    shuffle(vertices)
    shuffle(arcs)
    return (pyhc.Graph.from_arcs if graph.directed else pyhc.Graph.from_edges)(arcs, vertices)


@st.composite
def branching_graphs(draw, min_vertices=6, max_vertices=14, directed=None):
    """Graphs whose degrees of two or more mostly leave the search real choices."""
    n = draw(st.integers(min_vertices, max_vertices))
    seed = draw(st.integers(0, 2**32))
    if draw(st.booleans()) if directed is None else directed:
        return random_digraph(n, 2, draw(st.integers(3, 4)), seed=seed)
    return pyhc.Graph.from_edges(
        random_digraph(n, draw(st.integers(1, 2)), 3 if n < 10 else 2, seed=seed).arcs, range(1, n + 1)
    )


@st.composite
def arbitrary_graphs(draw, min_vertices=3, max_vertices=7, directed=None):
    """Any small graph, lopsided and disconnected ones included."""
    n = draw(st.integers(min_vertices, max_vertices))
    pairs = draw(st.permutations(list(permutations(range(n), 2))))
    pairs = pairs[: draw(st.integers(0, len(pairs)))]
    is_directed = draw(st.booleans()) if directed is None else directed
    return (pyhc.Graph.from_arcs if is_directed else pyhc.Graph.from_edges)(pairs, range(n))
