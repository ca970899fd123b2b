"""The plan for counting circuits.

Each method gets a share of the work in inverse proportion to what it seems still to need. So a clear
favourite loses next to nothing, and a wrong estimate corrects itself. Only the cost of "subsets" is known
beforehand. The other estimates can be out by orders of magnitude.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import inf

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Step, Verdict
from pyhc.backends.steps import PAUSE
from pyhc.fast.methods import load_method, start_method, subsets
from pyhc.fast.plans.finding import refuter
from pyhc.fast.portfolio import WITHDRAWN, Member, alone, method, portfolio
from pyhc.fast.presolve import RULES, RULES_FOR_LISTING, presolved
from pyhc.machine import core_count

_START_TICKS = 3000  # what starting a method is taken to cost
_LONGEST_ODDS = 50  # no method gets less than one part in so many of the favourite's share
_LEAST_DEGREE_FOR_TWINS = 4  # below this mean, the classes are so small that the other methods do as well
_MOST_TWINS_TICKS = 1e8  # for a graph with few twins
_TICKS_BEFORE_REFUTING, _REFUTING_SHARE = 30_000, 0.3
_TICKS_PER_ARC = 2  # that any count of a large graph takes, so that the finder can wait so much longer


def count(instance: Instance, request: Request) -> Search:
    # A cap on backtracks must mean what it does in a listing, so the search then gets the same graph.
    return presolved(
        instance, request, _solve, RULES if request.max_backtracks is None else RULES_FOR_LISTING
    )


def _solve(instance: Instance, request: Request) -> Search:
    if request.options.method is not None:
        return alone(method(request.options.method, instance, request))
    race = _Race(instance, request)
    return portfolio([*race.counters, race.refuter], race.merge)


@dataclass(eq=False)
class _Counter(Member):
    """Without an estimate of its whole work, it is judged by its progress."""

    estimate: float | None = None
    at_most: float = inf
    promised: float = inf  # the least whole work that its progress has implied, once past half way

    def due(self) -> float:
        return (self.ticks + _START_TICKS) / self.share

    def ticks_left(self) -> float:
        if self.estimate is not None:
            # What has overrun its estimate is likely to go on for as long again.
            return max(abs(self.estimate - self.ticks), self.estimate / _LONGEST_ODDS, 1)
        # However slow its progress, a better decomposition may yet turn up.
        done = min(max(self.share_done, 1 / _LONGEST_ODDS), 1 - 1 / _LONGEST_ODDS)
        left = (self.ticks + _START_TICKS) * (1 / done - 1)
        if done > 0.5:
            self.promised = min(self.promised, self.ticks + left)
        return min(max(left, self.ticks - self.promised), self.at_most)


class _Race:
    def __init__(self, instance: Instance, request: Request) -> None:
        graph, settings = instance.graph, request.options
        self._instance, self._request, self._reported = instance, request, 0
        self._threads = min(settings.jobs, core_count()) if settings.jobs else 1
        # The search's workers go on between its turns, so while it trails they would only slow the others.
        self._search_settings = settings._replace(jobs=None, executor=None)
        ticks, self._subsets_bytes = subsets.demands(instance, request)
        self._search, self._twins = _Counter("search", self._by_search), _Counter("twins", self._by_twins)
        self._twins.at_most = _START_TICKS  # until it has looked at the graph
        self._subsets = _Counter("subsets", lambda: start_method("subsets", instance, request))
        self._subsets.estimate = ticks / self._threads
        self.counters = [self._search, _Counter("decomposition", self._by_decomposition)]
        self.counters += [self._subsets] * (ticks < inf)
        self.counters += [self._twins] * (len(graph.heads) >= _LEAST_DEGREE_FOR_TWINS * graph.vertex_count)
        delay = _TICKS_BEFORE_REFUTING + _TICKS_PER_ARC * len(graph.heads)
        self.refuter = refuter(instance, settings, delay=delay, share=_REFUTING_SHARE)
        self._share_out()

    def merge(self, member: Member, step: Step) -> Step:
        """Every method counts the same circuits, so only what passes the best so far is news."""
        news = max(0, member.found - self._reported)
        self._reported += news
        if news:
            self.refuter.withdraw()
        favourite = self._share_out()
        is_leading = favourite is self._search and favourite.estimate is not None
        if is_leading and self._search_settings != self._request.options:
            self._search_settings = self._request.options
            self._search.rewind()
        return step._replace(counted=news, share_done=favourite.share_done)

    def _share_out(self) -> _Counter:
        """Set the shares so that they add up to 1, and return the favourite."""
        left = {each: each.ticks_left() for each in self.counters if each.verdict is None}
        favourite = min(left, key=left.__getitem__, default=self._search)
        odds = {each: max(left[favourite] / ticks, 1 / _LONGEST_ODDS) for each, ticks in left.items()}
        for counter, own in odds.items():
            counter.share = own / sum(odds.values())
        return favourite

    def _by_search(self) -> Search:
        search, settings = load_method("search"), self._request.options
        if self._search.estimate is None:
            workers = self._threads if settings.executor is None else settings.jobs or core_count()
            self._search.estimate = (
                yield from search.estimate_ticks(self._instance.graph, settings.seed)
            ) / workers
            yield PAUSE  # so that it gets its workers before it starts, if it leads
        request = self._request._replace(options=self._search_settings)
        return (yield from start_method("search", self._instance, request))

    def _by_decomposition(self) -> Search:
        return start_method("decomposition", self._instance, self._beside_subsets())

    def _by_twins(self) -> Search:
        """The bound on its work is far too high if there are many twins, and else about right."""
        plan = yield from load_method("twins").plan(self._instance.graph)
        if plan is None or not (
            plan.has_many_twins or plan.ticks < min(self._subsets.ticks_left(), _MOST_TWINS_TICKS)
        ):
            return WITHDRAWN
        self._twins.at_most = plan.ticks
        verdict: Verdict = yield from plan.count(self._beside_subsets().options)
        return verdict

    def _beside_subsets(self) -> Request:
        settings = self._request.options
        if self._subsets not in self.counters:
            return self._request
        memory = max(1, settings.memory_allowed() - self._subsets_bytes)
        return self._request._replace(options=settings._replace(memory_limit=memory))
