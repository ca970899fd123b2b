"""Gadgets behind at most three edges, held against Algorithm 595."""

from itertools import combinations
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings

import pyhc
from pyhc import Status
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Reason
from pyhc.fast.presolve import three_edge_cuts
from pyhc.fast.switches import switched_off

from support.finding import find, finish, has_circuit
from support.gadgets import TRIANGLE, gadget_graphs, replaced, without_a_vertex
from support.graphs import hypercube, petersen, random_cubic, shuffled
from support.oracles import assert_circuit
from support.strategies import mixed_graphs


def reductions_of(graph):
    return finish(three_edge_cuts.reduce(Instance(graph._adjacency), None))


def shrunk_size(graph):
    return reductions_of(graph)[-1].instance.graph.vertex_count


@settings(max_examples=200)
@given(gadget_graphs() | mixed_graphs())
def test_the_smaller_graph_has_a_circuit_just_if_the_larger_has(graph):
    with mock.patch.object(three_edge_cuts, "_LEAST_GAIN", 0):
        reductions = reductions_of(graph)
    if isinstance(reductions, Reason):
        assert not has_circuit(graph)
    elif reductions:
        smallest = reductions[-1].instance.graph
        pairs = zip(smallest.tails().tolist(), smallest.heads.tolist(), strict=True)
        circuit = pyhc.find_circuit(
            pyhc.Graph.from_edges(pairs, range(smallest.vertex_count)), backend="fortran"
        )
        assert (circuit is not None) == has_circuit(graph)
        if circuit is not None:
            rows = np.array([circuit], np.int32)
            for reduction in reversed(reductions):
                rows = reduction.lift(rows)
            assert graph._adjacency.is_circuit(rows[0])


@settings(max_examples=100)
@given(gadget_graphs())
def test_the_plan_agrees_with_algorithm_595_on_gadgets(graph):
    with switched_off("first_burst", "local"):
        result = find(graph, jobs=1)
    if has_circuit(graph):
        assert_circuit(graph, result.circuits[0])
    else:
        assert result.status is Status.EXHAUSTED


@pytest.mark.parametrize(
    "layers",
    [
        [TRIANGLE] * 3,
        [without_a_vertex(petersen(10))],
        [without_a_vertex(hypercube(3)), TRIANGLE],
        [([*combinations(range(12), 2)], [0, 1, 2])],
    ],
    ids=["triangles", "dodecahedra", "cubes of triangles", "cliques"],
)
def test_nested_gadgets_shrink_to_the_graph_that_they_were_put_in(layers):
    graph = petersen(150, 7)
    for gadget in layers:
        graph = replaced(graph, lambda _, gadget=gadget: gadget)
    graph = shuffled(graph)
    assert shrunk_size(graph) == 300
    first, again = (find(graph, jobs=1, seed=3).circuits for _ in range(2))
    assert_circuit(graph, first[0])
    assert first == again


def test_a_graph_without_gadgets_is_left_alone():
    assert reductions_of(petersen(150, 7)) == []


@pytest.mark.parametrize(
    ("base", "gadget"),
    [(petersen(5), without_a_vertex(petersen(10))), (random_cubic(100, 0), without_a_vertex(petersen(5)))],
    ids=["the smaller graph has none", "a gadget cannot be crossed"],
)
def test_a_proof_says_nothing_that_holds_only_of_the_smaller_graph(base, gadget):
    result = find(replaced(replaced(base, lambda _: gadget), lambda _: TRIANGLE), jobs=1)
    assert (result.status, result.reason) == (Status.EXHAUSTED, "exhaustive search")
