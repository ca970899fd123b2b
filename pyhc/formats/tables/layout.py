"""Works out how a table of arcs is laid out: its titles, its header, and the roles of its columns."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.parsed import Options
from pyhc.formats.tables.columns import chosen_columns, likely_columns
from pyhc.formats.tables.headings import Opening
from pyhc.formats.tables.rows import ARROWS, Row, is_number, shown_row
from pyhc.formats.tables.table import Table


class Layout(NamedTuple):
    table: Table
    opening: list[Row]  # the titles and the header
    header: list[str] | None
    repeated: list[str] | None  # the header, if it is no arc when it comes again, as in joined files
    sample: list[Row]  # the first rows of data
    columns: tuple[int, int]
    arrow: str | None  # that fills the column between the ends

    def spare(self, cells: list[str]) -> dict[int, str]:
        """A row's cells other than its ends, by column."""
        taken = (*self.columns, 1) if self.arrow else self.columns
        return {column: cell for column, cell in enumerate(cells) if cell and column not in taken}

    def rows(self) -> Iterator[Row]:
        """All those of data."""
        return (row for row in self.table.rows(self.sample[0][0]) if row[1] != self.repeated)

    def shown(self, row: Row) -> str:
        return shown_row(row, self.table.separator)

    def heading(self, column: int) -> str:
        return "".join((self.header or [])[column : column + 1])

    def notes(self) -> list[str]:
        kinds = [
            "header row" if self.header and cells == self.header[-len(cells) :] else "row"
            for _, cells in self.opening
        ]
        return [
            f"skipped the {kind} {self.shown(row)}" for kind, row in zip(kinds, self.opening, strict=True)
        ]


def layout_of(table: Table, options: Options) -> Layout:
    sample = table.sample
    if table.fault:
        raise table.fault
    if not sample:
        raise Fault(1, "the file holds no arcs, only comments or empty rows")

    judge = Opening(table, options)
    skipped, has_header = judge.measure()
    header = sample[skipped - 1][1] if has_header else None
    repeated = header if header and judge.is_stranger(skipped - 1) else None
    if header and skipped < len(sample) and _is_part_of_header(sample[skipped:]):
        skipped += 1
    opening, sample = sample[:skipped], [row for row in sample[skipped:] if row[1] != repeated]
    if not sample:
        raise Fault(opening[-1][0], f"no arcs follow {shown_row(opening[-1], table.separator)}")

    middles = {"".join(cells[1:2]) for _, cells in sample}
    arrow = middles.pop() if len(middles) == 1 and middles <= set(ARROWS) and not options.columns else None
    if options.columns:
        tail, head = chosen_columns(options.columns, header, sample[0][0])[:2]
    else:
        tail, head = (0, 2) if arrow else likely_columns(header, sample)
    if header and not arrow and all(len(cells) == len(header) + 1 for _, cells in sample) and min(tail, head):
        header = ["", *header]  # R writes no heading over its row names
    return Layout(table, opening, header, repeated, sample, (tail, head), arrow)


def _is_part_of_header(below_header: list[Row]) -> bool:
    """Whether the first of these rows is a rule, or gives units."""
    (_, first), *others = below_header
    has_no_ends = all(re.fullmatch(r"[-=:]*", cell) for cell in first[:2]) and not any(map(is_number, first))
    return has_no_ends and not any(cells[:2] == first[:2] for _, cells in others)
