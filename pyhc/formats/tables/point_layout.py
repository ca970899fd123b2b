"""Gives the columns of a list of stops their roles: by the options, then by headings, then by position."""

from __future__ import annotations

import re
from itertools import groupby
from typing import NamedTuple

from pyhc.formats.parsing.parsed import Options
from pyhc.formats.parsing.preamble import MAX_OPENING_ROWS
from pyhc.formats.tables.columns import chosen_columns, column_named
from pyhc.formats.tables.rows import Row, filled, is_number, shown_row
from pyhc.formats.tables.table import Table
from pyhc.formats.text.patterns import lazily

# Each is a word of a heading, such as "stop_lat" or "X (km)".
_ANGLES = (
    "lat|latitude|latitud|latitudine|breite|breitengrad",
    "lon|lng|long|longitude|longitud|longitudine|länge|längengrad",
)
_AXES = "x|xcoord|xpos|easting", "y|ycoord|ypos|northing", "z|zcoord|zpos"
_LABELS = (
    "stop",
    "name|label|title",
    r".*\b(name|label)\b.*",
    "city|town|place|location|site|customer|address",
)
_IDS = r"#|no|nr|number|index|node|vertex|point|(.* )?id|(.* )?no"
_WORD = lazily(r"[A-Z]?[^\W\dA-Z_]++|[A-Z]++(?![a-z])|[A-Z]|\d++|#")
_GUARD = lazily(r"^'(?=[-=+@\t\r])")  # which keeps a spreadsheet from taking a text for a formula
_DEGREES = lazily(
    r"""(?x) ([NSEW]?)\s*+([-+]?)([\d.]++)\s*+
        (?:[°º]\s*+(?:([\d.]++)\s*+['\u2032]\s*+(?:([\d.]++)\s*+(?:["\u2033]|''))?)?)?\s*+([NSEW]?)"""
)


class PointLayout(NamedTuple):
    separator: str | None
    opening: list[Row]  # titles, a count and the header
    header: list[str] | None
    first_line: int  # of the stops
    sample: list[list[str]]  # the first of them
    width: int
    axes: list[int]  # x, y and perhaps z; or latitude and longitude
    is_named: bool  # by their headings
    is_geographic: bool
    rivals: list[int]  # if more columns than these may be the coordinates
    label: int | None = None

    def column(self, at: int) -> list[str]:
        return ["".join(cells[at : at + 1]) for cells in self.sample]

    def heading(self, at: int) -> str:
        return "".join((self.header or [])[at : at + 1])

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
        titles = [row for row in self.opening if len(row[1]) > 1 or not row[1][0].isdigit()]
        names = " and ".join(repr(self.heading(at) or at + 1) for at in axes)
        unit = "great-circle distances in km" if metric == "haversine" else f"{metric} distances"
        return [
            *(
                f"skipped the row {shown_row(row, self.separator)}"
                for row in titles[: -1 if self.header else None]
            ),
            f"took the rows for points, with their coordinates in columns {names}, and {unit}",
        ]


