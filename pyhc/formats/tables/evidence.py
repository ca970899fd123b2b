"""The evidence that a table is a list of arcs: no other reading fits it, and each cell is accounted for.

A cell is an end, or is under a heading, or is in a column of numbers or of words that are no vertices.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from pyhc.formats.parsing.doubts import check_labels, lists_neighbours
from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.labels import are_consecutive
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.tables.columns import COLUMNS_OPTION, is_weight_heading, named_ends
from pyhc.formats.tables.layout import ARROWS, Layout
from pyhc.formats.tables.rows import Row, filled, is_number, shown_row

_IF_ARCS = f"if each row is one arc, name its ends with {COLUMNS_OPTION}"
_IF_LISTS = "if it is a vertex and its successors, use format='adjlist' (--format adjlist); "
_NOT_SQUARE = "a matrix that is not square, or several matrices: a file must hold one, with a row a vertex"
_BLANKS = bytes.maketrans(b"\t,;|", b"    ")


def check_arc_list(text: bytes, layout: Layout, parsed: Parsed, seen: list[Row]) -> None:
    """``seen`` has the first rows, and more of every width."""
    if is_weight_heading(layout.heading(layout.columns[1])):
        row = layout.opening[-1]
        raise Fault(
            row[0], f"{shown_row(row, layout.separator)} names only one column of vertices: {_IF_ARCS}"
        )
    if layout.arrow and text.translate(_BLANKS).count(f" {layout.arrow} ".encode()) < len(parsed.ends):
        raise Fault(None, f"only some rows have {layout.arrow!r}: use format='pairs' (--format pairs)")

    table = _Table(layout, parsed, seen)
    if not table.is_named and (rival := table.rival()):
        raise Fault(seen[0][0], f"this seems to be {rival}; {_IF_ARCS}")
    if row := table.row_with_more_vertices():
        mark = repr(layout.separator) if layout.separator else "spaces"
        quotes = f", and quote labels that have {mark}" * isinstance(parsed.labels[0], str)
        raise Fault(
            row[0],
            f"{shown_row(row, layout.separator)} may hold more than two vertices: write one pair a"
            f" line{quotes}; {_IF_LISTS * table.has_a_row_a_vertex}{_IF_ARCS}",
        )
    check_labels(parsed, text, f"mend the row, or {_IF_ARCS}", are_named=table.is_named)


class _Table:
    def __init__(self, layout: Layout, parsed: Parsed, seen: list[Row]) -> None:
        self.layout, self.parsed, self.seen = layout, parsed, seen
        self.is_named = bool(layout.header and named_ends(layout.header))
        self.is_whole = len(seen) == len(parsed.ends)
        self.is_ragged = len({len(cells) for _, cells in seen}) > 1
        self.tails, self.heads = ({cells[column] for _, cells in seen} for column in layout.columns)
        self.numbers_rows = len(seen) > 2 and are_consecutive([cells[layout.columns[0]] for _, cells in seen])

    @cached_property
    def has_a_row_a_vertex(self) -> bool:
        tails = self.parsed.ends[:, 0]
        return 1 < len(tails) <= len(self.parsed.labels) and bool(np.bincount(tails).max() == 1)

    def rival(self) -> str | None:
        """What else the table as a whole may be."""
        header, labels = self.layout.header or [], self.parsed.labels
        rows = [filled(cells[min(self.layout.columns) :]) for _, cells in self.seen]
        height, width, cells = len(rows), len(rows[-1]), {cell for row in rows for cell in row}
        if height > 1 and {row[0] for _, row in self.seen} <= set(header):
            return _NOT_SQUARE
        if (
            not header
            and len(labels) == 2 * height
            and any(cell.count(" ") > 2 for cell in self.tails | self.heads)
        ):
            return "prose"
        if not all(map(is_number, cells)) or any(map(is_weight_heading, header)):
            return None
        if (width > 2 and lists_neighbours(rows)) or (
            rows[0][0] == str(height - 1) and lists_neighbours(rows[1:])
        ):
            return "a METIS file, whose line i lists the neighbours of i: start each with its vertex and ':'"
        has_loops = any(row[0] == row[1] for row in rows)
        if height == width == 2 and cells <= {"0", "1"} and has_loops:
            return "a 2 by 2 matrix, which needs format='matrix' (--format matrix)"
        if width < 3 or self.is_ragged:
            return None
        is_hollow = not any("".join(row[at % width :][:1]).strip("0.") for at, row in enumerate(rows))
        if height > 2 and (is_hollow or cells <= {"0", "1", "-1"}):
            return _NOT_SQUARE
        hangs_together = height > 2 and 2 * len(self.tails & self.heads) >= len(self.heads) and not has_loops
        if width >= max(height, 4) and not hangs_together:
            return "a matrix, which needs format='matrix' (--format matrix), or rows of many vertices"
        if self.numbers_rows and self.is_whole and 2 * len(self.heads - self.tails) > height > 3:
            return "numbered rows, such as points with their coordinates"
        return None

    def row_with_more_vertices(self) -> Row | None:
        """The first row whose cells after the ends may be more vertices, or the rest of a label."""
        layout = self.layout
        first = max(*layout.columns, len(layout.header or ()) * self.is_named - 1) + 1
        weights = {at for at, heading in enumerate(layout.header or ()) if is_weight_heading(heading)}
        spare = [
            (row, cells)
            for row in self.seen
            if (
                cells := [
                    cell
                    for at, cell in enumerate(row[1][first:], first)
                    if cell[:1] not in "{" and at not in weights
                ]
            )
        ]
        if not spare:
            return None
        values = {cell for _, cells in spare for cell in cells}
        vertices = self._vertices_among(values)
        if self._are_more_ends(spare, values, vertices):
            return spare[0][0]
        is_uneven = self.is_ragged or (layout.arrow and self.tails.isdisjoint(self.heads))
        may_be_split = (
            is_uneven and not layout.separator and (layout.arrow or isinstance(self.parsed.labels[0], str))
        )
        for row, cells in spare:
            words = {cell for cell in cells if not is_number(cell)}
            if words and (may_be_split or words & (vertices | ARROWS.keys() - {"-"})):
                return row
        return None

    def _vertices_among(self, words: set[str]) -> set[str]:
        labels = self.parsed.labels
        if isinstance(labels[0], str):
            return words.intersection(labels)
        numbers = labels if isinstance(labels, range) else set(labels)
        return {word for word in words if word.isdecimal() and len(word) < 100 and int(word) in numbers}

    def _are_more_ends(
        self, spare: list[tuple[Row, list[str]]], values: set[str], vertices: set[str]
    ) -> bool:
        """Whether the spare cells as a whole behave as vertices do. Weights may equal vertices by chance."""
        if self.is_whole and self.tails.isdisjoint(self.heads):  # nothing shows that these are the ends
            are_new_words = not (self.layout.header or all(map(is_number, values))) and len(values) >= len(
                spare
            )
            if are_new_words or 2 * len(self.heads & values) > len(self.heads) > 1:
                return True
        are_lists = self.has_a_row_a_vertex and all(
            len(set(filled(row))) == len(filled(row)) for (_, row), _ in spare
        )
        are_integers = all(map(str.isdecimal, {*values, *self.tails}))
        if self.is_ragged:
            return vertices == values or (are_lists and are_integers)
        if vertices != values:
            return False
        if self.layout.header:
            return are_lists or self.numbers_rows
        reach_as_far = not are_integers or 2 * max(map(int, values)) >= max(map(int, self.tails))
        is_wide = len(spare[0][1]) > 1 and len({tuple(cells) for _, cells in spare}) > 1
        return reach_as_far and (are_lists or (is_wide and not self.tails.isdisjoint(self.heads)))
