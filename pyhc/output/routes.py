"""Writes a tour as a route: a table of its stops, GeoJSON (RFC 7946), GPX 1.1, or a TSPLIB tour."""

from __future__ import annotations

import csv
import io
import json
import os
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import numpy as np

from pyhc.adjacency import Indices
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.graph.adapters import as_graph
from pyhc.output.saving import check_writable, save
from pyhc.questions.costs import step_costs
from pyhc.questions.docstrings import with_shared_parameters
from pyhc.result import Best

_OUR_COLUMNS = ("stop", "leg", "total")
_FORMULA_START = re.compile(r"[=+\-@\t\r]")
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?")
_NOT_IN_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


class _Route(NamedTuple):
    graph: Graph
    order: Indices  # every vertex passed, as often as it is
    legs: Sequence[float]  # from each to the next; a path has one fewer

    @property
    def is_closed(self) -> bool:
        return len(self.legs) == len(self.order)

    def stops(self) -> Iterator[tuple[int, float | None, float]]:
        """Each vertex with its leg to the next, and the total at the end of that leg."""
        legs = [*self.legs, None][: len(self.order)]
        return zip(self.order.tolist(), legs, accumulate(leg or 0 for leg in legs), strict=True)

    def line(self) -> list[int]:
        """The vertices, with the first again at the end of a round trip."""
        vertices: list[int] = self.order.tolist()
        return vertices + vertices[: self.is_closed]


@with_shared_parameters
def write(file: str | os.PathLike[str], graph: object, best: Best) -> None:
    """Save the route of a `Best`. The file is written whole or not at all.

    Parameters
    ----------
    file
        Its suffix gives the format. ``.csv`` has the stops' own rows in visiting order, each with its ``leg``
        to the next and the running ``total``. ``.geojson`` and ``.gpx`` need latitudes and longitudes.
        ``.tour`` is TSPLIB's.
    [graph]
    best
        What `cheapest_circuit`, `cheapest_path` or a longest function returned for that graph.

    Cost
    ----
    Linear in the size of the route, and of the graph unless it is one of points.

    Example
    -------
    >>> import pyhc
    >>> corners = pyhc.Graph.from_points({"a": (0, 0), "b": (3, 0), "c": (3, 4)})
    >>> write("route.csv", corners, pyhc.cheapest_circuit(corners))
    >>> print(open("route.csv").read())
    stop,x,y,leg,total
    a,0.0,0.0,3.0,3.0
    b,3.0,0.0,4.0,7.0
    c,3.0,4.0,5.0,12.0
    <BLANKLINE>
    """
    graph = as_graph(graph, weight="weight")
    as_text = checked_route_format(file, graph)
    if not isinstance(best, Best):
        raise GraphError(f"write takes the Best that a search returned, not a {type(best).__name__}")
    if best.tour is None or best.legs is None or best.walk is None:
        cause = "has no tour" if best.tour is None else "has no legs, as it is from an earlier release"
        raise GraphError(f"there is no route to write: this Best {cause}")
    order = np.array([graph._number(label, "in the tour,") for label in best.walk], np.int32)
    legs: Sequence[float] = best.legs
    if best.walk != best.tour:
        legs = step_costs(graph, order, closed=len(best.legs) == len(best.tour)).tolist()
    save(file, as_text(_Route(graph, order, legs), Path(file).name).encode(errors="backslashreplace"))


def checked_route_format(file: str | os.PathLike[str], graph: Graph | None) -> Callable[[_Route, str], str]:
    """The writer that the name asks for, once it is known that it can save a route of the graph there."""
    suffix = Path(file).suffix.lower()
    if suffix not in _WRITERS:
        raise GraphError(f"{os.fspath(file)}: a route's name must end in {', '.join(_WRITERS)}")
    if suffix in (".geojson", ".gpx") and graph is not None and not _is_on_the_globe(graph):
        raise GraphError(
            f"{os.fspath(file)}: this format needs stops with latitudes and longitudes: write a .csv"
        )
    check_writable(file)
    return _WRITERS[suffix]


def _is_on_the_globe(graph: Graph) -> bool:
    """A network's positions may be longitude and latitude. Points under a flat metric are not."""
    if graph._coordinates is None or (graph._stops is not None and not graph._stops.is_geographic):
        return False
    return bool((np.abs(graph._coordinates) <= (360, 90)).all())


