"""Finds the longest cycle or path.

A path in an acyclic graph is read off in linear time. Otherwise a path becomes a cycle through a hub, and a
cycle lies within one block or strong component. Each of those that is large enough goes to the finder, in
case it has a circuit, and to the method "cuts".
"""

from __future__ import annotations

from contextlib import closing
from itertools import chain, pairwise

import numpy as np

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.protocol import Ends, Goal, Reason, Request, Search, Step, Verdict
from pyhc.fast import finding
from pyhc.fast.attempts import Timed, Work
from pyhc.fast.longest.components import components, induced
from pyhc.fast.methods import start_method
from pyhc.fast.methods.cuts.closure import Closure
from pyhc.fast.methods.cuts.longest_tour import longer_cycles
from pyhc.fast.methods.cuts.network import NONE, numbers
from pyhc.fast.settings import Settings
from pyhc.result import Status

_HEAD_START_SECONDS = 5e-3  # of the finder
_HEAD_START_SECONDS_PER_ARC = 1e-6


def longest(graph: Adjacency, request: Request) -> Search:
    if request.options.method is not None:
        return (yield from start_method(request.options.method, graph, request))
    length, most = 0, graph.vertex_count
    if request.ends is not None:
        path, most = yield from _first_path(graph, request.ends)
        if path is None:
            ends = tuple(end for end in request.ends if end is not None)
            return Verdict(reason=Reason("there is no route from {} to {}", ends))
        yield Step(path[None], bound=most)
        length = len(path)
    if length < most:
        yield from _search_components(Closure.of(graph, request.ends), length, most, request.options)
    return Verdict(reason=Reason("the graph is acyclic"))


def _first_path(graph: Adjacency, ends: Ends) -> Work[tuple[Indices | None, int]]:
    """A path if there is one, and a bound. They meet if the graph is acyclic."""
    source, target = ends
    if is_reversed := not graph.directed and source is None and target is not None:
        source, target = target, None
    walk = yield from components(
        graph, numbers(graph.vertex_count) if source is None else numbers(source, source + 1)
    )
    if source is None and not graph.directed:
        # As in a tree, the vertex furthest from any root ends a longest chain of blocks.
        walk = yield from components(graph, (-walk.most_vertices()).argsort(kind="stable").astype(np.int32))
    bounds = walk.most_vertices()
    most = int(bounds.max() if target is None else bounds[target])
    if not most:
        return None, 0
    path = yield from walk.path_to(
        int((bounds if walk.is_acyclic else walk.depths).argmax()) if target is None else target
    )
    return (path[::-1].copy() if is_reversed else path), most


def _search_components(closure: Closure, length: int, most: int, settings: Settings) -> Work[None]:
    """Seek more than ``length`` vertices, where there are at most ``most``."""
    graph, hubs = closure.graph, closure.hubs
    hub = graph.vertex_count - hubs if hubs else None
    walk = yield from components(graph, numbers(graph.vertex_count) if hub is None else numbers(hub, hub + 1))
    number_of = np.full(graph.vertex_count, NONE, np.int32)
    for vertices, following in pairwise(chain(walk.with_cycles(hub), [numbers(0)])):
        most = min(most, len(vertices) - hubs)
        if most <= length:
            return
        yield Step(bound=most)
        part = induced(graph, vertices, number_of)
        with closing(_search_component(part, hubs, length, settings)) as work:
            for step in work:
                row = None
                if step.circuits is not None and len(step.circuits):
                    row = closure.restore(vertices[step.circuits[0]])[None]
                    length = row.shape[1]
                if step.bound is not None:
                    most = min(most, max(int(step.bound), length, len(following) - hubs))
                yield Step(row, bound=most)
                if most <= length:
                    return


def _search_component(graph: Adjacency, hubs: int, to_beat: int, settings: Settings) -> Work[None]:
    """The finder has half the time, until it or the bound shows that there is no circuit."""
    if not (hubs or to_beat) and (graph.directed or graph.vertex_count > 2):
        walk = yield from components(graph, numbers(1))
        cycle = yield from walk.long_cycle()
        yield Step(cycle[None])
        to_beat = len(cycle)
    finder = Timed(finding.find(graph, Request(Goal.FIND, 1, None, settings)))
    cuts = Timed(longer_cycles(graph, hubs, to_beat, settings.seed))
    head_start = _HEAD_START_SECONDS + _HEAD_START_SECONDS_PER_ARC * len(graph.heads)
    whole, may_have_circuit = graph.vertex_count - hubs, True
    with closing(finder.search), closing(cuts.search):
        while True:
            runner = finder if may_have_circuit and finder.seconds < cuts.seconds + head_start else cuts
            outcome = runner.advance()
            if isinstance(outcome, Verdict):
                if runner is cuts:
                    return
                outcome = Step(bound=whole - 1 if outcome.status is Status.EXHAUSTED else None)
                may_have_circuit = False
            yield outcome
            if outcome.circuits is not None and outcome.circuits.size == graph.vertex_count:
                return
            if outcome.bound is not None and outcome.bound < whole:
                may_have_circuit = False
                finder.search.close()
