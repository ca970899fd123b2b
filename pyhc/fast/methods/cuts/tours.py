"""Finds cheap tours through every node: greedily, and then by Lin-Kernighan chains with kicks."""

from __future__ import annotations

import random

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.steps import PAUSE, Work
from pyhc.fast.methods.cuts.incumbent import Hint, Incumbent
from pyhc.fast.methods.cuts.network import NONE, Least, chunks, exact_sum, kernels, numbers

_NEAREST = 7
_GUIDED_NEAREST = 5
_STEP_WORK = 1 << 19
_LEAST_WORK, _MOST_DESCENT_WORK = 200, 5000  # a node
_WORK_PER_MICROSECOND = 25
_SHARE_OF_FRESH_STARTS = 0.7


class TourSearch:
    """Offers its tours to the incumbent. A missing edge counts as a very dear one."""

    def __init__(self, incumbent: Incumbent, largest_cost: int, seed: int) -> None:
        self._incumbent = incumbent
        self._network = network = incumbent.network
        self._random = random.Random(seed)
        self._missing = min((1 << 60) // (network.size + 64), 2 * (largest_cost + 1) * network.size)
        self._lifts = np.zeros(network.size, np.int64)
        edges = network.starts, network.heads, incumbent.costs
        self._view = network.twin_gap, self._missing, *edges, self._lifts  # as the kernels take the network
        self._is_fixed = np.zeros(len(network.tails), bool)
        self._is_fixed[network.fixed] = True
        self.nearest = Least(network, _NEAREST)

    def survey(self) -> Work[None]:
        """Find the cheapest edges at each node, which also give a first bound."""
        for chunk in chunks(len(self._network.tails)):
            is_free = ~self._is_fixed[chunk]
            self.nearest.offer(
                numbers(chunk.start, chunk.stop)[is_free], self._incumbent.costs[chunk][is_free]
            )
            yield PAUSE
        least = self.nearest.scores[:, : 1 if self._network.twin_gap else 2]
        self._incumbent.raise_bound(-(-exact_sum(least.ravel()) // 2))

    def start(self) -> Work[None]:
        """Make a tour of cheap edges, and take it to a local optimum."""
        edges = self.nearest.distinct()
        # A node with no choice of edges goes first.
        is_pressed = self.nearest.edges[:, 1 if self._network.twin_gap else 2] == NONE
        has_choice = ~(is_pressed[self._network.tails[edges]] | is_pressed[self._network.heads[edges]])
        walk = self._greedy(edges[np.lexsort((self._incumbent.costs[edges], has_choice))])
        self._incumbent.offer(walk)
        yield PAUSE
        yield from self._improve(walk, self.nearest, 0)

    def polish(self, microseconds: float) -> Work[None]:
        """Kick the incumbent for about so long."""
        yield from self._improve(self._incumbent.walk.copy(), self.nearest, microseconds)

    def follow(self, hint: Hint, microseconds: float) -> Work[None]:
        """Search among the edges that the LP favours: from a tour near its point, and from the incumbent."""
        self._lifts[:] = hint.node_duals.clip(-self._missing, self._missing)
        ranked = hint.edges[np.lexsort((hint.reduced_costs, -hint.values.round(3)))]
        ranked = ranked[~self._is_fixed[ranked]]
        favoured = Least(self._network, _GUIDED_NEAREST)
        favoured.offer(ranked, np.arange(len(ranked)))
        yield from self._improve(self._greedy(ranked), favoured, _SHARE_OF_FRESH_STARTS * microseconds)
        if not self._incumbent.is_proved:
            rest = (1 - _SHARE_OF_FRESH_STARTS) * microseconds
            yield from self._improve(self._incumbent.walk.copy(), favoured, rest)

    def _greedy(self, edges: Indices) -> Indices:
        ranked = np.concatenate([self._network.fixed, edges])
        walk: Indices = kernels.greedy_tour(*self._view, self._network.tails, ranked)
        return walk

    def _improve(self, walk: Indices, near: Least, microseconds: float) -> Work[None]:
        network, is_edge = self._network, near.edges != NONE
        tails, heads = network.tails[near.edges], network.heads[near.edges]
        costs = self._incumbent.costs[near.edges].clip(-self._missing, self._missing)
        costs -= self._lifts[tails] + self._lifts[heads]
        order = numbers(network.size)[:, None], np.where(is_edge, costs, 1 << 62).argsort(kind="stable")
        lists = np.where(is_edge, tails + heads - order[0], NONE)[order], costs[order]

        is_waiting, work = np.ones(network.size, np.int32), int(microseconds * _WORK_PER_MICROSECOND)
        overdraft = _MOST_DESCENT_WORK * network.size
        while work > -overdraft * int(is_waiting.any()) and not self._incumbent.is_proved:
            budget = min(max(work, _LEAST_WORK * network.size), _STEP_WORK)
            seed = self._random.getrandbits(62) | 1
            kernels.improve_tour(*self._view, *lists, walk, is_waiting, seed, budget)
            work -= budget
            self._incumbent.offer(walk)
            yield PAUSE
