"""Works out how a table of arcs is laid out: its separator, title, header and columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from pyhc.formats.common import Fault, Options, shown
from pyhc.formats.rows import COMMENT_MARKERS, Row, rows

HEADER_OPTION = "say which with header=True or False (--header, --no-header)"
COLUMNS_OPTION = "columns= (--columns)"

is_number = re.compile(r"[-+]?(?:\d[\d.,]*|\.\d+)(?:[eE][-+]?\d+)?").fullmatch
is_weight_heading = re.compile(r"(?i)weight|cost|distance|length|capacity|km|miles").fullmatch

_SAMPLE_ROWS = 200
_MAX_OPENING_ROWS = 20
_SEPARATORS = "\t;|,"  # in order of preference, since the later ones also turn up within cells
_ARROWS = {"->": True, "-->": True, "=>": True, ">": True, "→": True, "--": False, "-": False, "<->": False}
_END_NAMES = re.findall(
    r"(\w+)/(\w+)",
    """from/to source/target source/destination source/dest source/sink src/dst src/dest src/tgt src/trg
    src/target tail/head origin/destination origin/dest start/end parent/child predecessor/successor
    sender/receiver sender/recipient giver/receiver winner/loser u/v i/j v1/v2 n1/n2 1/2 a/b""",
)
_FILLER = re.compile(r"node|vertex|name|label|city|id|[\W_]")
_ROW_NUMBER_HEADING = re.compile(r"(?i)|#|id|no\.?|nr\.?|index|row|(edge|arc)[ _]?(id)?|unnamed: 0")


class Layout(NamedTuple):
    separator: str | None  # None: blanks
    opening: list[Row]  # the titles and the header
    header: list[str] | None
    sample: list[Row]  # the first rows of data
    columns: tuple[int, int]
    directed: bool | None  # known only from arrows between the ends

    @property
    def first_line(self) -> int:
        return self.sample[0][0]

    def notes(self) -> list[str]:
        kinds = ["header row" if cells is self.header else "row" for _, cells in self.opening]
        return [
            f"skipped the {kind} {shown_row(row, self.separator)}"
            for kind, row in zip(kinds, self.opening, strict=True)
        ]


def layout_of(text: bytes, options: Options) -> Layout:
    declared = re.match(rb'(?i)"?sep=([,;|:\t])"?[,;]*\n', text)  # Excel's own hint
    separator = declared[1].decode() if declared else _separator(text, options.format or "arcs")
    sample = list(islice(rows(text, separator), bool(declared), _SAMPLE_ROWS + bool(declared)))
    if not sample:
        raise Fault(1, "the file holds no arcs, only comments or empty rows")

    skipped, has_header = _Opening(text, sample, separator, options).measure()
    header = sample[skipped - 1][1] if has_header else None
    if header and skipped < len(sample) and _is_part_of_header(sample[skipped:]):
        skipped += 1
    opening, sample = sample[:skipped], sample[skipped:]
    if not sample:
        raise Fault(opening[-1][0], f"no arcs follow {shown_row(opening[-1], separator)}")

    directed = None
    arrow = sample[0][1][1] if len(sample[0][1]) > 2 else ""
    if options.columns:
        columns = _chosen_columns(options.columns, header, sample[0][0])
    elif arrow in _ARROWS and all(cells[1:2] == [arrow] for _, cells in sample):
        columns, directed = (0, 2), _ARROWS[arrow]
    else:
        columns = _likely_columns(header, sample)
    return Layout(separator, opening, header, sample, columns, directed)


def _is_part_of_header(below_header: list[Row]) -> bool:
    """Whether the first of these rows is a rule, or gives units."""
    (_, first), *others = below_header
    has_no_ends = all(re.fullmatch(r"[-=:]*", cell) for cell in first[:2]) and not any(map(is_number, first))
    return has_no_ends and not any(cells[:2] == first[:2] for _, cells in others)


def _separator(text: bytes, format: str) -> str | None:
    """The mark that parts the cells of most lines, or None for blanks."""
    start = text[: 1 << 16].decode(errors="ignore")
    start = re.sub(r'"[^"]*"|“[^”\n]*”|\{[\'"].*\}', "q", re.sub(r"(?m)^\s*+(#|%|//).*| # .*", "", start))
    lines = [line for line in start.split("\n") if line.strip(" \t,;|")][:_SAMPLE_ROWS]
    later = lines[min(len(lines) // 2, _MAX_OPENING_ROWS) :]  # past any title
    if format == "tsv" and "\t" in start:
        return "\t"
    marks = _SEPARATORS
    if all(re.search(r"[,;] *\t", line) for line in later):
        marks = marks.replace("\t", "")

    def table(mark: str, lines: list[str]) -> list[list[str]]:
        return [cells for line in lines if len(cells := _filled(line.split(mark))) > 1]

    def fit(mark: str) -> int:
        return len(lines) if len(table(mark, later)) == len(later) else len(table(mark, lines))

    best = max(marks, key=fit)
    if (cells := table(best, later)) and 2 * len(cells) >= len(later):
        return None if format == "arcs" and _blanks_fit_better(later, cells, best) else best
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


class _Opening:
    """Tells titles and a header from data, mostly by whether their words come up again as vertices."""

    def __init__(self, text: bytes, sample: list[Row], separator: str | None, options: Options) -> None:
        self.text, self.sample, self.separator, self.options = text, sample, separator, options
        self.cells = [_filled(cells) for _, cells in sample]
        self.width = Counter(map(len, reversed(self.cells))).most_common(1)[0][0]

    def measure(self) -> tuple[int, bool]:
        """How many rows come before the data, and whether the last of them is a header."""
        header = self.options.header
        if header is False:
            return 0, False
        last = min(len(self.sample) - 1, _MAX_OPENING_ROWS)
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
            while at + 1 < last and self._is_stranger(at) and self._is_stranger(at + 1):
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
            return all(_column_named(name, cells) is not None for name in names)
        if not (columns := named_ends(cells)) or any(is_number(cell) for cell in cells):
            return False
        if self.separator is None and len(cells) > self.width and columns != (0, 1):
            return False  # a title such as "Roads from town to town"
        if self.options.header or self._is_words_above_numbers(at, weights_only=True):
            return True
        names = [cells[column] for column in columns]
        is_surest_pair = [name.lower() for name in names] in (["from", "to"], ["source", "target"])
        if any(self._recurs(name, at) for name in names):
            if is_surest_pair:
                raise self._doubt(at)
            return False
        if is_surest_pair:
            return True
        # Above other letters "a b" is an arc, and so is "v1 v2" above "v3 v4".
        is_alike = self._is_like_the_rest(at) and [name.lower() for name in names] not in (
            ["u", "v"],
            ["i", "j"],
        )
        return (
            at + 1 < len(self.sample) and not is_alike and all(re.search("[a-zA-Z]", name) for name in names)
        )

    def _is_plainly_data(self, at: int) -> bool:
        cells = self.cells[at]
        is_numeric = all(map(is_number, cells[:2]))
        return len(cells) == self.width > 1 and (is_numeric or not self._is_stranger(at))

    def _is_title(self, at: int) -> bool:
        cells = self.cells[at]
        if len(cells) == 1:
            return self.width > 1 and (cells[0].isdigit() or not self._recurs(cells[0], at))
        is_sentence = self.separator is None and len(cells) != self.width and not is_number(cells[0])
        return (
            is_sentence and self._is_stranger(at) and not self._is_words_above_numbers(at, weights_only=True)
        )

    def _is_words_above_numbers(self, at: int, *, weights_only: bool = False) -> bool:
        """Whether the row has words for its ends, or for its weight, where the data has only numbers."""
        cells, below = self.cells[at], self.cells[at + 1 :]
        if len(cells) < 2 or not below:
            return False
        if len(cells) == self.width > 2 and not any(map(is_number, cells)):
            for column in range(2, len(cells)):
                if all(len(row) > column and is_number(row[column]) for row in below):
                    return weights_only or self._is_stranger(at)
        if weights_only or any(map(is_number, cells[:2])) or not self._is_stranger(at):
            return False
        return self._numbers_follow(at)

    def _numbers_follow(self, at: int) -> bool:
        numeric = [
            all(map(is_number, cells[:2])) for cells in self.cells[at + 1 :] if cells != self.cells[at]
        ]
        return any(numeric[:_MAX_OPENING_ROWS]) and all(numeric[numeric.index(True) :])

    def _is_doubtful(self, at: int) -> bool:
        """Whether the row, as an arc, would stand apart from a graph that otherwise hangs together."""
        cells, below = self.cells[at], self.cells[at + 1 :]
        words = [cell for cell in cells[:2] if not is_number(cell)]
        if len(cells) < 2 or not words or any(self._recurs(word, at) for word in words):
            return False
        if all(is_number(cell) for row in below for cell in row[:2]):
            return True
        if (
            self._is_stranger(at)
            and len(words) == 2 == self.width
            and all(is_number(row[-1]) for row in below)
        ):
            return True
        ends = [cell for row in below for cell in row[:2]]
        return self._is_stranger(at) and not self._is_like_the_rest(at) and len(set(ends)) < len(ends)

    def _is_like_the_rest(self, at: int) -> bool:
        """Whether the row's ends are single letters, or numbered names, of a kind that is found below."""
        shapes = {_shape(cell) for cells in self.cells[at + 1 :] for cell in cells[:2]}
        return all(
            _shape(cell) in shapes and (len(cell) == 1 or not cell.isalpha()) for cell in self.cells[at][:2]
        )

    def _is_stranger(self, at: int) -> bool:
        return not any(self._recurs(cell, at) for cell in self.cells[at][:2])

    def _recurs(self, cell: str, at: int) -> bool:
        """Whether a cell of a row is also a cell of a later, different row."""
        own = self.cells[at]
        if any(cell in cells and cells != own for cells in self.cells[at + 1 :]):
            return True
        if len(self.sample) < _SAMPLE_ROWS:
            return False
        word, found = cell.replace('"', '""').encode(), 0
        for _ in range(1000):  # a word that is part of more lines than this is no heading
            if (found := self.text.find(word, found)) < 0:
                return False
            start = self.text.rfind(b"\n", 0, found) + 1
            found = self.text.find(b"\n", found) + 1 or len(self.text)
            line = self.text[start:found].decode().strip()
            cells = _filled([part.strip().strip('"') for part in line.split(self.separator)])
            if cell in cells and cells not in self.cells[: at + 1] and not line.startswith(COMMENT_MARKERS):
                return True
        return any(
            cell in cells for _, cells in rows(self.text[found:], self.separator) if _filled(cells) != own
        )


