"""Chooses the edge to branch on: by probing both sides, or by what earlier probes of the edge gained."""

from __future__ import annotations

import numpy as np

from pyhc.fast.attempts import Work
from pyhc.fast.methods.cuts.network import Reals
from pyhc.fast.methods.cuts.relaxation import EPSILON, Point, Relaxation

_PROBES = 6
_ITERATIONS = 30


class Brancher:
    def __init__(self, relaxation: Relaxation) -> None:
        self._lp = relaxation
        self._rates: dict[
            int, Reals
        ] = {}  # of an edge: what the objective gains by each side, per unit of change

    def choose(self, point: Point, values: Reals, gap: float) -> Work[tuple[int, int]]:
        """A free column, and the value to try first. A side is closed once it has gained ``gap``."""
        is_free = self._lp.bounds[0] < self._lp.bounds[1]
        places = np.flatnonzero(is_free & (values > EPSILON) & (values < 1 - EPSILON)).astype(np.int32)
        if not len(places):
            return int(np.where(is_free, values, -1).argmax()), 1
        edges, changes = point.edges[places].tolist(), np.column_stack([values[places], 1 - values[places]])
        usual = np.mean(list(self._rates.values()), axis=0) if self._rates else np.ones(2)
        gains = changes * [self._rates.get(edge, usual) for edge in edges]
        floor = 1e-3 * max(gap, EPSILON)
        costs = np.abs(self._lp.costs[point.edges[places]])
        shortlist = np.lexsort((-costs, -(gains + floor).prod(axis=1).round(6)))[:_PROBES]

        objectives = yield from self._lp.probe(places[shortlist], _ITERATIONS)
        gains = (objectives - point.objective).clip(0, max(gap, EPSILON))
        for row, gain in zip(shortlist.tolist(), gains, strict=True):
            rate = gain / changes[row]
            self._rates[edges[row]] = (rate + self._rates.get(edges[row], rate)) / 2
        best = int((gains + floor).prod(axis=1).argmax())
        return int(places[shortlist[best]]), int(gains[best, 1] <= gains[best, 0])
