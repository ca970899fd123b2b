"""Draws circuits at random, in the way asked for or in whichever is quickest.

Nothing here or in the ways looks at the clock, the number of cores or the memory that is free, so that a seed
fixes the draws.
"""

from __future__ import annotations

from pyhc.adjacency import Adjacency, normalised
from pyhc.backends.protocol import Goal, Request, Search
from pyhc.fast.attempts import with_rows_changed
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
    return (
        yield from with_rows_changed(
            draws, lambda step, rows: step._replace(circuits=normalised(rows, graph.directed))
        )
    )
