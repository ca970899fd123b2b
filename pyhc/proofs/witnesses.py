"""Looks for a short witness. The checker judges each candidate, so one may well be a guess.

A closed set and a violation of Hall's condition are found whenever there is one. A set that leaves too many
pieces is NP-hard to find (Bauer, Hakimi and Schmeichel, 1990), so only likely ones are tried.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, combinations, islice
from typing import Any

import numpy as np
from scipy.sparse import csgraph, csr_array

from pyhc.proofs.checker import ClosedGraph

_WORK_ON_GUESSES = 100_000  # arcs to pass over for each sort of guess, of which a few are always made


def candidates(graph: ClosedGraph) -> Iterator[tuple[str, list[int]]]:
    """Kinds of witness, each with a set. Each sort of candidate relies on the failure of those before."""
    n, guesses = graph.size, 4 + _WORK_ON_GUESSES // (graph.size + len(graph.arcs))
    tails = np.repeat(range(n), [len(successors) for successors in graph.out])
    heads = np.fromiter(chain.from_iterable(graph.out), np.int32, len(tails))
    arcs = _matrix(n, tails, heads)
    yield "closed", next(_closed_sets(n, tails, heads))
    depths = csgraph.dijkstra(arcs, indices=0, unweighted=True)
    for parity in 0, 1:  # the sides, if it is bipartite
        yield "pieces", np.flatnonzero(depths % 2 == parity).tolist()

    around = [[*graph.out[vertex].keys() | graph.into[vertex].keys()] for vertex in range(n)]
    degrees = np.array([len(neighbours) for neighbours in around])
    by_degree = np.argsort(-degrees, kind="stable").tolist()
    few = chain.from_iterable(combinations(by_degree, size) for size in range(n // 2))
    separators = (("pieces", _with_best_cut_vertex(around, removed)) for removed in islice(few, guesses))
    yield from islice(separators, 2)  # the second has the hub of a path
    yield "hall", _hall_violator(n, tails, heads, graph.demand)

    # The vertices of highest degree, down to where the degrees drop most.
    drops = np.diff(degrees[by_degree])
    for last in np.argsort(drops, kind="stable")[: min(guesses, np.count_nonzero(drops))]:
        yield "pieces", by_degree[: last + 1]
    # The least sets with just as many successors as members (Dulmage and Mendelsohn, 1958). If no arc joins
    # two members, then removing the successors isolates each, and leaves the rest of the graph besides.
    mates = csgraph.maximum_bipartite_matching(arcs, perm_type="row")
    for tight in islice(_closed_sets(n, tails, mates[heads]), guesses):
        yield "pieces", [head for tail in tight for head in graph.out[tail]]
    yield from separators


def _closed_sets(n: int, tails: Any, heads: Any) -> Iterator[list[int]]:
    """The strong components that no arc leaves."""
    count, part = csgraph.connected_components(_matrix(n, tails, heads), connection="strong")
    for closed in np.setdiff1d(np.arange(count), part[tails[part[tails] != part[heads]]]):
        yield np.flatnonzero(part == closed).tolist()


def _with_best_cut_vertex(around: list[list[int]], removed: Iterable[int]) -> list[int]:
    """These, and the vertex that then cuts off most pieces, by lowlinks (Hopcroft and Tarjan, 1973)."""
    n = len(around)
    depth = dict.fromkeys(removed, n)  # too deep to lower any link
    low, gain = [n] * n, [-1] * n
    for root in (vertex for vertex in range(n) if vertex not in depth):
        depth[root], stack = 0, [(root, iter(around[root]))]
        while stack:
            vertex, others = stack[-1]
            for other in others:
                if other not in depth:
                    depth[other], gain[other] = len(stack), 0
                    stack.append((other, iter(around[other])))
                    break
                low[vertex] = min(low[vertex], depth[other])
            else:
                stack.pop()
                if stack:
                    parent = stack[-1][0]
                    low[parent] = min(low[parent], low[vertex])
                    gain[parent] += low[vertex] >= depth[parent]
    return [*removed, gain.index(max(gain))]


def _hall_violator(n: int, tails: Any, heads: Any, demand: int) -> list[int]:
    """The tails on the source's side of a minimum cut, where each vertex is to send and take ``demand``."""
    source, sink, each = 2 * n, 2 * n + 1, np.arange(n)
    starts = np.concatenate([tails, np.full(n, source), each + n])
    ends = np.concatenate([heads + n, each, np.full(n, sink)])
    network = _matrix(2 * n + 2, starts, ends, np.repeat([1, demand], [len(tails), 2 * n]))
    residual = network - csgraph.maximum_flow(network, source, sink).flow > 0
    reached = csgraph.breadth_first_order(residual, source, return_predecessors=False)
    return [vertex for vertex in reached.tolist() if vertex < n]


def _matrix(n: int, rows: Any, columns: Any, values: Any = 1) -> Any:
    values, rows, columns = (each.astype(np.int32) for each in np.broadcast_arrays(values, rows, columns))
    return csr_array((values, (rows, columns)), (n, n))
