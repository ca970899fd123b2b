"""Rejection for graphs whose missing arcs lie mostly within *clans*: large sets with no arc inside.

Hardly any order keeps the members of such a clan apart. But the method "twins" can draw among the orders that
do, which leaves only the other missing arcs to reject for. Any division into clans gives uniform draws, so a
greedy one will serve.
"""

from __future__ import annotations

import random

import numpy as np

from pyhc.backends.protocol import Search, Step, Verdict
from pyhc.fast.attempts import GAVE_UP, WAITING, Work
from pyhc.fast.chains import Chains
from pyhc.fast.methods.twins.effort import Effort, OutOfMemory
from pyhc.fast.methods.twins.quotient import Part
from pyhc.fast.methods.twins.weaving import Weaving
from pyhc.fast.settings import Settings
from pyhc.fast.steps import advance

_CHAINS_PER_STEP = 500
_ENTRIES_PER_STEP = 1 << 22


def find_clans(chains: Chains, least_log_chance: float) -> Work[list[list[int]] | None]:
    """The clans, the largest first; or None if too few of the orders that keep them apart are circuits."""
    total = chains.total
    is_fixed = chains.turned[:total] == np.arange(total)
    follows = chains.follows[:total, :total]
    is_apart = ~(follows | follows.T) & is_fixed & is_fixed[:, None]
    np.fill_diagonal(is_apart, False)
    degrees, is_left = chains.degrees(axis=1), np.ones(total, bool)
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


def draw_among(clans: list[list[int]], chains: Chains, settings: Settings) -> Search:
    """Each step is a fixed number of tries. How often it is `WAITING` meanwhile depends on what is drawn."""
    parts = [Part([clan], [], [0], np.zeros((1, 1), bool)) for clan in clans]
    weaving = Weaving(parts, Effort(Weaving.cost(parts), settings, is_drawing=True))
    try:
        yield from weaving.fill()
    except (OutOfMemory, MemoryError):
        return GAVE_UP
    chance = random.Random(settings.seed)
    reversible = chains.turned[chains.total :].tolist()
    while weaving.total:
        orders = []
        for _ in range(1 + _CHAINS_PER_STEP // chains.total):
            pose_of = np.arange(chains.total)
            turned = [chain for chain in reversible if chance.getrandbits(1)]
            pose_of[turned] = chains.turned[turned]
            order = pose_of[(yield from _uncounted(weaving.draw(chance)))]
            if chains.follows[order, np.roll(order, -1)].all():
                orders.append(order)
        yield Step(chains.spelled_out(np.array(orders)) if orders else None)
    return Verdict()


def _uncounted(work: Work[list[int]]) -> Work[list[int]]:
    while isinstance(outcome := advance(work), Step):
        yield WAITING
    return outcome
