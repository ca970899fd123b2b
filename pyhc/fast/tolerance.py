"""What it takes to call a tour of floats optimal."""

from __future__ import annotations

from fractions import Fraction

from pyhc.adjacency import Weights
from pyhc.backends.protocol import Verdict
from pyhc.result import Status

# Of the sum of the sizes of a tour's weights. Half is for rounding them to units, and half for the search.
FLOAT_TOLERANCE = Fraction(1, 10**9)

TOO_COARSE = Verdict(Status.BACKTRACK_LIMIT)


def survives_rounding(tour_weights: Weights, tour_costs: Weights, unit: Fraction) -> bool:
    """Whether a tour that is best with all weights rounded down to whole units is near enough the best.

    No tour weighs less than it costs, so only what this one lost in rounding is in doubt.
    """
    weights = [Fraction(weight) for weight in tour_weights.tolist()]
    lost = sum(weights) - sum(tour_costs.tolist()) * unit
    return bool(lost <= FLOAT_TOLERANCE / 2 * sum(map(abs, weights)))
