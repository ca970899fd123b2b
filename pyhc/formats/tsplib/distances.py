"""TSPLIB's distances: listed as a matrix, or worked out from coordinates by a named rule."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.formats.parsing.faults import Fault, check_size_at, shown
from pyhc.formats.parsing.weights import WeightColumn, column_in
from pyhc.formats.text.fields import VertexRange
from pyhc.formats.tsplib.sections import Entry
from pyhc.graph.weights import as_array

Floats = NDArray[np.float64]
Rule = Callable[[Floats, Floats], Floats]  # each argument has a row an axis

_PAIRS_AT_ONCE = 1 << 15
_TRIANGLE = re.compile(r"(UPPER|LOWER)(_DIAG)?_(ROW|COL)")
_NUMBER = re.compile(rb"[-+.\d][-+.\deE]*")
_ROW = re.compile(rb"\S.*")
_DECIMAL_COMMAS = re.compile(rb"\d++(?:\s++[-+]?\d++(?:,\d++)?(?:[eE][-+]?\d++)?){2,3}\s*+")


def _squared(a: Floats, b: Floats) -> Floats:
    squares: Floats = np.square(a - b).sum(axis=0)
    return squares


def _geographic(a: Floats, b: Floats) -> Floats:
    """Kilometres between points given as degrees.minutes, with TSPLIB's own pi and radius."""
    a, b = (3.141592 * (np.trunc(x) + 5 * (x - np.trunc(x)) / 3) / 180 for x in (a, b))
    q1, q2, q3 = np.cos(a[1] - b[1]), np.cos(a[0] - b[0]), np.cos(a[0] + b[0])
    distances: Floats = np.floor(6378.388 * np.arccos((((1 + q1) * q2 - (1 - q1) * q3) / 2).clip(-1, 1)) + 1)
    return distances


_NORMS: dict[str, Rule] = {
    "EUC": lambda a, b: np.floor(np.sqrt(_squared(a, b)) + 0.5),
    "MAN": lambda a, b: np.floor(np.abs(a - b).sum(axis=0) + 0.5),
    "MAX": lambda a, b: np.floor(np.abs(a - b).max(axis=0) + 0.5),
}
_RULES: dict[str, Rule] = {
    **{f"{name}_{axes}D": rule for name, rule in _NORMS.items() for axes in (2, 3)},
    "CEIL_2D": lambda a, b: np.ceil(np.sqrt(_squared(a, b))),
    "ATT": lambda a, b: np.ceil(np.sqrt(_squared(a, b) / 10)),
    "GEO": _geographic,
}


class Points(NamedTuple):
    coordinates: Floats  # a row an axis
    rule: Rule

    def asymmetry(self) -> Fault | None:
        return None

    def between(self, ends: Indices) -> WeightColumn:
        if np.abs(self.coordinates).max(initial=0) > 1e18:
            raise Fault(None, "the coordinates are too large for their distances to be 64-bit integers")
        weights = np.empty(len(ends), np.int64)
        for start in range(0, len(ends), _PAIRS_AT_ONCE):
            part = slice(start, start + _PAIRS_AT_ONCE)
            weights[part] = self.rule(*(self.coordinates.take(end, axis=1) for end in ends[part].T))
        return WeightColumn(weights)


class Matrix(NamedTuple):
    values: NDArray[Any]
    lines: NDArray[Any] | None  # of each value, if any is bad
    line: int

    def asymmetry(self) -> Fault | None:
        differs = (self.values != self.values.T) & (self.values == self.values)
        if not differs.any():
            return None
        row, column = divmod(int(differs.argmax()), len(differs))
        return Fault(
            self.line,
            f"row {row + 1} has {self.values[row, column]} in column {column + 1}, but row {column + 1} has"
            f" {self.values[column, row]} in column {row + 1}: if the way matters, write TYPE : ATSP",
        )

    def between(self, ends: Indices) -> WeightColumn:
        cells = ends[:, 0], ends[:, 1]
        return WeightColumn(self.values[cells], None if self.lines is None else self.lines[cells])


