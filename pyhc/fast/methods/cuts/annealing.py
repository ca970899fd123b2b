"""Finds long cycles by simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).

A state is a 2-factor of the network: a cycle cover of some vertices, with skips at the others. A move changes
it along an alternating trail.
"""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.methods.cuts.incumbent import Hint, Incumbent
from pyhc.fast.methods.cuts.network import Reals, counted, kernels
from pyhc.fast.seeds import kernel_state, substream
from pyhc.fast.switches import is_on

_CALL_TICKS = 100
_STEP_WORK = 1 << 21
_WORK_PER_TICK = 200
_LEAST_WORK_PER_EDGE = 200
# How long the search goes on after its first trail, for one that skips fewer vertices. Such trails help on
# some graphs and make short cycles on others, so each run picks one of these at random.
_EXTRA_STEPS = 0, 1000, 1000
_FIRST_EXTRA_STEPS = 30
_FIRST_SKIP_COST = 0.1  # stands for a skip's reduced cost until there is an LP
_LEAST_FAVOURED_VALUE = 0.3  # in the LP, of an edge of the first 2-factor


class Annealer:
    """Offers its cycles to the incumbent. They all pass through ``hub``, unless that is NONE."""

    def __init__(self, incumbent: Incumbent, hub: int, seed: int) -> None:
        self._incumbent, self._network, self._hub = incumbent, incumbent.network, hub
        self._random = substream(seed, "cuts annealing")
        self._is_fixed = np.zeros(len(self._network.tails), np.int32)
        self._is_fixed[self._network.fixed] = 1

    def start(self, edges: Indices, ticks: float) -> Work[None]:
        """Search with no LP to go by. Edges at nodes that have few are taken first."""
        tails, heads = self._network.tails[edges], self._network.heads[edges]
        degrees, costs = self._network.degrees(edges), self._incumbent.costs[edges]
        fewer, more = np.sort([degrees[tails], degrees[heads]], axis=0)
        order = np.lexsort((more, fewer, costs, -self._is_fixed[edges]))
        yield pause_after(50 * len(edges))
        reduced_costs = _FIRST_SKIP_COST * costs[order].astype(np.float64)
        yield from self._anneal(edges[order], reduced_costs, 0, len(edges), _FIRST_EXTRA_STEPS, ticks)

    def follow(self, hint: Hint, ticks: float) -> Work[None]:
        """Search from a 2-factor near the LP's point, by the edges that its duals favour."""
        edges, values, reduced_costs, _ = hint
        base = float((values * (self._incumbent.costs[edges] - reduced_costs)).sum())
        order = np.lexsort((-values, -self._is_fixed[edges]))
        favoured = int(np.count_nonzero(values > _LEAST_FAVOURED_VALUE))
        extra_steps = self._random.choice(_EXTRA_STEPS)
        yield from self._anneal(edges[order], reduced_costs[order], base, favoured, extra_steps, 2 * ticks)

    def _anneal(
        self, edges: Indices, reduced_costs: Reals, base: float, favoured: int, extra_steps: int, ticks: float
    ) -> Work[None]:
        if not is_on("cycle_cover_annealing"):
            return
        network, incumbent = self._network, self._incumbent
        links, walk = np.zeros((network.size, 2), np.int32), np.empty(network.size, np.int32)
        graph = network.split_offset, self._hub, network.tails[edges], network.heads[edges]
        factor = reduced_costs, self._is_fixed[edges], favoured, links, base, extra_steps
        work = max(int(ticks * _WORK_PER_TICK), _LEAST_WORK_PER_EDGE * len(edges))
        while work > 0 and not incumbent.is_proved:
            budget, seed = min(work, _STEP_WORK), kernel_state(self._random)
            enough = network.nodes_left(incumbent.bound)
            length, done = kernels.anneal(*graph, *factor, enough, walk, seed, budget)
            if counted(length) > network.nodes_left(incumbent.cost):
                incumbent.offer(walk[:length])
            work -= budget
            yield Step(ticks=_CALL_TICKS + done / _WORK_PER_TICK)
