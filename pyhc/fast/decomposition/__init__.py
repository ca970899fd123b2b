"""Dynamic programming over the path ends that cross a narrow separator.

A plan's estimate can be far too high, as many of the states that it allows for never arise. So planning
and running take turns: planning gets a fixed share of the work, and a run gives way to a plan that
should beat what is left of it. Work is counted, not timed, so a seed decides the result.
"""

from __future__ import annotations

from collections.abc import Generator

from pyhc.adjacency import Adjacency
from pyhc.fast.decomposition.model import Model, build_model
from pyhc.fast.decomposition.planning import MAX_WIDTH, Planner
from pyhc.fast.decomposition.tables import Outcome, Tables
from pyhc.fast.settings import Settings
from pyhc.result import Status
from pyhc.search import Reason, Request, Search, Step, Verdict

_MAX_SIZE = 1 << 20  # of the model's arcs; NumPy's passes over more would overrun a step
_PLANNING_SHARE = 0.03
_FIRST_PLANNING = 5e5  # the most work spent on plans before any is run
_HOPELESS_COST = 1e19

_BEYOND_REACH = Verdict(Status.MEMORY_LIMIT)
_NONE = Verdict(reason=Reason("exhaustive search by dynamic programming"))


def can_take(graph: Adjacency) -> bool:
    """False if the graph is too large, or too dense to have a narrow decomposition."""
    n, arcs = graph.vertex_count, len(graph.heads)
    return (2 * arcs + 4 * n if graph.directed else arcs) <= _MAX_SIZE and arcs <= 2 * MAX_WIDTH * n


def count(graph: Adjacency, request: Request) -> Search:
    tables = yield from _solve(graph, request.options, is_finding=False)
    if isinstance(tables, Verdict):
        return tables
    yield Step(counted=tables.count(), share_done=1.0)
    return Verdict()


def find(graph: Adjacency, request: Request) -> Search:
    tables = yield from _solve(graph, request.options, is_finding=True)
    if isinstance(tables, Verdict):
        return tables
    yield Step(tables.circuit()[None, :])
    return Verdict()


def _solve(
    graph: Adjacency, settings: Settings, *, is_finding: bool
) -> Generator[Step, None, Tables | Verdict]:
    """Complete tables, or why there are none."""
    if not can_take(graph):
        return _BEYOND_REACH
    model = yield from build_model(graph)
    if model is None:
        return _NONE
    # Finding keeps only a few of the ways to pair up the same path ends.
    planner = Planner(model, settings.seed, end_weight=1.4 if is_finding else 2)
    yield from planner.try_another()
    yield from planner.try_another() if planner.best is None else ()
    while planner.best and planner.work < min(_FIRST_PLANNING, _PLANNING_SHARE * planner.best.cost):
        yield from planner.try_another()
    if planner.best is None or planner.best.cost > _HOPELESS_COST:
        return _BEYOND_REACH
    return (yield from _run(model, planner, settings.memory_allowed(), is_finding))


def _run(
    model: Model, planner: Planner, memory: int, is_finding: bool
) -> Generator[Step, None, Tables | Verdict]:
    work = 0
    while True:
        assert planner.best is not None
        tables = Tables(model, planner.best, memory, is_finding=is_finding)
        while tables.outcome is Outcome.RUNNING:
            yield Step(share_done=tables.share_done)
            tables.advance()
            while tables.outcome is Outcome.RUNNING and planner.work < _planning_due(tables, work):
                yield from planner.try_another()
            if planner.best.cost < 0.7 * (1 - tables.share_done) * tables.plan.cost:
                break
        if tables.outcome is Outcome.COMPLETE:
            return tables
        if tables.outcome is Outcome.NO_CIRCUIT:
            return _NONE
        if planner.best is tables.plan:
            return _BEYOND_REACH
        work += tables.work
        del tables  # two arenas at once could pass the limit


def _planning_due(tables: Tables, earlier_work: int) -> float:
    """A share of what the run looks like costing, though no more than running has cost so far."""
    expected = tables.work / max(tables.share_done, 1e-9)
    return min(_PLANNING_SHARE * (earlier_work + expected), 0.5 * (earlier_work + tables.work))
