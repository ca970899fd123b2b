"""The method "rejection": draw evenly from a pool of orders that holds every circuit, until one is a circuit.

The pools `shuffles` and `walks` hold the same circuits, so the better has the lesser product of its size and
the time of a try. If that one is slow to give a draw, `clans` gets its chance. No time is measured.
"""

from __future__ import annotations

from contextlib import closing
from itertools import islice
from math import log

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search
from pyhc.backends.steps import gave_up
from pyhc.fast.methods.rejection import clans, shuffles
from pyhc.fast.methods.rejection.walks import Walks
from pyhc.fast.settings import Settings
from pyhc.fast.structure.segments import Segments, segments_of
from pyhc.result import Status

_STEPS_BEFORE_SURVEY = 4
_HOPELESS = log(3600)  # of the seconds for one draw


def draw(instance: Instance, request: Request) -> Search:
    """Draws without end, unless they would be hopelessly rare. It seldom proves that there is no circuit."""
    segments = yield from segments_of(instance.graph)
    return (yield from draw_segments(segments, request.options))


def draw_segments(segments: Segments | None, settings: Settings) -> Search:
    """How many draws a step brings is independent of which they are."""
    if segments is None:
        return gave_up("the graph is too sparse for rejection")
    walks = Walks(segments)
    log_seconds = min(walks.log_seconds, shuffles.log_seconds(segments))
    draws = (
        walks.draw(settings.seed)
        if log_seconds == walks.log_seconds
        else shuffles.draw(segments, settings.seed)
    )
    with closing(draws):
        for step in islice(draws, _STEPS_BEFORE_SURVEY):
            yield step
            if step.circuits is not None:
                return (yield from draws)
        log_seconds_each = log_seconds - (yield from walks.estimate_log_circuits())
        verdict = yield from clans.draw(segments, settings, min(log_seconds_each, _HOPELESS))
        if verdict.status is Status.EXHAUSTED:
            return verdict
        return (
            (yield from draws)
            if log_seconds_each < _HOPELESS
            else gave_up("a draw by rejection would take over an hour")
        )
