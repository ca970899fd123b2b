"""The cut pool: the cuts found so far, by number. fortran/fast/cuts/cut_pools.f90 describes their form."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices, Integers, runs
from pyhc.fast.methods.cuts.memory import MemoryBudget
from pyhc.fast.methods.cuts.network import kernels

_CUT, _ENTRY, _USAGE = kernels.cut_pools.cut_t, kernels.cut_pools.entry_t, kernels.cut_pools.usage_t
_CUT_BYTES, _ENTRY_BYTES = _CUT().nbytes, _ENTRY().nbytes

# Room for what one round of separation finds.
_FREE_CUTS = 1000
_FREE_ENTRIES_PER_NODE = 100
_FEWEST_FREE_ENTRIES_PER_NODE = 10  # when memory is tight


class Handles(NamedTuple):
    """Cuts, each of which says that a tour crosses the boundary of a set so many times."""

    has_node: NDArray[np.bool_]  # a row for each set
    right_sides: Integers


class CutPool:
    def __init__(self, node_count: int, memory: MemoryBudget) -> None:
        self._node_count, self._memory = node_count, memory
        self.cuts, self.entries, self.used = _CUT(1), _ENTRY(1), _USAGE()

    def __len__(self) -> int:
        return int(self.used[_USAGE.cuts])

    @property
    def entry_count(self) -> int:
        return int(self.used[_USAGE.entries])

    def sizes(self, chosen: Indices) -> Indices:
        sizes: Indices = self.cuts[chosen, _CUT.members] + self.cuts[chosen, _CUT.terms]
        return sizes

    def make_room(self, more_entries: int = 0) -> None:
        """Leave space for a round of separation. The entries double, or are trimmed if memory is tight."""
        cuts = len(self) + _FREE_CUTS + self._node_count // 2
        wanted = self.entry_count + more_entries + _FREE_ENTRIES_PER_NODE * self._node_count
        entries = len(self.entries) if wanted <= len(self.entries) else 2 * wanted
        if self._memory.is_tight((entries - len(self.entries)) * 2 * _ENTRY_BYTES):
            entries = self.entry_count + more_entries + _FEWEST_FREE_ENTRIES_PER_NODE * self._node_count
        cuts = len(self.cuts) if cuts <= len(self.cuts) else 2 * cuts
        # The entries in use are held twice while they are copied.
        self._memory.hold("cut pool", cuts * _CUT_BYTES + (entries + self.entry_count) * _ENTRY_BYTES)
        self.cuts = _resized(self.cuts, len(self), cuts)
        self.entries = _resized(self.entries, self.entry_count, entries)

    def add(self, handles: Handles) -> None:
        """Each is kept as the smaller side of its boundary."""
        is_large = 2 * handles.has_node.sum(axis=1, keepdims=True) > self._node_count
        rows, nodes = np.nonzero(handles.has_node != is_large)
        self.make_room(len(nodes))
        cuts, entries = _CUT(len(is_large)), _ENTRY(len(nodes))
        cuts[:, _CUT.first] = self.entry_count + rows.searchsorted(np.arange(len(cuts)))
        cuts[:, _CUT.members] = np.bincount(rows, minlength=len(cuts))
        cuts[:, _CUT.right_side] = handles.right_sides
        entries[:, _ENTRY.item], entries[:, _ENTRY.value] = nodes, 1 << kernels.cut_pools.handle_bit
        self.cuts[len(self) :][: len(cuts)], self.entries[self.entry_count :][: len(entries)] = cuts, entries
        self.used[[_USAGE.cuts, _USAGE.entries]] += len(cuts), len(entries)

    def renumber_edges(self, renumbered: Indices) -> None:
        cuts = self.cuts[: len(self)]
        terms = runs(cuts[:, _CUT.first] + cuts[:, _CUT.members], cuts[:, _CUT.terms])
        self.entries[terms, _ENTRY.item] = renumbered[self.entries[terms, _ENTRY.item]]

    def keep(self, chosen: Indices) -> None:
        """Forget the other cuts, and number these from 0 in the order given."""
        cuts, sizes = self.cuts[chosen], self.sizes(chosen)
        firsts, total = sizes.cumsum() - sizes, int(sizes.sum())
        self.entries[:total] = self.entries.take(runs(cuts[:, _CUT.first], sizes), axis=0)
        cuts[:, _CUT.first] = firsts
        self.cuts[: len(cuts)] = cuts
        self.used[[_USAGE.cuts, _USAGE.entries]] = len(cuts), total


def _resized(table: NDArray[Any], used: int, length: int) -> NDArray[Any]:
    if length == len(table):
        return table
    resized = np.empty((length, table.shape[1]), table.dtype)
    resized[:used] = table[:used]
    return resized
