"""Chooses the edge to branch on: by probing both sides, or by what earlier probes of the edge gained."""

from __future__ import annotations

import numpy as np

from pyhc.backends.steps import Work
from pyhc.fast.methods.cuts.network import Reals
from pyhc.fast.methods.cuts.relaxation import EPSILON, Point, Relaxation

_CANDIDATES = 6
_TRUSTED_PROBES = 3  # of an edge, after which their mean stands in for another
_ITERATIONS = 30
_LEAST_SHARE_OF_GAP = 1e-3  # that a side counts as gaining, so that the other side still matters


class Brancher:
    def __init__(self, relaxation: Relaxation) -> None:
        self._lp = relaxation
        # For an edge: its probes, and the sums of what each side gained for a unit of change.
        self._history: dict[int, Reals] = {}
        self._overall = np.full(3, EPSILON)

    def choose(self, point: Point, gap: float) -> Work[tuple[int, bool]]:
        """A free column, and whether to try it at 1 first. A side is closed once it has gained ``gap``."""
        values = self._lp.bounds[0] if point.values is None else point.values
        is_free = self._lp.bounds[0] < self._lp.bounds[1]
        places = np.flatnonzero(is_free & (values > EPSILON) & (values < 1 - EPSILON))
        if not len(places):
            return int(np.where(is_free, values, -1).argmax()), True
        edges, changes = point.edges[places].tolist(), np.column_stack([values[places], 1 - values[places]])
        history = np.array([self._history.get(edge, self._overall) for edge in edges])
        gains = (changes * history[:, 1:] / history[:, :1]).clip(0, gap)

        def scores() -> Reals:
            products: Reals = (gains / gap + _LEAST_SHARE_OF_GAP).prod(axis=1)
            return products

        # Of edges that look alike, the dearer tend to matter more.
        candidates = np.lexsort((-np.abs(self._lp.costs[edges]), -scores().astype(np.float32)))[:_CANDIDATES]
        for row in candidates.tolist():
            known = self._history.setdefault(edges[row], np.zeros(3))
            if known[0] >= _TRUSTED_PROBES:
                continue
            objectives = yield from self._lp.probe(int(places[row]), _ITERATIONS)
            gains[row] = (np.array(objectives) - point.objective).clip(0, gap)
            news = np.append(1, gains[row] / changes[row])
            known += news
            self._overall += news
            if gains[row].min() >= gap:
                return int(places[row]), True
        best = candidates[scores()[candidates].argmax()]
        return int(places[best]), bool(gains[best, 1] <= gains[best, 0])
