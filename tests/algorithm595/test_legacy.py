import array
import copy
import io
from importlib import import_module

import numpy as np
import pytest

from pyhc import GraphError

from support import ALGORITHM_595
from support.recordings import SMALL, digest

PR = [0, 3, 5, 8, 11, 13, 16]
AR = [3, 5, 6, 6, 3, 6, 1, 4, 5, 1, 2, 2, 3, 4, 2, 5]
PRINTED = "    2    3    6    4    1    5\n    2    3    1    6    4    5\n    2    3    4    1    6    5\n"
SWAPPING = next(  # a recorded run that finds one circuit and reorders AR
    (graph, run)
    for graph in SMALL
    for run in graph["runs"]
    if run["nc_in"] == run["nc"] == 1 and run["ar_after"] != digest([graph["ar"]])
)


@pytest.fixture(params=ALGORITHM_595)
def hc(request):
    return import_module(f"pyhc.{request.param}").hc


def sample(**changes):
    return {"n": 6, "pr": list(PR), "ar": list(AR), "kw": -1, "nc": -1, "nb": -1, "s": [0] * 6} | changes


def read_only(values):
    values = np.array(values)
    values.flags.writeable = False
    return values


@pytest.mark.parametrize(
    "make",
    [
        list,
        lambda values: array.array("h", values),
        lambda values: np.repeat(values, 2)[::2],
        *(lambda values, kind=kind: np.array(values, kind) for kind in ("i1", "u1", ">i2", "i4", "i8", "u8")),
    ],
)
def test_arrays_of_any_integer_type_are_updated_in_place_up_to_their_needed_length(hc, make):
    graph, run = SWAPPING
    n, m = len(graph["pr"]) - 1, len(graph["ar"])
    pr, ar, s = make([*graph["pr"], 0]), make([*graph["ar"], 99]), make([77] * (n + 2))
    assert hc(n, pr, ar, -1, 1, run["nb_in"], s) == (1, run["nb"])
    assert (list(pr), list(s)) == ([*graph["pr"], 0], [*run["first"], 77, 77])
    assert (digest([ar[:m]]), ar[m]) == (run["ar_after"], 99)


def test_all_seventeen_arguments(hc):
    s, pc, ac, *work = (np.zeros(250, np.int32) for _ in range(9))
    assert hc(6, PR, list(AR), -1, 1, -1, s, 7, PR[6], pc, ac, *work) == (1, 3)
    assert s[:7].tolist() == [2, 3, 6, 4, 1, 5, 0]


@pytest.mark.parametrize("make", [np.array, lambda value: np.array([value], np.int8), lambda value: [value]])
def test_counters_passed_as_arrays_are_updated(hc, make):
    nc, nb = make(-1), make(-1)
    assert hc(**sample(nc=nc, nb=nb)) == (3, 7)
    assert (np.ravel(nc)[0], np.ravel(nb)[0]) == (3, 7)


def test_s_keeps_the_last_circuit_when_the_search_goes_on(hc):
    s = [0] * 4
    hc(4, [0, 2, 4, 7, 10], [3, 4, 3, 4, 1, 2, 4, 1, 2, 3], -1, -1, -1, s)
    assert s == [3, 2, 4, 1]


def test_one_vertex_has_no_circuit(hc):
    assert hc(1, [0, 0], [], -1, -1, -1, [0]) == (0, 0)


def test_units(hc, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for unit, printed in (-1, ("", "")), (6, (PRINTED, "")), (0, ("", PRINTED)), (9, ("", "")), (9, ("", "")):
        hc(**sample(kw=unit))
        assert capsys.readouterr() == printed
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"fort.9": PRINTED * 2}


@pytest.mark.parametrize(("n", "line_lengths"), [(20, [100]), (21, [100, 5]), (40, [100, 100])])
def test_twenty_numbers_a_line(hc, n, line_lengths):
    file = io.StringIO()
    hc(n, range(n + 1), [*range(2, n + 1), 1], file, -1, -1, [0] * n)
    assert [len(line) for line in file.getvalue().splitlines()] == line_lengths


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"n": 0}, "N is 0"),
        ({"n": 6.0}, "N is 6.0, not an integer"),
        ({"pr": [1, *PR[1:]]}, r"PR\(1\) is 1"),
        ({"pr": [0, 5, 3, *PR[3:]]}, r"PR\(3\) is 3, less than PR\(2\)"),
        ({"pr": PR[:-1]}, r"PR\(7\) is missing"),
        ({"pr": [*PR[:-1], 2**32 + 16]}, r"PR\(7\) is 4294967312"),
        ({"ar": AR[:-1]}, r"AR\(16\) is missing"),
        ({"ar": [3, 7, *AR[2:]]}, r"AR\(2\) is 7, outside 1..6"),
        ({"ar": np.array([3, 2**32 + 5, *AR[2:]])}, r"AR\(2\) is 4294967301"),
        ({"ar": [3, 1, *AR[2:]]}, r"AR\(2\) is a loop"),
        ({"ar": [3, 5, 3, *AR[3:]]}, r"AR\(3\) is a repeated arc"),
        ({"ar": [3, 5.0, *AR[2:]]}, r"AR\(2\) is 5.0, not an integer"),
        ({"ar": [3, True, *AR[2:]]}, r"AR\(2\) is True"),
        ({"ar": np.array(AR, float)}, r"AR\(1\) .* not an integer"),
        ({"ar": np.array(AR).reshape(4, 4)}, "AR must have one dimension"),
        ({"ar": tuple(AR)}, "AR is read-only"),
        ({"ar": read_only(AR)}, "AR is read-only"),
        ({"s": [0] * 5}, r"S\(6\) is missing"),
        ({"s": read_only([0] * 6)}, "S is read-only"),
        ({"s": np.zeros(6)}, "S must hold integers"),
        ({"s": None}, "S must be a list"),
        ({"nc": 1.5}, "NC is 1.5"),
        ({"nb": read_only([-1])}, "NB is read-only"),
        ({"np1": 6}, "NP1 is 6, but must be 7"),
        ({"m": 17}, "M is 17, but must be 16"),
        ({"ac": [0] * 15}, r"AC\(16\) is missing"),
        ({"kw": -2}, "KW is -2"),
        ({"kw": "out.txt"}, "KW is 'out.txt'"),
        ({"kw": io.BytesIO()}, "KW must be a text file"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(hc, changes, message):
    arguments = sample(**changes)
    before = copy.deepcopy([arguments["ar"], arguments["s"]])
    with pytest.raises(GraphError, match=message):
        hc(**arguments)
    np.testing.assert_equal([arguments["ar"], arguments["s"]], before)


def test_a_result_that_does_not_fit_its_array_is_not_stored(hc):
    with pytest.raises(GraphError, match="S holds int8, which is too small for 200"):
        hc(200, range(201), [*range(2, 201), 1], -1, -1, -1, np.zeros(200, np.int8))
    ar, nc, s = [v for u in range(1, 8) for v in range(1, 8) if u != v], np.array([-1], np.int8), [0] * 7
    with pytest.raises(GraphError, match="NC holds int8, which is too small for 720"):
        hc(7, range(0, 43, 6), ar, -1, nc, -1, s)
    assert (nc[0], s) == (-1, [0] * 7)
