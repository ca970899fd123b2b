"""Tells whether the unnamed cells after a row's ends are data about its arc, or may be more vertices."""

from __future__ import annotations

import math
from itertools import pairwise

from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.likeness import (
    MOST_ROWS_COMPARED,
    are_dense,
    likelier_ends,
    may_extend,
    may_fill_gaps,
)
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.tables.columns import COLUMNS_OPTION
from pyhc.formats.tables.layout import ARROWS, Layout
from pyhc.formats.tables.rivals import Sample
from pyhc.formats.tables.rows import Row, is_number, shown_row

IF_ARCS = f"if each row is one arc, name its ends with {COLUMNS_OPTION}"

_IF_LISTS = "if it is a vertex and its successors, {}use format='adjlist' (--format adjlist); "
_MARKS_OF_DIRECTION = {*ARROWS, "<-", "<--", "<=", "<", "←", "↔", "<=>"} - {"-"}
_ROWS_TO_JUDGE_A_COLUMN = 10  # so many vertices keep to one half by chance once in a thousand times


def check_spare_cells(
    spare: list[tuple[Row, list[str]]], text: bytes, layout: Layout, sample: Sample, parsed: Parsed
) -> None:
    """Refuse cells that may be more vertices, or the rest of a label."""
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

    others = None if sample.is_ragged else _other_ends([row[1] for row, _ in spare], text, layout, sample)
    are_vertices = _behave_as_vertices([cells for _, cells in spare], vertices, sample, are_lists)
    is_uneven = sample.is_ragged or (layout.arrow and not sample.shared)
    may_be_split = is_uneven and not layout.separator and (layout.arrow or has_names)
    for row, cells in spare:
        words = {cell for cell in cells if not is_number(cell)}
        if others or are_vertices or (words and may_be_split) or words & (vertices | _MARKS_OF_DIRECTION):
            mark = repr(layout.separator) if layout.separator else "spaces"
            advice = "write one pair a line" + f", and quote labels that have {mark}" * has_names
            as_lists = _IF_LISTS.format(f"delete each closing {min(lasts)} and " * is_closed)
            raise Fault(
                row[0],
                f"{shown_row(row, layout.separator)} may hold more than two vertices: {advice};"
                f" {as_lists * has_a_row_a_vertex}{IF_ARCS}"
                + (f", perhaps {others[0] + 1} and {others[1] + 1}" if others else ""),
            )


def _other_ends(rows: list[list[str]], text: bytes, layout: Layout, sample: Sample) -> tuple[int, int] | None:
    """A long table is read again only if its first column may number the arcs."""
    if (
        sample.is_block
        and not sample.is_whole
        and (sample.total <= MOST_ROWS_COMPARED or _may_number_arcs(sample))
    ):
        rows = [cells for _, cells in layout.rows(text)]
    return likelier_ends(rows, layout.columns, is_whole=len(rows) == sample.total)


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
