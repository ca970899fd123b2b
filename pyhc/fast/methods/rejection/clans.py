"""The pool for graphs whose missing arcs lie mostly within *clans*: large sets with no arc inside.

Hardly any order keeps the members of such a clan apart. But the method "twins" can draw among the orders that
do, which leaves only the other missing arcs to reject for. Any division into clans gives uniform draws, so a
greedy one will serve.
"""

from __future__ import annotations

import random
from math import log

import numpy as np

from pyhc.backends.protocol import Search, Step, Verdict
from pyhc.backends.steps import WAITING, Work, advance, gave_up
from pyhc.fast.methods.twins.effort import SECONDS_PER_SUM, Effort, OutOfMemory
from pyhc.fast.methods.twins.quotient import Part
from pyhc.fast.methods.twins.weaving import Weaving
from pyhc.fast.settings import Settings
from pyhc.fast.structure.segments import Segments

_NO_BETTER = gave_up("independent sets do not help")
_SECONDS_PER_CHAIN = 1e-5  # in a try
_CHAINS_PER_STEP = 500
_ENTRIES_PER_STEP = 1 << 22


def draw(segments: Segments, settings: Settings, log_seconds_to_beat: float) -> Search:
    """Draws, unless each is likely to take longer than that.

    A step is a fixed number of tries. How often it is `WAITING` meanwhile depends on what is drawn.
    """
    clans = yield from _clans(segments, log(_SECONDS_PER_CHAIN * segments.total) - log_seconds_to_beat)
    if clans is None:
        return _NO_BETTER
    parts = [Part([clan], [], [0], np.zeros((1, 1), bool)) for clan in clans]
    cost = Weaving.cost(parts)
    if log(SECONDS_PER_SUM * cost.sums) > log_seconds_to_beat:
        return _NO_BETTER
    weaving = Weaving(parts, Effort(cost, settings, is_drawing=True))
    try:
        yield from weaving.fill()
    except (OutOfMemory, MemoryError):
        return _NO_BETTER
    chance = random.Random(settings.seed)
    while weaving.total:
        orders = []
        for _ in range(1 + _CHAINS_PER_STEP // segments.total):
            orders.append((yield from _uncounted(weaving.draw(chance))))
        yield Step(segments.circuits_among(np.array(orders), chance))
    return Verdict()


def _clans(segments: Segments, least_log_chance: float) -> Work[list[list[int]] | None]:
    """The largest first. None if too few of the orders that keep them apart are likely to be circuits."""
    total, follows = segments.total, segments.in_any_orientation()
    degrees = np.count_nonzero(follows, axis=1)
    is_apart, is_left = ~(follows | follows.T), np.ones(total, bool)
    np.fill_diagonal(is_apart, False)
    clans, log_chance, entries = [], 0.0, 0
    while is_left.any():
        clan = [int(is_left.argmax())]
        may_join = is_apart[clan[0]] & is_left
        candidates = np.flatnonzero(may_join)
        # Those who are apart from the first only by the way are apart from few of the others.
        kinship = np.count_nonzero(is_apart[candidates] & may_join, axis=1)
        for chain in candidates[np.argsort(-kinship, kind="stable")].tolist():
            if may_join[chain]:
                clan.append(chain)
                may_join &= is_apart[chain]
        is_left[clan] = False
        clans.append(clan)
        log_chance += np.log((degrees[clan] / max(1, total - len(clan))).clip(1e-9, 1)).sum()
        if log_chance < least_log_chance:
            return None
        if (entries := entries + total * len(candidates)) > _ENTRIES_PER_STEP:
            entries = 0
            yield Step()
    return sorted(clans, key=len, reverse=True) if len(clans) > 1 else None


def _uncounted(work: Work[list[int]]) -> Work[list[int]]:
    while isinstance(outcome := advance(work), Step):
        yield WAITING
    return outcome
