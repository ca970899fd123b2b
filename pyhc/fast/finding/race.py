"""Runs several attempts by turns, or side by side, until one decides the question."""

from __future__ import annotations

import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Step, Verdict
from pyhc.fast.attempts import GAVE_UP, WAITING, Attempt, is_decided
from pyhc.fast.threads import Task, Threads
from pyhc.machine import is_out_of_memory
from pyhc.result import Status


@dataclass(eq=False)
class Runner:
    """An attempt that gets turns in proportion to its ``share``."""

    attempt: Attempt
    share: float
    spent: float = 0.0
    outcome: Indices | Verdict | None = None

    def lead(self) -> float:
        return self.spent / self.share

    def lacked_memory(self) -> bool:
        return isinstance(self.outcome, Verdict) and self.outcome.status is Status.MEMORY_LIMIT

    def advance(self) -> Step:
        try:
            return next(self.attempt)
        except StopIteration as end:
            self.outcome = end.value
        except Exception as error:
            if not is_out_of_memory(error):
                raise
            self.outcome = Verdict(Status.MEMORY_LIMIT)
        return WAITING

    def advance_timed(self) -> Step:
        start = time.perf_counter()
        step = self.advance()
        self.spent += time.perf_counter() - start
        return step

    def close(self) -> None:
        # An attempt that is still in mid-step on some thread is closed when that thread lets go of it.
        with suppress(ValueError):
            self.attempt.close()


def race(runners: Sequence[Runner], jobs: int) -> Attempt:
    """The first outcome that decides. One job counts steps, not time, so it always ends the same way."""
    with ExitStack() as stack:
        for runner in runners:
            stack.callback(runner.close)
        outcome = yield from _by_turns(list(runners)) if jobs == 1 else _side_by_side(list(runners), jobs)
    return Verdict(Status.MEMORY_LIMIT) if all(map(Runner.lacked_memory, runners)) else outcome


def _by_turns(runners: list[Runner]) -> Attempt:
    while runners:
        runner = min(runners, key=Runner.lead)
        step = runner.advance()
        runner.spent += step is not WAITING
        yield step
        if runner.outcome is not None:
            if is_decided(runner.outcome):
                return runner.outcome
            runners.remove(runner)
    return GAVE_UP


def _side_by_side(idle: list[Runner], jobs: int) -> Attempt:
    busy: dict[Task[Step], Runner] = {}
    with Threads(jobs) as threads:
        while idle or busy:
            idle.sort(key=Runner.lead)
            while idle and len(busy) < jobs:
                runner = idle.pop(0)
                busy[threads.submit(runner.advance_timed)] = runner
            backtracks = 0
            for turn in threads.wait(busy):
                runner = busy.pop(turn)
                backtracks += turn.result().backtracks
                if runner.outcome is None:
                    idle.append(runner)
                elif is_decided(runner.outcome):
                    return runner.outcome
            yield Step(backtracks=backtracks)
    return GAVE_UP
