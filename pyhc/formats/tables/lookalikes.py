"""Catches files that would read as a list of arcs, but may well mean something else."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence

import numpy as np

from pyhc.adjacency import Integers
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.tables.columns import COLUMNS_OPTION, is_weight_heading, named_ends
from pyhc.formats.tables.headings import HEADER_OPTION
from pyhc.formats.tables.layout import Layout
from pyhc.formats.tables.rows import Row, is_number, shown_row
from pyhc.formats.text.fields import line_at

_AS_ADJLIST = "format='adjlist' (--format adjlist)"
_SPREADSHEET_ERROR = re.compile(rb"\n#(?:N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)")


def check_spreadsheet_errors(text: bytes) -> None:
    """A row that starts with one would pass for a comment."""
    if b"#" in text and (error := _SPREADSHEET_ERROR.search(b"\n" + text)):
        raise Fault(line_at(text, error.start()), f"{shown(error[0])} is a spreadsheet's error, not a vertex")


def check_sample(layout: Layout) -> None:
    """Refuse a matrix, adjacency lists with colons, and bracketed pairs."""
    line, table = layout.first_line, [cells for _, cells in layout.sample]
    if layout.header and any(map(is_weight_heading, layout.header[layout.columns[1] :][:1])):
        row = shown_row(layout.opening[-1], layout.separator)
        raise Fault(
            layout.opening[-1][0],
            f"{row} names only one column of vertices, unless {COLUMNS_OPTION} says otherwise",
        )
    if _is_matrix(table) or (not table[0][0] and _is_matrix(table[1:])):
        raise Fault(
            line,
            "this looks like an adjacency matrix: load it with NumPy and pass the array, or, if the rows are"
            f" arcs, name their ends with {COLUMNS_OPTION}",
        )
    if all(cells[0].endswith(":") or ": " in cells[0] or cells[1:2] == [":"] for cells in table):
        raise Fault(line, f"this looks like adjacency lists: use {_AS_ADJLIST}, or {COLUMNS_OPTION} for arcs")
    if all(_opens_bracket(cells[0]) for cells in table):
        row = shown_row(layout.sample[0], layout.separator)
        raise Fault(
            line, f"a bracket in {row} spans two columns: remove it, or quote the label that it is in"
        )


def check_spare_cells(
    layout: Layout, rows_by_width: dict[int, list[Row]], labels: Sequence[Hashable]
) -> None:
    """Refuse rows whose cells after the ends may be more vertices, or the rest of a label."""
    header = layout.header or []
    first_spare = max(*layout.columns, len(header) - 1 if named_ends(header) else 0) + 1
    spare = {
        row[0]: (row, cells)
        for rows in rows_by_width.values()
        for row in rows
        if (cells := [cell for cell in row[1][first_spare:] if cell and not cell.startswith("{")])
    }
    if not spare:
        return
    is_ragged, has_names = len(rows_by_width) > 1, isinstance(labels[0], str)
    vertices = set(map(str, labels))
    are_lists = is_ragged and all(vertices.issuperset(cells) for _, cells in spare.values())
    may_be_split = has_names and is_ragged and layout.separator is None
    for line, (row, cells) in sorted(spare.items()):
        words = [cell for cell in cells if not is_number(cell)]
        if are_lists or not vertices.isdisjoint(words) or (may_be_split and words):
            mark = repr(layout.separator) if layout.separator else "spaces"
            raise Fault(
                line,
                f"{shown_row(row, layout.separator)} may hold more than two vertices: quote labels that have"
                f" {mark}, name the ends with {COLUMNS_OPTION}, or use {_AS_ADJLIST}",
            )


def check_lone_counts(layout: Layout, vertex_count: int, arc_count: int) -> None:
    """A number alone above the arcs should count the vertices or the arcs; else it may be half an arc."""
    for line, cells in layout.opening:
        if (number := "".join(cells)).isdigit() and number not in (str(vertex_count), str(arc_count)):
            raise Fault(
                line,
                f"{shown(number)} is neither an arc nor the number of vertices ({vertex_count:,}) or arcs"
                f" ({arc_count:,}) that follow: to skip it, use header=True (--header)",
            )


def check_first_row(layout: Layout, labels: Sequence[Hashable], ends: Integers) -> list[str]:
    """Programming contests start a list with its numbers of vertices and arcs. Returns notes."""
    n, m = (labels[end] for end in ends[0])
    if not (isinstance(n, int) and m == len(ends) - 1 and len(ends) > 3 and len(layout.sample[0][1]) == 2):
        return []
    others = np.unique(ends[1:])
    lowest, highest = labels[others[0]], labels[others[-1]]
    if lowest not in (0, 1) or highest not in (n - 1, n) or n == m == highest:
        return []
    doubt = f"'{n} {m}' may be an arc, or the numbers of vertices and arcs"
    if len(others) < len(labels) and len(ends) > n:
        raise Fault(layout.first_line, f"{doubt}: {HEADER_OPTION}")
    return [f"{doubt}; it was read as an arc, which header=True (--header) changes"]


def _is_matrix(table: list[list[str]]) -> bool:
    size = len(table)
    if table and len(table[0]) == size + 1:  # with a label before each row
        table = [cells[1:] for cells in table]
    if size < 3 or not all(len(cells) == size for cells in table):
        return False
    try:
        matrix = np.array(table, np.float64)
    except ValueError:
        return False
    return bool(np.isin(matrix, (0, 1)).all() or not matrix.diagonal().any())


def _opens_bracket(cell: str) -> bool:
    return cell.startswith(("(", "[", "{")) and not any(bracket in cell for bracket in ")]}")
