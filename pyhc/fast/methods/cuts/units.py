"""Weights as whole numbers of one unit, so that the search adds and compares them exactly."""

from __future__ import annotations

import math
import sys
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Weights
from pyhc.fast.attempts import PAUSE, Work
from pyhc.fast.methods.cuts.network import Costs, Network, chunks
from pyhc.fast.tolerance import FLOAT_TOLERANCE

_BITS_IN_A_SUM = 61


class Units(NamedTuple):
    """Integers are their own costs, and have no unit. A float's cost is its number of whole units."""

    costs: Costs
    unit: Fraction | None
    least: int
    greatest: int

    @property
    def tolerance(self) -> Fraction:
        return FLOAT_TOLERANCE / 2 if self.unit else Fraction(0)

    def weight_below(self, cost: int) -> float:
        """The weight of so many units, rounded down."""
        if self.unit is None:
            return cost
        weight = cost * self.unit
        if abs(weight) > sys.float_info.max:
            return sys.float_info.max if weight > 0 else -math.inf
        return float(weight) if float(weight) <= weight else math.nextafter(weight, -math.inf)

    def finer_ceiling(self, tour_costs: Costs, vertex_count: int) -> float | None:
        """A weight that no cheaper tour reaches, if lowering those above it allows a finer unit."""
        assert self.unit is not None
        size = int(np.abs(tour_costs).sum())
        ceiling = 2 * (size + vertex_count * (1 - min(self.least, 0)))
        is_lower = 2 * ceiling < self.greatest and ceiling * self.unit > sys.float_info.min
        return float(ceiling * self.unit) if is_lower else None


def in_units(weights: Weights, vertex_count: int, ceiling: float = math.inf) -> Work[Units]:
    """Floats are rounded down, and taken to be at most the ceiling."""
    least, greatest = weights.min().item(), min(weights.max().item(), ceiling)
    yield PAUSE
    costs, unit = weights, None
    if weights.dtype.kind == "f":
        exponent = math.frexp(max(-least, greatest))[1] + vertex_count.bit_length() - _BITS_IN_A_SUM
        costs, unit = np.empty(len(weights), np.int64), Fraction(2) ** exponent
        for chunk in chunks(len(weights)):
            costs[chunk] = np.floor(np.ldexp(np.minimum(weights[chunk], ceiling), -exponent))
            yield PAUSE
        least, greatest = Fraction(least) // unit, Fraction(greatest) // unit
    return Units(costs.astype(np.int64, copy=False), unit, int(least), int(greatest))


def cost_grain(network: Network, costs: Costs) -> Work[int]:
    """A number by whose multiples the costs of all tours differ, so that a bound can be rounded up.

    Taking an amount from all the edges at a node changes all tours alike, and may reveal a common factor:
    with Manhattan distances, every tour is even. The amounts tried are the costs of the edges from node 0.
    """
    lifts = np.zeros(network.size, np.int64)
    if network.starts[1] == network.size - 1 and not network.twin_gap:
        lifts[1:] = costs[: network.size - 1]
    grain = 0
    for chunk in slice(network.size, network.size + 64), *chunks(len(costs)):
        rest = costs[chunk] - lifts[network.tails[chunk]] - lifts[network.heads[chunk]]
        if (grain := math.gcd(grain, int(np.gcd.reduce(rest)))) == 1:
            break
        yield PAUSE
    return grain or 1
