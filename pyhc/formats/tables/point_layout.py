"""Gives the columns of a list of stops their roles: by the options, then by headings, then by position."""

from __future__ import annotations

import re
from itertools import chain, groupby

from pyhc.formats.parsing.labels import are_consecutive, as_integer
from pyhc.formats.parsing.parsed import Options
from pyhc.formats.parsing.preamble import MAX_OPENING_ROWS, is_count
from pyhc.formats.tables.columns import chosen_columns, column_named
from pyhc.formats.tables.rows import Row, cell_at, filled, is_number
from pyhc.formats.tables.table import Table
from pyhc.formats.text.patterns import lazily

# Each is a word of a heading, such as "stop_lat" or "X (km)".
_ANGLES = (
    "lat|latitude|latitud|latitudine|breite|breitengrad",
    "lon|lng|long|longitude|longitud|longitudine|länge|längengrad",
)
_AXES = "x|xcoord|xpos|easting", "y|ycoord|ypos|northing", "z|zcoord|zpos"
_LABELS = "stop", "name|label|title", r".*\b(name|label)\b.*", "city|town|place|location|site|customer"
_IDS = r"#|no|nr|number|index|node|vertex|point|(.* |city|node|stop)?id|(.* )?no"
_WORD = lazily(r"[A-Z]?[^\W\dA-Z_]++|[A-Z]++(?![a-z])|[A-Z]|\d++|#")
_UNIT = lazily(r"(?i)[(\[]?(?:|-++|°|deg|degrees|[mck]?m)[)\]]?")
_GUARD = lazily(r"^'(?=[-=+@\t\r])")  # which keeps a spreadsheet from taking a text for a formula
_DEGREES = lazily(
    r"""(?x) ([NSEW]?)\s*+([-+]?)([\d.]++)\s*+
        (?:[°º]\s*+(?:([\d.]++)\s*+['\u2032]\s*+(?:([\d.]++)\s*+(?:["\u2033]|''))?)?)?\s*+([NSEW]?)"""
)


