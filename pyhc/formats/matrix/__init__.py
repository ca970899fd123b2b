"""Adjacency matrices and tables of distances, as text or CSV."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from pyhc.formats.catalogue import START_BYTES, module_of
from pyhc.formats.matrix.grid import MAX_ORDER, Grid
from pyhc.formats.parsing.faults import Fault, TooLarge
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import as_stated, without_comments
from pyhc.formats.tables.rows import Row, rows

_SEPARATORS = "\t;|&,"
_RULE = re.compile(r"[-=:+|]{3,}|\\hline|\\(?:begin|end)\{.*|sep=").fullmatch


def parse(text: bytes, options: Options) -> Parsed:
    if parsed := recognised(text, options._replace(format="matrix")):
        return parsed
    if b"[" in text or b"{" in text:
        bracketed: Parsed = module_of("pairs").parse(text, options._replace(format="matrix"))
        return bracketed
    raise Fault(1, "expected a square table of numbers, with any names along its top or its side")


def recognised(text: bytes, options: Options) -> Parsed | None:
    """The graph, if the text is evidently a matrix. Of a long table of another kind, little is read."""
    start = without_comments(text[:START_BYTES])
    for separator in [*(mark for mark in _SEPARATORS if mark.encode() in start), None]:
        grid = Grid()
        try:
            if not all(map(grid.add, _rows(text, separator))):
                continue
        except TooLarge:
            raise
        except Fault:
            continue  # the quotes do not suit this separator
        if parsed := grid.parsed(options):
            lines = islice(re.finditer(rb"(?m)^.*", text), grid.first_line - 1)
            return as_stated(parsed, b"\n".join(line[0] for line in lines).decode())
    return None


def _rows(text: bytes, separator: str | None) -> Iterator[Row]:
    for line, cells in rows(text, separator):
        if all(_RULE(cell) for cell in cells if cell):
            continue
        if not separator and len(cells) == 1 and re.fullmatch("[01]{3,}", cells[0]):
            cells = list(cells[0][: 2 * MAX_ORDER])
        elif not separator:
            cells = [cell for cell in cells if cell not in ("|", ":")] or cells
        cells[-1] = cells[-1].removesuffix("\\hline").rstrip(";\\ ")
        yield line, cells
