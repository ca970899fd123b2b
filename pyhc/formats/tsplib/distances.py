"""TSPLIB's distances: listed as a matrix, or worked out from coordinates by a named rule."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.formats.parsing.faults import Fault, check_size_at, shown
from pyhc.formats.parsing.labels import VertexRange
from pyhc.formats.parsing.weights import WeightColumn, column_in
from pyhc.formats.tsplib.coordinates import axis_count, points_in
from pyhc.formats.tsplib.sections import Entry
from pyhc.graph.weights import as_array
from pyhc.metrics import TSPLIB_METRICS, Points

_TRIANGLE = re.compile(r"(UPPER|LOWER)(_DIAG)?_(ROW|COL)")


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


def would_overflow(points: Points) -> bool:
    return points.is_integral and bool(np.abs(points.coordinates).max(initial=0) > 1e18)


def between(table: Points | Matrix, ends: Indices) -> WeightColumn:
    cells = ends[:, 0], ends[:, 1]
    if isinstance(table, Matrix):
        return WeightColumn(table.values[cells], None if table.lines is None else table.lines[cells])
    if would_overflow(table):
        raise Fault(None, "the coordinates are too large for their distances to be 64-bit integers")
    return WeightColumn(table.distances(*cells))


def of_listed_pairs(
    found: Mapping[str, Entry], vertices: VertexRange, metric: str | None, ends: Indices, directed: bool
) -> WeightColumn:
    table = table_in(found, vertices, metric)
    if not directed and isinstance(table, Matrix) and (asymmetry := table.asymmetry()):
        raise asymmetry
    return between(table, ends)


def table_in(found: Mapping[str, Entry], vertices: VertexRange, metric: str | None) -> Points | Matrix:
    """``metric`` overrides the file's rule. Coordinates with neither are Euclidean."""

    def needed(keyword: str) -> Entry:
        if keyword not in found:
            raise Fault(max(entry.line for entry in found.values()), f"the file ends with no {keyword}")
        return found[keyword]

    rule, listed = found.get("EDGE_WEIGHT_TYPE"), found.get("EDGE_WEIGHT_SECTION")
    section = found.get("NODE_COORD_SECTION")
    if metric and not section:
        raise Fault(None, "metric= (--metric) needs a NODE_COORD_SECTION, and this file has none")
    if section and (metric or not (rule or listed)):
        axes = 2 if metric == "haversine" else axis_count(section)
        return points_in(section, vertices, axes, metric or "euclidean")
    if rule or not listed:
        rule = needed("EDGE_WEIGHT_TYPE")
        if rule.word in TSPLIB_METRICS:
            if listed:
                raise Fault(listed.line, f"weights are listed, but line {rule.line} does not say EXPLICIT")
            return points_in(needed("NODE_COORD_SECTION"), vertices, 2 + rule.word.endswith("3D"), rule.word)
        if rule.word != "EXPLICIT":
            known = ", ".join(TSPLIB_METRICS) + "; metric= (--metric) overrides it" * bool(section)
            raise Fault(rule.line, f"EDGE_WEIGHT_TYPE is {shown(rule.value)}, not EXPLICIT or one of {known}")
    is_sop = "TYPE" in found and found["TYPE"].word == "SOP"
    return _matrix(needed("EDGE_WEIGHT_SECTION"), needed("EDGE_WEIGHT_FORMAT"), vertices.count, is_sop)


def _matrix(section: Entry, layout: Entry, n: int, is_sop: bool) -> Matrix:
    triangle = _TRIANGLE.fullmatch(layout.word)
    if not triangle and layout.word != "FULL_MATRIX":
        cause = "not FULL_MATRIX or a triangle such as UPPER_ROW or LOWER_DIAG_COL"
        raise Fault(layout.line, f"EDGE_WEIGHT_FORMAT is {shown(layout.value)}, {cause}")
    check_size_at(section.line, n, n * (n - 1) // 2)
    expected = n * (n + 1 if triangle[2] else n - 1) // 2 if triangle else n * n
    first = int(is_sop and section.data.split(None, 1)[:1] == [b"%d" % n])  # SOP files repeat the size here
    if (count := sum(len(fields.starts) for fields in section.stream()) - first) != expected:
        cause = f"takes {expected:,} weights, but there are {count:,}"
        raise Fault(section.line, f"{layout.word} for {n:,} vertices {cause}")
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

    values = as_array(column.values)[first:]
    is_sound = values.dtype != object and np.isfinite(values).all()
    lines = None if is_sound else square(np.asarray(column.lines)[first:])
    return Matrix(square(values), lines, section.line)
