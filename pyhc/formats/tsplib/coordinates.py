"""TSPLIB's sections of coordinates."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterator

import numpy as np

from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.labels import VertexRange
from pyhc.formats.tsplib.sections import Entry
from pyhc.graph.stops import first_bad_point
from pyhc.metrics import Floats, Points

_NUMBER = re.compile(rb"[-+.\d][-+.\deE]*")
_ROW = re.compile(rb"\S.*")
_DECIMAL_COMMAS = re.compile(rb"\d++(?:\s++[-+]?\d++(?:,\d++)?(?:[eE][-+]?\d++)?){2,3}\s*+")
_UNROUNDED = {"MAN": "manhattan", "MAX": "chebyshev", "GEO": "haversine"}  # the other rules are Euclidean
_SAMPLED_POINTS = 9


def row_count(section: Entry) -> int:
    return sum(row[0].rstrip() != b"-1" for row in _ROW.finditer(section.data))


def axis_count(section: Entry) -> int:
    """That of the first row, for a file that does not say."""
    return next((2 + has_more for *_, has_more in _rows(section, 2)), 2)


def points_in(section: Entry, vertices: VertexRange, axes: int, metric: str) -> Points:
    coordinates = _if_plain(section, vertices, axes)
    points = Points(_row_by_row(section, vertices, axes) if coordinates is None else coordinates, metric)
    if not points.is_integral and (bad := first_bad_point(points)):
        vertex = vertices.labels[bad[0]]
        line = next(line for line, listed, *_ in _rows(section, axes) if listed == vertex)
        raise Fault(line, f"vertex {vertex} {bad[1]}")
    return points


def positions_in(section: Entry, labels: range) -> Floats | None:
    """The coordinates to draw by, if every vertex has them."""
    points = np.full((len(labels), 2), np.nan)
    for line, vertex, point, _ in _rows(section, 2):
        if vertex not in labels:
            raise Fault(line, f"vertex {vertex} is outside the declared {labels.start}..{labels.stop - 1}")
        points[vertex - labels.start] = point
    return points if np.isfinite(points).all() else None


def rounding_notes(points: Points) -> list[str]:
    """A warning, if rounding swamps the step to the nearest neighbour from most of a sample of points."""
    n, axes = len(points.coordinates), points.coordinates.T.copy()
    if not points.is_integral or n < 2:
        return []
    tails = np.unique(np.linspace(0, n - 1, _SAMPLED_POINTS).astype(np.int64))
    squares = (np.square(axes - axes[:, [tail]]).sum(axis=0) for tail in tails)
    heads = np.array([np.where(each > 0, each, np.inf).argmin() for each in squares])
    metric = _UNROUNDED.get(points.metric[:3], "euclidean")
    rounded, exact = points.distances(tails, heads), points._replace(metric=metric).distances(tails, heads)
    is_swamped = (rounded <= 2) & (abs(rounded - exact) > exact / 10)
    note = (
        f"{points.metric} rounds each distance to a whole number, which swamps those between these points;"
        f" metric={metric!r} (--metric {metric}) does not round"
    )
    return [note] if is_swamped.mean() > 0.5 else []


def _if_plain(section: Entry, vertices: VertexRange, axes: int) -> Floats | None:
    """The coordinates, ten times as quickly, if the section holds a sound row for each vertex and no more."""
    data = section.data.rstrip().removesuffix(b"\n-1")
    if not data:
        return None
    try:
        table = np.loadtxt(io.BytesIO(data), comments=None, ndmin=2)
    except ValueError:
        return None
    if table.shape != (vertices.count, 1 + axes) or not np.isfinite(table).all():
        return None
    order = table[:, 0].argsort(kind="stable")
    numbers = np.arange(vertices.count) + (table[order[0], 0] != 0)
    if (table[order, 0] != numbers).any():
        return None
    vertices.checked(numbers, np.full(len(numbers), section.line))
    return table[order, 1:]


def _row_by_row(section: Entry, vertices: VertexRange, axes: int) -> Floats:
    rows: dict[int, tuple[int, list[float]]] = {}
    for line, vertex, point, has_more in _rows(section, axes):
        if has_more or not all(map(math.isfinite, point)):
            raise Fault(line, f"vertex {vertex} must have just {axes} coordinates, all finite")
        if not 0 <= vertex <= vertices.count:
            raise Fault(line, f"vertex {vertex} is outside the declared 1..{vertices.count}")
        if vertex in rows:
            raise Fault(line, f"vertex {vertex} already has coordinates, on line {rows[vertex][0]}")
        rows[vertex] = line, point
    vertices.checked(np.array(list(rows), np.int64), np.array([line for line, _ in rows.values()]))
    if len(rows) < vertices.count:
        vertex = next(label for label in vertices.labels if label not in rows)
        raise Fault(section.line, f"DIMENSION is {vertices.count:,}, but vertex {vertex} has no coordinates")
    return np.array([rows[vertex][1] for vertex in vertices.labels]).reshape(-1, axes)


def _rows(section: Entry, axes: int) -> Iterator[tuple[int, int, list[float], bool]]:
    """The line, vertex and coordinates of each row, and whether another number follows them."""
    data, line, counted = section.data, section.line, 0
    for match in _ROW.finditer(data):
        line, counted, row = line + data.count(b"\n", counted, match.start()), match.start(), match[0]
        is_decimal = b"," in row and _DECIMAL_COMMAS.fullmatch(row) and not re.search(rb",\d{3}\b", row)
        words = (row.replace(b",", b".") if is_decimal else row).split(None, axes + 2)
        if words != [b"-1"]:
            try:
                vertex, point = int(words[0]), [float(words[axis + 1]) for axis in range(axes)]
            except (ValueError, IndexError):
                raise Fault(line, f"expected a vertex and its coordinates, not {shown(row)}") from None
            yield line, vertex, point, len(words) > axes + 1 and bool(_NUMBER.fullmatch(words[axes + 1]))
