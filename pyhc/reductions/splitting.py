"""Turns a digraph into an undirected graph, by splitting vertices as in Karp's reduction (1972).

A split vertex becomes a path of three: one end takes its arcs in, and the other its arcs out. A circuit must
run along that path, which gives it a direction. Between vertices that are not split, arcs must come in
opposite pairs of equal cost, and each pair becomes an edge.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.reductions import Reduction


def split(instance: Instance, vertices: Indices) -> Reduction:
    """Tours correspond one to one, provided that some vertex is split.

    The i-th of the vertices keeps its arcs out. Its middle is n + 2i, and n + 2i + 1 takes its arcs in.
    """
    graph, costs, n = instance.graph, instance.costs, instance.graph.vertex_count
    middles, entrance = np.arange(n, n + 2 * len(vertices), 2, dtype=np.int32), np.arange(n, dtype=np.int32)
    entrance[vertices] = middles + 1
    tails, heads = graph.tails(), entrance[graph.heads]
    is_kept = (tails < heads) | (entrance[tails] != tails)
    tails = np.concatenate([middles, middles, tails[is_kept]])
    heads = np.concatenate([middles + 1, vertices, heads[is_kept]])
    if costs is not None:
        costs = np.concatenate([np.zeros(2 * len(vertices), costs.dtype), costs[is_kept]])
    undirected = Instance.from_pairs(n + 2 * len(vertices), tails, heads, False, costs)
    if (tour := instance.initial) is not None:
        added = np.column_stack([middles + 1, middles]).ravel()
        undirected = undirected._replace(initial=np.insert(tour, tour.argsort()[vertices].repeat(2), added))
    return Reduction(undirected, partial(_joined, n))


def as_undirected(instance: Instance) -> list[Reduction]:
    """What it takes: for a digraph the reduction that splits every vertex, and else none."""
    graph = instance.graph
    return [split(instance, np.arange(graph.vertex_count, dtype=np.int32))] if graph.directed else []


def _joined(n: int, rows: Indices) -> Indices:
    """Circuits that run from n + 1 to its middle n follow the arcs. The others are reversed."""
    is_backwards = rows[np.arange(len(rows)), (rows == n).argmax(axis=1) - 1] != n + 1
    circuits = rows[rows < n].reshape(-1, n)
    circuits[is_backwards, 1:] = circuits[is_backwards, :0:-1]
    return circuits
