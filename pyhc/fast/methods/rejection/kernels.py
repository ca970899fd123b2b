"""The kernels of fortran/fast/rejection, and the random words that they spend."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pyhc.adjacency import Indices
from pyhc.fast.kernels import load

kernels = load("rejection")

_FIRST_BATCH_IS_SMALLER_BY = 256


def word_batches(seed: int, size: int) -> Iterator[Indices]:
    """A batch for each step. They grow to this size, as one draw is often all that is wanted."""
    source, count = np.random.PCG64(seed), 1 + size // _FIRST_BATCH_IS_SMALLER_BY
    while True:
        yield source.random_raw((count + 1) // 2).view(np.int32)
        count = min(4 * count, size)
