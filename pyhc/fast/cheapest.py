"""Chooses how to find the cheapest circuit.

Small graphs go to "subsets", whose cost is known beforehand. The rest go to "cuts", which has a tour and a
bound to show at any time. If it is slow on a sparse graph, "decomposition" runs beside it, and takes over if
the graph turns out to be narrow.
"""

from __future__ import annotations

from contextlib import closing

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Request, Search, Step, Verdict
from pyhc.fast.attempts import Timed
from pyhc.fast.methods import start_method, subsets
from pyhc.fast.methods.reduce.checks import plain_obstacle
from pyhc.result import Status

_SUBSETS_SECONDS = 5e-3  # about what the LP takes on a small graph
_HEAD_START_SECONDS = 0.1
_SHARE_FOR_DECOMPOSITION = 0.15  # until it seems near its end
_HOPELESS_SECONDS = 1e4  # of its estimate, which errs high


def cheapest(graph: Adjacency, request: Request) -> Search:
    assert request.weights is not None
    if request.options.method is not None:
        return (yield from start_method(request.options.method, graph, request))
    if reason := (yield from plain_obstacle(graph)):
        return Verdict(reason=reason)
    if subsets.cheapest_seconds(graph, request.options) < _SUBSETS_SECONDS:
        verdict = yield from start_method("subsets", graph, request)
        if verdict.status is Status.EXHAUSTED:
            return verdict
    return (yield from _cut_or_decompose(graph, request))


def _cut_or_decompose(graph: Adjacency, request: Request) -> Search:
    cuts, tables = Timed(start_method("cuts", graph, request)), Timed(_decomposition(graph, request))
    is_racing = True
    with closing(cuts.search), closing(tables.search):
        while True:
            runner = tables if is_racing and _is_due(tables, cuts.seconds) else cuts
            outcome = runner.advance()
            if isinstance(outcome, Step):
                yield outcome._replace(share_done=None)
            elif runner is cuts or outcome.status is Status.EXHAUSTED:
                return outcome
            else:
                is_racing = False


def _is_due(tables: Timed, seconds_of_cuts: float) -> bool:
    is_near_its_end = tables.seconds < 2 * tables.share_done * seconds_of_cuts
    share = 4 if is_near_its_end else _SHARE_FOR_DECOMPOSITION
    return tables.seconds < share * (seconds_of_cuts - _HEAD_START_SECONDS)


def _decomposition(graph: Adjacency, request: Request) -> Search:
    from pyhc.fast.methods import decomposition

    if (yield from decomposition.seconds_for_cheapest(graph, request)) > _HOPELESS_SECONDS:
        return Verdict(Status.MEMORY_LIMIT)
    return (yield from start_method("decomposition", graph, request))
