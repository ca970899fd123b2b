"""Finds long cycles where vertices may be left out, by annealing a cover of cycles and skips."""

from __future__ import annotations

import random

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.steps import PAUSE, Work
from pyhc.fast.methods.cuts.incumbent import Hint, Incumbent
from pyhc.fast.methods.cuts.network import Reals, counted, kernels

_STEP_WORK = 1 << 21
_WORK_PER_MICROSECOND = 200
_LEAST_WORK_PER_EDGE = 200
# How long a trail that skips fewer vertices is sought. It helps, unless it keeps finding short cycles.
_PATIENCES = 0, 1000, 1000
_FIRST_PATIENCE = 30
_SKIP_PRICE = 0.1  # with no LP


class CoverSearch:
    """Offers its cycles to the incumbent. They all pass through ``hub``, unless that is NONE."""

    def __init__(self, incumbent: Incumbent, hub: int, seed: int) -> None:
        self._incumbent, self._network, self._hub = incumbent, incumbent.network, hub
        self._random = random.Random(seed)
        self._is_fixed = np.zeros(len(self._network.tails), np.int32)
        self._is_fixed[self._network.fixed] = 1

    def start(self, edges: Indices, microseconds: float) -> Work[None]:
        """Search with no LP to go by. Edges at nodes that have few are taken first."""
        tails, heads = self._network.tails[edges], self._network.heads[edges]
        degrees = np.bincount(np.concatenate([tails, heads]))
        costs = self._incumbent.costs[edges]
        fewer, more = np.sort([degrees[tails], degrees[heads]], axis=0)
        order = np.lexsort((more, fewer, costs, -self._is_fixed[edges]))
        yield PAUSE
        prices = _SKIP_PRICE * costs[order].astype(np.float64)
        yield from self._anneal(edges[order], prices, 0, len(edges), _FIRST_PATIENCE, microseconds)

    def follow(self, hint: Hint, microseconds: float) -> Work[None]:
        """Search from a cover near the LP's point, by the edges that its duals favour."""
        edges, values, prices, _ = hint
        base = float((values * (self._incumbent.costs[edges] - prices)).sum())
        order, favoured = np.lexsort((-values, -self._is_fixed[edges])), int(np.count_nonzero(values > 0.3))
        yield from self._anneal(
            edges[order],
            prices[order],
            base,
            favoured,
            self._random.choice(_PATIENCES),
            2 * microseconds,
        )

    def _anneal(
        self, edges: Indices, prices: Reals, base: float, favoured: int, patience: int, microseconds: float
    ) -> Work[None]:
        network, incumbent = self._network, self._incumbent
        links, walk = np.zeros((network.size, 2), np.int32), np.empty(network.size, np.int32)
        graph = network.twin_gap, self._hub, network.tails[edges], network.heads[edges]
        cover = prices, self._is_fixed[edges], favoured, links, base, patience
        work = max(int(microseconds * _WORK_PER_MICROSECOND), _LEAST_WORK_PER_EDGE * len(edges))
        while work > 0 and not incumbent.is_proved:
            budget, seed = min(work, _STEP_WORK), self._random.getrandbits(62) | 1
            enough = network.nodes_left(incumbent.bound)
            length = counted(kernels.lengthen(*graph, *cover, enough, walk, seed, budget))
            if length > network.nodes_left(incumbent.cost):
                incumbent.offer(walk[:length])
            work -= budget
            yield PAUSE
