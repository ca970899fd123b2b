"""What else to try after a negative answer, said only where it can help."""

from __future__ import annotations

from pyhc.backends.instance import Ends
from pyhc.formats import Reading
from pyhc.graph import Graph, build_graph
from pyhc.graph.weights import Given
from pyhc.questions.reasons import is_connected, why_no_circuit, why_no_path


def direction_advice(reading: Reading, ends: Ends | None = None, *, is_hamiltonian: bool = True) -> str:
    """For an answer that may be due to a guess at the direction, unless edges would plainly fail too."""
    if not (reading.direction_assumed and reading.graph.directed):
        return ""
    edges = _undirected(reading.graph)._adjacency
    if is_hamiltonian and (why_no_circuit(edges) if ends is None else why_no_path(edges, ends, ())):
        return ""
    return ". The pairs were read as one-way arcs; if they go both ways, add --undirected"


def revisit_advice(reading: Reading) -> str:
    graph, flags = reading.graph, "--revisit"
    if reading.direction_assumed and not is_connected(graph._adjacency):
        graph, flags = _undirected(graph), "--undirected --revisit"
    is_possible = (
        is_connected(graph._adjacency)
        and not graph._required
        and graph._arc_weights(False).min(initial=0) >= 0
    )
    return f". With {flags}, the route may pass a vertex more than once" if is_possible else ""


def _undirected(graph: Graph) -> Graph:
    weights = graph._settled_weights()
    given = None if weights.least is None else lambda: Given(weights.best(False)[: len(graph._tails)])
    return build_graph(graph._labels, graph._tails, graph._heads, False, weights=given)
