"""Drivers and plain answers for the tests of the cheapest circuit and the longest cycle."""

import random
from fractions import Fraction
from itertools import pairwise

import numpy as np
from hypothesis import strategies as st

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Request
from pyhc.fast.settings import Settings
from pyhc.result import Status

WEIGHT_KINDS = {
    "equal": lambda chance: 7,
    "ties and zeros": lambda chance: chance.randrange(3),
    "either sign": lambda chance: chance.randint(-50, 50),
    "multiples": lambda chance: 10 * chance.randrange(9),
    "near 2**53": lambda chance: 2**53 + chance.randint(-3, 3),
    "two scales": lambda chance: chance.randint(-2, 2) * 2**53 + chance.randrange(4),
    "a few huge": lambda chance: 10**15 if chance.random() < 0.3 else chance.randrange(20),
    "floats": lambda chance: chance.uniform(-1, 1),
    "tenths": lambda chance: chance.randrange(6) / 10,
    "tiny floats": lambda chance: chance.random() * 1e-200,
    "a few huge floats": lambda chance: 1e30 if chance.random() < 0.3 else chance.random(),
}


def weighed(adjacency, kind, seed):
    """A weight for each arc, as a dict in the order of the heads."""
    chance, weights = random.Random(seed), {}
    for tail, head in zip(adjacency.tails().tolist(), adjacency.heads.tolist(), strict=True):
        is_known = not adjacency.directed and (head, tail) in weights
        weights[tail, head] = weights[head, tail] if is_known else WEIGHT_KINDS[kind](chance)
    return weights


@st.composite
def weighted(draw, graphs, kinds=tuple(WEIGHT_KINDS)):
    adjacency = draw(graphs)._adjacency
    return adjacency, weighed(adjacency, draw(st.sampled_from(kinds)), draw(st.integers(0, 2**32)))


def weights_along(weights, cycle):
    return [Fraction(weights[arc]) for arc in pairwise([*cycle, cycle[0]])]


def least_cost(adjacency, weights):
    """By Held and Karp's recurrence, in exact arithmetic. None if there is no circuit."""
    records, paths = adjacency.records(), {(1, 0): 0}
    exact = {arc: weight if isinstance(weight, int) else Fraction(weight) for arc, weight in weights.items()}
    for _ in range(adjacency.vertex_count - 1):
        longer = {}
        for (seen, end), cost in paths.items():
            for head in records[end]:
                if not seen >> head & 1:
                    key, total = (seen | 1 << head, head), cost + exact[end, head]
                    longer[key] = min(total, longer.get(key, total))
        paths = longer
    return min((cost + exact[end, 0] for (_, end), cost in paths.items() if (end, 0) in exact), default=None)


def most_vertices(adjacency, ends):
    """Of a cycle if ends is None, and else of a path, by trying every set of vertices. 0 if there is none."""
    records, most, size = adjacency.records(), 0, 1
    source, target = ends or (None, None)
    paths = {(v if ends is None else 0, 1 << v, v) for v in range(len(records)) if source in (None, v)}
    while paths:
        if ends is None:
            is_met = size > (not adjacency.directed) + 1 and any(
                first in records[end] for first, _, end in paths
            )
        else:
            is_met = any(target in (None, end) for _, _, end in paths)
        most, size = size if is_met else most, size + 1
        paths = {
            (first, seen | 1 << head, head)
            for first, seen, end in paths
            for head in records[end]
            if head >= first and not seen >> head & 1
        }
    return most


def followed(search):
    """The rows and the bounds of a search that must end with a proof."""
    rows, bounds = [], []
    while True:
        try:
            step = next(search)
        except StopIteration as end:
            verdict = end.value
            break
        rows += [] if step.circuits is None else step.circuits.tolist()
        bounds += [] if step.bound is None else [step.bound]
    assert verdict.status is Status.EXHAUSTED
    return rows, bounds


def cheapest_question(adjacency, weights, **settings):
    costs = np.array(list(weights.values()) or np.empty(0, np.int64))
    return Instance(adjacency, costs), Request(Goal.CHEAPEST, options=Settings(**settings))


def assert_cheapest(search, adjacency, weights, least):
    rows, bounds = followed(search)
    if least is None:
        assert not rows
        return
    assert all(adjacency.is_circuit(np.array(row)) for row in rows)
    assert all(bound <= least for bound in bounds)
    parts = weights_along(weights, rows[-1])
    if all(isinstance(weight, int) for weight in weights.values()):
        assert sum(parts) == least
    else:
        assert sum(parts) - least <= sum(map(abs, parts)) / 10**9


def assert_longest(search, adjacency, ends, most):
    rows, bounds = followed(search)
    records = adjacency.records()
    for row in rows:
        assert len(set(row)) == len(row)
        assert all(head in records[tail] for tail, head in pairwise(row if ends else [*row, row[0]]))
        assert ends is None or (ends.source in (None, row[0]) and ends.target in (None, row[-1]))
    lengths = [0, *map(len, rows)]
    assert all(shorter < longer for shorter, longer in pairwise(lengths))
    assert lengths[-1] == most
    assert all(bound >= most for bound in bounds)
