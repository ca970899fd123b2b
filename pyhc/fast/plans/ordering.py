"""The plan for finding, listing and counting the paths that keep an order.

Where the order rules out much, it is quickest to ask SAT. Where it rules out little, it is quickest to filter
all the paths of a small graph, or to anneal one path of a large graph into order. The first method to have
listed every path ends the search.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Request, Search, Step, Verdict
from pyhc.backends.steps import with_rows_changed, with_steps_changed
from pyhc.fast.plans.finding import first_circuit
from pyhc.fast.plans.listing import list_circuits
from pyhc.fast.portfolio import Member, alone, keep_only, portfolio
from pyhc.reductions.closing import as_circuits

# On a small graph the filter goes first, and may finish before SAT is loaded. On others it goes last.
_MOST_VERTICES_TO_FILTER_FIRST, _OPENING_TICKS, _LATE_START_TICKS = 40, 5000, 500
# The filter's share grows as SAT goes on, since the puzzles that suit SAT are soon done.
_LEAST_FILTER_SHARE, _MOST_FILTER_SHARE, _TICKS_FOR_EQUAL_SHARES = 0.02, 3, 2_000_000
_LEG_FOR_EQUAL_SHARES, _MOST_ANNEALING_SHARE = 8, 8
_ANNEALING_START_TICKS = 10_000  # to find a path and load the kernel
_PLENTY = 10_000  # a filter that has found so many paths needs no help


def paths_in_order(instance: Instance, request: Request) -> Search:
    by_filter = Member("search", partial(_by_filter, instance, request))
    sat = Member("sat", partial(_by_sat, instance, request))
    members = [sat, by_filter]
    assert instance.order is not None
    if (request.goal is not Goal.COUNT or request.max_circuits) and instance.order.is_chain():
        # The longer the legs between stops and pins, the more room annealing has, and the less SAT can infer.
        leg = instance.order.length / (1 + len(np.unique(instance.order.before)) + len(instance.order.at))
        share = min(leg / _LEG_FOR_EQUAL_SHARES, _MOST_ANNEALING_SHARE)
        delay = _ANNEALING_START_TICKS * max(0, 1 / share - 1)
        members.insert(0, Member("path_annealing", partial(_by_annealing, instance, request), share, delay))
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
        if by_filter.found > _PLENTY:
            keep_only(by_filter, members)
        has_company = any(each is not by_filter and each.verdict is None for each in members)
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
    paths = portfolio(members, merge) if name is None else alone(sat if name == "sat" else by_filter)
    return with_steps_changed(paths, _as_count) if request.goal is Goal.COUNT else paths


def _by_filter(instance: Instance, request: Request) -> Search:
    request = request._replace(goal=Goal.LIST, max_circuits=None)
    paths = as_circuits(instance._replace(order=None), lambda plain: list_circuits(plain, request))
    assert instance.order is not None
    return with_rows_changed(paths, partial(instance.order.keeping, directed=instance.graph.directed))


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
    """The paths not yet known. The filter on its own meets each only once, and need not ``remember``."""
    if not (known or remember):
        return paths
    one_way = paths if directed else np.where(paths[:, :1] < paths[:, -1:], paths, paths[:, ::-1])
    keys = [path.tobytes() for path in one_way]
    is_new = np.array([key not in known for key in keys], bool)
    if remember:
        known.update(keys)
    else:
        known.difference_update(keys)
    return paths.compress(is_new, axis=0)


def _as_count(step: Step) -> Step:
    return step if step.circuits is None else step._replace(circuits=None, counted=len(step.circuits))
