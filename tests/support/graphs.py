"""Graph builders."""

import math
import random
from itertools import combinations

import numpy as np

import pyhc
from pyhc.generators import grid, knight


def shuffled(graph, seed=0):
    """The same graph with its vertices renumbered and its arcs reordered."""
    vertices, arcs = list(graph.vertices), list(graph.arcs)
    shuffle = random.Random(seed).shuffle
    shuffle(vertices)
    shuffle(arcs)
    return (pyhc.Graph.from_arcs if graph.directed else pyhc.Graph.from_edges)(arcs, vertices)


def petersen(k, skip=2):
    """The generalized Petersen graph. With a skip of 2 it has no circuit if k is 5 modulo 6."""
    triples = [((i, (i + 1) % k), (i, k + i), (k + i, k + (i + skip) % k)) for i in range(k)]
    return pyhc.Graph.from_edges([edge for triple in triples for edge in triple], range(2 * k))


def triangles_and_hubs(triangles, hubs):
    n = 3 * triangles + hubs
    pairs = combinations(range(n), 2)
    return pyhc.Graph.from_edges([(u, v) for u, v in pairs if u // 3 == v // 3 or v >= 3 * triangles])


def graphs_without_a_circuit():
    """Those that are hard for plain backtracking."""
    handle = [((0, 0), "x"), ("x", "y"), ("y", (7, 9))]
    return {
        "triangles": triangles_and_hubs(6, 5),
        "odd grid": grid(31, 31),
        "grid with a handle": pyhc.Graph.from_edges([*grid(8, 10).arcs, *handle]),
        "knight": knight(4, 20),
        "petersen": petersen(101),
    }


def random_cubic(n, seed):
    generator = np.random.default_rng(seed)
    while True:
        graph = pyhc.Graph.from_edges(generator.permutation(np.arange(n).repeat(3)).reshape(-1, 2), range(n))
        if len(graph.arcs) == 3 * n // 2:
            return graph


def both_ways(graph):
    return pyhc.Graph.from_arcs([*graph.arcs, *(arc[::-1] for arc in graph.arcs)], graph.vertices)


def spliced(one, other):
    """Two graphs that trade the heads of their first arcs, so that only those two join them."""
    (a, b), *ones = [((0, u), (0, v)) for u, v in one.arcs]
    (c, d), *others = [((1, u), (1, v)) for u, v in other.arcs]
    build = pyhc.Graph.from_arcs if one.directed else pyhc.Graph.from_edges
    return build([*ones, *others, (a, d), (c, b)])


def hypercube(dimension):
    return pyhc.Graph.from_edges(
        [(v, v ^ 1 << bit) for v in range(1 << dimension) for bit in range(dimension)]
    )


def with_hubs(graph, hubs):
    return pyhc.Graph.from_edges([*graph.arcs, *((hub, v) for hub in hubs for v in graph.vertices)])


def square_sums(n):
    numbers = range(1, n + 1)
    return pyhc.Graph.from_edges(
        [(a, b) for a, b in combinations(numbers, 2) if math.isqrt(a + b) ** 2 == a + b], numbers
    )


def arcs(text, vertices=None):
    """A digraph written as "0>1 1>2", or as "ab bc"."""
    return pyhc.Graph.from_arcs(_pairs(text, ">"), vertices)


def edges(text):
    return pyhc.Graph.from_edges(_pairs(text, "-"))


def _pairs(text, mark):
    return [tuple(map(int, pair.split(mark)) if mark in pair else pair) for pair in text.split()]


def thomassen():
    """A hypotraceable graph: four Petersen graphs, each less a vertex, joined at its neighbours."""
    piece = [edge for edge in petersen(5).arcs if 0 not in edge]
    same = {(1, 5): (0, 5), (3, 5): (2, 5)}
    inside = [(same.get((k, u), (k, u)), same.get((k, v), (k, v))) for k in range(4) for u, v in piece]
    return pyhc.Graph.from_edges(inside + [((k, v), (k + 2, v)) for k in (0, 1) for v in (1, 4)])


def flower_snark(k):
    """Isaacs's J_k, which has no circuit if k is odd."""
    stars = [(4 * i, 4 * i + j) for i in range(k) for j in (1, 2, 3)]
    rings = [[4 * i + 1 for i in range(k)], [4 * i + j for j in (2, 3) for i in range(k)]]
    return pyhc.Graph.from_edges(stars + [(ring[i - 1], ring[i]) for ring in rings for i in range(len(ring))])
