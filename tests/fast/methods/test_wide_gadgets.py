"""Gadgets behind any number of edges, and twins, as constraints for SAT and for the search."""

from itertools import combinations, product
from unittest import mock

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pysat.solvers import Cadical195

import pyhc
from pyhc.backends.protocol import Verdict
from pyhc.fast.kernels import NONE, zeros
from pyhc.fast.methods import sat
from pyhc.fast.methods.sat.groups.twins import find_twins
from pyhc.fast.methods.sat.variables import Variables
from pyhc.fast.methods.search.gadgets import search_gadgets
from pyhc.fast.structure import gadgets as shapes
from pyhc.fast.structure.contraction import uncontracted
from pyhc.fast.structure.traversal import kernels
from pyhc.fast.structure.two_factors import Matched
from pyhc.fast.switches import switched_off
from pyhc.generators import complete

from support.finding import find, finish, has_circuit, matched
from support.gadgets import digraphs_with_twins, gadget_graphs, switchyard, with_twins
from support.graphs import random_cubic, shuffled
from support.strategies import mixed_graphs


def any_set_is_a_gadget(growth):
    """Small graphs have no gadgets that are worth the trouble."""
    return mock.patch.multiple(
        shapes,
        _MOST_GROWTH=growth,
        _BEAM_WIDTH=2,
        _SEEDS_PER_ROUND=2,
        _LEAST_EDGES=1,
        _LEAST_EDGES_PER_CROSSING=0.1,
        _LEAST_SAVING=-np.inf,
    )


def contracted_form(graph):
    start = matched(graph)
    assume(isinstance(start, Matched) and start.contracted.size)
    return start.contracted


def assert_right(graph, outcome):
    assert graph._adjacency.is_circuit(outcome) if has_circuit(graph) else outcome == Verdict()


@settings(max_examples=200)
@given(gadget_graphs() | mixed_graphs(), st.integers(1, 8), st.integers(0, 99))
def test_both_solvers_agree_with_algorithm_595_whatever_the_gadgets(graph, growth, seed):
    contracted = contracted_form(graph)
    with any_set_is_a_gadget(growth), mock.patch.object(sat, "_CONFLICTS_BEFORE_GADGETS", 0):
        assert_right(graph, finish(sat.refine(contracted, seed)))
        if gadgets := finish(shapes.find_gadgets(contracted, (), seed)):
            assert_right(graph, finish(search_gadgets(contracted, gadgets)))


@settings(max_examples=100)
@given(digraphs_with_twins(), st.booleans())
def test_sat_agrees_with_algorithm_595_on_twins(graph, has_gadgets):
    with (
        any_set_is_a_gadget(2),
        mock.patch.object(sat, "_CONFLICTS_BEFORE_GADGETS", 0 if has_gadgets else 99),
    ):
        assert_right(graph, finish(sat.refine(contracted_form(graph), 0)))


@pytest.mark.parametrize(("switch", "finder"), [("sat_twins", "find_twins"), ("sat_gadgets", "find_gadgets")])
@settings(max_examples=40)
@given(graph=digraphs_with_twins())
def test_sat_is_right_with_either_kind_of_group_switched_off(switch, finder, graph):
    with (
        any_set_is_a_gadget(2),
        switched_off(switch),
        mock.patch.multiple(sat, _CONFLICTS_BEFORE_GADGETS=0, **{finder: None}),
    ):
        assert_right(graph, finish(sat.refine(contracted_form(graph), 0)))


def test_twins_need_no_trial_of_their_orders():
    """Each of 19 twins can lead to one of 20 two-way paths. Solvers take ages over such pigeonholes."""
    paths = [((k, i + j), (k, i + 1 - j)) for k in range(20) for i in range(2) for j in (0, 1)]
    ends = [arc for k in range(20) for end in (0, 2) for arc in (("hub", (k, end)), ((k, end), "hub"))]
    for count in 19, 20:
        graph = shuffled(with_twins(pyhc.Graph.from_arcs(paths + ends), {"hub": count}))
        contracted = finish(uncontracted(graph._adjacency))
        assert [len(ends) for ends in finish(find_twins(contracted))] == [count, count]
        outcome = finish(sat.refine(contracted, 0))
        assert graph._adjacency.is_circuit(outcome) if count == 20 else outcome == Verdict()


def test_a_clique_is_crossed_in_one_way_for_each_pairing_of_its_ends():
    """Four vertices with an outer edge each: six pairs of ends, and three ways to pair up all four."""
    spokes = [(v, v + 4) for v in range(4)]
    graph = pyhc.Graph.from_edges([*combinations(range(4), 2), *spokes], range(8))._adjacency

    def work(amount):
        return np.array([amount], np.int32)

    problem = *graph[:2], np.full(8, NONE, np.int32), np.arange(4, dtype=np.int32)
    assert kernels.cross(*problem, zeros(10, 4, 2), zeros(10, 4), work(10**6)) == 9
    assert kernels.cross(*problem, zeros(9, 4, 2), zeros(9, 4), work(10**6)) == NONE  # no room to be sure
    assert kernels.cross(*problem, zeros(10, 4, 2), zeros(10, 4), work(20)) == NONE  # nor work


def test_copies_share_their_crossings_and_the_portfolio_searches_by_them():
    graph = shuffled(switchyard(60, seed=1))
    contracted = matched(graph).contracted
    gadgets = finish(shapes.find_gadgets(contracted, (), 0))
    assert len({id(gadget.shape) for gadget in gadgets}) < len(gadgets) / 4
    others = "first_burst", "local", "giant_cycle", "search", "decomposition", "sat"
    with switched_off(*others):
        assert pyhc.is_circuit(graph, find(graph, jobs=1).circuits[0])


@pytest.mark.parametrize(
    "graph", [random_cubic(300, 0), complete(12, directed=False)], ids=["cubic", "dense"]
)
def test_other_graphs_have_no_gadgets(graph):
    assert finish(shapes.find_gadgets(finish(uncontracted(graph._adjacency)), (), 0)) == []


@pytest.mark.parametrize(("demand", "count"), [(1, 9), (2, 7), (3, 4), (3, 7), (5, 8)])
def test_a_counter_allows_just_the_number_demanded(demand, count):
    literals = list(range(1, count + 1))
    with Cadical195(bootstrap_with=Variables(count).exactly(demand, literals)) as solver:
        for signs in product((1, -1), repeat=count):
            assert solver.solve(np.multiply(signs, literals).tolist()) == (signs.count(1) == demand)
