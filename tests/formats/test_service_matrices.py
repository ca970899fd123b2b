"""The matrices of routing services."""

import json

import pytest

import pyhc

from support.reading import read, reading, refusal

NAMES = ("Mill", "Quay", "Barn", "Well", "Kiln")
TIMES = [[0, 12, 30, 21, 17], [14, 0, 9, 25, 28], [31, 10, 0, 8, 22], [20, 26, 7, 0, 11], [16, 27, 23, 13, 0]]
LENGTHS = [[10 * time for time in row] for row in TIMES]
PLACES = [{"name": name, "location": [8.0 + at, 50.0]} for at, name in enumerate(NAMES)]

OSRM = {"code": "Ok", "durations": TIMES, "sources": PLACES, "destinations": PLACES}
ORS = {"durations": TIMES, "distances": LENGTHS, "sources": PLACES, "destinations": PLACES, "metadata": {}}
VROOM = {
    "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "start": [8.0, 50.0]}],
    "jobs": [
        {"id": at, "description": NAMES[at], "location_index": at, "location": PLACES[at]["location"]}
        for at in (4, 2, 3, 1)
    ],
    "matrices": {"car": {"durations": TIMES}},
}


def google(times, names=NAMES):
    def element(time):
        if time is None:
            return {"status": "ZERO_RESULTS"}
        return {"status": "OK", "duration": {"value": time}, "distance": {"value": 10 * time}}

    rows = [{"elements": list(map(element, row))} for row in times]
    return {"origin_addresses": names, "destination_addresses": names, "rows": rows, "status": "OK"}


def graph_of(value, **options):
    return read(json.dumps(value), **options)


@pytest.mark.parametrize(
    ("value", "weight", "cost", "taken"),
    [
        (OSRM, None, 56, "durations"),
        (OSRM | {"durations": [list(map(str, row)) for row in TIMES]}, None, 56, "durations"),
        (OSRM | {"destinations": [place | {"name": ""} for place in PLACES]}, None, 56, "durations"),
        (ORS, None, 560, "distances"),
        (ORS, "durations", 56, "durations"),
        (ORS, "Duration", 56, "durations"),
        (google(TIMES), None, 560, "distance"),
        (google(TIMES), "durations", 56, "duration"),
        ({"places": [{"name": name} for name in NAMES], "distances": TIMES}, None, 56, "distances"),
        ({"cities": NAMES, "durations": TIMES}, None, 56, "durations"),
    ],
)
def test_names_and_measures(value, weight, cost, taken):
    found = reading(json.dumps(value), weight=weight)
    assert (found.graph.vertices, pyhc.cheapest_circuit(found.graph).cost) == (NAMES, cost)
    assert found.notes[0].startswith(f"took the {taken} ")


@pytest.mark.parametrize("value", [OSRM, VROOM])
def test_places_are_longitude_and_latitude(value):
    graph = graph_of(value)
    assert (graph.positions["Quay"], graph._stops.is_geographic) == ((9, 50), True)


def test_vroom():
    graph = graph_of(VROOM)
    assert (graph.vertices, pyhc.cheapest_circuit(graph).cost) == (("start", *NAMES[1:]), 56)
    assert graph_of({"vehicles": [], "matrix": TIMES}).weights == graph.weights
    two = VROOM | {"matrices": {"car": {"durations": TIMES}, "bike": {"durations": LENGTHS}}}
    assert "'car.durations', 'bike.durations'" in refusal(json.dumps(two))
    assert graph_of(two, weight="bike.durations").weights[0] == 120


@pytest.mark.parametrize("make", [lambda times: {"durations": times}, lambda times: google(times, [""] * 3)])
def test_null_or_a_failure_is_no_arc_and_0_is_a_distance(make):
    graph = graph_of(make([[0, 0, None], [2.5, 0, 3], [None, None, 0]]), weight="duration")
    assert dict(zip(graph.arcs, graph.weights, strict=True)) == {(0, 1): 0, (1, 0): 2.5, (1, 2): 3}


def test_directions():
    symmetric = {"durations": [[0, 7], [7, 0]]}
    assert (graph_of(symmetric).weights, graph_of(symmetric, directed=True).weights) == ((7,), (7, 7))
    assert graph_of(OSRM, directed=False).weights[:4] == (12, 30, 20, 16)


def test_two_stops_in_one_street():
    places = [{"name": "High Street", "location": [8, 50 + at], "hint": str(at)} for at in range(2)]
    value = {"durations": [[0, 1], [2, 0]], "sources": places, "destinations": places}
    assert graph_of(value).vertices == ("High Street", "High Street (2)")


@pytest.mark.parametrize(
    ("value", "weight", "message"),
    [
        (OSRM | {"destinations": PLACES[::-1]}, None, "the sources are not the destinations"),
        (OSRM | {"sources": PLACES[:1], "durations": TIMES[:1]}, None, "the sources are not"),
        (google(TIMES) | {"destination_addresses": list("abcde")}, None, "the origin_addresses are not"),
        ({"durations": TIMES[:2]}, None, "durations[0] is no row of 2 entries"),
        ({"places": NAMES[:4], "distances": TIMES}, None, "4 places, but 5 rows"),
        ({"durations": [[0, "far"], [1, 0]]}, "durations", "0 -> 1 is 'far'"),
        (OSRM, "distances", "choose among 'durations'"),
        ({"code": "NoTable", "message": "No table found"}, None, "answered 'NoTable'"),
        (google([], []) | {"status": "REQUEST_DENIED"}, None, "answered 'REQUEST_DENIED'"),
    ],
)
def test_faults(value, weight, message):
    assert message in refusal(json.dumps(value), weight=weight)
