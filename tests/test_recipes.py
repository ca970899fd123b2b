"""Each recipe's Python gives the output shown, and does what the recipe says."""

import csv
import math
from itertools import pairwise, permutations, product

import pytest

import pyhc

from support.manual import ROOT, make_clone, run_python

RECIPES = ROOT / "docs/recipes"


@pytest.fixture
def follow(tmp_path, monkeypatch):
    make_clone(tmp_path)
    monkeypatch.chdir(tmp_path)
    return lambda recipe: run_python(RECIPES / f"{recipe}.md")


def test_every_recipe_has_a_test():
    tests = [name for name in globals() if name.startswith("test_")]
    for recipe in RECIPES.glob("*.md"):
        assert any(name.startswith(f"test_{recipe.stem.replace('-', '_')}_") for name in tests)


def test_round_trip_is_saved_in_order_with_great_circle_distances(follow):
    follow("round-trip")
    with open("route.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    names = [row["name"] for row in rows]
    assert (len(set(names)), names[0]) == (12, "Lisbon")
    assert names.index("Oslo") < names.index("Rome")

    places = [(math.radians(float(row["lat"])), math.radians(float(row["lon"]))) for row in rows]
    angles = [
        math.acos(
            math.sin(north) * math.sin(to_north)
            + math.cos(north) * math.cos(to_north) * math.cos(east - to_east)
        )
        for (north, east), (to_north, to_east) in pairwise(places)
    ]
    assert round(6371.0088 * sum(angles)) == 7790


def test_plotter_travels_least_of_all_orders_and_directions(follow):
    names = follow("plotter")
    first, *others = names["strokes"]
    travels = [
        sum(max(abs(x - to_x), abs(y - to_y)) for (_, (x, y)), ((to_x, to_y), _) in pairwise([first, *drawn]))
        for order in permutations(others)
        for drawn in product(*[(stroke, stroke[::-1]) for stroke in order])
    ]
    assert sum(names["best"].legs[1::2]) == min(travels)


def test_gift_exchange_obeys_its_rules(follow):
    names = follow("gift-exchange")
    household, gifts = names["household"], names["gives_to"]
    assert sorted(gifts) == sorted(gifts.values()) == sorted(household)
    assert pyhc.is_circuit(names["family"], names["chain"])
    assert all(household[giver] != household[receiver] for giver, receiver in gifts.items())
    assert names["last_year"].isdisjoint(gifts.items())


def test_gift_exchange_is_drawn_afresh_each_time(follow):
    assert len({follow("gift-exchange")["chain"] for _ in range(12)}) > 1


def test_puzzle_has_one_solution_which_keeps_its_clues(follow):
    names = follow("puzzle")
    solution, clues = names["solution"], names["clues"]
    assert sorted(solution) == names["cells"]
    assert all(math.dist(*step) < 1.5 for step in pairwise(solution))
    assert all(solution[index] == cell for cell, index in clues.items())
    assert pyhc.count_paths(names["board"], at=clues) == 1


def test_oeis_terms_are_the_published_ones(follow):
    names = follow("oeis")
    side = 2 * names["n"]
    assert pyhc.count_circuits(names["grid"](side, side)) == 56126499620491437281263608


def test_nauty_graph_is_petersens(follow):
    networkx = pytest.importorskip("networkx")
    assert networkx.is_isomorphic(networkx.Graph(follow("nauty")["petersen"].arcs), networkx.petersen_graph())


def test_replace_hc_gives_the_papers_last_circuit(follow):
    assert follow("replace-hc")["s"] == [2, 3, 4, 1, 6, 5]
