"""Weights as whole numbers of one unit, so that the search adds and compares them exactly."""

from __future__ import annotations

import math
import sys
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Weights
from pyhc.fast.attempts import PAUSE, Work
from pyhc.fast.methods.cuts.network import Costs, chunks

# Of the sum of the sizes of a tour's weights. Half is for rounding them to units, and half for the search.
FLOAT_TOLERANCE = Fraction(1, 10**9)
_BITS_IN_A_SUM = 61


class Units(NamedTuple):
    """Each weight is at least its cost times the unit, and less than that plus the error."""

    costs: Costs
    unit: Fraction
    error: Fraction  # 0 for integers
    least: int
    greatest: int

    @property
    def tolerance(self) -> Fraction:
        return FLOAT_TOLERANCE / 2 if self.error else Fraction(0)

    def weight_below(self, cost: int) -> float:
        """The weight of so many units, rounded down."""
        weight = cost * self.unit
        if not self.error:
            return int(weight)
        if abs(weight) > sys.float_info.max:
            return sys.float_info.max if weight > 0 else -math.inf
        return float(weight) if float(weight) <= weight else math.nextafter(weight, -math.inf)

    def finer_ceiling(self, tour_costs: Costs, vertex_count: int) -> float | None:
        """If the unit is too coarse to judge this tour by, a weight that no cheaper tour reaches.

        Lowering the weights above it allows a finer unit.
        """
        size, slip = int(np.abs(tour_costs).sum()) * self.unit, vertex_count * self.error
        if slip <= self.tolerance * size:
            return None
        ceiling = 2 * (size + slip - vertex_count * min(self.least, 0) * self.unit)
        return float(ceiling) if sys.float_info.min < ceiling < self.greatest * self.unit / 2 else None


def in_units(weights: Weights, vertex_count: int, ceiling: float = math.inf) -> Work[Units]:
    """Floats are rounded down, and taken to be at most the ceiling."""
    least, greatest = weights.min().item(), min(weights.max().item(), ceiling)
    yield PAUSE
    costs, error = weights, Fraction(0)
    if weights.dtype.kind == "f":
        exponent = math.frexp(max(-least, greatest))[1] + vertex_count.bit_length() - _BITS_IN_A_SUM
        costs, error = np.empty(len(weights), np.int64), Fraction(2) ** exponent
        for chunk in chunks(len(weights)):
            costs[chunk] = np.floor(np.ldexp(np.minimum(weights[chunk], ceiling), -exponent))
            yield PAUSE
        least, greatest = Fraction(least) // error, Fraction(greatest) // error
    factor = yield from _common_factor(costs)
    if factor > 1:
        costs = costs // factor
        yield PAUSE
    unit = factor * (error or Fraction(1))
    return Units(costs.astype(np.int64, copy=False), unit, error, least // factor, int(greatest) // factor)


def _common_factor(costs: Weights) -> Work[int]:
    """Tours differ by a multiple of this, which lets a bound be rounded up further."""
    factor = int(np.gcd.reduce(costs[:64]))
    for chunk in chunks(len(costs)):
        if factor == 1:
            break
        factor = math.gcd(factor, int(np.gcd.reduce(costs[chunk])))
        yield PAUSE
    return factor or 1
