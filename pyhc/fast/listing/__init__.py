"""Lists circuits by search, and calls on the other methods whenever the search stalls."""

from __future__ import annotations

from contextlib import closing

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Request, Search, Verdict
from pyhc.fast.listing.unlisted import Unlisted
from pyhc.fast.methods import start_method
from pyhc.fast.methods.reduce.checks import plain_obstacle
from pyhc.fast.methods.search.walk import WHOLE_TREE
from pyhc.fast.settings import Settings

_SLICES_UNAIDED = 4  # in a row without a circuit


def list_circuits(graph: Adjacency, request: Request) -> Search:
    if request.options.method is not None:
        return (yield from start_method(request.options.method, graph, request))
    if reason := (yield from plain_obstacle(graph)):
        return Verdict(reason=reason)
    unlisted = Unlisted(graph, request)
    yield from unlisted.enter(WHOLE_TREE, _SLICES_UNAIDED, _SLICES_UNAIDED)
    return (yield from _with_help(unlisted, request.options)) if unlisted.parts else Verdict()


def _with_help(unlisted: Unlisted, settings: Settings) -> Search:
    from pyhc.fast.listing.by_rank import Ranker
    from pyhc.fast.listing.leads import Guide

    guide = Guide(unlisted.graph, settings)
    if not unlisted.listed:
        if isinstance(first := (yield from guide.first_lead()), Verdict):
            return first
        unlisted.parts.clear()
        yield from unlisted.enter(first, _SLICES_UNAIDED)
    with closing(Ranker(unlisted, settings)) as ranker:
        while unlisted.parts:
            if (yield from ranker.prepare()):
                yield from ranker.list_rest()
                break
            lead, rest, slices_owed = yield from guide.next_lead(unlisted.parts.pop())
            unlisted.parts += rest
            patience = max(_SLICES_UNAIDED, slices_owed)
            yield from unlisted.search(patience) if lead is None else unlisted.enter(lead, patience)
    return Verdict()
