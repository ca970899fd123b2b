"""The user's weights as a backend takes them, and the cost of a tour."""

from __future__ import annotations

import math

import numpy as np

from pyhc.adjacency import Adjacency, Indices, Weights, arc_keys, stable_order
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.questions.reductions import Problem

_LARGEST_SUM = 2**62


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
            self.weights, weighed_arcs = self._sign * (given - shift), n
        else:
            # The reductions keep the order of the records, and only add arcs that cost nothing.
            is_kept = np.ones(len(given), bool)
            if problem.required:
                is_kept = np.isin(_keys(graph._adjacency), _keys(reduced))
            self.weights = np.zeros(len(reduced.heads), given.dtype)
            self.weights[(reduced.tails() < n) & (reduced.heads < n)] = self._sign * (given[is_kept] - shift)
            weighed_arcs = n - (problem.ends is not None)
            if not graph.directed:  # the edges that are gone are the required ones, which every tour uses
                required = given[~is_kept & (graph._adjacency.tails() < graph._adjacency.heads)]
                self._offset, weighed_arcs = _total(required), weighed_arcs - len(required)
        self._offset += shift * weighed_arcs
        firsts = reduced.starts[:-1][reduced.degrees() > 0]
        self._first_bound = _total(
            np.minimum.reduceat(self.weights, firsts)
        )  # each vertex's cheapest arc out

    def bound(self, backends_bound: float | None) -> float:
        """The user's bound, from the backend's if it has one yet."""
        least = self._first_bound if backends_bound is None else max(self._first_bound, backends_bound)
        if self.weights.dtype.kind == "i":
            least = math.ceil(least)
        return self._sign * least + self._offset


def _total(weights: Weights) -> float:
    return sum(weights.tolist()) if weights.dtype.kind == "i" else math.fsum(weights.tolist())


def _keys(graph: Adjacency) -> Weights:
    return arc_keys(graph.tails(), graph.heads)


def _by_record(graph: Graph, weights: Weights) -> Weights:
    """One for each entry of the adjacency's heads."""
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
