"""Makes the complete graph on the places that a JSON, GPX or drill file lists."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from pyhc.formats.parsing.faults import Fault, check_size_at, shown
from pyhc.formats.parsing.labels import distinct_labels
from pyhc.formats.parsing.parsed import Parsed
from pyhc.graph.stops import Stops, first_bad_point
from pyhc.metrics import Points

ANGLES = ("lat", "lon")
_PROJECTED = "is not in degrees: for a projected map, use metric='euclidean' (--metric euclidean)"


class Place(NamedTuple):
    where: int | str  # its line, or its path in JSON
    name: str
    point: Sequence[float | str | None]  # latitude and longitude, or x, y and perhaps z; or their text
    cells: dict[str, str]  # all that the file says of it, by heading

    def fault(self, flaw: str) -> Fault:
        name = f" {shown(self.name)}" if self.name else ""
        if isinstance(self.where, int):
            return Fault(self.where, f"the stop{name} {flaw}")
        return Fault(None, f"the stop{name} at {self.where} {flaw}")


def parsed_places(places: list[Place], are_angles: bool, metric: str | None, notes: Sequence[str]) -> Parsed:
    check_size_at(None, len(places))
    metric = metric or ("haversine" if are_angles else "euclidean")
    axes = 2 if metric == "haversine" else max(len(place.point) for place in places)
    coordinates = np.array([[_coordinate(place, axis) for axis in range(axes)] for place in places])
    if metric == "haversine" and not are_angles:
        coordinates = coordinates[:, ::-1].copy()  # x is the longitude
    if bad := first_bad_point(Points(coordinates, metric)):
        is_far = metric == "haversine" and bool(360 < abs(coordinates[bad[0], 0]) < math.inf)
        raise places[bad[0]].fault(_PROJECTED if is_far else bad[1])
    is_geographic = metric == "haversine"
    if are_angles and not is_geographic:
        is_geographic = not first_bad_point(Points(coordinates, "haversine"))
        coordinates = coordinates if is_geographic else coordinates[:, ::-1].copy()  # a projected map
    stops = with_rows(Stops(Points(coordinates, metric), is_geographic), [place.cells for place in places])
    return Parsed.of_stops(labels_for([place.name for place in places]), stops, notes)


def labels_for(names: list[str], first: int = 1) -> Sequence[Hashable]:
    """A stop with no name has its number."""
    if not any(names):
        return range(first, first + len(names))
    return distinct_labels([name or str(number) for number, name in enumerate(names, first)])


def with_rows(stops: Stops, records: list[dict[str, str]]) -> Stops:
    headings = list(dict.fromkeys(heading for record in records for heading in record))
    check_size_at(None, 0, len(headings) * len(records))
    rows = [[record.get(heading, "") for heading in headings] for record in records]
    return stops._replace(headings=headings, rows=rows) if headings else stops


def _coordinate(place: Place, axis: int) -> float:
    value = place.point[axis] if axis < len(place.point) else None
    text = "" if value is None else str(value).strip().replace("\N{MINUS SIGN}", "-")
    try:
        return float(text) if text else math.nan
    except ValueError:
        raise place.fault(f"has the coordinate {shown(text)}: write a number, with a decimal point") from None