def of_listed_pairs(
    found: Mapping[str, Entry], vertices: VertexRange, ends: Indices, directed: bool
) -> WeightColumn:
    table = table_in(found, vertices)
    if not directed and (asymmetry := table.asymmetry()):
        raise asymmetry
    return table.between(ends)


def table_in(found: Mapping[str, Entry], vertices: VertexRange) -> Points | Matrix:
    def needed(keyword: str) -> Entry:
        if keyword not in found:
            raise Fault(max(entry.line for entry in found.values()), f"the file ends with no {keyword}")
        return found[keyword]

    if "EDGE_WEIGHT_TYPE" in found or "EDGE_WEIGHT_SECTION" not in found:
        kind = needed("EDGE_WEIGHT_TYPE")
        if kind.word in _RULES:
            if listed := found.get("EDGE_WEIGHT_SECTION"):
                raise Fault(listed.line, f"weights are listed, but line {kind.line} does not say EXPLICIT")
            axes = 3 if kind.word.endswith("3D") else 2
            return Points(_coordinates(needed("NODE_COORD_SECTION"), vertices, axes), _RULES[kind.word])
        if kind.word != "EXPLICIT":
            known = ", ".join(_RULES)
            raise Fault(kind.line, f"EDGE_WEIGHT_TYPE is {shown(kind.value)}, not EXPLICIT or one of {known}")
    return _matrix(needed("EDGE_WEIGHT_SECTION"), needed("EDGE_WEIGHT_FORMAT"), vertices.count)


def point_rows(section: Entry, axes: int) -> Iterator[tuple[int, int, list[float], bool]]:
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


def _coordinates(section: Entry, vertices: VertexRange, axes: int) -> Floats:
    rows: dict[int, tuple[int, list[float]]] = {}
    for line, vertex, point, has_more in point_rows(section, axes):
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
    return np.array([rows[vertex][1] for vertex in vertices.labels]).reshape(-1, axes).T.copy()


def _matrix(section: Entry, layout: Entry, n: int) -> Matrix:
    triangle = _TRIANGLE.fullmatch(layout.word)
    if not triangle and layout.word != "FULL_MATRIX":
        cause = "not FULL_MATRIX or a triangle such as UPPER_ROW or LOWER_DIAG_COL"
        raise Fault(layout.line, f"EDGE_WEIGHT_FORMAT is {shown(layout.value)}, {cause}")
    check_size_at(section.line, n, n * (n - 1) // 2)
    expected = n * (n + 1 if triangle[2] else n - 1) // 2 if triangle else n * n
    if (count := sum(len(fields.starts) for fields in section.stream())) != expected:
        raise Fault(
            section.line,
            f"{layout.word} for {n:,} vertices takes {expected:,} weights, but there are {count:,}",
        )
    column = column_in(
        (fields, fields.all_fields(), fields.lines.repeat(fields.widths)) for fields in section.stream()
    )

    def square(listed: NDArray[Any]) -> NDArray[Any]:
        if not triangle:
            return listed.reshape(n, n)
        # By symmetry, one triangle listed by columns is the other listed by rows.
        if (triangle[1] == "LOWER") == (triangle[3] == "ROW"):
            is_listed = np.tri(n, k=0 if triangle[2] else -1, dtype=bool)
        else:
            is_listed = ~np.tri(n, k=-1 if triangle[2] else 0, dtype=bool)
        matrix = np.zeros((n, n), listed.dtype)
        matrix[is_listed] = matrix.T[is_listed] = listed
        return matrix

    values = as_array(column.values)
    is_sound = values.dtype != object and np.isfinite(values).all()
    return Matrix(square(values), None if is_sound else square(np.asarray(column.lines)), section.line)
