"""Works out how a table of arcs is laid out: its titles, its header, and the roles of its columns."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.parsed import Options
from pyhc.formats.tables.columns import (
    chosen_columns,
    likely_columns,
)
from pyhc.formats.tables.headings import Opening
from pyhc.formats.tables.rows import ARROWS, Row, cell_at, is_number
from pyhc.formats.tables.table import Table


class Layout:
    """``opening`` has the titles and the header, and ``sample`` the first rows of data."""

    def __init__(self, table: Table, options: Options) -> None:
        self.table, rows = table, table.sample
        if table.fault or not rows:
            raise table.fault or Fault(1, "the file holds no arcs, only comments or empty rows")

        judge = Opening(table, options)
        skipped, has_header = judge.measure()
        header = rows[skipped - 1][1] if has_header else None
        # The header, if it is no arc when it comes again, as in joined files.
        self.repeated = header if header and judge.is_stranger(skipped - 1) else None
        if header and skipped < len(rows) and _is_part_of_header(rows[skipped:]):
            skipped += 1
        self.opening = rows[:skipped]
        self.sample = sample = [row for row in rows[skipped:] if row[1] != self.repeated]
        if not sample:
            raise Fault(self.opening[-1][0], f"no arcs follow {table.shown(self.opening[-1])}")

        middles = {cell_at(cells, 1) for _, cells in sample}
        has_arrow = len(middles) == 1 and middles <= set(ARROWS) and not options.columns
        self.arrow = middles.pop() if has_arrow else None  # that fills the column between the ends
        if options.columns:
            tail, head = chosen_columns(options.columns, header, sample[0][0])[:2]
        else:
            tail, head = (0, 2) if has_arrow else likely_columns(header, sample)
        if header and min(tail, head) and all(len(row[1]) == len(header) + 1 for row in sample):
            header = ["", *header]  # R writes no heading over its row names
        self.header, self.columns = header, (tail, head)

    def spare(self, cells: list[str]) -> dict[int, str]:
        """A row's cells other than its ends, by column."""
        taken = (*self.columns, 1) if self.arrow else self.columns
        return {column: cell for column, cell in enumerate(cells) if cell and column not in taken}

    def rows(self) -> Iterator[Row]:
        """All those of data."""
        return (row for row in self.table.rows(self.sample[0][0]) if row[1] != self.repeated)

    def heading(self, column: int) -> str:
        return cell_at(self.header or [], column)

    def notes(self) -> list[str]:
        notes = []
        for row in self.opening:
            kind = "header row" if self.header and row[1] == self.header[-len(row[1]) :] else "row"
            notes.append(f"skipped the {kind} {self.table.shown(row)}")
        return notes


def _is_part_of_header(below_header: list[Row]) -> bool:
    """Whether the first of these rows is a rule, or gives units."""
    (_, first), *others = below_header
    has_no_ends = all(re.fullmatch(r"[-=:]*", cell) for cell in first[:2]) and not any(map(is_number, first))
    return has_no_ends and not any(cells[:2] == first[:2] for _, cells in others)
