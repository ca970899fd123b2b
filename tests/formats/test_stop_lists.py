"""Tables of stops and of distances, as text and in workbooks."""

import io
import math
import random
from itertools import combinations, permutations
from pathlib import Path

import pytest

import pyhc
from pyhc.formats.parsing.labels import distinct_labels
from pyhc.formats.text import fields

from support.reading import read, reading, refusal

STOPS = Path(__file__).parent / "stop_lists"
TOWNS = {"Mill": (50, 8), "Quay": (50.2, 8.3), "Barn": (50, 8.3), "Well": (50.2, 8), "Kiln": (50.3, 8.15)}


def towns(pattern, header=""):
    return header + "".join(pattern.format(name, *place) + "\n" for name, place in TOWNS.items())


def points_of(graph):
    return graph._stops.points.coordinates.tolist()


def test_a_named_weight_belongs_to_arcs():
    assert read("x,y,km\n1.5,2.5,7\n2.5,1.5,8\n", weight="km").weights == (7, 8)
    assert "leave out weight=" in refusal(towns("{},{},{}"), format="points", weight=2)


@pytest.mark.parametrize(
    "text",
    [
        towns("{},{},{}", "name,lat,lon\n"),
        towns("{2},x,{0},{1}", "Longitude (deg),note,Stop Name,LATITUDE\n"),
        towns("7,{},{},{},09:00,17:00", "zone,stop_name,stop_lat,stop_lon,start,end\n"),
        towns("{};{};{}", "Deliveries;;\n;;\nOrt;Breite;Länge\n").replace(".", ","),
        towns('"{}","{}","{}"', 'sep=,\n"name","lat","lng"\n'),
        towns("{}\t{}°N\t{}° E", "name\tlat\tlon\n"),
        towns("{} {} {}", "# name lat lon\n"),
        towns("{} Westshire {} {}", "town county lat lon\n"),
        towns("{},{},{}", 'name,"Latitude\n(deg)","Longitude\n(deg)"\n'),
        towns("1,{},{},{}", "#,name,lat,lon\n"),
        towns("{},Hall,{},{},1.5,3", "stop,name,lat,lon,leg,total\n"),
        towns("{},{},{}", "name,lat,lon\n,deg,deg\n"),
        towns(",{},{},{},", ",name,lat,lon,\n"),
    ],
)
def test_headings_name_the_coordinates(text):
    found = reading(text)
    assert (found.format, found.graph.vertices) == ("points", tuple(TOWNS))
    assert points_of(found.graph) == list(map(list, TOWNS.values()))
    assert found.graph._stops.points.metric == "haversine"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (towns("{},{},{}"), {}),
        (towns("{0},{2},{1}", "name,x,y\n"), {}),
        (towns("{0},3,{2},{1}", "name,load,b,a\n"), {"columns": ("a", "b")}),
        (towns("{0},3,{2},{1}"), {"columns": (4, 3)}),
        (towns("{0},{2},{1}", "name,lon,lat\n"), {"columns": ("lon", "lat")}),
    ],
)
def test_the_metric_and_the_columns_may_be_named(text, options):
    graph = read(text, metric="haversine", **options)
    assert (graph.vertices, points_of(graph)) == (tuple(TOWNS), list(map(list, TOWNS.values())))


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("x,y\n1,5\n2,7\n4,4\n9,1", [9, 1]),
        ("x,y\n0,0\n3,4\n6,1\n2,7", [2, 7]),
        ("0.5 1.5\n2.5 3.5\n4.5 0.25", [4.5, 0.25]),
        ("1 37 52\n2 49 49\n3 52 64\n4 20 26\n5 40 30", [40, 30]),
        ("Oslo 10 20\nRome 30 40\nKiel 50 90", [50, 90]),
    ],
)
def test_rows_that_make_no_arcs_are_points(text, last):
    assert points_of(read(text))[-1] == last


def test_other_metrics_and_three_dimensions():
    assert read("x,y\n0,0\n3,4", metric="manhattan").weights == (7,)
    assert read("x,y,z\n0,0,0\n2,3,6").weights == (7,)
    assert read("0 0 0 9\n2 3 6 9", format="points", columns=(1, 2, 3)).weights == (7,)
    assert "metric must be one of" in refusal("x,y\n0,0", metric="taxi")
    assert "holds no points" in refusal("digraph {a -> b}", metric="euclidean")
    assert "--metric haversine" in reading(towns("{},{},{}")).notes[-1]


def test_angles_in_minutes_and_seconds():
    assert points_of(read("lat;lon\n33°30'S;70°15'36\"W")) == [[-33.5, pytest.approx(-70.26)]]


