"""HC linked into Fortran programs with no Python, with subscripts and overflow trapped."""

import random
import subprocess
from pathlib import Path

import pytest

from pyhc.python import hc

from support.recordings import LARGE, RECORDED, SMALL, digest

TESTS = Path(__file__).parent
SOURCES = sorted((TESTS.parents[1] / "fortran" / "alg595").glob("*.f"))
GFORTRAN = ["gfortran", "-O1", "-fcheck=all", "-ftrapv", "-finit-integer=-99999"]


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fortran")
    subprocess.run([*GFORTRAN, "-c", *SOURCES], cwd=folder, check=True)
    for driver in (TESTS / "drivers").iterdir():
        subprocess.run([*GFORTRAN, driver, *folder.glob("*.o"), "-o", driver.stem], cwd=folder, check=True)
    return folder


def run(program, text):
    done = subprocess.run(
        [program], input=text, capture_output=True, text=True, cwd=program.parent, timeout=300
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def cards(pr, ar, nc=-1, nb=-1, *, n=None, m=None, kw=-1):
    head = len(pr) - 1 if n is None else n, len(pr), len(ar) if m is None else m, kw, nc, nb
    return "".join(" ".join(map(str, row)) + "\n" for row in (head, [*pr, *ar]))


def call(programs, *calls):
    return [list(map(int, line.split())) for line in run(programs / "call_hc", "".join(calls)).splitlines()]


def test_an_old_program_prints_what_it_printed_before(programs):
    printed = run(programs / "sample", (RECORDED / "sample-driver.in").read_text())
    assert printed == (RECORDED / "sample-driver.out").read_text()


def test_every_recorded_run(programs):
    runs = [(graph, each) for graph in SMALL + LARGE for each in graph["runs"]]
    answers = call(programs, *(cards(g["pr"], g["ar"], each["nc_in"], each["nb_in"]) for g, each in runs))
    for (graph, recorded), (nc, nb, *arrays) in zip(runs, answers, strict=True):
        n = len(graph["pr"]) - 1
        assert (nc, nb, digest([arrays[n:]])) == (recorded["nc"], recorded["nb"], recorded["ar_after"])
        if nc == 1:
            assert arrays[:n] == recorded["first"]


def test_s_keeps_the_last_circuit(programs):
    (answer,) = call(programs, cards([0, 2, 4, 7, 10], [3, 4, 3, 4, 1, 2, 4, 1, 2, 3]))
    assert answer[2:6] == [3, 2, 4, 1]


def test_more_arcs_than_the_published_packing_holds(programs):
    n = 217
    pr, ar = (
        list(range(0, n * n, n - 1))[: n + 1],
        [v for u in range(1, n + 1) for v in range(1, n + 1) if u != v],
    )
    (answer,) = call(programs, cards(pr, ar, nc=3))
    s = [0] * n
    assert answer == [*hc(n, pr, ar, -1, 3, -1, s), *s, *ar]
    assert answer[0] == 3


@pytest.mark.parametrize(
    ("fault", "pr", "ar", "sizes"),
    [
        (-2, [0], [], {}),
        (-2, [0, 1, 2], [2, 1], {"n": -5}),
        (-2, [0, 1, 2], [2, 1], {"n": 3}),
        (-2, range(46_002), [*range(2, 46_002), 1], {}),
        (-3, [1, 1, 2], [2, 1], {}),
        (-3, [0, 3, 2], [2, 1], {}),
        (-3, [0, -1, 2], [2, 1], {}),
        (-3, [0, 1, 2**31 - 1], [2, 1], {}),
        (-3, [0, 1, 2], [2], {}),
        (-4, [0, 1, 2], [2, 3], {}),
        (-4, [0, 1, 2], [0, 1], {}),
        (-4, [0, 1, 2], [2, -(2**31) + 1], {}),
        (-5, [0, 1, 2], [2, 2], {}),
        (-6, [0, 2, 3], [2, 2, 1], {}),
        (-7, [0, 1, 2], [2, 1], {"kw": -3}),
    ],
)
def test_bad_input_gives_a_negative_nc_and_leaves_ar_alone(programs, fault, pr, ar, sizes):
    (answer,) = call(programs, cards(pr, ar, **sizes))
    assert answer[:2] == [fault, 0]
    assert answer[len(answer) - len(ar) :] == ar


def test_damaged_input_is_refused_exactly_when_python_refuses_it(programs):
    draw = random.Random(595)
    damaged = []
    for graph in draw.choices([graph for graph in SMALL if 0 < len(graph["ar"]) < 40], k=400):
        pr, ar = list(graph["pr"]), list(graph["ar"])
        array = draw.choice([pr, ar, ar])
        array[draw.randrange(len(array) - (array is pr))] = draw.randint(-1, len(pr))
        damaged.append((pr, ar))
    refused = 0
    for (pr, ar), answer in zip(
        damaged, call(programs, *(cards(*each, nb=50) for each in damaged)), strict=True
    ):
        try:
            expected = hc(len(pr) - 1, pr, ar, -1, -1, 50, [0] * len(pr))
        except ValueError:
            refused += 1
            assert answer[0] < 0
        else:
            assert tuple(answer[:2]) == expected
    assert 50 < refused < 350
