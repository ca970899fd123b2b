"""Fills the tables and seeks better decompositions by turns, until some tables are complete.

A decomposition's cost can be far too high an estimate, as many of the states that it allows for never arise.
So a run starts on the best one at hand, and restarts only for one that should beat what is left of it.
Work is counted, not timed, so the seed decides the result.
"""

from __future__ import annotations

from pyhc.backends.protocol import Step, Verdict
from pyhc.backends.steps import Work, beyond_reach
from pyhc.fast.methods.decomposition.forms import Form
from pyhc.fast.methods.decomposition.model import Model, build_model
from pyhc.fast.methods.decomposition.orders import Decomposer
from pyhc.fast.methods.decomposition.tables import Outcome, Purpose, Tables
from pyhc.fast.settings import Settings
from pyhc.fast.workers.threads import Threads

TOO_WIDE = beyond_reach("no narrow decomposition of the graph was found")

# Set aside for decompositions and the search for them.
_FIXED_BYTES = 3 << 20
_BYTES_PER_ARC = 250

_DECOMPOSING_SHARE = 0.03  # of the work that the run is expected to take
_FIRST_DECOMPOSING_WORK = 8e5
_RESTART_RATIO = 0.7  # of a new decomposition's cost to what is left of the run
_EARLY_SHARE, _EARLY_RESTART_RATIO = 0.1, 0.92  # early in a run there is little to lose
_WORK_BEFORE_GIVING_UP = 5e6  # less would say too little of the whole
_MAX_EXPECTED_WORK = 1e15  # months
_MAX_EXPECTED_OVERFLOW = 4  # times the memory, if all tables are kept


def complete_tables(form: Form, settings: Settings, purpose: Purpose) -> Work[Tables | Verdict]:
    """The tables, or why there are none."""
    memory = settings.memory_allowed() - _FIXED_BYTES - _BYTES_PER_ARC * len(form.graph.heads)
    if memory <= 0:
        return beyond_reach()
    model = yield from build_model(form)
    if model is None:
        return Verdict()
    decomposer = yield from _first_tries(model, settings.seed, purpose)
    work = 0
    while decomposition := decomposer.best:
        tables = Tables(model, decomposition, memory, purpose)
        yield from tables.prepare()
        failure = yield from _run(tables, decomposer, work)
        if tables.outcome is Outcome.COMPLETE:
            return tables
        if tables.outcome is Outcome.NO_CIRCUIT:
            return Verdict()
        if tables.outcome is Outcome.OUT_OF_MEMORY and purpose.lanes > 1 and tables.share_full < 0.9:
            purpose = purpose._replace(lanes=1)  # one lane was full, while others had room
        elif failure and decomposer.cost > _RESTART_RATIO * decomposition.cost:
            return failure
        work += tables.work
        del tables  # two at once could pass the limit
    return TOO_WIDE


def estimated_cost(form: Form, seed: int, purpose: Purpose) -> Work[float]:
    """That of the best decomposition to be found at once: infinite if none is narrow enough."""
    model = yield from build_model(form)
    return 0.0 if model is None else (yield from _first_tries(model, seed, purpose)).cost


def _first_tries(model: Model, seed: int, purpose: Purpose) -> Work[Decomposer]:
    # Rank-based reduction keeps only a few of the ways to pair up the same path ends.
    decomposer = Decomposer(model, seed, end_weight=1.4 if purpose.keeps_backpointers else 2)
    while not decomposer.has_tried_all or decomposer.work < _FIRST_DECOMPOSING_WORK:
        yield from decomposer.try_another()
        if decomposer.work > _DECOMPOSING_SHARE * decomposer.cost:
            break
    return decomposer


def _run(tables: Tables, decomposer: Decomposer, earlier_work: int) -> Work[Verdict | None]:
    """Why the run cannot reach an answer; None if it has one, or if a new decomposition beats it."""
    with Threads(tables.purpose.lanes) as threads:
        while True:
            ticks = tables.advance(threads)
            yield Step(share_done=tables.share_done, ticks=ticks)
            if tables.outcome is not Outcome.RUNNING:
                return tables.why_full() if tables.outcome is Outcome.OUT_OF_MEMORY else None
            expected = tables.expected_work()
            # Decomposing never gets ahead of running, in case the run ends sooner than expected.
            due = min(_DECOMPOSING_SHARE * (earlier_work + expected), (earlier_work + tables.work) / 2)
            while decomposer.work < due / tables.purpose.lanes:
                yield from decomposer.try_another()
            ratio = _EARLY_RESTART_RATIO if tables.work < _EARLY_SHARE * expected else _RESTART_RATIO
            if decomposer.cost < ratio * (1 - tables.share_done) * tables.decomposition.cost:
                return None
            if tables.work > _WORK_BEFORE_GIVING_UP:
                if expected > _MAX_EXPECTED_WORK:
                    return TOO_WIDE
                overflow = tables.share_full * expected / tables.work
                if tables.purpose.keeps_tables and overflow > _MAX_EXPECTED_OVERFLOW:
                    return tables.why_full()
