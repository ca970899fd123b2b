"""The method "rejection": rejection sampling (von Neumann, 1951) from cyclic orders of the segments.

Each kind of proposal gives every circuit the same probability. Of `shuffles` and `walks`, the better has the
lesser product of the cost of a proposal and the reciprocal of that probability. If it is slow to give a draw,
`independent_sets` is considered too. All costs are worked out in ticks, and none is measured.
"""

from __future__ import annotations

from contextlib import closing
from itertools import islice
from math import log

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search
from pyhc.backends.steps import gave_up, pause_after
from pyhc.fast.methods.rejection import independent_sets, shuffles
from pyhc.fast.methods.rejection.walks import Walks
from pyhc.fast.settings import Settings
from pyhc.fast.structure.segments import Segments, segments_of
from pyhc.fast.switches import is_on

_STEPS_BEFORE_ESTIMATE = 4
_MOST_LOG_TICKS = log(3600e6)  # for one draw: an hour
_SET_UP_ENTRIES = 20_000  # what Python spends on starting, in entries of an array


def draw(instance: Instance, request: Request) -> Search:
    """Draws without end, unless they would be hopelessly rare. It seldom proves that there is no circuit."""
    segments = yield from segments_of(instance.graph)
    return (yield from draw_segments(segments, request.options))


def draw_segments(segments: Segments | None, settings: Settings) -> Search:
    """How many draws a step brings is independent of which they are."""
    if segments is None:
        return gave_up("the graph is too sparse for rejection")
    walks = Walks(segments)
    draws, log_ticks = shuffles.draw(segments, settings.seed), shuffles.log_ticks(segments)
    if walks.log_ticks <= log_ticks and is_on("huber_sampling"):
        draws, log_ticks = walks.draw(settings.seed), walks.log_ticks
    yield pause_after(_SET_UP_ENTRIES + segments.follows.size / 6)
    with closing(draws):
        for step in islice(draws, _STEPS_BEFORE_ESTIMATE):
            yield step
            if step.circuits is not None:
                return (yield from draws)
        log_ticks_each = log_ticks - (yield from walks.estimate_log_circuits())
        if is_on("independent_set_sampling"):
            to_beat = min(log_ticks_each, _MOST_LOG_TICKS)
            if verdict := (yield from independent_sets.draw(segments, settings, to_beat)):
                return verdict
        if log_ticks_each >= _MOST_LOG_TICKS:
            return gave_up("a draw by rejection would take over an hour")
        return (yield from draws)
