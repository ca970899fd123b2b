"""Branch and cut. It dives from the branch of least bound, and every cut holds throughout the tree."""

from __future__ import annotations

import heapq
from contextlib import closing
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np

from pyhc.adjacency import Indices
from pyhc.fast.attempts import Work
from pyhc.fast.methods.cuts.branching import Brancher
from pyhc.fast.methods.cuts.incumbent import Hint, Incumbent
from pyhc.fast.methods.cuts.network import Reals, distinct, numbers
from pyhc.fast.methods.cuts.pricing import Pricer, Prices
from pyhc.fast.methods.cuts.relaxation import EPSILON, Point, Relaxation
from pyhc.fast.methods.cuts.separation import Separator

_PRICING_SHARE = 0.25
# Cutting stops when so many rounds have closed less than this share of the gap: at the root, and below it.
_PATIENCE = (5, 0.03), (2, 0.15)
_PATIENCE_FOR_SUBTOURS = 3  # times as many rounds
_LEAST_GAP = 1e-2
_HEURISTIC_SHARE = 0.3  # of the LP's time, while the heuristic gains
_LEAST_HEURISTIC_SHARE = 0.05


class Heuristic(Protocol):
    def follow(self, hint: Hint, microseconds: float) -> Work[None]:
        """Offer the incumbent tours that the LP's columns suggest, for about so long."""


class Branch(NamedTuple):
    """The tours that have all of some edges and none of others."""

    bound: int
    taken: Indices
    refused: Indices


