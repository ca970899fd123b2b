"""Unranking by the recursive method (Nijenhuis and Wilf, 1975): tables of counts number the circuits."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Step
from pyhc.backends.steps import WAITING, Work, finish
from pyhc.fast.methods.decomposition.decompositions import SLICE, kernels
from pyhc.fast.methods.decomposition.tables import LIMB_BITS, Tables

_WALK = kernels.unranking.walk_t


class Ranking:
    """Each rank in ``range(total)`` belongs to one circuit, and each circuit has one."""

    def __init__(self, tables: Tables) -> None:
        self.total = tables.count()
        self._tables = tables
        self._root_counts = tables.root_counts()
        self._shifts = range(0, self.total.bit_length(), LIMB_BITS)
        # Fitted to measurements: at each node, a walk through larger tables misses the cache more often.
        self.ticks_per_circuit = len(tables.code) * (0.15 + math.cbrt(tables.work) / 350)

    def circuit(self, rank: int) -> Indices:
        """The row for one rank, without a pause. It takes far less time than the tables did."""
        row: Indices = finish(self.circuits([rank]))[0]
        return row

    def circuits(self, ranks: Sequence[int]) -> Work[Indices]:
        """A row for each rank. The ticks are an estimate, so that they do not depend on the ranks."""
        yield Step(ticks=len(ranks) * self.ticks_per_circuit)
        tables, n, mask = self._tables, self._tables.model.graph.vertex_count, (1 << LIMB_BITS) - 1
        states, rests, is_reversed = zip(*map(self._locate, ranks), strict=True)
        limbs = np.array([rest >> shift & mask for rest in rests for shift in self._shifts], np.int64)
        given = tables.arena, np.array(states, np.int32), limbs.reshape(len(ranks), -1)
        walk, rows = _WALK(), np.empty((len(ranks), n), np.int32)
        numbers = np.empty((kernels.unranking.rest_count, len(self._shifts)), np.int64)
        state = walk, numbers, np.empty(len(tables.code), np.int32), rows
        while True:
            kernels.unrank(tables.run, tables.code, tables.far_ends, *given, SLICE, *state)
            if walk[_WALK.done] == len(ranks):
                break
            yield WAITING
        turned = np.flatnonzero(is_reversed)
        rows[turned] = rows[turned, ::-1]
        return tables.model.form.circuits(rows)

    def _locate(self, rank: int) -> tuple[int, int, bool]:
        """The state of the root's table, the rank among the ways to reach it, and the direction."""
        rest = rank
        for state, (count, directions) in enumerate(self._root_counts):
            if 0 <= rest < count * directions:
                return state, rest % count, rest >= count
            rest -= count * directions
        raise IndexError(f"no circuit has rank {rank}")
