"""Bounds on the cheapest tour through points, which hold over all their pairs; and proofs, where in reach.

`ascent` gives the Held-Karp bound at any size, from the spanning trees of `trees`. `proof` then runs branch
and cut, listing only the pairs that pricing cannot dismiss.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from fractions import Fraction

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Exact, Request, Search, Step, Verdict
from pyhc.backends.steps import beyond_reach, gave_up
from pyhc.fast.methods.cuts.memory import MemoryBudget
from pyhc.fast.methods.one_trees.ascent import Ascent
from pyhc.fast.methods.one_trees.proof import prove_over_all_pairs
from pyhc.fast.structure.space import build_space
from pyhc.fast.structure.tolerance import FLOAT_TOLERANCE
from pyhc.metrics import Points
from pyhc.reductions import exact_total

NO_PROOF_IN_REACH = gave_up("there are too many points for a proof")

_MOST_POINTS_TO_PROVE = 3000
_FIRST_BYTES_PER_POINT, _BYTES_PER_POINT = 130, 450
_ROUNDED_METRICS = {"manhattan": "MAN_3D", "chebyshev": "MAX_3D"}


def bounds(instance: Instance, request: Request, incumbent: Callable[[], Indices]) -> Search:
    """Ever higher bounds, and any tour that beats ``incumbent()``, which is the best tour or path so far.

    If it is exhausted, the cheaper of that and its own last tour is optimal.
    """
    assert instance.points is not None
    instance = instance._replace(points=(points := _exact_if_whole(instance.points)))
    n, memory = len(points.coordinates), MemoryBudget(request.options)

    def legs() -> tuple[Indices, Indices]:
        tour = incumbent()
        return (tour, np.roll(tour, -1)) if instance.ends is None else (tour[:-1], tour[1:])

    if n <= 2 or (len(instance.required) >= n - 1 and len({*map(frozenset, instance.required)}) >= n - 1):
        yield Step(bound=exact_total(points.distances(*legs())))  # there is no other tour
        return Verdict()
    if not memory.can_hold("1-trees", _FIRST_BYTES_PER_POINT * n):
        return beyond_reach()
    space = yield from build_space(points)
    ascent = Ascent(instance, space)
    best: Exact = -1
    has_room = memory.can_hold("1-trees", _BYTES_PER_POINT * n)
    with closing(ascent.climb() if has_room else ascent.first_bound()) as steps:
        for step in steps:
            if step.bound is None or step.bound <= best:
                yield step._replace(bound=None)
                continue
            yield step
            if (best := step.bound) >= _enough(points.distances(*legs()).sum().item()):
                return Verdict()
    if not has_room:
        return beyond_reach()
    if n > _MOST_POINTS_TO_PROVE:
        return NO_PROOF_IN_REACH
    pairs = space.order[np.array(ascent.graph[:2])]
    return (yield from prove_over_all_pairs(instance, space, pairs, best, incumbent, request, memory))


def _enough(cost: float) -> Exact:
    """A bound that proves a tour of this cost optimal. Half of the tolerance is left for a float's sum."""
    return cost if isinstance(cost, int) else Fraction(cost) * (1 - FLOAT_TOLERANCE / 2)


def _exact_if_whole(points: Points) -> Points:
    """If all distances are whole numbers, rounding changes none, and proofs need no tolerance."""
    coordinates, metric = points
    is_whole = metric in _ROUNDED_METRICS and (coordinates == coordinates.round()).all()
    if is_whole and np.abs(coordinates).max() < 2**49 / len(coordinates):
        return Points(coordinates, _ROUNDED_METRICS[metric])
    return points
