"""The user's weights as a backend takes them, and the cost of a tour."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from pyhc.adjacency import Indices, Weights, stable_order
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.questions.reductions import Problem

_LARGEST_SUM = 2**62
_MOST_VERTICES_SORTED = 100


def tour_cost(graph: Graph, order: Indices, *, closed: bool, maximize: bool = False) -> float:
    """From the graph's own weights: an exact int, or a float rounded once."""
    if len(order) == 1:
        return graph._loop_weight(maximize) if closed else 0
    successor = np.full(len(graph._labels), -1, np.int32)
    successor[order[: None if closed else -1]] = np.roll(order, -1)[: None if closed else -1]
    is_used = successor[graph._tails] == graph._heads
    if not graph.directed:
        is_used |= successor[graph._heads] == graph._tails
    return _total(graph._arc_weights(maximize)[is_used])


class Objective:
    """Weights for a problem's reduced graph, whose cheapest circuit is the user's best tour."""

    def __init__(self, problem: Problem, maximize: bool) -> None:
        graph, reduced = problem.graph, problem.adjacency
        n, given = len(graph._labels), _by_record(graph, graph._arc_weights(maximize))
        self._sign, self._offset = -1 if maximize else 1, _total(given[:0])
        shift = _shift_into_range(given, reduced.vertex_count)
        if reduced is graph._adjacency:
            self.weights, weighed_arcs = self._signed(given, shift), n
        else:
            # The reductions keep the order of the records, and only add arcs that cost nothing.
            kept = given if problem.is_kept is None else given[problem.is_kept]
            self.weights = np.zeros(len(reduced.heads), given.dtype)
            is_given = reduced.heads[: reduced.starts[n]] < n
            self.weights[: len(is_given)][is_given] = self._signed(kept, shift)
            weighed_arcs = n - (problem.ends is not None)
            if not graph.directed and problem.is_kept is not None:
                # The edges that are gone are the required ones, which every tour uses.
                required = given[~problem.is_kept & (graph._adjacency.tails() < graph._adjacency.heads)]
                self._offset, weighed_arcs = _total(required), weighed_arcs - len(required)
        self._offset += shift * weighed_arcs
        firsts = reduced.starts[:-1][reduced.degrees() > 0]
        cheapest_arcs_out = np.minimum.reduceat(self.weights, firsts)
        self._first_bound = _total(cheapest_arcs_out)

    def _signed(self, weights: Weights, shift: int) -> Weights:
        weights = weights - shift if shift else weights
        return -weights if self._sign < 0 else weights

    def bound(self, backends_bound: float | None) -> float:
        """The user's bound, from the backend's if it has one yet."""
        least = self._first_bound if backends_bound is None else max(self._first_bound, backends_bound)
        if self.weights.dtype.kind == "i":
            least = math.ceil(least)
        return self._sign * least + self._offset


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
    if graph.directed:
        return weights[stable_order(graph._tails)]
    return weights.take(stable_order(np.column_stack([graph._tails, graph._heads]).ravel()) >> 1)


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
