"""Reads the two ends from every row of a table, with NumPy where the rows allow it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from pyhc.adjacency import Integers
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.labels import Names, number_integers
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.tables.layout import Layout
from pyhc.formats.tables.rows import Row, filled
from pyhc.formats.text.fields import Fields, blocks, line_at
from pyhc.formats.text.patterns import lazily

_RowsByWidth = dict[int, dict[int, list[str]]]  # and then by line

_ROWS_OF_A_WIDTH = 1000
_SPREADSHEET_ERROR = lazily(rb"\n#(?:N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)")


def read_ends(layout: Layout) -> tuple[Parsed, list[Row]]:
    """The arcs, and the first rows of each width, in the file's order."""
    text = layout.table.text
    if b"#" in text and (error := _SPREADSHEET_ERROR.search(b"\n" + text)):  # it would pass for a comment
        raise Fault(line_at(text, error.start()), f"{shown(error[0])} is a spreadsheet's error, not a vertex")
    notes = layout.notes()
    rows_by_width: _RowsByWidth = defaultdict(dict)
    _ends_of(layout.sample, layout, rows_by_width)
    labels, ends = _read_integers(layout) or _read_names(layout, rows_by_width, notes)
    seen = sorted(row for kept in rows_by_width.values() for row in kept.items())
    return Parsed(labels, ends, None, notes), seen


def _read_integers(layout: Layout) -> tuple[Sequence[Hashable], Integers] | None:
    """The quick way, which gives up at anything but rows of one width with plain integers for ends."""
    if (table := layout.table).is_sheet:
        return None
    separator, columns = (table.separator or "").encode(), np.array(layout.columns)
    width = max(sum(map(bool, layout.sample[0][1])), columns.max() + 1)
    pairs = []
    for first_line, block in blocks(table.text, table.offset_of(layout.sample[0][0])):
        fields = Fields(first_line, block, separator)
        row_count = len(fields.lines)
        fields.drop_comments(b"#%")
        if separator and len(fields.lines) < row_count and re.search(rb"[%b]\s*[#%%]" % separator, block):
            return None  # after an empty cell, a marker starts no comment
        if b'"' in block or (fields.widths != width).any():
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


def _read_names(
    layout: Layout, rows_by_width: _RowsByWidth, notes: list[str]
) -> tuple[Sequence[Hashable], Integers]:
    """The general way, which also keeps the first rows of each width."""
    names, numbers = Names(), []
    comments: list[Row] = []
    width, heading = len(layout.sample[0][1]), (layout.repeated or [])[layout.columns[0] :][:1]
    for line, columns, rows in layout.table.blocks(layout.sample[0][0], width, layout.columns, comments):
        if columns and not any(word in columns[0] for word in heading):
            ends = columns[0] + columns[1]
            ends[0::2], ends[1::2] = columns
        else:
            ends = _ends_of(rows, layout, rows_by_width)
        numbers.append(names.numbers(ends, line))
    for line, cells in comments:
        if cells[0] in names.number_of:
            raise Fault(line, f"{shown(cells[0])} is a vertex elsewhere, but starts a comment here: quote it")
    return names.labelled(np.concatenate(numbers), notes)


def _ends_of(table: Iterable[Row], layout: Layout, rows_by_width: _RowsByWidth) -> list[str]:
    tail, head = layout.columns
    ends: list[str] = []
    for row in table:
        line, cells = row
        if len(cells) <= max(tail, head) or not (cells[tail] and cells[head]):
            expected = f"expected two vertices, in columns {tail + 1} and {head + 1}"
            raise Fault(line, f"{expected}, not {layout.table.shown(row)}: {_advice(row, layout)}")
        if cells != layout.repeated:
            ends += cells[tail], cells[head]
            if len(kept := rows_by_width[len(cells)]) < _ROWS_OF_A_WIDTH:
                kept[line] = cells
    return ends


def _advice(row: Row, layout: Layout) -> str:
    if all(len(cells) == 1 for _, cells in layout.sample):
        return "part the ends of each arc with a blank or a comma"
    if len(filled(row[1])) == 1:
        return "delete it or, for a vertex with no arc, write it in both"
    may_be_header = row == layout.sample[0] and not layout.header
    return "mend or delete it" + ", or use header=True (--header)" * may_be_header
