import time
from collections import Counter
from itertools import count, islice, pairwise

import pytest

import pyhc
from pyhc.backends.protocol import Goal
from pyhc.backends.steps import PAUSE
from pyhc.fast.methods import methods_for, rejection
from pyhc.fast.methods.rejection import independent_sets, kernels, shuffles
from pyhc.fast.methods.rejection.walks import Walks
from pyhc.fast.plans import drawing
from pyhc.fast.switches import switched_off
from pyhc.generators import complete, de_bruijn, grid, knight

from support.fairness import UNLIKELY, draws_and_total, fairness, households, p_value, without
from support.graphs import arcs, both_ways, graphs_without_a_circuit, hypercube, petersen, shuffled
from support.oracles import assert_circuit

DRAWS_EACH = 300
WAYS = [None, *methods_for(Goal.DRAW)]
LOPSIDED = without(complete(6), {(0, 1), (0, 2), (1, 3), (2, 3), (4, 3), (5, 0), (4, 1)})
QUESTIONS = {
    "five people": (arcs("AB AC BC BD CA CD CB DA DB"), {}),
    "digraph": (LOPSIDED, {}),
    "graph": (shuffled(hypercube(3)), {}),
    "symmetric digraph": (both_ways(hypercube(3)), {}),
    "sparse symmetric digraph": (both_ways(grid(4, 4)), {}),
    "free ends": (grid(3, 3), {"ends": (None, None)}),
    "one end": (grid(3, 3), {"ends": (None, (0, 0))}),
    "both ends": (LOPSIDED, {"ends": (3, 2)}),
    "one end, symmetric": (both_ways(grid(3, 3)), {"ends": ((0, 0), None)}),
    "required arc": (LOPSIDED, {"required": [(1, 2)]}),
    "required edges": (households(2, 2, 2, 1, directed=False), {"required": [(0, 2), (4, 6)]}),
}
PROPOSALS = {
    "shuffles": lambda segments, settings: shuffles.draw(segments, settings.seed),
    "walks": lambda segments, settings: Walks(segments).draw(settings.seed),
    "independent sets": lambda segments, settings: independent_sets.draw(segments, settings, 100),
}
CLANS_AND_LAST_YEAR = without(households(50, 30, 25), {(v, (v + 52) % 105) for v in range(105)})


def first_draws(graph, number, **options):
    return list(islice(pyhc.random_circuits(graph, **options), number))


@pytest.mark.parametrize("method", WAYS)
@pytest.mark.parametrize("name", QUESTIONS)
def test_each_way_is_uniform(name, method):
    graph, question = QUESTIONS[name]
    assert fairness(graph, DRAWS_EACH, method=method, **question) > UNLIKELY


@pytest.mark.parametrize("method", WAYS)
def test_successive_draws_are_independent(method):
    draws, total = draws_and_total(hypercube(3), 200, method=method)
    assert p_value(Counter(zip(draws[::2], draws[1::2], strict=True)), total**2) > UNLIKELY


@pytest.mark.parametrize("method", WAYS)
def test_the_first_draw_is_uniform_over_seeds(method):
    draws = Counter(pyhc.random_circuit(hypercube(3), seed=seed, method=method) for seed in range(90))
    assert p_value(draws, 6) > UNLIKELY


def test_the_test_catches_a_shuffle_that_favours_early_places(monkeypatch):
    shuffle = shuffles.kernels.shuffle

    class Biased:
        def shuffle(follows, turned, words, *state):
            words = words.copy()
            words[::3] &= 2**31 - 1  # one word in three picks from the first half
            return shuffle(follows, turned, words, *state)

    monkeypatch.setattr(rejection, "draw_segments", PROPOSALS["shuffles"])
    assert fairness(LOPSIDED, DRAWS_EACH, method="rejection") > UNLIKELY
    monkeypatch.setattr(shuffles, "kernels", Biased)
    assert fairness(LOPSIDED, DRAWS_EACH, method="rejection") < UNLIKELY


def test_the_test_catches_finding_in_shuffled_input():
    _, total = draws_and_total(LOPSIDED, 1)
    found = (pyhc.find_circuit(shuffled(LOPSIDED, seed), jobs=1) for seed in range(40 * total))
    assert p_value(Counter(frozenset(pairwise([*each, each[0]])) for each in found), total) < UNLIKELY


def test_the_test_catches_draws_that_repeat_themselves():
    draws, total = draws_and_total(hypercube(3), 200)
    draws[1::10] = draws[::10]
    assert p_value(Counter(zip(draws[::2], draws[1::2], strict=True)), total**2) < UNLIKELY


def test_a_race_that_either_side_can_win_is_uniform(monkeypatch):
    monkeypatch.setattr(drawing, "_FEWEST_VERTICES_FOR_REJECTION", 0)
    monkeypatch.setattr(kernels, "_FIRST_BATCH_IS_SMALLER_BY", 4096)
    graph, seeds = hypercube(3), range(300)
    guessed = [first_draws(graph, 2, seed=seed, method="rejection") for seed in seeds]
    for head_start in range(0, 2500, 25):  # the least at which rejection often wins
        monkeypatch.setattr(drawing, "_TICKS_BEFORE_TABLES", head_start)
        if sum(first_draws(graph, 2, seed=seed) == guessed[seed] for seed in range(20)) > 4:
            break
    raced = [first_draws(graph, 2, seed=seed) for seed in seeds]
    assert 30 < sum(map(list.__eq__, raced, guessed)) < 270
    assert p_value(Counter(map(tuple, raced)), 36) > UNLIKELY


