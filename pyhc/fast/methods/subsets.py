"""Dynamic programming over the sets of vertices that a path has visited, for small dense graphs.

Paths start at the last vertex, so the sets are those of the other m. The cost depends on m alone.
"""

from __future__ import annotations

from functools import cache
from math import comb, factorial, inf

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency
from pyhc.backends import load_extension
from pyhc.backends.protocol import Request, Search, Step, Verdict
from pyhc.fast.settings import Settings
from pyhc.result import Status

_kernels = load_extension("pyhc.fast._subsets")

MAX_VERTICES = 32
_LIMB_BITS = 57  # as in subsets.f90
_SETS_PER_STEP = 50_000
_TRIFLING_BYTES = 1 << 22  # not worth asking the system about

_BEYOND_REACH = Verdict(Status.MEMORY_LIMIT)


def estimate_seconds(graph: Adjacency, settings: Settings) -> float:
    """About how long `count` takes, or infinity if it would not fit."""
    m = graph.vertex_count - 1
    if m >= MAX_VERTICES or not _fits(8 * sum(_buffer_lengths(m)), settings):
        return inf
    return 5e-5 + 1e-8 * m * 2.0**m


def count(graph: Adjacency, request: Request) -> Search:
    """Count paths by their set and last vertex, keeping only two sizes of set at a time."""
    m = graph.vertex_count - 1
    if estimate_seconds(graph, request.options) == inf:
        return _BEYOND_REACH
    try:
        buffers = [np.empty(length, np.int64) for length in _buffer_lengths(m)]
    except MemoryError:
        return _BEYOND_REACH
    matrix = _matrix(graph)
    arcs, binomials = -matrix[:m, :m].ravel(), _binomials(m)
    buffers[1][:m] = matrix[m, :m]
    sets_done = 0
    for k in range(1, m):
        layer, next_layer = buffers[k % 2], buffers[1 - k % 2]
        next_set = (1 << k) - 1
        for first in range(0, comb(m, k), _SETS_PER_STEP):
            sets = min(_SETS_PER_STEP, comb(m, k) - first)
            next_set = _kernels.extend_layer(
                m, k, arcs, binomials, next_set, first, sets, _limbs(k), layer, _limbs(k + 1), next_layer
            )
            sets_done += sets
            if sets_done > _SETS_PER_STEP:
                yield Step(share_done=sets_done / 2**m)
    limbs = matrix[:m, m] @ buffers[m % 2][: m * _limbs(m)].reshape(m, -1)
    total = sum(limb << _LIMB_BITS * place for place, limb in enumerate(limbs.tolist()))
    yield Step(counted=total if graph.directed else total // 2, share_done=1.0)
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
    for first in range(1, 1 << m, 4 * _SETS_PER_STEP):
        yield Step(share_done=first / 2**m)
        _kernels.mark_onward(successors[:m], first, min(first + 4 * _SETS_PER_STEP, 1 << m) - 1, onward)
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


def _limbs(k: int) -> int:
    """How many hold the number of paths through k vertices with a given last one."""
    return 1 if factorial(k - 1) < 1 << _LIMB_BITS else 2


@cache
def _buffer_lengths(m: int) -> tuple[int, int]:
    """Room for the layers with sets of even size, and for those of odd size."""
    words = [0, *(_limbs(k) * k * comb(m, k) for k in range(1, m + 1))]
    return max(words[::2]), max(words[1::2])


@cache
def _binomials(m: int) -> NDArray[np.int64]:
    return np.array([comb(i, j) for i in range(m + 1) for j in range(m + 2)], np.int64)


def _matrix(graph: Adjacency) -> NDArray[np.int64]:
    matrix = np.zeros((graph.vertex_count,) * 2, np.int64)
    matrix[graph.tails(), graph.heads] = 1
    return matrix


def _fits(size: int, settings: Settings) -> bool:
    return (settings.memory_limit is None and size <= _TRIFLING_BYTES) or size <= settings.memory_allowed()
