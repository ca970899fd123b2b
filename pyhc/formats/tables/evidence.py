"""The evidence that a table is a list of arcs: each cell is accounted for, and no other reading fits.

A cell is an end, lies under a heading, or is in a column of numbers or of words that are no vertices.
"""

from __future__ import annotations

import numpy as np

from pyhc.formats.parsing.doubts import check_labels, lists_neighbours
from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.parsing.preamble import HEADER_OPTION
from pyhc.formats.tables.columns import COLUMNS_OPTION, is_weight_heading, named_ends
from pyhc.formats.tables.layout import ARROWS, Layout
from pyhc.formats.tables.rows import Row, is_number, shown_row
from pyhc.formats.text.fields import line_at

_IF_ARCS = f"if each row is one arc, name its ends with {COLUMNS_OPTION}"
_IF_LISTS = "if it is a vertex and its successors, use format='adjlist' (--format adjlist)"
_NOT_SQUARE = "a matrix that is not square, or several matrices: a file must hold one, with a row a vertex"
_BLANKS = bytes.maketrans(b"\t,;|", b"    ")


def check_arc_list(text: bytes, layout: Layout, parsed: Parsed, seen: list[Row]) -> None:
    """``seen`` has rows of every width."""
    if is_weight_heading(layout.heading(layout.columns[1])):
        row = layout.opening[-1]
        raise Fault(
            row[0], f"{shown_row(row, layout.separator)} names only one column of vertices: {_IF_ARCS}"
        )
    if layout.arrow and text.translate(_BLANKS).count(f" {layout.arrow} ".encode()) < len(parsed.ends):
        raise Fault(None, f"only some rows have {layout.arrow!r}: use format='pairs' (--format pairs)")

    is_named = bool(layout.header and named_ends(layout.header))
    table = [cells[min(layout.columns) :] for _, cells in seen]
    if not is_named and len(seen) > 1 and {cells[0] for _, cells in seen} <= set(layout.header or ()):
        raise Fault(seen[0][0], f"this seems to be {_NOT_SQUARE}; {_IF_ARCS}")
    if not is_named and (rival := _rival(table, parsed)):
        raise Fault(seen[0][0], f"this seems to be {rival}; {_IF_ARCS}")
    is_scattered = len(parsed.labels) == 2 * len(parsed.ends) and not layout.header
    if is_scattered and any(cell.count(" ") > 2 for cells in table for cell in cells[:2]):
        raise Fault(seen[0][0], f"this seems to be prose; {_IF_ARCS}")
    _check_spare_cells(layout, parsed, seen, len(layout.header or ()) if is_named else 0)
    check_labels(parsed.labels, parsed.ends, text, f"mend the row, or {_IF_ARCS}")


def _rival(table: list[list[str]], parsed: Parsed) -> str | None:
    """What else a table of numbers may be."""
    table = [[cell for cell in cells if cell] for cells in table]
    width, ends = len(table[-1]), parsed.ends
    if not all(is_number(cell) for cells in table for cell in cells):
        return None
    counts_rows = table[0][0] == str(len(table) - 1)
    if (width > 2 and lists_neighbours(table)) or (counts_rows and lists_neighbours(table[1:])):
        return "a METIS file, whose line i lists the neighbours of i: start each line with its vertex and ':'"
    if len(table) == width == 2 and set(parsed.labels) <= {0, 1} and (ends[:, 0] == ends[:, 1]).any():
        return "a 2 by 2 matrix, which needs format='matrix' (--format matrix)"
    if width < 3 or any(len(cells) != width for cells in table):
        return None

    tails, heads = ({cells[column] for cells in table} for column in (0, 1))
    hangs_together = 2 * len(tails & heads) >= len(heads) and all(cells[0] != cells[1] for cells in table)
    has_diagonal = not any(cells[at % width].strip("0.") for at, cells in enumerate(table))
    if len(table) > 2 and (has_diagonal or {cell for row in table for cell in row} <= {"0", "1", "-1"}):
        return _NOT_SQUARE
    if width > 3 and len(table) <= width and not (hangs_together and len(table) > 2):
        return "a matrix, which needs format='matrix' (--format matrix), or rows of many vertices"
    numbers_rows = [cells[0] for cells in table] in (
        [str(at) for at in range(first, first + len(table))] for first in (0, 1)
    )
    if numbers_rows and len(table) == len(ends) > 3 and 2 * len(heads - tails) > len(table):
        return "numbered rows, such as points with their coordinates"
    return None


