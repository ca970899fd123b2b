"""The cuts found so far, as fortran/fast/cuts/stores.f90 describes them. A cut is known by its number."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices

_FREE_CUTS = 1000
_FREE_ENTRIES_PER_NODE = 100


class Store:
    def __init__(self, node_count: int) -> None:
        self._free = _FREE_CUTS + node_count // 2, _FREE_ENTRIES_PER_NODE * node_count
        self.cuts = np.empty((2 * self._free[0], 4), np.int32)  # first entry, members, terms, least
        self.entries = np.empty((2 * self._free[1], 3), np.int64)
        self.counts = np.zeros(2, np.int32)  # of those two that are in use

    def __len__(self) -> int:
        return int(self.counts[0])

    def sizes(self, chosen: Indices) -> Indices:
        sizes: Indices = self.cuts[chosen, 1] + self.cuts[chosen, 2]
        return sizes

    def make_room(self) -> None:
        """Leave space for what one round of separation finds."""
        cut_count, entry_count = self.counts.tolist()
        self.cuts = _with_room(self.cuts, cut_count, self._free[0])
        self.entries = _with_room(self.entries, entry_count, self._free[1])

    def keep(self, chosen: Indices) -> None:
        """Forget the other cuts, and number these from 0 in the order given."""
        cuts, sizes = self.cuts[chosen], self.sizes(chosen)
        firsts, total = sizes.cumsum() - sizes, int(sizes.sum())
        self.entries[:total] = self.entries.take(
            (cuts[:, 0] - firsts).repeat(sizes) + np.arange(total), axis=0
        )
        cuts[:, 0] = firsts
        self.cuts[: len(cuts)] = cuts
        self.counts[:] = len(cuts), total


def _with_room(table: NDArray[Any], used: int, free: int) -> NDArray[Any]:
    if len(table) >= used + free:
        return table
    larger = np.empty((2 * (used + free), table.shape[1]), table.dtype)
    larger[:used] = table[:used]
    return larger
