"""Draws circuits at random, in the way asked for or in whichever is quickest.

Nothing here or in the ways looks at the clock, the number of cores or the memory that is free, so that a seed
fixes the draws.
"""

from __future__ import annotations

from contextlib import closing

import numpy as np

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.protocol import Goal, Request, Search, Verdict
from pyhc.fast.attempts import advance
from pyhc.fast.methods import start_method
from pyhc.fast.sampling.choice import by_any_way
from pyhc.fast.sampling.refuting import unless_refuted
from pyhc.machine import total_memory

_SHARE_OF_MEMORY = 3  # one part in so many, if there is no memory_limit


def draw(graph: Adjacency, request: Request) -> Search:
    """For the goals DRAW and STIR. The ways are not told how many are wanted, so more only adds to fewer."""
    settings = request.options
    settings = settings._replace(memory_limit=settings.memory_limit or total_memory() // _SHARE_OF_MEMORY)
    request = Request(request.goal, options=settings)
    if request.goal is Goal.STIR:
        draws = start_method("stir", graph, request)
    elif settings.method is None:
        draws = by_any_way(graph, request)
    elif settings.method == "rejection":  # which would never find out that there is no circuit
        draws = unless_refuted(start_method("rejection", graph, request), graph, settings)
    else:
        draws = start_method(settings.method, graph, request)
    with closing(draws):
        while not isinstance(step := advance(draws), Verdict):
            if step.circuits is not None:
                step = step._replace(circuits=_normalised(step.circuits, graph.directed))
            yield step
    return step


def _normalised(rows: Indices, directed: bool) -> Indices:
    """One row for each circuit, whichever way drew it: from vertex 0, by its lower edge if undirected."""
    n = rows.shape[1]
    rows = np.take_along_axis(rows, (rows.argmin(axis=1)[:, None] + np.arange(n)) % n, axis=1)
    if not directed:
        is_backwards = rows[:, 1] > rows[:, -1]
        rows[is_backwards, 1:] = rows[is_backwards, :0:-1]
    return rows
