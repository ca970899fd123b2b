"""The method "local": merge the cycles of a cycle cover into one. It is quick on large, easy graphs."""

from __future__ import annotations

import random

from pyhc.adjacency import Adjacency
from pyhc.fast.finding_kernels import FINISHED, STEP_WORK, kernels, trace, zeros
from pyhc.fast.finding_steps import GAVE_UP, PAUSE, Attempt, as_search
from pyhc.fast.reduce import Reduced, after_inspection, on_core
from pyhc.fast.reduce_cover import near_cover, patch
from pyhc.search import Request, Search

_PATIENCE = 20_000
_MOST_IDLE_WORK = 500_000_000


def find(graph: Adjacency, request: Request) -> Search:
    """One circuit, unless the search stops gaining. Only the reductions before it can prove there is none."""
    seed = request.options.seed
    attempt = on_core(graph, seed, lambda reduced: merge_cycles(reduced, seed, _PATIENCE))
    return as_search(after_inspection(graph, attempt))


def merge_cycles(reduced: Reduced, seed: int, patience: int) -> Attempt:
    """A circuit of the source. Give up after ``patience`` units of work a vertex with no fewer pieces."""
    core, n = reduced.core, reduced.core.size
    links = yield from near_cover(core, reduced.picked)
    yield from patch(core, links)
    pieces = yield from trace(links)
    progress = zeros(6)
    progress[:2] = pieces.total, random.Random(seed).randrange(1, 2**31)
    tables = zeros(n + 1, 6), zeros(n, 2), zeros(n, 6), zeros(2, n), zeros(4 * n + 4), progress
    arguments = *core.free[:2], core.partner, links, pieces.order, pieces.bounds, *tables

    allowed = min(patience * n, _MOST_IDLE_WORK)
    work, fewest, idle_work = min(allowed, STEP_WORK), pieces.total, 0
    while idle_work < allowed:
        yield PAUSE
        if kernels.improve(*arguments, work) == FINISHED:
            return (yield from core.circuit(links))
        idle_work = 0 if progress[0] < fewest else idle_work + work
        fewest = min(fewest, int(progress[0]))
    return GAVE_UP
