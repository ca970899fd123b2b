"""The eight questions, their limits and their reductions, on every backend."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from itertools import islice, zip_longest

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyhc
from pyhc import Graph, GraphError, LimitReached, Status
from pyhc.backends.protocol import Goal
from pyhc.generators import complete, knight, random_digraph
from pyhc.questions.options import start_run

from support import ALGORITHM_595, BACKENDS
from support.oracles import assert_circuit, brute_force, used_arcs
from support.strategies import arbitrary_graphs

every_backend = pytest.mark.parametrize("backend", BACKENDS)
ENDLESS = knight(8, 8)


@every_backend
@given(graph=arbitrary_graphs(), data=st.data())
def test_circuits_equal_brute_force(backend, graph, data):
    required = data.draw(st.lists(st.sampled_from(graph.arcs), max_size=3)) if graph.arcs else []
    needed = set(required if graph.directed else map(frozenset, required))
    expected = {circuit for circuit in brute_force(graph) if needed <= circuit}
    options = {"required": required, "backend": backend}

    found = [used_arcs(circuit, graph) for circuit in pyhc.circuits(graph, **options)]
    assert (len(found), set(found)) == (len(expected), expected)
    assert pyhc.count_circuits(graph, **options) == len(expected)
    one = pyhc.find_circuit(graph, **options)
    assert used_arcs(one, graph) in expected if expected else one is None


@every_backend
@given(graph=arbitrary_graphs(min_vertices=2, max_vertices=6), data=st.data())
def test_paths_equal_brute_force(backend, graph, data):
    source, target = (data.draw(st.none() | st.sampled_from(graph.vertices)) for _ in range(2))
    required = data.draw(st.lists(st.sampled_from(graph.arcs), max_size=2)) if graph.arcs else []
    needed = set(required if graph.directed else map(frozenset, required))
    expected = {path for path in brute_force(graph, closed=False, ends=(source, target)) if needed <= path}
    options = {"source": source, "target": target, "required": required, "backend": backend}

    found = list(pyhc.paths(graph, **options))
    assert all(source in (None, path[0]) and target in (None, path[-1]) for path in found)
    assert (len(found), {used_arcs(path, graph, closed=False) for path in found}) == (len(expected), expected)
    assert pyhc.count_paths(graph, **options) == len(expected)
    assert bool(pyhc.solve_path(graph, **options).circuits) == bool(expected)


@every_backend
def test_a_graphs_own_required_edges_add_to_the_callers(backend):
    graph = Graph.from_edges(complete(5, directed=False).arcs, required=[(1, 0)])
    assert pyhc.count_circuits(graph, backend=backend) == 6
    assert pyhc.count_circuits(graph, required=[(0, 1), (2, 1)], backend=backend) == 2


@every_backend
def test_the_circuit_limit(backend):
    result = pyhc.solve(ENDLESS, max_circuits=5, backend=backend)
    assert (len(set(result.circuits)), result.count, result.status) == (5, 5, Status.CIRCUIT_LIMIT)
    assert len(list(pyhc.circuits(ENDLESS, max_circuits=7, backend=backend))) == 7
    assert pyhc.solve(complete(4), max_circuits=7, backend=backend).status is Status.EXHAUSTED
    with pytest.raises(LimitReached, match="circuit limit, with 5 found"):
        pyhc.count_circuits(complete(6), max_circuits=5, backend=backend)


@every_backend
@pytest.mark.parametrize("cap", [0, 1, 40])
def test_the_backtrack_limit(backend, cap):
    result = pyhc.solve(complete(7), max_circuits=None, max_backtracks=cap, backend=backend)
    assert (result.backtracks, result.status, result.reason) == (cap, Status.BACKTRACK_LIMIT, None)
    assert 0 < result.count <= cap + 1


@every_backend
def test_a_cap_that_is_just_enough_exhausts_the_search(backend):
    needed = pyhc.solve(complete(5), max_circuits=None, backend=backend).backtracks
    assert pyhc.count_circuits(complete(5), max_backtracks=needed, backend=backend) == 24


@every_backend
def test_a_limit_is_never_taken_for_none(backend):
    with pytest.raises(LimitReached) as raised:
        pyhc.find_circuit(knight(4, 12), max_backtracks=3, backend=backend)
    result = pickle.loads(pickle.dumps(raised.value)).result
    assert (result.status, result.backtracks, result.reason) == (Status.BACKTRACK_LIMIT, 3, None)


@every_backend
def test_the_time_limit_ends_an_endless_search(backend):
    without_twins = Graph.from_arcs((u, v) for u, v in complete(60).arcs if v != u + 1)
    with pytest.raises(LimitReached, match="time limit"):
        pyhc.count_circuits(without_twins, time_limit=0.05, backend=backend)
    listed = []
    with pytest.raises(LimitReached) as raised:
        listed.extend(pyhc.circuits(complete(60), time_limit=0.05, backend=backend))
    assert raised.value.result.count == len(listed)


@every_backend
def test_ctrl_c_ends_an_endless_listing(backend, press_ctrl_c):
    tours = pyhc.circuits(ENDLESS, time_limit=20, backend=backend)
    next(tours)
    press_ctrl_c(0.1)
    with pytest.raises(KeyboardInterrupt):
        sum(1 for _ in tours)


@every_backend
def test_listing_is_lazy(backend):
    for tour in islice(pyhc.circuits(ENDLESS, backend=backend), 3):
        assert_circuit(ENDLESS, tour)


@every_backend
def test_searches_share_no_state(backend):
    graphs = [random_digraph(26, 2, 4, seed=seed) for seed in range(4)] + [complete(9)] * (
        backend != "python"
    )
    alone = [list(pyhc.circuits(graph, backend=backend)) for graph in graphs]
    interleaved = zip(*zip_longest(*(pyhc.circuits(graph, backend=backend) for graph in graphs)), strict=True)
    assert [list(filter(None, circuits)) for circuits in interleaved] == alone
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(lambda g: list(pyhc.circuits(g, backend=backend)), graphs * 2)) == alone * 2


@every_backend
def test_a_backend_module_offers_the_same_functions(backend):
    module = import_module(f"pyhc.{backend}")
    graph = complete(5)
    assert list(module.circuits(graph)) == list(pyhc.circuits(graph, backend=backend))
    assert module.solve(graph).circuits == [module.find_circuit(graph)]
    assert pickle.loads(pickle.dumps(module.count_circuits))(graph) == 24
    with pytest.raises(TypeError, match="no other backend"):
        module.solve(graph, backend="other")


@pytest.mark.parametrize("backend", ALGORITHM_595)
def test_reasons_use_the_callers_labels(backend):
    assert pyhc.solve({"a": ["b"], "b": []}, backend=backend).reason == "vertex 'b' has no arc out"
    reason = pyhc.solve_path({"a": ["b"], "c": ["b"]}, source="a", backend=backend).reason
    assert reason == "vertex 'c' has no arc in, and the path may not start there"


def test_max_backtracks_alone_selects_algorithm_595():
    graph = random_digraph(20, 2, 4)
    limits = {"max_circuits": None, "max_backtracks": 50}
    assert pyhc.solve(graph, **limits) == pyhc.solve(graph, **limits, backend="fortran")


def test_a_graph_too_large_for_fortran_goes_to_python():
    ring = Graph.from_arcs([(v, (v + 1) % 46_001) for v in range(46_001)])
    assert pyhc.find_circuit(ring, max_backtracks=0) == tuple(range(46_001))
    with pytest.raises(GraphError, match="at most 46,000 vertices"):
        pyhc.circuits(ring, backend="fortran")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_circuits": 0}, "max_circuits"),
        ({"max_backtracks": -1}, "max_backtracks"),
        ({"max_backtracks": 1.5}, "max_backtracks"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"time_limit": "1"}, "time_limit"),
        ({"backend": "c"}, "unknown backend"),
        ({"required": [(0, 9)]}, "9 is not a vertex"),
        ({"required": (0, 1)}, "not a pair"),
        ({"required": [(0, 0)]}, "not in the graph"),
        ({"source": 9}, "source 9 is not a vertex"),
        ({"backend": "python", "jobs": 2}, "jobs is an option of the fast backend"),
        ({"jobs": 0}, "jobs"),
        ({"method": "sat"}, "no method 'sat' can list"),
        ({"executor": "tcp"}, "executor"),
    ],
)
def test_bad_options_fail_at_the_call(options, message):
    with pytest.raises(GraphError, match=message):
        pyhc.paths(complete(3), **options)


def test_a_misspelt_option_is_a_type_error():
    with pytest.raises(TypeError, match="timelimit"):
        pyhc.circuits(complete(3), timelimit=1)


@pytest.mark.parametrize("goal", [goal for goal in Goal if goal not in (Goal.CHEAPEST, Goal.LONGEST)])
def test_a_plain_reason_is_given_whatever_the_question(goal):
    run = start_run({"a": ["b"], "b": ["c"], "c": ["b"]}, goal, None, {})
    assert not any(map(len, run.batches()))
    assert run.reason == "vertex 'a' has no arc in"


def test_a_plain_reason_is_given_for_the_cheapest():
    best = pyhc.cheapest_circuit({"a": {"b": 1}, "b": {"c": 2}, "c": {"b": 3}})
    assert (best.tour, best.reason) == (None, "vertex 'a' has no arc in")
