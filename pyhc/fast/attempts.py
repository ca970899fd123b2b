"""Searches as building blocks: generators that take steps, and then return their answer."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator
from contextlib import closing
from typing import TypeVar

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Search, Step, Verdict
from pyhc.result import Status

_Answer = TypeVar("_Answer")
Work = Generator[Step, None, _Answer]
Attempt = Work[Indices | Verdict]  # ends with a circuit, or says why it has none

PAUSE = Step()
WAITING = Step()  # a pause in which nothing was done, so that their number depends on the clock
GAVE_UP = Verdict(Status.BACKTRACK_LIMIT)


def advance(work: Work[_Answer]) -> Step | _Answer:
    """The next step, or else the answer."""
    try:
        return next(work)
    except StopIteration as end:
        answer: _Answer = end.value
        return answer


class Timed:
    """A search that takes turns with others: the time that it has had, and how far it says it has got."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.seconds = 0.0
        self.share_done = 0.0

    def advance(self) -> Step | Verdict:
        start = time.perf_counter()
        if isinstance(step := advance(self.search), Step):
            self.seconds += time.perf_counter() - start
            self.share_done = step.share_done or self.share_done
        return step


def as_search(attempt: Attempt) -> Search:
    outcome = yield from attempt
    if isinstance(outcome, Verdict):
        return outcome
    yield Step(outcome[None])
    return Verdict(Status.CIRCUIT_LIMIT)


def as_attempt(search: Search, most_steps: int | None = None) -> Attempt:
    """Follow a search to its first circuit, or give up when it goes on past ``most_steps``."""
    steps = 0
    with closing(search):
        while steps != most_steps:
            if isinstance(step := advance(search), Verdict):
                return step
            if step.circuits is not None and len(step.circuits):
                if step.backtracks:
                    yield Step(backtracks=step.backtracks)
                circuit: Indices = step.circuits[0]
                return circuit
            steps += 1
            # One method's share of its own work says nothing of how near the answer is.
            yield step if step.share_done is None else Step(backtracks=step.backtracks)
    return GAVE_UP


def with_rows_changed(search: Search, change: Callable[[Step, Indices], Step]) -> Search:
    """The search, with a change to each step that has rows."""
    with closing(search):
        while isinstance(step := advance(search), Step):
            yield step if step.circuits is None else change(step, step.circuits)
    return step


def for_now(attempt: Attempt, goes_on: Callable[[], bool]) -> Work[Indices | Verdict | None]:
    """The attempt's outcome, if it comes while ``goes_on`` holds. If not, the attempt may be resumed."""
    while goes_on():
        if not isinstance(step := advance(attempt), Step):
            return step
        yield step
    return None


def is_decided(outcome: Indices | Verdict) -> bool:
    return not isinstance(outcome, Verdict) or outcome.status is Status.EXHAUSTED
