"""The plan for finding, listing and counting the paths that keep an order.

Where the order rules out much, it is quickest to ask SAT. Where it rules out little, it is quickest to filter
all the paths of a small graph, or to anneal one path of a large graph into order. The dynamic program suits
a dense graph with a tight order. The first method to have listed every path ends the search.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import cast

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Request, Search, Step, Verdict
from pyhc.backends.steps import with_rows_changed
from pyhc.fast.methods import load_method, start_method
from pyhc.fast.plans.finding import first_circuit
from pyhc.fast.plans.listing import list_circuits
from pyhc.fast.portfolio import Member, alone, keep_only, portfolio
from pyhc.reductions import solve_reduced
from pyhc.reductions.anchoring import anchored
from pyhc.reductions.closing import as_circuits, closed_vertex_count

# On a small graph the filter goes first, and may finish before SAT is loaded. On others it goes last.
_MOST_VERTICES_TO_FILTER_FIRST, _OPENING_TICKS, _LATE_START_TICKS = 40, 5000, 500
# The filter's share grows as SAT goes on, since the puzzles that suit SAT are soon done.
_LEAST_FILTER_SHARE, _MOST_FILTER_SHARE, _TICKS_FOR_EQUAL_SHARES = 0.02, 3, 2_000_000
_LEG_FOR_EQUAL_SHARES, _MOST_ANNEALING_SHARE = 8, 8
_ANNEALING_START_TICKS = 10_000  # to find a path and load the kernel
_SPARSE_IDEALS_SHARE, _MOST_SHUFFLING_TICKS = 0.15, 20_000
_PLENTY = 10_000  # a method that has listed so many paths, and will list all, needs no help
# The dynamic program lists at a steady rate, while the filter may have met the paths in order early.
_MOST_LEAD = 5


def count(instance: Instance, request: Request) -> Search:
    """The dynamic program counts all at once, beside the methods that meet each path."""
    ideals = Member("ideals", partial(by_ideals, instance, request))
    listing = Member(
        "listing", partial(paths_in_order, instance, request, is_census=not request.max_circuits)
    )

    def merge(member: Member, step: Step) -> Step:
        if member is ideals and step.counted:
            listing.withdraw()
            return step._replace(counted=step.counted // (1 + is_reversible(instance)) - listing.found)
        return step.as_count()

    members = {None: [ideals, listing], "subsets": [ideals]}.get(request.options.method, [listing])
    return portfolio(members, merge)


def paths_in_order(instance: Instance, request: Request, *, is_census: bool = False) -> Search:
    """A census wants all the paths or none, and has tried the dynamic program already."""
    by_filter = Member(
        "search",
        partial(filtered, list_circuits, instance, request._replace(goal=Goal.LIST, max_circuits=None)),
    )
    sat = Member("sat", partial(_by_sat, instance, request))
    ideals = Member("ideals", partial(by_ideals, instance, request))
    ideals.share = 1 if instance.graph.is_dense else _SPARSE_IDEALS_SHARE
    members = [sat, by_filter] if is_census else [*_incomplete(instance, request), sat, by_filter]
    members += [ideals] * (not is_census and request.goal is not Goal.COUNT)
    known: set[bytes] = set()
    is_small = instance.graph.vertex_count <= _MOST_VERTICES_TO_FILTER_FIRST
    free_ticks: float = _OPENING_TICKS if is_small else -_LATE_START_TICKS

    def pace_the_filter() -> None:
        others = sum(each.ticks for each in members if each is not by_filter)
        by_filter.share = min(max(others / _TICKS_FOR_EQUAL_SHARES, _LEAST_FILTER_SHARE), _MOST_FILTER_SHARE)
        by_filter.delay = -free_ticks / by_filter.share

    def merge(member: Member, step: Step) -> Step:
        """Each path once. A step in which the filter finds one costs it nothing."""
        nonlocal free_ticks
        if member in (by_filter, ideals) and member.found > _PLENTY:
            keeps_pace = ideals.verdict is None and ideals.found * _MOST_LEAD > by_filter.found
            keep_only(ideals if keeps_pace else member, members)
        elif member is ideals and ideals.found:  # its tables are full, so only the filter may be quicker
            keep_only(ideals, [each for each in members if each is not by_filter])
        left = [each for each in members if each.verdict is None]
        has_company = not (left == [member] and member in (by_filter, ideals))
        if step.circuits is not None and len(step.circuits):
            free_ticks += step.ticks * (member is by_filter)
            step = step._replace(
                circuits=_new_paths(step.circuits, known, instance.graph.directed, has_company)
            )
        pace_the_filter()
        # The filter's share of its own work says nothing of how near the others are.
        return step._replace(share_done=None) if has_company else step

    pace_the_filter()
    name = request.options.method
    if name is None:
        return portfolio(members, merge)
    return alone({"sat": sat, "subsets": ideals}.get(name, by_filter))


def is_reversible(instance: Instance) -> bool:
    """Whether each path keeps the order in both directions, as when the only pin is in the middle."""
    order = instance.order
    assert order is not None
    in_middle = all(2 * index == order.length - 1 for index in order.at.values())
    return in_middle and not instance.graph.directed and not len(order.before)


def one_way(paths: Indices) -> Indices:
    return np.where(paths[:, :1] < paths[:, -1:], paths, paths[:, ::-1])


def filtered(plan: Callable[[Instance, Request], Search], instance: Instance, request: Request) -> Search:
    """What a plan for circuits gives that happens to keep the order."""
    paths = as_circuits(instance._replace(order=None), lambda plain: plan(plain, request))
    assert instance.order is not None
    return with_rows_changed(paths, partial(instance.order.keeping, directed=instance.graph.directed))


def by_ideals(instance: Instance, request: Request) -> Search:
    """It counts each direction of a path that keeps the order."""
    solve = partial(start_method, "ideals", request=request)
    if closed_vertex_count(instance) > (method := load_method("ideals")).MOST_VERTICES:
        return cast(Verdict, method.TOO_LARGE)
    paths = _in_order(instance, solve_reduced("anchoring", instance, anchored(instance), solve))
    if request.goal is Goal.LIST and is_reversible(instance):
        paths = with_rows_changed(paths, lambda rows: rows[rows[:, 0] < rows[:, -1]])
    return (yield from paths)


def by_shuffles(instance: Instance, request: Request) -> Search:
    from pyhc.fast.methods.rejection.linear_extensions import draw_in_order

    return draw_in_order(instance, request.options.seed)


def _incomplete(instance: Instance, request: Request) -> list[Member]:
    """The members that can find paths, but never tell that there are no more."""
    order = instance.order
    assert order is not None
    # The longer the legs between stops and pins, the more room annealing has, and the less SAT can infer.
    leg = order.length / (1 + len(np.unique(order.before)) + len(order.at))
    share = min(leg / _LEG_FOR_EQUAL_SHARES, _MOST_ANNEALING_SHARE)
    delay = _ANNEALING_START_TICKS * max(0, 1 / share - 1)
    annealing = Member("path_annealing", partial(_by_annealing, instance, request), share, delay)
    shuffles = Member("order_shuffles", partial(by_shuffles, instance, request), budget=_MOST_SHUFFLING_TICKS)
    return [shuffles, annealing] if instance.graph.is_dense else [annealing]


def _by_sat(instance: Instance, request: Request) -> Search:
    from pyhc.fast.methods.sat.ordered import list_in_order

    return _in_order(instance, list_in_order(instance, request.options))


def _by_annealing(instance: Instance, request: Request) -> Search:
    from pyhc.fast.methods.stir.annealing import annealed_circuits

    def search(plain: Instance) -> Search:
        circuit = yield from first_circuit(plain, request.options._replace(jobs=1))
        if isinstance(circuit, Verdict):
            return circuit
        return (yield from annealed_circuits(plain._replace(initial=circuit), request.options.seed))

    return _in_order(instance, as_circuits(instance, search))


def _in_order(instance: Instance, paths: Search) -> Search:
    """Paths that were built to keep the order, checked, and each in a direction that keeps it."""

    def checked(rows: Indices) -> Indices:
        assert instance.order is not None
        if len(kept := instance.order.keeping(rows, instance.graph.directed)) < len(rows):
            raise RuntimeError("pyhc found a path that fails its own check: please report this graph")
        return kept

    return with_rows_changed(paths, checked)


def _new_paths(paths: Indices, known: set[bytes], directed: bool, remember: bool) -> Indices:
    """The paths not yet known. A method on its own meets each only once, and need not ``remember``."""
    if not (known or remember):
        return paths
    row_of = {path.tobytes(): row for row, path in enumerate(paths if directed else one_way(paths))}
    new_rows = [row for key, row in row_of.items() if key not in known]
    if remember:
        known.update(row_of)
    else:
        known.difference_update(row_of)
    return paths[new_rows]
