"""Refuses a table of arcs that may mean something else, by the first of `_RULES` that it breaks.

Each cell must be an end, or under a heading, or in a column of numbers or of words that are no vertices. No
rule changes the graph.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from itertools import islice, takewhile

import numpy as np

from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.labels import are_consecutive
from pyhc.formats.parsing.likeness import are_dense, lists_neighbours
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.parsing.successor_lists import shape_of
from pyhc.formats.tables.columns import COLUMNS_OPTION, is_weight_heading, named_ends
from pyhc.formats.tables.layout import Layout
from pyhc.formats.tables.rows import Row, filled, is_number
from pyhc.formats.tables.sample import Finding, Sample, doubtful_cells

_RIVAL = "this seems to be "
_AS_POINTS = "points need format='points' (--format points)"
_AS_MATRIX = "which needs format='matrix' (--format matrix)"
_AS_LISTS = "start each with its vertex and ':'"
_MOST_APART = 100  # rows; where more stand apart, that is the graph's nature
_TOTAL = r"(?i)(grand |sub)?totals?"
_COUNTED = _TOTAL + "|sum|count|page|rows|records|arcs|edges|nodes|vertices"  # beside a number
_VERTEX_HEADING = r"(?i)id|name|label|(node|vertex)[ _]?(id|name)?"
_WORD = r"[^\W\d]{2}\D*"


def lint(layout: Layout, parsed: Parsed, seen: list[Row], *, is_stated: bool) -> list[str]:
    """``seen`` has the first rows, and more of every width. A stated format gets at most a note."""
    has_names, sample = isinstance(parsed.labels[0], str), Sample(layout, parsed, seen)
    if is_stated:
        split = has_names and doubtful_cells(sample)  # such as "New York Boston"
        return [f"line {split[0][0]} may hold more than two vertices: {split[1]}"] if split else []
    for breaks, message in _RULES:
        is_rival = message.startswith(_RIVAL)  # a header that names the ends rules those out
        if not (is_rival and sample.is_named) and (finding := breaks(sample)):
            row, detail = (seen[0], "") if finding is True else finding
            cause = message.format(row=layout.table.shown(row), detail=detail)
            raise Fault(row[0], f"{cause}; if each row is one arc, name its ends with {COLUMNS_OPTION}")
    if has_names:
        from pyhc.formats.parsing.odd_labels import check_labels

        advice = f"mend the row or, to keep the label just as it stands, name the ends with {COLUMNS_OPTION}"
        check_labels(parsed, layout.table.text, advice, are_named=sample.is_named)
    return []


def _heads_weights(sample: Sample) -> Finding | None:
    layout = sample.layout
    return (layout.opening[-1], "") if is_weight_heading(layout.heading(layout.columns[1])) else None


def _lacks_arrows(sample: Sample) -> bool:
    if not (arrow := sample.layout.arrow):
        return False
    text = sample.layout.table.text.translate(bytes.maketrans(b"\t,;|", b"    "))
    return text.count(f" {arrow} ".encode()) < sample.total


def _is_metis(sample: Sample) -> bool:
    rows = sample.rows
    if not sample.is_numeric:
        return False
    if rows[0][0] == str(len(rows) - 1):  # the counts; a weight may follow each neighbour
        return any(lists_neighbours([row[::step] for row in rows[1:]]) for step in (1, 1 + sample.is_ragged))
    return max(sample.width, sample.height - 1) > 2 and lists_neighbours(rows)


def _is_several_lists(sample: Sample) -> bool:
    """Whether each of several lists starts with its numbers of vertices and arcs."""
    at, count = 0, 0
    while at < sample.height and all(cell.isdecimal() and len(cell) < 9 for cell in sample.rows[at][:2]):
        n, m = map(int, sample.rows[at][:2])
        if m < 3 or len({end for row in sample.rows[at + 1 : at + m + 1] for end in row[:2]}) != n:
            break
        at, count = at + m + 1, count + 1
    return count > 1 and at == sample.height


def _starts_with_caption(sample: Sample) -> bool:
    is_caption = re.fullmatch(r"(?i)(graph|case|test|example|instance) #?[01]:?", " ".join(sample.rows[0]))
    return bool(is_caption) and sample.rows[0][0] not in sample.heads


def _is_names_and_arcs(sample: Sample) -> bool:
    """Whether numbered names come first, and then pairs of their numbers."""
    rows = sample.rows + sample.last
    named = list(takewhile(lambda row: not all(map(is_number, row[:2])), rows))
    is_mixed = 2 < len(named) < len(rows) and all(all(map(is_number, row[:2])) for row in rows[len(named) :])
    return is_mixed and are_consecutive([row[0] for row in named])


def _is_misshapen_matrix(sample: Sample) -> bool:
    if sample.height > 1 and sample.firsts <= set(sample.header):
        return True
    if sample.height < 3 or sample.width < 3:
        return False
    diagonal = (cell for at, row in enumerate(sample.rows) for cell in row[at % sample.width :][:1])
    is_hollow = sample.is_block and not any(cell.strip("0.") for cell in diagonal)
    return is_hollow or (sample.ends <= {"0", "1", "-1"} and (sample.is_block or sample.has_loops))


def _is_matrix(sample: Sample) -> bool:
    if sample.height == sample.width == 2:
        return sample.cells <= {"0", "1"} and sample.has_loops
    if not sample.is_block or sample.width < max(sample.height, 4) or sample.hangs_together:
        return False
    # Weights and times are seldom written as the ends are.
    forms = {(len(cell), cell.isdigit()) for cell in sample.ends}
    are_alike = [(len(cell), cell.isdigit()) in forms for row in sample.rows for cell in row[2:]]
    if sample.height == sample.width and not sample.is_dense:
        return any(are_alike)
    return not sample.header and (are_dense(sample.cells) or all(are_alike))


def _is_numbered_rows(sample: Sample) -> bool:
    are_strangers = not sample.is_dense and 2 * len(sample.heads - sample.tails) > sample.height > 3
    return sample.is_block and sample.is_numbered and sample.is_whole and (sample.has_loops or are_strangers)


def _is_properties(sample: Sample) -> bool:
    """Whether each row has a new name beside a number or a new number beside a name."""
    kinds = [{cell.lstrip("-")[:1].isdigit() for cell in column} for column in (sample.tails, sample.heads)]
    return sample.is_whole and len(sample.tails) == sample.height > 1 and kinds[0].isdisjoint(kinds[1])


def _is_prose(sample: Sample) -> bool:
    are_all_new = not sample.header and len(sample.ends) == 2 * sample.height
    return are_all_new and any(end.count(" ") > 2 for end in sample.ends)


def _lists_successors(sample: Sample) -> Finding | None:
    """The first rows and the last rule out most tables. Only those that pass are read again in full."""
    layout = sample.layout
    if not (sample.is_numeric or layout.arrow):
        return None

    def numbers(rows: Iterable[list[str]]) -> list[list[str]]:
        return [[cell for cell in filled(cells) if cell != layout.arrow] for cells in rows]

    rows = numbers([*(cells for _, cells in layout.sample), *sample.last])
    if not any(len(row) > 2 or row[-1:] == ["-1"] for row in rows):
        return None
    # The first two columns of short bare lists would show most of the vertices.
    has_too_few_ends = bool(sample.last) and max(map(len, rows)) < 5 and 2 * sample.order < sample.total
    may_start_with_counts = len(rows[0]) <= 3 and rows[0][0] == str(sample.total - 1)
    for skipped in range(1 + may_start_with_counts):
        shape = shape_of(rows[skipped:], sample.total - skipped)
        if not shape or (shape.is_bare and has_too_few_ends):
            continue
        if shape.fits(numbers(cells for _, cells in layout.rows())[skipped:]):
            advice = "; if a row has several arcs, write one pair a line" * shape.is_bare
            return layout.sample[0], f"{shape}{advice}"
    return None


def _marks_absent_arcs(sample: Sample) -> bool:
    """Whether the table is a matrix with a row for each cell, which says whether the arc is there."""
    if sample.width != 3 or {row[-1].lower() for row in sample.rows} not in ({"0", "1"}, {"false", "true"}):
        return False
    n, heading = len(sample.ends), sample.layout.heading(max(sample.layout.columns) + 1)
    return sample.height == n * n or bool(re.fullmatch("(?i)(is_?)?(connected|adjacent|edge|arc)", heading))


def _stray_row(sample: Sample) -> Finding | None:
    """A row that shares no vertex with any other. An arc may do so too, so its words must tell."""
    labels, (tails, heads) = sample.parsed.labels, sample.parsed.ends.T
    if not isinstance(labels[0], str):
        return None
    rows_with = np.bincount(np.append(tails, heads[heads != tails]))
    apart = np.flatnonzero((rows_with[tails] == 1) & (rows_with[heads] == 1)).tolist()
    for at in apart if len(apart) <= min(_MOST_APART, len(tails) // 2) else ():
        ends = [str(labels[tails[at]]), str(labels[heads[at]])]
        is_footer = any(re.fullmatch(_COUNTED if any(map(is_number, ends)) else _TOTAL, end) for end in ends)
        are_headings = named_ends(ends) == (0, 1) or re.fullmatch(_VERTEX_HEADING, ends[0])
        if is_footer:
            seems = "a total or a count: delete it"
        elif are_headings and at + 1 < len(tails) and all(re.fullmatch(_WORD, end) for end in ends):
            seems = "a header: keep only the table of arcs, under one header"
        else:
            continue
        return next(islice(sample.layout.rows(), at, None)), seems
    return None


_RULES: list[tuple[Callable[[Sample], Finding | bool | None], str]] = [
    (_heads_weights, "{row} names only one column of vertices"),
    (_lacks_arrows, "only some rows have an arrow: use format='pairs' (--format pairs)"),
    (_is_metis, _RIVAL + f"a METIS file, whose line i lists the neighbours of i: {_AS_LISTS}"),
    (_lists_successors, _RIVAL + "{detail}"),
    (_is_several_lists, _RIVAL + "several graphs, each below its counts: give each a file"),
    (_starts_with_caption, _RIVAL + "several graphs, each below a caption: give each a file"),
    (_is_names_and_arcs, _RIVAL + "vertices with their names, and then arcs: keep only the arcs"),
    (_is_misshapen_matrix, _RIVAL + "a matrix that is not square, or several matrices: a file must hold one"),
    (_is_matrix, _RIVAL + f"a matrix, {_AS_MATRIX}, or rows of many vertices, which need one pair a line"),
    (_is_numbered_rows, _RIVAL + f"numbered rows: {_AS_POINTS}"),
    (_is_properties, _RIVAL + f"a list of vertices with their properties: {_AS_POINTS}"),
    (_is_prose, _RIVAL + "prose"),
    (_marks_absent_arcs, "rows that end in 0 may be no arcs: delete them"),
    (doubtful_cells, "{row} may hold more than two vertices: {detail}"),
    (_stray_row, "{row} seems to be {detail}"),
]
