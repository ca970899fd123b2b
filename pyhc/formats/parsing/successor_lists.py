"""Tells rows of numbers that list each vertex's successors, though not as a vertex and those alone.

A row may leave out its vertex, count its successors, give each a weight, and be closed or padded with 0
or -1. Any of these would otherwise pass for an arc with extra columns, or for more successors.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple, TypeVar

from pyhc.formats.parsing.likeness import are_dense, is_number_in

_Row = TypeVar("_Row")
_Rows = Sequence[Sequence[str]]

_COUNTS_BEYOND_CHANCE = 6  # rows that each have their length in the same place


class Shape(NamedTuple):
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
