"""Holds the table of endings, and says how large a region it should be for.

A larger region leaves less to search outside it, but has more endings to seek; the two balance at
about half of the nodes in play. That first guess is reviewed each time the work has doubled. All is
counted in the kernel's units of work, never in time, so that every run goes the same way.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

_MOST_BYTES, _LEAST_BYTES = 24 << 20, 1 << 20
_BYTES_PER_SHAPE = 256

_WORK_PER_BACKTRACK = 16
_WORK_BEFORE_REGION = 30_000  # enough to pay for choosing one
_WORK_BEFORE_VERDICT = 1_000_000  # until then, old decisions inside a region hide its worth
_MOST_WORK_PER_CIRCUIT = 256  # with more, the order of decisions matters more than endings do
_FIRST_SHARE = 0.48
_MOST_IN_PLAY, _MOST_SIZE = 128, 58

# These follow region_t and shape_t.
_SIZE, _NAMES, _REGION_WORDS = 5, 6, 134
_SHAPE_WORDS = 3
_NO_TABLE = np.empty(0, np.int64), np.empty(0, np.int8)


class Endings:
    """The endings of one undirected graph. They serve any of its walks, one at a time."""

    def __init__(self, memory_limit: int | None = None) -> None:
        self.region = np.zeros(_REGION_WORDS, np.int64)
        self.table = _NO_TABLE
        self.in_play = 0  # how many nodes the search goes back over
        self._bytes = min(memory_limit or _MOST_BYTES, _MOST_BYTES)
        self._ceiling = _MOST_SIZE
        self._plain_cost = 0.0  # of a circuit, with no region
        self._earlier_work = 0
        self._searching = self._circuits = 0  # since the region was chosen

    def members(self) -> NDArray[np.int64]:
        return self.region[_NAMES : _NAMES + self.region[_SIZE]]

    def work_between_reviews(self) -> int:
        return _WORK_BEFORE_REGION + 4 * self._earlier_work

    def review(self, circuits: int, backtracks: int, most_alive: int, nodes: int) -> int | None:
        """Take note of a slice. If a new region is due, empty the table and return the region's size."""
        self._circuits += circuits
        self._searching += backtracks * _WORK_PER_BACKTRACK
        if most_alive:
            # At first, allow for the search to go on some hundreds of times as long.
            ahead = 4 if self.in_play else 8 + most_alive // 4
            self.in_play = max(self.in_play, min(most_alive + ahead, nodes, _MOST_IN_PLAY))
        seeking, reusing, refused, _, _, size = self.region[:_NAMES].tolist()
        # A full table still serves, until what it lacks has cost about as much as what it holds.
        is_full = 2 * refused * _WORK_PER_BACKTRACK > seeking
        work = self._searching + seeking + reusing
        due = self._earlier_work + (_WORK_BEFORE_VERDICT if size else _WORK_BEFORE_REGION)
        if not self.in_play or (work < due and not is_full):
            return None
        new_size = self._next_size(size, seeking, reusing, is_full) if size else self._first_size()
        if new_size is None:
            return None
        self._earlier_work += work
        self._searching = self._circuits = 0
        self.region[:_SIZE] = 0
        self.table = _NO_TABLE  # freed before the next one is made
        if new_size:
            shapes = 1 << (self._bytes // _BYTES_PER_SHAPE).bit_length() - 1
            hashed = np.zeros(shapes * _SHAPE_WORDS, np.int64)
            self.table = hashed, np.empty(self._bytes - hashed.nbytes, np.int8)
        return min(new_size, self._ceiling, (self.in_play - 1) * 3 // 4)

    def _first_size(self) -> int:
        if self._searching > _MOST_WORK_PER_CIRCUIT * self._circuits or self._bytes < _LEAST_BYTES:
            return 0
        self._plain_cost = self._searching / self._circuits
        self._ceiling = _MOST_SIZE
        return round(_FIRST_SHARE * self.in_play)

    def _next_size(self, size: int, seeking: int, reusing: int, is_full: bool) -> int | None:
        searching, step = self._searching, 1 + size // 12
        if searching > 2 * self._plain_cost * self._circuits:
            return 0
        if is_full:
            has_paid = seeking < searching + reusing
            self._ceiling = size if has_paid else size - step
            return self._ceiling
        # Past the balance, only a table that cost next to nothing speaks for a larger one.
        odds = 4 if 2 * (size + step) <= self.in_play else 25
        return size + step if searching > odds * seeking and 3 * searching > reusing else None
