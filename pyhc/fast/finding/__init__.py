"""Finds one circuit, or proves that there is none, by the method asked for or by all of them."""

from __future__ import annotations

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Request, Search, Verdict
from pyhc.fast.attempts import Attempt, as_attempt, as_search, is_decided
from pyhc.fast.methods import search, start_method
from pyhc.fast.methods.reduce.checks import plain_obstacle, separator

_MOST_ARCS_FOR_BURST = 5000  # on more, the burst would end before its first descent did


def find(graph: Adjacency, request: Request) -> Search:
    return as_search(_checked(graph, request))


def _checked(graph: Adjacency, request: Request) -> Attempt:
    method = request.options.method
    if method is None:
        outcome = yield from _portfolio(graph, request)
    else:
        outcome = yield from as_attempt(start_method(method, graph, request))
    if not isinstance(outcome, Verdict) and not graph.is_circuit(outcome):
        raise RuntimeError("pyhc found a circuit that fails its own check: please report this graph")
    return outcome


def _portfolio(graph: Adjacency, request: Request) -> Attempt:
    if reason := (yield from plain_obstacle(graph)):
        return Verdict(reason=reason)
    if len(graph.heads) <= _MOST_ARCS_FOR_BURST:
        # The burst, and one ordinary step if that did not finish.
        outcome = yield from as_attempt(search.find(graph, request), most_steps=2)
        if not isinstance(outcome, Verdict):
            return outcome
        if is_decided(outcome):
            return Verdict(reason=(yield from separator(graph)) or outcome.reason)

    from pyhc.fast.finding.portfolio import solve

    return (yield from solve(graph, request.options))
