"""The other things that a table may be, when no header names the ends of its arcs."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from itertools import takewhile

from pyhc.formats.catalogue import START_BYTES
from pyhc.formats.parsing.labels import are_consecutive
from pyhc.formats.parsing.likeness import are_dense, lists_neighbours
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.parsing.preamble import without_comments
from pyhc.formats.parsing.successor_lists import Shape, shape_of
from pyhc.formats.tables.columns import is_weight_heading
from pyhc.formats.tables.layout import Layout
from pyhc.formats.tables.rows import Row, filled, is_number


class Sample:
    """The rows that were looked at, from the first end on.

    The table has ``total`` rows and ``order`` vertices. ``last`` has its last row, if that is not among them.
    """

    def __init__(self, text: bytes, layout: Layout, parsed: Parsed, seen: list[Row]) -> None:
        self.total, self.order = len(parsed.ends), len(parsed.labels)
        self.header, self.is_whole = layout.header or [], len(seen) == self.total
        self.last = [_last_words(text)] if len(layout.sample) < self.total else []
        self.firsts = {cells[0] for _, cells in seen}
        self.rows = [filled(cells[min(layout.columns) :]) for _, cells in seen]
        self.height, self.width = len(seen), len(self.rows[-1])
        self.is_ragged = len({len(cells) for _, cells in seen}) > 1
        self.tails, self.heads = ({cells[column] for _, cells in seen} for column in layout.columns)
        self.ends, self.shared = self.tails | self.heads, len(self.tails & self.heads)
        self.has_loops = any(row[:1] == row[1:2] for row in self.rows)
        self.is_numbered = self.height > 2 and are_consecutive([row[0] for row in self.rows])
        self.cells = {cell for row in self.rows for cell in row}
        self.is_numeric = all(map(is_number, self.cells)) and not any(map(is_weight_heading, self.header))
        self.is_block = self.is_numeric and self.width > 2 and not self.is_ragged
        # The marks of a graph's vertices: most heads are tails too, or no number is left out.
        self.hangs_together = not self.has_loops and self.height > 2 and 2 * self.shared >= len(self.heads)
        self.is_dense = not self.has_loops and are_dense(self.ends)


def _last_words(text: bytes) -> list[str]:
    line = without_comments(text[-START_BYTES:]).rstrip().rpartition(b"\n")[2]
    return re.findall(r"[^\s,;|]+", line.decode(errors="ignore"))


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
    """Whether the rows are points, or each has a new name beside a number or a new number beside a name."""
    if [heading.lower() for heading in sample.header[-2:]] == ["x", "y"]:
        is_graph = sample.hangs_together or sample.is_dense
        return not is_graph if sample.is_numeric else len(sample.header) > 2
    kinds = [{cell.lstrip("-")[:1].isdigit() for cell in column} for column in (sample.tails, sample.heads)]
    return sample.is_whole and len(sample.tails) == sample.height > 1 and kinds[0].isdisjoint(kinds[1])


def _is_prose(sample: Sample) -> bool:
    are_all_new = not sample.header and len(sample.ends) == 2 * sample.height
    return are_all_new and any(end.count(" ") > 2 for end in sample.ends)


def _shape_of_lists(sample: Sample, text: bytes, layout: Layout) -> Shape | None:
    """The first rows and the last rule out most tables. Only those that pass are read again in full."""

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
        if shape.fits(numbers(cells for _, cells in layout.rows(text))[skipped:]):
            return shape
    return None


def rival_of(sample: Sample, text: bytes, layout: Layout) -> str | None:
    """What else the table seems to be, and what to do about it."""
    if _is_metis(sample):
        return "a METIS file, whose line i lists the neighbours of i: start each with its vertex and ':'"
    if (sample.is_numeric or layout.arrow) and (shape := _shape_of_lists(sample, text, layout)):
        return str(shape) + "; if a row has several arcs, write one pair a line" * shape.is_bare
    return next((rival for rival, fits in _RIVALS.items() if fits(sample)), None)


_RIVALS: dict[str, Callable[[Sample], bool]] = {
    "several graphs, each below its counts: give each a file": _is_several_lists,
    "several graphs, each below a caption: give each a file": _starts_with_caption,
    "vertices with their names, and then arcs: keep only the arcs": _is_names_and_arcs,
    "a matrix that is not square, or several matrices: a file must hold one": _is_misshapen_matrix,
    "a matrix, which needs format='matrix' (--format matrix), or rows of many vertices, which need one pair"
    " a line": _is_matrix,
    "numbered rows, such as points with their coordinates": _is_numbered_rows,
    "a list of vertices with their properties": _is_properties,
    "prose": _is_prose,
}
