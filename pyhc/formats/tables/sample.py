"""What the lint sees of a table, and whether the unnamed cells after its ends may be more vertices."""

from __future__ import annotations

import math
import re
from itertools import pairwise

from pyhc.formats.catalogue import START_BYTES
from pyhc.formats.parsing.labels import are_consecutive
from pyhc.formats.parsing.likeness import (
    MOST_ROWS_COMPARED,
    are_dense,
    likelier_ends,
    may_extend,
    may_fill_gaps,
)
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.parsing.preamble import without_comments
from pyhc.formats.tables.columns import is_weight_heading, named_ends
from pyhc.formats.tables.layout import Layout
from pyhc.formats.tables.rows import ARROWS, Row, filled, is_number

Finding = tuple[Row, str]  # a row that breaks a rule, and words for the message

_IF_LISTS = "; if it is a vertex and its successors, {}use format='adjlist' (--format adjlist)"
_MARKS_OF_DIRECTION = {*ARROWS, "<-", "<--", "<=", "<", "←", "↔", "<=>"} - {"-"}
_ROWS_TO_JUDGE_A_COLUMN = 10  # so many vertices keep to one half by chance once in a thousand times


class Sample:
    """The rows that were looked at, from the first end on.

    The table has ``total`` rows and ``order`` vertices. ``last`` has its last row, if that is not among them.
    """

    def __init__(self, layout: Layout, parsed: Parsed, seen: list[Row]) -> None:
        self.layout, self.parsed, self.seen = layout, parsed, seen
        self.is_named = bool(named_ends(layout.header or []))
        self.total, self.order = len(parsed.ends), len(parsed.labels)
        self.header, self.is_whole = layout.header or [], len(seen) == self.total
        self.last = [_last_words(layout.table.text)] if len(layout.sample) < self.total else []
        self.firsts = {cells[0] for _, cells in seen}
        self.rows = [filled(cells[min(layout.columns) :]) for _, cells in seen]
        self.height, self.width = len(seen), len(self.rows[-1])
        self.is_ragged = len({len(cells) for _, cells in seen}) > 1
        self.tails, self.heads = ({cells[column] for _, cells in seen} for column in layout.columns)
        self.ends, self.shared = self.tails | self.heads, len(self.tails & self.heads)
        self.has_loops = any(row[:1] == row[1:2] for row in self.rows)
        self.is_numbered = self.height > 2 and are_consecutive([row[0] for row in self.rows])
        self.cells = {cell for row in self.rows for cell in row}
        self.is_numeric = all(map(is_number, self.cells)) and not any(map(is_weight_heading, self.header))
        self.is_block = self.is_numeric and self.width > 2 and not self.is_ragged
        # The marks of a graph's vertices: most heads are tails too, or no number is left out.
        self.hangs_together = not self.has_loops and self.height > 2 and 2 * self.shared >= len(self.heads)
        self.is_dense = not self.has_loops and are_dense(self.ends)


def _last_words(text: bytes) -> list[str]:
    line = without_comments(text[-START_BYTES:]).rstrip().rpartition(b"\n")[2]
    return re.findall(r"[^\s,;|]+", line.decode(errors="ignore"))


def doubtful_cells(sample: Sample) -> Finding | None:
    """A row whose unnamed cells may be more vertices, or the rest of a label."""
    layout, parsed, separator = sample.layout, sample.parsed, sample.layout.table.separator
    first = max(*layout.columns, len(sample.header) * sample.is_named - 1) + 1
    spare = [(row, cells) for row in sample.seen if (cells := _unnamed_cells(row[1], first, layout))]
    if not spare:
        return None
    lasts = {cells[-1] for _, cells in spare}
    if is_closed := len(spare[0][1]) > 1 and lasts in ({"0"}, {"-1"}):  # which may only end each list
        spare = [(row, cells[:-1]) for row, cells in spare]
    values, has_names = {cell for _, cells in spare for cell in cells}, isinstance(parsed.labels[0], str)
    vertices = values.intersection(sample.ends if sample.is_whole else _labels_among(values, parsed))
    has_a_row_a_vertex = sample.total <= len(parsed.labels) and len(sample.tails) == sample.height
    has_a_row_a_vertex &= sample.total > 1 or bool(layout.arrow)
    are_lists = has_a_row_a_vertex and all(
        len({*cells, *(row[1][at] for at in layout.columns)}) == len(cells) + 2 for row, cells in spare
    )
    # A vertex need not be among the ends: it may come after the last of them, or fill a gap.
    are_several = any(len(cells) > 1 for _, cells in spare) and _may_be_missed(values, sample)
    may_go_on = (layout.arrow and are_lists) or are_several
    if may_go_on and may_extend(values, sample.ends):
        vertices = values
    if vertices and not has_names and may_fill_gaps(values, parsed.labels):
        vertices = values

    others = None if sample.is_ragged else _other_ends([row[1] for row, _ in spare], sample)
    are_vertices = _behave_as_vertices([cells for _, cells in spare], vertices, sample, are_lists)
    is_uneven = sample.is_ragged or (layout.arrow and not sample.shared)
    may_be_split = is_uneven and not separator and (layout.arrow or has_names)
    for row, cells in spare:
        words = {cell for cell in cells if not is_number(cell)}
        if others or are_vertices or (words and may_be_split) or words & (vertices | _MARKS_OF_DIRECTION):
            mark = repr(separator) if separator else "spaces"
            advice = "write one pair a line" + f", and quote labels that have {mark}" * has_names
            as_lists = _IF_LISTS.format(f"delete each closing {min(lasts)} and " * is_closed)
            advice += as_lists * has_a_row_a_vertex
            advice += f"; the ends are perhaps {others[0] + 1} and {others[1] + 1}" if others else ""
            return row, advice
    return None


