"""The one scheduler: an algorithm portfolio (Huberman, Lukose and Hogg, 1997) on counted work.

Methods take steps in turn. The next goes to the one whose ticks, divided by its share, are least, as in the
stride scheduling of Waldspurger and Weihl (1995). Ticks are counted and never timed, so with one job the
turns depend on the instance and the seed alone. A method that gives up or runs out of memory drops out, and
the first that decides the question ends the portfolio.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from math import inf

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import OUT_OF_MEMORY, Request, Search, Step, Verdict
from pyhc.backends.steps import WAITING, advance, gave_up, is_decided
from pyhc.fast.methods import start_method
from pyhc.fast.switches import is_on
from pyhc.fast.workers.threads import Task, Threads
from pyhc.log import debug
from pyhc.machine import is_out_of_memory
from pyhc.result import Status

# Of a member that was only there to help, or that its plan has no more use for. It explains no failure.
WITHDRAWN = gave_up("no method was left to try")


@dataclass(eq=False)
class Member:
    """A search in a portfolio. Its plan may change its share and delay at any step.

    It is started at its first turn, so one that gets none costs nothing, not even an import.
    """

    name: str
    start: Callable[[], Search]
    share: float = 1  # an infinite share takes every turn
    delay: float = 0  # it waits until the others have had so many ticks for each unit of their shares
    budget: float = inf  # the ticks after which it drops out
    ticks: float = field(default=0, init=False)
    seconds: float = field(default=0, init=False)  # for the log alone
    found: int = field(default=0, init=False)  # tours, since it last started
    share_done: float = field(default=0, init=False)
    verdict: Verdict | None = field(default=None, init=False)
    _search: Search | None = field(default=None, init=False)

    def due(self) -> float:
        return self.delay + self.ticks / self.share

    def advance(self) -> Step:
        start = time.perf_counter()
        try:
            self._search = self._search or self.start()
            outcome = advance(self._search)
        except Exception as error:
            if not is_out_of_memory(error):
                raise
            outcome = OUT_OF_MEMORY
        self.seconds += time.perf_counter() - start
        if isinstance(outcome, Verdict):
            self.verdict = outcome
            return WAITING
        self.ticks += outcome.ticks
        self.found += outcome.found
        self.share_done = outcome.share_done or self.share_done
        if self.ticks > self.budget and not self.found:
            self.withdraw()
        return outcome

    def rewind(self) -> None:
        """Free all that it holds. If it gets another turn, it starts afresh."""
        self._close()
        self.found = 0

    def withdraw(self) -> None:
        self._close()
        self.verdict = self.verdict or WITHDRAWN

    def _close(self) -> None:
        # A search that is still in mid-step on some thread is closed when that thread lets go of it.
        if self._search is not None:
            with suppress(ValueError):
                self._search.close()
        self._search = None


def method(name: str, instance: Instance, request: Request, **schedule: float) -> Member:
    """One of the public methods, put to the request's goal."""
    return Member(name, lambda: start_method(name, instance, request), **schedule)


def alone(member: Member) -> Search:
    """A portfolio of one member, which no switch removes."""
    return _run([member], lambda _, step: step, 1)


def portfolio(
    members: Sequence[Member], merge: Callable[[Member, Step], Step] = lambda _, step: step, jobs: int = 1
) -> Search:
    """The steps of all the members, each after ``merge`` has seen it. With more jobs they run on threads."""
    for member in members:
        member.verdict = None if is_on(member.name) else WITHDRAWN
    return _run(members, merge, jobs)


def keep_only(winner: Member, members: Sequence[Member]) -> None:
    for member in members:
        if member is not winner:
            member.withdraw()


def _run(members: Sequence[Member], merge: Callable[[Member, Step], Step], jobs: int) -> Search:
    with ExitStack() as stack:
        stack.callback(_end, members)
        threads = stack.enter_context(Threads(jobs)) if jobs > 1 else None
        busy: dict[Task[Step], Member] = {}
        while (
            idle := [each for each in members if each not in busy.values() and each.verdict is None]
        ) or busy:
            idle.sort(key=lambda member: member.due())
            if threads is None:
                turns = [(idle[0], idle[0].advance())]
            else:
                busy |= {threads.submit(each.advance): each for each in idle[: jobs - len(busy)]}
                turns = [(busy.pop(task), task.result()) for task in threads.wait(busy)]
            for member, step in turns:
                if member.verdict is not None and is_decided(member.verdict):
                    return member.verdict
                yield merge(member, step)
            if not turns:
                yield WAITING
    return _failure(members)


def _failure(members: Sequence[Member]) -> Verdict:
    """Why all have dropped out. The memory limit takes the blame only if it stopped one of them."""
    verdicts = [
        each.verdict for each in members if each.verdict is not None and each.verdict is not WITHDRAWN
    ]
    if not verdicts:
        return WITHDRAWN
    statuses, excuses = {each.status for each in verdicts}, dict.fromkeys(each.excuse for each in verdicts)
    status = Status.MEMORY_LIMIT if Status.MEMORY_LIMIT in statuses else verdicts[0].status
    return Verdict(status, excuse="" if "" in excuses else "; ".join(excuses))


def _end(members: Sequence[Member]) -> None:
    """Close every member, and log what each one spent and how it fared."""
    is_settled = any(each.verdict is not None and is_decided(each.verdict) for each in members)
    for member in members:
        verdict = member.verdict
        member.withdraw()
        if verdict is None or verdict is WITHDRAWN:
            outcome = "answered" if member.found and not (is_settled or verdict) else "was stopped"
        else:
            cause = verdict.excuse or f"it reached the {verdict.status.value.replace('_', ' ')}"
            outcome = "answered" if is_decided(verdict) else f"gave up ({cause})"
        if member.seconds:
            debug("%s %s after %.0f ticks, in %.3f s", member.name, outcome, member.ticks, member.seconds)
