"""before, via and at, held against brute force."""

import random
from contextlib import nullcontext
from itertools import pairwise, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc import GraphError, Status
from pyhc.backends.protocol import Goal
from pyhc.fast.methods.sat import ordered
from pyhc.fast.plans import ordering
from pyhc.fast.switches import switched_off
from pyhc.generators import complete, grid, knight, random_digraph
from pyhc.questions.options import start_run

from support.command import pyhc_command
from support.graphs import both_ways
from support.oracles import keeps_order, used_arcs
from support.strategies import arbitrary_graphs

NUMBERED_GRID = pyhc.Graph.from_edges(
    [(4 * a + b, 4 * c + d) for (a, b), (c, d) in grid(4, 4).arcs], range(16)
)


@st.composite
def questions(draw):
    """Most demands are read off one path, so that they can often be met."""
    graph = draw(arbitrary_graphs(1, 6))
    n, planted = len(graph.vertices), draw(st.permutations(graph.vertices))
    build = pyhc.Graph.from_arcs if graph.directed else pyhc.Graph.from_edges
    graph = build([*graph.arcs, *list(pairwise(planted))[draw(st.integers(0, 1)) :]], graph.vertices)
    places = st.integers(0, n - 1)
    via = [planted[place] for place in sorted(draw(st.sets(places)))]
    at = {planted[place]: place for place in draw(st.sets(places, max_size=2))}
    pairs = draw(st.lists(st.tuples(places, places), max_size=3))
    before = [(planted[min(pair)], planted[max(pair)]) for pair in pairs if pair[0] != pair[1]]
    if draw(st.integers(0, 4)) == 0:
        before += draw(st.lists(st.tuples(places, places), max_size=1))
        via, at = (
            via + draw(st.lists(places, max_size=1)),
            at | draw(st.dictionaries(places, places, max_size=1)),
        )
    source, target = (draw(st.sampled_from([None, None, end])) for end in (planted[0], planted[-1]))
    required = draw(st.lists(st.sampled_from(graph.arcs), max_size=1)) if graph.arcs else []
    return graph, {
        "before": before,
        "via": via,
        "at": at,
        "source": source,
        "target": target,
        "required": required,
    }


def by_sat_alone(patch):
    return switched_off("search", "path_annealing", "ideals", "order_shuffles")


def sat_goes_first(patch):
    patch.setattr(ordering, "_OPENING_TICKS", 0)
    patch.setattr(ordering, "_TICKS_FOR_EQUAL_SHARES", 10_000)
    return nullcontext()


def sat_is_dropped_early(patch):
    patch.setattr(ordering, "_PLENTY", 0)
    return sat_goes_first(patch)


def annealing_goes_first(patch):
    patch.setattr(ordering, "_LEG_FOR_EQUAL_SHARES", 0.25)
    return sat_goes_first(patch)


@pytest.mark.parametrize(
    "arrange", [nullcontext, by_sat_alone, sat_goes_first, sat_is_dropped_early, annealing_goes_first]
)
@settings(max_examples=200)
@given(questions())
def test_every_path_that_keeps_the_order_comes_once(arrange, question):
    graph, demands = question
    orders = (order for order in permutations(graph.vertices) if keeps_order(graph, order, **demands))
    expected = {used_arcs(order, graph, closed=False) for order in orders}
    with pytest.MonkeyPatch.context() as patch, arrange(patch):
        listed = list(pyhc.paths(graph, **demands))
        assert pyhc.count_paths(graph, **demands) == len(listed) == len(expected)
        result = pyhc.solve_path(graph, **demands)
    assert {used_arcs(path, graph, closed=False) for path in listed} == expected
    assert all(keeps_order(graph, path, **demands) for path in listed + result.circuits)
    assert (len(result.circuits), result.reason is None) == (bool(expected), bool(expected))


