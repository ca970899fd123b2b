"""Checks a question about the cheapest or the longest, and sets up the search that answers it."""

from __future__ import annotations

import time
from collections.abc import Hashable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Ends
from pyhc.backends.protocol import Goal, Reason
from pyhc.checks import check_flag
from pyhc.errors import GraphError
from pyhc.graph import Graph, Pairs
from pyhc.graph.adapters import as_graph
from pyhc.questions.costs import Objective, step_costs
from pyhc.questions.optimum import Measure, Optimum, Stopping, round_from
from pyhc.questions.options import PathEnds, Terms, numbered_ends
from pyhc.questions.order import Demands, as_order, checked_demands
from pyhc.questions.problem import Problem
from pyhc.questions.verification import first_fault, has_short_trip, listed, order_fault


class Trip(NamedTuple):
    """What is asked of the cheapest tour, as the public functions take it."""

    is_closed: bool
    source: Hashable = None
    target: Hashable = None
    maximize: bool = False
    via: Iterable[Hashable] | None = None
    at: Mapping[Any, int] | None = None
    before: Pairs | None = None
    initial: Iterable[Hashable] | None = None
    revisit: bool = False
    stops: Iterable[Hashable] | None = None


def start_cheapest(
    given: object, weight: Hashable, trip: Trip, stopping: Stopping, options: Mapping[str, Any]
) -> Optimum:
    """The time limit runs from now, so that it covers the set-up."""
    terms = Terms(Goal.CHEAPEST, None, options, started=time.monotonic())
    check_flag("maximize", trip.maximize)
    check_flag("revisit", trip.revisit)
    if isinstance(given, Graph) and weight not in ("weight", None):
        raise GraphError(
            f"a pyhc.Graph holds one set of weights, so weight={weight!r} cannot choose among them: "
            f"leave it out here, and for a file call pyhc.read(file, weight={weight!r})"
        )
    graph = as_graph(given, weight=weight)
    search = partial(_start_tour, stopping=stopping, terms=terms)
    if trip.revisit:
        from pyhc.questions.walks import CheapestWalk

        return CheapestWalk(graph, trip, terms, search)
    if trip.stops is not None:
        raise GraphError(
            "a tour of only some stops may have to pass other vertices, so it needs revisit=True (--revisit)"
        )
    return search(graph, trip)


def _start_tour(graph: Graph, trip: Trip, stopping: Stopping, terms: Terms) -> Optimum:
    ends = numbered_ends(graph, (trip.source, trip.target))
    assert ends is not None
    demands = checked_demands(graph, trip.via, trip.at, trip.before)
    has_order = bool(graph._before or demands.before or demands.at)
    required, by_points = graph._number_required(terms.required), not (trip.maximize or has_order)
    path_ends = None if trip.is_closed else ends
    problem = Problem(graph, path_ends, required, demands, by_points=by_points, source=ends.source)
    initial = None if trip.initial is None else _checked_initial(problem, trip, ends, demands)
    if trip.is_closed and has_short_trip(graph):
        problem.settled = _short_trip(len(graph._labels), ends.source or 0, demands)

    measure = Measure(partial(step_costs, graph, closed=trip.is_closed, maximize=trip.maximize), lambda _: 0)
    if trip.is_closed:
        keeps_direction = graph.directed or problem.instance.order is not None
        measure = measure._replace(as_shown=partial(round_from, ends.source, keeps_direction))
    if problem.settled is None:
        objective = Objective(problem, trip.maximize)
        problem.instance = problem.instance._replace(costs=objective.costs, initial=initial)
        measure = measure._replace(
            bound_from=objective.bound, sign=objective.sign, is_exact=objective.is_exact
        )
    return Optimum(terms.start(problem, awaits_bound=stopping.gap is not None), measure, stopping, initial)


def _short_trip(n: int, source: int, demands: Demands) -> Indices | Reason:
    order = as_order(demands, Ends(source, None), n, closed=True)
    return order if isinstance(order, Reason) else np.roll(np.arange(n, dtype=np.int32), source)[None]


def _checked_initial(problem: Problem, trip: Trip, ends: Ends, demands: Demands) -> Indices:
    """A round trip may be given from any of its vertices, and an undirected tour in either direction."""
    graph, tour, faults = problem.graph, listed(trip.initial), []
    for way in (tour,) if graph.directed else (tour, tour[::-1]):
        fault = first_fault(
            graph, way, None if trip.is_closed else ends, problem.instance.required, is_trip=True
        )
        if fault is None:
            order = np.fromiter(map(graph._number_of.__getitem__, way), np.int32, len(way))
            order = round_from(ends.source, True, order) if trip.is_closed else order
            if not (fault := order_fault(graph, order, [*demands.before, *graph._before], demands.at)):
                return order
        faults.append(fault)
    raise GraphError(f"the initial tour does not answer the question: {faults[0]}")


def start_longest(given: object, options: Mapping[str, Any], path_ends: PathEnds) -> Optimum:
    terms, graph = Terms(Goal.LONGEST, None, options), as_graph(given)
    if graph._before:
        raise GraphError("the longest cycle or path keeps no order, and this graph has one, in its `before`")
    n, ends = len(graph._labels), numbered_ends(graph, path_ends)
    is_path = ends is not None
    problem = Problem(graph, ends, graph._number_required(terms.required))
    problem.instance = problem.instance._replace(optional=n)
    problem.settled = Reason("the graph has no vertices") if n == 0 else None
    if ends is not None and ends.source is not None and ends.source == ends.target:
        problem.settled = np.array([[ends.source]], np.int32)
    if problem.instance.required and is_path and (n == 1 or problem.settled is not None):
        problem.settled = Reason("a path of one vertex uses no required arc")
    measure = Measure(
        lambda order: np.ones(len(order) - is_path, np.int64),
        lambda bound: n if bound is None else min(n, int(bound)),
        sign=-1,
        extra=is_path,
    )
    if not is_path:
        measure = measure._replace(as_shown=partial(round_from, None, graph.directed))
    return Optimum(terms.start(problem), measure, Stopping())
