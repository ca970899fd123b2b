"""GPX: its waypoints and the points of its routes or, if it has neither, those of its tracks."""

from __future__ import annotations

from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.places import ANGLES, Place, parsed_places
from pyhc.formats.parsing.xml import XmlDocument

_KINDS = ("wpt", "rtept", "trkpt")


def parse(text: bytes, options: Options) -> Parsed:
    waypoints, routed, tracked = _Document(text).places.values()
    # A route may pass waypoints, and a round trip ends with its start. Neither is a new stop.
    for trip in routed, tracked:
        if len(trip) > 1 and _identity(trip[0]) == _identity(trip[-1]):
            trip.pop()
    known = set(map(_identity, waypoints))
    places = waypoints + [place for place in routed if _identity(place) not in known]
    if not (places or tracked):
        raise Fault(None, "the GPX file has no waypoints, route points or track points")
    notes = ["took the waypoints and route points as stops, and not the track"] * bool(places and tracked)
    return parsed_places(places or tracked, True, options.metric, notes)


def _identity(place: Place) -> tuple[str, ...]:
    angles = map(str, place.point)
    return place.name, *(angle.rstrip("0").rstrip(".") if "." in angle else angle for angle in angles)


class _Document(XmlDocument):
    def __init__(self, text: bytes) -> None:
        self.places: dict[str, list[Place]] = {kind: [] for kind in _KINDS}
        self._depth = 0
        self._open: tuple[int, list[Place]] | None = None  # a point's depth, and the list that it ends
        super().__init__(text)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2].lower()
        if not self._depth and tag != "gpx":
            raise Fault(self._line, f"this XML is not GPX: its root is {shown(tag)}")
        self._depth += 1
        self._check_depth(self._depth)
        if tag in _KINDS and not self._open:
            angles = {angle: attributes.get(angle, "") for angle in ANGLES}
            self.places[tag].append(Place(self._line, "", list(angles.values()), {"name": "", **angles}))
            self._open = self._depth, self.places[tag]
        self._text.clear()

    def _end(self, tag: str) -> None:
        if self._open:
            depth, places = self._open
            cells, heading = places[-1].cells, tag.rpartition(":")[2]
            if depth == self._depth:
                places[-1], self._open = places[-1]._replace(name=cells["name"]), None
            elif depth + 1 == self._depth and heading not in ANGLES and (text := "".join(self._text).strip()):
                cells[heading] = text
        self._depth -= 1
        self._text.clear()
