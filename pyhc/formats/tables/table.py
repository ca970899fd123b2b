"""A text or a sheet as rows of cells, which the readers of arcs, matrices, points and lists share."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from pyhc.formats.catalogue import START_BYTES, is_numbers
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.preamble import MAX_OPENING_ROWS
from pyhc.formats.tables.rows import SAMPLE_ROWS, Row, filled, plain_columns, rows
from pyhc.formats.text.fields import blocks
from pyhc.formats.text.patterns import lazily

_SEPARATORS = "\t;|,"  # in order of preference, since the later ones also turn up within cells
_EXCEL_HINT = lazily(rb'(?i)"?sep=([,;|:\t])"?[,;]*\n')
_COMMENT = lazily(r"(?m)^[ \t]*+(#|%|//).*| # .*")
_QUOTED = lazily(r""""[^"]*"|“[^“”\n]*”|\{['"].*|(?<!\S)\([^()\n]*\)(?!\S)""")


# The first line; the wanted columns, if every row is plain; and the rows, which are split only on demand.
Block = tuple[int, list[list[str]] | None, Iterator[Row]]


class Table:
    """``hint`` is the format that was stated, or that the file's name suggests."""

    is_sheet = False

    def __init__(self, text: bytes, hint: str | None = None) -> None:
        self.text, self.hint, self.start = text, hint, text[:START_BYTES]
        self.is_numbers = is_numbers(text)
        self.comments: list[Row] = []  # among the rows of the sample
        self.fault: Fault | None = None  # that cut the sample short; another grammar may yet suit the text
        self._declared = _EXCEL_HINT.match(text) if b"=" in text[:6] else None

    @cached_property
    def separator(self) -> str | None:
        """None stands for blanks."""
        return self._declared[1].decode() if self._declared else separator_of(self.text, self.hint)

    @cached_property
    def sample(self) -> list[Row]:
        sample: list[Row] = []
        try:
            sample.extend(islice(self.rows(1 + bool(self._declared), self.comments), SAMPLE_ROWS))
        except Fault as fault:
            self.fault = fault
        return sample

    @property
    def body(self) -> list[Row]:
        """The rows of the sample that are past any titles."""
        return self.sample[min(len(self.sample) // 2, MAX_OPENING_ROWS) :]

    def shown(self, row: Row) -> str:
        return shown((self.separator or " ").join(row[1]))

    def above(self, line: int) -> str:
        return self.text[: self.offset_of(line)].decode()

    def offset_of(self, line: int) -> int:
        offset = 0
        for _ in range(line - 1):
            offset = self.text.find(b"\n", offset) + 1 or len(self.text)
        return offset

    def rows(self, first_line: int = 1, comments: list[Row] | None = None) -> Iterator[Row]:
        return rows(self.text[self.offset_of(first_line) :], self.separator, first_line, comments)

    def blocks(
        self, first_line: int, width: int, columns: Sequence[int], comments: list[Row]
    ) -> Iterator[Block]:
        """The rows in runs, none of which ends within a quoted cell."""
        remaining = blocks(self.text, self.offset_of(first_line))
        for line, block in remaining:
            pieces, quotes = [block], block.count(b'"') if self.separator else 0
            while quotes % 2 and (following := next(remaining, None)):
                pieces.append(following[1])
                quotes += following[1].count(b'"')
            block = b"".join(pieces)
            picked = plain_columns(block, self.separator, width, columns)
            yield line, picked, rows(block, self.separator, line, comments)


class Sheet(Table):
    """A workbook's cells. Its text serves to search for words, and for grammars that are no tables."""

    is_sheet = True

    def __init__(self, cells: list[list[str]], hint: str | None = None) -> None:
        super().__init__("".join("\t".join(row) + "\n" for row in cells).encode(), hint)
        self.separator, self._cells = "\t", cells

    def rows(self, first_line: int = 1, comments: list[Row] | None = None) -> Iterator[Row]:
        """A cell is a comment only if it is alone in its row."""
        for line, cells in enumerate(self._cells[first_line - 1 :], first_line):
            if (words := filled(cells)) and not (len(words) == 1 and re.match(r"(#|%|//)(?!\d)", words[0])):
                yield line, list(cells)

    def blocks(
        self, first_line: int, width: int, columns: Sequence[int], comments: list[Row]
    ) -> Iterator[Block]:
        yield first_line, None, self.rows(first_line)


def separator_of(text: bytes, hint: str | None) -> str | None:
    """The mark that parts the cells of most lines, or None for blanks."""
    start = text[:START_BYTES].decode(errors="ignore")
    if not any(mark in start for mark in _SEPARATORS):
        return None
    start = _QUOTED.sub("q", _COMMENT.sub("", start))
    lines = [line for line in start.split("\n") if line.strip(" \t,;|")][:SAMPLE_ROWS]
    later = lines[min(len(lines) // 2, MAX_OPENING_ROWS) :]  # past any title
    if hint == "tsv" and "\t" in start:
        return "\t"
    marks = _SEPARATORS
    if all(re.search(r"[,;] *\t", line) for line in later):
        marks = marks.replace("\t", "")

    def table(mark: str, lines: list[str]) -> list[list[str]]:
        return [cells for line in lines if len(cells := filled(line.split(mark))) > 1]

    def fit(mark: str) -> int:
        return len(lines) if len(table(mark, later)) == len(later) else len(table(mark, lines))

    best = max(marks, key=fit)
    if (cells := table(best, later)) and 2 * len(cells) >= len(later):
        return None if hint not in ("csv", "tsv") and _blanks_fit_better(later, cells, best) else best
    return None


def _blanks_fit_better(lines: list[str], table: list[list[str]], separator: str) -> bool:
    """Whether the mark is only padding, or lies within cells, as in ``0,0 1,2`` or ``a b 0,5``."""
    words = [line.split() for line in lines]
    if any(len(row) < 2 for row in words):
        return False
    if separator == "\t" and not any(" " in cell for cells in table for cell in cells[:2]):
        is_ragged = len({line.rstrip().count("\t") for line in lines}) > 1
        return is_ragged and len(set(map(len, words))) == 1
    if any(word.startswith(separator) or word.endswith(separator) for row in words for word in row[:2]):
        return False
    if all(any(re.match(r"\d+ +\d", cell) for cell in cells[:2]) for cells in table):
        return True
    return _shared_ends(table) == 0 < _shared_ends(words)


def _shared_ends(table: list[list[str]]) -> int:
    return len({cells[0] for cells in table} & {cells[1] for cells in table})
