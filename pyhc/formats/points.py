"""Lists of stops: a row for each place, with its coordinates among any other columns."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from pyhc.formats.parsing.faults import Fault, check_size_at, shown
from pyhc.formats.parsing.labels import are_consecutive, as_integer
from pyhc.formats.parsing.likeness import are_dense
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.places import labels_for
from pyhc.formats.parsing.preamble import is_count
from pyhc.formats.parsing.weights import column_of
from pyhc.formats.tables.columns import COLUMNS_OPTION, named_ends
from pyhc.formats.tables.point_layout import PointLayout, are_mostly_numbers, degrees_in
from pyhc.formats.tables.rows import ARROWS, Row, filled, is_number
from pyhc.formats.tables.table import Table
from pyhc.formats.text.patterns import lazily
from pyhc.graph.stops import Stops, first_bad_point
from pyhc.metrics import Floats, Points

_AS_POINTS, _AS_ARCS = "format='points' (--format points)", "format='arcs' (--format arcs)"
_ERROR = lazily(r"#N/A|#[A-Z/0]++[!?]")  # a spreadsheet's, which starts as a comment does
_NAME = lazily(r"#\d|#[^\s#]+ \S|%\S")  # and so does a name such as "#4 Depot"
_SUMMARY = lazily(r"(?i)(?:(?:grand )?totals?|sum|average|mean):?")
_MOST_NOTES = 10
_MOST_ROWS_BY_CHANCE = 10  # of a list of arcs with just one from each vertex


def parse_table(table: Table, options: Options) -> Parsed:
    if not (layout := PointLayout(table, options)).axes:
        cause = "expected rows with two coordinates, such as 'x y' or 'name,lat,lon'"
        raise table.fault or Fault(layout.first_line, cause)
    return _read(layout, options)


def recognised(table: Table, options: Options) -> Parsed | None:
    """The stops, if the table is evidently a list of them. A sound list of arcs is none."""
    if options.metric:
        return parse_table(table, options)
    layout = PointLayout(table, options)
    if not layout.axes or layout.column(1)[-1] in ARROWS or re.search("->|--|→|:$", layout.column(0)[-1]):
        return None
    is_evident = _has_headings_of_points if layout.is_named else _has_shape_of_points
    return _read(layout, options) if is_evident(layout, options) else None


def _has_headings_of_points(layout: PointLayout, options: Options) -> bool:
    """Headings name the coordinates, but x and y may also head the ends of arcs, or stand beside those."""
    firsts, seconds = layout.column(0), layout.column(1)
    if options.columns:
        return layout.is_geographic or options.needs_weights
    if min(layout.axes) > 1 and (named_ends((layout.header or [])[:3]) or _link_up(firsts, seconds)):
        return False
    if layout.is_geographic or not are_mostly_numbers(layout.column(layout.axes[0])):
        return layout.is_geographic
    if layout.axes[:2] != [0, 1] or (options.needs_weights and layout.width == 2):
        return True
    return not (_are_vertices(firsts, seconds) or (_link_up(firsts, seconds) and not _has_fractions(firsts)))


def _has_shape_of_points(layout: PointLayout, options: Options) -> bool:
    """With no such headings, the rows must be ``x y``, ``x y z``, or ``x y`` beside an id or a name."""
    table, (xs, ys) = layout.table, map(layout.column, layout.axes[:2])
    widths = sorted(len(filled(cells)) for line, cells in table.sample if line >= layout.first_line)
    if options.columns:
        return options.needs_weights and _has_fractions(xs + ys) and not _link_up(xs, ys)
    if layout.header or layout.rivals or not widths or widths[len(widths) // 2] not in (2, 3):
        return False
    if widths[-1] == 2 and options.needs_weights:
        cells = (cell for _, row in table.rows(layout.first_line) for cell in filled(row))
        if all(map(str.isdecimal, xs + ys)) and are_dense(set(cells)):
            cause = "the numbers run without gaps, as vertices do, but the arcs have no weights"
            raise Fault(layout.first_line, f"{cause}: add them or, for coordinates, use {_AS_POINTS}")
        return True
    if (widths[0] < widths[-1] and not _has_fractions(xs)) or (not table.separator and "," in xs[0] + ys[0]):
        return False
    if layout.label is None or layout.label > layout.axes[0]:  # as arcs, the ends would be x and y
        may_be_connected = len({*xs, *ys}) <= len(xs) + 1 and not _has_loops(xs, ys)
        return _has_fractions(xs + ys) and not may_be_connected and not _link_up(xs, ys)
    names = layout.column(layout.label)
    if _has_fractions(xs) or not all(map(is_number, names)):
        return _has_fractions(xs) or len(set(names)) == len(names) > 1
    return len(names) > 2 and are_consecutive(names) and _are_numbered_points(layout, options)


def _are_numbered_points(layout: PointLayout, options: Options) -> bool:
    """Whether rows of integers are ``id x y``, and neither an arc from each vertex nor numbered arcs."""
    rows = (filled(cells) for _, cells in layout.table.rows(layout.first_line))
    ids, xs, ys = map(list, zip(*((*cells, "", "")[:3] for cells in rows), strict=True))
    has_repeats = len(set(xs)) < len(xs)
    if are_dense({*ids, *xs}) and not (_has_loops(ids, xs) and has_repeats):
        if options.needs_weights and has_repeats and len(xs) > _MOST_ROWS_BY_CHANCE:
            cause = f"the rows may be numbered points or weighted arcs: use {_AS_POINTS} or {_AS_ARCS}"
            raise Fault(layout.first_line, cause)
        return False
    return not _are_vertices(xs, ys) and (has_repeats or not _link_up(ids, xs))


def _has_loops(tails: list[str], heads: list[str]) -> bool:
    return any(map(str.__eq__, tails, heads))


def _are_vertices(tails: list[str], heads: list[str]) -> bool:
    return not _has_loops(tails, heads) and are_dense({cell.removesuffix(".0") for cell in tails + heads})


def _link_up(tails: list[str], heads: list[str]) -> bool:
    """Whether two columns hang together as the ends of arcs do: most heads are tails too."""
    are_shared = 2 * len(set(tails) & set(heads)) >= len(set(heads))
    return len(tails) > 1 and are_shared and not _has_loops(tails, heads)


def _has_fractions(cells: list[str]) -> bool:
    """1.0 and 1.2e+01 are whole, as NumPy writes vertices, and 10.0.0.1 is no number."""
    numbers = (cell for cell in cells if re.fullmatch(r"[-+]?\d*+[.,]\d++([eE][-+]?\d++)?", cell))
    return any(float(number.replace(",", ".")) % 1 for number in numbers)


def _read(layout: PointLayout, options: Options) -> Parsed:
    metric = options.metric or ("haversine" if layout.is_geographic else "euclidean")
    if layout.rivals:
        choices = ", ".join(repr(layout.heading(at) or at + 1) for at in layout.rivals[:8])
        cause = f"the coordinates may be in {choices}: name them with {COLUMNS_OPTION}"
        raise Fault(layout.first_line, cause)
    is_geographic = layout.is_geographic or metric == "haversine"
    axes = layout.axes[:2] if is_geographic else layout.axes
    if is_geographic and layout.is_named and not layout.is_geographic:
        axes = axes[::-1]  # y is the latitude
    headings = layout.own_headings(axes, is_geographic)
    parts, names, own_rows, notes = [], list[str](), list[Sequence[str]](), layout.notes(axes, metric)
    for lines, columns in _blocks(layout, notes):
        parts.append(_coordinates(lines, [columns[at] for at in axes], is_geographic))
        names += () if layout.label is None else columns[layout.label]
        if bad := first_bad_point(Points(parts[-1], "haversine" if is_geographic else metric)):
            row = lines[bad[0]], [column[bad[0]] for column in columns]
            raise Fault(row[0], f"{layout.table.shown(row)} {bad[1]}")
        own_rows += zip(*(columns[at] for at in headings), strict=True)
        check_size_at(lines[-1], sum(map(len, parts)))
    if not parts:
        raise Fault(layout.first_line, "no stops follow the header")
    if names and _SUMMARY.fullmatch(names[-1]) and options.format != "points":
        cause = f"delete it or, for a stop, use {_AS_POINTS}"
        raise Fault(lines[-1], f"{shown(names[-1])} seems to sum up the rows: {cause}")
    if names and "." in names[0] and not any("." in as_integer(name) for name in names):
        names = list(map(as_integer, names))
    coordinates = np.concatenate(parts)
    for line, cells in layout.opening:
        if is_count(count := "".join(cells)) and int(count) != len(coordinates):
            raise Fault(line, f"{shown(count)} is neither a point nor their number, {len(coordinates):,}")
    may_be_angles = (abs(coordinates[:, :2]) <= (90, 180)).all() and (coordinates % 1).any()
    if may_be_angles and not (layout.is_named or options.metric):
        notes.append("if they are latitude and longitude, use metric='haversine' (--metric haversine)")
    own = (list(headings.values()), own_rows) if headings else (None, None)
    stops = Stops(Points(coordinates, metric), is_geographic, *own)
    labels = labels_for(names) or range(1, len(coordinates) + 1)
    return Parsed.of_stops(labels, stops, notes)._replace(format="points")


def _blocks(layout: PointLayout, notes: list[str]) -> Iterator[tuple[Sequence[int], Sequence[Sequence[str]]]]:
    """Runs of stops, as their lines and all their columns."""
    table, width, x, comments = layout.table, layout.width, layout.axes[0], list[Row]()
    for line, columns, rows in table.blocks(layout.first_line, width, range(width), comments):
        if columns and "'" not in "".join(map("".join, columns)) and layout.heading(x) not in columns[x]:
            yield range(line, line + len(columns[0])), columns
            continue
        stops = [(at, layout.tidied(cells)) for at, cells in rows if cells not in (layout.header, ["EOF"])]
        for line, cells in comments:
            if len(cells) == width and all(is_number(cells[at]) for at in layout.axes if at):
                if _ERROR.fullmatch(cells[0]) or (layout.label == 0 and _NAME.match(cells[0])):
                    stops.append((line, cells))
                elif len(notes) < _MOST_NOTES:
                    notes.append(f"skipped line {line} as a comment; if it is a stop, quote its first cell")
        comments.clear()
        if row := next((row for row in stops if any(row[1][width:])), None):
            cause = "has more cells than the other rows: quote any cell that holds the separator"
            raise Fault(row[0], f"{table.shown(row)} {cause}")
        if stops := sorted(stops):
            padded = ((cells + [""] * width)[:width] for _, cells in stops)
            yield [line for line, _ in stops], list(zip(*padded, strict=True))


def _coordinates(lines: Sequence[int], columns: list[Sequence[str]], are_angles: bool) -> Floats:
    """A row a point. What is missing is NaN."""
    words = [word for column in columns for word in column]
    with suppress(ValueError):
        if "_" not in "".join(words):
            return np.fromiter(map(float, words), float).reshape(len(columns), -1).T
    lines = [*lines] * len(columns)
    values = list(map(degrees_in, words)) if are_angles else column_of(words, lines, noun="coordinate").values
    for line, value in zip(lines, values, strict=True):
        if isinstance(value, str):
            raise Fault(line, f"the coordinate {shown(value)} is no number: mend the row, or delete it")
    numbers = [math.nan if value is None else float(str(value)) for value in values]
    return np.reshape(numbers, (len(columns), -1)).T
