"""The plan for the longest cycle or path.

A path in an acyclic graph is read off in linear time. Otherwise a path is closed into a cycle through a hub,
and a cycle lies within one block or strong component. Each of those that is large enough goes to branch and
cut, and to the finder in case it has a circuit. A required arc or edge gets a vertex on it, which may not be
left out.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import chain, pairwise

import numpy as np

from pyhc.adjacency import Adjacency, Indices, arc_keys
from pyhc.backends.instance import Ends, Instance
from pyhc.backends.protocol import Reason, Request, Search, Step, Verdict
from pyhc.backends.steps import Work, advance, is_decided, with_steps_changed
from pyhc.fast.kernels import blanks
from pyhc.fast.plans.finding import first_circuit
from pyhc.fast.portfolio import WITHDRAWN, Member, alone, method, portfolio
from pyhc.fast.structure.components import components, induced
from pyhc.reductions import Reduction, solve_reduced
from pyhc.reductions.closing import as_circuits

_FINDER_HEAD_START = 5000  # ticks, and one more for each arc


def longest(instance: Instance, request: Request) -> Search:
    standing = _Standing(0, instance.graph.vertex_count)
    if instance.ends is not None:
        path, standing.most = yield from _first_path(instance.graph, instance.ends)
        if path is None:
            ends = tuple(end for end in instance.ends if end is not None)
            return Verdict(reason=Reason("there is no route from {} to {}", ends))
        yield standing.noted(Step(None if instance.required else path[None]))
    verdict = Verdict()
    if standing.length < standing.most:
        solve = partial(_by_components, request, standing)
        if instance.required and instance.graph.directed:
            solve = partial(_with_arcs_subdivided, instance.required, solve)
        search = as_circuits(instance, solve)
        verdict = yield from with_steps_changed(search, standing.noted)
    if not is_decided(verdict):
        return verdict
    return Verdict() if instance.required else Verdict(reason=Reason("the graph is acyclic"))


def _with_arcs_subdivided(
    required: Sequence[tuple[int, int]], solve: Callable[[Instance], Search], instance: Instance
) -> Search:
    """Closing only drops an arc's rivals, which does not stop a cycle from missing both its ends."""
    graph, n = instance.graph, instance.graph.vertex_count
    (tails, heads), middles = np.array(required, np.int32).T, _numbers(n, n + len(required))
    detours = Adjacency.from_pairs(
        n + len(middles), np.append(tails, middles), np.append(middles, heads), True
    )
    others = graph.select(~np.isin(arc_keys(graph.tails(), graph.heads), arc_keys(tails, heads)))
    reduction = Reduction(
        instance._replace(graph=others.extended(detours)), lambda rows: rows[rows < n][None]
    )
    return solve_reduced("subdivision", instance, reduction, solve)


@dataclass
class _Standing:
    """The most vertices on a tour so far, and on any."""

    length: int
    most: int
    elsewhere: int = 0  # on a tour of the components that are still to come

    def noted(self, step: Step) -> Step:
        """The step of a search in one component, with a bound that holds for all."""
        if step.circuits is not None:
            self.length = step.circuits.shape[1]
        if step.bound is not None:
            self.most = min(self.most, max(int(step.bound), self.length, self.elsewhere))
        return step._replace(bound=self.most)


def _first_path(graph: Adjacency, ends: Ends) -> Work[tuple[Indices | None, int]]:
    """A path if there is one, and a bound. They meet if the graph is acyclic."""
    source, target = ends
    if is_reversed := not graph.directed and source is None and target is not None:
        source, target = target, None
    walk = yield from components(
        graph, _numbers(graph.vertex_count) if source is None else _numbers(source, source + 1)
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


def _by_components(request: Request, standing: _Standing, instance: Instance) -> Search:
    """The largest first. A cycle must pass all the vertices that are not optional."""
    graph, n = instance.graph, instance.graph.vertex_count
    added = n - instance.optional
    walk = yield from components(graph, _numbers(n - 1 if added else 0, n))
    scratch = blanks(n)
    for vertices, following in pairwise(chain(walk.with_cycles(n - 1 if added else None), [_numbers(0)])):
        standing.elsewhere = len(following) - added
        yield Step(bound=len(vertices) - added)
        if standing.most <= standing.length:
            break
        if np.count_nonzero(vertices >= instance.optional) < added:
            continue
        part = Reduction(
            Instance(induced(graph, vertices, scratch), optional=len(vertices) - added), vertices.take
        )
        verdict = yield from solve_reduced("components", instance, part, partial(_solve, request, standing))
        if not is_decided(verdict):
            return verdict
    return Verdict()


def _solve(request: Request, standing: _Standing, instance: Instance) -> Search:
    """The finder has half the work, until it or the bound shows that there is no circuit."""
    graph = instance.graph
    if not standing.length and (graph.directed or graph.vertex_count > 2):
        walk = yield from components(graph, _numbers(1))
        cycle = yield from walk.long_cycle()
        if np.count_nonzero(cycle >= instance.optional) == graph.vertex_count - instance.optional:
            yield Step(cycle[None])
    cuts = method("cuts", instance, request._replace(to_beat=standing.length))
    finder = Member(
        "finder", partial(_by_finder, instance, request), delay=-_FINDER_HEAD_START - len(graph.heads)
    )

    def merge(_: Member, step: Step) -> Step:
        if step.bound is not None and step.bound < instance.optional:
            finder.withdraw()
        return step

    has_finder = request.options.method is None and standing.most >= instance.optional
    with closing(portfolio([finder, cuts], merge) if has_finder else alone(cuts)) as search:
        while standing.length < min(standing.most, instance.optional):
            if isinstance(step := advance(search), Verdict):
                return step
            yield step
    return Verdict()


def _by_finder(instance: Instance, request: Request) -> Search:
    outcome = yield from first_circuit(instance, request.options)
    if is_decided(outcome):
        yield Step(bound=instance.optional - 1) if isinstance(outcome, Verdict) else Step(outcome[None])
    return WITHDRAWN


def _numbers(*limits: int) -> Indices:
    return np.arange(*limits, dtype=np.int32)
