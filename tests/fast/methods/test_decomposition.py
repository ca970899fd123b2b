"""What the decomposition does beyond a plain count: ranks, costs, one-way edges and lanes."""

import random
from collections import Counter
from itertools import accumulate, islice, pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pyhc
from pyhc import Graph, Status
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import OUT_OF_MEMORY, Goal, Request, Verdict
from pyhc.fast.methods import decomposition
from pyhc.fast.methods.decomposition import forms, orders, running, tables
from pyhc.fast.methods.decomposition.model import build_model
from pyhc.fast.methods.decomposition.ranking import Ranking
from pyhc.fast.settings import Settings
from pyhc.fast.switches import switched_off
from pyhc.generators import complete, grid, knight

from support.graphs import both_ways, petersen, shuffled, with_hubs
from support.strategies import branching_graphs
from support.tables import decomposed, filled, finish, model_of, necklace, random_decomposition

CHANCES = st.randoms(use_true_random=True)


def arcs_of(graph, circuit):
    return frozenset(arc if graph.directed else frozenset(arc) for arc in pairwise([*circuit, circuit[0]]))


def all_circuits(graph):
    """By Algorithm 595, in the numbers that a backend sees."""
    number = {vertex: place for place, vertex in enumerate(graph.vertices)}
    return [[number[vertex] for vertex in circuit] for circuit in pyhc.circuits(graph, backend="fortran")]


def assert_ranks_each_circuit_once(graph, ranking):
    rows = finish(ranking.circuits(range(ranking.total)))[1].tolist() if ranking else []
    expected = Counter(arcs_of(graph, circuit) for circuit in all_circuits(graph))
    assert Counter(arcs_of(graph, row) for row in rows) == expected


@st.composite
def mostly_two_way(draw, most_one_way):
    arcs = both_ways(draw(branching_graphs(4, 9, directed=False))).arcs
    dropped = draw(st.sets(st.sampled_from(arcs), max_size=most_one_way))
    return Graph.from_arcs([arc for arc in arcs if arc not in dropped])


@settings(max_examples=150)
@given(branching_graphs(max_vertices=9), CHANCES)
def test_any_decomposition_ranks_each_circuit_once(graph, chance):
    model = model_of(graph)
    assume(model is not None)
    kept = filled(model, random_decomposition(model, chance), keeps_tables=True)
    assert_ranks_each_circuit_once(graph, kept and Ranking(kept))


@settings(max_examples=60)
@given(mostly_two_way(2))
def test_symmetric_digraphs_have_a_rank_for_each_direction(graph):
    assume(len(graph.vertices) > 2)
    _, ranking = finish(decomposition.rank(Instance(graph._adjacency), Settings()))
    assert_ranks_each_circuit_once(graph, None if ranking == Verdict() else ranking)


@settings(max_examples=80)
@given(st.one_of(mostly_two_way(6), branching_graphs(4, 8, directed=True)), CHANCES, st.booleans())
def test_one_way_edges_are_used_one_way(graph, chance, has_long_keys):
    assume(len(graph.vertices) > 2)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(forms, "_MAX_ONE_WAY_SHARE", 1)
        _, form = finish(forms.mixed_form(graph._adjacency))
    _, model = finish(build_model(form))
    assume(model is not None)
    nodes = random_decomposition(model, chance)
    kept = filled(model, nodes._replace(width=60) if has_long_keys else nodes, keeps_tables=True)
    assert_ranks_each_circuit_once(graph, kept and Ranking(kept))


@settings(max_examples=10)
@given(st.lists(st.integers(4, 6), min_size=40, max_size=90), CHANCES)
def test_long_ranks_are_divided_exactly(beads, chance):
    """A bead of k vertices can be crossed in (k - 2)! ways, so a rank is a number in a mixed radix."""
    graph, total = necklace(beads)
    model = model_of(graph)
    spans = [range(3 * first, 3 * last) for first, last in pairwise([0, *accumulate(beads)])]
    nodes = decomposed(model, [v for span in chance.sample(spans, len(spans)) for v in span], is_tree=True)
    ranking = Ranking(filled(model, nodes, keeps_tables=True))
    assert ranking.total == total
    middle = chance.randrange(1, total - 1)
    near = [middle ^ 1 << bit for bit in range(total.bit_length())]
    ranks = sorted({0, total - 1, middle, *(rank for rank in near if rank < total)})
    rows = finish(ranking.circuits(ranks))[1]
    assert all(map(graph._adjacency.is_circuit, rows))
    assert len({arcs_of(graph, row) for row in rows.tolist()}) == len(ranks)
    for rank in -1, total:
        with pytest.raises(IndexError):
            ranking.circuit(rank)


def draws(graph, count, **options):
    steps = decomposition.draw(Instance(graph._adjacency), Request(Goal.DRAW, options=Settings(**options)))
    rows = (row for step in steps if step.circuits is not None for row in step.circuits.tolist())
    return list(islice(rows, count))


