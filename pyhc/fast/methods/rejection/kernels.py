"""The kernels of fortran/fast/rejection, and the random words that they spend."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pyhc.adjacency import Indices
from pyhc.fast.kernels import load
from pyhc.fast.seeds import subseed

kernels = load("rejection")

TICKS_PER_WORD_MADE = 0.002
TICKS_PER_ENTRY = 0.008  # of the rows that are returned
_FIRST_BATCH_IS_SMALLER_BY = 256


def word_batches(seed: int, size: int) -> Iterator[Indices]:
    """A batch for each step. They grow to this size, as one draw is often all that is wanted."""
    source, count = np.random.PCG64(subseed(seed, "rejection words")), 1 + size // _FIRST_BATCH_IS_SMALLER_BY
    while True:
        yield source.random_raw((count + 1) // 2).view(np.int32)
        count = min(4 * count, size)