def _own_columns(graph: Graph) -> tuple[list[str], Callable[[int], list[Any]]]:
    """The headings and cells of the user's table, or else the coordinates. Those of an earlier route go."""
    stops, points = graph._stops, graph._points
    if stops is not None and stops.headings is not None and (rows := stops.rows) is not None:
        kept = [
            at for at, heading in enumerate(stops.headings) if heading.strip().lower() not in _OUR_COLUMNS[1:]
        ]
        return [stops.headings[at] for at in kept], lambda v: [
            rows[v][at] if at < len(rows[v]) else "" for at in kept
        ]
    if graph._coordinates is None:
        return [], lambda _: []
    if stops is not None and stops.is_geographic:
        headings, cells = ["lat", "lon"], graph._coordinates[:, ::-1]
    else:
        cells = graph._coordinates if points is None else points.coordinates
        headings = list("xyz"[: cells.shape[1]])
    return headings, lambda v: cells[v].tolist()


def _as_csv(route: _Route, name: str) -> str:
    """A column ``stop`` holds the labels, unless one of the user's own does."""
    labels, (headings, cells_of) = route.graph._labels, _own_columns(route.graph)
    vertices = range(len(labels))
    has_labels = any(all(cells_of(v)[at] == str(labels[v]) for v in vertices) for at in range(len(headings)))
    if not has_labels:
        headings = [f"own {each}" if each.strip().lower() == "stop" else each for each in headings]
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(map(_inert, [*_OUR_COLUMNS[: not has_labels], *headings, *_OUR_COLUMNS[1:]]))
    for vertex, leg, total in route.stops():
        writer.writerow(
            map(_inert, [*[str(labels[vertex])] * (not has_labels), *cells_of(vertex), leg, total])
        )
    table = text.getvalue()
    # Without a byte order mark, Excel does not take the file as UTF-8.
    return table if table.isascii() else "\ufeff" + table


def _inert(cell: object) -> object:
    """A spreadsheet would run text that starts as a formula does, but not after an apostrophe."""
    is_formula = isinstance(cell, str) and _FORMULA_START.match(cell) and not _NUMBER.fullmatch(cell)
    return f"'{cell}" if is_formula else cell


def _as_geojson(route: _Route, name: str) -> str:
    graph, (headings, cells_of) = route.graph, _own_columns(route.graph)
    places, has_rows = _places(graph), graph._stops is not None and graph._stops.rows is not None

    def feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> str:
        geometry = {"type": kind, "coordinates": coordinates}
        return json.dumps(
            {"type": "Feature", "geometry": geometry, "properties": properties}, ensure_ascii=False
        )

    features = []
    for vertex, leg, total in route.stops():
        label = graph._labels[vertex]
        own = dict(zip(headings, cells_of(vertex), strict=True)) if has_rows else {}
        ours = {"name": label if type(label) is int else str(label), "leg": leg, "total": total}
        features.append(feature("Point", places[vertex], own | ours))
    if len(line := route.line()) > 1:
        features.append(feature("LineString", [places[vertex] for vertex in line], {"total": total}))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def _as_gpx(route: _Route, name: str) -> str:
    def text(label: object) -> str:
        return escape(_NOT_IN_XML.sub("\ufffd", str(label)), {"\r": "&#13;"})

    places, lines = _places(route.graph), ['<?xml version="1.0" encoding="UTF-8"?>']
    lines += ['<gpx version="1.1" creator="pyhc" xmlns="http://www.topografix.com/GPX/1/1">', "  <rte>"]
    lines.append(f"    <name>{text(Path(name).stem)}</name>")
    for vertex in route.line():
        # GPX allows no exponents.
        lon, lat = (np.format_float_positional(angle, trim="0") for angle in places[vertex])
        lines.append(
            f'    <rtept lat="{lat}" lon="{lon}"><name>{text(route.graph._labels[vertex])}</name></rtept>'
        )
    return "\n".join([*lines, "  </rte>", "</gpx>", ""])


def _places(graph: Graph) -> list[list[float]]:
    """Longitude and latitude. Both formats want the first between -180 and 180."""
    assert graph._coordinates is not None
    lons, lats = graph._coordinates.T
    places: list[list[float]] = np.column_stack(
        [np.where(abs(lons) > 180, lons - np.copysign(360, lons), lons), lats]
    ).tolist()
    return places


def _as_tour(route: _Route, name: str) -> str:
    from pyhc.formats.tour import tour_text

    return tour_text(route.graph, [route.graph._labels[vertex] for vertex in route.order.tolist()], name)


_WRITERS = {".csv": _as_csv, ".geojson": _as_geojson, ".gpx": _as_gpx, ".tour": _as_tour}
