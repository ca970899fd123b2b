"""The fast backend's search: its two kernels, pausing, and splitting."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc.backends import steps
from pyhc.fast import circuit_batches
from pyhc.fast.methods import search
from pyhc.fast.methods.search.walk import (
    RULED_OUT,
    SUGGESTED,
    TAKEN_FOR_GOOD,
    TAKEN_OPEN,
    WHOLE_TREE,
    Walk,
    holds,
    share_of_tree,
    split,
    starting_at,
)
from pyhc.generators import complete, grid, knight, random_digraph

from support.graphs import shuffled
from support.oracles import assert_circuit
from support.strategies import branching_graphs


def canonical(rows, directed):
    """The circuits as a sorted list, whatever their rotation and direction."""
    circuits = []
    for row in np.asarray(rows).tolist():
        rest = row[row.index(0) + 1 :] + row[: row.index(0)]
        circuits.append(rest if directed else min(rest, rest[::-1]))
    return sorted(circuits)


def reference(graph):
    rows = [[graph._number_of[v] for v in circuit] for circuit in pyhc.circuits(graph, backend="fortran")]
    return canonical(rows, graph.directed)


def finish(walk):
    rows = []
    while not walk.exhausted:
        rows += walk.advance(1000).circuits.tolist()
    return rows


def sparse_undirected(n, seed):
    """A ring with chords: few enough circuits to list at any size, and never none."""
    order = np.random.default_rng(seed).permutation(n)[: min(n // 2, 24) * 2]
    ring = [(v, (v + 1) % n) for v in range(n)]
    return shuffled(pyhc.Graph.from_edges([*ring, *order.reshape(-1, 2).tolist()]), seed)


# Masks hold 63 vertices.
around_the_mask_size = st.builds(
    random_digraph,
    st.integers(29, 36) | st.integers(61, 66),
    st.just(2),
    st.just(3),
    seed=st.integers(0, 999),
) | st.builds(sparse_undirected, st.integers(61, 66) | st.integers(126, 130), st.integers(0, 999))
graphs = branching_graphs() | around_the_mask_size


@settings(max_examples=150)
@given(graphs)
def test_search_equals_algorithm_595(graph):
    expected = reference(graph)
    rows = [row for batch in circuit_batches(graph, method="search") for row in batch]
    assert canonical(rows, graph.directed) == expected
    assert pyhc.count_circuits(graph, method="search") == len(expected)
    assert (pyhc.find_circuit(graph, method="search") is None) == (not expected)


@settings(max_examples=60)
@given(graphs, st.randoms(use_true_random=True), st.integers(0, 999))
def test_parts_paused_and_split_anywhere_make_up_the_whole(graph, random, seed):
    random.seed(seed)
    parts, rows = [WHOLE_TREE], []
    for _ in range(60):
        if not parts:
            break
        before = sum(map(share_of_tree, parts))
        walk = Walk(graph._adjacency, parts.pop(random.randrange(len(parts))))
        step = walk.advance(random.randint(1, 4), random.randint(1, 9), work=random.choice([1, 300, 9999]))
        rows += step.circuits.tolist()
        if not walk.exhausted:
            parts += split(walk.remainder(), random.choice([0, 0, 1, 5]))
        assert sum(map(share_of_tree, parts)) <= before + 1e-12
    rests = [finish(Walk(graph._adjacency, part)) for part in parts]
    rows += [row for rest in rests for row in rest]
    for part, rest in zip(parts, rests, strict=True):
        every = np.array(rows, np.int32).reshape(-1, len(graph.vertices))
        assert every[holds(part, every, graph.directed)].tolist() == rest
    assert canonical(rows, graph.directed) == reference(graph)


@settings(max_examples=40)
@given(graphs)
def test_a_walk_that_starts_at_a_circuit_still_meets_each_once(graph):
    expected = reference(graph)
    for rest in expected[-1:]:
        rows = finish(Walk(graph._adjacency, starting_at(np.array([0, *rest], np.int32), graph.directed)))
        assert canonical(rows[:1], graph.directed) == [rest]
        assert canonical(rows, graph.directed) == expected


@pytest.mark.parametrize(
    "replay",
    [
        pytest.param([(RULED_OUT, 0, 1), (TAKEN_OPEN, 0, 1)], id="ruled out"),
        pytest.param([(RULED_OUT, 0, 1), (SUGGESTED, 0, 1)], id="suggested, but ruled out"),
        pytest.param([(TAKEN_OPEN, 0, 1), (TAKEN_OPEN, 0, 1)], id="taken twice"),
        pytest.param([(TAKEN_OPEN, 0, 1), (RULED_OUT, 1, 0)], id="taken, then ruled out"),
        pytest.param([(TAKEN_OPEN, 0, 1), (TAKEN_OPEN, 0, 2), (TAKEN_FOR_GOOD, 0, 3)], id="a third edge"),
        pytest.param([(SUGGESTED, 0, 1), (SUGGESTED, 1, 2), (SUGGESTED, 2, 0)], id="a short cycle"),
        pytest.param([*((SUGGESTED, v, v + 1) for v in range(5)), (SUGGESTED, 5, 2)], id="past a circuit"),
    ],
)
def test_a_replay_that_does_not_fit_is_never_passed_over(replay):
    with pytest.raises(RuntimeError, match="retrace"):
        finish(Walk(complete(6, directed=False)._adjacency, np.array(replay, np.int32)))


def test_a_replay_does_not_go_on_past_a_dead_end():
    graph = pyhc.Graph.from_edges([(a, b) for a in range(3) for b in range(3, 7)], range(7))._adjacency
    fatal = [(RULED_OUT, 0, 3), (RULED_OUT, 0, 4)]
    assert finish(Walk(graph, np.array(fatal, np.int32))) == []
    with pytest.raises(RuntimeError, match="retrace"):
        finish(Walk(graph, np.array([*fatal, (TAKEN_OPEN, 1, 5)], np.int32)))


@pytest.mark.parametrize("graph", [random_digraph(25, 2, 4), knight(5, 6)], ids=repr)
def test_setting_up_may_pause_anywhere(monkeypatch, graph):
    expected = finish(Walk(graph._adjacency))
    monkeypatch.setattr("pyhc.fast.methods.search.walk._SET_UP_PER_SLICE", 1)
    walk, slices = Walk(graph._adjacency), 0
    while not walk.is_set_up:
        slices += 1
        assert len(walk.advance(5).circuits) == len(walk.remainder()) == 0
    assert slices > 3 * len(graph.vertices)
    assert finish(walk) == expected != []


def test_batches_are_new_arrays_of_vertex_positions():
    graph = shuffled(knight(6, 6))
    batches = list(circuit_batches(graph, required=graph.arcs[:1]))
    rows = np.concatenate(batches)
    assert len(np.unique(rows, axis=0)) == pyhc.count_circuits(
        graph, required=graph.arcs[:1], backend="fortran"
    )
    assert_circuit(graph, [graph.vertices[position] for position in rows[-1]])


def test_dense_graphs_at_the_mask_size():
    for graph in complete(63), complete(64), complete(63, directed=False), complete(64, directed=False):
        rows = np.concatenate(list(circuit_batches(graph, max_circuits=3000)))
        assert len(np.unique(canonical(rows, graph.directed), axis=0)) == 3000
        assert (np.sort(rows) == np.arange(len(graph.vertices))).all()


@pytest.mark.parametrize(
    "graph", [random_digraph(5000, 2, 3), grid(250, 250), shuffled(knight(30, 30))], ids=repr
)
def test_restarts_find_a_circuit_in_large_graphs_and_the_seed_decides_which(graph):
    circuits = [pyhc.find_circuit(graph, method="search", seed=seed, jobs=1) for seed in (1, 1, 2)]
    assert_circuit(graph, circuits[0])
    assert circuits[0] == circuits[1] != circuits[2]


def test_restarts_still_exhaust_the_search():
    result = pyhc.solve(knight(4, 9), method="search")
    assert (result.status, result.reason) == (pyhc.Status.EXHAUSTED, "exhaustive search")
    assert result.backtracks > 200


def test_the_estimate_follows_the_size_of_the_tree():
    small, large, hopeless = (
        steps.finish(search.estimate_ticks(complete(n)._adjacency, 0)) for n in (8, 12, 200)
    )
    assert 1000 < large / small < 50_000
    assert hopeless > 1e20