def named_ends(cells: list[str]) -> tuple[int, int] | None:
    """The columns of the tail and the head, if the cells have any of the usual names for them."""
    names = [_FILLER.sub("", cell.lower()) for cell in cells]
    for tail, head in _END_NAMES:
        if tail in names and head in names:
            return names.index(tail), names.index(head)
    for tail, head in _END_NAMES[:3]:  # such as from_stop and to_stop
        for column, name in enumerate(names):
            if name.startswith(tail) and (partner := head + name.removeprefix(tail)) in names:
                return column, names.index(partner)
    return None


def _likely_columns(header: list[str] | None, sample: list[Row]) -> tuple[int, int]:
    width = max(len(cells) for _, cells in sample)
    if header and (named := named_ends(header)):
        # R writes no heading over its row names.
        has_row_names = all(
            cells[0] == str(row) and len(cells) == len(header) + 1 for row, (_, cells) in enumerate(sample, 1)
        )
        return named[0] + has_row_names, named[1] + has_row_names
    used = [
        column
        for column in range(min(width, 100))
        if any(any(cells[column : column + 1]) for _, cells in sample)
    ]
    if header:
        ends = [
            column
            for column, name in enumerate(header)
            if column in used and not (_ROW_NUMBER_HEADING.fullmatch(name) or is_weight_heading(name))
        ]
        used = ends if len(ends) > 1 else used
    return (used[0], used[1]) if len(used) > 1 else (0, 1)


def _chosen_columns(choices: Sequence[str | int], header: list[str] | None, line: int) -> tuple[int, int]:
    columns = []
    for choice in choices:
        column = int(choice) - 1 if str(choice).isdigit() else _column_named(str(choice), header or [])
        if column is None:
            raise Fault(
                line, f"no header above this line has all the columns {' and '.join(map(repr, choices))}"
            )
        columns.append(column)
    if columns[0] == columns[1]:
        raise Fault(line, f"{COLUMNS_OPTION} names the same column twice")
    return columns[0], columns[1]


def _column_named(name: str, cells: list[str]) -> int | None:
    names = [cell.casefold() for cell in cells]
    return (
        cells.index(name)
        if name in cells
        else names.index(name.casefold())
        if name.casefold() in names
        else None
    )


def _filled(cells: list[str]) -> list[str]:
    return [stripped for cell in cells if (stripped := cell.strip())]


def _shape(label: str) -> str:
    return "a" if len(label) == 1 and label.isalpha() else re.sub(r"\d+", "0", label)


def shown_row(row: Row, separator: str | None) -> str:
    return shown((separator or " ").join(row[1]))
