"""Proposals for graphs whose missing arcs lie mostly within a few large independent sets.

Hardly any cyclic order keeps the members of such a set apart. But the method "twins" can draw uniformly among
the orders that do, which leaves only the other missing arcs to reject for. Any partition into independent
sets gives uniform draws, so a greedy colouring will serve.
"""

from __future__ import annotations

from math import log

import numpy as np

from pyhc.backends.protocol import Step, Verdict
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.methods.twins.effort import TICKS_PER_SUM, Effort, TablesTooLarge
from pyhc.fast.methods.twins.interleaving import Interleaving
from pyhc.fast.methods.twins.quotient import Part
from pyhc.fast.seeds import substream
from pyhc.fast.settings import Settings
from pyhc.fast.structure.segments import Segments

_ROUGH_TICKS_PER_SEGMENT = 10  # assumed of a proposal, before there are tables to say
_SEGMENTS_PER_STEP = 500
_ENTRIES_PER_STEP = 1 << 19
_ENTRIES_PER_SET = 3000  # what Python spends on one, in entries of an array


def draw(segments: Segments, settings: Settings, log_ticks_to_beat: float) -> Work[Verdict | None]:
    """Draws; or None, if each is likely to take longer than that. A step is a fixed number of proposals."""
    least_log_acceptance = log(_ROUGH_TICKS_PER_SEGMENT * segments.total) - log_ticks_to_beat
    sets = yield from _independent_sets(segments, least_log_acceptance)
    if sets is None:
        return None
    parts = [Part([members], [], [0], np.zeros((1, 1), bool)) for members in sets]
    cost = Interleaving.cost(parts)
    if log(TICKS_PER_SUM * cost.sums) > log_ticks_to_beat:
        return None
    effort = Effort(cost, settings, is_drawing=True)
    tables = Interleaving(parts, effort)
    try:
        yield from tables.fill()
    except TablesTooLarge:
        return None
    yield effort.last_step()
    stream = substream(settings.seed, "independent sets")
    while tables.total:
        orders = []
        for _ in range(1 + _SEGMENTS_PER_STEP // segments.total):
            orders.append((yield from tables.draw(stream)))
        yield Step(
            segments.circuits_among(np.array(orders), stream), ticks=len(orders) * tables.ticks_per_draw
        )
    return Verdict()


def _independent_sets(segments: Segments, least_log_acceptance: float) -> Work[list[list[int]] | None]:
    """The largest first. None if too few of the orders that keep them apart are likely to be circuits."""
    total, follows = segments.total, segments.in_any_orientation()
    degrees = np.count_nonzero(follows, axis=1)
    is_apart, is_left = ~(follows | follows.T), np.ones(total, bool)
    np.fill_diagonal(is_apart, False)
    sets, log_acceptance, entries = [], 0.0, 0
    while is_left.any():
        members = [int(is_left.argmax())]
        may_join = is_apart[members[0]] & is_left
        candidates = np.flatnonzero(may_join)
        # One that lacks its arcs to the first only by accident is apart from few others, and so comes last.
        shared = np.count_nonzero(is_apart[candidates] & may_join, axis=1)
        for segment in candidates[np.argsort(-shared, kind="stable")].tolist():
            if may_join[segment]:
                members.append(segment)
                may_join &= is_apart[segment]
        is_left[members] = False
        sets.append(members)
        log_acceptance += np.log((degrees[members] / max(1, total - len(members))).clip(1e-9, 1)).sum()
        if log_acceptance < least_log_acceptance:
            return None
        if (entries := entries + _ENTRIES_PER_SET + total * len(candidates) // 8) > _ENTRIES_PER_STEP:
            yield pause_after(entries)
            entries = 0
    yield pause_after(entries)
    return sorted(sets, key=len, reverse=True) if len(sets) > 1 else None
