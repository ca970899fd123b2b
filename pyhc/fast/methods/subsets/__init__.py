"""The method "subsets": the Bellman-Held-Karp dynamic program (Bellman, 1962; Held and Karp, 1962).

A state is the set of vertices that a path has visited, and its last one. It suits small dense graphs.
Paths start at the last vertex, so the sets are those of the other m. The cost depends on m alone.
"""

from __future__ import annotations

from functools import partial
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Weights
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Request, Search, Step, Verdict
from pyhc.backends.steps import Work, beyond_reach
from pyhc.fast.methods.subsets.layers import (
    INFINITE_COST,
    LIMB_BITS,
    Layers,
    Words,
    kernels,
    layout,
    ticks_per_set,
)
from pyhc.fast.seeds import substream
from pyhc.fast.settings import Settings
from pyhc.result import Status

MAX_VERTICES: int = kernels.subsets.max_vertices + 1  # the start is in no set
_SETS_PER_MARKING = 200_000
_MARKS_PER_TICK = 1300  # there is one for each set and vertex
_MOST_DRAWS_PER_STEP = 1024
_TICKS_PER_LAYER, _TICKS_PER_ENTRY, _TICKS_PER_LONG_ENTRY = 25, 0.017, 0.08  # of a walk back
_BYTES_ALWAYS_FREE = 1 << 22  # asking the system would take longer than filling so few

_TOO_LARGE = beyond_reach(f"the dynamic program over subsets takes at most {MAX_VERTICES} vertices")


class Demands(NamedTuple):
    ticks: float  # infinite if the tables would not fit
    memory: int


def demands(instance: Instance, request: Request) -> Demands:
    """What it takes to count, to draw a first circuit, or to find the cheapest."""
    m = instance.graph.vertex_count - 1
    if m >= MAX_VERTICES:
        return Demands(inf, 0)
    has_costs = request.goal is Goal.CHEAPEST
    memory = 8 * layout(m, has_costs, request.goal is not Goal.COUNT)[1]
    return Demands(
        50 + ticks_per_set(m, has_costs) * 2.0**m if _fits(memory, request.options) else inf, memory
    )


def count(instance: Instance, request: Request) -> Search:
    layers = yield from _filled(instance, request)
    if isinstance(layers, Verdict):
        return layers
    total = _counts(*layers.closings(), object).sum()
    yield Step(counted=total if instance.graph.directed else total // 2, share_done=1.0)
    return Verdict()


def draw(instance: Instance, request: Request) -> Search:
    """Unrank uniform ranks, by the recursive method. An undirected cycle has two ranks, one each way."""
    layers = yield from _filled(instance, request)
    if isinstance(layers, Verdict):
        return layers
    total = _counts(*layers.closings(), object).sum()
    stream, row_count = substream(request.options.seed, "subsets ranks"), 1
    n, is_short = instance.graph.vertex_count, total < 1 << LIMB_BITS
    while total:
        ranks = [stream.randrange(total) for _ in range(row_count)]
        choose = partial(_by_rank, np.array(ranks, np.int64 if is_short else object))
        ticks = n * (
            _TICKS_PER_LAYER + row_count * n * (_TICKS_PER_ENTRY if is_short else _TICKS_PER_LONG_ENTRY)
        )
        yield Step(layers.walk_back(row_count, choose), ticks=ticks)
        row_count = min(4 * row_count, _MOST_DRAWS_PER_STEP)
    return Verdict()


def cheapest(instance: Instance, request: Request) -> Search:
    layers = yield from _filled(instance, request)
    if isinstance(layers, Verdict):
        return layers
    if (cost := int(_costs(*layers.closings()).min())) < INFINITE_COST:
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
        end = min(first + _SETS_PER_MARKING, 1 << m)
        kernels.mark_onward(successors[:m], first, end - 1, onward)
        yield Step(share_done=end / 2**m, ticks=(end - first) * m / _MARKS_PER_TICK)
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
    matrix = _matrix(instance.graph, instance.costs if has_costs else None)
    layers = Layers(matrix, has_costs=has_costs, keep_all=request.goal is not Goal.COUNT)
    yield from layers.fill(request.options.jobs or 1)
    return layers


def _counts(paths: Words, arcs: Words, kind: Any) -> NDArray[Any]:
    """How many paths can go on by each arc."""
    limbs = (paths * arcs[..., None]).astype(kind)
    return limbs[..., 0] if limbs.shape[-1] == 1 else limbs[..., 0] + (limbs[..., 1] << LIMB_BITS)


def _by_rank(ranks: NDArray[Any], paths: Words, arcs: Words) -> NDArray[np.intp]:
    """Where each row's path of that rank ends. The rank then becomes that among those that end there."""
    counts = _counts(paths, arcs, ranks.dtype)
    is_passed = counts.cumsum(axis=1) <= ranks[:, None]
    ranks -= (counts * is_passed).sum(axis=1)
    places: NDArray[np.intp] = is_passed.sum(axis=1)
    return places


def _costs(paths: Words, arcs: Words) -> Words:
    """The least cost of going on by each arc."""
    return np.where(
        (paths[..., 0] == INFINITE_COST) | (arcs == INFINITE_COST), INFINITE_COST, paths[..., 0] + arcs
    )


def _matrix(graph: Adjacency, costs: Weights | None = None) -> Words:
    matrix = np.full((graph.vertex_count,) * 2, 0 if costs is None else INFINITE_COST, np.int64)
    matrix[graph.tails(), graph.heads] = 1 if costs is None else costs
    return matrix


def _fits(size: int, settings: Settings) -> bool:
    return (settings.memory_limit is None and size <= _BYTES_ALWAYS_FREE) or size <= settings.memory_allowed()
