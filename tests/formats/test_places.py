"""Places in JSON, GeoJSON and GPX."""

import json

import pytest

import pyhc

from support.reading import read, reading, refusal

PLACES = {
    "Mill": (50.0, 8.0),
    "Quay": (50.2, 8.3),
    "Barn": (50.0, 8.3),
    "Well": (50.2, 8.0),
    "Kiln": (50.3, 8.15),
}
GLOBE = pyhc.Graph.from_points(PLACES, metric="haversine")
PLANE = pyhc.Graph.from_points(PLACES)


def each(make):
    return [make(name, *point) for name, point in PLACES.items()]


def feature(name, lat, lon, **properties):
    geometry = {"type": "Point", "coordinates": [lon, lat]}
    return {"type": "Feature", "properties": {"name": name, **properties}, "geometry": geometry}


def collection(features):
    return json.dumps({"type": "FeatureCollection", "features": features})


def gpx(body):
    return f'<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1">\n{body}</gpx>'


def tags(tag):
    return each(lambda name, lat, lon: f'<{tag} lat="{lat}" lon="{lon}"><name>{name}</name></{tag}>\n')


def facts(graph):
    return graph.vertices, graph.weights, dict(graph.positions), graph._stops.is_geographic


RECORDS = each(lambda name, lat, lon: {"name": name, "lat": lat, "lon": lon})
BY_NAME = {name: {"lat": lat, "lng": lon} for name, (lat, lon) in PLACES.items()}
LINE = {
    "type": "Feature",
    "properties": {},
    "geometry": {"type": "LineString", "coordinates": [[8, 50], [9, 50]]},
}
WAYPOINTS, ROUTE, TRACK = tags("wpt"), tags("rtept"), tags("trkpt")


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORDS),
        "\n".join(map(json.dumps, RECORDS)),
        json.dumps({"title": "Monday", "settings": {"speed": 5}, "stops": RECORDS}),
        json.dumps({"depot": RECORDS[0], "customers": RECORDS[1:]}),
        json.dumps(BY_NAME),
        json.dumps({"cities": BY_NAME}),
        json.dumps(
            each(lambda name, lat, lon: {"id": 7, "Longitude": str(lon), "Latitude": str(lat), "City": name})
        ),
        json.dumps(
            each(lambda name, lat, lon: {"name": name, "geometry": {"location": {"lat": lat, "lng": lon}}})
        ),
        json.dumps(
            each(lambda name, lat, lon: {"name": name, "at": {"type": "Point", "coordinates": [lon, lat]}})
        ),
        json.dumps([record | {"start": "9:00", "end": "9:30"} for record in RECORDS]),
        collection(each(feature)),
        collection([*each(lambda *place: feature(*place, leg=1.5, total=3, Name="other")), LINE]),
        "\n".join(map(json.dumps, each(feature))),
        gpx("".join(WAYPOINTS)),
        gpx("".join(WAYPOINTS)).replace("?>", '?><?xml-stylesheet href="a.xsl"?><!-- by hand -->'),
        gpx("<metadata><name>Tour</name></metadata><rte><name>Tour</name>" + "".join(ROUTE) + "</rte>"),
        gpx("<rte>" + "".join(ROUTE + ROUTE[:1]) + "</rte>"),
        gpx("".join(WAYPOINTS[:3]) + "<rte>" + "".join(ROUTE[1:]).replace('"8.3"', '"8.300"') + "</rte>"),
        gpx("<trk><trkseg>" + "".join(TRACK) + "</trkseg></trk>"),
        gpx("".join(WAYPOINTS).replace("</name>", "</name><extensions><name>no</name></extensions>")),
    ],
)
def test_the_same_stops_however_they_are_written(text):
    found = reading(text)
    assert (facts(found.graph), found.notes) == (facts(GLOBE), ())


def test_the_cheapest_round_trip():
    assert pyhc.cheapest_circuit(read(collection(each(feature)))).cost == pytest.approx(96.736, abs=1e-3)


@pytest.mark.parametrize("suffix", [".geojson", ".gpx"])
@pytest.mark.parametrize("question", [pyhc.cheapest_circuit, pyhc.cheapest_path])
def test_a_route_reads_back_as_its_stops_in_order(suffix, question, tmp_path):
    graph = read(collection([*each(feature), feature("Mill", 50.0, 8.0), feature("<b>", 50.1, 8.1, floor=2)]))
    best = question(graph)
    pyhc.write(tmp_path / f"route{suffix}", graph, best)
    found = reading((tmp_path / f"route{suffix}").read_bytes())
    assert (found.graph.vertices, found.notes) == (tuple(best.tour), ())
    assert found.graph.positions == graph.positions


def test_points_in_the_plane():
    found = reading(json.dumps(each(lambda name, x, y: {"label": name, "x": x, "y": y})))
    assert (facts(found.graph), found.notes) == (facts(PLANE), ())
    assert read('[{"x": 0, "y": 0, "z": 0}, {"x": 2, "y": 3, "z": 6}]').weights == (7,)


