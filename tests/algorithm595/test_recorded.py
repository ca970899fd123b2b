"""Both Algorithm 595 backends against the results of the published 1983 program."""

import io
from importlib import import_module

import pytest

from support import ALGORITHM_595
from support.recordings import LARGE, SMALL, digest


def replay(hc, graph, run):
    n, ar, output = len(graph["pr"]) - 1, list(graph["ar"]), io.StringIO()
    s = [0] * n
    nc, nb = hc(n, graph["pr"], ar, output, run["nc_in"], run["nb_in"], s)
    fields = output.getvalue().replace("\n", "")
    numbers = [int(fields[start : start + 5]) for start in range(0, len(fields), 5)]
    circuits = [numbers[start : start + n] for start in range(0, len(numbers), n)]
    assert s == (circuits[-1] if circuits else [0] * n)
    return run | {
        "nc": nc,
        "nb": nb,
        "first": circuits[0] if circuits else None,
        "circuits": digest(circuits),
        "ar_after": digest([ar]),
    }


def test_the_recordings_are_whole():
    assert (len(SMALL), sum(len(graph["runs"]) for graph in SMALL), len(LARGE)) == (300, 857, 5)


@pytest.mark.parametrize("backend", ALGORITHM_595)
@pytest.mark.parametrize(
    "graphs", [SMALL, *([graph] for graph in LARGE)], ids=["small", *(g["name"] for g in LARGE)]
)
def test_every_recorded_run(backend, graphs):
    hc = import_module(f"pyhc.{backend}").hc
    for graph in graphs:
        for run in graph["runs"]:
            assert replay(hc, graph, run) == run, graph["name"]
