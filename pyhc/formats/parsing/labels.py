"""Numbers a file's labels: plain integers in ascending order, anything else in order of appearance.

Names that are one name spelled in two ways become one vertex.
"""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import count

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices, Integers
from pyhc.formats.parsing.faults import Fault, check_size_at, shown
from pyhc.formats.text.patterns import lazily

is_plain_integer = re.compile(r"0|-?[1-9][0-9]{0,99}").fullmatch

_INVISIBLE = {0xA0: " ", 0x202F: " ", 0xAD: None, 0x200B: None, 0x200E: None, 0x200F: None, 0x2060: None}
_DECIMAL = lazily(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+|,0+)?(?:[eE][-+][0-9][0-9]?)?")
_MOST_NAMES_COMPARED = 100_000  # notes are for files that people typed


class Names:
    """Gives each name a number when it is first met."""

    def __init__(self) -> None:
        self.number_of: dict[str, int] = defaultdict(count().__next__)

    def numbers(self, names: Iterable[str], line: int | None = None) -> Indices:
        numbers = np.fromiter(map(self.number_of.__getitem__, names), np.int32)
        check_size_at(line, len(self.number_of))
        return numbers

    def labelled(self, ends: Integers, notes: list[str]) -> tuple[Sequence[Hashable], Integers]:
        """The labels for the names, and ``ends`` as pairs of positions in the labels, not the names."""
        names, ends = _reconciled(list(self.number_of), ends.reshape(-1, 2), notes)
        labels, place = ordered(names)
        return labels, place[ends]


class VertexRange:
    """Checks vertex numbers against a declared count. They start at 1, unless a 0 turns up."""

    def __init__(self, count: int, line: int) -> None:
        check_size_at(line, count)
        self.count = count
        self._zero_line: int | None = None
        self._top_line: int | None = None

    def checked(self, numbers: Integers, lines: Integers) -> Indices:
        """The numbers in less space. ``lines`` has the line of each number, or of each row of them."""

        def first_line(where: NDArray[np.bool_]) -> int | None:
            return int(lines[np.nonzero(where)[0][0]]) if where.any() else None

        outside = (numbers < 0) | (numbers > self.count) | (self.count == 0)
        if line := first_line(outside):
            raise Fault(line, f"vertex {numbers[outside][0]} is outside the declared 1..{self.count}")
        self._zero_line = self._zero_line or first_line(numbers == 0)
        self._top_line = self._top_line or first_line(numbers == self.count)
        if self._zero_line and self._top_line:
            raise Fault(
                max(self._zero_line, self._top_line),
                f"{self.count} vertices are declared, but there is both a vertex 0 (line {self._zero_line})"
                f" and a vertex {self.count} (line {self._top_line})",
            )
        return numbers.astype(np.int32)

    @property
    def labels(self) -> range:
        return range(self.count) if self._zero_line else range(1, self.count + 1)

    def ends(self, pairs: list[Indices]) -> Indices:
        """Blocks of checked pairs as one array of positions in `labels`."""
        ends = np.concatenate([np.empty((0, 2), np.int32), *pairs])
        ends -= self.labels.start
        return ends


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


def _reconciled(names: list[str], ends: Integers, notes: list[str]) -> tuple[list[str], Integers]:
    """Join the names that are surely the same, and add a note about those that may be."""
    if not all(map(str.isascii, names)) and (twins := _twins(names, _as_seen)):
        one, other = twins
        notes.append(f"took {one!a:.60} and {other!a:.60}, and others that look the same, for one vertex")
        first_spelling = {_as_seen(name): name for name in reversed(names)}
        names, ends = _renamed([first_spelling[_as_seen(name)] for name in names], ends)
    if all(map(is_plain_integer, names)):
        return names, ends

    # A spreadsheet can format one column as 1, 2 and the other as 1.0, 2.0.
    are_numbers = all(map(is_plain_integer, map(as_integer, names)))
    if are_numbers and not np.isin(ends[:, 0], ends[:, 1]).any() and (twins := _twins(names, as_integer)):
        one, other = map(shown, twins)
        notes.append(f"the columns spell their numbers differently: took {one} for {other}")
        return _renamed(list(map(as_integer, names)), ends)

    if len(names) <= _MOST_NAMES_COMPARED:
        words = [name for name in names if not is_plain_integer(name)]
        if twins := _twins(names, _loosely):
            notes.append(f"labels stay as typed, so {shown(twins[0])} and {shown(twins[1])} are two vertices")
        elif 3 * len(words) < len(names):
            notes.append(f"most labels are integers, but {shown(words[0])} is not, so all are read as text")
    return names, ends


def _twins(names: list[str], key: Callable[[str], str]) -> tuple[str, str] | None:
    """The first two names that have the same key."""
    first: dict[str, str] = {}
    for name in names:
        if (earlier := first.setdefault(key(name), name)) != name:
            return earlier, name
    return None


def _renamed(new_names: list[str], ends: Integers) -> tuple[list[str], Integers]:
    distinct = Names()
    numbers = distinct.numbers(new_names)
    return list(distinct.number_of), numbers[ends]


def _as_seen(name: str) -> str:
    return unicodedata.normalize("NFC", name).translate(_INVISIBLE)


def as_integer(name: str) -> str:
    """``1`` for ``1.0`` or ``1.0e+00``."""
    is_whole = _DECIMAL.fullmatch(name) and (value := float(name.replace(",", "."))).is_integer()
    return str(int(value)) if is_whole else name


def _loosely(name: str) -> str:
    name = as_integer(unicodedata.normalize("NFKC", name))
    return name.lstrip("0") if name.isdigit() else name.casefold() if len(name) > 2 else name
