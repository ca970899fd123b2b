"""The cutting-plane method (Dantzig, Fulkerson and Johnson, 1954) at one branch.

Each round solves the LP, and adds violated cuts and columns of negative reduced cost. The LP's points also
guide the local search, which has a share of the work.
"""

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
from pyhc.fast.switches import is_on

# Tailing off: cutting stops when so many rounds have closed less than this share of the gap.
_ROOT_TAILING_OFF = 5, 0.03
_TAILING_OFF = 2, 0.15  # below the root
_ROUNDS_FACTOR_FOR_SUBTOURS = 3  # while subtour cuts are still being found

# Shares of the LP's ticks.
_PRICING_SHARE = 0.25  # at the root; below it, only the last round is priced
_SEARCH_SHARE = 0.3  # while the local search gains
_LEAST_SEARCH_SHARE = 0.05
_LEAST_SEARCH_TICKS = 10  # for each node


class Outcome(NamedTuple):
    """Where the rounds stopped, in a branch that they could not close."""

    point: Point
    prices: Prices
    bound: int


class CuttingPlanes:
    def __init__(
        self,
        lp: Relaxation,
        incumbent: Incumbent,
        pricer: Pricer,
        separator: Separator,
        local_search: LocalSearch | None,
    ) -> None:
        self._lp, self._incumbent, self._local_search = lp, incumbent, local_search
        self.pricer, self._separator = pricer, separator
        self._search_share, self._last_searched = _SEARCH_SHARE, 0.0

    def tighten(self, bound: int, *, is_root: bool) -> Work[Outcome | None]:
        """Go on while it helps. None if no tour within the LP's bounds is within the limit."""
        lp, incumbent = self._lp, self._incumbent
        history: list[float] = []
        while True:
            point = yield from lp.solve()
            history.append(point.cost)
            cuts, entering = (yield from self._separate(point, history, is_root)), lp.edges[:0]
            if not len(cuts) or (is_root and self.pricer.is_due(_PRICING_SHARE)):
                prices = yield from self._price(point, is_root=is_root, is_thorough=not len(cuts))
                point = point._replace(edges=lp.edges)  # pricing may have renumbered them
                bound = yield from self._apply(point, prices, bound, is_root)
                if bound > incumbent.limit:
                    return None
                entering = prices.entering
                may_recentre = not self.pricer.unlisted and self._is_too_fine(point, prices)
                if (may_recentre and (yield from self.pricer.recentre(point, prices))) or len(entering):
                    history.clear()
                elif not len(cuts):
                    return Outcome(point, prices, bound)
            # Only fractional points can tail off, so if cuts left at whole ones the rounds could cycle.
            if point.values is not None and not _is_whole(point.values):
                self._separator.retire(lp.drop_idle())
            if len(entering):
                lp.add_edges(entering)
            if len(cuts):
                lp.add_cuts(cuts)

    def _separate(self, point: Point, history: list[float], is_root: bool) -> Work[Indices]:
        """Cuts to add, or none if that seems not to pay. A point that is a tour goes to the incumbent."""
        incumbent, network, offset = self._incumbent, self._lp.network, self._lp.objective.offset
        if point.values is None or point.cost > incumbent.limit - offset + 1e-3:
            return point.edges[:0]
        rounds, share = _ROOT_TAILING_OFF if is_root else _TAILING_OFF
        if self._separator.subtour_count > (0 if is_root else 2):
            rounds *= _ROUNDS_FACTOR_FOR_SUBTOURS
        is_whole = _is_whole(point.values)
        if len(history) > rounds and not is_whole:
            before = history[-1 - rounds]
            if point.cost - before < share * (incumbent.cost - offset - before):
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
        if bound <= incumbent.limit and is_on("lp_guided_search"):
            yield from self._search_locally(point, point.values, prices)
        if is_root and bound <= incumbent.limit:
            yield from self.pricer.fix_at_root(incumbent.limit)
            self._lp.set_bounds(self._lp.root_bounds.copy())
        return bound

    def _price(self, point: Point, *, is_root: bool, is_thorough: bool) -> Work[Prices]:
        """Branching and recentring must know every edge, so any that are unlisted are settled before them."""
        pricer, limit = self.pricer, self._incumbent.limit
        prices = yield from pricer.price(point, limit, is_root=is_root, is_thorough=is_thorough)
        is_last = is_thorough and not len(prices.entering)
        if pricer.unlisted and prices.bound <= limit and (is_last or self._is_too_fine(point, prices)):
            yield from pricer.list_survivors(point, prices.room(limit))
            prices = yield from pricer.price(point, limit, is_root=is_root, is_thorough=is_thorough)
        return prices

    def _is_too_fine(self, point: Point, prices: Prices) -> bool:
        if point.values is None or not is_on("recentring"):
            return False
        cost, limit = self._incumbent.cost, self._incumbent.limit
        return self.pricer.is_too_fine(prices, limit, cost - limit)

    def _search_locally(self, point: Point, values: Reals, prices: Prices) -> Work[None]:
        """Give the local search its share of the ticks since its last turn, once that is enough to start."""
        lp, cost = self._lp, self._incumbent.cost
        ticks = self._search_share * (lp.ticks - self._last_searched)
        if self._local_search is None or ticks < _LEAST_SEARCH_TICKS * lp.network.size:
            return
        self._last_searched = lp.ticks
        reduced_costs = np.ldexp(prices.reduced_costs, -prices.bits)
        hint = Hint(prices.edges, values, reduced_costs, point.duals[: lp.network.size])
        yield from self._local_search.follow(hint, ticks)
        faded = max(0.9 * self._search_share, _LEAST_SEARCH_SHARE)
        self._search_share = _SEARCH_SHARE if self._incumbent.cost < cost else faded


def _is_whole(values: Reals) -> bool:
    return bool(np.abs(values - values.round()).max() < EPSILON)
