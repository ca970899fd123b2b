"""The method "decomposition": dynamic programming over the path ends that cross a narrow separator.

One kernel meets every goal. Its states hold counts, nodes of a trail, or those and costs.
"""

from __future__ import annotations

import math
import random

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Goal, Request, Search, Step, Verdict, rows_per_batch
from pyhc.fast.attempts import Work
from pyhc.fast.methods.decomposition.forms import Form, mixed_form, plain_form, twin_form
from pyhc.fast.methods.decomposition.plan import MAX_WIDTH
from pyhc.fast.methods.decomposition.ranking import Ranking
from pyhc.fast.methods.decomposition.running import BEYOND_REACH, complete_tables, planned_cost
from pyhc.fast.methods.decomposition.tables import MAX_LANES, Purpose, Tables
from pyhc.fast.methods.reduce.symmetry import undirected_twin
from pyhc.fast.settings import Settings, core_count
from pyhc.result import Status

# Of the form. A pass over more would overrun a step; with a trail, its nodes could not number the actions.
_MAX_ARCS = 1 << 22
_MAX_ARCS_WITH_TRAIL = 1 << 20
_SECONDS_PER_COST = 5e-9  # of a plan for the cheapest circuit


def can_take(graph: Adjacency, goal: Goal = Goal.FIND) -> bool:
    """False if the graph is too large, or too dense to have a narrow decomposition."""
    arcs = 2 * len(graph.heads) + 4 * graph.vertex_count if graph.directed else len(graph.heads)
    most = _MAX_ARCS_WITH_TRAIL if goal in (Goal.FIND, Goal.CHEAPEST) else _MAX_ARCS
    return arcs <= most and len(graph.heads) <= 2 * MAX_WIDTH * graph.vertex_count


def count(graph: Adjacency, request: Request) -> Search:
    purpose = Purpose(lanes=min(request.options.jobs or 1, core_count(), MAX_LANES))
    tables = yield from _solve(graph, Goal.COUNT, request.options, purpose)
    if isinstance(tables, Verdict):
        return tables
    yield Step(counted=tables.count(), share_done=1.0)
    return Verdict()


def find(graph: Adjacency, request: Request) -> Search:
    tables = yield from _solve(graph, Goal.FIND, request.options, Purpose(keeps_trail=True))
    if isinstance(tables, Verdict):
        return tables
    yield Step(tables.circuit()[None])
    return Verdict(Status.CIRCUIT_LIMIT)


def cheapest(graph: Adjacency, request: Request) -> Search:
    purpose = Purpose(keeps_trail=True, weights=request.weights)
    tables = yield from _solve(graph, Goal.CHEAPEST, request.options, purpose)
    if isinstance(tables, Verdict):
        return tables
    yield Step(tables.circuit()[None])
    return Verdict()


def seconds_for_cheapest(graph: Adjacency, request: Request) -> Work[float]:
    """Roughly how long `cheapest` would take, from some hundredths of a second of planning."""
    if not can_take(graph, Goal.CHEAPEST):
        return math.inf
    purpose = Purpose(keeps_trail=True, weights=request.weights)
    form = yield from _best_form(graph, purpose)
    return _SECONDS_PER_COST * (yield from planned_cost(form, request.options.seed, purpose))


def draw(graph: Adjacency, request: Request) -> Search:
    ranking = yield from rank(graph, request.options)
    if isinstance(ranking, Verdict):
        return ranking
    # Not the planner's stream, or the order of the circuits would depend on the ranks drawn.
    chance = random.Random(f"ranks {request.options.seed:x}")
    # The first row comes in a single step, as the number of steps before it must not depend on which it is.
    yield Step(ranking.circuit(chance.randrange(ranking.total))[None], share_done=1.0)
    size = 1
    while True:
        size = min(2 * size, rows_per_batch(graph.vertex_count))
        yield Step((yield from ranking.circuits([chance.randrange(ranking.total) for _ in range(size)])))


def rank(graph: Adjacency, settings: Settings) -> Work[Ranking | Verdict]:
    """Number the circuits, or say that there are none, or that the tables do not fit."""
    tables = yield from _solve(graph, Goal.DRAW, settings, Purpose(keeps_tables=True))
    return tables if isinstance(tables, Verdict) else Ranking(tables)


def _solve(graph: Adjacency, goal: Goal, settings: Settings, purpose: Purpose) -> Work[Tables | Verdict]:
    if not can_take(graph, goal):
        return BEYOND_REACH
    form = yield from _best_form(graph, purpose)
    return (yield from complete_tables(form, settings, purpose))


def _best_form(graph: Adjacency, purpose: Purpose) -> Work[Form]:
    if twin := (yield from undirected_twin(graph)):
        form = twin_form(graph, twin)
        if purpose.weights is None or form.weights(purpose.weights) is not None:
            return form
    # A few matchings can stand in for the rest only if paths have no directions.
    if graph.directed and not purpose.keeps_trail and (mixed := (yield from mixed_form(graph))):
        return mixed
    return plain_form(graph)
