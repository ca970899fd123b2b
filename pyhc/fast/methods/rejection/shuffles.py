"""The pool of all cyclic orders, for graphs that lack few arcs. A try ends at the first missing one."""

from __future__ import annotations

from math import lgamma, log

import numpy as np

from pyhc.backends.protocol import Search, Step, rows_per_batch
from pyhc.fast.chains import Chains
from pyhc.fast.methods.rejection.kernels import kernels, word_batches

_WORDS_PER_STEP = 1 << 20
_SECONDS_PER_WORD = 8e-9


def log_seconds(chains: Chains) -> float:
    """Of the time for as many tries as the pool has orders."""
    missing_share = 1 - np.count_nonzero(chains.follows) / chains.follows.size
    return lgamma(chains.total) + log(_SECONDS_PER_WORD / missing_share)


def draw(chains: Chains, seed: int) -> Search:
    batches = word_batches(seed, _WORDS_PER_STEP)
    order, placed = np.arange(chains.total, dtype=np.int32), 1
    rows = np.empty((rows_per_batch(len(chains.vertices)), chains.total), np.int32)
    follows = chains.follows.view(np.int8)
    while True:
        placed, found = kernels.shuffle(follows, chains.turned, next(batches), order, placed, rows)
        yield Step(chains.spelled_out(rows[:found]) if found else None)
