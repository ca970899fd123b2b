"""Round trips from a start, legs, the caller's rules for stopping, and initial tours."""

import math
import pickle
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pyhc
from pyhc import Graph, GraphError, Status
from pyhc.backends.instance import Ends, Instance
from pyhc.backends.protocol import Goal, Request
from pyhc.backends.steps import finish
from pyhc.fast.presolve import RULES, Presolve
from pyhc.fast.settings import Settings
from pyhc.generators import grid
from pyhc.reductions.closing import closed

from support.graphs import both_ways
from support.strategies import branching_graphs

CORNERS = Graph.from_points({"a": (0, 0), "b": (3, 0), "c": (3, 4), "d": (0, 4)})
SCATTER = Graph.from_points(np.random.default_rng(0).random((150, 2)))


@pytest.mark.parametrize(("source", "tour"), [(None, "abcd"), ("c", "cdab")])
def test_a_round_trip_starts_at_its_source(source, tour):
    best = pyhc.cheapest_circuit(CORNERS, source=source)
    assert (best.tour, best.walk, best.legs, best.cost) == (tuple(tour), tuple(tour), (3, 4, 3, 4), 14)
    assert pickle.loads(pickle.dumps(best)).legs == best.legs


def test_legs_follow_the_arcs_and_the_best_of_repeats():
    ring = Graph.from_arcs([(0, 1), (1, 2), (2, 0), (0, 1)], weights=[1, 2, 4, 8])
    assert pyhc.cheapest_circuit(ring, source=2).legs == (4, 1, 2)
    assert pyhc.cheapest_circuit(ring, maximize=True).legs == (8, 2, 4)
    assert pyhc.cheapest_path(ring, source=1).legs == (2, 4)
    assert (pyhc.longest_cycle(ring).legs, pyhc.longest_path(ring).legs) == ((1, 1, 1), (1, 1))


@pytest.mark.parametrize(
    ("graph", "legs"),
    [
        (Graph.from_distances([[0, 7], [7, 0]]), (7, 7)),
        (Graph.from_distances([[0, 7], [2, 0]]), (7, 2)),
        (Graph.from_points([(0, 0), (3, 4)]), (5, 5)),
        (Graph.from_points([(1, 1)]), (0,)),
        (Graph.from_distances([[0]]), (0,)),
    ],
)
def test_one_or_two_stops_have_a_round_trip(graph, legs):
    best = pyhc.cheapest_circuit(graph)
    assert (best.legs, best.cost, best.bound, best.is_optimal) == (legs, sum(legs), sum(legs), True)
    assert pyhc.tour_cost(graph, best.tour) == best.cost
    assert pyhc.cheapest_circuit(graph, source=len(legs) - 1).tour[0] == len(legs) - 1


def test_two_stops_without_a_road_or_against_the_order_have_none():
    assert pyhc.cheapest_circuit(Graph.from_distances([[0, None], [None, 0]])).tour is None
    assert pyhc.cheapest_circuit(Graph.from_points([(0, 0), (1, 1)]), source=0, before=[(1, 0)]).reason


def test_is_path_and_tour_cost():
    assert pyhc.is_path(CORNERS, "dabc", source="d", required=[("b", "a")])
    assert pyhc.is_path(CORNERS, "dabc", target="a").reason == "the path ends at 'c', not at 'a'"
    assert "both position" in pyhc.is_path(CORNERS, "aabc").reason
    assert (pyhc.tour_cost(CORNERS, "acbd"), pyhc.tour_cost(CORNERS, "aca", closed=False)) == (18, 10)
    huge = {0: {1: 2**62}, 1: {0: 2**62 + 1}}
    assert pyhc.tour_cost(huge, [0, 1]) == 2**63 + 1
    with pytest.raises(GraphError, match="step 2 of the tour, 1 -> 1, is not in the graph"):
        pyhc.tour_cost(huge, [0, 1, 1])


def test_checks_of_many_points_list_no_pairs():
    line = Graph.from_points(np.column_stack([np.arange(20_000), np.zeros(20_000)]))
    assert (pyhc.is_circuit(line, range(20_000)), pyhc.is_path(line, range(20_000))) == (True, True)
    assert pyhc.tour_cost(line, range(20_000)) == 2 * 19_999


@pytest.mark.parametrize("ask", [pyhc.cheapest_circuit, pyhc.cheapest_path])
def test_a_gap_ends_the_search_early(ask):
    early, least = ask(SCATTER, gap=0.5), ask(SCATTER, gap=0).cost
    assert (early.status, early.is_optimal) == (Status.GAP_LIMIT, False)
    assert early.cost / 2 <= early.bound <= least <= early.cost


def test_the_gap_of_the_greatest_is_above_its_cost():
    best = pyhc.cheapest_circuit(SCATTER, maximize=True, gap=0.5)
    assert (best.status, best.cost < best.bound <= 1.5 * best.cost) == (Status.GAP_LIMIT, True)


