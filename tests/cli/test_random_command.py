import json
from itertools import islice

import pytest

import pyhc
from pyhc.generators import complete, grid

from support.command import dimacs, pyhc_command
from support.graphs import petersen

PARTY = dimacs(complete(20))


def random_command(*arguments, stdin=PARTY):
    return pyhc_command("random", "-", *arguments, stdin=stdin)


def test_one_fresh_draw_by_default():
    one, other = random_command(), random_command()
    assert (one.status, len(one.out.splitlines())) == (0, 1)
    assert one.out != other.out


@pytest.mark.parametrize("flags", [[], ["--approximate"]])
def test_a_seed_gives_the_draws_that_it_gives_in_python(flags, tmp_path):
    (tmp_path / "party.gr").write_text(PARTY)
    draws = pyhc.random_paths(
        pyhc.read(tmp_path / "party.gr"), source=3, required=[(1, 2)], seed=7, uniform=not flags
    )
    outcome = random_command("--from", 3, "--require", 1, 2, "--seed", 7, "--limit", 4, "--json", *flags)
    assert [tuple(json.loads(line)) for line in outcome.out.splitlines()] == list(islice(draws, 4))
    assert outcome.status == 0


def test_one_draw_is_reported_and_saved_as_by_find(tmp_path):
    (tmp_path / "party.gr").write_text(PARTY)
    report = json.loads(random_command("--json", "--tour", tmp_path / "party.tour").out)
    assert sorted(report["circuit"]) == list(range(1, 21))
    assert pyhc_command("verify", tmp_path / "party.gr", tmp_path / "party.tour").status == 0


@pytest.mark.parametrize("flags", [[], ["--limit", 3], ["--approximate"]])
def test_none_is_status_1_with_a_reason(flags):
    outcome = random_command(*flags, stdin=dimacs(petersen(5)))
    assert (outcome.status, outcome.out) == (1, "")
    assert "no Hamiltonian circuit" in outcome.err


def test_out_of_reach_is_status_3_and_names_the_way_out():
    outcome = random_command("--memory-limit", "1M", stdin=dimacs(grid(30, 30)))
    assert (outcome.status, outcome.out) == (3, "")
    assert "--approximate" in outcome.err


@pytest.mark.parametrize(
    "flags", [["--limit", 2, "--tour", "x.tour"], ["--approximate", "--method", "twins"]]
)
def test_flags_that_clash_are_refused(flags, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = random_command(*flags)
    assert (outcome.status, outcome.out, list(tmp_path.iterdir())) == (2, "", [])
    assert flags[2 if flags[0] == "--limit" else 0] in outcome.err
