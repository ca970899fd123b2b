"""Plans and runs by turns, until some tables are complete.

A plan's cost can be far too high an estimate, as many of the states that it allows for never arise. So
a run gives way to a plan that should beat what is left of it. Work is counted, not timed, so the seed
decides the result.
"""

from __future__ import annotations

from pyhc.backends.protocol import Step, Verdict
from pyhc.backends.steps import Work
from pyhc.fast.methods.decomposition.forms import Form
from pyhc.fast.methods.decomposition.model import Model, build_model
from pyhc.fast.methods.decomposition.planner import Planner
from pyhc.fast.methods.decomposition.tables import Outcome, Purpose, Tables
from pyhc.fast.settings import Settings
from pyhc.fast.workers.threads import Threads
from pyhc.result import Status

BEYOND_REACH = Verdict(Status.MEMORY_LIMIT)

# Set aside for plans and their making.
_FIXED_BYTES = 3 << 20
_BYTES_PER_ARC = 250

# In units of work. Planning gets a share of what the run is expected to take.
_PLANNING_SHARE = 0.03
_FIRST_PLANNING = 8e5
_WORTH_A_RESTART = 0.7
_EARLY_SHARE, _WORTH_AN_EARLY_RESTART = 0.1, 0.92  # when there is little to lose
_FAIR_TRIAL = 5e6
_HOPELESS_RUN = 1e15
_HOPELESS_OVERFLOW = 4  # times the memory, that tables which are all kept seem set to take


def complete_tables(form: Form, settings: Settings, purpose: Purpose) -> Work[Tables | Verdict]:
    """The tables, or why there are none."""
    memory = settings.memory_allowed() - _FIXED_BYTES - _BYTES_PER_ARC * len(form.graph.heads)
    if memory <= 0:
        return BEYOND_REACH
    model = yield from build_model(form)
    if model is None:
        return Verdict()
    planner = yield from _first_plans(model, settings.seed, purpose)
    work = 0
    while plan := planner.best:
        tables = Tables(model, plan, memory, purpose)
        yield from tables.prepare()
        is_beaten = yield from _run(tables, planner, work)
        if tables.outcome is Outcome.COMPLETE:
            return tables
        if tables.outcome is Outcome.NO_CIRCUIT:
            return Verdict()
        if tables.outcome is Outcome.OUT_OF_MEMORY and purpose.lanes > 1 and tables.share_full < 0.9:
            purpose = purpose._replace(lanes=1)  # one lane was full, while others had room
        elif not is_beaten and planner.cost > _WORTH_A_RESTART * plan.cost:
            return BEYOND_REACH
        work += tables.work
        del tables  # two at once could pass the limit
    return Verdict(Status.MEMORY_LIMIT, excuse="no narrow decomposition of the graph was found")


def planned_cost(form: Form, seed: int, purpose: Purpose) -> Work[float]:
    """That of the best plan to be found at once: infinite if none is narrow enough."""
    model = yield from build_model(form)
    return 0.0 if model is None else (yield from _first_plans(model, seed, purpose)).cost


def _first_plans(model: Model, seed: int, purpose: Purpose) -> Work[Planner]:
    # A trail is kept for only a few of the ways to pair up the same path ends.
    planner = Planner(model, seed, end_weight=1.4 if purpose.keeps_trail else 2)
    while not planner.has_tried_all or planner.work < _FIRST_PLANNING:
        yield from planner.try_another()
        if planner.work > _PLANNING_SHARE * planner.cost:
            break
    return planner


def _run(tables: Tables, planner: Planner, earlier_work: int) -> Work[bool]:
    """Run and plan by turns, until the run ends or proves hopeless. True if a new plan beats it first."""
    with Threads(tables.purpose.lanes) as threads:
        while True:
            yield Step(share_done=tables.share_done, ticks=9000)
            tables.advance(threads)
            if tables.outcome is not Outcome.RUNNING:
                return False
            expected = tables.expected_work()
            # Planning never gets ahead of running, in case the run ends sooner than expected.
            due = min(_PLANNING_SHARE * (earlier_work + expected), (earlier_work + tables.work) / 2)
            while planner.work < due / tables.purpose.lanes:
                yield from planner.try_another()
            worth = _WORTH_AN_EARLY_RESTART if tables.work < _EARLY_SHARE * expected else _WORTH_A_RESTART
            if planner.cost < worth * (1 - tables.share_done) * tables.plan.cost:
                return True
            if tables.work > _FAIR_TRIAL and _is_hopeless(tables, expected):
                return False


def _is_hopeless(tables: Tables, expected_work: float) -> bool:
    overflow = tables.share_full * expected_work / tables.work if tables.purpose.keeps_tables else 0
    return expected_work > _HOPELESS_RUN or overflow > _HOPELESS_OVERFLOW
