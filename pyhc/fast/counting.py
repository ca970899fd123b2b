"""Chooses how to count circuits.

Only the cost of "subsets" is known beforehand. The other estimates can be out by orders of magnitude,
so those methods race, each with a share of the time in inverse proportion to what it seems still to need.
A clear favourite thus loses next to nothing, and a wrong estimate corrects itself.
"""

from __future__ import annotations

import math
import time

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Goal, Request, Search, Step, Verdict
from pyhc.fast.attempts import Timed, Work
from pyhc.fast.methods import search, start_method, subsets
from pyhc.fast.methods.reduce import refute
from pyhc.fast.methods.reduce.checks import obstacle, plain_obstacle
from pyhc.fast.settings import Settings, core_count
from pyhc.result import Status

_TRIFLING_SECONDS = 1e-3  # less than it would take to choose
_TURN_SECONDS = 3e-3  # what starting a method is taken to cost
_LONGEST_ODDS = 50
_QUICK_TWINS_SECONDS = 0.02  # not worth a race
_ARCS_FOR_TWINS = 4  # for each vertex; with fewer, the classes are so small that the other methods do as well
_SHARE_BEFORE_SUBSETS = 0.1  # of its cost, for the others to show that they are quicker
# How long to go without a circuit before `obstacle`, and before `refute`, which loads SciPy.
_SECONDS_BEFORE_REFUTING = (5e-3, 0.5)
_SECONDS_PER_VERTEX = 1e-5  # a large graph is sure to take this long, so it need not wait for them


def count(graph: Adjacency, request: Request) -> Search:
    method = request.options.method
    if method is not None:
        return (yield from start_method(method, graph, request))
    if reason := (yield from plain_obstacle(graph)):
        return Verdict(reason=reason)
    subsets_seconds = subsets.estimate_seconds(graph, request.options)
    if subsets_seconds < _TRIFLING_SECONDS:
        return (yield from subsets.count(graph, request))
    subsets_seconds /= _threads(request.options)
    by_twins = yield from _try_twins(graph, request.options, subsets_seconds)
    if isinstance(by_twins, Verdict):
        return by_twins
    return (yield from _race(graph, request, _line_up(graph, request) + by_twins, subsets_seconds))


class _Runner(Timed):
    """A method in the race. Without an estimate of its whole time, it is judged by its progress."""

    def __init__(self, search: Search, estimate: float | None = None, at_most: float = math.inf) -> None:
        super().__init__(search)
        self.seconds = _TURN_SECONDS
        self.counted = 0
        self.in_parallel: Search | None = None  # to start afresh with, once this runner leads
        self._estimate = estimate
        self._at_most = at_most

    def seconds_left(self) -> float:
        if self._estimate is not None:
            # What has overrun its estimate is likely to go on for as long again.
            return max(abs(self._estimate - self.seconds), self._estimate / _LONGEST_ODDS)
        # However slow its progress, a better plan may yet turn up.
        share = min(max(self.share_done, 1 / _LONGEST_ODDS), 1 - 1 / _LONGEST_ODDS)
        return min(self.seconds * (1 / share - 1), self._at_most)

    def take_the_lead(self) -> None:
        if self.in_parallel is not None:
            self.search.close()
            self.search, self.in_parallel, self.counted = self.in_parallel, None, 0


def _try_twins(graph: Adjacency, settings: Settings, subsets_seconds: float) -> Work[list[_Runner] | Verdict]:
    """Count by twins if that is quick. If not, give them a place in the race where they may yet win."""
    if len(graph.heads) < _ARCS_FOR_TWINS * graph.vertex_count:
        return []
    from pyhc.fast.methods import twins

    plan = yield from twins.plan(graph)
    if isinstance(plan, Verdict):
        verdict = plan
    elif plan.seconds < min(_QUICK_TWINS_SECONDS, subsets_seconds):
        verdict = yield from plan.count(settings)
    elif plan.has_many_twins or plan.seconds < subsets_seconds < math.inf:
        return [_Runner(plan.count(settings), at_most=plan.seconds)]
    else:
        return []
    return [] if verdict.status is Status.MEMORY_LIMIT else verdict


def _race(graph: Adjacency, request: Request, runners: list[_Runner], subsets_seconds: float) -> Search:
    refuters = list(zip(_SECONDS_BEFORE_REFUTING, (obstacle, refute), strict=True))
    seconds, reported = graph.vertex_count * _SECONDS_PER_VERTEX, 0
    try:
        while True:
            favourite = min(runners, key=_Runner.seconds_left)
            if refuters and not reported and seconds > refuters[0][0]:
                if reason := (yield from refuters.pop(0)[1](graph)):
                    return Verdict(reason=reason)
            elif _is_time_for_subsets(subsets_seconds, seconds, favourite.seconds_left()):
                _close(runners)  # to free their memory
                runners, subsets_seconds = [_Runner(subsets.count(graph, request))], math.inf
            else:
                favourite.take_the_lead()
                runner = _whose_turn(runners, favourite)
                start = time.perf_counter()
                outcome = runner.advance()
                seconds += time.perf_counter() - start
                if isinstance(outcome, Step):
                    runner.counted += outcome.counted
                    # Every runner counts the same circuits, so only what passes the best so far is news.
                    news = max(0, runner.counted - reported)
                    reported += news
                    yield Step(None, news, outcome.backtracks, favourite.share_done)
                elif outcome.status is Status.MEMORY_LIMIT and len(runners) > 1:
                    runners.remove(runner)
                else:
                    return outcome
    finally:
        _close(runners)


def _whose_turn(runners: list[_Runner], favourite: _Runner) -> _Runner:
    longest = _LONGEST_ODDS * favourite.seconds_left()
    return min(runners, key=lambda each: each.seconds * min(each.seconds_left(), longest))


def _line_up(graph: Adjacency, request: Request) -> list[_Runner]:
    from pyhc.fast.methods import decomposition

    if not decomposition.can_take(graph, Goal.COUNT):
        return [_Runner(search.count(graph, request), math.inf)]
    settings = request.options
    workers = _threads(settings) if settings.executor is None else settings.jobs or core_count()
    estimate = search.estimate_seconds(graph, settings.seed) / workers
    # The search's workers go on between its turns, so while it trails they would only slow the others.
    alone = request._replace(options=settings._replace(jobs=None, executor=None))
    searching = _Runner(search.count(graph, alone), estimate)
    if alone.options != settings:
        searching.in_parallel = search.count(graph, request)
    return [searching, _Runner(decomposition.count(graph, request))]


def _threads(settings: Settings) -> int:
    """How many can run at once here. Estimates are for one; progress already shows them all."""
    return min(settings.jobs, core_count()) if settings.jobs else 1


def _is_time_for_subsets(its_seconds: float, seconds_spent: float, seconds_left: float) -> bool:
    return seconds_spent > its_seconds * (_SHARE_BEFORE_SUBSETS if seconds_left > its_seconds else 1)


def _close(runners: list[_Runner]) -> None:
    for runner in runners:
        runner.search.close()
