"""Tells whether values behave as vertices do, or are only weights that equal some by chance."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence, Set
from itertools import combinations
from typing import Any

MOST_ROWS_COMPARED = 10_000


def is_number_in(name: str, numbers: range) -> bool:
    return name.isdecimal() and len(name) < 19 and int(name) in numbers


def are_dense(names: Set[str]) -> bool:
    """Whether the names are whole numbers that leave no gap, as coordinates and weights would."""
    return all(is_number_in(name, range(len(names) + 1)) for name in names)


def may_extend(values: set[str], vertices: set[str]) -> bool:
    """Whether numbers are vertices, or else the next ones, which have no list of their own."""
    if not all(map(str.isdecimal, values | vertices)):
        return values <= vertices
    # Weights such as 4, 5 and 6 may follow on from a whole graph's vertices by chance.
    are_apart = values.isdisjoint(vertices) and len(vertices) > 2 and are_dense(vertices)
    return not are_apart and are_dense(values | vertices)


def may_fill_gaps(values: set[str], labels: Sequence[Any]) -> bool:
    """Whether the values may be vertices that ``labels``, which ascend, leave out.

    They may lie a few of the usual gaps beyond the first and the last.
    """
    low, high = labels[0], labels[-1]
    margin = -3 * (high - low + 1 - len(labels)) // len(labels)
    return all(is_number_in(value, range(low + margin, high - margin + 1)) for value in values)


def lists_neighbours(rows: Sequence[Sequence[object]]) -> bool:
    """Whether row i holds j just when row j holds i, with the rows numbered from 0 or from 1."""
    for first in 0, 1:
        pairs = [(str(at), str(cell)) for at, row in enumerate(rows, first) for cell in row]
        distinct = {(tail, head) for tail, head in pairs if tail != head}
        if len(pairs) == len(distinct) > 2 and all((head, tail) in distinct for tail, head in pairs):
            return True
    return False


def likelier_ends(
    rows: Sequence[Sequence[str]], ends: tuple[int, int], *, is_whole: bool = False
) -> tuple[int, int] | None:
    """Two columns that link up where the ``ends`` do not, as in ``edge 1 2`` or ``a knows b``.

    Ends that link up in part, as an arc's number does with its tail, can be judged only on a whole table.
    """
    columns = list(zip(*(row[:12] for row in rows), strict=False))
    values = [set(column) for column in columns]
    if max(ends) >= len(values):
        return None
    if values[ends[0]] & values[ends[1]]:
        return _sounder_ends(columns, values, ends) if is_whole else None
    # Between ends that are both numbers, weights overlap with them by chance, so it takes more.
    are_numbers = all(value[-1:].isdigit() and not value[0].isalpha() for at in ends for value in values[at])
    for tail, head in combinations(range(len(values)), 2):
        shared = len(values[tail] & values[head] - {""})
        is_apart = tail not in ends and head not in ends
        if are_numbers or is_apart:
            has_loops = any(map(str.__eq__, columns[tail], columns[head]))
            shared *= not has_loops and shared > max(1, len(values[tail] ^ values[head]))
        if shared:
            return tail, head
    return None


def _sounder_ends(
    columns: Sequence[Sequence[str]], values: list[set[str]], ends: tuple[int, int]
) -> tuple[int, int] | None:
    """Two columns that make a graph with no flaw, and link up far better, where the ``ends`` make flaws."""

    def linking(tail: int, head: int) -> float:
        return len(values[tail] & values[head]) / len(values[tail] | values[head])

    def is_flawless(tail: int, head: int) -> bool:
        arcs = {arc for arc in zip(columns[tail], columns[head], strict=True) if arc[0] != arc[1]}
        degrees = Counter(end for arc in arcs for end in arc)
        return len(arcs) == len(columns[tail]) > len(degrees) and min(degrees.values()) > 1

    to_beat = max(0.6, linking(*ends) + 0.2)
    if to_beat > 1 or (to_beat > 0.7 and is_flawless(*ends)):
        return None
    pairs = combinations(range(len(columns)), 2)
    return next((pair for pair in pairs if linking(*pair) >= to_beat and is_flawless(*pair)), None)
