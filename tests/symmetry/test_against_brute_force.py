"""Classes of small graphs, against the orbits under every permutation that keeps the question."""

import random
from itertools import combinations, pairwise, permutations

import networkx as nx
import pytest

import pyhc
from pyhc.symmetry import group, representatives, voltages

from support.oracles import arc_set, keeps_order, used_arcs


def build(pairs, n, directed):
    return (pyhc.Graph.from_arcs if directed else pyhc.Graph.from_edges)(pairs, range(n))


def demands_of(n, image, backwards=False, source=None, target=None, at=None, before=(), via=(), **_):
    """Where each pinned vertex is, and every pair in order, once the vertices are renamed."""
    pins = {**(at or {}), source: 0, target: n - 1}
    pairs = nx.transitive_closure(nx.DiGraph([*before, *pairwise(via)])).edges
    return (
        {(image[v], n - 1 - index if backwards else index) for v, index in pins.items() if v is not None},
        {
            (image[a], image[b])[:: -1 if backwards else 1]
            for a, b in pairs
            if {a, b}.isdisjoint({source, target})
        },
    )


def orbits(graph, closed, **question):
    n, arcs = len(graph.vertices), arc_set(graph)
    link = tuple if graph.directed else frozenset
    required = set(map(link, question.get("required", ())))
    own_demands = demands_of(n, range(n), **question)
    automorphisms = [
        image
        for image in permutations(range(n))
        if all((image[u], image[v]) in arcs for u, v in arcs)
        and all(link(image[v] for v in pair) in required for pair in required)
        and any(demands_of(n, image, way, **question) == own_demands for way in {False, not graph.directed})
    ]
    orbit_of = {}
    for tour in permutations(range(n)):
        if closed and tour[0]:
            break
        if used_arcs(tour, graph, closed=closed) not in orbit_of and keeps_order(
            graph, tour, closed=closed, **question
        ):
            images = {used_arcs([image[v] for v in tour], graph, closed=closed) for image in automorphisms}
            orbit_of |= dict.fromkeys(images, tour)
    return orbit_of


def check(graph, closed, backend=None, **question):
    count, listing = (pyhc.count_circuits, pyhc.circuits) if closed else (pyhc.count_paths, pyhc.paths)
    orbit_of = orbits(graph, closed, **question)
    tours = list(listing(graph, up_to_symmetry=True, backend=backend, **question))
    assert all(keeps_order(graph, tour, closed=closed, **question) for tour in tours)
    listed = sorted(orbit_of[used_arcs(tour, graph, closed=closed)] for tour in tours)
    assert listed == sorted(set(orbit_of.values())), (graph.arcs, question)
    assert count(graph, up_to_symmetry=True, backend=backend, **question) == len(listed), (
        graph.arcs,
        question,
    )
    return len(listed) < len(orbit_of)


def symmetric_question(chance, directed, closed):
    """A graph and demands that a random turn or mirror keeps, so that the group is seldom trivial."""
    n = chance.randint(3 + closed, 6)
    step = chance.choice([k for k in range(1, n) if n % k == 0])
    move = chance.choice([lambda v: (v + step) % n, lambda v: n - 1 - v, lambda v: -v % n])
    names = chance.sample(range(n), n)

    def closure(pairs):
        for _ in range(n):
            pairs = {*pairs, *((move(u), move(v)) for u, v in pairs)}
        return sorted((names[u], names[v]) for u, v in pairs)

    density = chance.choice([0.25, 0.5, 0.9])
    seeds = [
        pair
        for pair in (permutations if directed else combinations)(range(n), 2)
        if chance.random() < density
    ]
    question = {"required": closure(chance.sample(seeds, min(len(seeds), chance.choice([0, 0, 1]))))}
    a, b, z, y = (names[v] for v in (0, 1, n - 1, n - 2))
    choices = [
        {},
        {"source": a},
        {"target": a},
        {"source": a, "target": z},
        {"via": [a, z]},
        {"at": {b: n // 2}},
    ]
    if n > 3:
        choices += [
            {"before": [(a, b), (y, z)]},
            {"at": {b: 1, y: n - 2}},
            {"source": a, "target": z, "via": [b, y]},
        ]
    return build(closure(seeds), n, directed), question | ({} if closed else chance.choice(choices))


@pytest.mark.parametrize("closed", [True, False])
def test_every_graph_on_up_to_six_vertices(closed):
    graphs = [build(each.edges, len(each), False) for each in nx.graph_atlas_g() if 3 <= len(each) <= 6]
    assert sum(check(graph, closed) for graph in graphs) > 30


@pytest.mark.parametrize("closed", [True, False])
def test_every_digraph_on_up_to_four_vertices(closed):
    merged = 0
    for n in 2, 3, 4:
        pairs, seen = list(permutations(range(n), 2)), set()
        for size in range(len(pairs) + 1):
            for arcs in map(frozenset, combinations(pairs, size)):
                if arcs not in seen:
                    seen |= {frozenset((p[u], p[v]) for u, v in arcs) for p in permutations(range(n))}
                    merged += check(build(arcs, n, True), closed)
    assert merged > 10


@pytest.mark.parametrize("way", ["as usual", "as for many circuits", "as for a huge group"])
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("closed", [True, False])
def test_ends_required_arcs_and_order(way, directed, closed, monkeypatch):
    if way == "as for many circuits":
        monkeypatch.setattr(voltages, "_LISTED_IN_THE_TIME_OF_A_COUNT", 0)
    if way == "as for a huge group":
        monkeypatch.setattr(group, "_MOST_ELEMENTS_WALKED", 0)
        monkeypatch.setattr(representatives, "_MOST_TOURS_FOR_EACH_CANONICAL", 0)
    chance = random.Random(way)
    cases = [symmetric_question(chance, directed, closed) for _ in range(40)]
    assert sum(check(graph, closed, **question) for graph, question in cases) > 5


@pytest.mark.parametrize("backend", ["fortran", "python"])
def test_algorithm_595_serves_too(backend):
    chance = random.Random(1)
    cases = [symmetric_question(chance, directed, True) for directed in [True, False] * 10]
    assert (
        sum(check(graph, closed, backend, **question) for graph, question in cases for closed in (0, 1)) > 10
    )