def _unnamed_cells(cells: list[str], first: int, layout: Layout) -> list[str]:
    """Those from the column ``first`` on, but for weights under their heading, and networkx's attributes."""
    columns = (at for at in range(first, len(cells)) if cells[at][:1] not in "{")
    return [cells[at] for at in columns if not (layout.header and is_weight_heading(layout.heading(at)))]


def _other_ends(rows: list[list[str]], sample: Sample) -> tuple[int, int] | None:
    """A long table is read again only if its first column may number the arcs."""
    is_partial = sample.is_block and not sample.is_whole
    if is_partial and (sample.total <= MOST_ROWS_COMPARED or _may_number_arcs(sample)):
        rows = [cells for _, cells in sample.layout.rows()]
    return likelier_ends(rows, sample.layout.columns, is_whole=len(rows) == sample.total)


def _may_number_arcs(sample: Sample) -> bool:
    """Whether the first column counts the rows, and the next two range alike below that count."""
    rows = [row[1:3] for row in sample.rows + sample.last]
    if not sample.is_numbered or not all(len(row) == 2 and all(map(str.isdecimal, row)) for row in rows):
        return False
    lower, higher = sorted(max(map(float, column)) for column in zip(*rows, strict=True))
    return higher < min(2 * lower, sample.total)


def _may_be_missed(values: set[str], sample: Sample) -> bool:
    """Whether chance could keep so many vertices out of the first two columns."""
    n = len(values | sample.ends)
    return n - len(sample.ends) <= 2 + 2 * n * math.exp(-2 * sample.height / n)


def _labels_among(values: set[str], parsed: Parsed) -> list[str]:
    known = parsed.labels if isinstance(parsed.labels, range) else set(parsed.labels)
    if isinstance(parsed.labels[0], str):
        return [value for value in values if value in known]
    return [value for value in values if value.isdecimal() and len(value) < 100 and int(value) in known]


def _behave_as_vertices(spare: list[list[str]], vertices: set[str], sample: Sample, are_lists: bool) -> bool:
    """Weights may equal vertices by chance, but seldom fill the rows as lists of successors or pairs do."""
    values = {cell for cells in spare for cell in cells}
    are_new_words = len(values) >= len(spare) and not (sample.header or all(map(is_number, values)))
    are_tags = len(spare[0]) == 1 and all(map(is_number, sample.ends))
    if are_new_words and sample.is_whole and not (sample.shared or are_tags):
        return True
    are_integers = all(map(str.isdecimal, values | sample.tails))
    widths = set(map(len, sample.rows))
    may_be_optional = are_integers and max(widths) - min(widths) == 1  # said of the last column
    if sample.is_ragged and not may_be_optional:
        is_odd_row = len(spare) == 1 < len(spare[0]) and sample.height > 2  # which makes no column
        return vertices == values or (are_integers and (are_lists or is_odd_row))
    if vertices != values:
        leave_a_gap = sample.is_dense and not are_dense(values | sample.ends)
        return sample.is_ragged and are_lists and not leave_a_gap
    if sample.header and not sample.is_ragged:
        return are_lists or (sample.is_numbered and len(values) > 1)
    if are_integers and _fall_short(spare, sample):
        return False
    link_up = sample.shared > 0 or bool(values & sample.tails and values & sample.heads)
    are_pairs = len(spare[0]) > 1 and len(set(map(tuple, spare))) > 1 and link_up
    pairs = [pair for row in sample.rows for pair in zip(row[::2], row[1::2], strict=False)]
    if are_integers and len(sample.rows[0]) % 2 == 0 and len(set(pairs)) < len(pairs):
        are_pairs = False  # read so, the table would list an arc twice
    return are_lists or ((are_pairs or sample.is_ragged) and not any(map(_has_loop, sample.rows)))


def _fall_short(spare: list[list[str]], sample: Sample) -> bool:
    """Whether a column of numbers keeps to the lower half of the vertices, as small weights do."""
    last = [row for row in sample.last if len(row) == len(spare[0]) + 2 and "".join(row).isdecimal()]
    farthest = max(map(float, [*sample.tails, *(row[0] for row in last)]))
    tops = [max(map(float, column)) for column in zip(*spare, *(row[2:] for row in last), strict=False)]
    if len(spare) >= _ROWS_TO_JUDGE_A_COLUMN:
        return 2 * min(tops) < farthest
    return not sample.is_ragged and 2 * max(tops) < farthest


def _has_loop(row: list[str]) -> bool:
    """Whether the cells can be neither pairs, nor a route, nor a vertex and its successors."""
    if len(row) % 2:
        return any(one == other for one, other in pairwise(row))
    return any(one == other for one, other in zip(row[::2], row[1::2], strict=True))
