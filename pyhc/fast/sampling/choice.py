"""Chooses how to draw uniformly, by a race in which the ways take turns of one step.

The race cannot bias the draws. A way with tables has won when it has built them, before it draws anything. A
draw by rejection is independent of how many orders failed before it. So the turns, which follow from those
two things alone, tell nothing of which circuits come out.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from math import inf
from random import Random

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Request, Search, Step, Verdict
from pyhc.fast.attempts import PAUSE, WAITING, Work, advance
from pyhc.fast.chains import Chains, chains_of
from pyhc.fast.methods import start_method, subsets, twins
from pyhc.fast.methods.reduce.checks import plain_obstacle
from pyhc.fast.methods.twins.effort import SUMS_PER_STEP
from pyhc.fast.sampling.refuting import unless_refuted
from pyhc.result import Status

_FEWEST_VERTICES_TO_GUESS = 13  # the subsets of fewer take no longer than one step
_GUESSES_AHEAD = 4  # steps of rejection before any table is begun. These first ones are short
_BRISK_ENTRIES = 1000  # in a step of rejection, for tables not to be worth building
_TABLE_STEPS_PER_GUESS = 4
_SHARE_BEFORE_SURE_WAY = 0.25  # of its steps, for the others to show that they are quicker

_BEYOND_REACH = Verdict(Status.MEMORY_LIMIT)


def by_any_way(graph: Adjacency, request: Request) -> Search:
    if reason := (yield from plain_obstacle(graph)):
        return Verdict(reason=reason)
    # Tables that take over from rejection must not replay its random numbers.
    settings = request.options
    reseeded = request._replace(options=settings._replace(seed=Random(settings.seed).getrandbits(128)))
    chains = yield from chains_of(graph)
    if isinstance(chains, Verdict):
        if chains.status is Status.EXHAUSTED:
            return chains
        draws = _by_tables(graph, None, reseeded)
    else:
        draws = _by_tables(graph, chains, reseeded)
        if graph.vertex_count >= _FEWEST_VERTICES_TO_GUESS:
            from pyhc.fast.methods import rejection

            draws = _with_guesses(draws, rejection.draw_chains(chains, settings))
    return (yield from unless_refuted(draws, graph, settings))


def _with_guesses(tables: Search, guesses: Search) -> Search:
    """Draws by rejection until the tables are ready. They get turns only while those draws are scarce."""
    with closing(tables), closing(guesses):
        guess_count = 0
        while isinstance(guess := advance(guesses), Step):
            yield guess
            if guess is WAITING:
                continue
            guess_count += 1
            is_brisk = guess.circuits is not None and guess.circuits.size >= _BRISK_ENTRIES
            for _ in range(0 if is_brisk or guess_count < _GUESSES_AHEAD else _TABLE_STEPS_PER_GUESS):
                if isinstance(step := advance(tables), Verdict):
                    return step if step.status is Status.EXHAUSTED else (yield from guesses)
                yield step
                if step.circuits is not None:
                    return (yield from tables)
        return (yield from tables)


@dataclass(eq=False)
class _Runner:
    search: Search
    share: float
    steps: int = 0


def _by_tables(graph: Adjacency, chains: Chains | None, request: Request) -> Search:
    """The ways whose cost is unknown race each other, but only for a share of the cost of a sure one."""
    settings = request.options
    sure_steps = subsets.draw_work(graph, settings)
    sure_way: Callable[[], Search] = partial(subsets.draw, graph, request)
    plan = (yield from twins.plan_chains(chains, graph.directed)) if chains and sure_steps else None
    if plan and plan.cost.size <= settings.memory_allowed() and plan.cost.sums / SUMS_PER_STEP < sure_steps:
        sure_steps, sure_way, plan = plan.cost.sums / SUMS_PER_STEP, partial(plan.draw, settings), None

    def with_memory(eighths: int) -> Request:
        return request._replace(
            options=settings._replace(memory_limit=1 + eighths * settings.memory_allowed() // 8)
        )

    if sure_steps * _SHARE_BEFORE_SURE_WAY >= 1:
        runners = [
            _Runner(start_method("search", graph, with_memory(1)), share=1),
            _Runner(start_method("decomposition", graph, with_memory(6)), share=6),
        ]
        if plan and plan.has_many_twins:  # its cost is only a bound
            runners.append(_Runner(plan.draw(with_memory(1).options), share=3))
        if (verdict := (yield from _race(runners, sure_steps * _SHARE_BEFORE_SURE_WAY))) is not None:
            return verdict
    return (yield from sure_way()) if sure_steps < inf else _BEYOND_REACH


def _race(runners: list[_Runner], most_steps: float) -> Work[Verdict | None]:
    """The draws of the first that is ready, or its proof that there are none; or else None."""
    try:
        while runners and most_steps >= 1:
            runner = min(runners, key=lambda runner: runner.steps / runner.share)
            runner.steps, most_steps = runner.steps + 1, most_steps - 1
            if isinstance(step := advance(runner.search), Verdict):
                if step.status is Status.EXHAUSTED:
                    return step
                runners.remove(runner)
            elif step.circuits is None:
                # Only the favourite's progress is shown.
                yield step if all(runner.share >= other.share for other in runners) else PAUSE
            else:
                for other in runners:
                    if other is not runner:
                        other.search.close()  # to free its memory
                yield step
                return (yield from runner.search)
        return None
    finally:
        for runner in runners:
            runner.search.close()