def test_tables_that_take_over_do_not_replay_the_draws_so_far(monkeypatch):
    monkeypatch.setattr(drawing, "_TICKS_BEFORE_TABLES", 100_000)
    assert len(set(first_draws(households(50, 30, 25), 60, seed=1))) == 60


@pytest.mark.parametrize("proposal", PROPOSALS)
@pytest.mark.parametrize("name", ["digraph", "graph", "required arc", "required edges", "both ends"])
def test_each_proposal_of_rejection_is_uniform(name, proposal, monkeypatch):
    monkeypatch.setattr(rejection, "draw_segments", PROPOSALS[proposal])
    graph, question = QUESTIONS[name]
    assert (
        fairness(graph, 10 if proposal == "independent sets" else DRAWS_EACH, method="rejection", **question)
        > UNLIKELY
    )


@pytest.mark.parametrize(
    ("technique", "graph"),
    [
        ("huber_sampling", pyhc.generators.random_digraph(60, 28, 32)),
        ("independent_set_sampling", CLANS_AND_LAST_YEAR),
    ],
)
def test_without_a_proposal_rejection_stays_uniform_but_loses_reach(technique, graph):
    assert_circuit(graph, pyhc.random_circuit(graph, method="rejection", seed=0))
    with switched_off(technique):
        assert fairness(LOPSIDED, DRAWS_EACH, method="rejection") > UNLIKELY
        with pytest.raises(pyhc.LimitReached, match="over an hour"):
            pyhc.random_circuit(graph, method="rejection", seed=0)


def test_walks_are_uniform_backwards_and_however_coarsely_they_are_rounded(monkeypatch):
    def coarsely(segments, settings):
        walks = Walks(segments)
        directions.add(walks._is_backwards)
        walks._scale = 24.0
        return walks.draw(settings.seed)

    def small_words(seed, size):
        return (words % 32 for words in kernels.word_batches(seed, size))

    directions = set()
    monkeypatch.setattr(rejection, "draw_segments", coarsely)
    monkeypatch.setattr("pyhc.fast.methods.rejection.walks.word_batches", small_words)
    for graph in LOPSIDED, pyhc.Graph.from_arcs([arc[::-1] for arc in LOPSIDED.arcs], LOPSIDED.vertices):
        assert fairness(graph, DRAWS_EACH, method="rejection") > UNLIKELY
    assert directions == {False, True}


WIDE_RANGE = {
    "grid": shuffled(grid(10, 10)),
    "few circuits": petersen(30),
    "de Bruijn": de_bruijn(2, 5),
    "dense": without(complete(60), {(v, v * v % 60) for v in range(60)}),
    "half dense": pyhc.generators.random_digraph(60, 28, 32),
    "clans": households(50, 30, 25),
    "clans and last year": CLANS_AND_LAST_YEAR,
    "ring": pyhc.Graph.from_edges([(v, (v + 1) % 3000) for v in range(3000)]),
}


@pytest.mark.parametrize("name", WIDE_RANGE)
def test_a_seed_fixes_the_draws_whatever_the_clock_the_jobs_and_the_free_memory(name, monkeypatch):
    graph = WIDE_RANGE[name]
    draws = first_draws(graph, 30, seed=5, jobs=1)
    for circuit in draws[:3]:
        assert_circuit(graph, circuit)
    for clock in "perf_counter", "monotonic", "process_time":
        monkeypatch.setattr(time, clock, count(step=7.0).__next__)
    monkeypatch.setattr("pyhc.fast.settings.free_memory", lambda: 1000)
    assert first_draws(graph, 40, seed=5, jobs=2)[:30] == draws
    assert pyhc.random_circuit(graph, seed=5) == draws[0]


@pytest.mark.parametrize("method", WAYS)
def test_each_way_proves_that_there_is_none(method):
    assert pyhc.random_circuit(petersen(5), method=method) is None
    assert list(pyhc.random_paths(arcs("1>2 2>3 0>1 4>3"), method=method)) == []


def test_finding_that_never_ends_holds_up_neither_a_draw_nor_a_proof(monkeypatch):
    monkeypatch.setattr("pyhc.fast.plans.finding.find", lambda graph, request: (PAUSE for _ in count()))
    assert_circuit(grid(12, 12), pyhc.random_circuit(grid(12, 12)))
    assert pyhc.random_circuit(petersen(5)) is None
    assert pyhc.random_circuit(petersen(23)) is None


@pytest.mark.parametrize("uniform", [True, False])
def test_what_finding_refutes_has_no_draw(uniform):
    for graph in *graphs_without_a_circuit().values(), households(51, 25, 25):
        assert pyhc.random_circuit(graph, uniform=uniform) is None


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (grid(200, 200), {}),
        (pyhc.generators.random_digraph(200, 6, 8), {}),
        (grid(20, 20), {"method": "rejection"}),
        (grid(20, 20), {"method": "search"}),
        (knight(8, 8), {"memory_limit": 100_000}),
        (knight(8, 8), {"time_limit": 0}),
    ],
)
def test_what_is_out_of_reach_ends_and_names_the_way_out(graph, options):
    with pytest.raises(pyhc.LimitReached, match="uniform=False"):
        pyhc.random_circuit(graph, seed=0, **options)
