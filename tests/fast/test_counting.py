"""Counting through the public interface: the choice of method, the limits, and the reductions."""

import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat
from math import factorial, inf
from operator import ne

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc import LimitReached, Status
from pyhc.backends.protocol import Goal, Step, Verdict
from pyhc.fast.methods import decomposition, methods_for, search, subsets, twins
from pyhc.fast.switches import switched_off
from pyhc.generators import complete, de_bruijn, grid, knight

from support.graphs import both_ways, petersen, shuffled
from support.strategies import branching_graphs

METHODS = [None, *methods_for(Goal.COUNT)]


def estimate_the_search_at(monkeypatch, ticks):
    def estimate(graph, seed):
        yield Step()
        return ticks

    monkeypatch.setattr(search, "estimate_ticks", estimate)


def status_of(graph, **options):
    with pytest.raises(LimitReached) as error:
        pyhc.count_circuits(graph, **options)
    return error.value.result.status


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=60)
@given(st.one_of(branching_graphs(4, 12), branching_graphs(4, 9, directed=False).map(both_ways)), st.data())
def test_paths_and_required_arcs_agree_with_algorithm_595(method, graph, data):
    ends = st.none() | st.sampled_from(graph.vertices)
    required = data.draw(st.lists(st.sampled_from(graph.arcs), max_size=2))
    path = {"source": data.draw(ends), "target": data.draw(ends)}
    for count, question in (pyhc.count_circuits, {}), (pyhc.count_paths, path):
        expected = count(graph, required=required, backend="fortran", **question)
        assert count(graph, required=required, method=method, **question) == expected


@settings(max_examples=40)
@given(branching_graphs(14, 20))
def test_the_race_agrees_with_algorithm_595(graph):
    assert pyhc.count_circuits(graph) == pyhc.count_circuits(graph, backend="fortran")


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        (grid(12, 12), 1076226888605605706),
        (both_ways(grid(12, 12)), 2 * 1076226888605605706),
        (knight(6, 8), 55488142),
        (de_bruijn(2, 6), 67108864),
        (complete(19), factorial(18)),
        (complete(18, directed=False), factorial(17) // 2),
        (grid(31, 31), 0),
        (grid(301, 301), 0),
        (knight(4, 100), 0),
    ],
)
def test_counts_that_listing_could_not_reach(graph, expected):
    assert pyhc.count_circuits(shuffled(graph), time_limit=60) == expected


@pytest.mark.parametrize(
    ("groups", "is_joined", "expected"),
    [
        ([1] * 30, ne, factorial(29)),
        ([2] * 15, ne, 3087031512410698159166482022400),
        ([16, 16], ne, factorial(16) * factorial(15)),
        ([12] * 5, lambda a, b: b == (a + 1) % 5, factorial(12) ** 4 * factorial(11)),
    ],
)
def test_twins_count_what_the_tables_cannot(groups, is_joined, expected):
    people = [(group, member) for group, size in enumerate(groups) for member in range(size)]
    graph = pyhc.Graph.from_arcs([(a, b) for a in people for b in people if is_joined(a[0], b[0])])
    assert pyhc.count_circuits(shuffled(graph), time_limit=60, memory_limit=1 << 28) == expected


def test_twins_that_run_out_of_memory_leave_it_to_the_others(monkeypatch):
    def too_large(plan, settings):
        yield Step()
        return Verdict(Status.MEMORY_LIMIT)

    monkeypatch.setattr(twins.Plan, "count", too_large)
    assert pyhc.count_circuits(complete(17)) == factorial(16)


def test_paths_across_a_grid_too_large_to_list():
    board = shuffled(grid(9, 9))
    corners = {"source": (0, 0), "target": (8, 8)}
    for graph in board, both_ways(board):
        assert pyhc.count_paths(graph, time_limit=60, **corners) == 2688307514  # OEIS A001184
    from_each = sum(pyhc.count_paths(grid(7, 7), source=vertex) for vertex in grid(7, 7).vertices)
    assert from_each == 2 * pyhc.count_paths(grid(7, 7))


@pytest.mark.parametrize("method", ["decomposition", "subsets"])
def test_the_memory_limit_stops_a_forced_method_and_changes_a_chosen_one(method):
    graph = complete(10)
    assert status_of(graph, method=method, memory_limit=1000) is Status.MEMORY_LIMIT
    assert pyhc.count_circuits(graph, memory_limit=1000) == factorial(9)


@pytest.mark.parametrize("method", METHODS)
def test_a_memory_limit_beyond_any_machine(method):
    assert pyhc.count_circuits(grid(4, 4), method=method, memory_limit=10**400) == 6


