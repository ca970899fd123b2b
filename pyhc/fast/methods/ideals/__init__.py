"""The dynamic program over an order's ideals (Schrage and Baker, 1978). The tighter the order, the fewer.

It takes the instances that `pyhc.reductions.anchoring` makes. To find a path, or the cheapest, it keeps only
the most promising states of each layer, and tries again with ever more: an iterative beam search (Libralesso
and others, 2020). A beam that had room for all the states that might beat the best path is a proof.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import count as count_from
from itertools import islice

import numpy as np

from pyhc.adjacency import Weights
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Step, Verdict
from pyhc.backends.steps import Work, as_attempt, as_search, beyond_reach, pause_after
from pyhc.fast.methods.ideals.layers import NO_ARC, NO_CEILING, Layers, Words
from pyhc.fast.methods.ideals.potentials import reduced
from pyhc.fast.seeds import substream

MOST_VERTICES = 1024  # it keeps tables of all pairs
_FIRST_WIDTH, _WIDENING = 8, 4
_MOST_ENTRIES_PER_STEP, _TICKS_PER_ENTRY = 2000, 5  # of the paths that are walked back

TOO_LARGE = beyond_reach(f"the dynamic program over ideals takes only about {MOST_VERTICES:,} vertices")


def count(instance: Instance, request: Request) -> Search:
    if isinstance(layers := (yield from _counted(instance, request, keeps_all=False)), Verdict):
        return layers
    yield Step(counted=layers.count())
    return Verdict()


def list_all(instance: Instance, request: Request) -> Search:
    if isinstance(layers := (yield from _counted(instance, request)), Verdict):
        return layers
    return (yield from _unranked(layers, range(layers.count()), instance.graph.vertex_count))


def draw(instance: Instance, request: Request) -> Search:
    if isinstance(layers := (yield from _counted(instance, request)), Verdict):
        return layers
    total, stream = layers.count(), substream(request.options.seed, "ideals' ranks")
    ranks = (stream.randrange(total) for _ in count_from()) if total else ()
    return (yield from _unranked(layers, ranks, instance.graph.vertex_count))


def find(instance: Instance, request: Request) -> Search:
    """The beam follows random costs, so that each seed has a path of its own."""
    noise = substream(request.options.seed, "ideals' costs").randbytes(len(instance.graph.heads))
    costs = _matrix(instance, np.frombuffer(noise, np.uint8), NO_ARC)
    return as_search(as_attempt(_beams(instance, request, costs, 0, lambda: None)))


def cheapest(instance: Instance, request: Request, to_beat: Callable[[], int | None]) -> Search:
    """``to_beat`` gives the least cost so far. It must take note of each path that is yielded here."""
    if instance.graph.vertex_count > MOST_VERTICES:
        return TOO_LARGE
    assert instance.ends is not None
    assert instance.costs is not None
    is_arc = _matrix(instance, 1, 0).astype(bool)
    is_arc[instance.ends] = True  # from the target to the source, which makes each path an assignment
    if not (is_arc.any(axis=0).all() and is_arc.any(axis=1).all()):
        return Verdict()
    costs, offset = yield from reduced(_matrix(instance, instance.costs, 0), is_arc)
    offset += int(costs[instance.ends])
    costs[instance.ends] = NO_ARC
    return (yield from _beams(instance, request, costs, offset, to_beat))


def _beams(
    instance: Instance, request: Request, costs: Words, offset: int, to_beat: Callable[[], int | None]
) -> Search:
    """Ever wider ones. A path costs ``offset`` more than the sum of its ``costs``."""
    layers, width = Layers(instance, costs, request.options.memory_allowed()), _FIRST_WIDTH
    yield pause_after(20 * costs.size)._replace(bound=offset)

    def ceiling() -> int:
        return NO_CEILING if (cost := to_beat()) is None else min(cost - offset, NO_CEILING)

    while (yield from layers.fill(width, ceiling)):
        if (path := layers.cheapest_path()) is not None:
            yield Step(np.array([path], np.int32))
        if (least := min(layers.least_dropped, ceiling())) < NO_CEILING:
            yield Step(bound=offset + least)
        if layers.least_dropped >= ceiling():
            return Verdict()
        width *= _WIDENING
    return beyond_reach()


def _counted(instance: Instance, request: Request, *, keeps_all: bool = True) -> Work[Layers | Verdict]:
    layers = Layers(instance, _matrix(instance, 0, NO_ARC), request.options.memory_allowed())
    yield pause_after(10 * instance.graph.vertex_count**2)
    fits = yield from layers.fill(None, lambda: NO_CEILING, keeps_all=keeps_all)
    return layers if fits else beyond_reach()


def _unranked(layers: Layers, ranks: Iterable[int], n: int) -> Search:
    ranks, row_count = iter(ranks), 1
    while rows := [layers.path_of_rank(rank) for rank in islice(ranks, row_count)]:
        yield Step(np.array(rows, np.int32), ticks=len(rows) * n * _TICKS_PER_ENTRY)
        row_count = min(2 * row_count, _MOST_ENTRIES_PER_STEP // n)
    return Verdict()


def _matrix(instance: Instance, of_arcs: Weights | int, elsewhere: int) -> Words:
    """A row for each head, and a column for each tail."""
    graph = instance.graph
    matrix = np.full((graph.vertex_count,) * 2, elsewhere, np.int64)
    matrix[graph.heads, graph.tails()] = of_arcs
    return matrix
