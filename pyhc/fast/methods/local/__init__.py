"""The method "local": merge the cycles of a cycle cover into one. It is quick on large, easy graphs."""

from __future__ import annotations

import random
import sys
from collections.abc import Callable
from functools import partial

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Step
from pyhc.backends.steps import Attempt, as_search, is_decided
from pyhc.fast.kernels import FINISHED, STEP_WORK, load, zeros
from pyhc.fast.methods.local import mainland
from pyhc.fast.structure.traversal import trace
from pyhc.fast.structure.two_factors import Matched, from_matching, near_two_factor, patch

_kernels = load("local")

_FIRST_PATIENCE_PER_VERTEX = 200
_PATIENCE_PER_VERTEX = 20_000
_MOST_PATIENCE = 500_000_000
_REAL_GAIN = 0.8  # of the number of pieces


def find(instance: Instance, request: Request) -> Search:
    """One circuit, unless the search stops gaining. Only a graph with no 2-factor is proved to have none."""
    patience = min(_PATIENCE_PER_VERTEX * instance.graph.vertex_count, _MOST_PATIENCE)
    return _start(instance, request, partial(persist, patience=patience))


def find_without_end(instance: Instance, request: Request) -> Search:
    return _start(instance, request, persist)


def merge_briefly(instance: Instance, request: Request) -> Search:
    """A first turn. Small graphs need more patience for each vertex."""

    def merge(matched: Matched, seed: int) -> Attempt:
        size = matched.core.size
        return merge_cycles(matched, seed, 30 * size + min(200 * size, 1_000_000))

    return _start(instance, request, merge)


def grow_giant_cycle(instance: Instance, request: Request) -> Search:
    return _start(instance, request, mainland.grow)


def _start(instance: Instance, request: Request, search: Callable[[Matched, int], Attempt]) -> Search:
    seed = request.options.seed
    return as_search(from_matching(instance.graph, seed, lambda matched: search(matched, seed)))


def persist(reduced: Matched, seed: int, patience: int = sys.maxsize) -> Attempt:
    """Merge cycles. In a digraph, take turns with growing a mainland, with ever more patience."""
    if mainland.suits(reduced.core):
        turn = 0
        while (work := _FIRST_PATIENCE_PER_VERTEX * reduced.core.size << turn) < patience // 2:
            for attempt in (
                merge_cycles(reduced, seed + turn, work),
                mainland.grow(reduced, seed + turn, 1 << turn),
            ):
                if is_decided(outcome := (yield from attempt)):
                    return outcome
            turn += 1
    return (yield from merge_cycles(reduced, seed, patience))


def merge_cycles(reduced: Matched, seed: int, patience: int) -> Attempt:
    """A circuit of the source. Give up after ``patience`` units of work without a real gain."""
    core, n = reduced.core, reduced.core.size
    links = yield from near_two_factor(core, reduced.picked)
    yield from patch(core, links)
    pieces = yield from trace(links)
    progress = zeros(6)
    progress[:2] = pieces.total, random.Random(seed).randrange(1, 2**31)
    tables = zeros(n + 1, 6), zeros(n, 2), zeros(n, 6), zeros(2, n), zeros(4 * n + 4), progress
    arguments = *core.free[:2], core.partner, links, pieces.order, pieces.bounds, *tables

    work, to_beat, idle_work = min(patience, STEP_WORK), pieces.total, 0
    while idle_work < patience:
        yield Step(ticks=work / 50)
        if _kernels.improve(*arguments, work) == FINISHED:
            return (yield from core.circuit(links))
        idle_work += work
        if progress[0] < _REAL_GAIN * to_beat:
            to_beat, idle_work = int(progress[0]), 0
    return mainland.STUCK
