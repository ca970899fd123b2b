"""The evidence that a table is a list of arcs: no rival reading fits it, and each cell is accounted for.

A cell is an end, or is under a heading, or is in a column of numbers or of words that are no vertices.
"""

from __future__ import annotations

import re

from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.tables.columns import COLUMNS_OPTION, is_weight_heading, named_ends
from pyhc.formats.tables.layout import Layout
from pyhc.formats.tables.rivals import Sample, rival_of
from pyhc.formats.tables.rows import Row, shown_row
from pyhc.formats.tables.spare_cells import IF_ARCS, check_spare_cells

_BLANKS = bytes.maketrans(b"\t,;|", b"    ")


def check_arc_list(text: bytes, layout: Layout, parsed: Parsed, seen: list[Row]) -> None:
    """``seen`` has the first rows, and more of every width."""
    if is_weight_heading(layout.heading(layout.columns[1])):
        header = shown_row(layout.opening[-1], layout.separator)
        raise Fault(layout.opening[-1][0], f"{header} names only one column of vertices: {IF_ARCS}")
    if layout.arrow and text.translate(_BLANKS).count(f" {layout.arrow} ".encode()) < len(parsed.ends):
        raise Fault(None, f"only some rows have {layout.arrow!r}: use format='pairs' (--format pairs)")

    sample = Sample(text, layout, parsed, seen)
    is_named = bool(named_ends(sample.header))
    if not is_named and (rival := rival_of(sample, text, layout)):
        raise Fault(seen[0][0], f"this seems to be {rival}; {IF_ARCS}")
    if _marks_absent_arcs(layout, sample):
        raise Fault(seen[0][0], f"rows that end in 0 may be no arcs: delete them or, {IF_ARCS}")
    first = max(*layout.columns, len(sample.header) * is_named - 1) + 1
    if spare := [(row, cells) for row in seen if (cells := _unnamed_cells(row[1], first, layout))]:
        check_spare_cells(spare, text, layout, sample, parsed)
    if isinstance(parsed.labels[0], str):
        from pyhc.formats.parsing.odd_labels import check_labels
        from pyhc.formats.tables.stray_rows import check_stray_rows

        advice = f"mend the row or, to keep the label just as it stands, name the ends with {COLUMNS_OPTION}"
        check_labels(parsed, text, advice, are_named=is_named)
        check_stray_rows(text, layout, parsed)


def _marks_absent_arcs(layout: Layout, sample: Sample) -> bool:
    """Whether the table is a matrix with a row for each cell, which says whether the arc is there."""
    if sample.width != 3 or {row[-1].lower() for row in sample.rows} not in ({"0", "1"}, {"false", "true"}):
        return False
    n, heading = len(sample.ends), layout.heading(max(layout.columns) + 1)
    return sample.height == n * n or bool(re.fullmatch("(?i)(is_?)?(connected|adjacent|edge|arc)", heading))


def _unnamed_cells(cells: list[str], first: int, layout: Layout) -> list[str]:
    """Those from the column ``first`` on, but for weights under their heading, and networkx's attributes."""
    columns = (at for at in range(first, len(cells)) if cells[at][:1] not in "{")
    return [cells[at] for at in columns if not (layout.header and is_weight_heading(layout.heading(at)))]
