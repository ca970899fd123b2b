"""Turns other libraries' graphs into a `Graph`."""

from __future__ import annotations

from collections.abc import Mapping

from pyhc.errors import GraphError
from pyhc.graph import Graph


def as_graph(graph: object) -> Graph:
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, Mapping):
        arcs = [(tail, head) for tail, heads in graph.items() for head in heads]
        return Graph.from_arcs(arcs, dict.fromkeys([*graph, *(head for _, head in arcs)]))
    raise GraphError(f"cannot take a {type(graph).__name__} as a graph")
