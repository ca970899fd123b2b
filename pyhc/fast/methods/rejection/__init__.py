"""The method "rejection": put the vertices in a random order, and start again at the first missing arc.

Every cyclic order is as likely as any other, so those that are kept are uniform among the circuits. Where
that would keep too few, `clans` tries only among some of the orders, which include every circuit.
"""

from __future__ import annotations

from math import inf, lgamma, log

import numpy as np

from pyhc.adjacency import Adjacency
from pyhc.backends import load_extension
from pyhc.backends.protocol import Request, Search, Step, Verdict, rows_per_batch
from pyhc.fast.attempts import GAVE_UP
from pyhc.fast.chains import Chains, chains_of
from pyhc.fast.methods.rejection.clans import draw_among, find_clans
from pyhc.fast.settings import Settings
from pyhc.result import Status

_kernels = load_extension("pyhc.fast._rejection")

_FIRST_WORDS, _MOST_WORDS = 1 << 12, 1 << 20  # random words in a step; each places one chain
_SHUFFLES_PER_WOVEN_CHAIN = 100  # in time: a try among clans is far slower than a plain one
_HOPELESS_CHANCE = 1e-11  # that an order is a circuit: hours a draw, as the bound is generous


def draw(graph: Adjacency, request: Request) -> Search:
    """Draws without end, unless they would be hopelessly rare. It seldom proves that there is no circuit."""
    chains = yield from chains_of(graph)
    if isinstance(chains, Verdict):
        return chains if chains.status is Status.EXHAUSTED else GAVE_UP
    return (yield from draw_chains(chains, request.options))


def draw_chains(chains: Chains, settings: Settings) -> Search:
    """Whether a step brings draws, and how many, is independent of which they are."""
    log_chance = _log_chance_at_most(chains)
    to_beat = max(log_chance, log(_HOPELESS_CHANCE)) + log(_SHUFFLES_PER_WOVEN_CHAIN * chains.total)
    if to_beat < 0 and (clans := (yield from find_clans(chains, to_beat))):
        return (yield from draw_among(clans, chains, settings))
    return GAVE_UP if log_chance < log(_HOPELESS_CHANCE) else (yield from _shuffle(chains, settings.seed))


def _shuffle(chains: Chains, seed: int) -> Search:
    source, word_count = np.random.PCG64(seed), _FIRST_WORDS
    order, placed = np.arange(chains.total, dtype=np.int32), 1
    rows = np.empty((rows_per_batch(len(chains.vertices)), chains.total), np.int32)
    while True:
        words = source.random_raw(word_count // 2).view(np.int32)
        placed, found = _kernels.shuffle(
            chains.follows.view(np.int8), chains.turned, words, order, placed, rows
        )
        yield Step(chains.spelled_out(rows[:found]) if found else None)
        word_count = min(4 * word_count, _MOST_WORDS)


def _log_chance_at_most(chains: Chains) -> float:
    """By Bregman's bound on the cycle covers: the product of d! ** (1 / d) over the out- or in-degrees d."""
    covers = min(
        sum(lgamma(degree + 1) / degree if degree else -inf for degree in chains.degrees(axis).tolist())
        for axis in (0, 1)
    )
    return covers - lgamma(chains.total)
