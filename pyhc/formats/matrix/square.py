"""What the cells of a matrix mean, and the evidence that a square of cells is one."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.labels import are_consecutive, ordered
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.weights import WeightColumn, column_of
from pyhc.formats.tables.rows import is_number
from pyhc.graph.matrices import cells_of
from pyhc.graph.stops import Stops
from pyhc.graph.weights import NoWeights, as_array

BLANK = 0  # the code of an empty cell

_NO_ARC = ["", "--", *"-\N{EN DASH}\N{EM DASH}.·_", "false", "no", "na", "n/a", "nan", "null", "none"]
_INFINITE = ["inf", "+inf", "infinity", "∞"]
_TICKS = ["x", "\N{MULTIPLICATION SIGN}", "*", "✓", "✔", "true", "yes"]
_MARKS = dict.fromkeys(_NO_ARC, -math.inf) | dict.fromkeys(_INFINITE, math.inf) | dict.fromkeys(_TICKS, 1.0)
_is_stand_in = re.compile(r"9{2,}|10{3,}|2147483647").fullmatch
_DOUBTFUL = (
    "is doubtful: if it stands for no arc, write '-' in its place; if it is a weight, use format='matrix'"
    " (--format matrix)"
)
_TOTALS = "may hold totals: delete its row and column or, for a vertex, use format='matrix' (--format matrix)"
_FREE_OR_NONE = (
    "off the diagonal may be a free arc or none: write '-' for no arc or, if 0 is a distance, use"
    " format='distances' (--format distances), or 'inf' on the diagonal and format='matrix' (--format matrix)"
)


def value_of(word: str) -> float:
    """A cell's number, roughly. A mark for no arc is infinite, and a word that is no cell is NaN."""
    if (mark := _MARKS.get(word.lower())) is not None:
        return mark
    word = word.replace("\N{MINUS SIGN}", "-").replace("\N{NO-BREAK SPACE}", "")
    if not is_number(word):
        return math.nan
    try:
        return max(-1e308, min(float(word.replace(",", ".")), 1e308))
    except ValueError:
        return float(re.sub("[.,]", "", word))  # with marks between the thousands


