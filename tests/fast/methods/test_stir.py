from collections import Counter
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings

import pyhc
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Request
from pyhc.fast.methods import stir
from pyhc.fast.plans.finding import first_circuit
from pyhc.fast.settings import Settings
from pyhc.generators import complete, de_bruijn, grid, knight, random_digraph

from support.fairness import UNLIKELY, fairness, p_value
from support.finding import finish
from support.graphs import both_ways, hypercube, random_cubic
from support.oracles import assert_circuit, used_arcs
from support.strategies import mixed_graphs


@settings(max_examples=60)
@given(mixed_graphs())
def test_a_stirred_draw_is_a_circuit_just_if_there_is_one(graph):
    draws = list(islice(pyhc.random_circuits(graph, uniform=False, seed=0), 3))
    assert bool(draws) == (pyhc.find_circuit(graph, backend="fortran") is not None)
    for circuit in draws:
        assert_circuit(graph, circuit)


@pytest.mark.parametrize(
    ("graph", "question"),
    [
        (grid(4, 5), {}),
        (grid(3, 4), {"ends": (None, None)}),
        (grid(4, 4), {"ends": ((0, 0), (0, 3))}),
        (complete(6, directed=False), {"required": [(0, 1)]}),
        (both_ways(hypercube(3)), {}),
        (both_ways(grid(3, 4)), {"ends": ((0, 0), None)}),
        (de_bruijn(2, 4), {}),
        (complete(6), {"required": [(0, 1), (2, 3)]}),
    ],
)
def test_small_graphs_are_stirred_evenly(graph, question):
    assert fairness(graph, 15, uniform=False, **question) > UNLIKELY


def test_the_first_draw_forgets_what_was_found():
    draws = Counter(pyhc.random_circuit(grid(4, 4), uniform=False, seed=seed) for seed in range(90))
    assert p_value(draws, 6) > UNLIKELY


@pytest.mark.parametrize(
    "graph", [knight(20, 20), random_cubic(500, 1), random_digraph(400, 4, 4), de_bruijn(2, 9), complete(100)]
)
def test_successive_draws_share_little_more_than_they_must(graph):
    one, other = (
        used_arcs(each, graph) for each in islice(pyhc.random_circuits(graph, uniform=False, seed=1), 2)
    )
    assert len(one & other) / len(one) < len(one) / len(graph.arcs) + 0.12


@pytest.mark.parametrize("draw", [pyhc.random_circuit, pyhc.random_path])
def test_a_stirred_grid_has_no_grain_in_any_part(draw):
    cells = np.array(draw(grid(60, 60), uniform=False, seed=1))
    is_across, block = np.diff(cells[:, 0]) == 0, cells[1:] // 20 @ [3, 1]
    assert np.abs(np.bincount(block, is_across) / np.bincount(block) - 0.5).max() < 0.12
    assert 0.55 < np.mean(is_across[1:] != is_across[:-1]) < 0.65  # a found circuit has long straight runs


def test_a_seed_fixes_the_draws_whatever_the_jobs():
    one, two = (
        list(islice(pyhc.random_paths(knight(12, 12), uniform=False, seed=3, jobs=jobs), 3))
        for jobs in (1, 2)
    )
    assert one == two
    assert len(set(one)) == 3


def test_the_seed_fixes_the_ticks():
    def ticks():
        board = grid(12, 12)
        start = Instance(board._adjacency)._replace(
            initial=finish(first_circuit(Instance(board._adjacency), Settings()))
        )
        return [step.ticks for step in islice(stir.stir(start, Request(Goal.STIR, options=Settings())), 20)]

    assert ticks() == ticks()
    assert min(ticks()) > 0


def test_forced_paths_cost_no_stirring(monkeypatch):
    monkeypatch.setattr(stir._kernels, "propose", None)
    ring = pyhc.Graph.from_edges((vertex, (vertex + 1) % 5000) for vertex in range(5000))
    assert pyhc.random_circuit(ring, uniform=False) == tuple(range(5000))
