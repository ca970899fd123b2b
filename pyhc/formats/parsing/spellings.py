"""Finds the names in a file that are one name spelled in two ways."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable

import numpy as np

from pyhc.adjacency import Integers
from pyhc.formats.parsing.faults import shown
from pyhc.formats.parsing.labels import Names, is_plain_integer
from pyhc.formats.text.patterns import lazily

_INVISIBLE = {0xA0: " ", 0x202F: " ", 0xAD: None, 0x200B: None, 0x200E: None, 0x200F: None, 0x2060: None}
_DECIMAL = lazily(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+|,0+)?(?:[eE][-+][0-9][0-9]?)?")
_MOST_NAMES_COMPARED = 100_000  # notes are for files that people typed


def reconciled(names: list[str], ends: Integers, notes: list[str]) -> tuple[list[str], Integers]:
    """Join the names that are surely the same, and add a note about those that may be."""
    if not all(map(str.isascii, names)) and (twins := _twins(names, _as_seen)):
        notes.append(
            f"took {twins[0]!a:.60} and {twins[1]!a:.60}, and others that look the same, for one vertex"
        )
        first_spelling = {_as_seen(name): name for name in reversed(names)}
        names, ends = _renamed([first_spelling[_as_seen(name)] for name in names], ends)
    if all(map(is_plain_integer, names)):
        return names, ends

    # A spreadsheet can format one column as 1, 2 and the other as 1.0, 2.0.
    are_numbers = all(map(is_plain_integer, map(as_integer, names)))
    if are_numbers and not np.isin(ends[:, 0], ends[:, 1]).any() and (twins := _twins(names, as_integer)):
        notes.append(
            f"the columns spell their numbers differently: took {shown(twins[0])} for {shown(twins[1])}"
        )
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
