"""Finds the square of a matrix among rows of cells, below any titles and beside any names."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

import numpy as np

from pyhc.adjacency import Indices
from pyhc.formats.matrix.square import BLANK, Square, value_of
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import HEADER_OPTION, MAX_OPENING_ROWS
from pyhc.formats.tables.columns import is_weight_heading, named_ends
from pyhc.formats.tables.rows import Row
from pyhc.graph.limits import MAX_ARCS

STATED = ("matrix", "distances")  # the formats that say that a table is one
MAX_ORDER = math.isqrt(MAX_ARCS)

_Fit = tuple[Square, list[str]]  # with notes on the rows above it


class Grid:
    """Rows of cells. Each distinct word is kept once, and a row is the codes of its words."""

    def __init__(self) -> None:
        self.first_line = 1  # of the square, once it is found
        self._code_of: dict[str, int] = defaultdict(count(BLANK + 1).__next__, {"": BLANK})
        self._rows: list[Indices] = []
        self._lines: list[int] = []
        self._widest = 0

    def add(self, row: Row) -> bool:
        """False once the rows can no longer make a matrix."""
        line, cells = row
        self._widest = max(self._widest, len(cells))
        if self._widest > MAX_ORDER + 3 or len(self._rows) > self._widest + MAX_OPENING_ROWS:
            return False
        self._rows.append(np.fromiter(map(self._code_of.__getitem__, cells), np.int32, len(cells)))
        self._lines.append(line)
        return True

    def parsed(self, options: Options) -> Parsed | None:
        """The graph, if the rows are evidently a matrix or are said to be one."""
        self._words = list(self._code_of)
        self._values = np.fromiter(map(value_of, self._words), float, len(self._words))
        is_stated = options.format in STATED
        fits = [fit for fit in self._fits(options.header) if self._has_names(fit[0], options)]
        fits = self._with_sound_names(fits)
        # The smallest square comes first, since numbers along the top and side could pass for cells.
        evident = [fit for fit in fits if fit[0].is_evident(options)]
        if not evident and (narrower := self._without_last_words()) and (parsed := narrower.parsed(options)):
            self.first_line = narrower.first_line
            return parsed.noting("the words after the last column are no cells")
        for square, notes in evident or fits[-1:] * is_stated:
            self.first_line = square.lines[0]
            return square.parsed(notes, options.format if is_stated else None)
        self._check_names()
        return None

    def _has_names(self, square: Square, options: Options) -> bool:
        """False if the names of a square are rather the first row and column of one with a blank diagonal."""
        if options.header or square.corner or square.is_binary or square.codes.diagonal().any():
            return True
        if not (square.top and square.top == square.side and all(map(str.isdecimal, square.top))):
            return True
        numbers, cells = np.array(square.top, float), self._values[square.codes]
        longest = cells[np.isfinite(cells)].max()
        # As distances from one place, no two could differ by much more than the longest of the others.
        if np.ptp(numbers) == len(numbers) - 1 or np.ptp(numbers) > 3 * longest:
            return True
        if (np.diff(numbers) > 0).all() or numbers.min() > 3 * longest:
            cause = f"the first row and column may be names or distances: {HEADER_OPTION}"
            raise Fault(square.lines[0] - 1 if square.lines[0] else None, cause)
        return False

    def _without_last_words(self) -> Grid | None:
        """The grid less the words that follow its cells. If they can be the rows' names, they go first."""
        is_word = [np.isnan(self._values[row]) for row in self._rows]
        numbers = [np.flatnonzero(np.isfinite(self._values[row])) for row in self._rows]
        rows = [at for at, columns in enumerate(numbers) if len(columns) > 1]
        past = max((int(numbers[at][-1]) + 1 for at in rows), default=0)
        starts = [past + int(is_word[at][past:].argmax()) for at in rows if is_word[at][past:].any()]
        if len(rows) < 3 or (stop := min(starts, default=0)) < len(rows):
            return None
        table = [[self._words[code] for code in row] for row in self._rows]
        first = len(table) - stop  # of the square, if no names come before its cells
        names = [" ".join(cells[stop:]).strip() for cells in table[max(first, 0) :]]
        are_names = first >= 0 and _are_names(names) and not any(words[0] for words in is_word[first:])
        if are_names and first and is_word[first - 1].sum() >= stop:  # then they must be those along the top
            are_names = set(names) <= set(table[first - 1])
        narrower = Grid()
        for at, (line, cells) in enumerate(zip(self._lines, table, strict=True)):
            narrower.add((line, ([names[at - first]] if are_names and at >= first else []) + cells[:stop]))
        return narrower

    def _with_sound_names(self, fits: list[_Fit]) -> list[_Fit]:
        """The largest with the same words along its top and side; else all but those whose names clash."""
        if named := [fit for fit in fits if fit[0].has_one_set_of_words]:
            return named[-1:]
        for square, _ in fits:
            n = len(square.codes)
            is_clashing = square.has_two_sets_of_names and not named_ends(square.top or [])
            if is_clashing and n > 2 and square.is_binary:
                cause = "this seems to be a matrix, but the names along its top and its side differ"
                raise Fault(self._lines[-n - 1], cause)
        return [fit for fit in fits if not fit[0].has_two_sets_of_names]

    def _check_names(self) -> None:
        """Refuse a table that has mostly the same names along its top and its side, but is no matrix."""
        for at, row in enumerate(self._rows[:3]):
            top = [self._words[code] for code in row if code != BLANK]
            if len(top) < 3 or not np.isnan(self._values[row[row != BLANK]]).all():
                continue
            starts = [start for below in self._rows[at + 1 :] if len(start := below[below != BLANK][:2]) == 2]
            side = {self._words[name] for name, cell in starts if not np.isnan(self._values[cell])}
            odd = sorted(side ^ set(top), key=lambda name: (name == top[0], name))  # a corner comes last
            if len(side & set(top)) > max(1, len(odd) // 2, len(starts) // 3):
                cause = (
                    f"{shown(odd[0])} is not both a row and a column" if odd else "its rows differ in length"
                )
                raise Fault(self._lines[at], f"this seems to be a matrix, but {cause}")

    def _fits(self, header: bool | None) -> Iterator[_Fit]:
        """Each square that accounts for all the cells, smallest first."""
        margin = min((int((row != BLANK).argmax()) for row in self._rows[-self._widest :]), default=0)
        for skipped in reversed(range(min(len(self._rows), MAX_OPENING_ROWS + 1))):
            for left in dict.fromkeys([margin + 1, margin, 0]):
                square = self._square(skipped, left, has_side=left > margin)
                if square and (notes := self._opening(square, skipped, header)) is not None:
                    yield square.with_all_names(), notes

    def _square(self, skipped: int, left: int, *, has_side: bool) -> Square | None:
        """The rows after the ``skipped`` ones, from the column ``left`` on, if they make a square."""
        rows = [row[left:] for row in self._rows[skipped:]]
        n, lengths = len(rows), [len(row) for row in rows]
        is_upper = n > 2 and lengths == list(range(n, 0, -1))
        has_names = has_side and skipped > 0
        is_lower = n > 2 and (lengths == list(range(1, n + 1)) or (has_names and lengths == list(range(n))))
        if not (is_triangle := is_upper or is_lower):
            if max(lengths) < n or any(row[n:].any() for row in rows):
                return None
            # A row may stop short only where an empty cell means no arc.
            if min(lengths) < n and not (has_names and any(BLANK in row[:n] for row in rows)):
                return None
        codes = np.full((n, n), BLANK, np.int32)
        for at, row in enumerate(rows):
            codes[at, at * is_upper :][: len(row)] = row[:n]
        side = [_name(self._words[row[left - 1]]) for row in self._rows[skipped:]] if has_side else None
        if side and not _are_names(side):
            return None
        needs_top = min(lengths) < (1 if is_triangle else n)  # to show where the rows end
        return Square(codes, self._words, self._values, self._lines[skipped:], side, is_triangle, needs_top)

    def _opening(self, square: Square, skipped: int, header: bool | None) -> list[str] | None:
        """Notes on the rows above a square, if all are accounted for. Gives the square its top."""
        n, notes = len(square.codes), []
        for at in reversed(range(skipped)):
            row = self._rows[at]
            words = [self._words[code] for code in row if code != BLANK]
            is_cell = ~np.isnan(self._values[row[row != BLANK]])
            if square.top is None and at == skipped - 1 and header is not False and _is_top(words, square):
                square.top = list(map(_name, words[-n:]))
                spelling = {_loosely(name): name for name in square.side or ()}
                if spelling.keys() == set(map(_loosely, square.top)) and len(spelling) == n:
                    square.top = [spelling[_loosely(name)] for name in square.top]
                square.corner = words[0] if len(words) > n else ""
            elif 0 < len(words) <= 2 and words[0] == str(n) and all(map(str.isdigit, words)):
                notes.append(f"took line {self._lines[at]} for the size")
            elif is_cell.all() or (len(words) >= n > 1 and (is_cell[1:].all() or named_ends(words))):
                return None
            else:
                notes.append(f"skipped the row {shown(' '.join(words))}")
        return None if square.needs_top and not square.top else notes[::-1]


def _is_top(words: list[str], square: Square) -> bool:
    n = len(square.codes)
    names = list(map(_name, words[-n:]))
    if len(words) - n not in (0, bool(square.side)) or not _are_names(names):
        return False
    return not (named_ends(names) and any(map(is_weight_heading, names)))


def _are_names(names: list[str]) -> bool:
    """Whether cells can name the vertices: they differ, and are words or whole numbers."""
    if "" in names or len(set(names)) < len(names):
        return False
    return any(math.isnan(value_of(name)) for name in names) or all(map(str.isdigit, names))


def _loosely(name: str) -> str:
    """Less what R and spreadsheets change in a heading."""
    return re.sub(r"[\s._]", "", unicodedata.normalize("NFC", name).casefold())


def _name(cell: str) -> str:
    """Less the colon of ``a:``, Markdown's bold, and the brackets of R's ``[1,]``."""
    if cell[:1].isdigit() and not cell.isdigit() and re.fullmatch(r"\d+\.0*|\d(\.\d+)?[eE]\+0\d", cell):
        return str(float(cell)).removesuffix(".0")  # a number in the format of the cells
    index = re.fullmatch(r"\[,?(\d+),?\]", cell)
    return index[1] if index else cell.removesuffix(":").removeprefix("**").removesuffix("**")
