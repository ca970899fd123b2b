"""The local search and the branch and cut for a path in order, against brute force."""

from contextlib import closing
from fractions import Fraction
from functools import cache
from itertools import islice, pairwise, permutations
from random import Random

import numpy as np
import pytest

from pyhc.backends.instance import Ends, Instance, Order
from pyhc.backends.protocol import Goal, Request, Step
from pyhc.backends.steps import advance, finish
from pyhc.fast.methods.cuts.relaxation import Relaxation
from pyhc.fast.methods.precedences import improve, prove
from pyhc.fast.methods.precedences.problem import tabulate
from pyhc.fast.methods.precedences.separation import Separator
from pyhc.fast.settings import Settings
from pyhc.fast.switches import switched_off
from pyhc.result import Status

COSTS = {
    "small": lambda chance, n: chance.randrange(4),
    "plain": lambda chance, n: chance.randrange(1000),
    "negative": lambda chance, n: chance.randrange(-1000, 200),
    "huge": lambda chance, n: chance.randrange(1 - 2**62 // n, 2**62 // n),
    "mixed": lambda chance, n: chance.randrange(9) + chance.choice([0, 0, 2**57]),
}


class Case:
    """A random instance whose order and pins agree with a hidden path, unless ``is_wild`` scatters them."""

    def __init__(self, seed, n, costs="plain", density=1.0, pairs=3, pins=0, is_wild=False):
        chance = Random(seed)
        hidden = chance.sample(range(n), n)
        self.n, self.ends = n, (hidden[0], hidden[-1])
        self.costs = {
            (u, v): COSTS[costs](chance, n)
            for u in range(n)
            for v in range(n)
            if u != v and chance.random() < density
        }
        places = sorted({tuple(sorted(chance.sample(range(n), 2))) for _ in range(pairs)})
        self.before = [(hidden[i], hidden[j]) for i, j in places]
        pinned = chance.sample(range(1, n - 1), min(pins, n - 2))
        indices = chance.sample(range(1, n - 1), len(pinned)) if is_wild else pinned
        self.at = {hidden[0]: 0, hidden[-1]: n - 1} | {
            hidden[i]: j for i, j in zip(pinned, indices, strict=True)
        }
        tails, heads = np.array(list(self.costs), np.int32).reshape(-1, 2).T
        instance = Instance.from_pairs(n, tails, heads, True, np.array(list(self.costs.values()), np.int64))
        order = Order(n, np.array(self.before, np.int32).reshape(-1, 2), self.at)
        self.instance = instance._replace(ends=Ends(*self.ends), order=order)

    @classmethod
    def any(cls, seed, costs):
        chance = Random(f"{seed} {costs}")
        n, density = chance.randint(2, 10), chance.choice([0.4, 0.7, 1])
        return cls(seed, n, costs, density, chance.randrange(n), chance.choice([0, 0, 1, 2]), seed % 3 == 0)

    def cost(self, path):
        place = {vertex: index for index, vertex in enumerate(path)}
        assert sorted(path) == list(range(self.n))
        assert all(place[u] < place[v] for u, v in self.before)
        assert all(place[vertex] == index for vertex, index in self.at.items())
        return sum(self.costs[arc] for arc in pairwise(path))

    def least(self):
        @cache
        def rest(last, seen):
            costs = [
                self.costs[last, v] + more
                for v in set(range(self.n)) - seen
                if (last, v) in self.costs
                and self.at.get(v, len(seen)) == len(seen)
                and all(u in seen for u, later in self.before if later == v)
                and (more := rest(v, seen | {v})) is not None
            ]
            return 0 if len(seen) == self.n else min(costs, default=None)

        return rest(self.ends[0], frozenset(self.ends[:1]))


def request(tolerance=0, **settings):
    return Request(Goal.CHEAPEST, options=Settings(**settings), tolerance=tolerance)


def improved(case, steps, goal=None, **settings):
    """The paths of so many steps, or up to one that costs ``goal``."""
    paths = []
    with closing(improve(case.instance, request(**settings))) as search:
        for step in islice(search, steps):
            paths += [] if step.circuits is None else step.circuits.tolist()
            if paths and case.cost(paths[-1]) == goal:
                break
    assert all(case.cost(one) > case.cost(other) for one, other in pairwise(paths))
    return paths


def proved(case, known=None, **options):
    """The costs of the paths, the bounds, and the verdict."""
    search, costs, bounds = prove(case.instance, request(**options), lambda: known), [], []
    while isinstance(step := advance(search), Step):
        costs += [] if step.circuits is None else map(case.cost, step.circuits.tolist())
        bounds += [] if step.bound is None else [step.bound]
    assert costs == sorted(set(costs), reverse=True)
    return costs, bounds, step


def check_proof(case):
    least, (costs, bounds, verdict) = case.least(), proved(case)
    assert verdict.status is Status.EXHAUSTED
    assert (costs[-1] if costs else None) == least
    assert least is None or max(bounds) == least
    return least


@pytest.mark.parametrize("costs", COSTS)
def test_branch_and_cut_agrees_with_brute_force(costs):
    answers = [check_proof(Case.any(seed, costs)) for seed in range(50)]
    assert 5 < answers.count(None) < 40


@pytest.mark.parametrize("off", [(), ("strong_branching", "reduced_cost_fixing")])
def test_trees_that_branch(off):
    with switched_off(*off):
        for seed in range(6):
            assert check_proof(Case(seed, 13, pairs=9, pins=seed % 2)) is not None


def coefficients(cuts, tails, heads):
    return cuts.tails[:, tails] & cuts.heads[:, heads]


def test_every_cut_is_violated_by_its_point_and_kept_by_every_path():
    right_sides = set()
    for seed in range(30):
        case, chance = Case(seed, 8, pairs=6, pins=seed // 20), np.random.default_rng(seed)
        problem, (source, target) = finish(tabulate(case.instance)), case.ends
        inner = [vertex for vertex in range(8) if vertex not in case.ends]
        paths = np.array([[source, *middle, target] for middle in permutations(inner)], np.int32)
        mixed = chance.choice(paths, 3)  # the point is their mean, and they need not keep the order
        tails, heads, values = mixed[:, :-1].ravel(), mixed[:, 1:].ravel(), np.full(21, 1 / 3)
        cuts = finish(Separator(problem, seed).violated(tails, heads, values))
        assert (coefficients(cuts, tails, heads) @ values < cuts.least).all()
        for path in case.instance.order.keeping(paths, directed=True):
            assert (coefficients(cuts, path[:-1], path[1:]).sum(axis=1) >= cuts.least).all()
        right_sides.update(cuts.least.tolist())
    assert right_sides == {1, 2}


@pytest.mark.parametrize("fault", ["duals", "values", "failure"])
def test_a_wrong_lp_changes_no_answer(monkeypatch, fault):
    solve, chance = Relaxation.solve, np.random.default_rng(0)

    def spoilt(lp):
        point = yield from solve(lp)
        values, duals = point.values, point.duals
        if fault == "values" and values is not None and chance.random() < 0.5:
            values = chance.random(len(values)).round(1)
        noisy = duals + chance.normal(0, 50, len(duals))
        return point._replace(
            values=None if fault == "failure" else values, duals=duals if fault == "values" else noisy
        )

    monkeypatch.setattr(Relaxation, "solve", spoilt)
    for seed in range(6):
        check_proof(Case(seed, 7, density=0.8, pins=seed % 2))


@pytest.mark.parametrize("costs", COSTS)
def test_local_search_reaches_the_least_cost(costs):
    for seed in range(40):
        case = Case.any(seed, costs)
        least = case.least()
        paths = improved(case, 8 if least is None else 20, least)
        assert bool(paths) == (least is not None)
        # The kernel drops the low bits of costs that leave no room for its penalties.
        assert not paths or case.cost(paths[-1]) - least <= (100 if costs == "mixed" else 0)


def test_the_two_searches_agree_on_a_larger_instance():
    case = Case(1, 30, pairs=15)
    least = proved(case)[0][-1]
    best = improved(case, 300, least)[-1]
    assert case.cost(best) == least
    costs, bounds, verdict = proved(case, np.array(best, np.int32))
    assert (costs, bounds[-1], verdict.status) == ([], least, Status.EXHAUSTED)


def test_local_search_starts_from_the_initial_path_and_follows_its_seed():
    case = Case(2, 60, pairs=40, pins=3)
    paths = improved(case, 12)
    assert paths == improved(case, 12) != improved(case, 12, seed=1)
    case.instance = case.instance._replace(initial=np.array(paths[-1], np.int32))
    assert improved(case, 12)[0] == paths[-1]


def test_a_gain_within_the_tolerance_is_not_sought():
    case = Case(3, 12, pairs=6)
    first = improved(case, 10)[0]
    cost, least = case.cost(first), case.least()
    costs, bounds, verdict = proved(case, np.array(first), tolerance=Fraction(cost - least, cost))
    assert cost > least
    assert (costs, bounds[-1], verdict.status) == ([], least, Status.EXHAUSTED)
    assert proved(case, np.array(first), tolerance=Fraction(cost - least - 1, cost))[0] == [least]


def test_the_memory_limit_is_kept():
    case = Case(4, 40, pairs=20)
    assert advance(improve(case.instance, request(memory_limit=10_000))).status is Status.MEMORY_LIMIT
    for limit in 10_000, 150_000:
        assert proved(case, memory_limit=limit)[2].status is Status.MEMORY_LIMIT
