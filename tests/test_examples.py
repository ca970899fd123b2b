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


def test_the_de_bruijn_sequence_holds_every_code(run):
    (presses, _, count), _ = run("de_bruijn_sequence.py")
    assert len(presses) == 27 + 2
    assert all("".join(code) in presses for code in product("123", repeat=3))
    assert f" {6**9 // 27} " in count  # (k!)^(k^(n-1)) / k^n
