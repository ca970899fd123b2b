"""The evidence that a table is a list of arcs: no rival reading fits it, and each cell is accounted for.

A cell is an end, or is under a heading, or is in a column of numbers or of words that are no vertices.
"""

from __future__ import annotations

import numpy as np

from pyhc.formats.parsing.doubts import check_labels, may_extend
from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.tables.columns import COLUMNS_OPTION, is_weight_heading, named_ends
from pyhc.formats.tables.layout import ARROWS, Layout
from pyhc.formats.tables.rivals import RIVALS, Sample
from pyhc.formats.tables.rows import Row, is_number, shown_row

_IF_ARCS = f"if each row is one arc, name its ends with {COLUMNS_OPTION}"
_IF_LISTS = "if it is a vertex and its successors, use format='adjlist' (--format adjlist); "
_BLANKS = bytes.maketrans(b"\t,;|", b"    ")


def check_arc_list(text: bytes, layout: Layout, parsed: Parsed, seen: list[Row]) -> None:
    """``seen`` has the first rows, and more of every width."""
    if is_weight_heading(layout.heading(layout.columns[1])):
        header = shown_row(layout.opening[-1], layout.separator)
        raise Fault(layout.opening[-1][0], f"{header} names only one column of vertices: {_IF_ARCS}")
    if layout.arrow and text.translate(_BLANKS).count(f" {layout.arrow} ".encode()) < len(parsed.ends):
        raise Fault(None, f"only some rows have {layout.arrow!r}: use format='pairs' (--format pairs)")

    sample = Sample(layout, seen, is_whole=len(seen) == len(parsed.ends))
    is_named = bool(named_ends(sample.header))
    for rival, fits in RIVALS.items():
        if not is_named and fits(sample):
            raise Fault(seen[0][0], f"this seems to be {rival}; {_IF_ARCS}")
    first = max(*layout.columns, len(sample.header) * is_named - 1) + 1
    if spare := [(row, cells) for row in seen if (cells := _unnamed_cells(row[1], first, layout))]:
        _check_spare_cells(spare, layout, sample, parsed)
    advice = f"mend the row or, to keep the label just as it stands, name the ends with {COLUMNS_OPTION}"
    check_labels(parsed, text, advice, are_named=is_named)


def _unnamed_cells(cells: list[str], first: int, layout: Layout) -> list[str]:
    """Those from the column ``first`` on, but for weights under their heading, and networkx's attributes."""
    columns = (at for at in range(first, len(cells)) if cells[at][:1] not in "{")
    return [cells[at] for at in columns if not (layout.header and is_weight_heading(layout.heading(at)))]


def _check_spare_cells(
    spare: list[tuple[Row, list[str]]], layout: Layout, sample: Sample, parsed: Parsed
) -> None:
    """Refuse cells that may be more vertices, or the rest of a label."""
    labels, tails, has_names = parsed.labels, parsed.ends[:, 0], isinstance(parsed.labels[0], str)
    if len(spare[0][1]) > 1 and {cells[-1] for _, cells in spare} in ({"0"}, {"-1"}):
        spare = [(row, cells[:-1]) for row, cells in spare]  # which may only end each list
    values = {cell for _, cells in spare for cell in cells}
    known = labels if isinstance(labels, range) else set(labels)
    vertices = {value for value in values if (value if has_names else _as_integer(value)) in known}
    has_a_row_a_vertex = 1 < len(tails) <= len(labels) and bool(np.bincount(tails).max() == 1)
    are_lists = has_a_row_a_vertex and all(_are_distinct(row, cells, layout) for row, cells in spare)
    if layout.arrow and are_lists and may_extend(values, sample.tails | sample.heads):
        vertices = values

    are_vertices = _behave_as_vertices([cells for _, cells in spare], vertices, sample, are_lists)
    is_uneven = sample.is_ragged or (layout.arrow and sample.are_apart)
    may_be_split = is_uneven and not layout.separator and (layout.arrow or has_names)
    for row, cells in spare:
        words = {cell for cell in cells if not is_number(cell)}
        if are_vertices or (words and may_be_split) or words & (vertices | ARROWS.keys() - {"-"}):
            mark = repr(layout.separator) if layout.separator else "spaces"
            advice = "write one pair a line" + f", and quote labels that have {mark}" * has_names
            raise Fault(
                row[0],
                f"{shown_row(row, layout.separator)} may hold more than two vertices: {advice};"
                f" {_IF_LISTS * has_a_row_a_vertex}{_IF_ARCS}",
            )


def _as_integer(word: str) -> int:
    return int(word) if word.isdecimal() and len(word) < 100 else -(10**100)


def _are_distinct(row: Row, spare: list[str], layout: Layout) -> bool:
    return len({*spare, *(row[1][column] for column in layout.columns)}) == len(spare) + 2


def _behave_as_vertices(spare: list[list[str]], vertices: set[str], sample: Sample, are_lists: bool) -> bool:
    """Weights may equal vertices by chance, but seldom fill the rows as lists of successors or pairs do."""
    values = {cell for cells in spare for cell in cells}
    if sample.is_whole and sample.are_apart:
        are_new_words = len(values) >= len(spare) and not (sample.header or all(map(is_number, values)))
        if are_new_words or 2 * len(sample.heads & values) > len(sample.heads) > 1:
            return True
    are_integers = all(map(str.isdecimal, values | sample.tails))
    if sample.is_ragged:
        return vertices == values or (are_lists and are_integers)
    if vertices != values:
        return False
    if sample.header:
        return are_lists or sample.is_numbered
    reach_as_far = not are_integers or 2 * max(map(_as_integer, values)) >= max(
        map(_as_integer, sample.tails)
    )
    are_pairs = len(spare[0]) > 1 and len(set(map(tuple, spare))) > 1 and not sample.are_apart
    return reach_as_far and (are_lists or are_pairs)
