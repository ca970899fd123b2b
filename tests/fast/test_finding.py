"""The portfolio and each of its methods, held against Algorithm 595."""

import subprocess
import sys
import threading
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc import Status
from pyhc.backends.protocol import Goal, Step
from pyhc.fast.methods import methods_for, search
from pyhc.fast.presolve import two_edge_cuts
from pyhc.fast.switches import switched_off
from pyhc.generators import complete, de_bruijn, grid, knight, random_digraph

from support.finding import find, finding_steps, has_circuit, sat_children
from support.graphs import (
    both_ways,
    graphs_without_a_circuit,
    petersen,
    random_cubic,
    shuffled,
    spliced,
    triangles_and_hubs,
)
from support.oracles import assert_circuit
from support.strategies import mixed_graphs

seeds = st.integers(0, 2**70)

MAY_GIVE_UP = ("local", "reduce")


def assert_decided(graph, result):
    if has_circuit(graph):
        assert_circuit(graph, result.circuits[0])
    else:
        assert (result.status, result.circuits) == (Status.EXHAUSTED, [])
        assert result.reason


@pytest.mark.parametrize("method", [None, *(m for m in methods_for(Goal.FIND) if m not in MAY_GIVE_UP)])
@settings(max_examples=250)
@given(mixed_graphs(), seeds)
def test_complete_methods_agree_with_algorithm_595(method, graph, seed):
    assert_decided(graph, find(graph, method=method, seed=seed))


@pytest.mark.parametrize("method", ["local", "reduce"])
@settings(max_examples=400)
@given(mixed_graphs(), seeds)
def test_incomplete_methods_are_right_or_give_up(method, graph, seed):
    result = find(graph, method=method, seed=seed)
    if result.status is not Status.BACKTRACK_LIMIT:
        assert_decided(graph, result)
    elif method == "local":
        assert not has_circuit(graph)  # on graphs this small it has time to try everything


@pytest.mark.parametrize(
    "off", [["decomposition"], ["search"], ["search", "decomposition", "subsets"]], ids=" ".join
)
@settings(max_examples=200)
@given(mixed_graphs(), seeds)
def test_later_stages_of_the_plan_agree_with_algorithm_595(off, graph, seed):
    """Small graphs never get this far by themselves."""
    with switched_off("first_burst", "local", *off), mock.patch.object(two_edge_cuts, "_SMALLEST_PART", 3):
        assert_decided(graph, find(graph, jobs=1, seed=seed))


@pytest.mark.parametrize("name", graphs_without_a_circuit())
@pytest.mark.parametrize("seed", [0, 1])
def test_graphs_that_defeat_backtracking_are_refuted(name, seed):
    assert find(shuffled(graphs_without_a_circuit()[name], seed), jobs=1).status is Status.EXHAUSTED


LARGE_AND_EASY = {
    "random digraph": lambda: random_digraph(5000, 2, 3),
    "grid": lambda: grid(60, 61),
    "grid as a digraph": lambda: both_ways(grid(60, 60)),
    "knight": lambda: knight(50, 50),
    "cubic": lambda: random_cubic(5000, 0),
    "de Bruijn": lambda: de_bruijn(2, 12),
    "dense": lambda: complete(120, directed=False),
}


@pytest.mark.parametrize("name", LARGE_AND_EASY)
@pytest.mark.parametrize("method", [None, "local"])
def test_large_easy_graphs_have_circuits_and_paths(name, method):
    graph = shuffled(LARGE_AND_EASY[name]())
    (circuit,) = find(graph, method=method).circuits
    assert_circuit(graph, circuit)
    second, first = map(graph.vertices.index, (circuit[1], circuit[0]))
    for ends in (None, None), (second, None), (None, first), (second, first):
        (path,) = find(graph, ends=ends, method=method).circuits
        assert len(set(path)) == len(graph.vertices)
        assert all(
            end is None or graph.vertices[end] == path[at] for end, at in zip(ends, (0, -1), strict=True)
        )


def test_a_required_arc_in_a_symmetric_digraph():
    graph = both_ways(grid(80, 80))
    circuit = pyhc.find_circuit(graph, required=[((40, 40), (40, 41))], jobs=1)
    assert_circuit(graph, circuit)
    assert circuit[circuit.index((40, 41)) - 1] == (40, 40)


def test_a_narrow_part_and_a_wide_part_are_solved_apart():
    graph = shuffled(spliced(petersen(303), random_cubic(1000, 1)))
    assert_circuit(graph, find(graph, jobs=1).circuits[0])
    assert find(shuffled(spliced(petersen(305), random_cubic(1000, 1))), jobs=1).status is Status.EXHAUSTED


@pytest.mark.parametrize("method", [None, "local", "sat"])
def test_the_seed_decides_the_circuit(method):
    graph = random_cubic(400, 2)
    first, again, other = (find(graph, method=method, jobs=1, seed=seed).circuits for seed in (5, 5, 6))
    assert first == again != other


def test_a_false_circuit_is_never_handed_on(monkeypatch):
    monkeypatch.setattr(search, "find", lambda *_: (Step(np.array([[0, 2, 1]])) for _ in range(1)))
    with pytest.raises(RuntimeError, match="fails its own check"):
        find(pyhc.Graph.from_arcs([(0, 1), (1, 2), (2, 0)]))


def test_a_small_graph_loads_no_other_method():
    program = (
        "import sys, threading, pyhc; from support.finding import find; from support.graphs import petersen;"
        "assert find(petersen(5)).reason and find(petersen(6)).circuits;"
        "print(threading.active_count(), *sys.modules)"
    )
    start = f"import sys; sys.path[:] = {sys.path!r};"
    threads, *modules = subprocess.check_output([sys.executable, "-c", start + program], text=True).split()
    assert threads == "1"
    assert not {"scipy", "pysat", "pyhc.fast.methods.local"} & set(modules)


def stubborn_graph():
    """It has no circuit, for a reason that no method sees: its hubs do not have the highest degrees."""
    hubs = [("hub", number) for number in range(19)]
    edges = [((part, u), (part, v)) for part in range(20) for u, v in complete(30, directed=False).arcs]
    edges += [(hub, (part, (number + part) % 30)) for number, hub in enumerate(hubs) for part in range(20)]
    return pyhc.Graph.from_edges(edges)


@pytest.mark.parametrize("jobs", [1, 2, 4])
def test_closing_the_race_leaves_nothing_running(jobs):
    threads = set(threading.enumerate())
    steps = finding_steps(stubborn_graph(), jobs=jobs)
    while not (children := sat_children()):
        next(steps)
    next(steps)
    steps.close()
    assert set(threading.enumerate()) <= threads
    assert not any(child.is_running() for child in children)


def test_a_time_limit_is_no_proof():
    result = find(stubborn_graph(), time_limit=0.1)
    assert (result.status, result.reason) == (Status.TIME_LIMIT, None)


def test_without_memory_for_tables_the_search_still_decides():
    assert find(petersen(29), memory_limit=1, jobs=1).status is Status.EXHAUSTED
    assert find(triangles_and_hubs(3, 3), method="sat", memory_limit=1).status is Status.MEMORY_LIMIT
