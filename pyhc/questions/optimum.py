"""Sets up a search for the cheapest or the longest, and keeps the best that it has found."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from contextlib import closing
from functools import lru_cache, partial
from typing import Any

import numpy as np

from pyhc.adjacency import Indices, normalised
from pyhc.backends.protocol import Exact, Goal, Reason
from pyhc.checks import check_flag
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.graph.adapters import as_graph
from pyhc.questions.costs import Objective, tour_cost
from pyhc.questions.options import PathEnds, Terms, numbered_ends
from pyhc.questions.problem import Problem
from pyhc.questions.run import Run
from pyhc.result import Best, Circuit, Status


class Optimum:
    """A run whose every tour is better than the last. It may be read at any time, from any thread."""

    def __init__(
        self,
        run: Run,
        cost_of: Callable[[Indices], float],
        bound_from: Callable[[Exact | None], float],
        is_closed: bool,
        is_exact: bool = True,
    ) -> None:
        self.run = run
        self.order: Indices | None = None
        self._cost_of = lru_cache(1)(lambda key: cost_of(np.frombuffer(key, np.int32)))
        self._bound_from = bound_from
        self._is_closed = is_closed
        self._is_exact = is_exact

    def pursue(self) -> Best:
        with closing(self.run.batches()) as batches:
            for rows in batches:
                if len(rows):
                    last = rows[-1:].astype(np.int32)
                    self.order = (normalised(last, self.run.graph.directed) if self._is_closed else last)[0]
        assert self.run.status is not None
        return Best(self.tour(), self.cost(), self.bound(), self.run.status, self.run.reason)

    def tour(self) -> Circuit | None:
        return None if self.order is None else self.run.labelled(self.order[None])[0]

    def cost(self) -> float | None:
        return None if self.order is None else self._cost_of(self.order.tobytes())

    def bound(self) -> float | None:
        """A proof for floats leaves a tolerance, within which a better tour may lie."""
        is_tight = self.run.status is Status.EXHAUSTED and (self._is_exact or self.order is None)
        return self.cost() if is_tight else self._bound_from(self.run.bound)


def start_cheapest(
    given: object, weight: Hashable, maximize: bool, options: Mapping[str, Any], ends: PathEnds
) -> Optimum:
    terms = Terms(Goal.CHEAPEST, None, options)
    check_flag("maximize", maximize)
    if isinstance(given, Graph) and weight not in ("weight", None):
        raise GraphError(
            f"a pyhc.Graph holds one set of weights, so weight={weight!r} cannot choose among them: "
            f"leave it out here, and for a file call pyhc.read(file, weight={weight!r})"
        )
    graph = as_graph(given, weight=weight)
    problem = Problem(
        graph, numbered_ends(graph, ends), graph._number_required(terms.required), by_points=not maximize
    )
    cost_of = partial(tour_cost, graph, closed=ends is None, maximize=maximize)
    if problem.settled is not None:
        return Optimum(terms.start(problem), cost_of, lambda _: 0, ends is None)
    objective = Objective(problem, maximize)
    problem.instance = problem.instance._replace(costs=objective.costs)
    return Optimum(terms.start(problem), cost_of, objective.bound, ends is None, objective.is_exact)


def start_longest(given: object, options: Mapping[str, Any], path_ends: PathEnds) -> Optimum:
    terms, graph = Terms(Goal.LONGEST, None, options), as_graph(given)
    if graph._required or terms.required:
        raise GraphError(
            "the longest cycle or path cannot be made to use required arcs, and this graph has some"
        )
    n, ends = len(graph._labels), numbered_ends(graph, path_ends)
    problem = Problem(graph, ends, ())
    problem.instance = problem.instance._replace(optional=n)
    problem.settled = Reason("the graph has no vertices") if n == 0 else None
    if ends is not None and ends.source is not None and ends.source == ends.target:
        problem.settled = np.array([[ends.source]], np.int32)
    return Optimum(
        terms.start(problem),
        len,
        lambda bound: n if bound is None else min(n, int(bound)),
        ends is None,
    )
