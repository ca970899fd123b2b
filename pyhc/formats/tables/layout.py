"""Works out how a table of arcs is laid out: its separator, title, header and columns."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.parsed import Options
from pyhc.formats.tables.columns import chosen_columns, likely_columns
from pyhc.formats.tables.headings import Opening
from pyhc.formats.tables.rows import SAMPLE_ROWS, Row, is_number, rows, shown_row
from pyhc.formats.tables.separators import separator_of
from pyhc.formats.text.patterns import lazily

ARROWS = dict.fromkeys(["->", "-->", "=>", ">", "→"], True) | dict.fromkeys(["--", "-", "<->"], False)
_EXCEL_HINT = lazily(rb'(?i)"?sep=([,;|:\t])"?[,;]*\n')


class Layout(NamedTuple):
    separator: str | None  # None: blanks
    opening: list[Row]  # the titles and the header
    header: list[str] | None
    repeated: list[str] | None  # the header, if it is no arc when it comes again, as in joined files
    sample: list[Row]  # the first rows of data
    columns: tuple[int, int]
    arrow: str | None  # that fills the column between the ends
    start: int  # of the first row of data, in the text

    def spare(self, cells: list[str]) -> dict[int, str]:
        """A row's cells other than its ends, by column."""
        taken = (*self.columns, 1) if self.arrow else self.columns
        return {column: cell for column, cell in enumerate(cells) if cell and column not in taken}

    def rows(self, text: bytes) -> Iterator[Row]:
        """All those of data."""
        table = rows(text[self.start :], self.separator, self.sample[0][0])
        return (row for row in table if row[1] != self.repeated)

    def heading(self, column: int) -> str:
        return "".join((self.header or [])[column : column + 1])

    def notes(self) -> list[str]:
        kinds = [
            "header row" if self.header and cells == self.header[-len(cells) :] else "row"
            for _, cells in self.opening
        ]
        return [
            f"skipped the {kind} {shown_row(row, self.separator)}"
            for kind, row in zip(kinds, self.opening, strict=True)
        ]


def layout_of(text: bytes, options: Options) -> Layout:
    declared = _EXCEL_HINT.match(text) if b"=" in text[:6] else None
    separator = declared[1].decode() if declared else separator_of(text, options.format or "arcs")
    sample = list(islice(rows(text, separator), bool(declared), SAMPLE_ROWS + bool(declared)))
    if not sample:
        raise Fault(1, "the file holds no arcs, only comments or empty rows")

    judge = Opening(text, sample, separator, options)
    skipped, has_header = judge.measure()
    header = sample[skipped - 1][1] if has_header else None
    repeated = header if header and judge.is_stranger(skipped - 1) else None
    if header and skipped < len(sample) and _is_part_of_header(sample[skipped:]):
        skipped += 1
    opening, sample = sample[:skipped], [row for row in sample[skipped:] if row[1] != repeated]
    if not sample:
        raise Fault(opening[-1][0], f"no arcs follow {shown_row(opening[-1], separator)}")

    middles = {"".join(cells[1:2]) for _, cells in sample}
    arrow = middles.pop() if len(middles) == 1 and middles <= set(ARROWS) and not options.columns else None
    if options.columns:
        columns = chosen_columns(options.columns, header, sample[0][0])
    else:
        columns = (0, 2) if arrow else likely_columns(header, sample)
    if header and not arrow and all(len(cells) == len(header) + 1 for _, cells in sample) and min(columns):
        header = ["", *header]  # R writes no heading over its row names
    start = 0
    for _ in range(sample[0][0] - 1):
        start = text.index(b"\n", start) + 1
    return Layout(separator, opening, header, repeated, sample, columns, arrow, start)


def _is_part_of_header(below_header: list[Row]) -> bool:
    """Whether the first of these rows is a rule, or gives units."""
    (_, first), *others = below_header
    has_no_ends = all(re.fullmatch(r"[-=:]*", cell) for cell in first[:2]) and not any(map(is_number, first))
    return has_no_ends and not any(cells[:2] == first[:2] for _, cells in others)
