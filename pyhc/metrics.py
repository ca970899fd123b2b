"""Points with a metric: the costs of a complete graph, worked out when they are needed."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices, Integers, Weights

Floats = NDArray[np.float64]
Rule = Callable[[Floats, Floats], Floats]  # each argument has a row an axis

EARTH_RADIUS = 6371.0088  # km: the mean radius of the WGS 84 ellipsoid

_PAIRS_AT_ONCE = 1 << 15  # so that the temporary arrays stay in cache


def _squared(a: Floats, b: Floats) -> Floats:
    squares: Floats = np.square(a - b).sum(axis=0)
    return squares


def _haversine(a: Floats, b: Floats) -> Floats:
    """Kilometres along a great circle, between points given as latitude and longitude in degrees."""
    sines = np.square(np.sin(np.radians(a - b) / 2))
    share = sines[0] + np.cos(np.radians(a[0])) * np.cos(np.radians(b[0])) * sines[1]
    distances: Floats = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(share.clip(0, 1)))
    return distances


def _tsplib_geographic(a: Floats, b: Floats) -> Floats:
    """Kilometres between points given as degrees.minutes, with TSPLIB's own pi and radius."""
    a, b = (3.141592 * (np.trunc(x) + 5 * (x - np.trunc(x)) / 3) / 180 for x in (a, b))
    q1, q2, q3 = np.cos(a[1] - b[1]), np.cos(a[0] - b[0]), np.cos(a[0] + b[0])
    distances: Floats = np.floor(6378.388 * np.arccos((((1 + q1) * q2 - (1 - q1) * q3) / 2).clip(-1, 1)) + 1)
    return distances


def _rounded(rule: Rule) -> Rule:
    return lambda a, b: np.floor(rule(a, b) + 0.5)


# The public metrics, which are never rounded.
METRICS: dict[str, Rule] = {
    "euclidean": lambda a, b: np.sqrt(_squared(a, b)),
    "manhattan": lambda a, b: np.abs(a - b).sum(axis=0),
    "chebyshev": lambda a, b: np.abs(a - b).max(axis=0),
    "haversine": _haversine,
}
# The rules of TSPLIB (Reinelt, 1991), under its names. They give integers.
TSPLIB_METRICS: dict[str, Rule] = {
    **{
        f"{name}_{axes}D": _rounded(METRICS[norm])
        for name, norm in {"EUC": "euclidean", "MAN": "manhattan", "MAX": "chebyshev"}.items()
        for axes in (2, 3)
    },
    "CEIL_2D": lambda a, b: np.ceil(np.sqrt(_squared(a, b))),
    "ATT": lambda a, b: np.ceil(np.sqrt(_squared(a, b) / 10)),
    "GEO": _tsplib_geographic,
}


class Points(NamedTuple):
    coordinates: Floats  # a row a point, with two or three columns
    metric: str  # a key of METRICS or of TSPLIB_METRICS

    @property
    def is_integral(self) -> bool:
        return self.metric in TSPLIB_METRICS

    def distances(self, tails: Integers, heads: Integers) -> Weights:
        rule, axes = (METRICS | TSPLIB_METRICS)[self.metric], self.coordinates.T
        distances = np.empty(len(tails), np.int64 if self.is_integral else np.float64)
        for first in range(0, len(tails), _PAIRS_AT_ONCE):
            part = slice(first, first + _PAIRS_AT_ONCE)
            distances[part] = rule(axes[:, tails[part]], axes[:, heads[part]])
        return distances

    def pairs(self) -> tuple[Indices, Indices]:
        """Every edge once, in ascending order. They take memory in proportion to the square of the points."""
        each = np.arange(len(self.coordinates), dtype=np.int32)
        return each.repeat(each[::-1]), np.broadcast_to(each, (len(each),) * 2)[each[:, None] < each]
