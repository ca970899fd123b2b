"""Hypothesis strategies for graphs."""

import random
from itertools import permutations

from hypothesis import strategies as st

import pyhc
from pyhc.generators import random_digraph

from support.graphs import both_ways, petersen, shuffled, spliced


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


@st.composite
def sparse_graphs(draw, directed=None):
    """Graphs near the threshold, where forced arcs abound and about half have a circuit."""
    n, chance = draw(st.integers(4, 16)), random.Random(draw(st.integers(0, 2**32)))
    is_directed = draw(st.booleans()) if directed is None else directed
    pairs = []
    for _ in range(draw(st.integers(2, 3))):
        pairs += [(v, w) for v, w in enumerate(chance.sample(range(n), n)) if chance.random() < 0.85]
    if not is_directed:
        pairs = pairs[: 2 * n]
    return (pyhc.Graph.from_arcs if is_directed else pyhc.Graph.from_edges)(pairs, range(n))


@st.composite
def spliced_graphs(draw):
    parts = branching_graphs(4, 8, directed=draw(st.booleans()))
    return shuffled(spliced(draw(parts), draw(parts)), draw(st.integers(0, 99)))


@st.composite
def nearly_symmetric_digraphs(draw):
    """Arcs in opposite pairs, less some at up to two vertices."""
    graph = both_ways(draw(branching_graphs(4, 10, directed=False)))
    odd, chance = draw(st.sets(st.sampled_from(graph.vertices), max_size=2)), draw(st.randoms())
    arcs = [arc for arc in graph.arcs if odd.isdisjoint(arc) or chance.random() < 0.6]
    return pyhc.Graph.from_arcs(arcs, graph.vertices)


@st.composite
def bipartite_graphs(draw):
    half, chance = draw(st.integers(2, 8)), random.Random(draw(st.integers(0, 2**32)))
    pairs = [(v, half + w) for _ in range(3) for v, w in enumerate(chance.sample(range(half), half))]
    return pyhc.Graph.from_edges(pairs + [(0, 1)] * draw(st.booleans()))


def mixed_graphs():
    return st.one_of(
        arbitrary_graphs(),
        branching_graphs(),
        sparse_graphs(),
        spliced_graphs(),
        nearly_symmetric_digraphs(),
        bipartite_graphs(),
        st.builds(petersen, st.integers(5, 11), st.integers(1, 4)),
    )
