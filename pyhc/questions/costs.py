"""The user's weights as a backend takes them, and the cost of a tour."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from itertools import pairwise

import numpy as np

from pyhc.adjacency import Indices, Weights, arc_keys, list_order
from pyhc.backends.protocol import Exact
from pyhc.checks import check_flag
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.graph.adapters import as_graph
from pyhc.questions.docstrings import with_shared_parameters
from pyhc.questions.problem import Problem
from pyhc.questions.verification import listed
from pyhc.reductions.closing import closed_vertex_count

_LARGEST_SUM = 2**62
_MOST_VERTICES_SORTED = 100
_ARCS_AT_ONCE = 1 << 16


@with_shared_parameters
def tour_cost(graph: object, tour: Iterable[Hashable], *, closed: bool = True) -> float:
    """The total weight of a tour: an exact int, or a float rounded once.

    It may be any walk along arcs. `is_circuit` and `is_path` tell whether it meets every vertex once.

    Parameters
    ----------
    [graph]
    tour
        The vertices in order, without the first one again at the end.
    closed
        False for a path, which does not return to its start.

    Cost
    ----
    About linear in the size of the graph, or of the tour in a graph of points.

    Example
    -------
    >>> corners = Graph.from_points({"a": (0, 0), "b": (3, 0), "c": (3, 4)})
    >>> tour_cost(corners, "abc"), tour_cost(corners, "abc", closed=False)
    (12.0, 7.0)
    """
    graph = as_graph(graph, weight="weight")
    check_flag("closed", closed)
    order = np.array([graph._number(label, "in the tour,") for label in listed(tour)], np.int32)
    return total(step_costs(graph, order, closed=closed))


def step_costs(graph: Graph, order: Indices, *, closed: bool, maximize: bool = False) -> Weights:
    """The graph's own weight for each step of a walk, the best if its arc was repeated."""
    if len(order) == 1:
        return np.array([graph._loop_weight(maximize) if graph._has_lone_loop else 0])[:closed]
    tails, heads = (ends[: None if closed else -1] for ends in (order, np.roll(order, -1)))
    if graph._points is not None:
        return graph._points.distances(tails, heads)
    weights = graph._arc_weights(maximize)
    steps, step_of = np.unique(arc_keys(tails, heads, graph.directed), return_inverse=True)
    arc_of, steps = np.full(len(steps), -1), np.append(steps, -1)
    for first in range(0, len(weights), _ARCS_AT_ONCE):
        part = slice(first, first + _ARCS_AT_ONCE)
        keys = arc_keys(graph._tails[part], graph._heads[part], graph.directed)
        places = steps[:-1].searchsorted(keys)
        used = np.flatnonzero(steps[places] == keys)
        arc_of[places[used]] = first + used
    for step in np.flatnonzero(arc_of[step_of] < 0)[:1].tolist():
        pair = graph._describe((graph._labels[tails[step]], graph._labels[heads[step]]))
        raise GraphError(f"step {step + 1} of the tour, {pair}, is not in the graph")
    return weights.take(arc_of[step_of])


class Objective:
    """Costs for a backend, whose cheapest tour is the user's best."""

    def __init__(self, problem: Problem, maximize: bool) -> None:
        graph, is_path = problem.graph, problem.instance.ends is not None
        self.costs: Weights | None = None
        self.sign, self._offset, self._first_bound = -1 if maximize else 1, 0, 0.0
        if (points := problem.instance.points) is not None:
            self.is_exact = points.is_integral
            return
        weights = weights_by_list(graph, graph._arc_weights(maximize))
        shift = _shift_into_range(weights, closed_vertex_count(problem.instance))
        weights = weights - shift if shift else weights
        self.costs = -weights if maximize else weights
        self.is_exact = weights.dtype.kind == "i"
        arc_count = len(graph._labels) - is_path
        self._offset = shift * arc_count
        # Each arc of a tour leaves a different vertex.
        firsts = graph._adjacency.starts[:-1][graph._adjacency.degrees() > 0]
        self._first_bound = total(np.sort(np.minimum.reduceat(self.costs, firsts))[:arc_count])

    def bound(self, backends_bound: Exact | None) -> float:
        """The user's bound, from the backend's if it has one yet.

        A float is rounded to the nearest, as the cost of a tour is. That keeps the two in order.
        """
        least = self._first_bound if backends_bound is None else max(self._first_bound, backends_bound)
        return self.sign * (math.ceil(least) if self.is_exact else float(least)) + self._offset


def total(weights: Weights) -> float:
    return sum(weights.tolist()) if weights.dtype.kind == "i" else math.fsum(weights.tolist())


def weights_by_list(graph: Graph, weights: Weights) -> Weights:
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
