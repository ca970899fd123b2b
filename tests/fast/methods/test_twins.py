from collections import Counter
from itertools import islice
from math import factorial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc.backends.steps import finish
from pyhc.fast.methods import twins
from pyhc.fast.settings import Settings
from pyhc.generators import complete, grid

from support.fairness import UNLIKELY, blown_up, fairness, households, p_value
from support.oracles import assert_circuit


@st.composite
def questions_about_twins(draw):
    sizes = draw(st.lists(st.integers(1, 3), min_size=1, max_size=5).filter(lambda sizes: sum(sizes) <= 8))
    classes = st.integers(0, len(sizes) - 1)
    missing, directed = draw(st.sets(st.tuples(classes, classes), max_size=7)), draw(st.booleans())
    graph = blown_up(
        sizes, lambda *pair: (pair if directed else tuple(sorted(pair))) not in missing, directed
    )
    required = draw(st.lists(st.sampled_from(graph.arcs), max_size=3)) if graph.arcs else []
    end = st.none() | st.sampled_from(graph.vertices)
    ends = draw(st.none() | st.fixed_dictionaries({"source": end, "target": end}))
    return graph, required, ends


@settings(max_examples=250)
@given(questions_about_twins())
def test_counts_and_draws_agree_with_algorithm_595(question):
    graph, required, ends = question
    count, draw = (pyhc.count_paths, pyhc.random_path) if ends else (pyhc.count_circuits, pyhc.random_circuit)
    options = {"required": required, **(ends or {})}
    expected = count(graph, backend="fortran", **options)
    assert count(graph, method="twins", **options) == expected
    drawn = draw(graph, method="twins", seed=0, **options)
    assert (drawn is None) == (expected == 0)
    if drawn and not ends:
        assert pyhc.is_circuit(graph, drawn)


@pytest.mark.parametrize(
    ("graph", "circuits"),
    [
        (complete(30), factorial(29)),
        (households(16, 16, directed=False), factorial(16) * factorial(15) // 2),
        (households(*[2] * 15), 3087031512410698159166482022400),
        (households(51, 25, 25), 0),
        (households(50, 25, 25), factorial(50) * factorial(49)),
        (blown_up([30] * 6, lambda one, other: other == (one + 1) % 6), factorial(30) ** 6 // 30),
    ],
)
def test_counts_that_have_a_formula(graph, circuits):
    assert pyhc.count_circuits(graph, method="twins") == circuits


def test_counts_beyond_listing_agree_with_the_subsets():
    graph = blown_up([5, 4, 3, 3, 2], lambda one, other: (one, other) not in {(0, 0), (1, 1), (1, 2), (4, 4)})
    options = {"source": 0, "required": [(5, 13), (1, 16)]}
    assert pyhc.count_paths(graph, method="twins", **options) == pyhc.count_paths(
        graph, method="subsets", **options
    )


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (households(3, 2, 2), {}),
        (households(2, 2, 1, 1), {}),
        (households(3, 2, 2, directed=False), {"ends": (0, None), "required": [(3, 5)]}),
        (households(3, 3, 2), {"ends": (0, 4), "required": [(1, 6)]}),
        (blown_up([2, 2, 2, 1], lambda one, other: (one, other) not in {(0, 1), (1, 1), (2, 2), (3, 0)}), {}),
        (blown_up([3, 2, 2], lambda one, other: (one, other) not in {(0, 1), (1, 1), (2, 2)}), {}),
    ],
)
def test_draws_are_uniform(graph, options):
    assert fairness(graph, 12, method="twins", **options) > UNLIKELY


def test_in_large_families_a_giver_is_as_likely_to_get_any_one_of_another():
    graph = households(14, 8, 8)
    draws = list(islice(pyhc.random_circuits(graph, method="twins", seed=1), 800))
    assert p_value(Counter(circuit[1] for circuit in draws), 16) > UNLIKELY


def test_the_ticks_do_not_depend_on_what_is_drawn(monkeypatch):
    monkeypatch.setattr("pyhc.fast.methods.twins.effort.SUMS_PER_STEP", 100)
    plan = finish(twins.plan(households(9, 7, 5, 3)._adjacency))

    def ticks(seed):
        return list(islice((step.ticks for step in plan.draw(Settings(seed=seed)) if step.ticks), 30))

    assert ticks(1) == ticks(2)


def test_hundreds_of_people_with_promises_and_a_first_giver():
    graph = households(60, *[1, 2, 3, 4, 5] * 12)
    path = pyhc.random_path(graph, source=3, required=[(70, 100), (100, 7)], method="twins", seed=1)
    assert (path[0], path[path.index(70) + 1], path[path.index(70) + 2]) == (3, 100, 7)
    assert sorted(path) == list(graph.vertices)
    assert_circuit(graph, pyhc.random_circuit(graph, method="twins", seed=1))


@pytest.mark.parametrize(
    ("graph", "memory_limit", "cause"),
    [
        (grid(30, 30), None, "too sparse"),
        (grid(10, 10), None, "too few twins"),
        (households(50, 30, 25), 1000, "memory limit"),
    ],
)
def test_what_is_out_of_reach_has_the_status_of_a_memory_limit(graph, memory_limit, cause):
    with pytest.raises(pyhc.LimitReached, match=cause) as stop:
        pyhc.count_circuits(graph, method="twins", memory_limit=memory_limit)
    assert stop.value.result.status is pyhc.Status.MEMORY_LIMIT
