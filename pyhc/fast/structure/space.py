"""Points as the kernels of ``fortran/fast/points`` take them: with integer costs, in a k-d tree."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Indices, Weights
from pyhc.backends.protocol import Exact, Step
from pyhc.backends.steps import Work
from pyhc.fast.kernels import load
from pyhc.metrics import EARTH_RADIUS, Floats, Points

_kernels = load("points")
_rules = _kernels.metrics

_BITS_IN_A_COST, _BITS_IN_A_SUM = 48, 57  # which leave room for potentials and penalties
_ROUNDING_ON_THE_GLOBE = 1e-11  # km: what the unit vectors' last bits may add to a distance
_POINTS_SPLIT_PER_STEP, _POINTS_SPLIT_PER_TICK = 1 << 20, 50
_NEIGHBOURS_PER_STEP, _NEIGHBOURS_PER_TICK = 1 << 17, 10


class Metric(NamedTuple):
    """The fields of ``metric_t``."""

    rule: int
    scale: float
    offset: float
    xyz: Floats


class Space(NamedTuple):
    """The points are renumbered, so that near ones have near numbers."""

    metric: Metric
    boxes: Floats  # of the tree's cells
    order: Indices  # the number that each point had before
    unit: Exact  # costs are distances in this unit, rounded down; those of TSPLIB's metrics are exact

    def costs(self, tails: Indices, heads: Indices) -> Weights:
        costs: Weights = _kernels.pair_costs(*self.metric, tails, heads)
        return costs

    def ranks(self) -> Indices:
        """The new number of each point: the inverse of ``order``."""
        ranks = np.empty_like(self.order)
        ranks[self.order] = np.arange(len(ranks), dtype=np.int32)
        return ranks

    def nearest(self, width: int) -> Work[Indices]:
        """A row for each point, of its nearest others in order. If there are too few, it ends with NONE."""
        found, count = np.empty((len(self.order), width), np.int32), _NEIGHBOURS_PER_STEP // width
        for first in range(0, len(found), count):
            rows = found[first : first + count]
            _kernels.nearest_points(self.metric.rule, self.metric.xyz, self.boxes, first, rows)
            yield Step(ticks=rows.size / _NEIGHBOURS_PER_TICK)
        return found


def build_space(points: Points) -> Work[Space]:
    return (yield from in_tree(*_in_units(points)))


def in_tree(metric: Metric, unit: Exact) -> Work[Space]:
    """This reorders the metric's coordinates in place."""
    n = len(metric.xyz)
    levels = ((n - 1) // _kernels.kd_trees.leaf_size).bit_length() + 1
    boxes, order = np.empty(((1 << levels) - 1, 2, 3)), np.arange(n, dtype=np.int32)
    for width in (1 << level for level in range(levels)):
        count = min(max(width * _POINTS_SPLIT_PER_STEP // n, 1), width)
        for first in range(width, 2 * width, count):
            _kernels.split_cells(metric.xyz, order, boxes, first, min(first + count, 2 * width) - 1)
            yield Step(ticks=n * count / width / _POINTS_SPLIT_PER_TICK)
    return Space(metric, boxes, order, unit)


def _in_units(points: Points) -> tuple[Metric, Exact]:
    given, name = points
    if name == "GEO":
        radians = 3.141592 * (np.trunc(given) + 5 * (given - np.trunc(given)) / 3) / 180
        return Metric(_rules.great_circle, 6378.388, 1, _unit_vectors(radians)), 1
    if name == "haversine":
        xyz = _unit_vectors(np.radians(given))
        unit = _unit(2 * EARTH_RADIUS * _span(xyz), len(xyz))
        return Metric(_rules.great_circle, EARTH_RADIUS / unit, -_ROUNDING_ON_THE_GLOBE / unit, xyz), unit
    xyz = np.zeros((len(given), 3))
    xyz[:, : given.shape[1]] = given
    if name in ("CEIL_2D", "ATT"):
        return Metric(_rules.rounded_up, 10 if name == "ATT" else 1, 0, xyz), 1
    norms = {"euc": _rules.euclidean, "man": _rules.manhattan}
    rule = norms.get(name[:3].lower(), _rules.chebyshev)
    if points.is_integral:
        return Metric(rule, 1, 0.5, xyz), 1
    unit = _unit(_span(xyz), len(xyz))
    return Metric(rule, float(1 / unit), 0, xyz), unit


def _unit_vectors(radians: Floats) -> Floats:
    latitudes, longitudes = radians.T
    radii = np.cos(latitudes)
    return np.column_stack([radii * np.cos(longitudes), radii * np.sin(longitudes), np.sin(latitudes)])


def _span(xyz: Floats) -> float:
    """No two points are further apart, by any norm."""
    return sum(float(np.ptp(axis)) for axis in xyz.T)


def _unit(longest: float, n: int) -> Fraction:
    """A power of two, so that scaling is exact."""
    bits = min(_BITS_IN_A_COST, _BITS_IN_A_SUM - n.bit_length())
    return Fraction(2) ** max(math.frexp(longest)[1] - bits, -1000)
