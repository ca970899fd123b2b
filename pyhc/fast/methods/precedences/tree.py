"""Branch and cut for a path in order (Ascheuer, Jünger and Reinelt, 2000), on the tree of the method "cuts".

An arc from the target to the source closes each path into a tour. The precedence cuts only guide the tree: it
is exact whatever they miss, since the incumbent takes no tour that breaks the order.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Exact, Request, Search, Step, Verdict
from pyhc.backends.steps import Work, beyond_reach, pause_after, with_steps_changed
from pyhc.fast.methods.cuts.grain import cost_grain
from pyhc.fast.methods.cuts.incumbent import Incumbent
from pyhc.fast.methods.cuts.memory import MemoryBudget
from pyhc.fast.methods.cuts.network import Costs, Least, Network, Reals, build_network
from pyhc.fast.methods.cuts.pool import Handles
from pyhc.fast.methods.cuts.tree import prove
from pyhc.fast.methods.precedences.problem import BYTES_PER_PAIR, Problem, tabulate
from pyhc.fast.methods.precedences.separation import Separator
from pyhc.fast.seeds import subseed

_FIRST_COLUMNS_PER_NODE = 4


class _InOrder(Incumbent):
    """It takes only the tours that are paths in order, once they are cut open at the source."""

    def __init__(
        self, problem: Problem, network: Network, costs: Costs, grain: int, tolerance: Exact
    ) -> None:
        super().__init__(network, costs, grain, tolerance)
        self._problem = problem
        self.lower_limit(problem.size * int(costs.max()) + grain, 0)  # every path beats this

    def offer(self, walk: Indices) -> None:
        if self._problem.is_path(self.opened(self.network.cycle_of(walk))):
            super().offer(walk)

    def opened(self, cycle: Indices) -> Indices:
        return np.roll(cycle, -int((cycle == self._problem.source).argmax()))


def branch_and_cut(instance: Instance, request: Request, best_path: Callable[[], Indices | None]) -> Search:
    n, memory, seed = instance.graph.vertex_count, MemoryBudget(request.options), request.options.seed
    if not memory.can_hold("tables", BYTES_PER_PAIR * n * n):
        return beyond_reach()
    problem = yield from tabulate(instance)
    if (yield from problem.first_sequence()) is None:
        return Verdict()
    network, costs = yield from _closed_network(problem)
    incumbent = _InOrder(problem, network, costs, (yield from cost_grain(network, costs)), request.tolerance)
    adopted = None

    def adopt_best() -> None:
        nonlocal adopted
        if (path := best_path()) is not None and path is not adopted:
            incumbent.offer(network.walk_of(path.astype(np.int32)))
            adopted = path

    def exchange(step: Step) -> Step:
        adopt_best()
        if step.circuits is None:
            return step
        return step._replace(circuits=incumbent.opened(step.circuits[0])[None])

    adopt_best()
    columns = yield from _first_columns(problem, network)
    separate = partial(_handles, Separator(problem, subseed(seed, "precedence cuts")), n)
    search = prove(incumbent, columns, seed, memory, side_cuts=separate)
    return (yield from with_steps_changed(incumbent.reported(search), exchange))


def _closed_network(problem: Problem) -> Work[tuple[Network, Costs]]:
    is_arc, costs = problem.is_usable.copy(), problem.costs.copy()
    is_arc[problem.target, problem.source], costs[problem.target, problem.source] = True, 0
    starts = np.append(0, is_arc.sum(axis=1).cumsum()).astype(np.int32)
    return build_network(Adjacency(starts, np.nonzero(is_arc)[1].astype(np.int32), True), costs[is_arc])


def _first_columns(problem: Problem, network: Network) -> Work[Indices]:
    """The split edges, and the arcs of least reduced cost at each node."""
    cheapest = Least(network, _FIRST_COLUMNS_PER_NODE)
    arcs = np.flatnonzero(network.heads - network.tails != problem.size).astype(np.int32)
    cheapest.offer(arcs, problem.reduced_costs()[network.tails[arcs], network.heads[arcs] - problem.size])
    yield pause_after(10 * problem.size**2)
    return np.append(cheapest.distinct(), network.fixed)


def _handles(separator: Separator, n: int, tails: Indices, heads: Indices, values: Reals) -> Work[Handles]:
    """The precedence cuts, as boundaries in the network.

    A handle has the out-nodes of a cut's tails, and the in-nodes of all but its heads. Since every degree
    is 2, a tour crosses its boundary twice for each arc of the cut, and twice for each vertex in neither set.
    """
    is_arc = heads - n != tails
    cuts = yield from separator.violated(tails[is_arc], heads[is_arc] - n, values[is_arc])
    left_out = np.count_nonzero(~cuts.tails & ~cuts.heads, axis=1)
    return Handles(np.hstack([cuts.tails, ~cuts.heads]), 2 * (cuts.least + left_out))
