"""The method "rejection": draw evenly from a pool of orders that holds every circuit, until one is a circuit.

The pools `shuffles` and `walks` hold the same circuits, so the better has the lesser product of its size and
the time of a try. If that one is slow to give a draw, `clans` gets its chance. No time is measured.
"""

from __future__ import annotations

from contextlib import closing
from itertools import islice
from math import log

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Request, Search, Verdict
from pyhc.fast.attempts import GAVE_UP
from pyhc.fast.chains import Chains, chains_of
from pyhc.fast.methods.rejection import clans, shuffles
from pyhc.fast.methods.rejection.walks import Walks
from pyhc.fast.settings import Settings
from pyhc.result import Status

_STEPS_BEFORE_SURVEY = 4
_HOPELESS = log(3600)  # of the seconds for one draw


def draw(graph: Adjacency, request: Request) -> Search:
    """Draws without end, unless they would be hopelessly rare. It seldom proves that there is no circuit."""
    chains = yield from chains_of(graph)
    if isinstance(chains, Verdict):
        return chains if chains.status is Status.EXHAUSTED else GAVE_UP
    return (yield from draw_chains(chains, request.options))


def draw_chains(chains: Chains, settings: Settings) -> Search:
    """How many draws a step brings is independent of which they are."""
    if chains.total == 1:  # there is nothing to choose
        return (yield from shuffles.draw(chains, settings.seed)) if chains.follows.any() else Verdict()
    walks = Walks(chains)
    log_seconds = min(walks.log_seconds, shuffles.log_seconds(chains))
    draws = (
        walks.draw(settings.seed)
        if log_seconds == walks.log_seconds
        else shuffles.draw(chains, settings.seed)
    )
    with closing(draws):
        for step in islice(draws, _STEPS_BEFORE_SURVEY):
            yield step
            if step.circuits is not None:
                return (yield from draws)
        log_seconds_each = log_seconds - (yield from walks.estimate_log_circuits())
        verdict = yield from clans.draw(chains, settings, min(log_seconds_each, _HOPELESS))
        if verdict.status is Status.EXHAUSTED:
            return verdict
        return (yield from draws) if log_seconds_each < _HOPELESS else GAVE_UP
