"""The undirected form in which the tables take a graph."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices, Weights, arc_keys, list_order
from pyhc.backends.instance import Instance
from pyhc.backends.steps import Work, pause_after
from pyhc.reductions.splitting import as_undirected

_MAX_ONE_WAY_SHARE = 0.45  # of the edges; with more, it is quicker to split every vertex


class Form(NamedTuple):
    """An undirected graph whose circuits, taken along any one-way edges, are those of the one asked about."""

    graph: Adjacency
    costs: Weights | None
    # For each entry of the heads: 1 if its edge is one-way to that head, -1 if from it, and else 0.
    directions: Indices
    circuits: Callable[[Indices], Indices] = lambda rows: rows  # as those of the graph asked about
    is_split: bool = False
    has_directions: bool = False  # a circuit without one-way edges then stands for two

    def select(self, is_kept: NDArray[np.bool_]) -> Form:
        costs = None if self.costs is None else self.costs[is_kept]
        return self._replace(
            graph=self.graph.select(is_kept), costs=costs, directions=self.directions[is_kept]
        )


def plain_form(instance: Instance) -> Form:
    """An undirected graph as it is, and a digraph with its vertices split."""
    splitting = as_undirected(instance)
    graph, costs, *_ = splitting[0].instance if splitting else instance
    form = Form(graph, costs, np.zeros(len(graph.heads), np.int32))
    return form._replace(circuits=splitting[0].lift, is_split=True) if splitting else form


def mixed_form(graph: Adjacency) -> Work[Form | None]:
    """Each arc as an edge, if most have an opposite, as in a symmetric digraph with some arcs required."""
    n, tails = graph.vertex_count, graph.tails()
    edges, edge_of = np.unique(arc_keys(tails, graph.heads, directed=False), return_inverse=True)
    upward = np.bincount(edge_of, np.sign(graph.heads - tails)).astype(np.int32)
    yield pause_after(10 * len(tails))
    if n < 3 or np.count_nonzero(upward) > _MAX_ONE_WAY_SHARE * len(edges):
        return None
    low, high = np.divmod(edges, 1 << 32)
    mixed = Adjacency.from_pairs(n, low, high, directed=False)
    directions = upward[list_order(low, high, directed=False)] * np.sign(mixed.heads - mixed.tails())
    return Form(mixed, None, directions, has_directions=True)
