"""The two dynamic programmes, each forced, against Algorithm 595 and against known counts."""


import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import arbitrary_graphs, branching_graphs

import pyhc
from pyhc import Status
from pyhc.fast import decomposition, subsets
from pyhc.fast.settings import Settings
from pyhc.search import Goal, Request

METHODS = pytest.mark.parametrize("method", [decomposition, subsets], ids=["decomposition", "subsets"])
SEEDS = st.integers(0, 2**32)


def finish(search):
    steps = []
    try:
        while True:
            steps.append(next(search))
    except StopIteration as end:
        return steps, end.value


def count(method, graph, **options):
    steps, verdict = finish(method.count(graph._adjacency, Request(Goal.COUNT, options=Settings(**options))))
    assert verdict.status is Status.EXHAUSTED
    return sum(step.counted for step in steps)


def find(method, graph, **options):
    steps, verdict = finish(method.find(graph._adjacency, Request(Goal.FIND, 1, options=Settings(**options))))
    assert verdict.status is Status.EXHAUSTED
    rows = [row for step in steps if step.circuits is not None for row in step.circuits]
    assert len(rows) <= 1
    assert all(map(graph._adjacency.is_circuit, rows))
    return rows[0].tolist() if rows else None


def reference_count(graph):
    return pyhc.count_circuits(graph, backend="fortran") if graph.arcs else 0


@METHODS
@settings(max_examples=300)
@given(st.one_of(arbitrary_graphs(), branching_graphs()), SEEDS)
def test_small_graphs_agree_with_algorithm_595(method, graph, seed):
    expected = reference_count(graph)
    assert count(method, graph, seed=seed) == expected
    assert (find(method, graph, seed=seed) is not None) == (expected > 0)


@settings(max_examples=100)
@given(st.one_of(branching_graphs(15, 40, directed=True), branching_graphs(15, 22, directed=False)), SEEDS)
def test_larger_graphs_agree_with_algorithm_595(graph, seed):
    expected = reference_count(graph)
    assert count(decomposition, graph, seed=seed) == expected
    assert (find(decomposition, graph, seed=seed) is not None) == (expected > 0)
