"""The one loop that drives a search and applies its limits."""

from __future__ import annotations

import time
from collections.abc import Generator, Hashable, Iterator, Sequence
from contextlib import closing

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.protocol import OUT_OF_MEMORY, Exact, Reason, Search, Step
from pyhc.machine import is_out_of_memory
from pyhc.questions.problem import Problem
from pyhc.result import Circuit, LimitReached, Result, Status


class Run:
    """A search under its limits. The attributes say how far `batches` has got."""

    def __init__(
        self,
        problem: Problem,
        search: Search,
        max_circuits: int | None,
        time_limit: float | None,
        started: float | None = None,
    ) -> None:
        """``started`` is when the time limit began to run, if that was before the first step."""
        self.graph = problem.graph
        self.count = 0
        self.backtracks = 0
        self.share_done: float | None = None
        self.status: Status | None = None
        self.bound: Exact | None = None
        self.excuse = ""  # why it gave up, if no limit of the caller's stopped it
        self._why_none: Reason | None = None
        self._problem = problem
        self._search = search
        self._max_circuits = max_circuits
        self._time_limit, self._started = time_limit, started

    def batches(self) -> Generator[Indices, None, None]:
        """Yield after every step what it found, often nothing, as rows of the graph's vertex numbers."""
        started = time.monotonic() if self._started is None else self._started
        deadline = None if self._time_limit is None else started + self._time_limit
        with closing(self._search):
            while True:
                try:
                    rows = self._take(next(self._search))
                except StopIteration as end:
                    self.status, self.excuse = end.value.status, end.value.excuse
                    if self.status is Status.EXHAUSTED and self.count == 0:
                        self._why_none = end.value.reason
                    return
                except Exception as error:
                    if not is_out_of_memory(error):
                        raise
                    self.status, self.excuse = OUT_OF_MEMORY.status, OUT_OF_MEMORY.excuse
                    return
                if self.count == self._max_circuits:
                    self.status = Status.CIRCUIT_LIMIT
                    break
                yield rows
                if deadline is not None and time.monotonic() >= deadline:
                    self.status = Status.TIME_LIMIT
                    return
        # The search is closed first, so that no thread works on while the caller holds the last batch.
        yield rows

    @property
    def reason(self) -> str | None:
        """Why there is none, once that is proved. Wording it can take longer than a small search."""
        if self._why_none is None:
            return None
        return self._problem.explain(self._why_none) + _note_on_case(self.graph._labels)

    def labelled(self, rows: Indices) -> list[Circuit]:
        return list(self.each_labelled(rows)) if len(rows) else []

    def each_labelled(self, rows: Indices) -> Iterator[Circuit]:
        labels = iter(self.graph._label_array.take(rows.ravel()).tolist())
        return zip(*[labels] * rows.shape[1], strict=True)

    def result(self, circuits: list[Circuit]) -> Result:
        assert self.status is not None
        return Result(circuits, self.count, self.backtracks, self.status, self.reason)

    def limit_reached(self) -> LimitReached:
        limit = LimitReached(self.result([]))
        limit._excuse = self.excuse
        return limit

    def _take(self, step: Step) -> Indices:
        rows = step.circuits
        if rows is None or not len(rows):
            rows = np.empty((0, len(self.graph._labels)), np.int32)
        found = len(rows) + step.counted
        if self._max_circuits is not None:
            found = min(found, self._max_circuits - self.count)
        self.count += found
        self.backtracks += step.backtracks
        if step.share_done is not None:
            self.share_done = step.share_done
        if step.bound is not None:
            self.bound = step.bound
        return rows[: min(found, len(rows))]


def _note_on_case(labels: Sequence[Hashable]) -> str:
    """A mistyped name is one vertex too many. Where many labels differ only in case, they are meant to."""
    firsts: dict[str, str] = {}
    names = () if isinstance(labels, range) else (label for label in labels if isinstance(label, str))
    pairs = [(first, name) for name in names if (first := firsts.setdefault(name.casefold(), name)) != name]
    if not 0 < len(pairs) <= len(labels) / 3:
        return ""
    return f" (the labels {pairs[0][0]!r} and {pairs[0][1]!r} differ only in case, and so are two vertices)"