@pytest.mark.parametrize("way", ["search", "sat", "sat in a child"])
@pytest.mark.parametrize(
    ("demands", "expected"),
    [
        ({"via": [0, 10, 5, 3]}, 12),
        ({"via": [0, 10, 5, 3], "source": 0, "target": 3}, 4),
        ({"at": {0: 0, 10: 8}}, 16),
    ],
)
def test_known_counts(monkeypatch, way, demands, expected):
    if way == "sat in a child":
        monkeypatch.setattr(ordered, "_MOST_CLAUSES_IN_PROCESS", 0)
    with switched_off("ideals", "sat" if way == "search" else "search"):
        assert pyhc.count_paths(NUMBERED_GRID, **demands) == expected


@pytest.mark.parametrize("graph", [grid(10, 10), both_ways(grid(10, 10))], ids=["undirected", "directed"])
def test_puzzles_with_too_many_paths_to_filter(graph):
    planted = pyhc.find_path(graph, source=(3, 3), seed=1, jobs=1)
    for demands in (
        {"via": planted[::9], "at": {}},
        {"via": (), "at": {planted[i]: i for i in range(0, 100, 4)}},
    ):
        assert keeps_order(graph, pyhc.find_path(graph, **demands, time_limit=60), **demands)
    assert pyhc.count_paths(graph, at={planted[i]: i for i in range(100) if i % 10}, time_limit=60) == 1


def test_loose_orders_are_met_in_graphs_too_large_for_sat():
    for side, demands in (
        (40, {"via": [(3, 3), (20, 5), (8, 25)], "at": {}}),
        (16, {"via": [], "at": {(3, 3): 99}}),
    ):
        path = pyhc.find_path(grid(side, side), **demands, memory_limit=1 << 20, time_limit=60)
        assert keeps_order(grid(side, side), path, **demands)


@pytest.mark.parametrize(
    "graph",
    [grid(14, 14), both_ways(grid(12, 12)), knight(12, 12), random_digraph(60, 5, 7)],
    ids=["grid", "grid of arcs", "knight", "digraph"],
)
@pytest.mark.parametrize(
    ("stops", "pins", "with_more"), [(10, 0, False), (0, 3, False), (4, 2, False), (5, 1, True)]
)
def test_annealing_alone_meets_orders_with_long_legs(graph, stops, pins, with_more):
    planted = pyhc.random_path(graph, uniform=False, seed=3)
    places = random.Random(1).sample(range(len(planted)), stops + pins)
    demands = {
        "via": [planted[place] for place in sorted(places[:stops])],
        "at": {planted[place]: place for place in places[stops:]},
    }
    if with_more:
        demands |= {"source": planted[0], "required": [planted[20:22]]}
    with switched_off("search", "sat", "ideals"):
        path = pyhc.find_path(graph, **demands, time_limit=60)
        assert keeps_order(graph, path, **demands)
        assert pyhc.find_path(graph, **demands, jobs=2) == path


def test_a_pin_on_the_wrong_colour_of_an_odd_board_is_refuted():
    result = pyhc.solve_path(grid(15, 15), at={(0, 1): 100}, time_limit=60)
    assert result.reason == "there are 113 even indices, and only 112 vertices can be at them"


def test_a_loose_order_is_counted_by_the_filter():
    assert pyhc.count_paths(complete(9), via=[3, 1, 2]) == 362880 // 6


