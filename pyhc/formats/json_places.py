"""The places in JSON: GeoJSON's points, and lists of records or of coordinates."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from pyhc.formats.nested.wrappers import keys_of_ends, role_of
from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.places import ANGLES, Place, parsed_places

LON_LAT = ANGLES[::-1]
is_list_of_places = re.compile(r"(?i)places|stops|points|locations|coord(inate)?s|addresses").fullmatch

_NAMES = ("name", "title", "label", "city", "place", "stop", "address", "description", "id")
_PAIR_KEYS = ("location", "coordinates", "coords", "position")
_SYNONYMS = {"latitude": "lat", "longitude": "lon", "long": "lon", "lng": "lon"}
_GEOJSON_PARTS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
_SAMPLE = 100


def places_in(value: Any, options: Options) -> Parsed | None:
    """None if the value holds something else, such as arcs."""
    first = value[0] if isinstance(value, list) and value else value
    if isinstance(first, dict) and first.get("type") in ("Feature", "MultiPoint", "Point", *_GEOJSON_PARTS):
        return _geojson(value, options)
    is_asked = bool(options.metric) or options.format == "points"
    items = _items(value, is_asked)
    axes = ANGLES if options.metric == "haversine" else ("x", "y", "z")
    sample = [cells_of(item, axes) for _, item in items[:_SAMPLE]]
    headings = list(dict.fromkeys(heading for cells in sample for heading in cells))
    keys = [_key(str(column)) for column in options.columns or ()] or _coordinate_keys(headings)
    if not keys or (not is_asked and (options.columns or _tells_of_arcs(value, headings))):
        return None
    places = [place_of(path, cells_of(item, axes), keys) for path, item in items]
    are_angles = keys == list(ANGLES) or bool(options.columns and options.metric == "haversine")
    is_assumed = not (are_angles or options.metric) and "x" not in map(_key, cells_of(items[0][1], ()))
    note = "took the coordinates as x and y; for latitude and longitude, use metric='haversine' (--metric)"
    return parsed_places(places, are_angles, options.metric, [note] * is_assumed)


def _tells_of_arcs(value: Any, headings: list[str]) -> bool:
    keys = [key for key in (*headings, *(value if isinstance(value, dict) else ())) if len(key) > 1]
    may_be_ends = [heading for heading in headings if "start" not in heading.lower()]  # a time, more likely
    has_arcs = any(role_of(key) not in (None, "count", "vertices") for key in keys[:_SAMPLE])
    return has_arcs or bool(keys_of_ends(may_be_ends, None))


def cells_of(record: Any, axes: tuple[str, ...]) -> dict[str, str]:
    """A record's fields as text, with those of inner objects. A bare list of coordinates has these axes."""
    if not isinstance(record, dict):
        return cells_of({"coords" if isinstance(record, list) else "name": record}, axes)
    if record.get("type") == "Point" and "coordinates" in record:
        record, axes = {"coordinates": record["coordinates"]}, LON_LAT
    cells: dict[str, str] = {}
    for key, value in record.items():
        if key in _PAIR_KEYS and isinstance(value, list):
            value = dict(zip(axes, value, strict=False))
        if not isinstance(value, dict):
            cells[key] = "" if value is None else str(value)
            continue
        for inner, cell in cells_of(value, axes).items():
            cells[f"{key}.{inner}" if inner in record or inner in cells else inner] = cell
    return cells


def place_of(path: str, cells: dict[str, str], keys: list[str]) -> Place:
    fields = {_key(heading): cell.strip() for heading, cell in reversed(cells.items())}
    name = next((fields[key] for key in _NAMES if fields.get(key)), "")
    return Place(path, name, [fields.get(key) for key in keys], cells)


def _key(heading: str) -> str:
    key = heading.strip().lower().removeprefix("stop_")
    return _SYNONYMS.get(key, key)


def _coordinate_keys(headings: Any) -> list[str]:
    keys = set(map(_key, headings))
    return next((list(axes) for axes in (ANGLES, "xyz", "xy") if keys.issuperset(axes)), [])


def _items(value: Any, takes_pairs: bool, path: str = "") -> list[tuple[str, Any]]:
    """What may be places, each after its path: a list, an object by name, or either within a wrapper."""
    if isinstance(value, list):
        kinds = (dict, list) if takes_pairs else (dict,)
        fits = value and isinstance(value[0], kinds)
        return [(f"{path}[{at}]", item) for at, item in enumerate(value)] if fits else []
    parts = {key: part for key, part in value.items() if isinstance(part, list | dict)}
    if any(isinstance(part, dict) and part.keys() & parts.keys() for part in parts.values()):
        return []  # successors, with their weights
    wrapped = [key for key, part in parts.items() if _holds_several(part)]
    listed = []
    if wrapped and not path:
        listed = _items(parts.pop(wrapped[0]), takes_pairs or bool(is_list_of_places(wrapped[0])), wrapped[0])
        if not listed or len(wrapped) > 1:
            return []
    if not takes_pairs and any(isinstance(part, list) for part in parts.values()):
        return []
    named = [
        (f"{path}[{key!r}]", {"name": key} | (part if isinstance(part, dict) else {"coords": part}))
        for key, part in (parts if listed else value).items()
    ]
    # Beside a list, an object with coordinates is a depot, and one without is settings.
    return [each for each in named if not listed or _coordinate_keys(cells_of(each[1], LON_LAT))] + listed


def _holds_several(part: Any) -> bool:
    if isinstance(part, list):
        return any(isinstance(item, list | dict) for item in part[:1])
    return len(part) > 1 and all(isinstance(item, list | dict) for item in part.values())


def _geojson(value: Any, options: Options) -> Parsed:
    places, others = [], []
    for path, geometry, properties in _geometries(value, "", {}):
        kind, listed = geometry.get("type", "Point"), geometry.get("coordinates")
        if kind not in ("Point", "MultiPoint"):
            others.append(kind)
            continue
        for position in listed if kind == "MultiPoint" and isinstance(listed, list) else [listed]:
            angles = place_of(path, cells_of(position, LON_LAT), list(ANGLES)).point
            cells = cells_of(properties, ("x", "y")) | cells_of(dict(zip(ANGLES, angles, strict=True)), ())
            places.append(place_of(path or "the top", cells, [])._replace(point=angles))
    if not places:
        raise Fault(None, "the GeoJSON has no points: pyhc takes Point and MultiPoint features as stops")
    is_route = others in ([], ["LineString"])  # the line through the stops, as pyhc itself writes it
    notes = [] if is_route else [f"only points are stops; other shapes left out: {len(others):,}"]
    return parsed_places(places, True, options.metric, notes)


def _geometries(value: Any, path: str, properties: dict[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    """The path of each geometry, itself, and the properties of its feature."""
    if isinstance(value, list):
        for at, item in enumerate(value):
            yield from _geometries(item, f"{path}[{at}]", properties)
    elif not isinstance(value, dict):
        yield path, {}, properties
    elif key := _GEOJSON_PARTS.get(str(value.get("type"))):
        yield from _geometries(value.get(key, []), f"{path}.{key}".lstrip("."), properties)
    elif "geometry" in value:
        own = value["properties"] if isinstance(value.get("properties"), dict) else {}
        yield from _geometries(value["geometry"], path, {"id": value["id"]} | own if "id" in value else own)
    else:
        yield path, value, properties
