"""Arc and edge lists, CSV and TSV: the two ends on each row, perhaps among other columns."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from pyhc.adjacency import Integers
from pyhc.formats.parsing.faults import Fault, check_promise, check_size_at, shown
from pyhc.formats.parsing.labels import Names, number_integers, number_names
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.tables import lookalikes, spellings
from pyhc.formats.tables.layout import Layout, layout_of
from pyhc.formats.tables.rows import Row, plain_columns, row_blocks, rows, shown_row
from pyhc.formats.text.fields import Fields, blocks, count_in, line_at

_ROWS_OF_A_WIDTH = 1000
_SNAP_COUNTS = re.compile(rb"(?im)^#[ \t]*Nodes:[ \t]*(\d+)[ \t]+Edges:[ \t]*(\d+)")
_SNAP_DIRECTION = re.compile(rb"(?im)^#[ \t]*(un)?directed graph\b")


def parse(text: bytes, options: Options) -> Parsed:
    layout = layout_of(text, options)
    start = 0
    for _ in range(layout.first_line - 1):
        start = text.index(b"\n", start) + 1
    notes, directed = layout.notes(), layout.directed

    # SNAP's files declare their size and direction in comments.
    if counts := _SNAP_COUNTS.search(text, 0, start):
        line = line_at(text, counts.start())
        vertex_count, arc_count = (count_in(count, line, "a count") for count in counts.groups())
        check_size_at(line, vertex_count, arc_count)
        if direction := _SNAP_DIRECTION.search(text, 0, start):
            directed = not direction[1]

    lookalikes.check_spreadsheet_errors(text)
    if not options.columns:
        lookalikes.check_sample(layout)
    rows_by_width: dict[int, list[Row]] = defaultdict(list)
    labels, ends = _read_integers(text, start, layout) or _read_names(
        text, start, layout, rows_by_width, notes
    )
    if counts:
        notes += check_promise(line, arc_count, len(ends), "edges")
        if vertex_count > len(labels):
            notes.append(f"the header promises {vertex_count:,} vertices, but only {len(labels):,} have arcs")
    if not options.columns:
        lookalikes.check_spare_cells(layout, rows_by_width, labels)
        if directed is None and sum(map(bool, layout.sample[0][1])) > 2:
            tail, head = layout.columns
            notes.append(f"took the ends from columns {tail + 1} and {head + 1}, and ignored the others")
    if options.header is None and not layout.header:
        lookalikes.check_lone_counts(layout, len(labels), len(ends))
        notes += lookalikes.check_first_row(layout, labels, ends)
    if directed is None and _is_marked_undirected(text, layout, len(ends)):
        directed = False
    return Parsed(labels, ends, directed, notes)


def _is_marked_undirected(text: bytes, layout: Layout, row_count: int) -> bool:
    """Gephi's tables have a column Type, which says Directed or Undirected on each row."""
    return "Type" in (layout.header or ()) and text.count(b"Undirected") >= row_count


def _read_integers(text: bytes, start: int, layout: Layout) -> tuple[Sequence[Hashable], Integers] | None:
    """The quick way, which gives up at anything but rows of one width with plain integers for ends."""
    separator, columns = (layout.separator or "").encode(), np.array(layout.columns)
    width = max(sum(map(bool, layout.sample[0][1])), columns.max() + 1)
    pairs = []
    for first_line, block in blocks(text, start):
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
    text: bytes, start: int, layout: Layout, rows_by_width: dict[int, list[Row]], notes: list[str]
) -> tuple[Sequence[Hashable], Integers]:
    """The general way, which also keeps the first rows of each width."""
    names, numbers = Names(), []
    comments: list[Row] = []
    width, heading = len(layout.sample[0][1]), (layout.repeated or [])[layout.columns[0] :][:1]
    _ends_of(layout.sample, layout, rows_by_width)
    for line, block in row_blocks(text, layout.separator, start):
        columns = plain_columns(block, layout.separator, width, layout.columns)
        if columns and not any(word in columns[0] for word in heading):
            ends = columns[0] + columns[1]
            ends[0::2], ends[1::2] = columns
        else:
            ends = _ends_of(rows(block, layout.separator, line, comments), layout, rows_by_width)
        numbers.append(names.numbers(ends, line))
    for line, cells in comments:
        if cells[0] in names.number_of:
            raise Fault(line, f"{shown(cells[0])} is a vertex elsewhere, but starts a comment here: quote it")
    pairs = np.concatenate(numbers).reshape(-1, 2)
    return number_names(*spellings.reconciled(list(names.number_of), pairs, notes))


def _ends_of(table: Iterable[Row], layout: Layout, rows_by_width: dict[int, list[Row]]) -> list[str]:
    tail, head = layout.columns
    ends: list[str] = []
    for row in table:
        line, cells = row
        if len(cells) <= max(tail, head) or not (cells[tail] and cells[head]):
            found = shown_row(row, layout.separator)
            raise Fault(line, f"expected two vertices, in columns {tail + 1} and {head + 1}, not {found}")
        if cells != layout.repeated:
            ends += cells[tail], cells[head]
        if len(kept := rows_by_width[len(cells)]) < _ROWS_OF_A_WIDTH:
            kept.append(row)
    return ends
