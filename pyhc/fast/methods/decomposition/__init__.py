"""The method "decomposition": dynamic programming over the path ends that cross a narrow separator.

One kernel meets every goal. Its states hold counts, nodes of a trail, or those and costs.
"""

from __future__ import annotations

import math
import random

from pyhc.adjacency import Adjacency
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Request, Search, Step, Verdict, rows_per_batch
from pyhc.backends.steps import Work, beyond_reach
from pyhc.fast.methods.decomposition.forms import Form, mixed_form, plain_form
from pyhc.fast.methods.decomposition.plan import MAX_WIDTH
from pyhc.fast.methods.decomposition.ranking import Ranking
from pyhc.fast.methods.decomposition.running import complete_tables, planned_cost
from pyhc.fast.methods.decomposition.tables import MAX_LANES, Purpose, Tables
from pyhc.fast.settings import Settings
from pyhc.machine import core_count
from pyhc.result import Status

# Of the form. A pass over more would overrun a step; with a trail, its nodes could not number the actions.
_MAX_ARCS = 1 << 22
_MAX_ARCS_WITH_TRAIL = 1 << 20
_TICKS_PER_COST = 5e-3  # of a plan for the cheapest circuit


def can_take(graph: Adjacency, goal: Goal = Goal.FIND) -> bool:
    """False if the graph is too large, or too dense to have a narrow decomposition."""
    arcs = 2 * len(graph.heads) + 4 * graph.vertex_count if graph.directed else len(graph.heads)
    most = _MAX_ARCS_WITH_TRAIL if goal in (Goal.FIND, Goal.CHEAPEST) else _MAX_ARCS
    return arcs <= most and len(graph.heads) <= 2 * MAX_WIDTH * graph.vertex_count


def count(instance: Instance, request: Request) -> Search:
    purpose = Purpose(lanes=min(request.options.jobs or 1, core_count(), MAX_LANES))
    tables = yield from _solve(instance, Goal.COUNT, request.options, purpose)
    if isinstance(tables, Verdict):
        return tables
    yield Step(counted=tables.count(), share_done=1.0)
    return Verdict()


def find(instance: Instance, request: Request) -> Search:
    tables = yield from _solve(instance, Goal.FIND, request.options, Purpose(keeps_trail=True))
    if isinstance(tables, Verdict):
        return tables
    yield Step(tables.circuit()[None])
    return Verdict(Status.CIRCUIT_LIMIT)


def cheapest(instance: Instance, request: Request) -> Search:
    purpose = Purpose(keeps_trail=True)
    tables = yield from _solve(instance, Goal.CHEAPEST, request.options, purpose)
    if isinstance(tables, Verdict):
        return tables
    circuit = tables.circuit()
    yield Step(circuit[None], bound=int(instance.costs_along(circuit).sum()))
    return Verdict()


def ticks_for_cheapest(instance: Instance, request: Request) -> Work[float]:
    """Roughly how long `cheapest` would take, from some hundredths of a second of planning."""
    if not can_take(instance.graph, Goal.CHEAPEST):
        return math.inf
    purpose = Purpose(keeps_trail=True)
    form = yield from _best_form(instance, purpose)
    return _TICKS_PER_COST * (yield from planned_cost(form, request.options.seed, purpose))


def draw(instance: Instance, request: Request) -> Search:
    ranking = yield from rank(instance, request.options)
    if isinstance(ranking, Verdict):
        return ranking
    # Not the planner's stream, or the order of the circuits would depend on the ranks drawn.
    chance = random.Random(f"ranks {request.options.seed:x}")
    # The first row comes in a single step, as the number of steps before it must not depend on which it is.
    yield Step(ranking.circuit(chance.randrange(ranking.total))[None], share_done=1.0)
    size = 1
    while True:
        size = min(2 * size, rows_per_batch(instance.graph.vertex_count))
        yield Step((yield from ranking.circuits([chance.randrange(ranking.total) for _ in range(size)])))


def rank(instance: Instance, settings: Settings) -> Work[Ranking | Verdict]:
    """Number the circuits, or say that there are none, or that the tables do not fit."""
    tables = yield from _solve(instance, Goal.DRAW, settings, Purpose(keeps_tables=True))
    return tables if isinstance(tables, Verdict) else Ranking(tables)


def _solve(instance: Instance, goal: Goal, settings: Settings, purpose: Purpose) -> Work[Tables | Verdict]:
    if not can_take(instance.graph, goal):
        return beyond_reach("the graph is too large or too dense for a narrow decomposition")
    form = yield from _best_form(instance, purpose)
    return (yield from complete_tables(form, settings, purpose))


def _best_form(instance: Instance, purpose: Purpose) -> Work[Form]:
    graph = instance.graph
    # A few matchings can stand in for the rest only if paths have no directions.
    if graph.directed and not purpose.keeps_trail and (mixed := (yield from mixed_form(graph))):
        return mixed
    return plain_form(instance)
