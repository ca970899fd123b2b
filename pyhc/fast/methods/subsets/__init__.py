"""The method "subsets": dynamic programming over the sets of vertices that a path has visited.

It suits small dense graphs. Paths start at the last vertex, so the sets are those of the other m. The cost
depends on m alone.
"""

from __future__ import annotations

import random
from fractions import Fraction
from functools import partial
from math import frexp, inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Weights
from pyhc.backends.protocol import Request, Search, Step, Verdict
from pyhc.fast.attempts import Work
from pyhc.fast.methods.subsets.layers import LIMB_BITS, NO_WAY, Layers, Words, kernels, layout, step_count
from pyhc.fast.settings import Settings
from pyhc.fast.tolerance import TOO_COARSE, survives_rounding
from pyhc.result import Status

MAX_VERTICES = 32
_FLOAT_BITS = 56
_SETS_PER_MARKING = 200_000
_MOST_DRAWS_PER_STEP = 1024
_TRIFLING_BYTES = 1 << 22  # not worth asking the system about

_BEYOND_REACH = Verdict(Status.MEMORY_LIMIT)


def estimate_seconds(graph: Adjacency, settings: Settings) -> float:
    """About how long `count` takes, or infinity if it would not fit."""
    return _seconds(graph) if _layers_fit(graph, settings, keep_all=False) else inf


def cheapest_seconds(graph: Adjacency, settings: Settings) -> float:
    """Likewise for `cheapest`."""
    return _seconds(graph) if _layers_fit(graph, settings, has_costs=True) else inf


def draw_work(graph: Adjacency, settings: Settings) -> float:
    """How many steps `draw` takes before its first circuit, or infinity if it would not fit."""
    return step_count(graph.vertex_count - 1) if _layers_fit(graph, settings) else inf


def count(graph: Adjacency, request: Request) -> Search:
    layers = yield from _filled(graph, request, keep_all=False)
    if layers is None:
        return _BEYOND_REACH
    total = _counts(*layers.closings(), object).sum()
    yield Step(counted=total if graph.directed else total // 2, share_done=1.0)
    return Verdict()


def draw(graph: Adjacency, request: Request) -> Search:
    """Number the circuits, and follow a random number back to its own. A cycle has two, one each way."""
    layers = yield from _filled(graph, request)
    if layers is None:
        return _BEYOND_REACH
    total = _counts(*layers.closings(), object).sum()
    chance, row_count = random.Random(request.options.seed), 1
    while total:
        numbers = [chance.randrange(total) for _ in range(row_count)]
        choose = partial(_by_number, np.array(numbers, np.int64 if total < 1 << LIMB_BITS else object))
        yield Step(layers.walk_back(row_count, choose))
        row_count = min(4 * row_count, _MOST_DRAWS_PER_STEP)
    return Verdict()


def cheapest(graph: Adjacency, request: Request) -> Search:
    """Floats are rounded down to 56 bits of the largest. It gives up if that leaves the answer in doubt."""
    assert request.weights is not None
    weights = costs = request.weights
    exponent = 0
    if weights.dtype.kind == "f":
        exponent = frexp(np.abs(weights).max(initial=0))[1] - _FLOAT_BITS
        costs = np.floor(np.ldexp(weights, -exponent)).astype(np.int64)
    layers = yield from _filled(graph, request, costs)
    if layers is None:
        return _BEYOND_REACH
    if _costs(*layers.closings()).min() < NO_WAY:
        rows = layers.walk_back(1, lambda paths, arcs: _costs(paths, arcs).argmin(axis=1))
        if costs is not weights:
            is_used = graph.arcs_along(rows[0])
            if not survives_rounding(weights[is_used], costs[is_used], Fraction(2) ** exponent):
                return TOO_COARSE
        yield Step(rows)
    return Verdict()


def find(graph: Adjacency, request: Request) -> Search:
    """Note where a path through each set can go on to, then walk back from the full set."""
    m = graph.vertex_count - 1
    if m >= MAX_VERTICES or not _fits(4 << m, request.options):
        return _BEYOND_REACH
    try:
        onward = np.empty(1 << m, np.int32)
    except MemoryError:
        return _BEYOND_REACH
    matrix = _matrix(graph)
    successors = (matrix[:, :m] @ (1 << np.arange(m))).astype(np.int32)
    onward[0] = successors[m]
    for first in range(1, 1 << m, _SETS_PER_MARKING):
        yield Step(share_done=first / 2**m)
        kernels.mark_onward(successors[:m], first, min(first + _SETS_PER_MARKING, 1 << m) - 1, onward)
    backwards, left = [m], (1 << m) - 1
    while left:
        before = np.flatnonzero(matrix[:m, backwards[-1]]).tolist()
        last = next((v for v in before if left >> v & 1 and int(onward[left ^ 1 << v]) >> v & 1), None)
        if last is None:
            return Verdict()
        backwards.append(last)
        left ^= 1 << last
    yield Step(np.array([backwards[::-1]], np.int32))
    return Verdict(Status.CIRCUIT_LIMIT)


def _filled(
    graph: Adjacency, request: Request, costs: Weights | None = None, *, keep_all: bool = True
) -> Work[Layers | None]:
    """None if they do not fit."""
    has_costs = costs is not None
    if not _layers_fit(graph, request.options, has_costs=has_costs, keep_all=keep_all):
        return None
    matrix = _matrix(graph, costs)
    try:
        layers = Layers(matrix, has_costs=has_costs, keep_all=keep_all)
    except MemoryError:
        return None
    yield from layers.fill(request.options.jobs or 1)
    return layers


def _counts(paths: Words, arcs: Words, kind: Any) -> NDArray[Any]:
    """How many paths can go on by each arc."""
    limbs = (paths * arcs[..., None]).astype(kind)
    return limbs[..., 0] if limbs.shape[-1] == 1 else limbs[..., 0] + (limbs[..., 1] << LIMB_BITS)


def _by_number(numbers: NDArray[Any], paths: Words, arcs: Words) -> NDArray[np.intp]:
    """Where each row's path of that number ends. It is then given its number among those that end there."""
    counts = _counts(paths, arcs, numbers.dtype)
    is_passed = counts.cumsum(axis=1) <= numbers[:, None]
    numbers -= (counts * is_passed).sum(axis=1)
    places: NDArray[np.intp] = is_passed.sum(axis=1)
    return places


def _costs(paths: Words, arcs: Words) -> Words:
    """The least cost of going on by each arc."""
    return np.where((paths[..., 0] == NO_WAY) | (arcs == NO_WAY), NO_WAY, paths[..., 0] + arcs)


def _matrix(graph: Adjacency, weights: Weights | None = None) -> Words:
    matrix = np.full((graph.vertex_count,) * 2, 0 if weights is None else NO_WAY, np.int64)
    matrix[graph.tails(), graph.heads] = 1 if weights is None else weights
    return matrix


def _seconds(graph: Adjacency) -> float:
    m = graph.vertex_count - 1
    return 5e-5 + 1e-8 * m * 2.0**m


def _layers_fit(
    graph: Adjacency, settings: Settings, *, has_costs: bool = False, keep_all: bool = True
) -> bool:
    m = graph.vertex_count - 1
    return m < MAX_VERTICES and _fits(8 * layout(m, has_costs, keep_all)[1], settings)


def _fits(size: int, settings: Settings) -> bool:
    return (settings.memory_limit is None and size <= _TRIFLING_BYTES) or size <= settings.memory_allowed()
