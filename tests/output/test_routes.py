import csv
import io
import json
import os
from xml.etree import ElementTree

import pytest

import pyhc
from pyhc import Graph, GraphError
from pyhc.formats.tour import read_tour

AWKWARD = ["=1+1", "<b>", "@home", "-x", 'a "b", c', "Zürich & 東京", "+44", "#4"]
SUFFIXES = ["csv", "geojson", "gpx"]


def stops_named(names, folder):
    with (file := folder / "stops.csv").open("w", newline="", encoding="utf-8") as text:
        rows = ([name, 50 + at * at % 7 / 10, 8 + at / 10, "=A1"] for at, name in enumerate(names))
        csv.writer(text).writerows([["name", "lat", "lon", "note"], *rows])
    return pyhc.read(file)


def written(file, graph, best=None):
    pyhc.write(file, graph, best or pyhc.cheapest_circuit(graph))
    return file.read_text(encoding="utf-8-sig")


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("question", [pyhc.cheapest_circuit, pyhc.cheapest_path])
@pytest.mark.parametrize("names", [AWKWARD, ["Mill"], ["Mill", "Quay"], ["Mill", "Quay", "Mill", "Barn"]])
def test_a_route_is_read_back_as_its_stops_in_order(tmp_path, suffix, question, names):
    graph = stops_named(names, tmp_path)
    best = question(graph)
    written(file := tmp_path / f"route.{suffix}", graph, best)
    again = pyhc.read(file)
    assert [again.positions[stop] for stop in again.vertices] == [graph.positions[stop] for stop in best.tour]
    assert question(again).cost == pytest.approx(best.cost)
    assert tuple(read_tour(file, graph)) == best.tour


@pytest.mark.parametrize(
    "dialect",
    [{"delimiter": ";"}, {"delimiter": "\t"}, {"quoting": csv.QUOTE_ALL}],
    ids=["semicolons", "tabs", "quotes"],
)
def test_a_route_is_still_a_tour_after_a_spreadsheet_has_saved_it(tmp_path, dialect):
    graph = stops_named(AWKWARD, tmp_path)
    best = pyhc.cheapest_circuit(graph)
    header, *rows = rows_of(written(file := tmp_path / "route.csv", graph, best))
    with file.open("w", newline="", encoding="utf-8") as text:
        csv.writer(text, **dialect).writerows(
            ["", *row[::-1]] for row in (list(map(str.title, header)), *rows)
        )
    assert tuple(read_tour(file, graph)) == best.tour


def test_vertices_called_leg_and_total_make_no_route():
    graph = Graph.from_arcs([("leg", "total"), ("total", "leg")])
    assert read_tour(io.StringIO("leg,total\n"), graph) == ["leg", "total"]


def test_no_cell_is_a_formula(tmp_path):
    cells = {
        cell
        for row in rows_of(written(tmp_path / "route.csv", stops_named(AWKWARD, tmp_path)))
        for cell in row
    }
    assert {"'=1+1", "'@home", "'-x", "'=A1", "+44", "<b>"} <= cells
    assert not any(cell.startswith(("=", "@")) for cell in cells)


def test_a_negative_coordinate_stays_a_number(tmp_path):
    graph = Graph.from_points({"a": (-1.5, -2), "b": (1.5, 2)})
    assert rows_of(written(tmp_path / "route.csv", graph))[1] == ["a", "-1.5", "-2.0", "5.0", "5.0"]


def test_names_stay_text_in_gpx(tmp_path):
    graph = stops_named([*AWKWARD, "bell\a"], tmp_path)
    points = ElementTree.fromstring(written(tmp_path / "route.gpx", graph)).findall(".//{*}rtept")
    names = [point.findtext("{*}name") for point in points]
    assert (names[0], set(names)) == (names[-1], {*AWKWARD, "bell\ufffd"})


def test_geojson_has_longitude_first_and_a_closed_line(tmp_path):
    graph = stops_named("ABCD", tmp_path)
    *points, line = json.loads(written(tmp_path / "route.geojson", graph))["features"]
    assert points[0]["geometry"]["coordinates"] == [8, 50]
    assert points[0]["properties"]["note"] == "=A1"
    assert line["geometry"]["coordinates"] == [
        each["geometry"]["coordinates"] for each in (*points, points[0])
    ]


def test_a_route_of_a_route_has_one_set_of_legs(tmp_path):
    first = written(tmp_path / "first.csv", stops_named("ABCD", tmp_path))
    assert (
        rows_of(written(tmp_path / "second.csv", pyhc.read(tmp_path / "first.csv")))[0] == rows_of(first)[0]
    )


def test_a_path_has_no_last_leg(tmp_path):
    graph = {"a": {"b": 2}, "b": {"c": 3}}
    text = written(tmp_path / "route.csv", graph, pyhc.cheapest_path(graph))
    assert text == "stop,leg,total\na,2,2\nb,3,5\nc,,5\n"


def test_a_walk_has_a_row_for_each_vertex_passed(tmp_path):
    graph = {"a": {"b": 2}, "b": {"a": 1, "c": 3}, "c": {"b": 4}}
    best = pyhc.cheapest_circuit(graph, revisit=True, stops=["a", "c"])
    assert written(tmp_path / "route.csv", graph, best) == "stop,leg,total\na,2,2\nb,3,5\nc,4,9\nb,1,10\n"


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, suffix):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    graph = stops_named("ABC", tmp_path)
    (file := tmp_path / f"route.{suffix}").write_text("old")
    monkeypatch.setattr(os, "replace", full_disk)
    with pytest.raises((OSError, GraphError), match="No space"):
        written(file, graph)
    assert (file.read_text(), len(list(tmp_path.iterdir()))) == ("old", 2)


@pytest.mark.parametrize(
    ("best", "complaint"),
    [
        (("A", "B", "C"), "takes the Best"),
        (pyhc.cheapest_circuit({1: {2: 1}}), "has no tour"),
        (pyhc.cheapest_circuit({1: {2: 1}, 2: {1: 1}}), "in the tour"),
    ],
)
def test_what_is_no_route_of_the_graph_is_refused(tmp_path, best, complaint):
    with pytest.raises(GraphError, match=complaint):
        pyhc.write(tmp_path / "route.csv", stops_named("ABC", tmp_path), best)
    assert not (tmp_path / "route.csv").exists()
