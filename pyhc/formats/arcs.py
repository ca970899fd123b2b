"""Arc and edge lists, CSV and TSV: the two ends on each row, perhaps among other columns."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from itertools import islice

import numpy as np

from pyhc.adjacency import Integers
from pyhc.formats.common import Fault, Options, Parsed, check_promise, check_size_at, shown
from pyhc.formats.fields import Fields, blocks, count_in, line_at
from pyhc.formats.labels import Names, number_integers
from pyhc.formats.layout import COLUMNS_OPTION, HEADER_OPTION, Layout, is_number, layout_of
from pyhc.formats.rows import Row, rows

_ROWS_AT_ONCE = 1 << 14
_SNAP_COUNTS = re.compile(rb"(?im)^#[ \t]*Nodes:[ \t]*(\d+)[ \t]+Edges:[ \t]*(\d+)")
_SNAP_DIRECTION = re.compile(rb"(?im)^#[ \t]*(un)?directed graph\b")


def parse(text: bytes, options: Options) -> Parsed:
    layout = layout_of(text, options)
    start = 0
    for _ in range(layout.first_line - 1):
        start = text.index(b"\n", start) + 1
    notes, directed = layout.notes, layout.directed

    # SNAP's files declare their size and direction in comments.
    if counts := _SNAP_COUNTS.search(text, 0, start):
        line = line_at(text, counts.start())
        vertex_count, arc_count = (count_in(count, line, "a count") for count in counts.groups())
        check_size_at(line, vertex_count, arc_count)
        if direction := _SNAP_DIRECTION.search(text, 0, start):
            directed = not direction[1]

    if not options.columns:
        _refuse_matrix(layout)
    labels, ends = _read_integers(text, start, layout) or _read_names(text, start, layout)
    if counts:
        notes += check_promise(line, arc_count, len(ends), "edges")
        if vertex_count > len(labels):
            notes.append(f"the header promises {vertex_count:,} vertices, but only {len(labels):,} have arcs")
    if not options.columns:
        notes += _check_other_columns(layout, labels)
    if options.header is None and not layout.header:
        notes += _check_first_row(layout, labels, ends)
    return Parsed(labels, ends, directed, notes)


def _read_integers(text: bytes, start: int, layout: Layout) -> tuple[Sequence[Hashable], Integers] | None:
    """The quick way, which gives up at anything but plain integers for the ends."""
    separator, columns = (layout.separator or "").encode(), np.array(layout.columns)
    pairs = []
    for first_line, block in blocks(text, start):
        fields = Fields(first_line, block, separator)
        fields.drop_comments(b"#%")
        if b'"' in block or (fields.widths <= columns.max()).any():
            return None
        wanted = fields.firsts[:, None] + columns
        values, valid = fields.try_integers(wanted, plain=True)
        if not valid.all() or (separator and not _are_whole_cells(fields, wanted, columns, separator)):
            return None
        pairs.append(values.astype(np.int32) if np.abs(values).max(initial=0) < 1 << 30 else values)
    return number_integers(np.concatenate(pairs))


def _are_whole_cells(fields: Fields, wanted: Integers, columns: Integers, separator: bytes) -> bool:
    """Whether each wanted field is alone in its column, since `Fields` is blind to empty cells."""
    marks_before = np.append(0, (fields.codes == ord(separator)).cumsum(dtype=np.int32))
    line_starts = np.append(0, fields.line_ends + 1)
    cell_of = marks_before[fields.starts]
    first_cells = marks_before[line_starts[fields.line_ends.searchsorted(fields.starts[fields.firsts])]]
    if (cell_of[wanted] - first_cells[:, None] != columns).any():
        return False
    shares_cell = np.append(cell_of[1:] == cell_of[:-1], False)
    shares_cell[fields.firsts + fields.widths - 1] = False
    return not (shares_cell[wanted].any() or shares_cell[wanted[:, columns > 0] - 1].any())


def _read_names(text: bytes, start: int, layout: Layout) -> tuple[Sequence[Hashable], Integers]:
    tail, head = layout.columns
    comments: list[Row] = []
    remaining = rows(text, layout.separator, start, comments)
    names, numbers = Names(), []
    while batch := list(islice(remaining, _ROWS_AT_ONCE)):
        ends: list[str] = []
        for line, cells in batch:
            if len(cells) <= max(tail, head) or not (cells[tail] and cells[head]):
                row = shown((layout.separator or " ").join(cells))
                raise Fault(line, f"expected two vertices, in columns {tail + 1} and {head + 1}, not {row}")
            if cells != layout.header or len(layout.header) < 2:  # joined files repeat their header
                ends += cells[tail], cells[head]
        numbers.append(names.numbers(ends, batch[-1][0]))
    for line, cells in comments:
        if cells[0] in names.number_of:
            raise Fault(line, f"{shown(cells[0])} is a vertex elsewhere, but starts a comment here: quote it")
    return names.finish(np.concatenate(numbers))


def _refuse_matrix(layout: Layout) -> None:
    """Read as pairs, an adjacency matrix would give a small wrong graph."""
    table = [cells for _, cells in layout.sample]
    size = len(table)
    table = [cells[1:] for cells in table] if len(table[0]) == size + 1 else table
    if size > 2 and all(len(cells) == size and all(map(is_number, cells)) for cells in table):
        values = [
            [cell.rstrip("0").rstrip(".") if "." in cell else cell for cell in cells] for cells in table
        ]
        is_binary = {value for row in values for value in row} <= {"0", "1"}
        if is_binary or all(row[at] == "0" for at, row in enumerate(values)):
            raise Fault(
                layout.first_line,
                "this looks like an adjacency matrix: load it with NumPy and pass the array, or, if the rows"
                f" are arcs, name their ends with {COLUMNS_OPTION}",
            )


def _check_other_columns(layout: Layout, labels: Sequence[Hashable]) -> list[str]:
    return []


def _check_first_row(layout: Layout, labels: Sequence[Hashable], ends: Integers) -> list[str]:
    """Programming contests start a list with its numbers of vertices and arcs."""
    n, m = (labels[end] for end in ends[0])
    if not (isinstance(n, int) and m == len(ends) - 1 and len(ends) > 3 and len(layout.sample[0][1]) == 2):
        return []
    others = [labels[end] for end in np.unique(ends[1:]).tolist()]
    if others[0] not in (0, 1) or others[-1] not in (n - 1, n) or n == m == others[-1]:
        return []
    doubt = f"'{n} {m}' may be an arc, or the numbers of vertices and arcs"
    if len(others) < len(labels) and len(ends) > n:
        raise Fault(layout.first_line, f"{doubt}: {HEADER_OPTION}")
    return [f"{doubt}; it was read as an arc, which header=True (--header) changes"]
