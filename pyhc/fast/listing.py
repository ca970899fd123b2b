"""Lists circuits. Where the search is slow to reach a first one, the finding methods lead it there."""

from __future__ import annotations

from collections.abc import Generator
from itertools import count

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Goal, Request, Search, Step, Verdict
from pyhc.fast import finding
from pyhc.fast.attempts import as_attempt
from pyhc.fast.methods import search, start_method
from pyhc.fast.methods.reduce.checks import plain_obstacle
from pyhc.fast.methods.search.walk import Walk, starting_at

_SLICES_UNAIDED = 4


def list_circuits(graph: Adjacency, request: Request) -> Search:
    settings = request.options
    if settings.method is not None:
        return (yield from start_method(settings.method, graph, request))
    if reason := (yield from plain_obstacle(graph)):
        return Verdict(reason=reason)

    walk = Walk(graph)
    while not walk.is_set_up:
        yield walk.advance(1)
    if not (yield from _reach_first_circuit(walk, _SLICES_UNAIDED)) and not walk.exhausted:
        one_circuit = Request(Goal.FIND, 1, None, settings._replace(jobs=settings.jobs or 1))
        outcome = yield from as_attempt(finding.find(graph, one_circuit))
        if isinstance(outcome, Verdict):
            return outcome
        # Until it gets there, this walk holds decisions that change nothing, and must not be split.
        walk = Walk(graph, starting_at(outcome, graph.directed))
        yield from _reach_first_circuit(walk, None)
    return (yield from search.walk_all(graph, walk, request))


def _reach_first_circuit(walk: Walk, most_slices: int | None) -> Generator[Step, None, bool]:
    for _ in count() if most_slices is None else range(most_slices):
        step = walk.advance(1)
        yield step
        if step.circuits is not None and len(step.circuits):
            return True
        if walk.exhausted:
            break
    return False
