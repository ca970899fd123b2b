"""The best tour so far and the best bound, which the local search and the tree share."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple, Protocol

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Exact, Search, Step, Verdict
from pyhc.backends.steps import Work, beyond_reach
from pyhc.fast.methods.cuts.memory import OverBudgetError
from pyhc.fast.methods.cuts.network import NONE, Costs, Network, Reals

_NO_BOUND = -(1 << 62)


class Hint(NamedTuple):
    """What the LP suggests to a local search. The edges are its columns."""

    edges: Indices
    values: Reals
    reduced_costs: Reals
    node_duals: Reals


class LocalSearch(Protocol):
    def follow(self, hint: Hint, ticks: float) -> Work[None]:
        """Offer the incumbent tours like the LP's point, for about so many ticks."""


class Incumbent:
    """Tours are sought that cost at most ``limit``, and none costs less than ``bound``.

    Costs differ by multiples of ``grain``. A gain of ``tolerance`` times the sum of this tour's absolute
    costs, or less, is not sought.
    """

    def __init__(self, network: Network, costs: Costs, grain: int = 1, tolerance: Exact = 0) -> None:
        self.network = network
        self.costs = costs
        self.walk = self.edges = network.fixed[:0]
        self.cost = self.limit = 1 << 62
        self.bound = _NO_BOUND
        self._grain, self._tolerance = grain, tolerance

    @property
    def is_proved(self) -> bool:
        return self.bound > self.limit

    def offer(self, walk: Indices) -> None:
        """Keep a closed walk if it is a tour within the limit."""
        edges = self.network.edges_along(walk)
        if edges.min() == NONE:
            return
        if len(walk) < self.network.size:
            is_missed = np.ones(self.network.size, bool)
            is_missed[walk] = False
            missed = np.flatnonzero(is_missed[: self.network.split_offset or None])
            if self.network.skips[missed].min() == NONE:
                return
            split_edges = self.network.fixed[missed] if self.network.split_offset else missed[:0]
            edges = np.concatenate([edges, self.network.skips[missed], split_edges], dtype=np.int32)
        costs = self.costs[edges]
        if (cost := int(costs.sum())) <= self.limit:
            self.walk, self.edges = walk.copy(), edges
            self.lower_limit(cost, int(np.abs(costs).sum()))

    def lower_limit(self, cost: int, absolute_cost: int) -> None:
        """Seek only what beats a tour of this cost, which need not be in the network."""
        if cost <= self.limit:
            grains = absolute_cost * self._tolerance // self._grain + 1
            self.cost, self.limit = cost, cost - grains * self._grain
            if self.bound > _NO_BOUND:
                self.raise_bound(self.bound)

    def offer_edges(self, edges: Indices) -> None:
        if (walk := self.network.walk_through(edges)) is not None:
            self.offer(walk)

    def raise_bound(self, bound: int) -> None:
        """No tour within the limit costs less than this."""
        bound = min(bound, self.limit + 1)
        if len(self.walk):
            bound += (self.cost - bound) % self._grain
        self.bound = max(self.bound, bound)

    def reported(self, search: Search, bound_of: Callable[[int], int] = lambda bound: bound) -> Search:
        """The search, with each new cycle and bound in the caller's terms. It ends at the memory limit."""
        bound = self.bound
        verdict: Verdict | None = None
        with closing(search):
            while verdict is None:
                step, cost = Step(), self.cost
                try:
                    step = next(search)
                except StopIteration as end:
                    verdict = end.value
                except OverBudgetError:
                    verdict = beyond_reach()
                row = self.network.cycle_of(self.walk)[None] if self.cost < cost else None
                news = Step(row, bound=bound_of(self.bound) if self.bound > bound else None, ticks=step.ticks)
                bound = self.bound
                yield news
        return verdict
