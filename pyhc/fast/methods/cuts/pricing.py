"""Bounds that are safe, and what follows from them: edges that should be columns, and edges to rule out.

Any duals give a true bound, so long as those of the cuts are not negative, and the reduced costs are worked
out from them without error. So the LP's duals are rounded to whole multiples of 2**-bits, and the rest is
done in integers. If the LP was inaccurate, the bound is only weaker.
"""

from __future__ import annotations

import math
from operator import mul
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.steps import PAUSE, Work
from pyhc.fast.methods.cuts.network import CHUNK, Costs, Least, chunks, counted, exact_sum, kernels, numbers
from pyhc.fast.methods.cuts.relaxation import IN_RESERVE, RULED_OUT, Point, Relaxation

_WORD_BITS = 61
_LARGEST_COEFFICIENT = 128  # in a cut's row, with room to spare
_ENTERING_PER_NODE = 3
_OVERHEAD = 250  # microseconds
_CLEAR_BITS = 34  # costs of more bits than this, above the least gain worth having, are blurred in the LP


class Prices(NamedTuple):
    """A tour within the LP's bounds costs at least offset + total / 2**bits.

    Taking an edge of positive reduced cost, or leaving one of negative, adds that much to the total.
    """

    offset: int
    bits: int
    total: int
    edges: Indices  # the columns
    reduced_costs: Costs
    reserve: list[tuple[Indices, Costs]]  # the same for other edges, or lower bounds where those are positive
    entering: Indices

    @property
    def bound(self) -> int:
        return self.offset - _shifted(-self.total, -self.bits)

    def room(self, limit: int) -> int:
        """How much may be added to the total by a tour that costs at most the limit."""
        return min(_shifted(limit - self.offset, self.bits) - self.total, 1 << 62)


class Pricer:
    """Keeps the reserve: the edges that are neither columns nor ruled out."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._lp = relaxation
        self._last_priced = -math.inf
        self._reserve = [numbers(chunk.start, chunk.stop) for chunk in chunks(len(relaxation.costs))]
        self._largest = max(int(relaxation.costs.max()), -int(relaxation.costs.min()))

    def is_due(self, share: float) -> bool:
        """Whether pricing now would take at most that share of the time since it was last done."""
        return self._microseconds() <= share * (self._lp.microseconds - self._last_priced)

    def _microseconds(self) -> float:
        return _OVERHEAD + (sum(map(len, self._reserve)) + 10 * len(self._lp.edges)) / 50

    def reserve(self) -> Work[list[Indices]]:
        for number, edges in enumerate(self._reserve):
            self._reserve[number] = edges[self._lp.place_of[edges] == IN_RESERVE]
            if number % 16 == 15:
                yield PAUSE
        if len(self._reserve) > 1 and sum(map(len, self._reserve)) < len(self._reserve) * CHUNK // 2:
            edges = np.concatenate(self._reserve)
            self._reserve = [edges[chunk] for chunk in chunks(len(edges))]
        return [edges for edges in self._reserve if len(edges)]

    def price(self, point: Point, limit: int, is_thorough: bool) -> Work[Prices]:
        """For a ray, the costs count as 0, so that a positive total proves that there is no tour.

        Unless thorough, the reserve's positive reduced costs are left as rough lower bounds.
        """
        lp, size, is_ray = self._lp, self._lp.network.size, point.values is None
        duals = np.nan_to_num(point.duals, posinf=0, neginf=0) if is_ray else point.duals
        is_active = duals[size:] > 0
        cuts, active_duals = lp.cuts[is_active], duals[size:][is_active]
        reach = 2 * np.abs(duals[:size]).max() + _LARGEST_COEFFICIENT * active_duals.sum()
        bits = _WORD_BITS - math.frexp(1 + reach + (0 if is_ray else self._largest))[1]
        node_duals, cut_duals = (
            np.ldexp(part, bits).round().astype(np.int64) for part in (duals[:size], active_duals)
        )

        def reduced(edges: Indices, are_columns: bool, enough: int) -> Costs:
            costs = lp.costs[edges] * (not is_ray)
            costs = costs << bits if bits >= 0 else costs >> -bits
            graph = edges, lp.network.tails, lp.network.heads, are_columns, lp.place_of, node_duals
            counted(
                kernels.reduce_costs(*graph, lp.store.cuts, lp.store.entries, cuts, cut_duals, enough, costs)
            )
            return costs

        costs = reduced(lp.edges, True, np.iinfo(np.int64).max)
        total = 2 * exact_sum(node_duals) + sum(map(mul, cut_duals.tolist(), lp.leasts[is_active].tolist()))
        total += exact_sum(costs[np.where(costs > 0, lp.bounds[0], lp.bounds[1]) == 1])
        prices = Prices(0 if is_ray else lp.offset, bits, total, lp.edges, costs, [], lp.edges[:0])

        enough = max(prices.room(limit), 0) if is_thorough and not is_ray else 0
        noise = 1 << (_WORD_BITS - 48)
        entering = None
        for edges in (yield from self.reserve()):
            costs = reduced(edges, False, enough)
            prices.reserve.append((edges, costs))
            if costs.min() < 0:
                total += exact_sum(costs[costs < 0])
                entering = entering or Least(lp.network, _ENTERING_PER_NODE)
                entering.offer(edges[costs < -noise], costs[costs < -noise])
            yield PAUSE
        self._last_priced = lp.microseconds = lp.microseconds + self._microseconds()
        return prices._replace(total=total, entering=entering.distinct() if entering else prices.entering)

    def rule_out(self, prices: Prices, limit: int) -> Work[None]:
        """Settle for good each edge that the root's prices leave no choice about."""
        lp, room = self._lp, prices.room(limit)
        for edges, costs in [(prices.edges, prices.reduced_costs), *prices.reserve]:
            is_dear = costs > room
            dear, places = edges[is_dear], lp.place_of[edges[is_dear]]
            lp.place_of[dear[places == IN_RESERVE]] = RULED_OUT
            places = places[places >= 0]
            lp.root_bounds[1, places] = lp.root_bounds[0, places]
            places = lp.place_of[edges[costs < -room]]
            places = places[places >= 0]
            lp.root_bounds[0, places] = lp.root_bounds[1, places]
            yield PAUSE

    def recentre(self, point: Point, least_gain: int) -> Work[bool]:
        """If the costs are too large for the LP to tell tours apart, make them small if that can be done.

        Taking a node's dual from all its edges, or the cost from a settled edge, changes all tours alike.
        """
        lp, network = self._lp, self._lp.network
        duals = point.duals[: network.size]
        if self._largest < least_gain << _CLEAR_BITS or np.abs(duals).max() > 2.0**60:
            return False
        lifts, costs, largest = duals.round().astype(np.int64), np.zeros_like(lp.costs), 0
        is_free, taken = lp.root_bounds[0] < lp.root_bounds[1], lp.edges[lp.root_bounds[0] == 1]

        def lowered(edges: Indices) -> Costs:
            return lp.costs[edges] - lifts[network.tails[edges]] - lifts[network.heads[edges]]

        for edges in [lp.edges[is_free], *(yield from self.reserve())]:
            costs[edges] = part = lowered(edges)
            largest = max(largest, int(np.abs(part).max(initial=0)))
            yield PAUSE
        if largest > self._largest >> 4:
            return False
        self._largest = largest
        lp.set_costs(costs, lp.offset + 2 * exact_sum(lifts) + exact_sum(lowered(taken)))
        return True


def _shifted(number: int, bits: int) -> int:
    """The number times 2**bits, rounded down."""
    return number << bits if bits >= 0 else number >> -bits
