"""How the method "search" draws: it enumerates every circuit, and samples from the list."""

from __future__ import annotations

from contextlib import closing

import numpy as np

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Search, Step, rows_per_batch
from pyhc.backends.steps import PAUSE, advance, beyond_reach
from pyhc.fast.methods.search.walk import estimate_ticks
from pyhc.fast.seeds import substream
from pyhc.fast.settings import Settings
from pyhc.result import Status

_STEPS_BEFORE_ESTIMATE = 4
# The estimate is rough, so it must come to months, or to many times the memory, for the search to give up.
_MOST_ESTIMATED_TICKS, _MOST_ESTIMATED_EXCESS = 1e13, 100
_TICKS_PER_DRAW, _TICKS_PER_ENTRY = 0.25, 0.0005


def draw(graph: Adjacency, listing: Search, settings: Settings) -> Search:
    n = graph.vertex_count
    memory, kept, vertex_bytes = settings.memory_allowed(), bytearray(), np.min_scalar_type(n)
    steps, spent, next_estimate = 0, 0.0, _STEPS_BEFORE_ESTIMATE
    with closing(listing):
        while isinstance(step := advance(listing), Step):
            ticks = step.ticks
            if step.circuits is not None:
                kept += step.circuits.astype(vertex_bytes).tobytes()
                ticks += _TICKS_PER_ENTRY * step.circuits.size
            if len(kept) > memory:
                return beyond_reach()
            yield step._replace(circuits=None, ticks=ticks)
            steps, spent = steps + 1, spent + ticks
            if steps == next_estimate:
                estimate = yield from estimate_ticks(graph, steps)
                if estimate > _MOST_ESTIMATED_TICKS:
                    return beyond_reach("listing every circuit would take months")
                if len(kept) * estimate / spent > _MOST_ESTIMATED_EXCESS * memory:
                    return beyond_reach()
                next_estimate *= 2
    if not kept or step.status is not Status.EXHAUSTED:
        return step
    circuits = np.frombuffer(kept, vertex_bytes).reshape(-1, n)
    stream, row_count = substream(settings.seed, "draws from a list"), 1
    while True:
        rows = circuits[[stream.randrange(len(circuits)) for _ in range(row_count)]].astype(np.int32)
        yield Step(rows, ticks=PAUSE.ticks + row_count * (_TICKS_PER_DRAW + _TICKS_PER_ENTRY * n))
        row_count = min(4 * row_count, rows_per_batch(n))
