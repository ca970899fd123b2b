"""Graphs made of gadgets, and grids with one-way arcs."""

import random
from collections import Counter
from functools import partial
from itertools import combinations, product

from hypothesis import strategies as st

import pyhc
from pyhc.generators import grid, random_digraph

from support.graphs import both_ways, petersen, random_cubic, shuffled

# A gadget is its edges, and the vertices where the outer edges go.
TRIANGLE = [(0, 1), (1, 2), (2, 0)], [0, 1, 2]


def without_a_vertex(graph):
    gone = graph.vertices[0]
    return [arc for arc in graph.arcs if gone not in arc], [
        u if v == gone else v for u, v in graph.arcs if gone in (u, v)
    ]


def random_gadget(chance, width):
    """A path with a few chords. It often bars some ways across, or all."""
    size = chance.randint(3, 6)
    edges = [(u, v) for u, v in combinations(range(size), 2) if v == u + 1 or chance.random() < 0.5]
    return edges, [0, size - 1, *chance.choices(range(size), k=width)][:width]


def replaced(graph, gadget_for, seed=0):
    """An undirected graph with a gadget for each vertex. ``gadget_for`` takes a degree, and may give None."""
    sample = random.Random(seed).sample
    edges, ports = [], {}
    for vertex, degree in Counter(vertex for edge in graph.arcs for vertex in edge).items():
        inner, ends = gadget_for(degree) or ([], [0] * degree)
        ports[vertex] = sample(ends, degree)
        edges += [((vertex, u), (vertex, v)) for u, v in inner]
    edges += [((u, ports[u].pop()), (v, ports[v].pop())) for u, v in graph.arcs]
    return numbered(edges, directed=False)


def numbered(pairs, directed):
    number = {}
    pairs = [[number.setdefault(vertex, len(number)) for vertex in pair] for pair in pairs]
    return (pyhc.Graph.from_arcs if directed else pyhc.Graph.from_edges)(pairs)


@st.composite
def gadget_graphs(draw):
    """Small graphs with gadgets two deep; some are symmetric digraphs that lack an arc or two."""
    chance = random.Random(draw(st.integers(0, 2**32)))
    graph = chance.choice(
        [random_cubic(4, 0), random_cubic(6, 0), random_cubic(8, 1), petersen(5), grid(2, 3), grid(3, 4)]
    )

    def gadget_for(share, width):
        if chance.random() < share:
            return TRIANGLE if width == 3 and chance.random() < 0.3 else random_gadget(chance, width)
        return None

    for share in 0.4, 0.1:
        graph = replaced(graph, partial(gadget_for, share), chance.random())
    if chance.random() < 0.25:
        arcs = both_ways(graph).arcs
        graph = pyhc.Graph.from_arcs(chance.sample(arcs, len(arcs) - chance.randint(0, 3)), graph.vertices)
    return shuffled(graph, chance.random())


def with_twins(graph, counts):
    """A digraph in which some vertices come several times, with the same arcs."""
    copies = {v: [(v, copy) for copy in range(counts.get(v, 1))] for v in graph.vertices}
    return numbered([pair for u, v in graph.arcs for pair in product(copies[u], copies[v])], directed=True)


@st.composite
def digraphs_with_twins(draw):
    chance = random.Random(draw(st.integers(0, 2**32)))
    graph = random_digraph(chance.randint(6, 9), 2, chance.randint(3, 6), seed=chance.randrange(2**32))
    counts = {v: chance.randint(2, 3) for v in chance.sample(graph.vertices, chance.randint(1, 2))}
    return shuffled(with_twins(graph, counts), chance.random())


def switchyard(count, seed):
    """A digraph with a circuit, made of two-way paths of five vertices whose ends are joined at random."""
    chance = random.Random(seed)
    arcs = [((k, i + j), (k, i + 1 - j)) for k in range(count) for i in range(4) for j in (0, 1)]
    entrances = [chance.choice([0, 4]) for _ in range(count)]
    arcs += [((k, 4 - entrances[k]), ((k + 1) % count, entrances[(k + 1) % count])) for k in range(count)]
    ends = [(k, end) for k in range(count) for end in (0, 4)]
    for _ in range(2):
        arcs += zip(ends, chance.sample(ends, len(ends)), strict=True)
    return numbered(arcs, directed=True)


def one_way_grid(side, missing, seed):
    """A grid of even side with a winding circuit, which lacks a share of its other arcs."""
    chance = random.Random(seed)
    following = {}
    for row in range(0, side, 2):
        for column in range(0, side, 2):
            square = [(row, column), (row, column + 1), (row + 1, column + 1), (row + 1, column)]
            following.update(zip(square, square[1:] + square[:1], strict=True))
            # Each square merges with the one above it or the one to its left.
            merges = [((row, column), (row - 1, column + 1))] * (row > 0)
            merges += [((row + 1, column), (row, column - 1))] * (column > 0)
            if merges:
                u, v = chance.choice(merges)
                following[u], following[v] = following[v], following[u]
    arcs = both_ways(grid(side, side)).arcs
    return pyhc.Graph.from_arcs([(u, v) for u, v in arcs if following[u] == v or chance.random() >= missing])
