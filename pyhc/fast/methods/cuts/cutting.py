"""The rounds at one branch: solve the LP, add cuts and columns, and let the local search follow."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.steps import Work
from pyhc.fast.methods.cuts.incumbent import Hint, Incumbent, LocalSearch
from pyhc.fast.methods.cuts.network import Reals
from pyhc.fast.methods.cuts.pricing import Pricer, Prices
from pyhc.fast.methods.cuts.relaxation import EPSILON, Point, Relaxation
from pyhc.fast.methods.cuts.separation import Separator

# Cutting stops when so many rounds have closed less than this share of the gap: at the root, and below it.
_ROOT_PATIENCE = 5, 0.03
_PATIENCE = 2, 0.15
_PATIENCE_FOR_SUBTOURS = 3  # times as many rounds

# Shares of the LP's time.
_PRICING_SHARE = 0.25  # at the root; below it, only the last round is priced
_SEARCH_SHARE = 0.3  # while the local search gains
_LEAST_SEARCH_SHARE = 0.05
_LEAST_SEARCH_MICROSECONDS = 10  # a node


class Outcome(NamedTuple):
    """Where the rounds stopped, in a branch that they could not close."""

    point: Point
    prices: Prices
    bound: int


class Cutter:
    def __init__(self, lp: Relaxation, incumbent: Incumbent, local_search: LocalSearch, seed: int) -> None:
        self._lp, self._incumbent, self._local_search = lp, incumbent, local_search
        self.pricer, self._separator = Pricer(lp), Separator(lp, seed)
        self._root_prices: Prices | None = None
        self._ruled_out_at = incumbent.limit
        self._search_share, self._last_searched = _SEARCH_SHARE, 0.0

    def tighten(self, bound: int, *, is_root: bool) -> Work[Outcome | None]:
        """Go on while it helps. None if no tour within the LP's bounds is within the limit."""
        lp, incumbent = self._lp, self._incumbent
        objectives: list[float] = []
        while True:
            point = yield from lp.solve()
            objectives.append(point.objective)
            cuts, entering = (yield from self._separate(point, objectives, is_root)), lp.edges[:0]
            if not len(cuts) or (is_root and self.pricer.is_due(_PRICING_SHARE)):
                prices = yield from self.pricer.price(point, incumbent.limit, is_root and not len(cuts))
                bound = yield from self._apply(point, prices, bound, is_root)
                if bound > incumbent.limit:
                    return None
                entering = prices.entering
                if (is_root and (yield from self._recentre(point))) or len(entering):
                    objectives.clear()
                elif not len(cuts):
                    return Outcome(point, prices, bound)
            # Only fractional points use up patience, so whole ones could come round again if cuts left.
            if point.values is not None and not _is_whole(point.values):
                self._separator.retire(lp.drop_idle())
            if len(entering):
                lp.add_edges(entering)
            if len(cuts):
                lp.add_cuts(cuts)

    def rule_out(self) -> Work[None]:
        """Settle more edges for good, if the incumbent has improved since the root was priced."""
        limit = self._incumbent.limit
        if self._root_prices and self._root_prices.bound <= limit < self._ruled_out_at:
            self._ruled_out_at = limit
            yield from self.pricer.rule_out(self._root_prices, limit)

    def _separate(self, point: Point, objectives: list[float], is_root: bool) -> Work[Indices]:
        """Cuts to add, or none if that seems not to pay. A point that is a tour goes to the incumbent."""
        incumbent, network, offset = self._incumbent, self._lp.network, self._lp.offset
        if point.values is None or point.objective > incumbent.limit - offset + 1e-3:
            return point.edges[:0]
        rounds, share = _ROOT_PATIENCE if is_root else _PATIENCE
        if self._separator.subtour_count > (0 if is_root else 2):
            rounds *= _PATIENCE_FOR_SUBTOURS
        is_whole = _is_whole(point.values)
        if len(objectives) > rounds and not is_whole:
            before = objectives[-1 - rounds]
            if point.objective - before < share * (incumbent.cost - offset - before):
                return point.edges[:0]
        too_few = network.nodes_left(incumbent.limit + 1) if network.has_skips else 0
        cuts = yield from self._separator.separate(point, point.values, too_few)
        if is_whole and not len(cuts):
            incumbent.offer_edges(point.edges[point.values > 0.5])
        return cuts

    def _apply(self, point: Point, prices: Prices, bound: int, is_root: bool) -> Work[int]:
        """Put new prices to use, and return the branch's bound."""
        incumbent = self._incumbent
        if point.values is None:
            return incumbent.limit + 1 if prices.total > 0 else bound
        bound = max(bound, prices.bound)
        if is_root:
            incumbent.raise_bound(bound)
        if bound <= incumbent.limit:
            yield from self._search_locally(point, point.values, prices)
        if is_root and bound <= incumbent.limit:
            self._root_prices, self._ruled_out_at = prices, incumbent.limit
            yield from self.pricer.rule_out(prices, incumbent.limit)
            self._lp.set_bounds(self._lp.root_bounds.copy())
        return bound

    def _recentre(self, point: Point) -> Work[bool]:
        least_gain = self._incumbent.cost - self._incumbent.limit
        return point.values is not None and (yield from self.pricer.recentre(point, least_gain))

    def _search_locally(self, point: Point, values: Reals, prices: Prices) -> Work[None]:
        """Give the local search its share of the time since its last turn, once that is enough to start."""
        lp, cost = self._lp, self._incumbent.cost
        microseconds = self._search_share * (lp.microseconds - self._last_searched)
        if microseconds < _LEAST_SEARCH_MICROSECONDS * lp.network.size:
            return
        self._last_searched = lp.microseconds
        reduced_costs = np.ldexp(prices.reduced_costs, -prices.bits)
        hint = Hint(prices.edges, values, reduced_costs, point.duals[: lp.network.size])
        yield from self._local_search.follow(hint, microseconds)
        faded = max(0.9 * self._search_share, _LEAST_SEARCH_SHARE)
        self._search_share = _SEARCH_SHARE if self._incumbent.cost < cost else faded


def _is_whole(values: Reals) -> bool:
    return bool(np.abs(values - values.round()).max() < EPSILON)