@dataclass
class Square:
    codes: Indices  # n by n, positions in words and values
    words: list[str]
    values: NDArray[np.float64]
    lines: list[int]
    side: list[str] | None
    is_triangle: bool  # with rows of unequal length
    needs_top: bool
    top: list[str] | None = None
    corner: str = ""

    @cached_property
    def _used(self) -> NDArray[np.intp]:
        is_used = np.zeros(len(self.words), bool)
        is_used[self.codes] = True
        return np.flatnonzero(is_used)

    @property
    def is_numeric(self) -> bool:
        return not np.isnan(self.values[self._used]).any()

    @property
    def is_binary(self) -> bool:
        return bool(np.isin(self.values[self._used], (0, 1, math.inf, -math.inf)).all())

    @property
    def has_one_set_of_names(self) -> bool:
        return bool(self.top and set(self.top) == set(self.side or ()))

    @property
    def has_one_set_of_words(self) -> bool:
        return len(self.codes) > 1 and self.has_one_set_of_names and not all(map(is_number, self.top or ()))

    @property
    def has_two_sets_of_names(self) -> bool:
        is_numbered = are_consecutive(self.top) or are_consecutive(self.side)
        return bool(self.top and self.side) and not (self.has_one_set_of_names or is_numbered)

    def with_all_names(self) -> Square:
        """A pivot of each pair once lacks the first name's column and the last's row, or the reverse."""
        top, side, codes = self.top, self.side, self.codes
        if not (top and side and top[1:] and self.is_numeric) or top == side or is_number(self.corner):
            return self
        is_arc = (np.isfinite(self.values) & (self.values != 0))[codes]
        if not is_arc.diagonal().any():
            return self  # the rows are numbered from 0 and the columns from 1, or the reverse
        if side[1:] == top[:-1] and side[0] != top[-1] and not np.tril(is_arc, -1).any():
            names, margins, lines = [*side, top[-1]], ((0, 1), (1, 0)), [*self.lines, self.lines[-1]]
        elif top[1:] == side[:-1] and top[0] != side[-1] and not np.triu(is_arc, 1).any():
            names, margins, lines = [top[0], *side], ((1, 0), (0, 1)), [self.lines[0], *self.lines]
        else:
            return self
        return replace(self, codes=np.pad(codes, margins), lines=lines, side=names, top=names, corner="")

    def is_evident(self, options: Options) -> bool:
        n, diagonal = len(self.codes), self.values[self.codes.diagonal()]
        names = [names for names in (self.top, self.side) if names]
        are_words = bool(names) and not all(map(is_number, names[0]))
        if self.has_one_set_of_words:
            return self.is_numeric or n > 2
        if not self.is_numeric:
            return False
        are_odd_numbers = any(all(map(is_number, each)) and not are_consecutive(each) for each in names)
        if are_odd_numbers and not self.has_one_set_of_names:
            return False
        fits_diagonal = self.corner and (diagonal == value_of(self.corner)).all() and not self.is_binary
        margins = [self.corner, *(self.top or ()), *(self.side or ())]
        are_bits = n == 2 and set(map(value_of, margins)) == {0, 1}
        if fits_diagonal or are_bits:
            return False  # the names are the first row and column of a larger square
        if not names and n > 2 and np.flatnonzero(self.codes.diagonal() == BLANK).tolist() == [0]:
            return False  # an empty corner is that of names
        middles = {self.words[code] for code in self.codes[:, 1]} if n == 3 and not names else None
        if middles and middles <= {"-", "--"} and diagonal[0] == 0:
            return False  # three edges
        has_marks = any(self.words[code].lower() in _MARKS for code in self._used)
        is_hollow = bool(((diagonal == 0) | np.isinf(diagonal)).all()) or self._filler() is not None
        may_be_lists = options.format == "adjlist"
        if self.is_triangle:
            firsts = [self.words[code] for code in self.codes[:, 0]]
            return is_hollow and not (may_be_lists or are_consecutive(firsts))
        if n == 1:
            return self.is_binary and not (names or has_marks)
        if n == 2:  # two rows of two are more often arcs
            return is_hollow and (has_marks or self.has_one_set_of_names or bool(self.side and are_words))
        is_symmetric = (self.codes == self.codes.T).all() and (n > 3 or (diagonal == diagonal[0]).all())
        return self.is_binary or is_hollow or (bool(is_symmetric) and not may_be_lists)

    def _filler(self) -> int | None:
        """The code on all the diagonal, if it stands for no arc, as -1, 9999 or an x among numbers do."""
        code = int(self.codes[0, 0])
        if len(self.codes) < 2 or (self.codes.diagonal() != code).any():
            return None
        value, others = self.values[code], self.values[self._used[self._used != code]]
        others = others[np.isfinite(others) & (others != 0)]
        if self.words[code].lower() in _TICKS:
            return code if len(others) else None
        return code if value == -1 or (99 <= value < math.inf and (others < value).all()) else None

    def parsed(self, notes: list[str], stated: str | None) -> Parsed:
        """``stated`` is the format, if one was named."""
        if not self.is_numeric:
            self._refuse(np.isnan(self.values), "is no number, nor a mark such as 'x' or '-'")
        codes, n = self.codes, len(self.codes)
        if not stated and self.side and re.fullmatch(r"(?i)(grand )?total|sum|all", self.side[-1]):
            raise Fault(self.lines[-1], f"{shown(self.side[-1])} {_TOTALS}")
        if self.top and self.side and self.top != self.side and self.has_one_set_of_names:
            column_of_name = {name: at for at, name in enumerate(self.top)}
            codes = self.codes = codes[:, [column_of_name[name] for name in self.side]]

        is_arc, has_free_arcs = self._meanings(notes, stated)
        cells = is_arc[codes]
        if n > 1:
            np.fill_diagonal(cells, False)
        is_symmetric = stated == "distances" and self._is_symmetric(cells)  # as in Graph.from_distances
        cells = np.triu(cells) if is_symmetric else cells
        tails, heads = cells_of(cells)

        is_halved = not (np.triu(codes, 1).any() and np.tril(codes, -1).any())
        has_numbers = any(is_arc[code] and self.words[code].lower() not in _TICKS for code in self._used)
        is_undirected = self.is_triangle or (is_halved and has_numbers and len(tails) == n * (n - 1) // 2 > 1)
        if is_undirected:
            notes.append("only one triangle of the matrix is filled, so took it for undirected")
        is_side_numbered = are_consecutive(self.side) and not self.has_one_set_of_names
        names = (self.top or self.side) if is_side_numbered else (self.side or self.top)
        labels, place = ordered(names) if names else (range(n), np.arange(n, dtype=np.int32))
        if not names:
            notes.append("the matrix names no vertices, so they are numbered from 0")

        def weights() -> WeightColumn:
            if not has_numbers:
                raise NoWeights.named("weight", [])
            if not has_free_arcs:
                self._refuse(self.values == 0, _FREE_OR_NONE)
            return self._weights(codes[cells], tails)

        ends = np.column_stack([place[tails], place[heads]])
        stops = Stops() if stated == "distances" or (has_numbers and not self.is_binary) else None
        directed = False if is_undirected or is_symmetric else (stated == "distances" or None)
        parsed = Parsed(labels, ends, directed, notes, two_way=is_symmetric, weights=weights)
        return parsed._replace(format=stated or "matrix", stops=stops)

    def _is_symmetric(self, cells: NDArray[np.bool_]) -> bool:
        values = np.where(cells, self.values[self.codes], math.inf)
        return np.array_equal(values, values.T)

    def _meanings(self, notes: list[str], stated: str | None) -> tuple[NDArray[np.bool_], bool]:
        """Which words are arcs, and whether 0 is one, as it is where infinity stands for no arc."""
        is_far = self.values == math.inf
        if (filler := self._filler()) is not None:
            is_far[filler] = True
            notes.append(f"took {shown(self.words[filler])}, which fills the diagonal, for no arc")
        in_all, on_diagonal = is_far[self.codes].sum(), is_far[self.codes.diagonal()].sum()
        has_free_arcs = bool(in_all > on_diagonal or (stated and on_diagonal) or stated == "distances")
        is_arc = np.isfinite(self.values) & ~is_far & ((self.values != 0) | has_free_arcs)
        if not stated:
            if on_diagonal and not has_free_arcs and (self.values[self._used[is_arc[self._used]]] != 1).any():
                self._refuse(self.values == 0, _FREE_OR_NONE)
            self._check_stand_ins(is_arc)
        return is_arc, has_free_arcs

    def _check_stand_ins(self, is_arc: NDArray[np.bool_]) -> None:
        """A lone -1, or a number such as 9999, is often written for no arc."""
        used = self._used[is_arc[self._used]]
        values = np.unique(self.values[used])
        if values[values < 0].tolist() == [-1]:
            self._refuse(self.values == -1, _DOUBTFUL)
        largest = f"{values.max(initial=0):.0f}"
        gap = 1.2 if largest.startswith("999") else 3
        if len(values) > 1 and values[-1] > gap * values[-2] > 0 and _is_stand_in(largest):
            self._refuse(self.values == values[-1], _DOUBTFUL)
        if len({self.words[code].lower() in _TICKS for code in used}) > 1:
            is_tick = np.array([word.lower() in _TICKS for word in self.words])
            self._refuse(is_tick & is_arc, "among numbers may be an arc or none: write 1 or '-'")

    def _refuse(self, is_wrong: NDArray[np.bool_], cause: str) -> None:
        """Raise a fault at the first cell whose word is wrong, unless it is a number on the diagonal."""
        cells = is_wrong[self.codes]
        np.fill_diagonal(cells, cells.diagonal() & np.isnan(self.values[self.codes.diagonal()]))
        if cells.any():
            row, column = divmod(int(cells.argmax()), len(cells))
            cell = shown(self.words[self.codes[row, column]])
            raise Fault(self.lines[row], f"the cell {cell}{self._place(row, column)} {cause}")

    def _place(self, row: int, column: int) -> str:
        """Words for where a cell is, if its line is unknown, as in JSON."""
        return "" if self.lines[row] else f" in row {row + 1} and column {column + 1}"

    def _weights(self, codes: Indices, rows: Indices) -> WeightColumn:
        """Each distinct word is converted once."""
        lines = np.array(self.lines, np.int32)[rows]
        line_of = np.full(len(self.words), -1, np.int32)
        line_of[codes[::-1]] = lines[::-1]
        used = np.flatnonzero(line_of >= 0)

        def place(at: int) -> str:
            return self._place(*divmod(int((self.codes == used[at]).argmax()), len(self.codes)))

        values = column_of([self.words[code] for code in used.tolist()], line_of[used], place).values
        exact = np.array(values)
        is_exact = exact.dtype.kind == "i" or (exact.dtype.kind == "f" and float in map(type, values))
        table = exact if is_exact else as_array(values)
        return WeightColumn(table[(np.cumsum(line_of >= 0) - 1)[codes]], lines if all(self.lines) else None)