@pytest.mark.parametrize(
    ("demands", "reason"),
    [
        ({"via": [1, 2, 1]}, "a path cannot meet vertex 1 twice"),
        (
            {"before": [(3, 1)], "via": [1, 2, 3]},
            "the order has a cycle: vertex 2 before vertex 3 before vertex 1 before vertex 2",
        ),
        ({"before": [(1, 1)]}, "the order has a cycle: vertex 1 before vertex 1"),
        ({"at": {1: 4, 2: 4}}, "vertex 1 and vertex 2 cannot both be at index 4"),
        ({"at": {1: 4}, "source": 1}, "vertex 1 cannot be at both index 0 and index 4"),
        ({"via": [2, 1], "source": 1}, "vertex 1 is at index 0, too early for the stops before it"),
        ({"via": [1, 2], "target": 1}, "no index is left for vertex 2 after the stops before it"),
        ({"at": {0: 2, 15: 4}, "method": "sat"}, "no route reaches vertex 15 at index 4"),
    ],
)
def test_contradictions_are_explained(demands, reason):
    result = pyhc.solve_path(NUMBERED_GRID, **demands)
    assert (result.circuits, result.status, result.reason) == ([], Status.EXHAUSTED, reason)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"via": [1, 99]}, "in via, 99 is not a vertex"),
        ({"before": [(1, 99)]}, "in before, 99 is not a vertex"),
        ({"before": (1, 2)}, "before must be a list of pairs"),
        ({"before": [(1, 2, 3)]}, r"but it holds \(1, 2, 3\)"),
        ({"before": {1: 2}}, r"pass its items\(\)"),
        ({"via": "12"}, "via must be a list"),
        ({"via": {1, 2}}, "via must be a list"),
        ({"at": {99: 0}}, "in at, 99 is not a vertex"),
        ({"at": {1: 16}}, "from 0 to 15, not 16"),
        ({"at": {1: -1}}, "from 0 to 15, not -1"),
        ({"at": {1: 2.0}}, "from 0 to 15, not 2.0"),
        ({"at": [1, 2]}, "at must map"),
        ({"via": [1, 2], "backend": "python"}, "only the fast backend"),
        ({"via": [1, 2], "method": "local", "max_circuits": 1}, "cannot keep to before, via or at"),
    ],
)
def test_bad_demands_fail_at_the_call(options, message):
    with pytest.raises(GraphError, match=message):
        pyhc.paths(NUMBERED_GRID, **options)


def test_a_formula_that_does_not_fit_gives_way_to_the_filter(monkeypatch):
    sat_goes_first(monkeypatch)
    assert pyhc.count_paths(NUMBERED_GRID, via=[0, 10, 5, 3], memory_limit=1) == 12
    assert (
        pyhc.solve_path(NUMBERED_GRID, at={5: 3}, method="sat", memory_limit=1).status is Status.MEMORY_LIMIT
    )


def test_a_limit_stops_a_long_count():
    run = start_run(
        grid(12, 12), Goal.COUNT, None, {"time_limit": 0.1}, (None, None), [(0, 0), (5, 5), (2, 2)]
    )
    assert not any(map(len, run.batches()))
    assert run.status is Status.TIME_LIMIT


def test_the_commands():
    def command(*words):
        text = "".join(f"{tail} {head}\n" for tail, head in NUMBERED_GRID.arcs)
        return pyhc_command(words[0], "-", "--undirected", *words[1:], stdin=text)

    assert command("count", "--via", 0, 10, 5, 3).out == "12\n"
    assert len(command("list", "--at", 0, 0, "--at", 10, 8).out.splitlines()) == 16
    assert command("find", "--at", 10, 8).out.split()[8] == "10"
    assert command("find", "--via", 1, 2, 1).status == 1
    assert [command("find", "--at", *pin).status for pin in [(1, "x"), (1, 16), (99, 1)]] == [2, 2, 2]


@pytest.mark.parametrize("plenty", [3, 30, 300])
def test_the_dynamic_program_takes_over_from_the_filter_without_a_repeat(plenty, monkeypatch):
    monkeypatch.setattr(ordering, "_PLENTY", plenty)
    monkeypatch.setattr(ordering, "_MOST_LEAD", 10**9)
    monkeypatch.setattr(ordering, "_OPENING_TICKS", 0)
    monkeypatch.setattr(ordering, "_LEAST_FILTER_SHARE", 0.5)
    paths = list(pyhc.paths(complete(9), via=[4, 2, 7, 0, 5]))
    assert len(paths) == len(set(paths)) == 9 * 8 * 7 * 6
