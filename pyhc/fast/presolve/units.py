"""Turns float costs into whole numbers of one unit, so that every method adds and compares them exactly.

Costs are rounded down, so a bound in units is a true bound. A tour is called optimal if none is cheaper by
more than `FLOAT_TOLERANCE` of the sum of its absolute costs. Half of that is for the rounding, and half for
the search.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Weights
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Step
from pyhc.backends.steps import Work, gave_up, is_decided, pause_after, with_steps_changed
from pyhc.fast.structure.tolerance import FLOAT_TOLERANCE
from pyhc.log import debug
from pyhc.reductions import exact_total

_BITS_IN_A_SUM = 61
_COSTS_PER_STEP = 1 << 19


class _Units(NamedTuple):
    costs: Weights
    unit: Fraction
    tolerance: Fraction  # for the search


def in_whole_units(
    solve: Callable[[Instance, Request], Search], instance: Instance, request: Request
) -> Search:
    """Solve with integer costs. If a few huge floats make the unit too coarse, cap them and solve again."""
    assert instance.costs is not None
    if instance.costs.dtype.kind == "i":
        return (yield from solve(instance, request))
    weights, n, ceiling = instance.costs, instance.graph.vertex_count, math.inf
    best = instance.initial

    def in_weights(step: Step) -> Step:
        nonlocal best
        best = best if step.circuits is None else step.circuits[-1]
        return step if step.bound is None else step._replace(bound=step.bound * units.unit)

    while True:
        units = yield from _rounded(weights, n, ceiling)
        debug("presolve: the unit of cost is %g", units.unit)
        rounded = instance._replace(costs=units.costs, initial=best)
        verdict = yield from with_steps_changed(
            solve(rounded, request._replace(tolerance=units.tolerance)), in_weights
        )
        if best is None or not is_decided(verdict):
            return verdict
        # No tour weighs less than it costs in units, so only what this one lost in rounding is in doubt.
        tour_weights, tour_costs = instance.costs_along(best), rounded.costs_along(best)
        lost = exact_total(tour_weights) - exact_total(tour_costs) * units.unit
        if lost <= FLOAT_TOLERANCE / 2 * exact_total(np.abs(tour_weights)):
            return verdict
        # No cheaper tour has an arc above the new ceiling.
        highest = 2 * (int(np.abs(tour_costs).sum()) + n * (1 - min(int(units.costs.min()), 0)))
        if 2 * highest >= units.costs.max() or highest * units.unit <= sys.float_info.min:
            return gave_up("the weights differ too much in size for a proof")
        ceiling = float(highest * units.unit)


def _rounded(weights: Weights, vertex_count: int, ceiling: float) -> Work[_Units]:
    """Floats that are all whole numbers stay as they are, and so get an exact proof."""
    largest = max(-weights.min(), min(weights.max(), ceiling))
    exponent = math.frexp(largest)[1] + vertex_count.bit_length() - _BITS_IN_A_SUM
    costs, are_whole = np.empty(len(weights), np.int64), exponent <= 0
    for first in range(0, len(weights), _COSTS_PER_STEP):
        some = np.minimum(weights[first : first + _COSTS_PER_STEP], ceiling)
        costs[first : first + _COSTS_PER_STEP] = np.floor(np.ldexp(some, -exponent))
        are_whole = are_whole and bool((some == np.floor(some)).all())
        yield pause_after(3 * len(some))
    if are_whole:
        return _Units(costs >> -exponent, Fraction(1), Fraction(0))
    return _Units(costs, Fraction(2) ** exponent, FLOAT_TOLERANCE / 2)