def test_a_seed_decides_the_draws():
    graph = shuffled(grid(12, 12))
    rows = draws(graph, 40, seed=5)
    assert all(graph._adjacency.is_circuit(np.array(row)) for row in rows)
    assert len({arcs_of(graph, row) for row in rows}) == 40
    assert draws(graph, 40, seed=5, jobs=2) == rows != draws(graph, 40, seed=6)


def test_draws_reach_every_circuit_about_as_often():
    graph = both_ways(grid(4, 4))
    seen = Counter(arcs_of(graph, row) for row in draws(graph, 6000))
    assert len(seen) == 12
    assert sum((times - 500) ** 2 / 500 for times in seen.values()) < 31.3  # chi-square, 11 degrees, 0.1%


@pytest.mark.parametrize(
    ("graph", "memory", "status"),
    [
        (petersen(11), None, Status.EXHAUSTED),
        (grid(12, 12), 6 << 20, Status.MEMORY_LIMIT),
        (grid(24, 24), 1 << 32, Status.MEMORY_LIMIT),
        (complete(200), None, Status.MEMORY_LIMIT),
    ],
)
def test_why_there_are_no_draws(graph, memory, status):
    request = Request(Goal.DRAW, options=Settings(memory_limit=memory))
    steps, verdict = finish(decomposition.draw(Instance(graph._adjacency), request))
    assert verdict.status is status
    assert len(steps) < 200
    assert all(step.circuits is None for step in steps)


WEIGHINGS = st.sampled_from(
    [
        lambda chance: chance.randint(-1, 1),
        lambda chance: chance.randint(-1000, 1000),
        lambda chance: 2**53 + chance.randint(0, 9),
    ]
)


def weighed(graph, weigh, chance, is_symmetric):
    """A weight for each entry of the heads, and what gives the cost of a circuit."""
    arcs = list(zip(graph._adjacency.tails().tolist(), graph._adjacency.heads.tolist(), strict=True))
    weight = {arc: weigh(chance) for arc in arcs}
    if is_symmetric or not graph.directed:
        weight = {arc: weight.get(tuple(sorted(arc)), weight[arc]) for arc in arcs}
    weights = np.array([weight[arc] for arc in arcs])
    return weights, lambda circuit: sum(weight[arc] for arc in pairwise([*circuit, circuit[0]]))


@settings(max_examples=150)
@given(branching_graphs(max_vertices=9), WEIGHINGS, CHANCES)
def test_any_decomposition_finds_the_cheapest(graph, weigh, chance):
    weights, cost = weighed(graph, weigh, chance, is_symmetric=False)
    model = model_of(graph, weights)
    assume(model is not None)
    found = filled(model, random_decomposition(model, chance), keeps_backpointers=True)
    assert (found and cost(found.circuit().tolist())) == min(map(cost, all_circuits(graph)), default=None)


@settings(max_examples=60)
@given(st.one_of(mostly_two_way(2), st.sampled_from([knight(6, 5), grid(5, 6)])), WEIGHINGS, CHANCES)
def test_the_cheapest_in_every_form(graph, weigh, chance):
    assume(len(graph.vertices) > 2)
    weights, cost = weighed(graph, weigh, chance, is_symmetric=chance.random() < 0.7)
    request = Request(Goal.CHEAPEST, options=Settings(seed=chance.randrange(99)))
    steps, verdict = finish(decomposition.cheapest(Instance(graph._adjacency, weights), request))
    assert verdict.status is Status.EXHAUSTED
    costs = [cost(step.circuits[0].tolist()) for step in steps if step.circuits is not None]
    assert costs == sorted(map(cost, all_circuits(graph)))[:1]


@pytest.mark.parametrize("seed", range(3))
def test_rank_based_reduction_keeps_a_planted_cheapest_circuit(seed):
    graph = shuffled(knight(6, 8) if seed else grid(12, 12), seed)
    planted = arcs_of(graph, draws(graph, 1, seed=seed)[0])
    arcs = zip(graph._adjacency.tails().tolist(), graph._adjacency.heads.tolist(), strict=True)
    weights = np.array([0 if frozenset(arc) in planted else 1 for arc in arcs])
    request = Request(Goal.CHEAPEST, options=Settings())
    steps, _ = finish(decomposition.cheapest(Instance(graph._adjacency, weights), request))
    assert arcs_of(graph, steps[-1].circuits[0].tolist()) == planted


@settings(max_examples=80)
@given(branching_graphs(max_vertices=11), CHANCES, st.integers(2, 5))
def test_lanes_share_any_decomposition(graph, chance, lanes):
    model = model_of(graph)
    assume(model is not None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tables, "_LEAST_SHARED_WORDS", chance.choice([0, 100]))
        counted = filled(model, random_decomposition(model, chance), lanes=lanes)
    assert (counted.count() if counted else 0) == pyhc.count_circuits(graph, backend="fortran")


@pytest.mark.parametrize(
    ("graph", "jobs", "expected"),
    [(grid(14, 14), 2, 56126499620491437281263608), (knight(6, 8), 3, 55488142), (grid(6, 6), 1000, 1072)],
)
def test_threads_count_large_tables(graph, jobs, expected):
    assert pyhc.count_circuits(shuffled(graph), method="decomposition", jobs=jobs) == expected


