"""The pool of all cyclic orders, for graphs that lack few arcs. A try ends at the first missing one."""

from __future__ import annotations

from math import lgamma, log

import numpy as np

from pyhc.backends.protocol import Search, Step, rows_per_batch
from pyhc.fast.methods.rejection.kernels import kernels, word_batches
from pyhc.fast.structure.segments import Segments

_WORDS_PER_STEP = 1 << 20
_SECONDS_PER_WORD = 8e-9


def log_seconds(segments: Segments) -> float:
    """Of the time for as many tries as the pool has orders."""
    missing_share = 1 - np.count_nonzero(segments.follows) / segments.follows.size
    return lgamma(segments.total) + log(_SECONDS_PER_WORD / missing_share)


def draw(segments: Segments, seed: int) -> Search:
    batches = word_batches(seed, _WORDS_PER_STEP)
    order, placed = np.arange(segments.total, dtype=np.int32), 1
    rows = np.empty((rows_per_batch(len(segments.vertices)), segments.total), np.int32)
    follows = segments.follows.view(np.int8)
    while True:
        placed, found = kernels.shuffle(follows, segments.turned, next(batches), order, placed, rows)
        yield Step(segments.spelled_out(rows[:found]) if found else None)
