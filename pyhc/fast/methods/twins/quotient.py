"""Sorts a graph's segments into classes of twins, and the classes into parts.

The parts are the components of the complement, so the graph is their join.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Integers
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.structure.segments import Matrix, Segments

_ENTRIES_PER_SEGMENT = 300  # what Python spends on one, in entries of an array
_TICKS_PER_PART = 15


class Part(NamedTuple):
    """Classes that have every arc to and from all vertices outside the part.

    A *type* is a class in one orientation. Type c is class c forwards. A segment that can be reversed is a
    class by itself, and has a second type after those.
    """

    members: list[list[int]]  # the segments of each class, forwards
    turned: list[int]  # the reversed segment of each second type
    class_of: list[int]  # by type
    follows: Matrix  # by type; on the diagonal, whether the twins have arcs among themselves

    @property
    def sizes(self) -> list[int]:
        return [len(members) for members in self.members]

    @property
    def size(self) -> int:
        return sum(self.sizes)


def parts_of(segments: Segments) -> Work[list[Part]]:
    """As many parts as the graph allows, the largest first."""
    classes = _classes(segments)
    yield pause_after(segments.follows.size / 5 + _ENTRIES_PER_SEGMENT * segments.total)
    forwards = np.array([members[0] for members in classes])
    is_joined = np.ones((len(classes),) * 2, bool)
    orientations = (
        [forwards] if len(segments.turned) == segments.total else [forwards, segments.turned[forwards]]
    )
    for tails in orientations:
        for heads in orientations:
            is_joined &= segments.follows[tails][:, heads]
            yield pause_after(is_joined.size / 5)
    parts = []
    for component in _components(~(is_joined & is_joined.T)):
        members = [classes[number] for number in component.tolist()]
        if len(members) == 1 and segments.follows[members[0][0], members[0][-1]]:
            parts += [_part(segments, [[member]]) for member in members[0]]  # each has every arc
        else:
            parts.append(_part(segments, members))
    yield Step(ticks=_TICKS_PER_PART * len(parts))
    return sorted(parts, key=lambda part: -part.size)


def _classes(segments: Segments) -> list[list[int]]:
    """Twins with no arcs between them have equal rows and columns. With loops added, so do the others."""
    rows = np.hstack([np.packbits(segments.follows, axis=1), np.packbits(segments.follows.T.copy(), axis=1)])
    each = np.arange(segments.total)
    is_reversible = segments.turned[each] != each
    apart = _equal_rows(rows, each[~is_reversible].tolist())
    for first_byte in 0, rows.shape[1] // 2:
        rows[each, first_byte + each // 8] |= (128 >> each % 8).astype(np.uint8)
    together = _equal_rows(rows, [members[0] for members in apart if len(members) == 1])
    alone = [[segment] for segment in each[is_reversible].tolist()]
    return [members for members in apart if len(members) > 1] + together + alone


def _equal_rows(rows: Integers, among: list[int]) -> list[list[int]]:
    groups = defaultdict(list)
    for number in among:
        groups[rows[number].tobytes()].append(number)
    return list(groups.values())


def _components(matrix: Matrix) -> Iterator[Integers]:
    is_left = np.ones(len(matrix), bool)
    for first in range(len(matrix)):
        if is_left[first]:
            levels = [np.array([first])]
            while len(levels[-1]):
                is_left[levels[-1]] = False
                levels.append(np.flatnonzero(matrix[levels[-1]].any(axis=0) & is_left))
            yield np.concatenate(levels)


def _part(segments: Segments, members: list[list[int]]) -> Part:
    members = sorted(members, key=len)
    firsts, lasts = [each[0] for each in members], [each[-1] for each in members]
    reversible = [number for number, oriented in enumerate(firsts) if segments.turned[oriented] != oriented]
    turned = [int(segments.turned[firsts[number]]) for number in reversible]
    follows = segments.follows[firsts + turned][:, lasts + turned]
    return Part(members, turned, [*range(len(members)), *reversible], follows)