def test_own_cells_are_kept():
    stops = read("name,lat,lon,note\n'=1+1,1,'-2,'@home\n#4 Depot,3,4,\n")._stops
    assert list(stops.headings) == ["name", "lat", "lon", "note"]
    assert list(map(list, stops.rows)) == [["=1+1", "1", "-2", "@home"], ["#4 Depot", "3", "4", ""]]
    assert read("#4 Depot,1.5,2\nMill,3.5,4\nBarn,2.5,7").vertices[0] == "#4 Depot"
    assert read("x,y,remark\n0.5,1,ok\n2,7,ok").vertices == (1, 2)
    assert read("7.0 0.5 1\n8.0 2.5 7\n9.0 4.5 3").vertices == (7, 8, 9)
    assert read("x,y\n0.5,1\n2,7")._stops.rows is None
    assert read("stop,x,y,leg,total\n7,0,0,0,0\n3,1,1,1.4,1.4").vertices == (7, 3)
    assert read("New York 40.7 -74.1\nOslo 59.9 10.7\nRome 41.9 12.5").vertices[0] == "New York"


def test_stops_may_share_a_name_or_a_place():
    graph = read("name,x,y\nDepot,0,0\nMill,3,4\nDepot,0,0\n")
    assert (graph.vertices, pyhc.cheapest_circuit(graph).cost) == (("Depot", "Mill", "Depot (2)"), 10)
    assert distinct_labels(["a", "a", "a (2)", ""]) == ["a", "a (3)", "a (2)", "unnamed (1)"]


@pytest.mark.parametrize(
    ("text", "cost"), [("x,y\n5,5", 0), ("x,y\n0,0\n3,4", 10), (",a,b\na,0,7\nb,7,0", 14)]
)
def test_one_or_two_stops_have_a_round_trip(text, cost):
    assert pyhc.cheapest_circuit(read(text)).cost == cost


def test_bare_pairs_are_points_only_if_weights_are_needed():
    assert read("10 10\n70 50\n40 10").arcs == ((70, 50), (40, 10))
    found = reading("10 10\n70 50\n40 10", needs_weights=True)
    assert (points_of(found.graph), "points" in found.notes[0]) == ([[10, 10], [70, 50], [40, 10]], True)
    assert "--format points" in refusal("1 2\n2 3\n3 1", needs_weights=True)
    assert len(read("1 2\n2 3\n3 1", format="points", needs_weights=True).weights) == 3
    assert read("from to\n10 20\n20 10", needs_weights=True).arcs == ((10, 20), (20, 10))


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n1,2\n2,3\n3,1",
        "x,y,km\na,b,1\nb,a,2",
        "from,to,lat,lon\na,b,1,2\nb,a,3,4",
        "1 2 70\n2 3 10\n3 4 20",
        "b,a,60\nc,b,3\na,b,7",
        "f(x) -> g\ng -> f(x)",
        "from -> to\na -> b\nb -> a",
    ],
)
def test_a_sound_list_of_arcs_stays_one(text):
    assert reading(text).format == "arcs"


@pytest.mark.parametrize("pattern", ["{1} {2}", "{0},{1},{2}", "p{0}\t{1}\t{2}"])
def test_many_points(pattern, monkeypatch):
    monkeypatch.setattr(fields, "BLOCK_BYTES", 1000)
    chance = random.Random(0)
    points = [[chance.random(), chance.random()] for _ in range(500)]
    text = "".join(pattern.format(at, *point) + "\n" for at, point in enumerate(points))
    assert points_of(read(text)) == points
    assert "line 501" in refusal(text + pattern.format(500, 0.5, "nan"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,lat,lon\na,1,2\nb,91,2", "line 3: 'b,91,2' has a latitude past 90"),
        ("name,lat,lon\na,,2\nb,9,2", "line 2: 'a,,2' has a coordinate that is missing"),
        ("x y\n1.5 2\n7 1\n3", "line 4"),
        ("1.5,\n2.5,3.5\n4.5,1.25\n7,8", "line 1"),
        ("name,x,y\na,1,2\nb,?,2\nc,4,4", "line 3: the coordinate '?' is no number"),
        ("name,lat,lon\na,50,1,8,2", "line 2: 'a,50,1,8,2' has more cells"),
        ("4\n0.5 1.5\n2.5 3.5\n4.5 0.25", "nor their number, 3"),
        ("x,y\n#DIV/0!,1.5\n2.5,3\n4,1", "line 2: the coordinate '#DIV/0!'"),
        ("id,x,y\n1,2,5\n2,7,1\nTotal,9,6", "line 4: 'Total' seems to sum up"),
        ("name,lat,lon", "no stops follow"),
        ("job,pickup_lat,pickup_lon,drop_lat,drop_lon\na,1,2,3,4", "name them with columns="),
    ],
)
def test_faulty_stops(text, message):
    assert message in refusal(text)


def test_the_advice_on_a_zero_distance_works():
    with pytest.raises(pyhc.GraphError, match="--format distances"):
        pyhc.cheapest_circuit(pyhc.read(STOPS / "same-address.csv"))
    for text in "0 0 2\n0 0 3\n2 3 0", "[[0, 0, 2], [0, 0, 3], [2, 3, 0]]":
        graph = read(text, format="distances")
        assert (graph.directed, graph.weights, graph._repeats_dropped) == (False, (0, 2, 3), 0)
        assert sorted(read(text, format="distances", directed=True).weights) == [0, 0, 2, 2, 3, 3]
    assert read("0 0 2\n1 0 3\n2 3 0", format="distances").weights == (0, 2, 1, 3, 2, 3)


