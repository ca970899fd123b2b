"""Counts and lists tours up to symmetry: one for each orbit under the automorphisms that keep the question.

This is a layer above the backends, which it asks only for plain counts and listings.

| Module | Job |
|---|---|
| `automorphisms` | The question as a coloured graph, whose automorphisms bliss finds |
| `group` | Their stabiliser chain and conjugacy classes |
| `quotients`, `voltages` | How many tours one automorphism fixes, for Burnside's lemma |
| `representatives` | Which tour of each orbit is listed |
| `solver` | The many searches, under one set of limits |
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Backend, Goal, Request, Search, Step, Verdict
from pyhc.backends.steps import beyond_reach, with_steps_changed
from pyhc.log import debug
from pyhc.reductions.closing import closed
from pyhc.symmetry.automorphisms import Automorphisms, load_igraph
from pyhc.symmetry.group import Group, stabiliser_chain
from pyhc.symmetry.quotients import fixed_tours
from pyhc.symmetry.representatives import one_of_each
from pyhc.symmetry.solver import Solver, Stopped

_MOST_READINGS_TO_LIST = 1_000_000  # a few minutes of work


def classes(instance: Instance, backend: Backend, request: Request, options: Mapping[str, Any]) -> Search:
    """A search whose tours, or whose count, are the orbits of the instance's tours."""
    load_igraph()  # so that its lack shows at the call, and not after a long count
    return _search(instance, request.goal, Solver(backend, request, options))


def _search(instance: Instance, goal: Goal, solver: Solver) -> Search:
    try:
        if goal is Goal.COUNT:
            return (yield from _count(instance, solver))
        group = yield from stabiliser_chain(Automorphisms(instance))
        return (yield from one_of_each(instance, group, solver))
    except Stopped as stop:
        return stop.verdict


def _count(instance: Instance, solver: Solver) -> Search:
    """By Burnside's lemma, the number of orbits is the mean number of tours that an automorphism fixes."""
    total = yield from solver.count(instance)
    if total <= 1:
        yield Step(counted=total)
        return solver.verdict
    group = yield from stabiliser_chain(Automorphisms(instance))
    # Any automorphism but the identity that fixes a tour turns it, which moves every vertex, or mirrors it.
    most_fixed_points = 0 if instance.graph.directed else 2
    if group.fixed_point_count <= most_fixed_points:
        if instance.order is not None or not group.can_be_walked:
            return (yield from _count_by_listing(instance, group, solver, total))
        closed_graph = closed(instance).instance.graph
        for element, class_size in (yield from group.conjugacy_classes(most_fixed_points)):
            fixed = yield from fixed_tours(instance, closed_graph, element, solver)
            debug("symmetry: a conjugacy class of size %d has %d fixed tours each", class_size, fixed)
            total += class_size * fixed
    orbits, remainder = divmod(total, group.order)
    if remainder:
        raise RuntimeError("pyhc made a count that fails its own check: please report this graph")
    yield Step(counted=orbits)
    return Verdict()


def _count_by_listing(instance: Instance, group: Group, solver: Solver, total: int) -> Search:
    """For a huge group, whose orbits may be few; and for an order, which a quotient does not keep."""
    readings = total * len(group.levels[0].orbit) * (2 - instance.graph.directed) // group.order
    if instance.order is None and readings > _MOST_READINGS_TO_LIST:
        return beyond_reach(
            "the automorphisms are too many to walk through, and the classes too many to list"
        )
    return (yield from with_steps_changed(one_of_each(instance, group, solver), Step.as_count))
