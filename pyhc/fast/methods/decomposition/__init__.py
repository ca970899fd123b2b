"""The method "decomposition": dynamic programming over the path ends that cross a narrow separator.

A plan's cost can be far too high an estimate, as many of the states that it allows for never arise. So
planning and running take turns, and a run gives way to a plan that should beat what is left of it.
Work is counted, not timed, so the seed decides the result.
"""

from __future__ import annotations

from collections.abc import Generator

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Request, Search, Step, Verdict
from pyhc.fast.attempts import Attempt, as_search
from pyhc.fast.methods.decomposition.model import build_model
from pyhc.fast.methods.decomposition.plan import MAX_WIDTH
from pyhc.fast.methods.decomposition.planner import Planner
from pyhc.fast.methods.decomposition.tables import Outcome, Tables
from pyhc.fast.methods.reduce.symmetry import undirected_twin
from pyhc.fast.settings import Settings
from pyhc.result import Status

# Of the model. A pass over more would overrun a step, and the trail could not number the actions.
_MAX_ARCS = 1 << 20
# Set aside for plans and their making.
_FIXED_BYTES = 3 << 20
_BYTES_PER_ARC = 250

# In units of work. Planning gets a share of what the run is expected to take.
_PLANNING_SHARE = 0.03
_FIRST_PLANNING = 8e5
_WORTH_A_RESTART = 0.7
_FAIR_TRIAL = 5e6
_HOPELESS_RUN = 1e15

_BEYOND_REACH = Verdict(Status.MEMORY_LIMIT)


def can_take(graph: Adjacency) -> bool:
    """False if the graph is too large, or too dense to have a narrow decomposition."""
    return _model_arcs(graph) <= _MAX_ARCS and len(graph.heads) <= 2 * MAX_WIDTH * graph.vertex_count


def count(graph: Adjacency, request: Request) -> Search:
    if not can_take(graph):
        return _BEYOND_REACH
    twin = yield from undirected_twin(graph)
    tables = yield from _solve(graph if twin is None else twin.graph, request.options, is_finding=False)
    if isinstance(tables, Verdict):
        return tables
    directions = 2 if twin is not None and twin.odd is None else 1
    yield Step(counted=directions * tables.count(), share_done=1.0)
    return Verdict()


def find(graph: Adjacency, request: Request) -> Search:
    def attempt(graph: Adjacency) -> Attempt:
        tables = yield from _solve(graph, request.options, is_finding=True)
        if isinstance(tables, Verdict):
            return tables
        return (yield from tables.model.circuit(*tables.circuit_edges()))

    if not can_take(graph):
        return _BEYOND_REACH
    twin = yield from undirected_twin(graph)
    return (yield from as_search(attempt(graph) if twin is None else twin.solve(attempt)))


def _solve(
    graph: Adjacency, settings: Settings, *, is_finding: bool
) -> Generator[Step, None, Tables | Verdict]:
    """Complete tables, or why there are none."""
    memory = settings.memory_allowed() - _FIXED_BYTES - _BYTES_PER_ARC * _model_arcs(graph)
    if memory <= 0:
        return _BEYOND_REACH
    model = yield from build_model(graph)
    if model is None:
        return Verdict()
    # Finding keeps only a few of the ways to pair up the same path ends.
    planner = Planner(model, settings.seed, end_weight=1.4 if is_finding else 2)
    while not planner.has_tried_all or planner.work < _FIRST_PLANNING:
        yield from planner.try_another()
        if planner.work > _PLANNING_SHARE * planner.cost:
            break

    work = 0
    while plan := planner.best:
        tables = Tables(model, plan, memory, is_finding=is_finding)
        yield from tables.prepare()
        yield from _run(tables, planner, work)
        if tables.outcome is Outcome.COMPLETE:
            return tables
        if tables.outcome is Outcome.NO_CIRCUIT:
            return Verdict()
        if planner.cost > _WORTH_A_RESTART * plan.cost:
            break
        work += tables.work
        del tables  # two at once could pass the limit
    return _BEYOND_REACH


def _run(tables: Tables, planner: Planner, earlier_work: int) -> Generator[Step, None, None]:
    """Run and plan by turns, until the run ends, is beaten by a new plan, or proves hopeless."""
    while True:
        yield Step(share_done=tables.share_done)
        tables.advance()
        if tables.outcome is not Outcome.RUNNING:
            return
        expected = tables.expected_work()
        # Planning never gets ahead of running, in case the run ends sooner than expected.
        due = min(_PLANNING_SHARE * (earlier_work + expected), (earlier_work + tables.work) / 2)
        while planner.work < due:
            yield from planner.try_another()
        if planner.cost < _WORTH_A_RESTART * (1 - tables.share_done) * tables.plan.cost:
            return
        if expected > _HOPELESS_RUN and tables.work > _FAIR_TRIAL:
            return


def _model_arcs(graph: Adjacency) -> int:
    return 2 * len(graph.heads) + 4 * graph.vertex_count if graph.directed else len(graph.heads)
