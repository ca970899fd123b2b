"""Shrinks a call on which a port fails, greedily, as in delta debugging (Zeller and Hildebrandt, 2002)."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator

from pyhc.differential import Call

_SECONDS = 30

Records = list[list[int]]


def shrunk(call: Call, fails: Callable[[Call], bool]) -> Call:
    deadline, steps, tried = time.monotonic() + _SECONDS, _smaller(call), set()
    while time.monotonic() < deadline and (smaller := next(steps, None)):
        if (key := hash(smaller.text())) not in tried and fails(smaller):
            call, steps = smaller, _smaller(smaller)
        tried.add(key)
    return call


def _smaller(call: Call) -> Iterator[Call]:
    """The boldest steps first."""
    records, n = call.records, len(call.records)
    yield from (call._replace(nc=call.nc - step) for step in _halvings(call.nc - 1))
    for size in sorted({*_halvings(n - 1), *(n - step for step in _halvings(n))} - {0, 1}):
        yield call._replace(records=_folded(records, size))
    for vertex, record in enumerate(records if n > 2 else [], 1):
        for onward in record, *([head] for head in record):
            yield call._replace(records=_bypassed(records, vertex, onward))
    arcs = [(tail, head) for tail, record in enumerate(records) for head in record]
    for size in _halvings(len(arcs) // 2 or len(arcs)):
        for first in range(0, len(arcs), size):
            gone = set(arcs[first : first + size])
            kept = [
                [head for head in record if (tail, head) not in gone] for tail, record in enumerate(records)
            ]
            yield call._replace(records=kept)
    # Last, because under a cap that is barely enough, any change to the graph loses the fault.
    yield from (call._replace(nb=call.nb - step) for step in _halvings(call.nb))
    yield from (each for each in (call._replace(nc=-1), call._replace(nb=-1)) if each != call)


def _halvings(number: int) -> list[int]:
    return [number >> shift for shift in range(max(number, 0).bit_length())]


def _folded(records: Records, size: int) -> Records:
    """The first vertices alone. Arcs to the others wrap round, which keeps the degrees about as they were."""
    wrapped = (dict.fromkeys((head - 1) % size + 1 for head in record) for record in records[:size])
    return [[head for head in heads if head != tail] for tail, heads in enumerate(wrapped, 1)]


def _bypassed(records: Records, vertex: int, onward: list[int]) -> Records:
    """Without the vertex: arcs into it go to ``onward`` instead. To delete them would lose the circuits."""
    left = []
    for tail, record in enumerate(records, 1):
        if tail != vertex:
            heads = dict.fromkeys(new for head in record for new in (onward if head == vertex else [head]))
            left.append([head - (head > vertex) for head in heads if head != tail])
    return left
