"""Goes on with a listing that has stalled.

The finder takes a part of the search tree, as a graph with some edges required and some barred. It proves
that the part has no circuit, or finds one, from which the search goes on. Meanwhile the decomposition builds
its tables, and if they fit, the remaining circuits are read from them.
"""

from __future__ import annotations

from functools import partial
from math import inf

import numpy as np

from pyhc.adjacency import arc_keys
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Step, Verdict
from pyhc.backends.steps import Attempt, as_attempt, as_search, is_decided
from pyhc.fast.methods.search.walk import RULED_OUT, WHOLE_TREE, Part, arcs_of, split, starting_at
from pyhc.fast.plans.finding import first_circuit
from pyhc.fast.plans.listing.by_rank import Ranker
from pyhc.fast.plans.listing.unlisted import SLICES_UNAIDED, Unlisted
from pyhc.fast.portfolio import WITHDRAWN, Member, alone, portfolio
from pyhc.reductions.closing import as_circuits

_TICKS_PER_SLICE = 10_000  # of the search
_FIRST_BUDGET = 600_000  # of the finder, for one part
_BUDGET_MARGIN = 4  # a part may take this many times the work of the hardest so far
_TABLES_HEAD_START = 300_000
_ENTRIES_PER_SLICE = 50_000  # of rows by rank, in the time that a slice of search takes


def list_all(instance: Instance, request: Request) -> Search:
    """Start from a circuit that the finder gives, however long that takes."""
    unlisted = Unlisted(instance.graph, request)
    circuit = yield from _find(Member("finder", lambda: as_search(first_circuit(instance, request.options))))
    if not isinstance(circuit, Verdict):
        yield from unlisted.enter(starting_at(circuit, instance.graph.directed), SLICES_UNAIDED)
    elif is_decided(circuit):
        return circuit
    else:
        unlisted.parts.append(WHOLE_TREE)
    return (yield from list_rest(unlisted))


def list_rest(unlisted: Unlisted) -> Search:
    if not unlisted.parts:
        return Verdict()
    ranker = Ranker(unlisted)
    tables = Member("listing_by_rank", ranker.build, delay=-_TABLES_HEAD_START)
    search = Member("search", partial(_guided_search, unlisted, ranker))

    def hold_back_tables(member: Member | None, step: Step) -> Step:
        """They get no turns while the search lists faster than they would."""
        is_brisk = unlisted.listed * unlisted.graph.vertex_count > unlisted.slices * _ENTRIES_PER_SLICE
        tables.delay = inf if is_brisk else -_TABLES_HEAD_START
        return step

    hold_back_tables(None, Step())
    verdict = yield from portfolio([search, tables], hold_back_tables)
    # Only a search that has stopped of itself leaves the parts whole.
    if search.verdict is WITHDRAWN and ranker.is_ready:
        return (yield from alone(Member("listing_by_rank", ranker.list_rest)))
    return verdict


def _guided_search(unlisted: Unlisted, ranker: Ranker) -> Search:
    """The finder and the search alternate, until the parts are done or the tables are ready.

    The finder tries the alternative of the oldest open decision, where it has the most freedom; after each
    failure, that of the next.
    """
    graph, budget, failures = unlisted.graph, float(_FIRST_BUDGET), 0
    while unlisted.parts:
        if ranker.is_ready:
            return WITHDRAWN
        *rest, part = split(unlisted.parts[-1], failures)
        finder = Member("finder", partial(_find_in_part, unlisted, part), budget=budget)
        if not is_decided(circuit := (yield from _find(finder))):
            failures, budget = failures + 1, 2 * budget
            yield from unlisted.search(max(SLICES_UNAIDED, int(finder.ticks / _TICKS_PER_SLICE)))
            continue
        unlisted.parts[-1:], budget = rest, max(budget, _BUDGET_MARGIN * finder.ticks)
        patience = max(SLICES_UNAIDED, int(finder.ticks / _FIRST_BUDGET))
        if isinstance(circuit, Verdict):
            yield from unlisted.search(patience)
        else:
            yield from unlisted.enter(np.concatenate([part, starting_at(circuit, graph.directed)]), patience)
    return Verdict()


def _find(finder: Member) -> Attempt:
    return as_attempt(portfolio([finder]))


def _find_in_part(unlisted: Unlisted, part: Part) -> Search:
    """One of the circuits of a part that has no open decision."""
    graph, settings = unlisted.graph, unlisted.request.options
    decided, is_barred = arcs_of(part, graph.vertex_count), part[:, 0] == RULED_OUT
    keys = arc_keys(graph.tails(), graph.heads, graph.directed)
    allowed = graph.select(~np.isin(keys, arc_keys(*decided[is_barred].T)))
    instance = Instance(allowed, required=[(tail, head) for tail, head in decided[~is_barred].tolist()])
    return as_circuits(instance, lambda plain: as_search(first_circuit(plain, settings)))
