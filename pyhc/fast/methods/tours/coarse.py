"""Puts clusters in order, which moves among near neighbours hardly can.

The tour's longest edges are cut. The paths that are left make a small problem of their own, in which each is
a fixed edge between its ends: Walshaw's (2002) coarsening, with the tour as the guide.
"""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Indices, Integers
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.methods.tours.candidates import by_alpha
from pyhc.fast.methods.tours.neighbours import costs_of, neighbours
from pyhc.fast.methods.tours.problem import Edges, Listing, Problem
from pyhc.fast.methods.tours.search import STEP_TICKS, LinKernighan
from pyhc.fast.structure.space import Space, in_tree

_TICKS_PER_PATH = 100
_FEWEST_PATHS = 4
_ASCENT_ROUNDS, _STEP_CUTS, _PER_QUADRANT = 20, 3, 2


def reordered(search: LinKernighan, space: Space, count: int) -> Work[Indices | None]:
    """A cheaper walk than the search's, if one comes of cutting it into about so many paths."""
    cuts = _longest_edges(space, search, count)
    yield pause_after(3 * len(search.walk))
    if len(cuts) < _FEWEST_PATHS:
        return None
    walk, lasts = np.roll(search.walk, -1 - cuts[-1]), cuts + (len(search.walk) - 1 - cuts[-1])
    places = np.column_stack([np.append(0, lasts[:-1] + 1), lasts]).ravel()  # of each path's two ends
    coarse = yield from in_tree(space.metric._replace(xyz=space.metric.xyz[walk[places]]), space.unit)
    ranks = coarse.ranks()
    paths = Edges(*ranks.reshape(-1, 2).T.copy())
    problem = Problem(coarse.metric, Listing(), np.zeros(len(ranks), np.int64), paths)
    edges = yield from neighbours(coarse, problem.fixed_paths(), _PER_QUADRANT)
    near, _ = yield from by_alpha(problem, edges, (yield from costs_of(coarse, edges)), _ASCENT_ROUNDS)
    inner, ticks = LinKernighan(problem, search.random), float(_TICKS_PER_PATH * count)
    yield from inner.load(ranks, near)
    while ticks > 0:
        yield (step := inner.advance(min(ticks, STEP_TICKS), _STEP_CUTS))
        ticks -= step.ticks
    if not inner.gain:
        return None
    ends = coarse.order[inner.walk]
    starts_midway = ends[0] // 2 != ends[1] // 2
    return walk[_ranges(*places[np.roll(ends, int(starts_midway))].reshape(-1, 2).T)]


def _longest_edges(space: Space, search: LinKernighan, count: int) -> Integers:
    """Their places, in order. Fixed edges stay, and so do the hub's."""
    walk, following = search.walk, np.roll(search.walk, -1)
    is_free = (search.partners[walk, 0] != following) & (search.partners[walk, 1] != following)
    free = np.flatnonzero(is_free & (np.maximum(walk, following) < len(space.order)))
    if len(free) <= count:
        return free[:0]
    return np.sort(free[np.argpartition(-search.problem.legs(walk)[free], count)[:count]])


def _ranges(firsts: Integers, lasts: Integers) -> Integers:
    """All the numbers from each first to its last, upwards or downwards."""
    lengths, ways = np.abs(lasts - firsts) + 1, np.where(lasts < firsts, -1, 1)
    origins = firsts - ways * (lengths.cumsum() - lengths)
    numbers: Integers = origins.repeat(lengths) + ways.repeat(lengths) * np.arange(lengths.sum())
    return numbers
