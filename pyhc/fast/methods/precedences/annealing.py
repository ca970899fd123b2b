"""Local search by moves that keep the order. fortran/fast/precedences/README.md describes them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Step
from pyhc.backends.steps import Work, beyond_reach, gave_up, pause_after
from pyhc.fast.kernels import NONE, zeros
from pyhc.fast.methods.cuts.memory import MemoryBudget
from pyhc.fast.methods.precedences.problem import BYTES_PER_PAIR, Costs, Problem, kernels, tabulate
from pyhc.fast.seeds import kernel_state, substream

_NEAR_VERTICES = 12
_WORK_PER_STEP, _WORK_PER_TICK = 1 << 20, 400
# Shares of the dearer trials that are accepted. A hot start escapes deep minima, and a warm one refines.
_STARTS, _COLD = (0.2, 0.7), 0.01
_FIRST_COOLING, _COOLING_GROWTH = 4, 1.3  # in steps, and from one cooling to the next


def improve(instance: Instance, request: Request) -> Search:
    """Ever cheaper paths, without end."""
    n = instance.graph.vertex_count
    if not MemoryBudget(request.options).can_hold("tables", BYTES_PER_PAIR * n * n):
        return beyond_reach()
    problem = yield from tabulate(instance)
    start = (yield from problem.first_sequence()) if instance.initial is None else instance.initial
    if start is None:
        return gave_up("local search has no path to start from")
    tables = yield from _tables(problem)
    current, best = start.astype(np.int32), start.astype(np.int32)
    scratch, temperature = zeros(kernels.ruin_and_recreate.scratch_columns, n), np.zeros(1)
    state = np.array([kernel_state(substream(request.options.seed, "ruin and recreate"))])
    acceptances, least, work = _acceptances(), None, 0
    while True:
        row = None
        if (least is None or problem.cost(best) < least) and problem.is_arc[best[:-1], best[1:]].all():
            if not problem.is_path(best):
                raise RuntimeError("pyhc found a path that fails its own check: please report this graph")
            row, least = best[None].copy(), problem.cost(best)
        yield Step(row, ticks=Step().ticks + work / _WORK_PER_TICK)
        work = kernels.anneal(
            *tables, current, best, scratch, state, temperature, next(acceptances), _WORK_PER_STEP
        )


def _tables(problem: Problem) -> Work[tuple[Costs | Indices, ...]]:
    """What the kernel reads. A missing arc costs more than any path, and large costs lose their low bits."""
    n, costs = problem.size, problem.reduced_costs()
    largest = int(np.abs(costs).max(where=problem.is_arc, initial=0))
    shift = max((largest * n * n).bit_length() - 59, 0)
    penalty = n * (largest >> shift) + 1
    costs = np.where(problem.is_arc, costs >> shift, penalty)
    yield pause_after(10 * n * n)
    near = zeros(n, min(_NEAR_VERTICES, n))
    for vertex in range(n):
        near[vertex] = np.lexsort((costs[vertex], ~problem.is_usable[vertex]))[: near.shape[1]]
        if vertex % 64 == 0:
            yield pause_after(500 * n)
    links = problem.links.copy()
    links[problem.source] = links[:, problem.target] = False
    earlier, later = np.nonzero(links)
    linked = Adjacency.from_pairs(n, earlier, later, directed=False)
    pinned_places = np.sort(problem.pins[problem.pins != NONE])
    legs = pinned_places.repeat(np.diff(pinned_places, append=n))
    side = np.subtract(problem.precedes, problem.precedes.T, dtype=np.int8, order="C")
    return costs, costs.T.copy(), side, near, linked.starts, linked.heads, legs, problem.pins


def _acceptances() -> Iterator[float]:
    """One a step: coolings, each slower than the last."""
    for cooling, start in enumerate(cycle(_STARTS)):
        steps = int(_FIRST_COOLING * _COOLING_GROWTH**cooling)
        yield from (start * (_COLD / start) ** (step / steps) for step in range(steps))
