"""Local search on digraphs that are mostly two-way."""

from random import Random

import pytest
from hypothesis import given, settings

from pyhc.fast.methods.local import giant_cycle
from pyhc.fast.structure.two_factors import Matched

from support.finding import find, finish, matched
from support.gadgets import one_way_grid
from support.graphs import shuffled
from support.oracles import assert_circuit
from support.strategies import mixed_graphs


@pytest.mark.parametrize("missing", [0.02, 0.1, 0.2, 0.3])
def test_the_giant_cycle_covers_a_grid_with_one_way_arcs(missing):
    graph = shuffled(one_way_grid(70, missing, seed=1))
    assert graph._adjacency.is_circuit(finish(giant_cycle.grow(matched(graph), Random(0))))


@pytest.mark.parametrize("method", [None, "local"])
def test_the_seed_decides_the_circuit_of_a_one_way_grid(method):
    graph = shuffled(one_way_grid(80, 0.15, seed=2))
    first, again, other = (find(graph, method=method, jobs=1, seed=seed).circuits for seed in (5, 5, 6))
    assert_circuit(graph, first[0])
    assert first == again != other


@settings(max_examples=200)
@given(mixed_graphs())
def test_on_any_graph_it_finds_a_true_circuit_or_gives_up(graph):
    start = matched(graph)
    if isinstance(start, Matched) and start.contracted.size:
        outcome = finish(giant_cycle.grow(start, Random(0)))
        assert outcome is giant_cycle.STUCK or graph._adjacency.is_circuit(outcome)
