"""The search's memoised completions change the order of circuits, and nothing else."""

import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc.fast import circuit_batches
from pyhc.fast.methods.search import completions
from pyhc.fast.methods.search.completions import Completions
from pyhc.fast.methods.search.walk import WHOLE_TREE, Walk, split
from pyhc.fast.switches import switched_off
from pyhc.generators import complete, grid, knight
from pyhc.graph.adapters import as_graph

from support.graphs import shuffled


def regular(degree, n, seed):
    return as_graph(nx.random_regular_graph(degree, n, seed))


def distinct_circuits(graph, rows):
    """How many rows there are, once each is seen to be a circuit from vertex 0 that no other row repeats."""
    n = graph.vertex_count
    is_edge = np.zeros((n, n), bool)
    is_edge[graph.tails(), graph.heads] = True
    assert (rows[:, 0] == 0).all()
    assert (np.sort(rows) == np.arange(n)).all()
    assert is_edge[rows, np.roll(rows, 1, axis=1)].all()
    one_way = np.where((rows[:, 1] < rows[:, -1])[:, None], rows[:, 1:], rows[:, :0:-1])
    assert len({row.tobytes() for row in one_way}) == len(rows)
    return len(rows)


class Fickle(Completions):
    """Chooses regions of any size at any time, and a table that is soon full."""

    def __init__(self, chance):
        super().__init__()
        self.random = chance

    def review(self, circuits, backtracks, most_alive, nodes):
        if self.random.random() < 0.85 and self.in_play:
            return None
        self.empty()
        self.in_play = self.random.randint(min(nodes // 2, 100), min(nodes, 128))
        self.table = completions.new_table(
            self.random.choice([4, 1024]), self.random.choice([130_000, 999_000])
        )
        return self.random.randint(0, min(self.in_play - 2, 58))


seeds = st.integers(0, 999)
graphs = st.one_of(
    st.builds(shuffled, st.just(grid(3, 22)), seeds),  # too large for masks at first
    st.builds(regular, st.just(3), st.sampled_from([20, 44, 56]), seeds),
    st.builds(regular, st.just(4), st.integers(8, 20), seeds),
    st.builds(shuffled, st.sampled_from([grid(6, 6), knight(5, 6), complete(7, directed=False)]), seeds),
)


@settings(max_examples=40)
@given(graphs, seeds)
def test_any_region_at_any_time_leaves_the_parts_whole(graph, seed):
    chance = random.Random(seed)
    table, parts, steps = Fickle(chance), [WHOLE_TREE], []
    while parts:
        walk = Walk(graph._adjacency, parts.pop(chance.randrange(len(parts))), completions=table)
        while not walk.exhausted and chance.random() < 0.8:
            room = chance.choice([0, 1, 7, 300, 300])
            steps.append(walk.advance(room, chance.choice([1, 99, 999]), work=chance.choice([99, 9999])))
            assert room == 0 or len(steps[-1].circuits) <= room
        if not walk.exhausted:
            parts += split(walk.remainder())
    rows = [step.circuits for step in steps if step.circuits is not None]
    listed = distinct_circuits(graph._adjacency, np.concatenate(rows)) if rows else 0
    counted = sum(step.counted for step in steps)
    assert listed + counted == pyhc.count_circuits(graph, method="decomposition")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_long_listing_is_whole(jobs):
    graph = complete(10, directed=False)
    rows = np.concatenate(list(circuit_batches(graph, jobs=jobs)))
    assert distinct_circuits(graph._adjacency, rows) == 181_440


def test_a_large_graph_has_completions_too():
    graph = grid(12, 12)
    rows = np.concatenate(list(circuit_batches(graph, max_circuits=30_000)))
    assert distinct_circuits(graph._adjacency, rows) == 30_000
    assert pyhc.solve(graph, max_circuits=30_000, method="search").backtracks < 20_000


@pytest.mark.parametrize(("graph", "total"), [(grid(8, 8), 4_638_576), (knight(6, 7), 1_067_638)], ids=repr)
@pytest.mark.parametrize("memory_limit", [None, 1 << 20])
def test_completions_spare_most_of_the_search_within_their_memory(graph, total, memory_limit):
    table = Completions(memory_limit)
    walk, counted, backtracks = Walk(graph._adjacency, completions=table), 0, 0
    while not walk.exhausted:
        step = walk.advance(0)
        counted, backtracks = counted + step.counted, backtracks + step.backtracks
        assert sum(array.nbytes for array in table.table) <= (memory_limit or completions._MOST_BYTES)
    assert counted == total
    assert backtracks < total / (1 if memory_limit else 4)


def test_without_them_the_same_circuits_take_more_backtracks():
    graph = complete(10, directed=False)
    with switched_off("memoised_completions"):
        plain = pyhc.solve(graph, max_circuits=None, method="search")
    memoised = pyhc.solve(graph, max_circuits=None, method="search")
    for result in plain, memoised:
        assert distinct_circuits(graph._adjacency, np.array(result.circuits)) == 181_440
    assert memoised.backtracks < plain.count - 1 <= plain.backtracks


def test_no_table_is_made_without_the_memory_for_one():
    table = Completions(memory_limit=1000)
    walk = Walk(complete(10, directed=False)._adjacency, completions=table)
    while not walk.exhausted:
        walk.advance(0)
        assert len(table.members()) == len(table.table[1]) == 0


def test_a_cap_on_backtracks_cuts_the_same_listing_short():
    graph = complete(10, directed=False)
    whole = pyhc.solve(graph, max_circuits=None, method="search")
    assert whole.backtracks < whole.count
    assert pyhc.solve(graph, max_circuits=None, max_backtracks=whole.backtracks, backend="fast") == whole
    cut = pyhc.solve(graph, max_circuits=None, max_backtracks=whole.backtracks - 50, backend="fast")
    assert (cut.status, cut.backtracks) == (pyhc.Status.BACKTRACK_LIMIT, whole.backtracks - 50)
    assert cut.circuits == whole.circuits[: cut.count] != whole.circuits
