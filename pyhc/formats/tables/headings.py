"""Tells titles and a header from data, mostly by whether their words come up again as vertices."""

from __future__ import annotations

import re
from collections import Counter
from typing import Literal

from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.parsed import Options
from pyhc.formats.parsing.preamble import COMMENT_MARKERS, HEADER_OPTION, MAX_OPENING_ROWS, states_size
from pyhc.formats.tables.columns import column_named, is_weight_heading, named_ends
from pyhc.formats.tables.rows import SAMPLE_ROWS, cell_at, filled, is_number
from pyhc.formats.tables.table import Table
from pyhc.formats.text.patterns import lazily

Kind = Literal["title", "header", "data", "doubtful"]

_SUREST_HEADINGS = ("from/to", "source/target")
_MOST_LINES_SEARCHED = 1000
_SYNTAX = lazily(r"->|→|\w--\w|[\[{][^]}]*+$|\(\w+,\w+\)|^\w[-,;]\w$")  # which no title has


class Opening:
    """Tells titles and a header from data, mostly by whether their words come up again as vertices.

    Methods take the position of a row among the first rows of the table.
    """

    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.sample, self.options = table, table.sample, options
        self.cells = [filled(cells) or cells for _, cells in table.sample]
        widths = Counter(map(len, reversed(self.cells)))
        self.width = max(widths, key=widths.__getitem__)
        self._found: dict[str, list[list[str]]] = {}

    def measure(self) -> tuple[int, bool]:
        """How many rows come before the data, and whether the last of them is a header."""
        if self.options.header is False:
            return 0, False
        last = min(len(self.sample) - 1, MAX_OPENING_ROWS)
        for at, cells in enumerate(self.cells[: max(last, 1)]):
            if self._names_the_ends(at):
                return at + 1, True
            if len(cells) == self.width > 1 and (all(map(is_number, cells[:2])) or not self.is_stranger(at)):
                break

        kinds: list[Kind] = []
        while len(kinds) < last and (kind := self._kind(len(kinds))) != "data":
            kinds.append(kind)
        if "doubtful" in kinds and not self.options.header:
            raise self._doubt(kinds.index("doubtful"))
        if kinds and kinds[-1] != "title":
            return len(kinds), True
        # A count on a line of its own is the header, unless it is a contest's number of cases.
        is_counted = kinds and re.fullmatch(r"[2-9]|\d\d+", self.cells[len(kinds) - 1][0])
        has_header = bool(self.options.header and not is_counted)
        return len(kinds) + has_header, has_header

    def _doubt(self, at: int) -> Fault:
        row = self.sample[at]
        return Fault(row[0], f"{self.table.shown(row)} may be a header or an arc: {HEADER_OPTION}")

    def _names_the_ends(self, at: int) -> bool:
        cells = self.sample[at][1]
        if names := [str(name) for name in self.options.columns or () if not str(name).isdigit()]:
            return all(column_named(name, cells) is not None for name in names)
        if not (columns := named_ends(cells)) or any(map(_is_amount, cells)):
            return False
        if self.table.separator is None and len(cells) > self.width and columns != (0, 1):
            return False  # a title such as "Roads from town to town"
        has_weights = any(map(is_weight_heading, cells)) or self._heads_numbers(at, range(2, self.width))
        names = [cells[column] for column in columns]
        pair, recurs = "/".join(names).lower(), any(self._recurs(name, at) for name in names)
        if has_weights or (self.options.header and not (at and recurs)):  # "A B" may be the first arc
            return True
        if pair in _SUREST_HEADINGS:
            if recurs:
                raise self._doubt(at)
            return True
        # Above other letters "a b" is an arc, and so is "v1 v2" above "v3 v4".
        is_alike = self._is_like_the_rest(at) and pair not in ("u/v", "i/j")
        return not (recurs or is_alike) and at + 1 < len(self.sample)

    def _kind(self, at: int) -> Kind:
        cells, ends_below = self.cells[at], [cell for row in self.cells[at + 1 :] for cell in row[:2]]
        if len(cells) == 1 and cells[0].isdigit() and self.width > 1:
            return "title"  # a count
        if states_size(" ".join(cells)) and len(cells[0]) > 1 and not self._recurs(cells[0], at):
            return "title"
        words = [cell for cell in cells[:2] if not is_number(cell)]
        if not words or any(self._recurs(word, at) for word in words) or any(map(_SYNTAX.search, cells)):
            return "data"
        if len(cells) == 1 or (len(cells) != self.width and not self.table.separator):
            if self.width == 1 or self._is_like_the_rest(at):
                return "data"
            # "New York Boston" is an arc whose tail lacks its quotes, if Boston is a vertex.
            is_split = len(cells) == self.width + 1 and not is_number(cells[2]) and self._recurs(cells[2], at)
            return "doubtful" if is_split else "title"
        has_weights = any(map(is_weight_heading, cells[2:3])) and not self._recurs(cells[2], at)
        if has_weights or self._heads_numbers(at, range(1)) or self._heads_numbers(at, range(2, self.width)):
            return "header"
        if all(map(is_number, ends_below)) or self._heads_numbers(at, range(1, 2)):
            return "doubtful"
        are_short = all(len(cell) == 1 or cell[-1:].isdigit() for cell in ends_below)
        stands_apart = self.is_stranger(at) and (are_short or len(set(ends_below)) < len(ends_below))
        is_alike = self._is_like_the_rest(at) and not self._is_out_of_sequence(at)
        return "doubtful" if stands_apart and not is_alike else "data"

    def _is_out_of_sequence(self, at: int) -> bool:
        """Whether the row is letters that often head columns, and no letter next to them is a vertex."""
        cells = self.cells[at]
        if "".join(cells[:2]).lower() not in ("ab", "xy") or len(self.cells) < at + 3:
            return False
        return not any(self._recurs(chr(ord(cell[0]) + step), at) for cell in cells[:2] for step in (-1, 1))

    def _heads_numbers(self, at: int, columns: range) -> bool:
        """Whether the row has words, and one of these columns is all numbers once any titles are past."""
        cells = self.cells[at]
        below = [row for row in self.cells[at + 1 :] if row != cells]
        if 0 in columns:
            first = next((row for row in below[:MAX_OPENING_ROWS] if all(map(is_number, row[:2]))), None)
            below = below[below.index(first) :] if first else below
        are_numbers = (all(is_number(cell_at(row, column)) for row in below) for column in columns)
        has_words = not any(map(is_number, cells[: 2 if 0 in columns else None]))
        return bool(below) and has_words and any(are_numbers)

    def _is_like_the_rest(self, at: int) -> bool:
        """Whether the row's ends are single letters, or numbered names, of a kind that is found below."""
        shapes = {_shape(cell) for cells in self.cells[at + 1 :] for cell in cells[:2]}
        ends = self.cells[at][:2]
        return all(_shape(cell) in shapes and (len(cell) == 1 or not cell.isalpha()) for cell in ends)

    def is_stranger(self, at: int) -> bool:
        return not any(self._recurs(cell, at) for cell in self.cells[at][:2])

    def _recurs(self, cell: str, at: int) -> bool:
        """Whether a cell of a row is also a cell of a later, different row."""
        if any(cell in cells and cells != self.cells[at] for cells in self.cells[at + 1 :]):
            return True
        if len(self.sample) < SAMPLE_ROWS:
            return False
        return any(cell in cells and cells not in self.cells[: at + 1] for cells in self._rows_with(cell))

    def _rows_with(self, cell: str) -> list[list[str]]:
        """The first few distinct rows, in all the text, in which a cell's text stands as a word."""
        if cell not in self._found:
            word, lines = re.escape(cell[:1000].replace('"', '""').encode()), set[bytes]()
            for found in re.finditer(rb"%b(?!\w)(?<!\w%b).*" % (word, word), self.table.text):
                lines.add(self.table.text[self.table.text.rfind(b"\n", 0, found.start()) + 1 : found.end()])
                if len(lines) > _MOST_LINES_SEARCHED:
                    break
            texts = [line.decode().strip() for line in lines]
            rows = [row.split(self.table.separator) for row in texts if not row.startswith(COMMENT_MARKERS)]
            self._found[cell] = [filled([part.strip('" ') for part in row]) for row in rows]
        return self._found[cell]


def _is_amount(cell: str) -> bool:
    return bool(is_number("".join(cell.split())))


def _shape(label: str) -> str:
    return "aA"[label.isupper()] if len(label) == 1 and label.isalpha() else re.sub(r"\d+", "0", label)