def point_layout_of(table: Table, options: Options) -> PointLayout | None:
    """None if there are no two columns of coordinates."""
    rows = table.sample
    # A header may be written as a comment, or start with the column "#".
    above = [
        (line, _uncommented(cells, table.separator))
        for line, cells in table.comments
        if rows and line < rows[0][0]
    ]
    rows = [
        row for row in above[-1:] if len(row[1]) == len(rows[0][1]) and _names_axes(row[1], options)
    ] + rows
    candidates = rows[: MAX_OPENING_ROWS * (options.header is not False)]
    named = next(
        (
            at
            for at, (_, cells) in enumerate(candidates)
            if _names_axes(cells, options, rows[-1][1], table.separator)
        ),
        None,
    )
    data = [tidied(cells, table.separator) for _, cells in rows if cells != ["EOF"]]
    body = data[min(len(data) // 2, MAX_OPENING_ROWS) if named is None else named + 1 :]
    widths = sorted(map(len, body))
    width = widths[len(widths) // 2] if widths else 0
    numeric = [
        at
        for at in range(min(width, 100))
        if 2 * sum(bool(is_number("".join(cells[at : at + 1]))) for cells in body) >= len(body)
    ]
    header: list[str] | None
    if named is not None:
        first, header = named + 1, [_GUARD.sub("", cell) for cell in rows[named][1]]
        if all(len(cells) == len(header) + 1 and cells[0] == str(at) for at, cells in enumerate(body, 1)):
            header = ["", *header]  # R writes no heading over its row names
    elif len(numeric) > 1:
        first = (
            0
            if options.header is False
            else next((at for at, cells in enumerate(data) if _is_stop(cells, numeric)), 0)
        )
        first += bool(options.header and not first)
        header = (
            rows[first - 1][1]
            if first and len(filled(rows[first - 1][1])) > 1 and len(rows[first - 1][1]) == width
            else None
        )
    else:
        return None
    first_line = rows[first][0] if first < len(rows) else rows[-1][0] + 1
    first_line = rows[first - 1][0] + 1 if header and table.separator else first_line
    sample, line = data[first:] or [[]], rows[min(first, len(rows) - 1)][0]
    chosen = chosen_columns(options.columns, header, line) if options.columns else None
    found, is_geographic = _named_axes(
        [name * (not chosen or at in chosen) for at, name in enumerate(header or [])]
    )
    if chosen or found:
        axes = [each[0] for each in found] if len(found) >= len(chosen or ()) else chosen or []
        rivals = [at for each in found for at in each] * (len(found) < sum(map(len, found)))
    else:
        ids = ["".join(cells[numeric[0] : numeric[0] + 1]) for cells in sample]
        has_ids = len(numeric) > 2 and all(map(str.isdecimal, ids)) and len(set(ids)) == len(ids)
        axes = numeric[has_ids:]
        rivals = axes * (len(axes) > (2 if has_ids or header else 3))
    width = max(len(header) if header else width, max(axes) + 1)
    layout = PointLayout(
        table.separator,
        rows[:first],
        header,
        first_line,
        sample,
        width,
        axes,
        bool(found),
        is_geographic,
        rivals,
    )
    return layout._replace(label=_label_column(layout))


def tidied(cells: list[str], separator: str | None) -> list[str]:
    """Less the guards against formulas. Between blanks, the words of a name are one cell."""
    cells = [_GUARD.sub("", cell) if cell[:1] == "'" else cell for cell in cells]
    if separator or len(cells) < 4:
        return cells
    runs = groupby(cells, lambda cell: not isinstance(degrees_in(cell), str))
    return [cell for are_numbers, run in runs for cell in (run if are_numbers else [" ".join(run)])]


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


def _uncommented(cells: list[str], separator: str | None) -> list[str]:
    first = cells[0].lstrip("#%/ ")
    return [first or cells[0], *cells[1:]] if first or separator else cells[1:]


def _is_stop(cells: list[str], numeric: list[int]) -> bool:
    """Whether a row is a stop, though perhaps a faulty one, and no title or count."""
    numbers = [at for at, cell in enumerate(cells) if is_number(cell)]
    is_title = (
        numeric[0] == 0
        and cells[0][:1].isalpha()
        and len(numbers) < len(numeric) - 1 + (cells[0].lower() != "nan")
    )
    return not (is_title or (len(numbers) == 1 and "".join(cells).isdigit())) and not set(numbers).isdisjoint(
        numeric
    )


def _names_axes(
    cells: list[str], options: Options, last: list[str] | None = None, separator: str | None = ","
) -> bool:
    if names := [str(name) for name in options.columns or () if not str(name).isdigit()]:
        return all(column_named(name, cells) is not None for name in names)
    is_title = not separator and len(cells) > len(last or cells)
    return not is_title and not any(map(is_number, cells)) and bool(_named_axes(cells)[0])


def _words(heading: str) -> str:
    return " ".join(_WORD.findall(heading[:100])).lower()


def _named_axes(header: list[str]) -> tuple[list[list[int]], bool]:
    """The columns whose headings name each axis, and whether the axes are latitude and longitude."""
    headings = list(map(_words, header[:1000]))
    for names in _ANGLES, _AXES:
        found = [
            [at for at, words in enumerate(headings) if re.fullmatch(name, words)]
            or [
                at
                for at, words in enumerate(headings)
                if re.search(rf"\b({name})\b", words) and len(words.split()) < 5
            ]
            for name in names
        ]
        if found[0] and found[1] and set(found[0]).isdisjoint(found[1]):
            return list(filter(None, found)), names is _ANGLES
    return [], False


def _label_column(layout: PointLayout) -> int | None:
    """One with a usual heading; else the first of words, if they differ; else an id."""
    others = [at for at in range(layout.width) if at not in layout.axes and any(layout.column(at))]

    def headed(pattern: str) -> list[int]:
        return [at for at in others if re.fullmatch(pattern, _words(layout.heading(at)))]

    words = [at for at in others if not all(map(is_number, filled(layout.column(at))))]
    ids = headed(_IDS) + [at for at in others[:1] if at < min(layout.axes) and not layout.heading(at)]
    named = [at for pattern in _LABELS for at in headed(pattern)]
    distinct = [at for at in words[:1] + ids if len(set(layout.column(at))) == len(layout.sample)]
    return next(iter(named[:1] + distinct + ids + words), None)
