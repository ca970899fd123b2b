"""Lists one tour of each orbit, with no memory of those already listed.

A *reading* of a tour writes it as a cycle of points from one start in one direction, and is held as the place
of each point. Among the images of a reading under the group, exactly one is *canonical*: in it each base
point comes before the rest of its orbit (Puget, 2005). An orbit of tours thus has one canonical reading for
each way to read a member, and the least of those picks the member to list.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import numpy as np

from pyhc.adjacency import Indices, Integers, normalised
from pyhc.backends.instance import Ends, Instance
from pyhc.backends.protocol import Goal, Reason, Search, Step, Verdict
from pyhc.questions.order import Demands, as_order
from pyhc.symmetry.group import Group
from pyhc.symmetry.solver import Solver

# Past this, so few tours have a canonical reading that the backend should seek only those.
_MOST_TOURS_FOR_EACH_CANONICAL = 1000


def one_of_each(instance: Instance, group: Group, solver: Solver) -> Search:
    if group.order == 1:
        return (yield from solver.search(instance, Goal.LIST, lambda step: step))
    n, is_path = instance.graph.vertex_count, instance.ends is not None
    is_narrowed = (
        solver.keeps_order and group.order > len(group.levels[0].orbit) * _MOST_TOURS_FOR_EACH_CANONICAL
    )
    # The backend gives such tours in one direction only, and the other may be the canonical one.
    needs_reverses = not instance.graph.directed and (
        group.point_count == n + 1 if is_path else not is_narrowed
    )

    may_be_mirrored = _may_be_mirrored(instance, group)

    def chosen(step: Step) -> Step:
        if (tours := step.circuits) is None or not len(tours):
            return step
        places, start = _places(tours, group.point_count), group.levels[0].orbit[0]
        kept = np.vstack(
            [
                tours[_least_readings(_read_from(way * places, start), group, may_be_mirrored), ::way]
                for way in ((1, -1) if needs_reverses else (1,))
            ]
        )
        return step._replace(circuits=kept if is_path else normalised(kept, instance.graph.directed))

    if not is_narrowed:
        return (yield from solver.search(instance, Goal.LIST, chosen))
    if not (yield from solver.count(instance, Goal.FIND)):  # this gives the reason, which the parts could not
        return solver.verdict
    for part in _with_canonical_order(instance, group):
        yield from solver.search(part, Goal.LIST, chosen)
    return Verdict()


def _may_be_mirrored(instance: Instance, group: Group) -> bool:
    """A path with a front is read backwards only if an automorphism swaps that with its back."""
    front = instance.graph.vertex_count + 1
    has_direction = group.point_count > front and bool((group.generators[:, front] == front).all())
    return not instance.graph.directed and not has_direction


def _places(tours: Indices, size: int) -> Integers:
    """The place of each point, in the narrowest type. A path's cycle is its hub, front, vertices and back."""
    n = tours.shape[1]
    places = np.empty((len(tours), size), np.min_scalar_type(-size - 1))
    places.ravel()[tours + size * np.arange(len(tours))[:, None]] = np.arange(n)
    places[:, n:] = [-2, -1, n] if size == n + 3 else -1
    return places


def _read_from(places: Integers, start: int) -> Integers:
    shifted: Integers = places - places[:, start, None]
    shifted += (shifted < 0) * places.dtype.type(places.shape[1])  # far quicker than a remainder
    return shifted


def _least_readings(places: Integers, group: Group, may_be_mirrored: bool) -> Indices:
    """The rows that are canonical, and that no other reading of the same tour beats."""
    (starts, turns), *later_levels = group.levels
    rows = np.arange(len(places), dtype=np.int32)
    for orbit, _ in later_levels:
        rows = rows[places[rows[:, None], orbit].argmin(axis=1) == 0]
    for turn, way in list(product(turns, (1, -1) if may_be_mirrored else (1,)))[1:]:
        if not len(rows):
            break
        own, each = places[rows], np.arange(len(rows))
        other = _read_from(way * own.take(turn, axis=1), starts[0])
        for orbit, transversal in later_levels:  # this makes the other reading canonical
            firsts = other[:, orbit].argmin(axis=1)
            moving = np.flatnonzero(firsts)
            other[moving] = other.take(transversal[firsts[moving]] + group.point_count * moving[:, None])
        first_difference = (own != other).argmax(axis=1)
        rows = rows[own[each, first_difference] <= other[each, first_difference]]
    return rows


def _with_canonical_order(instance: Instance, group: Group) -> Iterator[Instance]:
    """Instances whose paths are the canonical readings. Circuits take one for each possible last vertex."""
    graph, order, n = instance.graph, instance.order, instance.graph.vertex_count
    orbits = [level.orbit.tolist() for level in group.levels[1:] if level.orbit[0] < n]
    before = [(first, other) for first, *others in orbits for other in others]
    before += [] if order is None else map(tuple, order.before.tolist())
    demands = Demands(before, [] if order is None else [*order.at.items()])
    start = int(group.levels[0].orbit[0])
    lasts = graph.tails()[graph.heads == start].tolist()
    for ends in [Ends(start, last) for last in lasts] if instance.ends is None else [instance.ends]:
        closing_arcs = [] if instance.ends else [ends[::-1]] if graph.directed else [ends, ends[::-1]]
        required = [pair for pair in instance.required if pair not in closing_arcs]
        if not isinstance(imposed := as_order(demands, ends, n, closed=False), Reason):
            yield Instance(graph, required=required, ends=imposed[0], order=imposed[1])
