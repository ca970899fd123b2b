"""All the circuits of a graph, numbered by tables of counts that were kept."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.steps import PAUSE, Work
from pyhc.fast.methods.decomposition.plan import SLICE, kernels
from pyhc.fast.methods.decomposition.tables import LIMB_BITS, Tables

# These follow ranks.f90.
_WALK_WORDS = 512
_RESTS = 33


class Ranking:
    """Each rank in ``range(total)`` belongs to one circuit, and each circuit has one."""

    def __init__(self, tables: Tables) -> None:
        self.total = tables.count()
        self._tables = tables
        self._lasts = tables.last_counts()
        self._shifts = range(0, self.total.bit_length(), LIMB_BITS)

    def circuit(self, rank: int) -> Indices:
        """The row for one rank, without a pause. It takes far less time than the tables did."""
        walk = self.circuits([rank])
        try:
            while True:
                next(walk)
        except StopIteration as end:
            row: Indices = end.value[0]
            return row

    def circuits(self, ranks: Sequence[int]) -> Work[Indices]:
        """A row for each rank."""
        tables, n, mask = self._tables, self._tables.model.graph.vertex_count, (1 << LIMB_BITS) - 1
        lasts, rests, is_reversed = zip(*map(self._locate, ranks), strict=True)
        limbs = [rest >> shift & mask for rest in rests for shift in self._shifts]
        given = tables.arena, np.array(lasts, np.int32), np.array(limbs, np.int64)
        walk, rows = np.zeros(_WALK_WORDS, np.int64), np.empty((len(ranks), n), np.int32)
        choices, links = np.empty(len(tables.plan.actions), np.int32), np.empty(2 * n, np.int32)
        state = walk, np.empty(_RESTS * len(self._shifts), np.int64), choices, links, rows.ravel()
        while True:
            kernels.unrank(tables.run, tables.code, tables.far_ends, *given, SLICE, *state)
            if walk[0] == len(ranks):
                break
            yield PAUSE
        turned = np.flatnonzero(is_reversed)
        rows[turned] = rows[turned, ::-1]
        return tables.model.form.circuits(rows)

    def _locate(self, rank: int) -> tuple[int, int, bool]:
        """The state of the last table, the rank among the ways to reach it, and the direction."""
        rest = rank
        for state, (count, directions) in enumerate(self._lasts):
            if 0 <= rest < count * directions:
                return state, rest % count, rest >= count
            rest -= count * directions
        raise IndexError(f"no circuit has rank {rank}")
