"""Tells rows of numbers that list each vertex's successors, though not as a vertex and those alone.

A row may leave out its vertex, count its successors, give each a weight, and end in 0 or -1. Any of these
would otherwise pass for an arc with extra columns, or for more successors.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from pyhc.formats.parsing.likeness import are_dense

_Rows = Sequence[Sequence[str]]

_COUNTS_BEYOND_CHANCE = 6  # rows that each have their length in the same place


class Shape(NamedTuple):
    has_vertex: bool
    has_count: bool
    has_weights: bool
    has_end_mark: bool

    def __str__(self) -> str:
        traits = {
            "line i for vertex i": not self.has_vertex,
            "their number first": self.has_count,
            "a weight after each": self.has_weights,
            "an end mark": self.has_end_mark,
        }
        listed = " and ".join(trait for trait, holds in traits.items() if holds)
        example = "1: {2: 50, 3: 70}" if self.has_weights else "1: 2 3"
        return f"lists of successors, with {listed}: write each in the form '{example}', with nothing else"

    def lists(self, rows: _Rows, vertices: range) -> dict[str, Sequence[str]]:
        """The successors of each vertex, if the rows have this shape."""
        lists, step = {}, 1 + self.has_weights
        for number, row in zip([*vertices[: len(rows) - 1], vertices[-1]], rows, strict=False):
            if self.has_end_mark and "".join(row[-1:]) not in ("-1", str(vertices.start - 1)):
                return {}
            rest = row[self.has_vertex + self.has_count : len(row) - self.has_end_mark]
            count = row[self.has_vertex :][:1]
            if len(rest) % step or (self.has_count and list(count) != [str(len(rest) // step)]):
                return {}
            lists["".join(row[:1]) if self.has_vertex else str(number)] = rest[::step]
        return lists if len(lists) == len(rows) else {}


_PLAIN = Shape(has_vertex=True, has_count=False, has_weights=False, has_end_mark=False)
# The likeliest first: any cell fits as a weight. Plain lists are told elsewhere, even with an end mark.
_SHAPES = [
    Shape(has_vertex, has_count, has_weights, has_end_mark)
    for has_count, has_weights in product((True, False), (False, True))
    for has_vertex, has_end_mark in product((True, False), repeat=2)
    if has_count or has_weights or not has_vertex
]


def shape_of(rows: _Rows, n: int, *, has_vertex: bool = False) -> Shape | None:
    """The shape that makes ``n`` rows the lists of n vertices, numbered from 0 or 1.

    ``rows`` has the first of them and the last. ``has_vertex`` says that each starts with its vertex.
    """
    if n < 3:
        return None
    is_plain = _are_simple(_PLAIN.lists(rows, range(n))) and are_dense({cell for row in rows for cell in row})
    for shape, vertices in product(_SHAPES, (range(n), range(1, n + 1))):
        outweighs_plain = shape.has_count and n >= _COUNTS_BEYOND_CHANCE
        if shape.has_vertex < has_vertex or (is_plain and not outweighs_plain):
            continue
        lists = shape.lists(rows, vertices)
        # In a table, a vertex with one successor and its weight is just an arc.
        differs = has_vertex or any(len(heads) > 1 for heads in lists.values())
        if differs and _are_simple(lists) and _spread_over(lists, vertices):
            return shape
    return None


def _are_simple(lists: dict[str, Sequence[str]]) -> bool:
    """Whether there are lists, and they hold no loop or repeat."""
    return bool(lists) and all(len({tail, *heads}) == len(heads) + 1 for tail, heads in lists.items())


def _spread_over(lists: dict[str, Sequence[str]], vertices: range) -> bool:
    """Whether the successors are vertices, and range as widely as those do. Small weights would not."""
    reached = {head for heads in lists.values() for head in heads}
    if not all(name.isdecimal() and len(name) < 19 and int(name) in vertices for name in {*lists, *reached}):
        return False
    farthest = max((int(heads[-1]) for heads in lists.values() if heads), default=0)
    return 2 * len(reached) > len(lists) and 3 * farthest >= 2 * vertices[-1]