@pytest.mark.parametrize(
    "value", [{"points": PLACES}, each(lambda name, *point: {"name": name, "location": point})]
)
def test_a_bare_pair_is_x_and_y_unless_the_metric_is_haversine(value):
    found = reading(json.dumps(value))
    assert facts(found.graph) == facts(PLANE)
    assert "haversine" in found.notes[0]
    assert facts(read(json.dumps(value), metric="haversine")) == facts(GLOBE)


def test_a_metric_makes_points_of_pairs():
    assert read("[[0, 1], [3, 5], [0, 2]]", metric="manhattan").weights == (7, 1, 6)
    assert facts(read(json.dumps(PLACES), metric="euclidean")) == facts(PLANE)
    assert read('[{"e": 0, "n": 0}, {"e": 3, "n": 4}]', metric="euclidean", columns=("e", "n")).weights == (
        5,
    )


def test_a_projected_map_needs_a_metric():
    text = collection([feature("a", 5e6, 4e5), feature("b", 5e6 + 3, 4e5 + 4)])
    assert "metric" in refusal(text)
    graph = read(text, metric="euclidean")
    assert (graph.weights, graph.positions["a"], graph._stops.is_geographic) == ((5,), (4e5, 5e6), False)


@pytest.mark.parametrize(
    "value",
    [
        {"nodes": [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 1, "y": 1}], "links": [["a", "b"]]},
        {"nodes": [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 1, "y": 1}], "adjacency": {"a": ["b"]}},
        [{"from": "a", "to": "b", "lat": 50, "lon": 8}],
    ],
)
def test_arcs_with_coordinates_stay_arcs(value):
    assert read(json.dumps(value)).arcs == (("a", "b"),)


def test_records_with_neighbours_are_no_complete_graph():
    assert "source" in refusal('[{"id": "a", "x": 0, "y": 0, "neighbors": []}, {"id": "b", "x": 1, "y": 1}]')


def test_vertices_called_x_and_y_stay_vertices():
    assert len(read('{"a": {"x": 1, "y": 2}, "x": {"y": 3}, "y": {"a": 4}}').arcs) == 4


def test_other_properties_are_kept():
    stops = read(collection([feature("a", 1, 2, phone="555"), feature("b", 3, 4, floor=2)]))._stops
    assert stops.headings == ["name", "phone", "lat", "lon", "floor"]
    assert stops.rows == [["a", "555", "1", "2", ""], ["b", "", "3", "4", "2"]]
    stops = read(gpx('<wpt lat="1" lon="2"><ele>9</ele><name>&lt;b&gt; &amp; é</name></wpt>'))._stops
    assert (stops.headings, stops.rows) == (["name", "lat", "lon", "ele"], [["<b> & é", "1", "2", "9"]])


def test_stops_may_share_a_name_or_a_place_or_have_no_name():
    graph = read(collection([feature("a", 1, 2), feature("a", 1, 2), feature(None, 3, 4)]))
    assert (graph.vertices, graph.weights[0]) == (("a", "a (2)", "3"), 0)
    assert read('{"type": "MultiPoint", "coordinates": [[1, 2, 99], [3, 4]]}').positions == {
        1: (1, 2),
        2: (3, 4),
    }
    assert read(gpx("<rte>" + ROUTE[0] * 2 + "</rte>")).vertices == ("Mill",)


def test_what_is_left_out_gets_a_note():
    assert "left out: 2" in reading(collection([*each(feature), LINE, LINE])).notes[0]
    assert "not the track" in reading(gpx(WAYPOINTS[0] + "<trk>" + TRACK[1] + "</trk>")).notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            json.dumps([*RECORDS, {"name": "Pole", "lat": 91, "lon": 0}]),
            "'Pole' at [5] has a latitude past 90",
        ),
        (json.dumps({"stops": [{"lat": 1}, *RECORDS]}), "at stops[0] has a coordinate that is missing"),
        (json.dumps([*RECORDS, None]), "at [5] has a coordinate that is missing"),
        (json.dumps(BY_NAME | {"Lost": None}), "at ['Lost'] has a coordinate that is missing"),
        ('[{"x": 1, "y": 2}, {"x": NaN, "y": 2}]', "at [1] has a coordinate that is missing or NaN"),
        ('[{"x": true, "y": 2}]', "at [0] has the coordinate 'True'"),
        (collection([feature("a", 1, 2), feature("b", 100, 2)]), "'b' at features[1] has a latitude"),
        (collection([feature("a", 1, 2) | {"geometry": None}]), "'a' at features[0] has a coordinate that"),
        (collection([LINE]), "no points"),
        (gpx(WAYPOINTS[0] + '<wpt lat="-95" lon="1"/>'), "line 4: the stop has a latitude past 90"),
        (gpx('<wpt lat="5"><name>a</name></wpt>'), "line 3: the stop 'a' has a coordinate that is missing"),
        (gpx('<wpt lat="5N" lon="1"/>'), "line 3: the stop has the coordinate '5N'"),
        (gpx(WAYPOINTS[0])[:-3], "line 4: the XML is not valid"),
        (gpx(""), "no waypoints"),
        (gpx("<a>" * 2000), "nested"),
    ],
)
def test_faults(text, message):
    assert message in refusal(text)


def test_gpx_refuses_entities_and_other_xml():
    assert "entities" in refusal('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', format="gpx")
    assert "its root is 'kml'" in refusal("<kml/>", format="gpx")
