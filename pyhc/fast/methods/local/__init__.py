"""The method "local": merge the cycles of a cycle cover into one. It is quick on large, easy graphs."""

from __future__ import annotations

import random
import sys

from pyhc.adjacency import Adjacency
from pyhc.backends import load_extension
from pyhc.backends.protocol import Request, Search
from pyhc.fast.attempts import GAVE_UP, PAUSE, Attempt, as_search, is_decided
from pyhc.fast.methods.local import mainland
from pyhc.fast.methods.reduce import Reduced, after_inspection, on_core
from pyhc.fast.methods.reduce.cover import near_cover, patch
from pyhc.fast.methods.reduce.kernels import FINISHED, STEP_WORK, trace, zeros

_kernels = load_extension("pyhc.fast._local")

_FIRST_PATIENCE_PER_VERTEX = 200
_PATIENCE_PER_VERTEX = 20_000
_MOST_PATIENCE = 500_000_000
_REAL_GAIN = 0.8  # of the number of pieces


def find(graph: Adjacency, request: Request) -> Search:
    """One circuit, unless the search stops gaining. Only the reductions before it can prove there is none."""
    seed = request.options.seed
    patience = min(_PATIENCE_PER_VERTEX * graph.vertex_count, _MOST_PATIENCE)
    attempt = on_core(graph, seed, lambda reduced: persist(reduced, seed, patience))
    return as_search(after_inspection(graph, attempt))


def persist(reduced: Reduced, seed: int, patience: int = sys.maxsize) -> Attempt:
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


def merge_cycles(reduced: Reduced, seed: int, patience: int) -> Attempt:
    """A circuit of the source. Give up after ``patience`` units of work without a real gain."""
    core, n = reduced.core, reduced.core.size
    links = yield from near_cover(core, reduced.picked)
    yield from patch(core, links)
    pieces = yield from trace(links)
    progress = zeros(6)
    progress[:2] = pieces.total, random.Random(seed).randrange(1, 2**31)
    tables = zeros(n + 1, 6), zeros(n, 2), zeros(n, 6), zeros(2, n), zeros(4 * n + 4), progress
    arguments = *core.free[:2], core.partner, links, pieces.order, pieces.bounds, *tables

    work, to_beat, idle_work = min(patience, STEP_WORK), pieces.total, 0
    while idle_work < patience:
        yield PAUSE
        if _kernels.improve(*arguments, work) == FINISHED:
            return (yield from core.circuit(links))
        idle_work += work
        if progress[0] < _REAL_GAIN * to_beat:
            to_beat, idle_work = int(progress[0]), 0
    return GAVE_UP
