"""Searches as building blocks: generators that take steps, and then return their answer."""

from __future__ import annotations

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
WAITING = Step(ticks=0)  # how often a search waits depends on the clock, so waiting counts as no work

_ENTRIES_PER_TICK = 100  # in a pass of NumPy's over an array


def pause_after(entries: float) -> Step:
    """A step for passes over so many array entries in all."""
    return Step(ticks=PAUSE.ticks + entries / _ENTRIES_PER_TICK)


def gave_up(excuse: str) -> Verdict:
    """The verdict of an incomplete method that has tried what it can."""
    return Verdict(Status.BACKTRACK_LIMIT, excuse=excuse)


def beyond_reach(excuse: str = "") -> Verdict:
    """The verdict of a method that cannot take an instance. With no excuse, memory_limit is why."""
    return Verdict(Status.MEMORY_LIMIT, excuse=excuse)


def advance(work: Work[_Answer]) -> Step | _Answer:
    """The next step, or else the answer."""
    try:
        return next(work)
    except StopIteration as end:
        answer: _Answer = end.value
        return answer


def finish(work: Work[_Answer]) -> _Answer:
    """The answer, without a pause."""
    while isinstance(outcome := advance(work), Step):
        pass
    return outcome


def as_search(attempt: Attempt) -> Search:
    outcome = yield from attempt
    if isinstance(outcome, Verdict):
        return outcome
    yield Step(outcome[None])
    return Verdict(Status.CIRCUIT_LIMIT)


def as_attempt(search: Search) -> Attempt:
    """Follow a search to its first circuit."""
    with closing(search):
        while isinstance(step := advance(search), Step):
            yield Step(backtracks=step.backtracks, ticks=step.ticks)
            if step.circuits is not None and len(step.circuits):
                circuit: Indices = step.circuits[0]
                return circuit
    return step


def with_steps_changed(search: Search, change: Callable[[Step], Step]) -> Search:
    with closing(search):
        while isinstance(step := advance(search), Step):
            yield change(step)
    return step


def with_rows_changed(search: Search, change: Callable[[Indices], Indices]) -> Search:
    def changed(step: Step) -> Step:
        rows = step.circuits
        return step if rows is None or not len(rows) else step._replace(circuits=change(rows))

    return with_steps_changed(search, changed)


def for_now(attempt: Attempt, goes_on: Callable[[], bool]) -> Work[Indices | Verdict | None]:
    """The attempt's outcome, if it comes while ``goes_on`` holds. If not, the attempt may be resumed."""
    while goes_on():
        if not isinstance(step := advance(attempt), Step):
            return step
        yield step
    return None


def is_decided(outcome: Indices | Verdict) -> bool:
    """Whether a search has done what was asked of it, and has not just stopped."""
    return not isinstance(outcome, Verdict) or outcome.status in (Status.EXHAUSTED, Status.CIRCUIT_LIMIT)
