"""Slow and plain ways to the right answer."""

from functools import partial
from itertools import pairwise, permutations

import pyhc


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


def has_by_definition(graph, name):
    """A property, by many searches of Algorithm 595."""
    build = pyhc.Graph.from_arcs if graph.directed else pyhc.Graph.from_edges
    if name == "uniquely-hamiltonian":
        return pyhc.solve(graph, max_circuits=2, backend="fortran").count == 1
    if name == "hamilton-connected":
        pairs = permutations(graph.vertices, 2)
        return all(pyhc.find_path(graph, source=u, target=v, backend="fortran") for u, v in pairs)
    find = partial(pyhc.find_circuit if name == "hypohamiltonian" else pyhc.find_path, backend="fortran")
    smaller = (
        build([arc for arc in graph.arcs if v not in arc], [u for u in graph.vertices if u != v])
        for v in graph.vertices
    )
    return not find(graph) and all(map(find, smaller))


def keeps_order(
    graph, tour, *, closed=False, before=(), via=(), at=None, source=None, target=None, required=()
):
    """Whether a tour, in the direction given, follows arcs and meets every demand."""
    return (
        set(pairwise([*tour, *tour[:closed]])) <= arc_set(graph)
        and all(tour.index(earlier) < tour.index(later) for earlier, later in [*before, *pairwise(via)])
        and all(tour[index] == vertex for vertex, index in (at or {}).items())
        and source in (None, tour[0])
        and target in (None, tour[-1])
        and all(
            used_arcs(pair, graph, closed=False) <= used_arcs(tour, graph, closed=closed) for pair in required
        )
    )
