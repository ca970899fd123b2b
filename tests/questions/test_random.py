import pickle
from itertools import islice

import numpy as np
import pytest

import pyhc
from pyhc.generators import complete, grid

from support.graphs import arcs, edges

PARTY = complete(25)
FUNCTIONS = [pyhc.random_circuit, pyhc.random_circuits, pyhc.random_path, pyhc.random_paths]


def test_without_a_seed_every_call_is_fresh():
    assert len({pyhc.random_circuit(PARTY) for _ in range(5)}) == 5


def test_an_int_of_any_size_or_kind_is_a_seed():
    draws = [pyhc.random_path(PARTY, seed=seed) for seed in (0, 7, np.int8(7), 7 + 2**64, 10**100)]
    assert draws[1] == draws[2]
    assert len(set(draws)) == 4


def test_a_generator_moves_on_and_can_be_replayed():
    one, other = np.random.default_rng(1), np.random.default_rng(1)
    draws = [pyhc.random_circuit(PARTY, seed=one) for _ in range(3)]
    assert len(set(draws)) == 3
    assert draws == [next(pyhc.random_circuits(PARTY, seed=other)) for _ in range(3)]


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seed": -1}, "seed must be"),
        ({"seed": 1.5}, "seed must be"),
        ({"seed": True}, "seed must be"),
        ({"seed": "2024"}, "seed must be"),
        ({"uniform": "no"}, "uniform must be"),
        ({"method": "sat"}, "choose from .*twins"),
        ({"method": "twins", "uniform": False}, "choose from stir"),
        ({"method": "stir"}, "uniform=False"),
        ({"backend": "python"}, "only the fast backend"),
        ({"required": [(0, 99)]}, "99"),
    ],
)
def test_bad_arguments_fail_at_the_call(function, options, message):
    with pytest.raises(pyhc.GraphError, match=message):
        function(PARTY, **options)


@pytest.mark.parametrize("uniform", [True, False])
@pytest.mark.parametrize(
    ("graph", "circuit", "paths"),
    [
        ({}, None, set()),
        ({"a": []}, None, {("a",)}),
        ({"a": ["a"]}, ("a",), {("a",)}),
        (arcs("ab ba"), ("a", "b"), {("a", "b"), ("b", "a")}),
        (edges("ab"), None, {("a", "b")}),
        (arcs("0>1 1>2 0>2"), None, {(0, 1, 2)}),
    ],
)
def test_the_smallest_graphs_follow_the_conventions(graph, circuit, paths, uniform):
    assert list(islice(pyhc.random_circuits(graph, uniform=uniform), 3)) == ([circuit] * 3 if circuit else [])
    assert set(islice(pyhc.random_paths(graph, uniform=uniform, seed=0), 30)) == paths


def test_a_time_limit_ends_the_draws_with_advice_that_survives_pickling():
    with pytest.raises(pyhc.LimitReached) as caught:
        list(pyhc.random_circuits(PARTY, time_limit=0.01))
    assert caught.value.result.status is pyhc.Status.TIME_LIMIT
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    assert ("uniform=False" in str(caught.value)) == (caught.value.result.count == 0)


def test_those_who_stir_are_not_told_to():
    with pytest.raises(pyhc.LimitReached) as caught:
        pyhc.random_circuit(grid(100, 100), uniform=False, time_limit=0)
    assert "uniform" not in str(caught.value)


def test_ctrl_c_stops_a_stirring(press_ctrl_c):
    graph = grid(400, 400)
    press_ctrl_c(0.3)
    with pytest.raises(KeyboardInterrupt):
        pyhc.random_circuit(graph, uniform=False)
