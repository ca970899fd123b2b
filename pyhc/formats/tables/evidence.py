"""The evidence that a table is a list of arcs: no rival reading fits it, and each cell is accounted for.

A cell is an end, or is under a heading, or is in a column of numbers or of words that are no vertices.
"""

from __future__ import annotations

import re

from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.likeness import likelier_ends, may_extend
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.tables.columns import COLUMNS_OPTION, is_weight_heading, named_ends
from pyhc.formats.tables.layout import ARROWS, Layout
from pyhc.formats.tables.rivals import Sample, rival_of
from pyhc.formats.tables.rows import Row, is_number, shown_row

_IF_ARCS = f"if each row is one arc, name its ends with {COLUMNS_OPTION}"
_IF_LISTS = "if it is a vertex and its successors, {}use format='adjlist' (--format adjlist); "
_MARKS_OF_DIRECTION = {*ARROWS, "<-", "<--", "<=", "<", "←", "↔", "<=>"} - {"-"}
_BLANKS = bytes.maketrans(b"\t,;|", b"    ")


def check_arc_list(text: bytes, layout: Layout, parsed: Parsed, seen: list[Row]) -> None:
    """``seen`` has the first rows, and more of every width."""
    if is_weight_heading(layout.heading(layout.columns[1])):
        header = shown_row(layout.opening[-1], layout.separator)
        raise Fault(layout.opening[-1][0], f"{header} names only one column of vertices: {_IF_ARCS}")
    if layout.arrow and text.translate(_BLANKS).count(f" {layout.arrow} ".encode()) < len(parsed.ends):
        raise Fault(None, f"only some rows have {layout.arrow!r}: use format='pairs' (--format pairs)")

    sample = Sample(layout, seen, len(parsed.ends))
    is_named = bool(named_ends(sample.header))
    if not is_named and (rival := rival_of(sample, text, layout)):
        raise Fault(seen[0][0], f"this seems to be {rival}; {_IF_ARCS}")
    if _marks_absent_arcs(layout, sample):
        raise Fault(seen[0][0], f"rows that end in 0 may be no arcs: delete them or, {_IF_ARCS}")
    first = max(*layout.columns, len(sample.header) * is_named - 1) + 1
    if spare := [(row, cells) for row in seen if (cells := _unnamed_cells(row[1], first, layout))]:
        _check_spare_cells(spare, layout, sample, parsed)
    if isinstance(parsed.labels[0], str):
        from pyhc.formats.parsing.odd_labels import check_labels

        advice = f"mend the row or, to keep the label just as it stands, name the ends with {COLUMNS_OPTION}"
        check_labels(parsed, text, advice, are_named=is_named)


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


def _check_spare_cells(
    spare: list[tuple[Row, list[str]]], layout: Layout, sample: Sample, parsed: Parsed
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
    if layout.arrow and are_lists and may_extend(values, sample.ends):
        vertices = values

    others = None if sample.is_ragged else likelier_ends([row[1] for row, _ in spare], layout.columns)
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
                f" {as_lists * has_a_row_a_vertex}{_IF_ARCS}"
                + (f", perhaps {others[0] + 1} and {others[1] + 1}" if others else ""),
            )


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
    if sample.is_ragged:
        is_odd_row = len(spare) == 1 < len(spare[0]) and sample.height > 2  # which makes no column
        return vertices == values or (are_integers and (are_lists or is_odd_row))
    if vertices != values:
        return False
    if sample.header:
        return are_lists or (sample.is_numbered and len(values) > 1)
    reach_as_far = not are_integers or 2 * max(map(float, values)) >= max(map(float, sample.tails))
    are_pairs = len(spare[0]) > 1 and len(set(map(tuple, spare))) > 1 and sample.shared > 0
    return reach_as_far and (are_lists or are_pairs)
