"""Adjacency matrices and tables of distances, as text or CSV."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pyhc.formats.catalogue import module_of
from pyhc.formats.matrix.grid import MAX_ORDER, Grid
from pyhc.formats.parsing.faults import Fault, TooLarge
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import as_stated, without_comments
from pyhc.formats.tables.rows import Row, rows
from pyhc.formats.tables.table import Table

_SEPARATORS = "\t;|&,"
_RULE = re.compile(r"[-=:+|]{3,}|\\hline|\\(?:begin|end)\{.*|sep=").fullmatch


def parse_table(table: Table, options: Options) -> Parsed:
    options = options._replace(format="distances" if options.format == "distances" else "matrix")
    if parsed := recognised(table, options):
        return parsed
    if b"[" in table.text or b"{" in table.text:
        bracketed: Parsed = module_of("pairs").parse(table.text, options)
        return bracketed
    raise Fault(1, "expected a square table of numbers, with any names along its top or its side")


def recognised(table: Table, options: Options) -> Parsed | None:
    """The graph, if the text is evidently a matrix. Of a long table of another kind, little is read."""
    start = without_comments(table.start)
    # Cells such as 1,5, rules and empty cells can hide a matrix's separator, so each gets a turn.
    marks = [*(mark for mark in _SEPARATORS if mark.encode() in start), None]
    for separator in [table.separator] if table.is_sheet else marks:
        grid = Grid()
        try:
            if not all(map(grid.add, _rows(table, separator))):
                continue
        except TooLarge:
            raise
        except Fault:
            continue  # the quotes do not suit this separator
        if parsed := grid.parsed(options):
            return as_stated(parsed, table.above(grid.first_line))
    return None


def _rows(table: Table, separator: str | None) -> Iterator[Row]:
    for line, cells in table.rows() if separator == table.separator else rows(table.text, separator):
        if all(_RULE(cell) for cell in cells if cell):
            continue
        if not separator and len(cells) == 1 and re.fullmatch("[01]{3,}", cells[0]):
            cells = list(cells[0][: 2 * MAX_ORDER])
        elif not separator:
            cells = [cell for cell in cells if cell not in ("|", ":")] or cells
        cells[-1] = cells[-1].removesuffix("\\hline").rstrip(";\\ ")
        yield line, cells
