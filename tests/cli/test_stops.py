"""Stops in and a route out, through the command."""

import csv
import json
import random
import re
from pathlib import Path

import pytest

import pyhc

from support.command import pyhc_command

STOPS = Path(__file__).parents[1] / "formats" / "stop_lists"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cheapest(file, *flags):
    outcome = pyhc_command("cheapest", STOPS / file, *flags, "--json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def scattered(n):
    generator = random.Random(n)
    Path("many.csv").write_text(
        "x,y\n" + "".join(f"{generator.random()},{generator.random()}\n" for _ in range(n))
    )
    return Path("many.csv").resolve()


@pytest.mark.parametrize(
    ("command", "cost"),
    [
        ("id-x-y.txt", 200),
        ("n-then-x-y.txt", 200),
        ("id-x-y-header.csv", 200),
        ("x-y.csv", 200),
        ("coords-no-header.tsp", 200),
        ("holes.drl", 200),
        ("stops.csv", 96.736),
        ("stops-region.csv", 96.736),
        ("stops.geojson", 96.736),
        ("stops.gpx", 96.736),
        ("arcs-or-points.txt", 27),
        ("arcs-or-points.txt --format points", 18.858),
        ("unit-square.tsp", 0),
        ("unit-square.tsp --metric euclidean", 1),
        ("osrm-table.json", 56),
        ("google-matrix.json", 56),
        ("places-and-distances.json", 56),
        ("ors-matrix.json --weight durations", 56),
        ("blank-diagonal.csv", 68),
        ("pairs-once.csv --path", 40),
        ("same-address.csv --format distances", 18),
        ("five.csv --from Barn --to Barn", 56),
        ("five.csv --from Mill --to Mill --before Barn Well --before Well Quay", 88),
        ("spur.csv --undirected --revisit", 16),
        ("three-roads-20.csv", 256),
    ],
)
def test_the_cost_of_each_form(command, cost):
    best = cheapest(*command.split())
    assert best["is_optimal"]
    assert best["cost"] == pytest.approx(cost, abs=5e-4) == sum(best["legs"])


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("unit-square.tsp", "--metric euclidean"),
        ("same-address.csv", "--format distances"),
        ("spur.csv --undirected", "With --revisit"),
        ("spur.csv", "With --undirected --revisit"),
    ],
)
def test_advice_names_the_flag_that_helps(command, advice):
    file, *flags = command.split()
    said = pyhc_command("cheapest", STOPS / file, *flags).err
    assert advice in said
    assert not re.search(r"\w=", said)  # Python's wording


def test_undirected_is_not_advised_where_edges_would_fail_too():
    assert "add --undirected" not in pyhc_command("cheapest", STOPS / "spur.csv").err
    assert "add --undirected" in pyhc_command("find", "-", stdin="a b\nb c\na c\n").err


def test_a_label_that_differs_only_in_case_is_pointed_out():
    said = pyhc_command("cheapest", "-", stdin="from,to,km\nMill,Quay,1\nQuay,Barn,2\nBarn,mill,3\n").err
    assert "'Mill'" in said
    assert "'mill'" in said
    assert "case" in said


def test_a_round_trip_is_printed_from_its_start():
    assert cheapest("five.csv", "--from", "Barn", "--to", "Barn")["circuit"][0] == "Barn"


def test_a_walk_is_printed_with_every_vertex_passed():
    flags = "--undirected", "--revisit", "--from", "Mill", "--to", "Mill", "--stops", "Well"
    assert pyhc_command("cheapest", STOPS / "spur.csv", *flags).out == "Mill Barn Well Barn\n"
    best = cheapest("spur.csv", *flags)
    assert (best["circuit"], best["legs"]) == (["Mill", "Well"], [7, 7])


def test_a_route_has_the_users_rows_in_visiting_order():
    best = cheapest("stops-region.csv", "--from", "Kiln", "--to", "Kiln", "--output", "route.csv")
    own = {row["town"]: row for row in csv.DictReader((STOPS / "stops-region.csv").read_text().splitlines())}
    rows = list(csv.DictReader(Path("route.csv").read_text().splitlines()))
    assert [float(row.pop("leg")) for row in rows] == best["legs"]
    assert [float(row.pop("total")) for row in rows][-1] == pytest.approx(best["cost"])
    assert rows == [own[town] for town in best["circuit"]]


@pytest.mark.parametrize("suffix", ["csv", "geojson", "gpx", "tour"])
def test_a_route_is_read_back_as_a_tour(suffix):
    best = cheapest("stops.csv", "--output", route := f"route.{suffix}")
    assert pyhc_command("verify", STOPS / "stops.csv", route).status == 0
    assert cheapest("stops.csv", "--initial", route, "--gap", "100%")["circuit"] == best["circuit"]


def test_reaching_the_gap_is_success():
    outcome = pyhc_command("cheapest", scattered(3000), "--gap", "5%", "--json", "--jobs", 1)
    best = json.loads(outcome.out)
    assert (outcome.status, best["status"], best["is_optimal"]) == (0, pyhc.Status.GAP_LIMIT.value, False)
    assert 0.95 * best["cost"] <= best["bound"] < best["cost"]
    assert "(--gap)" in outcome.err


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("--output route.gpx", "needs stops with latitudes"),
        ("--output route.xlsx", "must end in .csv"),
        ("--output nowhere/route.csv", "nowhere"),
        ("--output same.tour --tour same.tour", "would overwrite"),
        ("--gap -1", "--gap"),
        ("--stops Mill", "--revisit"),
        ("--from Mil --to Mil", "Mil"),
        ("--initial missing.tour", "missing.tour"),
    ],
)
def test_a_bad_flag_is_refused_and_nothing_is_written(flags, complaint):
    outcome = pyhc_command("cheapest", STOPS / "five.csv", *flags.split())
    assert (outcome.status, outcome.out, list(Path().iterdir())) == (2, "", [])
    assert complaint in outcome.err


def test_the_route_may_not_replace_the_stops():
    Path("mine.csv").write_bytes(stops := (STOPS / "stops.csv").read_bytes())
    assert pyhc_command("cheapest", "mine.csv", "--output", "./mine.csv").status == 2
    assert Path("mine.csv").read_bytes() == stops
