"""Puts many instances to one backend, under one cap on backtracks."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Backend, Goal, Request, Search, Step, Verdict
from pyhc.backends.steps import Work, is_decided, with_steps_changed


class Stopped(Exception):
    """One search met a limit, so the whole has no answer."""

    def __init__(self, verdict: Verdict) -> None:
        self.verdict = verdict


class Solver:
    def __init__(self, backend: Backend, request: Request, options: Mapping[str, Any]) -> None:
        self.verdict = Verdict()  # of the latest search
        self._backend, self._backtracks_left = backend, request.max_backtracks
        # A method that the caller chose for one goal may be unable to meet the others.
        unforced = {name: value for name, value in options.items() if name != "method"}
        self._settings_for = {
            goal: backend.check_options and backend.check_options(goal, unforced)
            for goal in (Goal.FIND, Goal.LIST, Goal.COUNT)
        } | {request.goal: request.options}
        self.keeps_order = backend.name == "fast" and (request.goal is Goal.COUNT or "method" not in options)

    def search(self, instance: Instance, goal: Goal, change: Callable[[Step], Step]) -> Search:
        """The backend's steps, each changed. Raises `Stopped` at a limit."""

        def charged(step: Step) -> Step:
            if self._backtracks_left is not None:
                self._backtracks_left -= step.backtracks
            return change(step)

        most = 1 if goal is Goal.FIND else None
        request = Request(goal, most, self._backtracks_left, self._settings_for[goal])
        self.verdict = yield from with_steps_changed(self._backend.start(instance, request), charged)
        if not is_decided(self.verdict):
            raise Stopped(self.verdict)
        return self.verdict

    def count(self, instance: Instance, goal: Goal = Goal.COUNT) -> Work[int]:
        """How many tours the search meets. Its steps hide them, since they are no classes."""
        total = 0

        def hidden(step: Step) -> Step:
            nonlocal total
            total += step.found
            return step._replace(circuits=None, counted=0)

        yield from self.search(instance, goal, hidden)
        return total
