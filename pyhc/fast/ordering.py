"""Finds, lists and counts the paths that keep an order.

Where the order rules out little, it is quickest to sift all paths; where it rules out much, to ask SAT.
Both list every path, so they take turns, and the first to finish ends the search. Turns are counted, not
timed, so the seed decides the result.
"""

from __future__ import annotations

from contextlib import closing

import numpy as np

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.order import Order
from pyhc.backends.protocol import Goal, Request, Search, Step, Verdict
from pyhc.errors import GraphError
from pyhc.fast import listing
from pyhc.fast.attempts import WAITING
from pyhc.result import Status

_OPENING_STEPS = 2  # enough for the sieve to finish a small graph before SAT is loaded
_SAT_STEPS_PER_ROOT = 16
_MOST_SIEVE_STEPS_PER_SAT_STEP = 3
_PLENTY = 10_000  # a sieve that has found so many paths needs no help


def paths_in_order(graph: Adjacency, order: Order, request: Request) -> Search:
    method = request.options.method
    if method not in (None, "search", "sat"):
        raise GraphError(f"the method {method!r} cannot keep to via or at")
    sieve = _sifted(
        order, listing.list_circuits(graph, request._replace(goal=Goal.LIST, max_circuits=None, order=None))
    )
    sat = _by_sat(graph, order, request)
    search = (
        sieve if method == "search" else _by_turns(None if method == "sat" else sieve, sat, graph.directed)
    )
    return _counted(search) if request.goal is Goal.COUNT else search


def _by_sat(graph: Adjacency, order: Order, request: Request) -> Search:
    from pyhc.fast.methods.sat.ordered import list_in_order

    return (yield from list_in_order(graph, order, request.options))


def _by_turns(sieve: Search | None, sat: Search, directed: bool) -> Search:
    """The paths of both, each once. SAT leads at first, since the puzzles that suit it are soon done."""
    known: set[bytes] = set()
    sieve_steps = sat_steps = sifted = 0
    sat_goes_on = True
    try:
        while True:
            due = min((sat_steps / _SAT_STEPS_PER_ROOT) ** 2, _MOST_SIEVE_STEPS_PER_SAT_STEP * sat_steps)
            is_due = not sat_goes_on or sieve_steps < _OPENING_STEPS + int(due)
            search = sieve if sieve is not None and is_due else sat
            try:
                step = next(search)
            except StopIteration as end:
                verdict: Verdict = end.value
                if verdict.status is Status.EXHAUSTED or search is sieve or sieve is None:
                    return verdict
                sat_goes_on = False
                continue
            found = 0 if step.circuits is None else len(step.circuits)
            if search is sat:
                sat_steps += step is not WAITING
            else:
                sieve_steps += step is not WAITING and not found
                sifted += found
            if step.circuits is not None and (known or sat_goes_on):
                step = step._replace(circuits=_news(step.circuits, known, directed, remember=sat_goes_on))
            if sat_goes_on and sifted > _PLENTY:
                sat.close()
                sat_goes_on = False
            yield step
    finally:
        sat.close()
        if sieve is not None:
            sieve.close()


def _news(paths: Indices, known: set[bytes], directed: bool, *, remember: bool) -> Indices:
    """The paths that are not yet known. Each search meets a path once, so a second meeting is its last."""
    one_way = paths if directed else np.where(paths[:, :1] < paths[:, -1:], paths, paths[:, ::-1])
    keys = [path.tobytes() for path in one_way]
    is_new = np.array([key not in known for key in keys], bool)
    if remember:
        known.symmetric_difference_update(keys)
    else:
        known.difference_update(keys)
    return paths.compress(is_new, axis=0)


def _sifted(order: Order, circuits: Search) -> Search:
    with closing(circuits):
        while True:
            try:
                step = next(circuits)
            except StopIteration as end:
                return Verdict(end.value.status)  # its reason is not about the user's graph
            yield step if step.circuits is None else step._replace(circuits=order.sift(step.circuits))


def _counted(paths: Search) -> Search:
    with closing(paths):
        while True:
            try:
                step = next(paths)
            except StopIteration as end:
                verdict: Verdict = end.value
                return verdict
            yield step if step.circuits is None else Step(None, len(step.circuits), step.backtracks)
