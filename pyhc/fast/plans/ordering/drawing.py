"""The plan for random paths that keep an order. As for circuits, the turns never depend on what is drawn.

A loose order suits rejection, and a tight one the dynamic program. A puzzle may have so few paths that all
can be listed. If draws need not be uniform and none of those yields, each comes from a search of its own.
"""

from __future__ import annotations

from contextlib import closing
from functools import partial

import numpy as np

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.instance import Ends, Instance, Order
from pyhc.backends.protocol import Goal, Request, Search, Step, Verdict
from pyhc.backends.steps import advance, as_attempt, beyond_reach, is_decided, with_rows_changed
from pyhc.fast.plans import drawing
from pyhc.fast.plans.ordering import by_ideals, by_shuffles, filtered, is_reversible, one_way, paths_in_order
from pyhc.fast.portfolio import Member, keep_only, portfolio
from pyhc.fast.seeds import subseed, substream
from pyhc.machine import total_memory

_MEMORY_SHARES = 3  # for the ideals, the plain draws and the listing; and by default, of the machine's memory
_TICKS_BEFORE_FILTER, _TICKS_BEFORE_LISTING, _TICKS_BEFORE_SEARCHES = 3000, 20_000, 100_000
_MOST_ENTRIES_LISTED = 1 << 20


def draw(instance: Instance, request: Request) -> Search:
    name, memory = request.options.method, request.options.memory_limit or total_memory() // _MEMORY_SHARES
    request = Request(
        request.goal, options=request.options._replace(memory_limit=1 + memory // _MEMORY_SHARES)
    )
    ideals = Member("ideals", partial(by_ideals, instance, request._replace(goal=Goal.DRAW)))
    listing = Member("listing", partial(_by_listing, instance, request), delay=_TICKS_BEFORE_LISTING)
    rejection = [
        Member("rejection", partial(filtered, drawing.draw, instance, request), 1, _TICKS_BEFORE_FILTER)
    ]
    if instance.graph.is_dense:
        rejection.append(Member("order_shuffles", partial(by_shuffles, instance, request), delay=-1))
    searches = Member("finder", partial(_by_searches, instance, request), delay=_TICKS_BEFORE_SEARCHES)
    everything = [ideals, listing, *rejection] + [searches] * (request.goal is Goal.STIR)
    members = {"subsets": [ideals], "search": [listing], "rejection": rejection}.get(name, everything)

    def merge(member: Member, step: Step) -> Step:
        if step.circuits is not None and len(step.circuits):
            if member in rejection:  # while that yields, the others are less needed
                searches.delay += _TICKS_BEFORE_SEARCHES
                ideals.delay, listing.delay = ideals.delay + step.ticks, listing.delay + step.ticks
            else:
                keep_only(member, [ideals, listing] if member is searches else members)
        return step._replace(share_done=None)

    draws = portfolio(members, merge)
    return with_rows_changed(draws, one_way) if is_reversible(instance) else draws


def _by_listing(instance: Instance, request: Request) -> Search:
    """List every path, and then draw among them."""
    paths: list[Indices] = []
    with closing(
        paths_in_order(instance, Request(Goal.LIST, options=request.options._replace(jobs=1)), is_census=True)
    ) as search:
        while isinstance(step := advance(search), Step):
            paths += [] if step.circuits is None else list(step.circuits)
            if len(paths) * instance.graph.vertex_count > _MOST_ENTRIES_LISTED:
                return beyond_reach("there are too many paths to list")
            yield Step(ticks=step.ticks)
    stream = substream(request.options.seed, "listed paths")
    while paths and is_decided(step):
        yield Step(np.array([stream.choice(paths)]))
    return step


def _by_searches(instance: Instance, request: Request) -> Search:
    """Each search has a seed of its own, and the vertices in a new random order."""
    chance = np.random.default_rng(subseed(request.options.seed, "searches in order"))
    while True:
        new_of = chance.permutation(instance.graph.vertex_count).astype(np.int32)
        settings = request.options._replace(method=None, jobs=1, seed=int(chance.integers(1 << 62)))
        search = paths_in_order(_renumbered(instance, new_of), Request(Goal.FIND, 1, options=settings))
        if isinstance(path := (yield from as_attempt(search)), Verdict):
            return Verdict(path.status, excuse=path.excuse)  # its reason has the new numbers
        yield Step(new_of.argsort().astype(np.int32)[path][None])


def _renumbered(instance: Instance, new_of: Indices) -> Instance:
    graph, order, new = instance.graph, instance.order, new_of.tolist()
    assert order is not None
    assert instance.ends is not None
    tails, heads = new_of[graph.tails()], new_of[graph.heads]
    by_head = Adjacency.from_pairs(len(new), heads, tails, True)
    return Instance(
        Adjacency.from_pairs(len(new), by_head.heads, by_head.tails(), True)._replace(
            directed=graph.directed
        ),
        required=[(new[tail], new[head]) for tail, head in instance.required],
        ends=Ends(*(None if end is None else new[end] for end in instance.ends)),
        order=Order(len(new), new_of[order.before], {new[v]: index for v, index in order.at.items()}),
    )
