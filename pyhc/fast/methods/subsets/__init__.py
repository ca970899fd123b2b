"""The method "subsets": dynamic programming over the sets of vertices that a path has visited.

It suits small dense graphs. Paths start at the last vertex, so the sets are those of the other m. The cost
depends on m alone.
"""

from __future__ import annotations

import random
from functools import partial
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Weights
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Request, Search, Step, Verdict
from pyhc.backends.steps import Work, beyond_reach
from pyhc.fast.methods.subsets.layers import LIMB_BITS, NO_WAY, Layers, Words, kernels, layout
from pyhc.fast.settings import Settings
from pyhc.result import Status

MAX_VERTICES = 32
_SETS_PER_MARKING = 200_000
_MOST_DRAWS_PER_STEP = 1024
_TRIFLING_BYTES = 1 << 22  # not worth asking the system about

_TOO_LARGE = beyond_reach(f"the dynamic program over subsets takes at most {MAX_VERTICES} vertices")


class Demands(NamedTuple):
    ticks: float  # infinite if the tables would not fit
    memory: int


def demands(instance: Instance, request: Request) -> Demands:
    """What it takes to count, to draw a first circuit, or to find the cheapest."""
    m = instance.graph.vertex_count - 1
    if m >= MAX_VERTICES:
        return Demands(inf, 0)
    memory = 8 * layout(m, request.goal is Goal.CHEAPEST, request.goal is not Goal.COUNT)[1]
    return Demands(50 + 0.01 * m * 2.0**m if _fits(memory, request.options) else inf, memory)


def count(instance: Instance, request: Request) -> Search:
    layers = yield from _filled(instance, request)
    if isinstance(layers, Verdict):
        return layers
    total = _counts(*layers.closings(), object).sum()
    yield Step(counted=total if instance.graph.directed else total // 2, share_done=1.0)
    return Verdict()


def draw(instance: Instance, request: Request) -> Search:
    """Number the circuits, and follow a random number back to its own. A cycle has two, one each way."""
    layers = yield from _filled(instance, request)
    if isinstance(layers, Verdict):
        return layers
    total = _counts(*layers.closings(), object).sum()
    chance, row_count = random.Random(request.options.seed), 1
    while total:
        numbers = [chance.randrange(total) for _ in range(row_count)]
        choose = partial(_by_number, np.array(numbers, np.int64 if total < 1 << LIMB_BITS else object))
        yield Step(layers.walk_back(row_count, choose))
        row_count = min(4 * row_count, _MOST_DRAWS_PER_STEP)
    return Verdict()


def cheapest(instance: Instance, request: Request) -> Search:
    layers = yield from _filled(instance, request)
    if isinstance(layers, Verdict):
        return layers
    if (cost := int(_costs(*layers.closings()).min())) < NO_WAY:
        yield Step(layers.walk_back(1, lambda paths, arcs: _costs(paths, arcs).argmin(axis=1)), bound=cost)
    return Verdict()


def find(instance: Instance, request: Request) -> Search:
    """Note where a path through each set can go on to, then walk back from the full set."""
    m = instance.graph.vertex_count - 1
    if m >= MAX_VERTICES or not _fits(4 << m, request.options):
        return _TOO_LARGE if m >= MAX_VERTICES else beyond_reach()
    onward, matrix = np.empty(1 << m, np.int32), _matrix(instance.graph)
    successors = (matrix[:, :m] @ (1 << np.arange(m))).astype(np.int32)
    onward[0] = successors[m]
    for first in range(1, 1 << m, _SETS_PER_MARKING):
        yield Step(share_done=first / 2**m, ticks=_SETS_PER_MARKING * m / 1000)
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


def _filled(instance: Instance, request: Request) -> Work[Layers | Verdict]:
    if demands(instance, request).ticks == inf:
        return _TOO_LARGE if instance.graph.vertex_count > MAX_VERTICES else beyond_reach()
    has_costs = request.goal is Goal.CHEAPEST
    matrix = _matrix(instance.graph, instance.costs)
    layers = Layers(matrix, has_costs=has_costs, keep_all=request.goal is not Goal.COUNT)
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


def _fits(size: int, settings: Settings) -> bool:
    return (settings.memory_limit is None and size <= _TRIFLING_BYTES) or size <= settings.memory_allowed()
