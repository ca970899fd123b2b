"""A port that is a function is compared with ours, whatever it does."""

import sys
import threading

import pytest
from hypothesis import given

import pyhc
from pyhc import Graph, GraphError, Status
from pyhc.differential import ports
from pyhc.generators import complete, knight, random_digraph
from pyhc.python import hc

from support.strategies import arbitrary_graphs


def shown_call(comparison):
    """The arguments of the call that ends the report."""
    return eval(comparison.difference.split("\non hc")[1])


@given(arbitrary_graphs(1))
def test_pointers_give_the_same_search(graph):
    pr, ar = graph.to_pointers()
    arcs = {(graph.vertices[u - 1], graph.vertices[v - 1]) for u, v in Graph.from_pointers(pr, ar).arcs}
    assert arcs == {*graph.arcs, *(() if graph.directed else (arc[::-1] for arc in graph.arcs))}
    backtracks = pyhc.fortran.solve(graph, max_circuits=None).backtracks
    assert hc(len(pr) - 1, pr, ar, -1, -1, -1, [0] * len(pr))[1] == backtracks


@pytest.mark.parametrize("pointers", [([0], []), ([0, 0], []), ([0, 1], [1]), ([0, 2, 2, 3], [3, 2, 1])])
def test_pointers_go_there_and_back(pointers):
    graph = Graph.from_pointers(*pointers)
    graph.to_pointers()[1].clear()
    assert graph.to_pointers() == pointers


def test_our_own_call_agrees_on_random_graphs_under_every_kind_of_limit():
    limits = set()

    def port(n, pr, ar, kw, nc, nb, s):
        limits.add((nc > 0, nb >= 0))
        return hc(n, pr, ar, kw, nc, nb, s)

    comparison = pyhc.compare(port=port)
    assert (comparison.difference, comparison.status) == (None, Status.EXHAUSTED)
    assert comparison.backtracks > 2000
    assert len(limits) == 4


def test_a_port_may_need_all_17_arguments_and_print_to_unit_6(capsys):
    def port(n, pr, ar, kw, nc, nb, s, np1, m, pc, ac, vr, vc, p, subr, rbus, tor):
        return hc(n, pr, ar, int(kw), nc, nb, s, np1, m, pc, ac, vr, vc, p, subr, rbus, tor)

    comparison = pyhc.compare(complete(5), port=port, backends=["python"], max_circuits=7)
    assert (comparison.agree, comparison.backends, comparison.count) == (True, ("python", "the port"), 7)
    assert capsys.readouterr().out == ""


def test_a_port_gets_the_digraph_that_we_would_search():
    assert pyhc.compare(knight(5, 6), port=pyhc.fortran.hc).count == 16
    assert pyhc.compare(Graph.from_arcs(complete(5).arcs, required=[(0, 1)]), port=hc).count == 6


def test_numbers_that_touch_in_20i5_are_told_apart():
    ring = {vertex: [(vertex + 1) % 10_050] for vertex in range(10_050)}
    assert pyhc.compare(ring, port=hc, backends=["python"], time_limit=60).difference is None


def test_an_endless_graph_is_compared_in_part(monkeypatch):
    monkeypatch.setattr(ports, "_MOST_NUMBERS", 2000)
    comparison = pyhc.compare(complete(20), port=hc)
    assert (comparison.agree, comparison.count, comparison.status) == (True, 100, Status.CIRCUIT_LIMIT)


def one_backtrack_more(*arguments):
    nc, nb = hc(*arguments)
    return nc, nb + (nb > 3)


def ignores_the_cap(n, pr, ar, kw, nc, nb, s):
    return hc(n, pr, ar, kw, nc, -1, s)


def floods(*arguments):
    while True:
        print("1 2 3 " * 1000)


def chatters(*arguments):
    print("starting")
    return hc(*arguments)


