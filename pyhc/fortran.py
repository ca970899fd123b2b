"""Algorithm 595 in ANSI Fortran 77, from ``fortran/alg595``: the reference backend."""

from __future__ import annotations

import numpy as np

from pyhc import questions
from pyhc.adjacency import Adjacency, Indices
from pyhc.algorithm595 import driver, legacy
from pyhc.backends import load_extension
from pyhc.graph.pointers import LARGEST_INTEGER
from pyhc.result import Status

__all__ = ["circuits", "count_circuits", "find_circuit", "hc", "solve"]

_alg595 = load_extension("pyhc._alg595")

_MAX_VERTICES = 46_000
_ENTRIES_PER_SLICE = 4_000_000
_STATUS_OF_ENDING = (None, Status.EXHAUSTED, Status.BACKTRACK_LIMIT)


class _Engine:
    """The arrays of one call of HC. Fortran numbers the vertices from 1."""

    def __init__(self, graph: Adjacency) -> None:
        self._n = n = graph.vertex_count
        pr, self._ar = graph.starts.copy(), graph.heads + np.int32(1)
        vr_to_tor = np.empty((6, n), np.int32)
        state = np.empty(4, np.int32)
        self._arrays = (pr, self._ar, np.empty_like(pr), np.empty_like(self._ar), *vr_to_tor, state)
        if fault := _alg595.hcinit(*self._arrays):
            raise AssertionError(f"HC refused a checked graph with NC = {fault}")

    def advance(self, max_circuits: int, max_backtracks: int | None) -> tuple[Indices, int, Status | None]:
        allowed = -1 if max_backtracks is None else min(max_backtracks, LARGEST_INTEGER)
        rows = np.empty((max_circuits, self._n), np.int32)
        found, backtracks, ending = _alg595.hcstep(*self._arrays, _ENTRIES_PER_SLICE, allowed, rows.T)
        return rows[:found] - np.int32(1), backtracks, _STATUS_OF_ENDING[ending]

    def final_heads(self) -> Indices:
        ar = self._ar.copy()
        _alg595.hcdone(self._n + 1, ar)
        return ar - np.int32(1)


_BACKEND = driver.as_backend("fortran", _Engine, _MAX_VERTICES)

solve = questions.on_backend("fortran", questions.solve)
circuits = questions.on_backend("fortran", questions.circuits)
find_circuit = questions.on_backend("fortran", questions.find_circuit)
count_circuits = questions.on_backend("fortran", questions.count_circuits)
hc = legacy.make_hc(_BACKEND, _Engine)
