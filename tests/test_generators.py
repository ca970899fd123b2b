from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyhc
from pyhc.generators import complete, de_bruijn, grid, knight, random_digraph


@given(st.integers(1, 16), st.integers(0, 15), st.integers(0, 4), st.integers(0, 99))
def test_random_digraphs_keep_every_degree_in_range(n, low, spread, seed):
    low = min(low, n - 1)
    graph = random_digraph(n, low, low + spread, seed=seed)
    assert graph.vertices == tuple(range(1, n + 1))
    for side in 0, 1:
        degree = Counter(arc[side] for arc in graph.arcs)
        assert all(low <= degree[vertex] <= low + spread for vertex in graph.vertices)


def test_the_seed_decides_the_graph():
    assert random_digraph(30, 2, 4, seed=1).arcs == random_digraph(30, 2, 4, seed=1).arcs
    assert random_digraph(30, 2, 4, seed=1).arcs != random_digraph(30, 2, 4, seed=2).arcs


def test_boards_have_coordinates():
    board = knight(3, 4)
    assert (len(board.arcs), board.positions[2, 3]) == (14, (3.0, -2.0))
    assert grid(1, 3).arcs == (((0, 0), (0, 1)), ((0, 1), (0, 2)))


@pytest.mark.parametrize(
    "make",
    [
        lambda: random_digraph(3, 3, 4),
        lambda: random_digraph(9, 3, 2),
        lambda: grid(-1, 2),
        lambda: knight(2.5, 2),
        lambda: complete(10**6),
        lambda: de_bruijn(2, 10**9),
    ],
)
def test_impossible_graphs_are_refused(make):
    with pytest.raises(pyhc.GraphError):
        make()
