"""Tells titles and a header from data, mostly by whether their words come up again as vertices."""

from __future__ import annotations

import re
from collections import Counter

from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.parsed import Options
from pyhc.formats.tables.columns import column_named, named_ends
from pyhc.formats.tables.rows import (
    COMMENT_MARKERS,
    MAX_OPENING_ROWS,
    SAMPLE_ROWS,
    Row,
    filled,
    is_number,
    rows,
    shown_row,
)

HEADER_OPTION = "say which with header=True or False (--header, --no-header)"

_SUREST_HEADINGS = ("from/to", "source/target")


class Opening:
    """The first rows of a table. Methods take the position of a row among them."""

    def __init__(self, text: bytes, sample: list[Row], separator: str | None, options: Options) -> None:
        self.text, self.sample, self.separator, self.options = text, sample, separator, options
        self.cells = [filled(cells) or cells for _, cells in sample]
        self.width = Counter(map(len, reversed(self.cells))).most_common(1)[0][0]

    def measure(self) -> tuple[int, bool]:
        """How many rows come before the data, and whether the last of them is a header."""
        header = self.options.header
        if header is False:
            return 0, False
        last = min(len(self.sample) - 1, MAX_OPENING_ROWS)
        for at in range(max(last, 1)):
            if self._is_named_header(at):
                return at + 1, True
            if self._is_plainly_data(at):
                break

        at = 0
        while at < last and (self._is_title(at) or self._is_words_above_numbers(at)):
            at += 1
        if at and len(self.cells[at - 1]) > 1 and not self._is_title(at - 1):
            return at, True
        if header and at and self.cells[at - 1][0].isdigit():
            return at, True  # a count on a line of its own
        if header:
            while at + 1 < last and self.is_stranger(at) and self.is_stranger(at + 1):
                at += 1
            return at + 1, True
        if at < last and self._is_doubtful(at):
            raise self._doubt(at)
        return at, False

    def _doubt(self, at: int) -> Fault:
        row = self.sample[at]
        return Fault(row[0], f"{shown_row(row, self.separator)} may be a header or an arc: {HEADER_OPTION}")

    def _is_named_header(self, at: int) -> bool:
        cells = self.sample[at][1]
        if names := [str(name) for name in self.options.columns or () if not str(name).isdigit()]:
            return all(column_named(name, cells) is not None for name in names)
        if not (columns := named_ends(cells)) or any(is_number(cell) for cell in cells):
            return False
        if self.separator is None and len(cells) > self.width and columns != (0, 1):
            return False  # a title such as "Roads from town to town"
        if self.options.header or self._is_words_above_numbers(at, weights_only=True):
            return True
        names = [cells[column] for column in columns]
        pair = "/".join(names).lower()
        if any(self._recurs(name, at) for name in names):
            if pair in _SUREST_HEADINGS:
                raise self._doubt(at)
            return False
        if pair in _SUREST_HEADINGS:
            return True
        # Above other letters "a b" is an arc, and so is "v1 v2" above "v3 v4".
        is_alike = self._is_like_the_rest(at) and pair not in ("u/v", "i/j")
        has_letters = all(re.search("[a-zA-Z]", name) for name in names)
        return has_letters and not is_alike and at + 1 < len(self.sample)

    def _is_plainly_data(self, at: int) -> bool:
        cells = self.cells[at]
        is_numeric = all(map(is_number, cells[:2]))
        return len(cells) == self.width > 1 and (is_numeric or not self.is_stranger(at))

    def _is_title(self, at: int) -> bool:
        cells = self.cells[at]
        if len(cells) == 1:
            return self.width > 1 and (cells[0].isdigit() or not self._recurs(cells[0], at))
        if self.separator or len(cells) == self.width or is_number(cells[0]) or not self.is_stranger(at):
            return False
        # "New York Boston" is an arc whose tail lacks its quotes, if Boston is a vertex.
        may_be_arc = (
            len(cells) == self.width + 1 > 2 and not is_number(cells[2]) and self._recurs(cells[2], at)
        )
        if may_be_arc and not self.options.header:
            raise self._doubt(at)
        return not may_be_arc and not self._is_words_above_numbers(at, weights_only=True)

    def _is_words_above_numbers(self, at: int, *, weights_only: bool = False) -> bool:
        """Whether the row has words for its ends, or for its weight, where the data has only numbers."""
        cells, below = self.cells[at], self.cells[at + 1 :]
        if len(cells) < 2 or not below:
            return False
        if len(cells) == self.width > 2 and not any(map(is_number, cells)):
            for column in range(2, len(cells)):
                if all(len(row) > column and is_number(row[column]) for row in below):
                    return weights_only or self.is_stranger(at)
        if weights_only or any(map(is_number, cells[:2])) or not self.is_stranger(at):
            return False
        return self._numbers_follow(at)

    def _numbers_follow(self, at: int) -> bool:
        numeric = [
            all(map(is_number, cells[:2])) for cells in self.cells[at + 1 :] if cells != self.cells[at]
        ]
        return any(numeric[:MAX_OPENING_ROWS]) and all(numeric[numeric.index(True) :])

    def _is_doubtful(self, at: int) -> bool:
        """Whether the row, as an arc, would stand apart from a graph that otherwise hangs together."""
        cells, below = self.cells[at], self.cells[at + 1 :]
        words = [cell for cell in cells[:2] if not is_number(cell)]
        if len(cells) < 2 or not words or any(self._recurs(word, at) for word in words):
            return False
        if all(is_number(cell) for row in below for cell in row[:2]):
            return True
        if not self.is_stranger(at):
            return False
        if len(words) == self.width and all(is_number(row[-1]) for row in below):
            return True
        ends = [cell for row in below for cell in row[:2]]
        return not self._is_like_the_rest(at) and len(set(ends)) < len(ends)

    def _is_like_the_rest(self, at: int) -> bool:
        """Whether the row's ends are single letters, or numbered names, of a kind that is found below."""
        shapes = {_shape(cell) for cells in self.cells[at + 1 :] for cell in cells[:2]}
        return all(
            _shape(cell) in shapes and (len(cell) == 1 or not cell.isalpha()) for cell in self.cells[at][:2]
        )

    def is_stranger(self, at: int) -> bool:
        return not any(self._recurs(cell, at) for cell in self.cells[at][:2])

    def _recurs(self, cell: str, at: int) -> bool:
        """Whether a cell of a row is also a cell of a later, different row."""
        own = self.cells[at]
        if any(cell in cells and cells != own for cells in self.cells[at + 1 :]):
            return True
        if len(self.sample) < SAMPLE_ROWS:
            return False
        word, found = cell.replace('"', '""').encode(), 0
        for _ in range(1000):  # a word that is part of more lines than this is no heading
            if (found := self.text.find(word, found)) < 0:
                return False
            start = self.text.rfind(b"\n", 0, found) + 1
            found = self.text.find(b"\n", found) + 1 or len(self.text)
            line = self.text[start:found].decode().strip()
            cells = filled([part.strip().strip('"') for part in line.split(self.separator)])
            if cell in cells and cells not in self.cells[: at + 1] and not line.startswith(COMMENT_MARKERS):
                return True
        return any(
            cell in cells for _, cells in rows(self.text[found:], self.separator) if filled(cells) != own
        )


def _shape(label: str) -> str:
    return "a" if len(label) == 1 and label.isalpha() else re.sub(r"\d+", "0", label)
