"""The method "local": merge the cycles of a 2-factor into one. It is quick on large, easy graphs.

Patching (Karp, 1979) merges most of them. The rest fall to alternating cycles, and to rotation and extension
(Pósa, 1976). A search's *patience* is the work after which it gives up, unless it has made real progress.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial
from random import Random

import numpy as np

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Step
from pyhc.backends.steps import Attempt, as_search, is_decided, pause_after
from pyhc.fast.kernels import FINISHED, STEP_WORK, load, zeros
from pyhc.fast.methods.local import giant_cycle
from pyhc.fast.seeds import kernel_state, substream
from pyhc.fast.structure.traversal import trace
from pyhc.fast.structure.two_factors import Matched, from_matching, near_two_factor, patch
from pyhc.fast.switches import is_on

_kernels = load("local")
_PROGRESS = _kernels.cycle_merging.progress_t

_FIRST_PATIENCE_PER_VERTEX = 200
_PATIENCE_PER_VERTEX = 20_000
_MOST_PATIENCE = 500_000_000
_PROGRESS_RATIO = 0.8  # real progress cuts the number of paths and cycles by this factor
_WORK_PER_TICK = 100


def find(instance: Instance, request: Request) -> Search:
    """One circuit, unless the search stops gaining. Only a graph with no 2-factor is proved to have none."""
    patience = min(_PATIENCE_PER_VERTEX * instance.graph.vertex_count, _MOST_PATIENCE)
    return _start(instance, request, partial(persist, patience=patience))


def find_without_end(instance: Instance, request: Request) -> Search:
    return _start(instance, request, persist)


def merge_briefly(instance: Instance, request: Request) -> Search:
    """A first turn. Small graphs need more patience for each vertex."""

    def merge(matched: Matched, chance: Random) -> Attempt:
        size = matched.contracted.size
        return merge_cycles(matched, chance, 30 * size + min(200 * size, 1_000_000))

    return _start(instance, request, merge)


def grow_giant_cycle(instance: Instance, request: Request) -> Search:
    return _start(instance, request, giant_cycle.grow)


def _start(instance: Instance, request: Request, search: Callable[[Matched, Random], Attempt]) -> Search:
    seed = request.options.seed
    return as_search(
        from_matching(instance.graph, seed, lambda matched: search(matched, substream(seed, "local")))
    )


def persist(matched: Matched, chance: Random, patience: int = sys.maxsize) -> Attempt:
    """Merge cycles. In a digraph, take turns with growing a giant cycle, with ever more patience."""
    if is_on("giant_cycle") and giant_cycle.suits(matched.contracted):
        turn = 0
        while (work := _FIRST_PATIENCE_PER_VERTEX * matched.contracted.size << turn) < patience // 2:
            for attempt in (
                merge_cycles(matched, chance, work),
                giant_cycle.grow(matched, chance, 1 << turn),
            ):
                if is_decided(outcome := (yield from attempt)):
                    return outcome
            turn += 1
    return (yield from merge_cycles(matched, chance, patience))


def merge_cycles(matched: Matched, chance: Random, patience: int) -> Attempt:
    """A circuit of the source. Give up after ``patience`` units of work without real progress."""
    contracted, n = matched.contracted, matched.contracted.size
    links = yield from near_two_factor(contracted, matched.picked)
    yield from patch(contracted, links)
    traced = yield from trace(links)
    progress, trees = _PROGRESS(), _kernels.splay_trees
    progress[_PROGRESS.components] = traced.total
    forest = links, traced.order, traced.bounds, trees.node_t(n + 1), trees.component_t(n)
    backpointers = _kernels.alternating_trails.backpointer_t(n, 2)
    search = backpointers, zeros(2, n), zeros(_kernels.cycle_merging.route_per_vertex * (n + 1))
    arguments = (
        *contracted.free[:2],
        contracted.partner,
        *forest,
        *search,
        np.array([kernel_state(chance)]),
        progress,
    )
    yield pause_after(len(contracted.free.heads) + 4 * n)

    budget, to_beat, idle_work = min(patience, STEP_WORK), traced.total, 0
    while idle_work < patience:
        outcome = _kernels.merge_cycles(*arguments, budget)
        yield Step(ticks=int(progress[_PROGRESS.work]) / _WORK_PER_TICK)
        if outcome == FINISHED:
            return (yield from contracted.circuit(links))
        idle_work += budget
        if (left := int(progress[_PROGRESS.components])) < _PROGRESS_RATIO * to_beat:
            to_beat, idle_work = left, 0
    return giant_cycle.STUCK