class PointLayout:
    """Where a table's stops start, and what its columns are. With no ``axes`` it holds no points."""

    def __init__(self, table: Table, options: Options) -> None:
        self.table, self._options = table, options
        self.header: list[str] | None = None
        rows = [*self._header_in_comment(), *(row for row in table.sample if row[1] != ["EOF"])]
        candidates = rows[: MAX_OPENING_ROWS * (options.header is not False)]
        first = next((at for at, (_, cells) in enumerate(candidates, 1) if self._names_axes(cells)), 0)
        if first:
            self.header = [_GUARD.sub("", cell) for cell in rows[first - 1][1]]
        data = [self.tidied(cells) for _, cells in rows]
        self.sample = data[first or min(len(data) // 2, MAX_OPENING_ROWS) :] or [[]]  # past any titles
        self.width = sorted(map(len, self.sample))[len(self.sample) // 2]
        numeric = [at for at in range(min(self.width, 100)) if are_mostly_numbers(self.column(at))]
        if not first and len(numeric) > 1 and options.header is not False:
            first = next((at for at, cells in enumerate(data) if _is_stop(cells, numeric)), 0)
            first = first or int(bool(options.header))
            if first and 1 < len(filled(above := rows[first - 1][1])) <= len(above) == self.width:
                self.header = above
        if self.header and all(map(_UNIT.fullmatch, (data[first:] or [["?"]])[0])):
            first += 1
        self.opening, self.sample = rows[:first], data[first:] or [[]]  # titles, a count and the header
        if self.header and self.width == len(self.header) + 1 and are_consecutive(self.column(0)):
            self.header = ["", *self.header]  # R writes no heading over its row names
        above_line = self.opening[-1][0] if self.opening else 0
        lines = [line for line, _ in [*rows[first:], *table.comments] if line > above_line]
        self.first_line = min(lines, default=above_line + 1)

        self._find_axes(numeric)
        self.width = max(len(self.header or ()) or self.width, max(self.axes, default=0) + 1)
        self.label = self._label_column() if self.axes else None

    def tidied(self, cells: list[str]) -> list[str]:
        """Less the guards against formulas. Between blanks, the words of a name are one cell."""
        cells = [_GUARD.sub("", cell) if cell[:1] == "'" else cell for cell in cells]
        width = len(self.header) if self.header else 3
        if self.table.separator or self._options.columns or len(cells) <= width:
            return cells
        runs = groupby(cells, lambda cell: not isinstance(degrees_in(cell), str))
        return [cell for are_numbers, run in runs for cell in (run if are_numbers else [" ".join(run)])]

    def column(self, at: int) -> list[str]:
        return [cell_at(cells, at) for cells in self.sample]

    def heading(self, at: int) -> str:
        return cell_at(self.header or [], at)

    def own_headings(self, axes: list[int], is_geographic: bool) -> dict[int, str]:
        """Those of the columns to write out again, or none if the labels and the points say everything."""
        usual = dict(zip(axes, ("lat", "lon") if is_geographic else "xyz", strict=False))
        used = [at for at in range(self.width) if self.heading(at) or any(self.column(at))]
        if self.header:
            headings = {at: self.heading(at) for at in used}
            return {} if list(headings.items()) == list(usual.items()) else headings
        usual |= {} if self.label is None else {self.label: "stop"}
        return {} if set(used) <= set(usual) else {at: usual.get(at, f"column {at + 1}") for at in used}

    def notes(self, axes: list[int], metric: str) -> list[str]:
        titles = [row for row in self.opening if row[1] != self.header and not is_count("".join(row[1]))]
        notes = [f"skipped the row {self.table.shown(row)}" for row in titles]
        names = " and ".join(repr(self.heading(at) or at + 1) for at in axes)
        unit = "great-circle distances in km" if metric == "haversine" else f"{metric} distances"
        return [*notes, f"took the rows for points, with their coordinates in columns {names}, and {unit}"]

    def _header_in_comment(self) -> list[Row]:
        """Such as ``# x y``, or one that starts with the column ``#``."""
        sample = self.table.sample
        above = [row for row in self.table.comments if sample and row < sample[0]]
        for line, (marked, *others) in above[-1:]:
            first = marked.lstrip("#%/ ")
            cells = [first or marked, *others] if first or self.table.separator else others
            if len(cells) == len(sample[0][1]) and self._names_axes(cells):
                return [(line, cells)]
        return []

    def _names_axes(self, cells: list[str]) -> bool:
        if names := [str(name) for name in self._options.columns or () if not str(name).isdigit()]:
            return all(column_named(name, cells) is not None for name in names)
        is_title = not self.table.separator and len(cells) > len(self.table.sample[-1][1])
        return not is_title and not any(map(is_number, cells)) and bool(_named_axes(cells)[0])

    def _find_axes(self, numeric: list[int]) -> None:
        """x, y and perhaps z; or latitude and longitude. ``rivals`` has all, if too many columns may be."""
        columns = self._options.columns if self.header or len(numeric) > 1 else None
        chosen = chosen_columns(columns, self.header, self.first_line) if columns else []
        headings = [name * (not chosen or at in chosen) for at, name in enumerate(self.header or [])]
        named, self.is_geographic = _named_axes(headings)
        self.is_named = bool(named)
        if chosen or named:
            self.axes = chosen if len(chosen) > len(named) else [each[0] for each in named]
            self.rivals = list(chain(*named)) if any(each[1:] for each in named) else []
        else:
            ids = list(map(as_integer, self.column(numeric[0]))) if len(numeric) > 2 else [""]
            has_ids = all(map(str.isdecimal, ids)) and len(set(ids)) == len(ids)
            self.axes = numeric[has_ids:] if len(numeric) > 1 else []
            self.rivals = self.axes if len(self.axes) > (2 if has_ids or self.header else 3) else []

    def _label_column(self) -> int | None:
        """One with a usual heading; else the first of words, if they differ; else an id."""
        others = [at for at in range(min(self.width, 100)) if at not in self.axes and any(self.column(at))]

        def headed(pattern: str) -> list[int]:
            return [at for at in others if re.fullmatch(pattern, _words(self.heading(at)))]

        words = [at for at in others if not all(map(is_number, filled(self.column(at))))]
        ids = headed(_IDS) + [at for at in others[:1] if at < min(self.axes) and not self.heading(at)]
        named = [at for pattern in _LABELS for at in headed(pattern)]
        distinct = [at for at in words[:1] + ids if len(set(self.column(at))) == len(self.sample)]
        return next(chain(named, distinct, ids, (at for at in words if at < min(self.axes))), None)


def are_mostly_numbers(cells: list[str]) -> bool:
    """An address such as 10.0.0.1 is none."""
    return 2 * sum(cell.count(".") < 2 for cell in cells if is_number(cell)) >= len(cells)


def degrees_in(word: str) -> float | str | None:
    """An angle such as 50,5 or 50°30'N; None if it is missing, or else the word."""
    plain = word.replace(",", ".").replace("\N{MINUS SIGN}", "-")
    try:
        if not (match := _DEGREES.fullmatch(plain)):
            return float(plain) if word else None
        before, sign, *parts, after = match.groups()
        angle = sum(float(part or 0) / 60**power for power, part in enumerate(parts))
    except ValueError:
        return word
    return -angle if sign == "-" or before + after in ("S", "W") else angle


def _is_stop(cells: list[str], numeric: list[int]) -> bool:
    """Whether a row is a stop, though perhaps a faulty one, and no title or count."""
    numbers = {at for at, cell in enumerate(cells) if is_number(cell)}
    is_title = numeric[0] == 0 and cells[0][:1].isalpha() and cells[0].lower() != "nan"
    is_lone_count = len(numbers) == 1 and is_count("".join(cells))
    return numbers >= set(numeric) or not (is_title or is_lone_count or numbers.isdisjoint(numeric))


def _words(heading: str) -> str:
    return " ".join(_WORD.findall(heading[:100])).lower()


def _named_axes(header: list[str]) -> tuple[list[list[int]], bool]:
    """The columns whose headings name each axis, and whether the axes are latitude and longitude."""
    headings = [words if words.count(" ") < 4 else "" for words in map(_words, header[:1000])]

    def matching(pattern: str) -> list[int]:
        return [at for at, words in enumerate(headings) if re.search(pattern, words)]

    for names in _ANGLES, _AXES:
        found = [matching(f"^({name})$") or matching(rf"\b({name})\b") for name in names]
        if found[0] and found[1] and set(found[0]).isdisjoint(found[1]):
            return list(filter(None, found)), names is _ANGLES
    return [], False
