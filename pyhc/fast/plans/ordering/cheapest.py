"""The plan for the cheapest path or circuit that keeps an order.

The dynamic program proves tight orders, and branch and cut loose ones. Local search gives both a path to
beat. Where paths are hard to come by, the plan for finding gives the first, or shows that there is none.
"""

from __future__ import annotations

from contextlib import closing
from functools import partial
from math import inf

import numpy as np

from pyhc.adjacency import Indices, rotated
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Exact, Goal, Request, Search, Step, Verdict
from pyhc.backends.steps import advance, as_attempt, gave_up
from pyhc.fast.methods import load_method
from pyhc.fast.plans.ordering import paths_in_order
from pyhc.fast.portfolio import WITHDRAWN, Member, portfolio
from pyhc.fast.presolve.units import in_whole_units
from pyhc.reductions import solve_reduced
from pyhc.reductions.anchoring import anchored, anchored_path

_TICKS_BEFORE_FINDER, _TICKS_BEFORE_LOCAL_SEARCH, _TICKS_BEFORE_CUTS = 10_000, 10_000, 100_000
_OPENING_TICKS, _STALE_TICKS = 1_000_000, 2_000_000
_LEADING_SHARE, _LAGGING_SHARE = 1, 0.4


def cheapest(given: Instance, request: Request) -> Search:
    given = given if given.points is None else given.with_pairs_listed()
    reduction = anchored(given)
    if not reduction.instance.graph.degrees()[: given.graph.vertex_count + 1].all():
        return Verdict()
    solve = partial(in_whole_units, partial(_solve, given), request=request)
    return (yield from solve_reduced("anchoring", given, reduction, solve))


class _Best:
    """The best path of an anchored instance so far, and the best bound."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.path: Indices | None = None
        self.cost: int | None = None
        self.bound: Exact | None = None

    def merge(self, step: Step) -> Step:
        """The step, with no path but a better one."""
        before = self.path
        for path in () if step.circuits is None else step.circuits:
            cost = self._checked_cost(path)
            if self.cost is None or cost < self.cost:
                self.path, self.cost = path, cost
        if step.bound is not None and (self.bound is None or step.bound > self.bound):
            self.bound = step.bound
        if self.bound is not None and self.cost is not None:
            self.bound = min(self.bound, self.cost)
        rows = None if self.path is None or self.path is before else self.path[None]
        return Step(rows, bound=self.bound, ticks=step.ticks)

    def _checked_cost(self, path: Indices) -> int:
        order, n = self._instance.order, self._instance.graph.vertex_count
        assert order is not None
        if np.array_equal(np.sort(path), np.arange(n)):
            costs = self._instance.costs_along(path)
            if len(costs) == n - 1 and len(order.keeping(path[path < order.length][None], directed=True)):
                return int(costs.sum())
        raise RuntimeError("pyhc found a path that fails its own check: please report this graph")


def _solve(given: Instance, instance: Instance, request: Request) -> Search:
    best, name = _Best(instance), request.options.method
    if (initial := _initial(given) if instance.initial is None else instance.initial) is not None:
        yield best.merge(Step(initial[None]))
    finder = Member("finder", partial(_by_finder, given, instance, request), delay=_TICKS_BEFORE_FINDER)
    tables = Member("ideals", lambda: load_method("ideals").cheapest(instance, request, lambda: best.cost))
    local = Member(
        "order_search",
        lambda: load_method("precedences").improve(instance._replace(initial=best.path), request),
        delay=_TICKS_BEFORE_LOCAL_SEARCH,
    )
    cuts = Member(
        "precedence_cuts",
        lambda: load_method("precedences").prove(instance, request, lambda: best.path),
        delay=_TICKS_BEFORE_CUTS,
    )
    if _counts_every_vertex(instance):
        members = {"subsets": [tables], "cuts": [local, cuts, finder]}.get(
            name, [tables, local, cuts, finder]
        )
    elif name == "cuts":
        return gave_up("branch and cut cannot keep to both at and required edges")
    else:
        members = [tables] + [finder] * (given.ends is not None and name is None)
    bound_of: dict[Member, float] = {tables: -inf, cuts: -inf}
    gained_at = 0.0  # the local search's ticks, when the best path last changed

    def merge(member: Member, step: Step) -> Step:
        """After an opening, the prover with the higher bound gets more, and local search less once stale."""
        nonlocal gained_at
        if step.bound is not None:
            bound_of[member] = float(step.bound)
        if (step := best.merge(step)).circuits is not None:
            gained_at = local.ticks
        if best.path is not None:
            finder.withdraw()
        if member in (tables, cuts) and member.ticks > _OPENING_TICKS:
            member.share = _LEADING_SHARE if bound_of[member] == max(bound_of.values()) else _LAGGING_SHARE
        is_stale = local.ticks > 2 * gained_at + _STALE_TICKS
        local.share = _LAGGING_SHARE if is_stale else 1
        if is_stale and tables.verdict and cuts.verdict:
            local.withdraw()  # it would never end by itself
        return step

    with closing(portfolio(members, merge)) as search:
        while isinstance(step := advance(search), Step):
            yield step
            if best.cost is not None and best.bound == best.cost:
                return Verdict()
    return step


def _counts_every_vertex(instance: Instance) -> bool:
    """If not, as with pins beside required edges, only the dynamic program can take it."""
    return instance.order is not None and instance.order.length == instance.graph.vertex_count


def _initial(given: Instance) -> Indices | None:
    """The caller's tour as a path of the anchored instance, if it keeps the order in either direction."""
    order, directed = given.order, given.graph.directed
    assert order is not None
    if given.initial is None:
        return None
    tours = np.array([given.initial] if directed else [given.initial, given.initial[::-1]], np.int32)
    if given.ends is None:
        tours = rotated(tours, (tours == min(order.at, key=order.at.__getitem__)).argmax(axis=1))
    return next((anchored_path(given, tour) for tour in order.keeping(tours, directed=True)), None)


def _by_finder(given: Instance, instance: Instance, request: Request) -> Search:
    """It does best on a graph as it was given, but knows only paths."""
    posed = (instance if given.ends is None else given)._replace(costs=None, initial=None)
    search = paths_in_order(posed, Request(Goal.FIND, 1, options=request.options._replace(method=None)))
    if isinstance(path := (yield from as_attempt(search)), Verdict):
        return path
    yield Step((path if given.ends is None else anchored_path(given, path))[None])
    return WITHDRAWN
