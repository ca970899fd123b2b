"""The short edges among points, and the greedy tour that they make."""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.kernels import NONE, blanks
from pyhc.fast.methods.tours.problem import CHUNK, Costs, Edges, Forest, Problem, kernels, ranking
from pyhc.fast.structure.space import Space, in_tree

_CLOSEST = 5
_POINTS_PER_STEP, _TICKS_PER_POINT = 1 << 14, 1.5
_MOST_ENDS_JOINED_AT_ONCE = 600


def neighbours(space: Space, paths: Forest, per_quadrant: int) -> Work[Edges]:
    """Short edges between the ends of the paths, each once."""
    ends = np.flatnonzero(paths.degrees[: len(space.order)] < 2).astype(np.int32)
    if len(ends) < len(space.order):
        space = yield from in_tree(space.metric._replace(xyz=space.metric.xyz[ends]), space.unit)
        ends = ends[space.order]
    found = blanks(len(ends), _CLOSEST + 4 * per_quadrant)
    tree = space.metric.rule, space.metric.xyz, space.boxes
    firsts, parts = range(0, len(ends), _POINTS_PER_STEP), []
    for first in firsts:
        rows = found[first : first + _POINTS_PER_STEP]
        kernels.quadrant_neighbours(*tree, _CLOSEST, per_quadrant, first, rows)
        yield Step(ticks=_TICKS_PER_POINT * len(rows))
    for first in firsts:
        rows = found[first : first + _POINTS_PER_STEP]
        tails, heads = first + np.nonzero(rows != NONE)[0], rows[rows != NONE]
        is_new = heads > tails
        is_new[~is_new] = (found[heads[~is_new]] != tails[~is_new, None]).all(axis=1)
        tails, heads = ends[tails[is_new]], ends[heads[is_new]]
        is_free = paths.links[tails, 0] != heads
        parts.append((tails[is_free], heads[is_free]))
        yield pause_after(5 * rows.size)
    return Edges(*map(np.concatenate, zip(*parts, strict=True)))


def costs_of(space: Space, edges: Edges) -> Work[Costs]:
    costs = np.empty(len(edges.tails), np.int64)
    for part in (slice(first, first + CHUNK) for first in range(0, len(costs), CHUNK)):
        costs[part] = space.costs(edges.tails[part], edges.heads[part])
        yield pause_after(len(costs[part]))
    return costs


def greedy_tour(space: Space, problem: Problem, edges: Edges, ranked: Indices) -> Work[Indices]:
    """Bentley's (1992) multiple-fragment tour. When the edges run out, more are found among the ends."""
    paths = problem.fixed_paths()
    yield from paths.grow(edges, ranked)
    while np.count_nonzero(paths.degrees < 2) > _MOST_ENDS_JOINED_AT_ONCE:
        edges = yield from neighbours(space, paths, 1)
        yield from paths.grow(edges, ranking((yield from costs_of(space, edges))))
    return problem.joined(paths.links)
