"""Each rule keeps what it says that it preserves, held against the full list from Algorithm 595."""

import logging
import random
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Request, Step
from pyhc.backends.steps import finish
from pyhc.fast import presolve
from pyhc.fast.presolve import RULES, Presolve
from pyhc.fast.settings import Settings
from pyhc.generators import grid

from support.gadgets import TRIANGLE, replaced
from support.graphs import both_ways, petersen
from support.optimising import weighed, weights_along
from support.oracles import used_arcs
from support.strategies import branching_graphs, mixed_graphs


@st.composite
def nearly_symmetric(draw):
    """A sparse symmetric digraph, which may have lost arcs at one vertex or two."""
    board = both_ways(draw(st.sampled_from([grid(4, 4), grid(3, 6), petersen(7), petersen(8, 3)])))
    number = {vertex: place for place, vertex in enumerate(board.vertices)}
    lost = draw(st.sets(st.sampled_from(board.arcs), max_size=2))
    return pyhc.Graph.from_arcs(
        [(number[u], number[v]) for u, v in board.arcs if (u, v) not in lost], range(len(number))
    )


GRAPHS = mixed_graphs() | branching_graphs(4, 10) | nearly_symmetric()


def circuits_of(adjacency):
    build = pyhc.Graph.from_arcs if adjacency.directed else pyhc.Graph.from_edges
    graph = build(np.column_stack([adjacency.tails(), adjacency.heads]), range(adjacency.vertex_count))
    return np.array(list(pyhc.circuits(graph, backend="fortran")), np.int32).reshape(
        -1, adjacency.vertex_count
    )


def reduced(instance, goal):
    stack = Presolve(instance, Request(goal, options=Settings()))
    return stack, finish(stack.apply(*RULES))


def lifted(stack, step):
    return next(stack.postsolve(each for each in [step]))


@settings(max_examples=400)
@given(GRAPHS)
def test_circuits_correspond_one_to_one(graph):
    expected = [used_arcs(row, graph) for row in circuits_of(graph._adjacency).tolist()]
    stack, refutation = reduced(Instance(graph._adjacency), Goal.LIST)
    if refutation:
        assert not expected
        return
    rows = circuits_of(stack.instance.graph)
    step = lifted(stack, Step(rows, counted=len(rows)))
    listed = [used_arcs(row, graph) for row in step.circuits.tolist()]
    assert (step.counted, len(listed), set(listed)) == (len(expected), len(expected), set(expected))


@settings(max_examples=400)
@given(GRAPHS, st.sampled_from(["either sign", "floats", "a few huge floats"]), st.booleans())
def test_each_tour_keeps_its_exact_cost(graph, kind, is_symmetric):
    weights = weighed(graph._adjacency, kind, 0)
    if is_symmetric:
        weights = {arc: weights.get(tuple(sorted(arc)), weight) for arc, weight in weights.items()}
    stack, refutation = reduced(Instance(graph._adjacency, np.array(list(weights.values()))), Goal.CHEAPEST)
    if not refutation:
        smaller = stack.instance
        its_weights = dict(
            zip(
                zip(smaller.graph.tails(), smaller.graph.heads, strict=True),
                smaller.costs.tolist(),
                strict=True,
            )
        )
        for row in circuits_of(smaller.graph)[:20]:
            step = lifted(stack, Step(row[None], bound=sum(weights_along(its_weights, row))))
            assert step.bound == sum(weights_along(weights, step.circuits[0].tolist()))


@pytest.mark.parametrize("goal", [Goal.FIND, Goal.COUNT, Goal.DRAW])
def test_a_goal_gets_only_the_rules_that_keep_its_answer(goal):
    stack, _ = reduced(Instance(replaced(petersen(10), lambda _: TRIANGLE)._adjacency), goal)
    assert (stack.uses["three_edge_cuts"] > 0) == (goal is Goal.FIND)


def test_required_arcs_are_contracted_before_a_method_is_chosen():
    chance, required = random.Random(0), [(2 * i, 2 * i + 1) for i in range(12)]
    graph = pyhc.Graph.from_arcs(
        {arc for arc in permutations(range(32), 2) if chance.random() < 0.6} | {*required}
    )
    assert pyhc.count_circuits(graph, required=required, time_limit=60) == 3552828875035


@pytest.mark.parametrize("ask", [pyhc.count_circuits, pyhc.random_circuit, pyhc.cheapest_circuit])
def test_arcs_in_no_two_factor_go_for_every_goal(ask, caplog):
    """An edge within one side of a bipartite graph with equal sides is in no circuit."""
    edges = [*grid(6, 6).arcs, ((2, 2), (3, 3))]
    caplog.set_level(logging.DEBUG, "pyhc")
    assert ask(pyhc.Graph.from_edges(edges, weights=[1] * len(edges)))
    assert (
        "presolve: arc_elimination turned 36 vertices and 61 edges into 36 vertices and 60 edges"
        in caplog.messages
    )


def test_a_rule_that_lacks_memory_is_passed_over(monkeypatch):
    monkeypatch.setattr(presolve, "toughness_violation", lambda graph: bytearray(1 << 60))
    assert pyhc.count_circuits(grid(6, 6)) == 1072


def test_a_ring_is_settled_for_every_goal():
    arcs = list(pairwise([*range(50), 0]))
    ring = pyhc.Graph.from_arcs([*arcs, (7, 3)], weights=[0.1] * 51)
    whole, best = tuple(range(50)), pyhc.cheapest_circuit(ring)
    assert (pyhc.count_circuits(ring), pyhc.random_circuit(ring), best.tour) == (1, whole, whole)
    assert best.bound == best.cost == pytest.approx(5)
