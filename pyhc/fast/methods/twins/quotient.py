"""Sorts a graph's segments into classes of twins, and the classes into parts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Integers
from pyhc.backends.steps import PAUSE, Work
from pyhc.fast.structure.segments import Matrix, Segments

_ENTRIES_PER_STEP = 1 << 20


class Part(NamedTuple):
    """Classes that have every arc to and from all vertices outside the part.

    A *letter* is a class in one pose. Letter c is class c forwards. A chain that can be turned round is a
    class by itself, and has a second letter after those.
    """

    members: list[list[int]]  # the poses that each class has, forwards
    turned: list[int]  # the pose of each second letter
    class_of: list[int]  # by letter
    follows: Matrix  # by letter; on the diagonal, whether the twins have arcs among themselves

    @property
    def sizes(self) -> list[int]:
        return [len(members) for members in self.members]

    @property
    def size(self) -> int:
        return sum(self.sizes)


def parts_of(segments: Segments) -> Work[list[Part]]:
    """As many parts as the graph allows, the largest first."""
    pause = [PAUSE] if segments.follows.size > _ENTRIES_PER_STEP else []
    classes = _classes(segments)
    yield from pause
    forwards = np.array([members[0] for members in classes])
    is_joined = np.ones((len(classes),) * 2, bool)
    poses = [forwards] if len(segments.turned) == segments.total else [forwards, segments.turned[forwards]]
    for tails in poses:
        for heads in poses:
            is_joined &= segments.follows[tails][:, heads]
            yield from pause
    parts = []
    for component in _components(~(is_joined & is_joined.T)):
        members = [classes[number] for number in component.tolist()]
        if len(members) == 1 and segments.follows[members[0][0], members[0][-1]]:
            parts += [_part(segments, [[member]]) for member in members[0]]  # each has every arc
        else:
            parts.append(_part(segments, members))
    return sorted(parts, key=lambda part: -part.size)


def _classes(segments: Segments) -> list[list[int]]:
    """Twins with no arcs between them have equal rows and columns. Those with both have, given loops."""
    rows = np.hstack([np.packbits(segments.follows, axis=1), np.packbits(segments.follows.T.copy(), axis=1)])
    each = np.arange(segments.total)
    is_reversible = segments.turned[each] != each
    apart = _equal_rows(rows, each[~is_reversible].tolist())
    for first_byte in 0, rows.shape[1] // 2:
        rows[each, first_byte + each // 8] |= (128 >> each % 8).astype(np.uint8)
    together = _equal_rows(rows, [members[0] for members in apart if len(members) == 1])
    alone = [[chain] for chain in each[is_reversible].tolist()]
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
    reversible = [number for number, pose in enumerate(firsts) if segments.turned[pose] != pose]
    turned = [int(segments.turned[firsts[number]]) for number in reversible]
    follows = segments.follows[firsts + turned][:, lasts + turned]
    return Part(members, turned, [*range(len(members)), *reversible], follows)
