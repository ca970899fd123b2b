"""The longest cycle and path, by the whole plan and by branch and cut alone."""

from itertools import combinations, islice, pairwise, permutations
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyhc.adjacency import Adjacency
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


def walks(records, path):
    yield path
    for head in set(records[path[-1]]).difference(path):
        yield from walks(records, [*path, head])


@pytest.mark.parametrize("method", [None, "cuts"])
@pytest.mark.parametrize("directed", [False, True])
def test_required_arcs_agree_with_brute_force(method, directed):
    random, found = Random(1), 0
    for _ in range(150):
        n = random.randint(3, 8)
        pairs = list((permutations if directed else combinations)(range(n), 2))
        pairs = random.sample(pairs, min(len(pairs), random.randint(n, 2 * n)))
        graph = Adjacency.from_pairs(n, *np.array(pairs).T, directed)
        records, required = graph.records(), random.sample(pairs, random.randint(1, 3))
        source, target = (random.choice([None, end]) for end in random.sample(range(n), 2))
        ends = random.choice([None, Ends(source, target)])
        tours = []
        for path in (path for first in range(n) for path in walks(records, [first])):
            if ends is None:
                is_tour = path[0] in records[path[-1]] and len(path) > 2 - directed
            else:
                is_tour = source in (None, path[0]) and target in (None, path[-1])
            arcs = set(pairwise(path + path[:1] * (ends is None)))
            if is_tour and all(arc in arcs or (not directed and arc[::-1] in arcs) for arc in required):
                tours.append(path)
        instance = Instance(graph, required=required, ends=ends, optional=n)
        steps = list(plans.start(instance, Request(Goal.LONGEST, options=Settings(method=method))))
        rows = [step.circuits[0].tolist() for step in steps if step.circuits is not None]
        most = max(map(len, tours), default=0)
        assert all(row in tours for row in rows)
        assert len(rows[-1] if rows else []) == most
        assert all(step.bound >= most for step in steps if step.bound is not None)
        found += bool(rows)
    assert 30 < found < 140


def test_a_large_graph_has_a_long_cycle_to_show_at_once():
    board = grid(201, 201)._adjacency
    steps = islice(search_for(board), 20)
    cycle = next(step.circuits[0] for step in steps if step.circuits is not None).tolist()
    records = board.records()
    assert len(set(cycle)) == len(cycle) > 200
    assert all(head in records[tail] for tail, head in pairwise([*cycle, cycle[0]]))
