"""Gadgets behind at most three edges, held against Algorithm 595."""

from itertools import combinations
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings

import pyhc
from pyhc import Status
from pyhc.backends.protocol import Verdict
from pyhc.fast.finding import portfolio
from pyhc.fast.methods.reduce import shrink
from pyhc.fast.settings import Settings

from support.finding import find, finish, has_circuit
from support.gadgets import TRIANGLE, gadget_graphs, replaced, without_a_vertex
from support.graphs import hypercube, petersen, random_cubic, shuffled
from support.oracles import assert_circuit
from support.strategies import mixed_graphs


def by_algorithm_595(adjacency):
    pairs = zip(adjacency.tails().tolist(), adjacency.heads.tolist(), strict=True)
    circuit = pyhc.find_circuit(
        pyhc.Graph.from_edges(pairs, range(adjacency.vertex_count)), backend="fortran"
    )
    yield from ()
    return Verdict() if circuit is None else np.array(circuit, np.int32)


def shrunk_size(graph):
    return finish(shrink.shrink(graph._adjacency))[-1].smaller.vertex_count


@settings(max_examples=200)
@given((gadget_graphs() | mixed_graphs()).filter(lambda graph: not graph.directed))
def test_the_smaller_graph_has_a_circuit_just_if_the_larger_has(graph):
    with mock.patch.object(shrink, "_LEAST_GAIN", 0):
        rounds = finish(shrink.shrink(graph._adjacency))
    if rounds is None:
        assert not has_circuit(graph)
    elif rounds:
        outcome = finish(shrink.solve_shrunk(rounds, by_algorithm_595))
        assert graph._adjacency.is_circuit(outcome) if has_circuit(graph) else outcome == Verdict()


@settings(max_examples=100)
@given(gadget_graphs())
def test_the_portfolio_agrees_with_algorithm_595_on_gadgets(graph):
    with mock.patch.object(portfolio, "_patience", return_value=1):
        outcome = finish(portfolio.solve(graph._adjacency, Settings(jobs=1)))
    if has_circuit(graph):
        assert graph._adjacency.is_circuit(outcome)
    else:
        assert outcome.status is Status.EXHAUSTED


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
    assert finish(shrink.shrink(petersen(150, 7)._adjacency)) == []


@pytest.mark.parametrize(
    ("base", "gadget"),
    [(petersen(5), without_a_vertex(petersen(10))), (random_cubic(100, 0), without_a_vertex(petersen(5)))],
    ids=["the smaller graph has none", "a gadget cannot be crossed"],
)
def test_a_proof_says_nothing_that_holds_only_of_the_smaller_graph(base, gadget):
    result = find(replaced(replaced(base, lambda _: gadget), lambda _: TRIANGLE), jobs=1)
    assert (result.status, result.reason) == (Status.EXHAUSTED, "exhaustive search")
