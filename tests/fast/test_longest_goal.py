"""The longest cycle and path, by the whole plan and by branch and cut alone."""

from itertools import islice, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyhc.backends.instance import Ends, Instance
from pyhc.backends.protocol import Goal, Request
from pyhc.fast import plans
from pyhc.fast.settings import Settings
from pyhc.generators import grid

from support.optimising import assert_longest, most_vertices
from support.strategies import arbitrary_graphs, sparse_graphs


def search_for(graph, ends=None, method=None):
    instance = Instance(graph, ends=ends, optional=graph.vertex_count)
    return plans.start(instance, Request(Goal.LONGEST, options=Settings(method=method)))


@pytest.mark.parametrize("method", [None, "cuts"])
@settings(max_examples=200)
@given(graph=st.one_of(arbitrary_graphs(1, 8), sparse_graphs()), data=st.data())
def test_agrees_with_brute_force(method, graph, data):
    graph = graph._adjacency
    end = st.none() | st.integers(0, graph.vertex_count - 1)
    ends = data.draw(st.none() | st.builds(Ends, end, end).filter(lambda e: e[0] is None or e[0] != e[1]))
    assert_longest(search_for(graph, ends, method), graph, ends, most_vertices(graph, ends))


def test_a_large_graph_has_a_long_cycle_to_show_at_once():
    board = grid(201, 201)._adjacency
    steps = islice(search_for(board), 20)
    cycle = next(step.circuits[0] for step in steps if step.circuits is not None).tolist()
    records = board.records()
    assert len(set(cycle)) == len(cycle) > 200
    assert all(head in records[tail] for tail, head in pairwise([*cycle, cycle[0]]))
