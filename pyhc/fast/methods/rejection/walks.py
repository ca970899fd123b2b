"""Proposes walks along arcs by Huber's bound (Huber, 2006), for graphs of high and similar degrees.

fortran/fast/rejection/walks.f90 shows why all complete walks are equally likely. The kernel rounds each
step's probability up, to a whole number of a word's values. `Walks.draw` corrects for that by one more
rejection, in exact integers.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import exp, floor, inf, log, prod

import numpy as np
from numpy.typing import NDArray

from pyhc.backends.protocol import Search, Step, rows_per_batch
from pyhc.backends.steps import PAUSE, Work
from pyhc.fast.kernels import zeros
from pyhc.fast.methods.rejection.kernels import TICKS_PER_WORD_MADE, kernels, word_batches
from pyhc.fast.seeds import substream
from pyhc.fast.structure.segments import Segments

_ARCS_PER_STEP = 1 << 21
_ARCS_PER_WORD = 10  # what a word costs besides its arcs
_TICKS_PER_ARC = 0.002
_TICKS_PER_CORRECTED_STEP = 0.1
_ESTIMATE_STEPS, _ESTIMATE_WALKS = 5, 8  # at least
_MOST_ROWS = 1024
_LOG_MARGIN = 1e-6  # far more than floating point can be out by


class Walks:
    def __init__(self, segments: Segments) -> None:
        self._segments, total = segments, segments.total
        log_h = [0.0]
        for _ in range(total):
            log_h.append(log_h[-1] + exp(-log_h[-1]))
        self._weights = np.concatenate([[0], np.exp(-np.array(log_h[:-1]))])
        self._scale = 2.0**32 - 2 * total  # room to round up

        matrix = segments.in_any_orientation()
        in_degrees, out_degrees = (np.count_nonzero(matrix, axis=axis) for axis in (0, 1))
        forwards, backwards = (
            float((np.array(log_h)[degrees[1:]] - 1).sum()) for degrees in (in_degrees, out_degrees)
        )
        self._is_backwards, self._log_bound = backwards < forwards, min(forwards, backwards)
        self._matrix, self._in_degrees = (
            (matrix.T, out_degrees) if self._is_backwards else (matrix, in_degrees)
        )
        self._in_degrees[0] = 0  # the walks start there
        arcs_per_word = _ARCS_PER_WORD + int(out_degrees.mean())
        self._words_per_step = 1 + _ARCS_PER_STEP // arcs_per_word
        self._ticks_per_word = _TICKS_PER_ARC * arcs_per_word
        # For one draw, if the graph had only one circuit. A proposal is taken to fail halfway.
        self.log_ticks = self._log_bound + log(self._ticks_per_word * total / 2)

    def draw(self, seed: int) -> Search:
        stream, total = substream(seed, "walks"), self._segments.total
        least_width = _whole_exp((total - 1) * log(self._scale) - self._log_bound - _LOG_MARGIN)
        batches = self._batches(seed, is_estimate=False)
        while True:
            rows, _, ticks = next(batches)
            widths = list(map(prod, rows[:, 1, :-1].tolist()))
            assert all(width >= least_width for width in widths)
            orders = rows[np.array([stream.randrange(width) < least_width for width in widths], bool), 0]
            circuits = self._segments.circuits_among(
                orders[:, ::-1] if self._is_backwards else orders, stream
            )
            yield Step(circuits, ticks=ticks + _TICKS_PER_CORRECTED_STEP * len(rows) * total)

    def estimate_log_circuits(self) -> Work[float]:
        """By sequential importance sampling, which tends to fall short. Both directions count."""
        batches = self._batches(0, is_estimate=True)
        for _ in range(_ESTIMATE_STEPS + _ESTIMATE_WALKS * self._segments.total // self._words_per_step):
            _, acceptance, ticks = next(batches)
            yield Step(ticks=ticks)
        return log(acceptance) + self._log_bound if acceptance else -inf

    def _batches(self, seed: int, *, is_estimate: bool) -> Iterator[tuple[NDArray[np.int64], float, float]]:
        """For each step: the kernel's rows, the estimated acceptance rate if asked for, and the ticks."""
        total, placed, spent = self._segments.total, 1, 0
        starts = np.concatenate([[0], np.count_nonzero(self._matrix, axis=1).cumsum()], dtype=np.int32)
        heads = np.broadcast_to(np.arange(total, dtype=np.int32), self._matrix.shape)[self._matrix]
        graph = starts, heads, self._in_degrees.astype(np.int32), self._weights, self._scale
        state, probabilities = (zeros(total), zeros(total), np.zeros(total, np.int64)), np.zeros(2)
        rows = np.empty((min(rows_per_batch(len(self._segments.vertices)), _MOST_ROWS), 2, total), np.int64)
        for words in word_batches(seed, self._words_per_step):
            placed, found, used = kernels.walk(
                *graph, words, *state, placed, rows, is_estimate, probabilities
            )
            spent += used
            ticks = PAUSE.ticks + TICKS_PER_WORD_MADE * len(words) + self._ticks_per_word * used
            yield rows[:found], probabilities[1] * total / spent, ticks


def _whole_exp(power: float) -> int:
    """An integer of any size, at most e ** power."""
    shift = max(0, floor(power / log(2)) - 52)
    return floor(exp(power - shift * log(2))) << shift
