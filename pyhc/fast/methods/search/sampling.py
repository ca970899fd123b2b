"""How the method "search" draws: it lists every circuit, and picks from the list."""

from __future__ import annotations

import random
from contextlib import closing

import numpy as np

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Search, Step, Verdict, rows_per_batch
from pyhc.backends.steps import advance
from pyhc.fast.methods.search.walk import estimate_ticks
from pyhc.fast.settings import Settings
from pyhc.result import Status

_FAIR_TRIAL_STEPS = 4
_SECONDS_PER_STEP = 0.01
# The size of the search is a rough guess, so it takes months, or many times the memory, to give up early.
_HOPELESS_SECONDS, _HOPELESS_EXCESS = 1e7, 100

_BEYOND_REACH = Verdict(Status.MEMORY_LIMIT)


def draw(graph: Adjacency, listing: Search, settings: Settings) -> Search:
    n = graph.vertex_count
    memory, kept, vertex_bytes = settings.memory_allowed(), bytearray(), np.min_scalar_type(n)
    steps, next_review = 0, _FAIR_TRIAL_STEPS
    with closing(listing):
        while isinstance(step := advance(listing), Step):
            if step.circuits is not None:
                kept += step.circuits.astype(vertex_bytes).tobytes()
            if len(kept) > memory:
                return _BEYOND_REACH
            yield step._replace(circuits=None)
            if (steps := steps + 1) == next_review:
                seconds = (yield from estimate_ticks(graph, steps)) / 1e6
                whole_list = len(kept) * seconds / (steps * _SECONDS_PER_STEP)
                if seconds > _HOPELESS_SECONDS or whole_list > _HOPELESS_EXCESS * memory:
                    return _BEYOND_REACH
                next_review *= 2
    if not kept or step.status is not Status.EXHAUSTED:
        return step
    circuits, chance, row_count = (
        np.frombuffer(kept, vertex_bytes).reshape(-1, n),
        random.Random(settings.seed),
        1,
    )
    while True:
        yield Step(circuits[[chance.randrange(len(circuits)) for _ in range(row_count)]].astype(np.int32))
        row_count = min(4 * row_count, rows_per_batch(n))