def test_jobs_need_no_more_memory(monkeypatch):
    monkeypatch.setattr(running, "_FIXED_BYTES", 0)
    form, limit = forms.plain_form(Instance(grid(8, 8)._adjacency)), Settings(memory_limit=200_000)
    _, counted = finish(running.complete_tables(form, limit, tables.Purpose(lanes=32)))
    assert (counted.count(), counted.purpose.lanes) == (4638576, 1)


def test_required_arcs_leave_a_symmetric_digraph_unsplit(monkeypatch):
    monkeypatch.delattr(decomposition, "plain_form")
    board = grid(12, 12)
    first, second = ((3, 3), (3, 4)), ((8, 7), (9, 7))
    both = [
        pyhc.count_circuits(both_ways(board), required=[first, arc], method="decomposition")
        for arc in (second, second[::-1])
    ]
    monkeypatch.undo()
    assert min(both) > 0
    assert sum(both) == pyhc.count_circuits(board, required=[first, second])


def test_ordering_stops_between_the_edges_that_join_hubs(monkeypatch):
    ring = Graph.from_edges([(v, (v + 1) % 2000) for v in range(2000)])
    model = model_of(with_hubs(ring, [f"hub {k}" for k in range(20)]))
    order_by_min_fill, works = orders.kernels.order_by_min_fill, [0]

    def watched(*arguments):
        outcome = order_by_min_fill(*arguments)
        works.append(arguments[6][orders.kernels.min_fill.progress_t.work])
        return outcome

    monkeypatch.setattr(orders.kernels, "order_by_min_fill", watched)
    finish(next(orders._MinFill(model, random.Random(0), 2).tries))
    assert max(np.diff(works)) < 1.2 * orders._MIN_FILL_SLICE < works[-1]


def test_the_estimate_tells_narrow_graphs_from_wide_ones():
    def seconds(graph):
        request = Request(Goal.CHEAPEST, options=Settings())
        return finish(decomposition.ticks_for_cheapest(Instance(graph._adjacency), request))[1] / 1e6

    assert seconds(grid(6, 100)) < 0.1 < 10 < seconds(grid(20, 20)) < seconds(complete(200)) == np.inf


def test_a_young_run_gives_way_to_a_somewhat_better_decomposition(monkeypatch):
    model = model_of(grid(12, 12))
    nodes = decomposed(model, range(144), is_tree=False)
    monkeypatch.setattr(tables.Tables, "expected_work", lambda self: 1e12)
    monkeypatch.setattr(tables.Tables, "share_done", 0.0)
    for gain, is_beaten in (0.8, True), (1.0, False):
        run = tables.Tables(model, nodes, 1 << 28, tables.Purpose())
        finish(run.prepare())
        rival = SimpleNamespace(work=np.inf, cost=gain * nodes.cost)
        assert finish(running._run(run, rival, 0))[1] is None
        assert (run.outcome is tables.Outcome.RUNNING) is is_beaten


def counting(graph, **options):
    return finish(
        decomposition.count(Instance(graph._adjacency), Request(Goal.COUNT, options=Settings(**options)))
    )


@pytest.mark.parametrize(
    ("technique", "module", "function"),
    [
        ("path_decompositions", orders, "path_labels"),
        ("tree_decompositions", orders, "tree_labels"),
        ("order_smoothing", orders.kernels, "smooth"),
        ("order_annealing", orders.kernels, "anneal"),
        ("one_way_edges", decomposition, "mixed_form"),
    ],
)
def test_a_technique_that_is_off_is_neither_used_nor_needed(technique, module, function, monkeypatch):
    graph, expected = (both_ways(grid(6, 6)), 2144) if module is decomposition else (knight(6, 7), 1067638)
    monkeypatch.delattr(module, function)
    with pytest.raises((AttributeError, NameError), match=function):
        counting(graph)
    with switched_off(technique):
        assert counting(graph)[0][-1].counted == expected
        assert graph._adjacency.is_circuit(np.array(draws(graph, 1)[0]))


def test_it_gives_up_with_neither_kind_of_decomposition():
    with switched_off("path_decompositions", "tree_decompositions"):
        assert counting(grid(4, 4))[1] == running.TOO_WIDE


def test_the_memory_limit_is_blamed_only_if_it_was_reached(monkeypatch):
    assert counting(grid(14, 14), memory_limit=4 << 20)[1] == Verdict(Status.MEMORY_LIMIT)
    assert counting(grid(40, 40))[1] == counting(grid(150, 150))[1] == running.TOO_WIDE
    monkeypatch.setattr(tables, "_reserve", lambda words: np.empty(1000, np.int64))
    assert counting(grid(14, 14))[1] == OUT_OF_MEMORY


def test_ticks_do_not_depend_on_the_ranks():
    ranking = finish(decomposition.rank(Instance(grid(10, 10)._adjacency), Settings()))[1]
    batches = range(500), range(ranking.total - 500, ranking.total)
    low, high = (sum(step.ticks for step in finish(ranking.circuits(ranks))[0]) for ranks in batches)
    assert low == high > 0
