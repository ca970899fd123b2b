"""What a graph knows besides its arcs when its vertices are places: points, or the rows of a table."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyhc.errors import GraphError
from pyhc.graph.limits import check_size
from pyhc.graph.missing import is_masked
from pyhc.graph.numbering import index_vertices
from pyhc.metrics import METRICS, Floats, Points

_LARGEST_COORDINATE = 1e150  # so that no square of a difference overflows
# The names of a DataFrame's columns of coordinates, in lower case.
_LATITUDES, _LONGITUDES = ("lat", "latitude"), ("lon", "lng", "long", "longitude")


class Stops(NamedTuple):
    """A graph of points or of distances has these. A round trip may then pass only one stop, or two."""

    points: Points | None = None  # the graph is complete and undirected, and these give its weights
    is_geographic: bool = False  # the graph's positions are longitude and latitude
    headings: Sequence[str] | None = None  # of the rows
    rows: Sequence[Sequence[str]] | None = None  # each vertex's own cells, to be written out again in a route

    @classmethod
    def of(cls, points: Points) -> Stops:
        return cls(points, is_geographic=points.metric == "haversine")

    def positions(self) -> Floats | None:
        """The points as x and y."""
        if self.points is None:
            return None
        return self.points.coordinates[:, 1::-1] if self.is_geographic else self.points.coordinates[:, :2]


def check_metric(metric: object) -> None:
    if not isinstance(metric, str) or metric not in METRICS:
        raise GraphError(f"metric must be one of {', '.join(METRICS)}, not {metric!r}")


def first_bad_point(points: Points) -> tuple[int, str] | None:
    """The number of a point that the metric cannot take, and what is wrong with it."""
    coordinates = points.coordinates
    checks = {
        "has a coordinate that is missing or NaN": np.isnan(coordinates).any(axis=1),
        "has a coordinate that is infinite or too large": (np.abs(coordinates) > _LARGEST_COORDINATE).any(
            axis=1
        ),
    }
    if points.metric == "haversine":
        checks["has a latitude past 90 degrees: are latitude and longitude swapped?"] = (
            abs(coordinates[:, 0]) > 90
        )
        checks["has a longitude past 360 degrees"] = abs(coordinates[:, 1]) > 360
    return next(((int(is_bad.argmax()), flaw) for flaw, is_bad in checks.items() if is_bad.any()), None)


def checked_points(
    given: Any, vertices: Iterable[Hashable] | None, metric: str
) -> tuple[Sequence[Hashable], Points]:
    """The labels, and a copy of the caller's points."""
    check_metric(metric)
    if isinstance(given, Mapping):
        if vertices is not None:
            raise GraphError("a dict of points has its own labels, so vertices must be None")
        vertices, given = given.keys(), list(given.values())
    elif hasattr(given, "columns") and hasattr(given, "loc"):
        vertices, given = given.index if vertices is None else vertices, _coordinate_columns(given, metric)
    if hasattr(given, "__len__"):
        check_size(len(given), 0)
    points = Points(_as_coordinates(given, (2,) if metric == "haversine" else (2, 3)), metric)
    n = len(points.coordinates)
    labels = range(n) if vertices is None else list(index_vertices(vertices))
    if len(labels) != n:
        raise GraphError(f"there are {n:,} points but {len(labels):,} vertices")
    if bad := first_bad_point(points):
        raise GraphError(
            f"the point {labels[bad[0]]!r}, {tuple(points.coordinates[bad[0]].tolist())}, {bad[1]}"
        )
    return labels, points


def _coordinate_columns(frame: Any, metric: str) -> Any:
    """Those that are named as coordinates, or else all."""
    column_of = {str(column).strip().lower(): column for column in frame.columns}
    angles = [next((name for name in names if name in column_of), "") for names in (_LATITUDES, _LONGITUDES)]
    axes = [name for name in "xyz" if name in column_of]
    if all(angles) and (metric == "haversine" or axes[:2] != ["x", "y"]):
        if metric != "haversine":
            raise GraphError(
                f"the table has latitudes and longitudes: give metric='haversine', or for {metric} "
                "distances in degrees pass its .to_numpy()"
            )
        return frame[[column_of[name] for name in angles]]
    if axes[:2] == ["x", "y"]:
        return frame[[column_of[name] for name in ("yx" if metric == "haversine" else axes)]]
    return frame


def _as_coordinates(given: Any, widths: tuple[int, ...]) -> Floats:
    wanted = f"points must each be {' or '.join(map(str, widths))} numbers"
    try:
        if isinstance(given, np.ndarray) and is_masked(given):
            given = given.tolist()  # in which a masked entry is None, and so becomes NaN
        array = np.asarray(given if hasattr(given, "shape") else list(given))
        if array.dtype.kind not in "iufO":
            raise ValueError
        coordinates = np.array(array, np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise GraphError(f"{wanted}, not {reprlib.repr(given)}") from None
    if coordinates.shape == (0,):
        return coordinates.reshape(0, 2)
    if coordinates.ndim != 2 or coordinates.shape[1] not in widths:
        raise GraphError(
            f"{wanted}, in an array with a row for each, and not of the shape {coordinates.shape}"
        )
    return coordinates
