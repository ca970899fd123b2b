"""Splits lines into fields and reads their integers with NumPy, a block of lines at a time."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pyhc.formats.parsing.faults import Fault, TooLarge, shown, too_long

Numbers = NDArray[np.int64]
Mask = NDArray[np.bool_]

BLOCK_BYTES = 1 << 18  # small enough for a block's arrays to stay in the cache
MAX_ROW_BYTES = 1 << 24  # splitting a line takes many times its size
MAX_DIGITS = 18
_TAB, _NEWLINE, _RETURN, _SPACE, _ZERO, _MINUS = b"\t\n\r 0-"


def blocks(text: bytes, start: int = 0, stop: int | None = None) -> Iterator[tuple[int, bytes]]:
    """Runs of whole lines, each after the number of its first line and ending in a newline."""
    stop = len(text) if stop is None else stop
    line = line_at(text, start)
    while start < stop:
        end = text.find(b"\n", start + BLOCK_BYTES, stop) + 1 or stop
        if end - start > BLOCK_BYTES + MAX_ROW_BYTES:
            raise too_long(line_at(text, end - 1), "the line", MAX_ROW_BYTES)
        block = text[start:end]
        yield line, block if block.endswith(b"\n") else block + b"\n"
        line += block.count(b"\n")
        start = end


def line_at(text: bytes, offset: int) -> int:
    return text.count(b"\n", 0, offset) + 1


def count_in(word: bytes, line: int, what: str) -> int:
    """A header's count."""
    if not word.isdigit():
        raise Fault(line, f"{what} is {shown(word)}, not a whole number")
    if len(word) > 2 * MAX_DIGITS:
        raise TooLarge(line, f"{what} is {shown(word)}, far more than the limit")
    return int(word)


class Fields:
    """The fields of a block, numbered straight through, and its rows: the lines that have any.

    Row r is line ``lines[r]`` of the file, and holds ``widths[r]`` fields from field ``firsts[r]`` on.
    Fields are parted by blanks and by any of ``separators``.
    """

    def __init__(self, first_line: int, block: bytes, separators: bytes = b"") -> None:
        self.block = block
        self.codes = codes = np.frombuffer(block, np.uint8)
        in_field = (codes != _SPACE) & ((codes < _TAB) | (codes > _RETURN))
        for separator in separators:
            in_field &= codes != separator
        changes = np.flatnonzero(np.diff(in_field, prepend=False))
        self.starts, self.stops = changes[0::2].copy(), changes[1::2].copy()
        self.line_ends = np.flatnonzero(codes == _NEWLINE)
        fields_so_far = self.starts.searchsorted(self.line_ends)
        widths = np.diff(fields_so_far, prepend=0)
        rows = np.flatnonzero(widths)
        self.lines, self.widths = rows + first_line, widths[rows]
        self.firsts = fields_so_far[rows] - self.widths
        self._first_line = first_line

    def initials(self) -> NDArray[np.uint8]:
        """The first byte of each row."""
        return self.codes[self.starts[self.firsts]]

    def keep(self, rows: Mask) -> None:
        self.lines, self.firsts, self.widths = self.lines[rows], self.firsts[rows], self.widths[rows]

    def drop_comments(self, markers: bytes) -> None:
        """Drop the rows that start with a marker."""
        if any(marker in self.block for marker in markers):
            self.keep(~among(self.initials(), markers))

    def all_fields(self) -> Numbers:
        """The fields of the rows that have been kept."""
        before = self.widths.cumsum() - self.widths
        fields: Numbers = np.arange(self.widths.sum()) + (self.firsts - before).repeat(self.widths)
        return fields

    def word(self, field: int) -> bytes:
        return self.block[self.starts[field] : self.stops[field]]

    def line_of(self, field: int) -> int:
        return self._first_line + int(self.line_ends.searchsorted(self.starts[field]))

    def refuse(self, rows: Mask, expected: str) -> None:
        """Raise a fault at the first of these rows, if there are any."""
        if rows.any():
            row = int(rows.argmax())
            start = self.starts[self.firsts[row]]
            text = self.block[start : self.block.find(b"\n", start)]
            raise Fault(int(self.lines[row]), f"expected {expected}, not {shown(text)}")

    def try_integers(self, fields: Numbers, *, plain: bool = False) -> tuple[Numbers, Mask]:
        """The fields' values, and which are integers at all. ``007`` and ``-0`` are not plain ones."""
        starts, stops = self.starts[fields], self.stops[fields]
        negative = self.codes[starts] == _MINUS
        starts += negative
        lengths = stops - starts
        valid = (lengths > 0) & (lengths <= MAX_DIGITS)
        if plain:
            valid &= (self.codes[starts] != _ZERO) | ((lengths == 1) & ~negative)
        values = np.zeros(fields.shape, np.int64)
        for place in range(min(int(lengths.max(initial=0)), MAX_DIGITS), 0, -1):
            digits = (self.codes.take(stops - place, mode="clip") - np.uint8(_ZERO)) * (lengths >= place)
            valid &= digits < 10
            values *= 10
            values += digits
        return np.negative(values, out=values, where=negative), valid

    def integers(self, fields: Numbers) -> Numbers:
        values, valid = self.try_integers(fields)
        if not valid.all():
            field = int(fields[~valid][0])
            raise Fault(self.line_of(field), f"{shown(self.word(field))} is not a vertex number")
        return values


def fields_in(text: bytes, start: int, comment_markers: bytes) -> Iterator[Fields]:
    """The text from an offset on, a block at a time, less the rows that start with a marker."""
    for first_line, block in blocks(text, start):
        fields = Fields(first_line, block)
        fields.drop_comments(comment_markers)
        yield fields


def among(codes: NDArray[np.uint8], letters: bytes) -> Mask:
    table = np.zeros(256, bool)
    table[list(letters)] = True
    return table[codes]


def plain_blanks(text: bytes) -> bytes:
    """The text with the no-break spaces of a pasted page as ordinary ones."""
    return text if text.isascii() else text.replace("\xa0".encode(), b" ")