def test_subsets_take_over_from_a_decomposition_that_is_out_of_memory():
    graph = complete(17)
    assert status_of(graph, method="decomposition", memory_limit=4 << 20) is Status.MEMORY_LIMIT
    with switched_off("twins"):
        assert pyhc.count_circuits(graph, memory_limit=4 << 20, time_limit=60) == factorial(16)


@pytest.mark.parametrize("estimate", [0.0, 1e3, 1e30, inf])
def test_a_wrong_estimate_costs_only_time(monkeypatch, estimate):
    estimate_the_search_at(monkeypatch, estimate)
    assert pyhc.count_circuits(grid(10, 10), time_limit=60) == 467260456608


def test_circuits_met_by_two_methods_are_counted_once(monkeypatch):
    def never_finishes(graph, request):
        yield Step(counted=1000)
        while True:
            yield Step()

    monkeypatch.setattr(search, "count", never_finishes)
    estimate_the_search_at(monkeypatch, 0.0)
    assert pyhc.count_circuits(grid(6, 6), time_limit=60) == 1072


def test_a_tiny_graph_is_not_planned_for(monkeypatch):
    monkeypatch.delattr(search, "estimate_ticks")
    monkeypatch.delattr(decomposition, "count")
    assert pyhc.count_circuits(grid(3, 4)) == 2


@pytest.mark.parametrize("module", [decomposition, subsets, twins])
def test_a_forced_method_is_the_one_used(monkeypatch, module):
    def marked(graph, request):
        yield Step(counted=-7)
        return Verdict()

    monkeypatch.setattr(module, "count", marked)
    assert pyhc.count_circuits(grid(6, 6), method=module.__name__.rpartition(".")[2]) == -7


@pytest.mark.parametrize(
    ("method", "graph"), [(None, grid(20, 20)), ("decomposition", grid(20, 20)), ("subsets", complete(25))]
)
def test_the_time_limit_stops_a_long_count(method, graph):
    assert status_of(graph, method=method, time_limit=0.1, memory_limit=1 << 31) is Status.TIME_LIMIT


def test_a_circuit_limit_is_reached_without_finishing_the_tables():
    assert status_of(grid(20, 20), max_circuits=5, time_limit=60) is Status.CIRCUIT_LIMIT


def test_a_search_that_loses_the_race_leaves_no_threads(monkeypatch):
    estimate_the_search_at(monkeypatch, 0.0)
    threads = set(threading.enumerate())
    assert pyhc.count_circuits(grid(10, 10), jobs=2) == 467260456608
    assert set(threading.enumerate()) <= threads


@pytest.mark.parametrize(("estimate", "jobs_used"), [(1e30, {None}), (0.0, {2})])
def test_the_search_gets_its_workers_only_when_it_leads(monkeypatch, estimate, jobs_used):
    count, used = search.count, set()

    def watched(graph, request):
        used.add(request.options.jobs)
        return (yield from count(graph, request))

    monkeypatch.setattr(search, "count", watched)
    estimate_the_search_at(monkeypatch, estimate)
    assert pyhc.count_circuits(grid(14, 14), jobs=2) == 56126499620491437281263608
    assert used <= jobs_used
    assert used or estimate


def test_counts_in_several_threads_do_not_disturb_each_other():
    with ThreadPoolExecutor(3) as pool:
        counts = pool.map(lambda seed: pyhc.count_circuits(shuffled(grid(12, 12), seed), seed=seed), range(6))
    assert set(counts) == {1076226888605605706}


@pytest.mark.parametrize("module", [search, decomposition, subsets])
def test_a_method_that_runs_out_of_memory_leaves_it_to_the_others(monkeypatch, module):
    monkeypatch.setattr(module, "count", lambda *_: bytearray(1 << 60))
    for graph, expected in (grid(4, 4), 6), (grid(6, 6), 1072):
        assert pyhc.count_circuits(graph, time_limit=60) == expected
    with pytest.raises(LimitReached, match="no more memory"):
        pyhc.count_circuits(grid(4, 4), method=module.__name__.rpartition(".")[2])


@pytest.mark.parametrize("method", ["decomposition", "subsets"])
def test_a_method_that_gives_up_blames_no_limit(method):
    with pytest.raises(LimitReached, match="gave up") as stop:
        pyhc.count_circuits(complete(70), method=method, memory_limit=10**12)
    assert (stop.value.result.status, "limit" in str(stop.value)) == (Status.MEMORY_LIMIT, False)


def test_the_finder_proves_a_count_of_none(monkeypatch, caplog):
    monkeypatch.setattr(decomposition, "count", lambda *_: (Step(ticks=10_000) for _ in repeat(None)))
    caplog.set_level(logging.DEBUG, "pyhc")
    assert pyhc.count_circuits(petersen(101), time_limit=60) == 0
    assert any(message.startswith("finder answered") for message in caplog.messages)
