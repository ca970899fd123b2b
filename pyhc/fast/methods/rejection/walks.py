"""The pool of walks along arcs, for graphs that lack many, if their degrees are high and much alike.

fortran/fast/rejection/README.md shows why all complete walks are equally likely. The kernel rounds each
step's probability up, to a whole number of a word's values, and `Walks.draw` takes the excess away again.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from math import exp, floor, inf, log, prod

import numpy as np
from numpy.typing import NDArray

from pyhc.backends.protocol import Search, Step, rows_per_batch
from pyhc.backends.steps import PAUSE, Work
from pyhc.fast.kernels import zeros
from pyhc.fast.methods.rejection.kernels import kernels, word_batches
from pyhc.fast.structure.segments import Segments

_ARCS_PER_STEP = 1 << 21
_ARCS_PER_WORD = 10  # what a word costs besides its arcs
_SECONDS_PER_ARC = 2e-9
_SURVEYED_STEPS, _SURVEYED_WALKS = 5, 8  # at least
_MOST_ROWS = 1024
_LOG_MARGIN = 1e-6  # far more than floating point can be out by


class Walks:
    def __init__(self, segments: Segments) -> None:
        self._segments, total = segments, segments.total
        log_h = [0.0]
        for _ in range(total):
            log_h.append(log_h[-1] + exp(-log_h[-1]))
        self._urgency = np.concatenate([[0], np.exp(-np.array(log_h[:-1]))])
        self._scale = 2.0**32 - 2 * total  # room to round up

        matrix = segments.in_any_orientation()
        ways_in, ways_out = (np.count_nonzero(matrix, axis=axis) for axis in (0, 1))
        forwards, backwards = (float((np.array(log_h)[ways[1:]] - 1).sum()) for ways in (ways_in, ways_out))
        self._is_backwards, self._log_size = backwards < forwards, min(forwards, backwards)
        self._matrix, self._ways_in = (matrix.T, ways_out) if self._is_backwards else (matrix, ways_in)
        self._ways_in[0] = 0  # the walks start there
        arcs_per_word = _ARCS_PER_WORD + int(ways_out.mean())
        self._words_per_step = 1 + _ARCS_PER_STEP // arcs_per_word
        # Of the time for as many tries as the pool has walks. Half of a walk is a fair guess at a try.
        self.log_seconds = self._log_size + log(_SECONDS_PER_ARC * arcs_per_word * total / 2)

    def draw(self, seed: int) -> Search:
        chance, total = random.Random(seed), self._segments.total
        least_share = _whole_exp((total - 1) * log(self._scale) - self._log_size - _LOG_MARGIN)
        batches = self._batches(seed, is_survey=False)
        while True:
            rows, _ = next(batches)
            shares = list(map(prod, rows[:, 1, :-1].tolist()))
            assert all(share >= least_share for share in shares)
            orders = rows[np.array([chance.randrange(share) < least_share for share in shares], bool), 0]
            yield Step(
                self._segments.circuits_among(orders[:, ::-1] if self._is_backwards else orders, chance)
            )

    def estimate_log_circuits(self) -> Work[float]:
        """Of the number of circuits, each way round. It is likelier too low than too high."""
        batches = self._batches(0, is_survey=True)
        for _ in range(_SURVEYED_STEPS + _SURVEYED_WALKS * self._segments.total // self._words_per_step):
            _, chance = next(batches)
            yield PAUSE
        return log(chance) + self._log_size if chance else -inf

    def _batches(self, seed: int, *, is_survey: bool) -> Iterator[tuple[NDArray[np.int64], float]]:
        """The kernel's rows for each step, and in a survey about how likely a walk is to close a cycle."""
        total, placed, spent = self._segments.total, 1, 0
        starts = np.concatenate([[0], np.count_nonzero(self._matrix, axis=1).cumsum()], dtype=np.int32)
        heads = np.broadcast_to(np.arange(total, dtype=np.int32), self._matrix.shape)[self._matrix]
        graph = starts, heads, self._ways_in.astype(np.int32), self._urgency, self._scale
        state, chances = (zeros(total), zeros(total), np.zeros(total, np.int64)), np.zeros(2)
        rows = np.empty((min(rows_per_batch(len(self._segments.vertices)), _MOST_ROWS), 2, total), np.int64)
        for words in word_batches(seed, self._words_per_step):
            placed, found = kernels.walk(*graph, words, *state, placed, rows, is_survey, chances)
            spent += len(words)
            yield rows[:found], chances[1] * total / spent


def _whole_exp(power: float) -> int:
    """An integer of any size, at most e ** power."""
    shift = max(0, floor(power / log(2)) - 52)
    return floor(exp(power - shift * log(2))) << shift