@pytest.mark.parametrize("n", [4, 5, 9])
def test_a_blank_diagonal_loses_no_city(n):
    for seed in range(40):
        chance = random.Random(seed)
        places = [(chance.randint(0, 999), chance.randint(0, 999)) for _ in range(n)]
        text = "".join(",".join(str(round(math.dist(a, b)) or "") for b in places) + "\n" for a in places)
        assert len(read(text, header=False).vertices) == n
        try:
            assert len(read(text).vertices) == n
        except pyhc.GraphError as error:
            assert "--no-header" in str(error)  # noqa: PT017


def test_numbers_may_name_the_rows_beside_a_blank_diagonal():
    text = ",{0},{1},{2}\n{0},,20,30\n{1},20,,40\n{2},30,40,\n".format
    assert read(text(1, 2, 3)).vertices == (1, 2, 3)
    assert read(text(80331, 10115, 50667)).vertices == (10115, 50667, 80331)
    assert "names or distances" in refusal(text(10, 25, 31))
    assert read(text(10, 25, 31), header=True).vertices == (10, 25, 31)


def test_each_pair_once_is_undirected():
    assert pyhc.cheapest_path(pyhc.read(STOPS / "pairs-once.csv")).cost == 40
    assert pyhc.read(STOPS / "pairs-once.csv", directed=True).directed
    rows = "".join(f"{u},{v},{10 * u + v}\n" for u, v in combinations(range(1, 6), 2))
    assert not read(rows).directed
    assert read("winner,loser,score\n" + rows).directed
    assert read(rows, format="arcs").directed


@pytest.mark.parametrize("text", ["u,1,2,3\n0,1,2,3\n1,,12,13\n2,,,23", "v,0,1,2\n1,1,,\n2,2,12,\n3,3,13,23"])
def test_a_pivot_keeps_its_first_and_last_vertex(text):
    graph = read(text)
    assert dict(zip(map(sum, graph.arcs), graph.weights, strict=True))[5] == 23
    assert (graph.vertices, graph.directed, len(graph.arcs)) == ((0, 1, 2, 3), False, 6)


@pytest.mark.parametrize(
    "text",
    [
        "0 5 7 a\n5 0 2 b\n7 2 0 c",
        "a,b,c,\n0,5,7,a\n5,0,2,b\n7,2,0,c",
        ",a,b,c,Remarks\na,0,5,7,depot\nb,5,0,2,\nc,7,2,0,shut on Monday",
        "a 0 5 7 the depot\nb 5 0 2\nc 7 2 0 shut",
    ],
)
def test_a_last_column_of_names_or_remarks(text):
    graph = read(text)
    assert (graph.vertices, graph.weights) == (("a", "b", "c"), (5, 7, 5, 2, 7, 2))


@pytest.mark.parametrize("extras", [0, 1, 2, 3])
def test_a_named_format_is_not_second_guessed(extras):
    for seed in range(60):
        chance = random.Random(seed)
        arcs = chance.sample(list(permutations(range(1, 8), 2)), 12)
        text = "".join(
            " ".join(map(str, [*arc, *chance.choices(range(1, 8), k=extras)])) + "\n" for arc in arcs
        )
        assert list(pyhc.read(io.StringIO(text), format="arcs").arcs) == arcs
        assert list(read(text, "roads.edgelist").arcs) == arcs


def test_a_named_format_gets_a_note_on_a_split_name():
    assert (
        "line 2 may hold more"
        in reading("Boston Salem\nNew York Boston\nSalem Boston", format="arcs").notes[0]
    )


def test_a_pivot_of_ones_keeps_its_first_vertex():
    assert read("u,1,2,3\n0,1,0,1\n1,0,1,0\n2,0,0,1").arcs == ((0, 1), (0, 3), (1, 2), (2, 3))


@pytest.mark.parametrize(
    "text",
    [
        "10.5 10\n70 50\n40.25 -10\n",
        "lat,lon\n-50,8\n-50.2,8.3\n-50,8.3\n",
        "id,x,y,note\n7,0,0,\n3,4,0,=1+1\n5,4,3,-\n",
        'name;lat;lon\n=1+1;50,5;8\n"#a, b";51;-8,25\n=1+1;52;9\n',
    ],
)
def test_a_route_reads_back(text, tmp_path):
    graph = read(text)
    best = pyhc.cheapest_circuit(graph)
    pyhc.write(tmp_path / "route.csv", graph, best)
    again = pyhc.read(tmp_path / "route.csv")
    assert again.vertices == tuple(best.tour)
    assert pyhc.tour_cost(again, again.vertices) == pytest.approx(best.cost)
