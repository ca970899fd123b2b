"""Tells whether values behave as vertices do, or are only weights that equal some by chance."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence, Set
from itertools import combinations, product
from typing import Any, NamedTuple, TypeVar

MOST_ROWS_COMPARED = 10_000

_Row = TypeVar("_Row")
_Rows = Sequence[Sequence[str]]

_COUNTS_BEYOND_CHANCE = 6  # rows that each have their length in the same place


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


class Shape(NamedTuple):
    """How rows of numbers list each vertex's successors, though not as a vertex and those alone.

    A row may leave out its vertex, count its successors, give each a weight, and be closed or padded with 0
    or -1. Any of these would otherwise pass for an arc with extra columns, or for more successors.
    """

    has_vertex: bool
    has_count: bool
    has_weights: bool
    end_mark: str

    @property
    def is_bare(self) -> bool:
        return not (self.has_vertex or self.has_count or self.end_mark)

    def __str__(self) -> str:
        traits = {
            "line i for vertex i": not self.has_vertex,
            "their number first": self.has_count,
            "a weight after each": self.has_weights,
            "an end mark": bool(self.end_mark),
        }
        listed = " and ".join(trait for trait, holds in traits.items() if holds)
        example = "1: {2: 50, 3: 70}" if self.has_weights else "1: 2 3"
        advice = f"delete each closing {self.end_mark} and " * bool(self.end_mark) + "write each list"
        return f"lists of successors, with {listed}: {advice} in the form '{example}', with nothing else"

    def fits(self, rows: _Rows) -> bool:
        """Whether all the rows of a file have this shape, with the vertices numbered from 0 or 1."""
        numberings = (range(first, first + len(rows)) for first in (0, 1))
        return any(_make_graph(self.lists(rows, vertices), vertices) for vertices in numberings)

    def lists(self, rows: _Rows, vertices: range) -> dict[str, Sequence[str]]:
        """The successors of each vertex, if the rows have this shape."""
        lists, step = {}, 1 + self.has_weights
        for number, row in zip([*vertices[: len(rows) - 1], vertices[-1]], rows, strict=False):
            start, stop = self.has_vertex + self.has_count, len(row)
            while stop > start and row[stop - 1] == self.end_mark:
                stop -= 1
            rest = row[start:stop]
            count = row[self.has_vertex :][:1]
            if len(rest) % step or (self.has_count and list(count) != [str(len(rest) // step)]):
                return {}
            lists["".join(row[:1]) if self.has_vertex else str(number)] = rest[::step]
        return lists if len(lists) == len(rows) else {}


PLAIN = Shape(has_vertex=True, has_count=False, has_weights=False, end_mark="")
# The likeliest first, since any cell fits as a weight.
_SHAPES = [
    shape
    for has_count, has_weights in product((True, False), (False, True))
    for has_vertex, end_mark in product((True, False), ("", "-1", "0"))
    if (shape := Shape(has_vertex, has_count, has_weights, end_mark)) != PLAIN
]


def first_and_last(rows: list[_Row], most: int) -> list[_Row]:
    """The sample that `shape_of` takes: up to ``most`` rows from the top, and the last."""
    return rows if len(rows) <= most else rows[:most] + rows[-1:]


def shape_of(rows: _Rows, n: int, *, has_vertex: bool = False) -> Shape | None:
    """The shape that makes ``n`` rows the lists of n vertices, numbered from 0 or 1.

    ``rows`` has the first of them and the last. ``has_vertex`` says that each starts with its vertex.
    """
    if n < 3:
        return None
    cells, lasts = {cell for row in rows for cell in row}, {cell for row in rows for cell in row[-1:]}
    is_plain = _are_simple(PLAIN.lists(rows, range(n))) and are_dense(cells)
    for shape, vertices in product(_SHAPES, (range(n), range(1, n + 1))):
        outweighs_plain = shape.has_count and n >= _COUNTS_BEYOND_CHANCE
        if shape.has_vertex < has_vertex or (is_plain and not outweighs_plain):
            continue
        if shape.end_mark and (shape.end_mark not in lasts or int(shape.end_mark) in vertices):
            continue
        if shape._replace(end_mark="") == PLAIN and all(row.count(shape.end_mark) == 1 for row in rows):
            continue  # plain lists that are closed are told with the others, whose vertices may have names
        lists = shape.lists(rows, vertices)
        # In a table, a vertex with one successor and its weight is just an arc.
        differs = has_vertex or any(len(heads) > 1 for heads in lists.values())
        if differs and _make_graph(lists, vertices):
            return shape
    return None


def _are_simple(lists: dict[str, Sequence[str]]) -> bool:
    """Whether there are lists, and they hold no loop or repeat."""
    return bool(lists) and all(len({tail, *heads}) == len(heads) + 1 for tail, heads in lists.items())


def _make_graph(lists: dict[str, Sequence[str]], vertices: range) -> bool:
    """Whether the successors are vertices, and range as widely as those do. Small weights would not."""
    if not _are_simple(lists):
        return False
    reached = {head for heads in lists.values() for head in heads}
    if not all(is_number_in(name, vertices) for name in {*lists, *reached}):
        return False
    farthest = max((int(heads[-1]) for heads in lists.values() if heads), default=0)
    return 2 * len(reached) > len(lists) and 3 * farthest >= 2 * vertices[-1]
