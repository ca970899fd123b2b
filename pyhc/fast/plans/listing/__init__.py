"""The plan for listing: backtracking, helped by the other methods whenever it stalls.

It gets the whole of presolve only if it stalls with nothing listed.
"""

from __future__ import annotations

from functools import partial

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Verdict
from pyhc.fast.methods.search.walk import WHOLE_TREE
from pyhc.fast.plans.listing.unlisted import SLICES_UNAIDED, Unlisted
from pyhc.fast.portfolio import WITHDRAWN, Member, alone, method
from pyhc.fast.presolve import RULES_FOR_LISTING, presolved


def list_circuits(instance: Instance, request: Request) -> Search:
    return presolved(instance, request, _solve, RULES_FOR_LISTING)


def _solve(instance: Instance, request: Request) -> Search:
    if request.options.method is not None:
        return (yield from alone(method(request.options.method, instance, request)))
    unlisted = Unlisted(instance.graph, request)
    if (verdict := (yield from alone(Member("search", partial(_unaided, unlisted))))) is not WITHDRAWN:
        return verdict

    from pyhc.fast.plans.listing.aided import list_all, list_rest

    return (yield from list_rest(unlisted) if unlisted.listed else presolved(instance, request, list_all))


def _unaided(unlisted: Unlisted) -> Search:
    yield from unlisted.enter(WHOLE_TREE, SLICES_UNAIDED, SLICES_UNAIDED)
    return WITHDRAWN if unlisted.parts else Verdict()
