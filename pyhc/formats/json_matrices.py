"""The matrices of OSRM, openrouteservice, VROOM and Google's Distance Matrix, and others beside places."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from pyhc.formats.json_places import LON_LAT, cells_of, is_list_of_places, place_of
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.places import ANGLES, labels_for, with_rows
from pyhc.formats.parsing.weights import WeightColumn
from pyhc.graph.matrices import distance_arcs
from pyhc.graph.positions import coordinates
from pyhc.graph.stops import Stops, first_bad_point
from pyhc.metrics import Points

_MEASURES = ("costs", "distances", "durations")  # in order of preference
_SIDES = ("sources", "destinations"), ("origin_addresses", "destination_addresses")
_ALL_TO_ALL = "a route needs the matrix from every stop to every stop: ask for it with one list for both"


def matrix_in(value: Any, options: Options) -> Parsed | None:
    """None if the value is no such matrix."""
    if not isinstance(value, dict) or value.keys() & {"edges", "links", "arcs"}:
        return None
    status = value.get("status" if "origin_addresses" in value else "code")
    if isinstance(status, str) and status.upper() != "OK" and value.keys() & {"message", "origin_addresses"}:
        raise Fault(None, f"the service answered {shown(status)}, and gave no matrix")
    if not (matrices := _matrices(value)):
        return None
    is_service = "code" in value or "durations" in value or not matrices.keys() <= value.keys()
    is_stated = is_service or len(matrices) > 1 or options.format == "distances"
    records = _listed_places(value, ("cities", "names", "labels", "nodes") if is_stated else ())
    if not (records or is_stated):
        return None  # an ordinary matrix, in which 0 may be no arc
    measure = _chosen(list(matrices), options.weight)
    rows = matrices[measure]
    for at, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != len(rows):
            raise Fault(None, f"{measure}[{at}] is no row of {len(rows):,} entries; {_ALL_TO_ALL}")
    if records and len(records) != len(rows):
        raise Fault(None, f"there are {len(records):,} places, but {len(rows):,} rows of {measure}")

    others = " or ".join(repr(other) for other in matrices if other != measure)
    notes = [f"took the {measure} as weights" + f"; weight= (--weight) can choose {others}" * bool(others)]
    notes += ["of a VROOM problem, only the matrix and the places are read"] * ("vehicles" in value)
    return _parsed(rows, records or _vroom_places(value, len(rows)), options, notes)


def _parsed(rows: list[Any], records: list[Any], options: Options, notes: list[str]) -> Parsed:
    # In a file, directed=False takes the lesser of the two ways, however far apart they are.
    _, tails, heads, directed, values = distance_arcs(rows, None, options.directed or None)
    places = [place_of("", cells_of(record, LON_LAT), list(ANGLES)) for record in records]
    angles = coordinates([place.point for place in places])  # only for drawing, so odd ones are no error
    positions = None if angles is None or first_bad_point(Points(angles, "haversine")) else angles[:, ::-1]
    return Parsed(
        labels_for([place.name for place in places], first=0),  # as the services number them
        np.column_stack([tails, heads]),
        directed,
        notes,
        positions=positions,
        weights=lambda: WeightColumn(list(map(_number, values)) if values.dtype == object else values),
        stops=with_rows(Stops(is_geographic=positions is not None), [place.cells for place in places]),
    )


def _number(entry: Any) -> Any:
    """Some exports quote their numbers."""
    if isinstance(entry, str) and (match := re.fullmatch(r"-?[0-9]{1,18}(\.[0-9]+)?", entry)):
        return float(entry) if match[1] else int(entry)
    return entry


def _matrices(value: dict[str, Any]) -> dict[str, list[Any]]:
    """Each under the name of its measure, after that of its profile if there are several."""
    if (rows := _list(value.get("rows"))) and all("elements" in _fields(row) for row in rows):
        elements = [[_fields(element) for element in _list(row["elements"])] for row in rows]
        return {
            measure: [[_google_entry(element, measure) for element in row] for row in elements]
            for measure in ("distance", "duration", "duration_in_traffic")
            if any(measure in element for row in elements for element in row)
        }
    if "vehicles" in value and "matrix" in value:  # as VROOM had it before profiles
        value = {"durations": value["matrix"]}
    profiles = _fields(value.get("matrices")) or {"": value}
    return {
        f"{profile}.{measure}" if len(profiles) > 1 else measure: rows
        for profile, tables in profiles.items()
        for measure in _MEASURES
        if (rows := _list(_fields(tables).get(measure))) and isinstance(rows[0], list)
    }


def _google_entry(element: dict[str, Any], measure: str) -> Any:
    return _fields(element.get(measure)).get("value") if element.get("status", "OK") == "OK" else None


def _chosen(measures: list[str], wanted: str | int | None) -> str:
    stem = str(wanted).lower().removesuffix("s")
    fitting = [measure for measure in measures if wanted is None or measure.lower().removesuffix("s") == stem]
    if not fitting or (wanted is None and "." in fitting[0]):
        raise Fault(None, f"choose among {', '.join(map(repr, measures))} with weight= (--weight)")
    return fitting[0]


def _listed_places(value: dict[str, Any], other_keys: tuple[str, ...]) -> list[Any]:
    for keys in _SIDES:
        if sides := [side for key in keys if (side := _list(value.get(key)))]:
            marks = [[_fields(place).get("location", place) for place in side] for side in sides]
            if marks[0] != marks[-1]:
                raise Fault(None, f"the {keys[0]} are not the {keys[1]}, in the same order; {_ALL_TO_ALL}")
            return list(map(_name_and_location, sides[0]))
    return next((_list(value[key]) for key in value if is_list_of_places(key) or key in other_keys), [])


def _name_and_location(place: Any) -> Any:
    """Without the service's own hints, which are of no use in a route."""
    return {key: place[key] for key in ("name", "location") if key in place} if _fields(place) else place


def _vroom_places(value: dict[str, Any], n: int) -> list[Any]:
    """What the jobs, shipments and vehicles say of each row, if anything."""
    tasks = list(_list(value.get("jobs")))
    for shipment in map(_fields, _list(value.get("shipments"))):
        tasks += shipment.get("pickup"), shipment.get("delivery")
    for vehicle in map(_fields, _list(value.get("vehicles"))):
        for end in "start", "end":
            index, location = vehicle.get(f"{end}_index"), vehicle.get(end)
            tasks.append({"name": end, "location_index": index, "location": location})
    task_at = {str(task.get("location_index")): task for task in map(_fields, reversed(tasks))}
    return [task_at.get(str(at), {}) for at in range(n)]


def _fields(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []
