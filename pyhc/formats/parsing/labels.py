"""Numbers a file's labels: plain integers in ascending order, anything else in order of appearance."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import count

import numpy as np

from pyhc.adjacency import Indices, Integers
from pyhc.formats.parsing.faults import check_size_at

is_plain_integer = re.compile(r"0|-?[1-9][0-9]{0,99}").fullmatch


class Names:
    """Gives each name a number when it is first met."""

    def __init__(self) -> None:
        self.number_of: dict[str, int] = defaultdict(count().__next__)

    def numbers(self, names: Iterable[str], line: int | None = None) -> Indices:
        numbers = np.fromiter(map(self.number_of.__getitem__, names), np.int32)
        check_size_at(line, len(self.number_of))
        return numbers


def number_names(names: list[str], ends: Integers) -> tuple[Sequence[Hashable], Integers]:
    """The labels for distinct names, and ``ends`` as pairs of positions in the labels, not the names."""
    labels, place = ordered(names)
    return labels, place[ends.reshape(-1, 2)]


def ordered(names: list[str]) -> tuple[Sequence[Hashable], Indices]:
    """The labels for distinct names, and the position that each name gets."""
    place = np.arange(len(names), dtype=np.int32)
    if not all(map(is_plain_integer, names)):
        return names, place
    values = list(map(int, names))
    order = sorted(range(len(values)), key=values.__getitem__)
    place[order] = place.copy()
    return [values[at] for at in order], place


def number_integers(ends: Integers) -> tuple[Sequence[Hashable], Integers]:
    """The distinct values in ascending order, and ``ends`` as positions in them."""
    lowest, highest = int(ends.min()), int(ends.max())
    if highest - lowest > 4 * ends.size:
        values, positions = np.unique(ends, return_inverse=True)
        check_size_at(None, len(values))
        return values.tolist(), positions.reshape(ends.shape)
    ends = ends - lowest
    is_used = np.zeros(highest - lowest + 1, bool)
    is_used[ends] = True
    check_size_at(None, int(np.count_nonzero(is_used)))
    if is_used.all():
        return range(lowest, highest + 1), ends
    return (np.flatnonzero(is_used) + lowest).tolist(), (is_used.cumsum(dtype=np.int32) - 1)[ends]


def are_consecutive(names: list[str] | None) -> bool:
    """Whether names are 0, 1, 2, ... or 1, 2, 3, ..."""
    if not names or names[0] not in ("0", "1"):
        return False
    return names == [str(at) for at in range(int(names[0]), int(names[0]) + len(names))]


def distinct_labels(names: Sequence[str]) -> list[Hashable]:
    """A label for each stop, in order. A repeat becomes ``Depot (2)``, and distinct plain integers `int`."""
    taken = set(names)
    if len(taken) == len(names) and "" not in taken:
        return list(map(int, names)) if all(map(is_plain_integer, names)) else list(names)
    labels: list[Hashable] = []
    times: dict[str, int] = defaultdict(int)
    for name in names:
        label = name
        times[name] += 1
        if times[name] > 1 or not name:
            while (label := f"{name or 'unnamed'} ({times[name]})") in taken:
                times[name] += 1
            taken.add(label)
        labels.append(label)
    return labels