def test_progress_sees_each_better_tour_and_may_stop_the_search():
    seen = []
    best = pyhc.cheapest_circuit(SCATTER, progress=seen.append)
    assert all(worse.cost > better.cost for worse, better in pairwise(seen))
    assert (len(seen) > 1, seen[-1].tour, best.is_optimal) == (True, best.tour, True)
    assert all(math.fsum(each.legs) == each.cost >= each.bound and not each.is_optimal for each in seen)
    first = pyhc.cheapest_circuit(SCATTER, progress=lambda _: True)
    assert (first.tour, first.status) == (seen[0].tour, Status.CIRCUIT_LIMIT)


def test_an_initial_tour_is_never_worsened():
    least = pyhc.cheapest_circuit(SCATTER)
    turned, seen = np.roll(least.tour, 40)[::-1], []
    stopped = pyhc.cheapest_circuit(SCATTER, initial=turned, time_limit=0)
    proved = pyhc.cheapest_circuit(SCATTER, initial=turned, progress=seen.append)
    assert (stopped.tour, proved.tour, proved.is_optimal, proved.reason) == (
        least.tour,
        least.tour,
        True,
        None,
    )
    assert not seen
    assert pyhc.cheapest_circuit(SCATTER, initial=range(150)).cost == pytest.approx(least.cost)


@settings(max_examples=200)
@given(branching_graphs(4, 10) | st.sampled_from([both_ways(grid(4, 4)), grid(3, 6)]), st.data())
def test_an_initial_tour_passes_through_presolve(graph, data):
    is_path = data.draw(st.booleans())
    found = (pyhc.random_path if is_path else pyhc.random_circuit)(graph, seed=data.draw(st.integers(0, 9)))
    assume(found is not None)
    tour = [graph.vertices.index(label) for label in found]
    required = data.draw(
        st.lists(st.sampled_from(list(pairwise(tour if is_path else [*tour, tour[0]]))), unique=True)
    )
    ends = Ends(*(data.draw(st.sampled_from([None, tour[at]])) for at in (0, -1))) if is_path else None
    costs, initial = np.ones(len(graph._adjacency.heads), np.int64), np.array(tour, np.int32)
    plain = closed(Instance(graph._adjacency, costs, required, ends, initial=initial)).instance
    assert plain.graph.is_circuit(plain.initial)
    stack = Presolve(plain, Request(Goal.CHEAPEST, options=Settings()))
    assert finish(stack.apply(*RULES)) is None
    assert stack.instance.graph.vertex_count == 3 or stack.instance.graph.is_circuit(stack.instance.initial)


@pytest.mark.parametrize("maximize", [False, True])
def test_every_initial_path_leads_to_the_best(maximize):
    chance = np.random.default_rng(2)
    towns = Graph.from_distances(chance.random((5, 5)))
    least = pyhc.cheapest_path(towns, source=0, maximize=maximize)
    for rest in permutations(range(1, 5)):
        best = pyhc.cheapest_path(towns, source=0, maximize=maximize, initial=(0, *rest), method="cuts")
        assert (best.tour, best.is_optimal) == (least.tour, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"initial": "abc"}, "leaves out the vertex 'd'"),
        ({"initial": "abcd", "required": [("a", "c")]}, "required edge"),
        ({"initial": "abcd", "source": "a", "via": ["c", "b", "d"]}, "'c' does not come before 'b'"),
        ({"gap": -1}, "gap must be"),
        ({"gap": math.nan}, "gap must be"),
        ({"gap": "1%"}, "gap must be"),
        ({"progress": True}, "progress must be a function"),
        ({"source": "z"}, "the source 'z' is not a vertex"),
        ({"stops": "ab"}, "needs revisit=True"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(GraphError, match=message):
        pyhc.cheapest_circuit(CORNERS, **options)


def test_a_label_in_another_case_is_pointed_out():
    typed = {"Oslo": ["Rome"], "Rome": ["Bern"], "Bern": ["oslo"]}
    assert "'Oslo' and 'oslo' differ only in case" in pyhc.solve(typed).reason
    assert "case" not in pyhc.solve({"a": ["A"], "b": ["B"]}).reason


def test_the_longest_uses_the_required_edges():
    bow_tie = Graph.from_edges([(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 3)])
    assert pyhc.longest_cycle(bow_tie).cost == 4
    assert pyhc.longest_cycle(bow_tie, required=[(1, 2)]).tour == (1, 2, 3)
    assert (
        pyhc.longest_cycle(Graph.from_edges(bow_tie.arcs, required=[(1, 2)]), required=[(4, 5)]).bound is None
    )
    assert pyhc.longest_path(bow_tie, required=[(1, 3), (2, 3)]).cost == 3
    assert pyhc.longest_path(bow_tie, source=1, target=1, required=[(1, 2)]).tour is None
