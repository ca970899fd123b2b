"""Graphs and drivers for the tests of the methods that find a circuit."""

import random
from contextlib import suppress
from itertools import combinations

import numpy as np
import psutil
from hypothesis import strategies as st
from support import arbitrary_graphs, branching_graphs, shuffled

import pyhc
from pyhc.backends.protocol import Goal, Request
from pyhc.fast import finding
from pyhc.fast.settings import Settings
from pyhc.generators import grid, knight
from pyhc.questions.reductions import Ends, Problem
from pyhc.questions.run import Run


def finish(work):
    """What a generator returns."""
    while True:
        try:
            next(work)
        except StopIteration as end:
            return end.value


def finding_steps(graph, **settings):
    return finding.find(graph._adjacency, Request(Goal.FIND, 1, None, Settings(**settings)))


def find(graph, *, time_limit=None, ends=None, **settings):
    """The `Result` of pyhc.fast.finding, for a circuit or for a path between two vertex numbers."""
    problem = Problem(graph, ends and Ends(*ends), ())
    request = Request(Goal.FIND, 1, None, Settings(**settings))
    run = Run(problem, finding.find(problem.adjacency, request), 1, time_limit)
    return run.result([circuit for rows in run.batches() for circuit in run.labelled(rows)])


def sat_children():
    """The child processes that run SAT. Other tests may have left children of their own."""
    found = []
    for child in psutil.Process().children():
        with suppress(psutil.NoSuchProcess):
            if any("pyhc.fast.methods.sat" in word for word in child.cmdline()):
                found.append(child)
    return found


def has_circuit(graph):
    return pyhc.find_circuit(graph, backend="fortran") is not None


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
