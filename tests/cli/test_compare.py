import json

import pytest

import pyhc.python
from pyhc.generators import complete, knight

from support.command import dimacs, pyhc_command

K5 = dimacs(complete(5))


def test_a_file():
    backtracks = pyhc.python.solve(complete(5), max_circuits=None).backtracks
    assert pyhc_command("compare", "-", stdin=K5)[:2] == (
        0,
        f"fortran, python and fast agree on standard input: 24 circuits, {backtracks} backtracks\n",
    )


def test_random_graphs_follow_the_seed():
    first, again, other = (
        json.loads(pyhc_command("compare", "--graphs", 5, "--seed", seed, "--json").out) for seed in (1, 1, 2)
    )
    assert first == again != other
    assert (first["agree"], first["graphs"], first["status"]) == (True, 5, "exhausted")


@pytest.mark.parametrize(
    ("names", "compared"), [(["python"], "fortran and python"), (["python", "fast"], "python and fast")]
)
def test_chosen_backends(names, compared):
    flags = [f"--backend={name}" for name in names]
    assert pyhc_command("compare", "-", *flags, stdin=K5).out.startswith(f"{compared} agree")


def test_an_endless_graph_is_compared_in_part_without_being_asked():
    flags = "--backend", "fortran", "--backend", "fast"
    status, out, err = pyhc_command("compare", "-", *flags, stdin=dimacs(complete(10)))
    assert status == 0
    assert "as far as they went: 100,000 circuits" in out
    assert "--limit" in err


@pytest.mark.parametrize("flag", ["--time-limit", "--max-backtracks"])
def test_a_limit_cuts_it_short(flag):
    status, out, err = pyhc_command("compare", "-", flag, 0, stdin=dimacs(knight(8, 8)))
    assert status == 3
    assert "as far as they went" in out
    assert flag in err


def test_a_difference_fails_and_names_the_graph(monkeypatch):
    advance = pyhc.python._Engine.advance

    def miscount(*arguments):
        rows, backtracks, status = advance(*arguments)
        return rows, backtracks + 1, status

    monkeypatch.setattr(pyhc.python._Engine, "advance", miscount)
    status, out, _ = pyhc_command("compare")
    assert status == 1
    assert out.startswith("the backends differ on random_digraph(")
    assert "backtracks: fortran gives" in out
    assert json.loads(pyhc_command("compare", "--json").out)["agree"] is False
