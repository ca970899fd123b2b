"""Proposes uniform cyclic orders, for graphs that lack few arcs. Each ends at its first missing arc."""

from __future__ import annotations

from math import lgamma, log

import numpy as np

from pyhc.backends.protocol import Search, Step, rows_per_batch
from pyhc.backends.steps import PAUSE
from pyhc.fast.methods.rejection.kernels import TICKS_PER_ENTRY, TICKS_PER_WORD_MADE, kernels, word_batches
from pyhc.fast.structure.segments import Segments

_WORDS_PER_STEP = 1 << 20
_TICKS_PER_WORD = 0.008


def log_ticks(segments: Segments) -> float:
    """The logarithm of the ticks for one draw, if the graph had only one circuit."""
    missing_share = 1 - np.count_nonzero(segments.follows) / segments.follows.size
    return lgamma(segments.total) + log(_TICKS_PER_WORD / missing_share)


def draw(segments: Segments, seed: int) -> Search:
    order, placed = np.arange(segments.total, dtype=np.int32), 1
    rows = np.empty((rows_per_batch(len(segments.vertices)), segments.total), np.int32)
    follows = segments.follows.view(np.int8)
    batches = word_batches(seed, _WORDS_PER_STEP)
    while True:
        words = next(batches)
        placed, found, spent = kernels.shuffle(follows, segments.turned, words, order, placed, rows)
        ticks = PAUSE.ticks + TICKS_PER_WORD_MADE * len(words) + _TICKS_PER_WORD * spent
        ticks += TICKS_PER_ENTRY * found * segments.total
        yield Step(segments.spelled_out(rows[:found]) if found else None, ticks=ticks)
