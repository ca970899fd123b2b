import math
import runpy
import sys
from itertools import pairwise, product
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.fixture
def run(capsys, monkeypatch):
    def run(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, *arguments])
        names = runpy.run_path(str(EXAMPLES / name), run_name="__main__")
        return capsys.readouterr().out.splitlines(), names

    return run


def test_the_knights_tour_is_closed_and_needs_no_extra(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    lines, _ = run("knights_tour.py")
    square = {
        int(move): (x, y) for y, line in enumerate(lines[:8]) for x, move in enumerate(line.split()[2:])
    }
    assert sorted(square) == list(range(1, 65))
    for (x, y), (to_x, to_y) in pairwise(square[move] for move in [*range(1, 65), 1]):
        assert sorted([abs(to_x - x), abs(to_y - y)]) == [1, 2]


def test_the_knights_tour_can_be_drawn(run, tmp_path):
    run("knights_tour.py", str(tmp_path / "tour.png"))
    assert (tmp_path / "tour.png").read_bytes().startswith(b"\x89PNG")


def test_the_gift_exchange_obeys_its_rules(run):
    lines, names = run("gift_exchange.py")
    gifts = [tuple(line.split(" gives to ")) for line in lines[1:]]
    household = names["HOUSEHOLD"]
    assert sorted(giver for giver, _ in gifts) == sorted(household)
    assert all(gift[1] == following[0] for gift, following in pairwise([*gifts, gifts[0]]))
    assert all(household[giver] != household[receiver] for giver, receiver in gifts)
    assert names["LAST_YEAR"].isdisjoint(gifts)
    assert set(names["PROMISED"]) <= set(gifts)


def test_the_gift_exchange_is_drawn_afresh_each_time(run):
    assert len({tuple(run("gift_exchange.py")[0]) for _ in range(12)}) > 1


def test_the_de_bruijn_sequence_holds_every_code(run):
    (presses, _, count), _ = run("de_bruijn_sequence.py")
    assert len(presses) == 27 + 2
    assert all("".join(code) in presses for code in product("123", repeat=3))
    assert f" {6**9 // 27} " in count  # (k!)^(k^(n-1)) / k^n


def test_the_old_program_prints_the_papers_result(run):
    lines, _ = run("call_hc.py")
    assert lines[:5] == [
        "    2    3    6    4    1    5",
        "    2    3    1    6    4    5",
        "    2    3    4    1    6    5",
        "    3 CIRCUITS    7 BACKTRACKS",
        " LAST:    2    3    4    1    6    5",
    ]


def test_the_hidato_is_solved_and_keeps_its_clues(run):
    lines, names = run("hidato.py")
    puzzle, solution = ([line.split() for line in lines[first : first + 6]] for first in (1, 8))
    cell_of = {int(number): (x, y) for y, row in enumerate(solution) for x, number in enumerate(row)}
    assert all(math.dist(cell_of[number], cell_of[number + 1]) < 1.5 for number in range(1, 36))
    assert all(puzzle[y][x] in (".", str(number)) for number, (x, y) in cell_of.items())
    assert len(names["clues"]) < 18
    assert names["pyhc"].count_paths(names["board"], at=names["clues"]) == 1


def test_the_round_trip_is_proved_and_drawn(run, tmp_path):
    (trip, total), names = run("round_trip.py", str(tmp_path / "trip.png"))
    assert sorted(trip.split(" - ")) == ["Amsterdam", *names["CITIES"]]
    assert sum(names["kilometres"](*leg) for leg in pairwise(trip.split(" - "))) == 11_242
    assert total == "11,242 km, and no round trip is shorter"
    assert (tmp_path / "trip.png").read_bytes().startswith(b"\x89PNG")
