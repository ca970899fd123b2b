"""A search that takes turns with others on one thread."""

from __future__ import annotations

import time

from pyhc.backends.protocol import Search, Step, Verdict


class Timed:
    """Keeps count of the time that a search has had, and of how far it says it has got."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.seconds = 0.0
        self.share_done = 0.0

    def advance(self) -> Step | Verdict:
        start = time.perf_counter()
        try:
            step = next(self.search)
        except StopIteration as end:
            verdict: Verdict = end.value
            return verdict
        self.seconds += time.perf_counter() - start
        self.share_done = step.share_done or self.share_done
        return step
