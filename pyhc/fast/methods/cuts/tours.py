"""Finds cheap tours: by the greedy heuristic, and then by iterated Lin-Kernighan.

The moves are Lin and Kernighan's (1973), and the double-bridge kicks are Martin, Otto and Felten's (1991).
"""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.methods.cuts.incumbent import Hint, Incumbent
from pyhc.fast.methods.cuts.network import NONE, Least, chunks, exact_sum, kernels, numbers
from pyhc.fast.seeds import kernel_state, substream
from pyhc.fast.switches import is_on

_CANDIDATES_PER_NODE = 7
_GUIDED_CANDIDATES_PER_NODE = 5
_STEP_WORK = 1 << 19
_LEAST_WORK, _MOST_DESCENT_WORK = 200, 5000  # for each node
_WORK_PER_TICK = 25
_GREEDY_ENTRIES = 50  # the work of the greedy tour for each edge, as array entries
_CALL_TICKS = 100
_SHARE_OF_FRESH_STARTS = 0.7


class TourSearch:
    """Offers its tours to the incumbent. A missing edge counts as a very dear one."""

    def __init__(self, incumbent: Incumbent, largest_cost: int, seed: int) -> None:
        self._incumbent = incumbent
        self._network = network = incumbent.network
        self._random = substream(seed, "cuts kicks")
        self._missing = min((1 << 60) // (network.size + 64), 2 * (largest_cost + 1) * network.size)
        self._potentials = np.zeros(network.size, np.int64)
        edges = network.starts, network.heads, incumbent.costs
        self._view = (
            network.split_offset,
            self._missing,
            *edges,
            self._potentials,
        )  # as the kernels take the network
        self._is_fixed = np.zeros(len(network.tails), bool)
        self._is_fixed[network.fixed] = True
        self.nearest = Least(network, _CANDIDATES_PER_NODE)

    def survey(self) -> Work[None]:
        """Find the cheapest edges at each node, which also give a first bound."""
        for chunk in chunks(len(self._network.tails)):
            is_free = ~self._is_fixed[chunk]
            self.nearest.offer(
                numbers(chunk.start, chunk.stop)[is_free], self._incumbent.costs[chunk][is_free]
            )
            yield pause_after(2 * len(is_free))
        least = self.nearest.scores[:, : 1 if self._network.split_offset else 2]
        self._incumbent.raise_bound(-(-exact_sum(least.ravel()) // 2))

    def start(self) -> Work[None]:
        """Make a tour of cheap edges, and take it to a local optimum."""
        edges = self.nearest.distinct()
        # A node with no choice of edges goes first.
        is_pressed = self.nearest.edges[:, 1 if self._network.split_offset else 2] == NONE
        has_choice = ~(is_pressed[self._network.tails[edges]] | is_pressed[self._network.heads[edges]])
        walk = self._greedy(edges[np.lexsort((self._incumbent.costs[edges], has_choice))])
        self._incumbent.offer(walk)
        yield pause_after(_GREEDY_ENTRIES * len(edges))
        yield from self._improve(walk, self.nearest, 0)

    def polish(self, ticks: float) -> Work[None]:
        """Kick the incumbent for about so many ticks."""
        yield from self._improve(self._incumbent.walk.copy(), self.nearest, ticks)

    def follow(self, hint: Hint, ticks: float) -> Work[None]:
        """Search among the edges that the LP favours: from a tour near its point, and from the incumbent."""
        self._potentials[:] = hint.node_duals.clip(-self._missing, self._missing)
        ranked = hint.edges[np.lexsort((hint.reduced_costs, -hint.values.round(3)))]
        ranked = ranked[~self._is_fixed[ranked]]
        favoured = Least(self._network, _GUIDED_CANDIDATES_PER_NODE)
        favoured.offer(ranked, np.arange(len(ranked)))
        yield from self._improve(self._greedy(ranked), favoured, _SHARE_OF_FRESH_STARTS * ticks)
        if not self._incumbent.is_proved:
            rest = (1 - _SHARE_OF_FRESH_STARTS) * ticks
            yield from self._improve(self._incumbent.walk.copy(), favoured, rest)

    def _greedy(self, edges: Indices) -> Indices:
        ranked = np.concatenate([self._network.fixed, edges])
        walk: Indices = kernels.greedy_tour(*self._view, self._network.tails, ranked)
        return walk

    def _improve(self, walk: Indices, near: Least, ticks: float) -> Work[None]:
        if not is_on("lin_kernighan"):
            self._incumbent.offer(walk)
            return
        network, is_edge = self._network, near.edges != NONE
        tails, heads = network.tails[near.edges], network.heads[near.edges]
        costs = self._incumbent.costs[near.edges].clip(-self._missing, self._missing)
        costs -= self._potentials[tails] + self._potentials[heads]
        order = numbers(network.size)[:, None], np.where(is_edge, costs, 1 << 62).argsort(kind="stable")
        lists = np.where(is_edge, tails + heads - order[0], NONE)[order], costs[order]

        is_waiting, work = np.ones(network.size, np.int32), int(ticks * _WORK_PER_TICK)
        overdraft = _MOST_DESCENT_WORK * network.size
        while work > -overdraft * int(is_waiting.any()) and not self._incumbent.is_proved:
            budget = min(max(work, _LEAST_WORK * network.size), _STEP_WORK)
            seed = kernel_state(self._random)
            done = kernels.improve_tour(*self._view, *lists, walk, is_waiting, seed, budget)
            work -= budget
            self._incumbent.offer(walk)
            yield Step(ticks=_CALL_TICKS + done / _WORK_PER_TICK)
