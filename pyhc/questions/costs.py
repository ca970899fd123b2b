"""The user's weights as a backend takes them, and the cost of a tour."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from pyhc.adjacency import Indices, Weights, list_order
from pyhc.backends.protocol import Exact
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.questions.problem import Problem
from pyhc.reductions.closing import closed_vertex_count

_LARGEST_SUM = 2**62
_MOST_VERTICES_SORTED = 100


def tour_cost(graph: Graph, order: Indices, *, closed: bool, maximize: bool = False) -> float:
    """From the graph's own weights: an exact int, or a float rounded once."""
    if len(order) == 1:
        return graph._loop_weight(maximize) if closed else 0
    if graph._points is not None:
        return _total(graph._points.distances(order, np.roll(order, -1))[: None if closed else -1])
    successor = np.full(len(graph._labels), -1, np.int32)
    successor[order[: None if closed else -1]] = np.roll(order, -1)[: None if closed else -1]
    is_used = successor[graph._tails] == graph._heads
    if not graph.directed:
        is_used |= successor[graph._heads] == graph._tails
    return _total(graph._arc_weights(maximize)[is_used])


class Objective:
    """Costs for a backend, whose cheapest tour is the user's best."""

    def __init__(self, problem: Problem, maximize: bool) -> None:
        graph, is_path = problem.graph, problem.instance.ends is not None
        self.costs: Weights | None = None
        self._sign, self._offset, self._first_bound = -1 if maximize else 1, 0, 0.0
        if (points := problem.instance.points) is not None:
            self.is_exact = points.is_integral
            return
        weights = _by_record(graph, graph._arc_weights(maximize))
        shift = _shift_into_range(weights, closed_vertex_count(problem.instance))
        weights = weights - shift if shift else weights
        self.costs = -weights if maximize else weights
        self.is_exact = weights.dtype.kind == "i"
        arc_count = len(graph._labels) - is_path
        self._offset = shift * arc_count
        # Each arc of a tour leaves a different vertex.
        firsts = graph._adjacency.starts[:-1][graph._adjacency.degrees() > 0]
        self._first_bound = _total(np.sort(np.minimum.reduceat(self.costs, firsts))[:arc_count])

    def bound(self, backends_bound: Exact | None) -> float:
        """The user's bound, from the backend's if it has one yet.

        A float is rounded to the nearest, as the cost of a tour is. That keeps the two in order.
        """
        least = self._first_bound if backends_bound is None else max(self._first_bound, backends_bound)
        return self._sign * (math.ceil(least) if self.is_exact else float(least)) + self._offset


def _total(weights: Weights) -> float:
    return sum(weights.tolist()) if weights.dtype.kind == "i" else math.fsum(weights.tolist())


def _by_record(graph: Graph, weights: Weights) -> Weights:
    """One for each entry of the adjacency's heads."""
    n, records = len(graph._labels), graph._adjacency
    # A table is quicker than a sort, which Ctrl-C could not cut short.
    if n > _MOST_VERTICES_SORTED and 2 * len(records.heads) > n * n:
        table = np.empty((n, n), weights.dtype)
        table[graph._tails, graph._heads] = weights
        if not graph.directed:
            table[graph._heads, graph._tails] = weights
        by_record = np.empty(len(records.heads), weights.dtype)
        for row, (start, end) in zip(table, pairwise(records.starts.tolist()), strict=True):
            by_record[start:end] = row[records.heads[start:end]]
        return by_record
    return weights[list_order(graph._tails, graph._heads, graph.directed)]


def _shift_into_range(weights: Weights, n: int) -> int:
    """What to take from every weight so that no sum of n overflows. All tours have equally many arcs."""
    least, greatest = (weights.min().item(), weights.max().item()) if len(weights) else (0, 0)
    if isinstance(least, float):
        if not math.isfinite(n * max(-least, greatest)):
            raise GraphError(
                f"a sum of {n:,} weights between {least} and {greatest} could overflow: scale them down"
            )
        return 0
    for shift in 0, (least + greatest) // 2:
        if n * max(shift - least, greatest - shift) < _LARGEST_SUM:
            return int(shift)
    raise GraphError(
        f"the weights run from {least} to {greatest}, too far apart for exact sums of {n:,} in 62 bits: "
        "scale them down, or give them as floats"
    )