def _check_spare_cells(layout: Layout, parsed: Parsed, seen: list[Row], named: int) -> None:
    """Refuse cells, past the ``named`` columns, that may be more vertices or the rest of a label."""
    first = max(*layout.columns, named - 1) + 1
    spare = [
        (row, cells) for row in seen if (cells := [cell for cell in row[1][first:] if cell[:1] not in "{"])
    ]
    if not spare:
        return
    is_ragged = len({len(cells) for _, cells in seen}) > 1
    has_names = isinstance(parsed.labels[0], str)
    values = {cell for _, cells in spare for cell in cells}
    vertices = values & set(map(str, parsed.labels)) if has_names else _among(values, parsed)
    tails = parsed.ends[:, 0]
    has_a_row_a_vertex = len(tails) <= len(parsed.labels) and np.bincount(tails).max() == 1
    lists_each_once = has_a_row_a_vertex and all(
        len({*row[1]} - {""}) == len(cells) + first for row, cells in spare
    )

    if has_names or not all(value.isdigit() for value in values):
        are_vertices = vertices == values and (is_ragged or lists_each_once)
    elif is_ragged:
        are_vertices = vertices == values or lists_each_once
    else:  # weights may happen to be vertices, but seldom reach as far, or fill rows as lists do
        is_wide = len(spare[0][1]) > 1 and len({tuple(cells) for _, cells in spare}) > 1
        reach = 2 * max(map(int, vertices), default=0) >= int(
            str(parsed.labels[min(len(seen), len(parsed.labels) - 1)])
        )
        are_vertices = vertices == values and reach and (lists_each_once or is_wide)

    # Unless the ends share vertices, other columns may as well be the ends.
    heads = {row[1][layout.columns[1]] for row in seen}
    if (
        heads.isdisjoint(row[1][layout.columns[0]] for row in seen)
        and not layout.header
        and len(seen) == len(tails)
    ):
        has_new_words = not all(map(is_number, values)) and len(values) >= len(seen)
        are_vertices = (
            are_vertices or has_new_words or (len(heads) > 1 and 2 * len(heads & values) > len(heads))
        )

    for row, cells in spare:
        words = {cell for cell in cells if not is_number(cell)}
        may_be_split = words and (is_ragged or layout.arrow) and not layout.separator
        if (
            are_vertices
            or words & (vertices | set(ARROWS) - {"-"})
            or (may_be_split and (has_names or layout.arrow))
        ):
            mark = repr(layout.separator) if layout.separator else "spaces"
            advice = ["write one pair a line" + f", and quote labels that have {mark}" * has_names] + [
                _IF_LISTS
            ] * bool(has_a_row_a_vertex and len(seen) > 1)
            raise Fault(
                row[0],
                f"{shown_row(row, layout.separator)} may hold more than two vertices:"
                f" {'; '.join([*advice, _IF_ARCS])}",
            )


def _among(words: set[str], parsed: Parsed) -> set[str]:
    labels = parsed.labels if isinstance(parsed.labels, range) else set(parsed.labels)
    return {word for word in words if word.isdecimal() and len(word) < 100 and int(word) in labels}


def check_last_row(text: bytes, parsed: Parsed) -> None:
    """Contests end a list with ``0 0`` or ``-1 -1``, which would pass for a vertex with no arc."""
    tail, head = parsed.ends[-1]
    if (
        tail == head
        and parsed.labels[tail] in (0, -1)
        and len(parsed.labels) > 2 == (parsed.ends == tail).sum()
    ):
        raise Fault(
            line_at(text, len(text.rstrip())),
            "the last row is a vertex with no arc, or else marks the end: use header=False (--no-header) to"
            " keep it, or delete it",
        )


def starts_with_counts(layout: Layout, parsed: Parsed) -> bool:
    """Whether the first row is the numbers of vertices and arcs, as in contests. Asks if unsure."""
    (line, cells), *others = layout.sample
    cells = [cell for cell in cells if cell]
    if not others or len(cells) > 4 or not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    n, m = int(cells[0]), int(cells[2 if len(cells) == 3 and cells[0] == cells[1] else 1])
    (tail, head), rest = parsed.ends[0], parsed.ends[1:]
    are_new = [not (rest == end).any() for end in (tail, head)]
    order = len(parsed.labels) - sum(are_new[: 1 + (tail != head)])
    counts_arcs = len(rest) in (m, 2 * m)

    if isinstance(parsed.labels[0], str):
        stand_apart = all(are_new) and not any(is_number(cell) for _, row in others for cell in row[:2])
        if not stand_apart or (counts_arcs and n >= order):
            return stand_apart
    else:
        lowest, highest = (int(str(parsed.labels[end])) for end in (rest.min(), rest.max()))
        holds_all = lowest >= 0 and highest <= n >= order
        if holds_all and counts_arcs and all(len(row) != len(layout.sample[0][1]) for _, row in others):
            return True
        closes_a_path = not (any(are_new) or (rest[:, 0] == tail).any() or (rest[:, 1] == head).any())
        changes_nothing = tail == head and n == order
        fits = holds_all and (len(rest) == m or (n == order and (counts_arcs or m > highest + 1)))
        fits_swapped = (n, m) == (len(rest), order) and are_new[0]
        if not (fits or fits_swapped) or closes_a_path or changes_nothing or len(rest) < 2:
            return False
    raise Fault(
        line, f"'{' '.join(cells)}' may be an arc, or the numbers of vertices and arcs: {HEADER_OPTION}"
    )