class Tree:
    def __init__(self, incumbent: Incumbent, edges: Indices, heuristic: Heuristic, seed: int) -> None:
        """The first columns are ``edges``, and those of the incumbent."""
        network = incumbent.network
        self._incumbent, self._heuristic = incumbent, heuristic
        self._lp = Relaxation(network, incumbent.costs, distinct(np.concatenate([edges, incumbent.edges])))
        self._pricer, self._separator = Pricer(self._lp), Separator(self._lp, seed)
        self._brancher = Brancher(self._lp)
        self._open: list[tuple[int, int, Branch]] = []
        self._root_prices: Prices | None = None
        self._ruled_out_at = incumbent.limit
        self._heuristic_share, self._last_followed = _HEURISTIC_SHARE, 0.0

    def search(self) -> Work[None]:
        """Go on until the incumbent is proved."""
        with closing(self._lp):
            yield from self._dive_and_jump()

    def _dive_and_jump(self) -> Work[None]:
        incumbent, ages = self._incumbent, count(0, -1)
        branches = [Branch(incumbent.bound, numbers(0), numbers(0))]
        while (branches or self._open) and not incumbent.is_proved:
            for other in branches[1:]:
                heapq.heappush(self._open, (other.bound, next(ages), other))
            branch = branches[0] if branches else heapq.heappop(self._open)[2]
            self._report(branch.bound)
            branches = yield from self._explore(branch)
        incumbent.raise_bound(incumbent.limit + 1)

    def _explore(self, branch: Branch) -> Work[list[Branch]]:
        """The parts of a branch that remain, the most promising first."""
        lp, incumbent = self._lp, self._incumbent
        if self._root_prices and self._ruled_out_at > incumbent.limit:
            yield from self._rule_out(self._root_prices)
        if branch.bound > incumbent.limit or not self._enter(branch):
            return []
        if (outcome := (yield from self._cut(branch))) is None:
            return []
        point, prices, bound = outcome

        bounds = lp.bounds.copy()
        if point.values is not None:
            room, is_free = prices.room(incumbent.limit), bounds[0] < bounds[1]
            bounds[0, is_free & (prices.reduced_costs < -room)] = 1
            bounds[1, is_free & (prices.reduced_costs > room)] = 0
            lp.set_bounds(bounds)
        taken, refused = (lp.edges[bounds[side] != lp.root_bounds[side]] for side in (0, 1))
        if bounds[0].sum() >= lp.network.size or (bounds[0] == bounds[1]).all():
            return (yield from self._settle(Branch(bound, taken, refused)))

        values = bounds[0] if point.values is None else point.values
        gap = max(incumbent.limit - lp.offset - point.objective, 0) + _LEAST_GAP
        place, first = yield from self._brancher.choose(point, values, gap)
        edge = lp.edges[place : place + 1]
        sides = [
            Branch(bound, taken, np.append(refused, edge)),
            Branch(bound, np.append(taken, edge), refused),
        ]
        return sides[::-1] if first else sides

    def _enter(self, branch: Branch) -> bool:
        """Give the LP the bounds of a branch, unless what is settled for good contradicts them."""
        lp = self._lp
        bounds, taken, refused = lp.root_bounds.copy(), lp.place_of[branch.taken], lp.place_of[branch.refused]
        if (taken < 0).any():
            return False
        bounds[0, taken] = 1
        bounds[1, refused[refused >= 0]] = 0
        if (bounds[0] > bounds[1]).any():
            return False
        lp.set_bounds(bounds)
        return True

    def _settle(self, branch: Branch) -> Work[list[Branch]]:
        """Deal with a branch whose columns leave no choice, but which the LP was too blurred to close."""
        lp = self._lp
        taken, reserve = lp.edges[lp.bounds[0] == 1], (yield from self._pricer.reserve())
        if len(taken) >= lp.network.size or not reserve:
            self._incumbent.offer_edges(taken)
            return []
        lp.add_edges(reserve[0][: lp.network.size])
        return [branch]

    def _cut(self, branch: Branch) -> Work[tuple[Point, Prices, int] | None]:
        """Add cuts and columns while they help. The last point, prices and bound; None if it is closed."""
        lp, incumbent, bound = self._lp, self._incumbent, branch.bound
        is_root = not len(branch.taken) + len(branch.refused)
        objectives: list[float] = []
        for round_ in count():
            point, cuts = (yield from lp.solve()), lp.cuts[:0]
            objectives.append(point.objective)
            if point.values is not None and point.objective <= incumbent.limit - lp.offset + 1e-3:
                cuts = yield from self._separate(point, point.values, objectives, is_root)
            entering, is_recentred = lp.edges[:0], False
            if not len(cuts) or (is_root and self._pricer.is_due(_PRICING_SHARE)):
                prices = yield from self._pricer.price(
                    point, incumbent.limit, is_thorough=is_root and not len(cuts)
                )
                if point.values is None and prices.total > 0:
                    return None
                if point.values is not None:
                    bound = max(bound, prices.bound)
                    self._report(bound)
                    if bound <= incumbent.limit and (round_ or not len(cuts)):
                        yield from self._follow(point, point.values, prices)
                    if bound > incumbent.limit:
                        return None
                    if is_root:
                        yield from self._rule_out(prices)
                        lp.set_bounds(lp.root_bounds.copy())
                        is_recentred = yield from self._pricer.recentre(
                            point, incumbent.cost - incumbent.limit
                        )
                if len(entering := prices.entering) or is_recentred:
                    objectives.clear()
                elif not len(cuts):
                    break
            if point.values is not None:
                self._separator.retire(lp.drop_idle())
            if len(entering):
                lp.add_edges(entering)
            if len(cuts):
                lp.add_cuts(cuts)
        return point, prices, bound

    def _separate(self, point: Point, values: Reals, objectives: list[float], is_root: bool) -> Work[Indices]:
        """Cuts to add, or none if the last rounds gained little. A tour goes to the incumbent."""
        incumbent = self._incumbent
        is_whole = np.abs(values - values.round()).max() < EPSILON
        rounds, share = _PATIENCE[not is_root]
        if self._separator.subtour_count > (0 if is_root else 2):
            rounds *= _PATIENCE_FOR_SUBTOURS
        if not is_whole and len(objectives) > rounds:
            before = objectives[-1 - rounds]
            if point.objective - before < share * (incumbent.cost - self._lp.offset - before):
                return point.edges[:0]
        cuts = yield from self._separator.separate(point, values, self._too_few())
        if is_whole and not len(cuts):
            incumbent.offer_edges(point.edges[values > 0.5])
        return cuts

    def _too_few(self) -> int:
        """A number of nodes that every tour within the limit passes. Each skip costs 1."""
        network = self._lp.network
        return network.nodes_left(self._incumbent.limit + 1) if network.has_skips else 0

    def _follow(self, point: Point, values: Reals, prices: Prices) -> Work[None]:
        """Give the heuristic its share of the time since its last turn, once that is enough to start."""
        microseconds = self._heuristic_share * (self._lp.microseconds - self._last_followed)
        if self._last_followed and microseconds < 10 * self._lp.network.size:
            return
        self._last_followed, cost = self._lp.microseconds, self._incumbent.cost
        reduced_costs = np.ldexp(prices.reduced_costs, -prices.bits)
        hint = Hint(prices.edges, values, reduced_costs, point.duals[: self._lp.network.size])
        yield from self._heuristic.follow(hint, microseconds)
        has_gained = self._incumbent.cost < cost
        self._heuristic_share = (
            _HEURISTIC_SHARE if has_gained else max(0.9 * self._heuristic_share, _LEAST_HEURISTIC_SHARE)
        )

    def _rule_out(self, prices: Prices) -> Work[None]:
        self._root_prices, self._ruled_out_at = prices, self._incumbent.limit
        if prices.bound <= self._incumbent.limit:
            yield from self._pricer.rule_out(prices, self._incumbent.limit)

    def _report(self, bound: int) -> None:
        """Raise the incumbent's bound, given that of the branch in hand."""
        self._incumbent.raise_bound(min(bound, self._open[0][0]) if self._open else bound)
