"""The method "search": backtracking by the multi-path method (Christofides, 1975; Kocay, 1992).

`walk` runs the kernel on one part of the search tree, `completions` manages its memoised completions, and
`parallel` shares the parts among workers.
"""

from __future__ import annotations

from pyhc.adjacency import Adjacency
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Request, Search, Verdict, rows_per_batch
from pyhc.fast.methods.search.completions import Completions
from pyhc.fast.methods.search.walk import WHOLE_TREE, WORK_PER_SLICE, Walk
from pyhc.fast.methods.search.walk import estimate_ticks as estimate_ticks
from pyhc.result import Status

_BURST_WORK = 50_000  # a few tenths of a millisecond


def find(instance: Instance, request: Request) -> Search:
    """One circuit, by a search with seeded restarts. The first step is a short burst."""
    return slices(Walk(instance.graph, seed=request.options.seed), 1, request, _BURST_WORK)


def list_all(instance: Instance, request: Request) -> Search:
    """List or count, on as many cores or machines as the request allows."""
    graph = instance.graph
    if is_shared_out(request):
        from pyhc.fast.methods.search.parallel import walk_parts

        yield from walk_parts(graph, [WHOLE_TREE], request)
        return Verdict()
    walk = Walk(graph, completions=Completions(request.options.memory_limit))
    return (yield from slices(walk, room_for(graph, request), request))


count = list_all  # the request's goal says whether to keep the circuits


def draw(instance: Instance, request: Request) -> Search:
    from pyhc.fast.methods.search import sampling

    # Several jobs would list in an order that depends on the clock.
    listing = list_all(instance, Request(Goal.LIST, options=request.options._replace(jobs=1)))
    return sampling.draw(instance.graph, listing, request.options)


def is_shared_out(request: Request) -> bool:
    settings = request.options
    # Parts that run side by side could not stop at an exact number of backtracks.
    return request.max_backtracks is None and (settings.executor is not None or (settings.jobs or 1) > 1)


def room_for(graph: Adjacency, request: Request) -> int:
    """The circuits to keep from one slice."""
    if request.goal is Goal.COUNT:
        return 0
    room = rows_per_batch(graph.vertex_count)
    return min(room, request.max_circuits or room)


def slices(walk: Walk, room: int, request: Request, work: int = WORK_PER_SLICE) -> Search:
    """Finish a walk on this thread. ``work`` is for the first slice."""
    backtracks_left = request.max_backtracks
    while not walk.exhausted:
        # A walk pauses just after a backtrack, so the one past the cap is made but not followed.
        step = walk.advance(room, None if backtracks_left is None else backtracks_left + 1, work=work)
        work = WORK_PER_SLICE
        if backtracks_left is not None:
            if step.backtracks > backtracks_left:
                yield step._replace(backtracks=backtracks_left)
                return Verdict(Status.BACKTRACK_LIMIT)
            backtracks_left -= step.backtracks
        if request.goal is not Goal.FIND:
            yield step._replace(share_done=walk.share_done())
            continue
        yield step
        if step.circuits is not None and len(step.circuits):
            return Verdict(Status.CIRCUIT_LIMIT)
    return Verdict()
