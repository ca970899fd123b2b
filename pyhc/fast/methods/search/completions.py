"""Holds the table of memoised completions, and decides how large a region it should be for.

A larger region leaves less to search outside it, but has more completions to enumerate; the two balance at
about half of the nodes in play. That first guess is reviewed each time the work has doubled. All is
counted in the kernel's units of work, never in time, so that every run goes the same way.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from pyhc.fast.kernels import load

_search = load("search")
_REGION, _ENTRY = _search.search_types.region_t, _search.completions.entry_t
_WORK_PER_BACKTRACK: int = _search.search_types.work_per_backtrack

_MOST_BYTES, _LEAST_BYTES = 24 << 20, 1 << 20
_BYTES_PER_ENTRY = 256  # with its completions

_WORK_BEFORE_REGION = 30_000  # enough to pay for choosing one
_WORK_BEFORE_REVIEW = 1_000_000  # until then, earlier decisions inside a region hide what it saves
_MOST_WORK_PER_CIRCUIT = 256  # with more, a good branching order saves more than the table would
_FIRST_SHARE = 0.48
_MOST_SIZE = 58  # which leaves a few bits of a mask for nodes outside the region


def new_table(entries: int, pool_bytes: int) -> tuple[NDArray[np.int64], NDArray[np.int8]]:
    """A hash table, whose number of entries is a power of two, and the pool for their completions."""
    pair = _search.completions.pair_bytes
    return _ENTRY(entries), np.empty((pool_bytes // pair, pair), np.int8)


_NO_TABLE = new_table(0, 0)


class Completions:
    """The memoised completions of one undirected graph. They serve any of its walks, one at a time."""

    def __init__(self, memory_limit: int | None = None) -> None:
        self.region = _REGION()
        self.table = _NO_TABLE
        self.in_play = 0  # how many nodes the search backtracks over
        self._bytes = min(memory_limit or _MOST_BYTES, _MOST_BYTES)
        self._ceiling = _MOST_SIZE
        self._plain_cost = 0.0  # of a circuit, with no region
        self._earlier_work = 0
        self._searching = self._circuits = 0  # since the region was chosen

    @property
    def size(self) -> int:
        return int(self.region[_REGION.size])

    def members(self) -> NDArray[np.int64]:
        members: NDArray[np.int64] = self.region[_REGION.node_of][: self.size]
        return members

    def work_between_reviews(self) -> int:
        return _WORK_BEFORE_REGION + 4 * self._earlier_work

    def review(self, circuits: int, backtracks: int, most_alive: int, nodes: int) -> int | None:
        """Take note of a slice. If a new region is due, empty the table and return the region's size."""
        self._circuits += circuits
        self._searching += backtracks * _WORK_PER_BACKTRACK
        if most_alive:
            # At first, allow for the search to go on some hundreds of times as long.
            ahead = 4 if self.in_play else 8 + most_alive // 4
            self.in_play = max(self.in_play, min(most_alive + ahead, nodes, _search.regions.most_candidates))
        size = self.size
        enumerating, reusing = self.region.item(_REGION.enumerating), self.region.item(_REGION.reusing)
        # A full table still serves, until its misses have cost about as much as it did to fill.
        is_full = 2 * self.region.item(_REGION.misses) * _WORK_PER_BACKTRACK > enumerating
        work = self._searching + enumerating + reusing
        due = self._earlier_work + (_WORK_BEFORE_REVIEW if size else _WORK_BEFORE_REGION)
        if not self.in_play or (work < due and not is_full):
            return None
        new_size = self._next_size(size, enumerating, reusing, is_full) if size else self._first_size()
        if new_size is None:
            return None
        self._earlier_work += work
        self.empty()
        if new_size:
            entries = 1 << (self._bytes // _BYTES_PER_ENTRY).bit_length() - 1
            self.table = new_table(entries, self._bytes - entries * _ENTRY().nbytes)
        return min(new_size, self._ceiling, (self.in_play - 1) * 3 // 4)

    def empty(self) -> None:
        """Free the table, and zero its counters."""
        self._searching = self._circuits = 0
        self.region[[_REGION.enumerating, _REGION.reusing, _REGION.misses]] = 0
        self.region[[_REGION.entries_used, _REGION.pool_used]] = 0
        self.table = _NO_TABLE

    def _first_size(self) -> int:
        if self._searching > _MOST_WORK_PER_CIRCUIT * self._circuits or self._bytes < _LEAST_BYTES:
            return 0
        self._plain_cost = self._searching / self._circuits
        self._ceiling = _MOST_SIZE
        return round(_FIRST_SHARE * self.in_play)

    def _next_size(self, size: int, enumerating: int, reusing: int, is_full: bool) -> int | None:
        searching, step = self._searching, 1 + size // 12
        if searching > 2 * self._plain_cost * self._circuits:
            return 0
        if is_full:
            has_paid = enumerating < searching + reusing
            self._ceiling = size if has_paid else size - step
            return self._ceiling
        # Beyond half of the nodes, grow only if the table cost next to nothing to fill.
        ratio = 4 if 2 * (size + step) <= self.in_play else 25
        return size + step if searching > ratio * enumerating and 3 * searching > reusing else None