@pytest.mark.parametrize(
    ("port", "message", "size"),
    [
        (one_backtrack_more, "NB: fortran gives 4, the port gives 5", 4),
        (ignores_the_cap, "circuit 2: fortran gives none, the port gives 1 ", 3),
        (lambda n, pr, ar, *rest: hc(n, pr, ar[:], *rest), "final AR: fortran gives", 4),
        (lambda *given: hc(*given[:6], [0] * given[0]), "S: fortran gives 1 2, the port gives 0 0", 2),
        (
            lambda *given: hc(*given[:3], -1, *given[4:]),
            "circuit 1: fortran gives 1 2, the port gives none",
            2,
        ),
        (lambda *given: hc(*given)[::-1], "NC: fortran gives 1, the port gives 0", 2),
        (lambda *given: hc(*given) if given[0] < 4 else [][0], "the port raised IndexError: list index", 4),
        (lambda *given: sys.exit(), "the port raised SystemExit\n", 2),
        (lambda *given: None, "the port must return (NC, NB), but returned None", 2),
        (chatters, "the port printed 'starting', where only integers belong", 2),
        (floods, "the port flooded its output, which begins '1 2 3 1 2 3", 2),
    ],
)
def test_a_fault_is_named_on_a_small_graph(port, message, size):
    comparison = pyhc.compare(port=port)
    assert comparison.difference.startswith(message)
    n, pr, ar, _, nc, nb, _ = shown_call(comparison)
    assert n == size
    limits = {"max_circuits": nc if nc > 0 else None, "max_backtracks": nb if nb >= 0 else None}
    assert pyhc.compare(Graph.from_pointers(pr, ar), port=port, **limits).difference == comparison.difference


def test_a_large_graph_is_shrunk_too():
    comparison = pyhc.compare(random_digraph(200, 2, 4), port=one_backtrack_more, max_backtracks=50)
    assert shown_call(comparison)[0] <= 5


def test_shrinking_does_not_slip_to_another_kind_of_fault():
    comparison = pyhc.compare(complete(7), port=lambda *given: (0, 0) if given[0] > 4 else 1 / 0)
    assert comparison.difference.startswith("circuit 1")
    assert shown_call(comparison)[0] == 5


def test_a_loop_is_stopped():
    def port(*given):
        while given[0] > 2:
            pass
        return hc(*given)

    threads = threading.active_count()
    comparison = pyhc.compare({1: [2], 2: [3], 3: [4], 4: [1]}, port=port, time_limit=0.3)
    assert comparison.difference.startswith("the port gave no answer in 0.3 s, and was stopped")
    assert (shown_call(comparison)[0], threading.active_count()) == (3, threads)


@pytest.fixture
def waiting_port():
    def port(*given):
        port.calls += 1
        release.wait()

    port.calls, release = 0, threading.Event()
    yield port
    release.set()


def test_a_wait_that_cannot_be_stopped_is_not_repeated(waiting_port):
    assert "cannot be stopped" in pyhc.compare(complete(4), port=waiting_port, time_limit=0.3).difference
    assert waiting_port.calls == 1


def test_ctrl_c_is_no_difference(waiting_port, press_ctrl_c):
    stdout = sys.stdout
    press_ctrl_c(0.2)
    with pytest.raises(KeyboardInterrupt):
        pyhc.compare(complete(4), port=waiting_port, time_limit=float("inf"))
    assert sys.stdout is stdout


def test_a_long_search_that_runs_out_of_time_is_no_hang():
    def port(*given):
        while True:
            pass

    for seconds in 0, 0.3:
        comparison = pyhc.compare(complete(8), port=port, time_limit=seconds)
        assert (comparison.agree, comparison.count, comparison.status) == (True, 0, Status.TIME_LIMIT)


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (complete(3), {"port": "./port"}, "port must be a function"),
        (complete(3), {"port": lambda graph: None}, "first 7 arguments"),
        (complete(3), {"port": hc, "backends": ["fast"]}, "fortran or python"),
        ({0: [0]}, {"port": hc}, "at least two vertices"),
    ],
)
def test_bad_input(graph, options, message):
    with pytest.raises(GraphError, match=message):
        pyhc.compare(graph, **options)


def test_without_a_port_the_random_graphs_test_the_backends(monkeypatch):
    monkeypatch.setattr(pyhc.python._Search, "score", lambda search, head: head)
    assert "\non random_digraph(" in pyhc.compare(None).difference
