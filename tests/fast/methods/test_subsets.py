"""The walk back through the layers of the subsets."""

from itertools import count
from math import factorial
from random import Random

import numpy as np
import pytest
from hypothesis import given

import pyhc
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Request
from pyhc.fast.methods import subsets
from pyhc.fast.settings import Settings
from pyhc.generators import complete

from support.oracles import brute_force, used_arcs
from support.strategies import arbitrary_graphs


def drawn_by_number(graph, numbers, how_many):
    """The first draws, when chance gives these numbers."""
    rows = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Random, "randrange", lambda _, total: next(numbers) % total)
        for step in subsets.draw(Instance(graph._adjacency), Request(Goal.DRAW, options=Settings())):
            rows += [] if step.circuits is None else step.circuits.tolist()
            if len(rows) >= how_many:
                break
    return rows[:how_many]


@given(arbitrary_graphs())
def test_each_circuit_has_one_number_for_each_direction(graph):
    expected = brute_force(graph)
    total = len(expected) * (1 if graph.directed else 2)
    rows = drawn_by_number(graph, count(), total + 1)
    assert len(set(map(tuple, rows))) == total
    assert {used_arcs(row, graph) for row in rows} == expected


@pytest.mark.parametrize("jobs", [1, 2, 3])
def test_threads_change_neither_the_count_nor_the_steps(jobs):
    graph, settings = complete(19), Settings(jobs=jobs)
    assert pyhc.count_circuits(graph, method="subsets", jobs=jobs) == factorial(18)
    steps = subsets.draw(Instance(graph._adjacency), Request(Goal.DRAW, options=settings))
    before_a_circuit = next(place for place, step in enumerate(steps) if step.circuits is not None)
    assert before_a_circuit == 6


def test_numbers_of_two_limbs_are_exact():
    last = factorial(21) - 1
    rows = drawn_by_number(complete(22), iter([0, last, last - 1, 0, 0]), 3)
    ascending = list(range(21))
    assert np.array(rows)[:, 1:].tolist() == [ascending[::-1], ascending, [1, 0, *ascending[2:]]]
