"""The cheapest tour, the count and the draws under an order, by each method, against brute force."""

import random
from collections import Counter
from itertools import islice, pairwise, permutations
from math import factorial

import numpy as np
import pytest

import pyhc
from pyhc import GraphError, LimitReached, Status
from pyhc.backends import load_backend
from pyhc.backends.instance import Ends
from pyhc.backends.protocol import Goal, Request, Step
from pyhc.backends.steps import advance
from pyhc.fast.methods import ideals
from pyhc.fast.plans.ordering import cheapest as cheapest_plan
from pyhc.fast.settings import Settings
from pyhc.fast.switches import switched_off
from pyhc.generators import complete, grid
from pyhc.questions.order import checked_demands
from pyhc.questions.problem import Problem

from support.fairness import UNLIKELY, p_value
from support.oracles import keeps_order, used_arcs

WEIGHTS = [
    lambda chance: chance.randrange(10),
    lambda chance: chance.randrange(-1000, 1000),
    lambda chance: chance.uniform(-1, 1),
    lambda chance: chance.randrange(-(2**58), 2**58),
]


def question(chance, n, *, closed=False, density=0.7):
    """A graph, and any mix of demands. Most are read off one tour, so that they can often be met."""
    directed, planted = chance.random() < 0.5, chance.sample(range(n), n)
    steps = list(pairwise(planted + planted[:closed]))
    arcs = [pair for pair in permutations(range(n), 2) if chance.random() < density ** (2 - directed)]
    graph = (pyhc.Graph.from_arcs if directed else pyhc.Graph.from_edges)(arcs + steps, range(n))

    def places(most):
        return sorted(chance.sample(range(n), most if chance.random() < 0.5 else 0))

    demands = {
        "before": [(planted[pair[0]], planted[pair[1]]) for _ in range(3) if (pair := places(2))],
        "via": [planted[place] for place in places(3)],
        "at": {planted[place]: place for place in places(chance.randint(1, 2))},
        "required": chance.sample(steps, chance.choice([0, 0, 1, 2])),
        "source": planted[0] if closed else chance.choice([None, None, planted[0]]),
        "target": None if closed else chance.choice([None, None, planted[-1]]),
    }
    if chance.random() < 0.3:
        demands["before"].append(tuple(chance.sample(range(n), 2)))
    return graph, demands


def all_tours(graph, demands, *, closed=False):
    return [
        tour for tour in permutations(graph.vertices) if keeps_order(graph, tour, closed=closed, **demands)
    ]


def instance_of(graph, demands, weight_of, *, closed=False):
    problem = Problem(
        graph,
        None if closed else Ends(demands.get("source"), demands.get("target")),
        graph._number_required(demands.get("required", ())),
        checked_demands(graph, demands.get("via"), demands.get("at"), demands.get("before")),
        source=demands["source"] if closed else None,
    )
    arcs = zip(graph._adjacency.tails().tolist(), graph._adjacency.heads.tolist(), strict=True)
    return problem.instance._replace(costs=np.array([weight_of[arc] for arc in arcs]))


def solved(instance, **settings):
    """The tours, the bounds and the verdict."""
    search = load_backend("fast").start(instance, Request(Goal.CHEAPEST, options=Settings(**settings)))
    tours, bounds = [], []
    while isinstance(step := advance(search), Step):
        tours += [] if step.circuits is None else map(tuple, step.circuits.tolist())
        bounds += [] if step.bound is None else [step.bound]
    return tours, bounds, step


def random_weights(chance, graph, weight):
    weight_of = {pair: weight(chance) for pair in permutations(graph.vertices, 2)}
    return weight_of if graph.directed else {pair: weight_of[min(pair), max(pair)] for pair in weight_of}


@pytest.mark.parametrize("closed", [False, True], ids=["path", "circuit"])
@pytest.mark.parametrize("way", ["all at once", "narrow beam", "no duals", "cuts"])
def test_the_cheapest_against_brute_force(monkeypatch, way, closed):
    monkeypatch.setattr(ideals, "_FIRST_WIDTH", 1)
    if way in ("all at once", "cuts"):
        for name in "FINDER", "LOCAL_SEARCH", "CUTS":
            monkeypatch.setattr(cheapest_plan, f"_TICKS_BEFORE_{name}", 0)
    method = {"all at once": None, "cuts": "cuts"}.get(way, "subsets")
    chance, answers = random.Random(f"{way} {closed}"), Counter()
    for _ in range(60):
        graph, demands = question(chance, chance.randint(3, 6), closed=closed)
        weight_of = random_weights(chance, graph, chance.choice(WEIGHTS))
        instance = instance_of(graph, demands, weight_of, closed=closed)
        if instance.order is None or (way == "cuts" and demands["at"] and demands["required"]):
            continue
        cost_of = {
            tour: sum(weight_of[arc] for arc in pairwise(tour + tour[:closed]))
            for tour in all_tours(graph, demands, closed=closed)
        }
        initial = chance.choice([None, *islice(cost_of, 1)])
        if initial is not None:  # in any direction, and from any start
            given = np.roll(np.array(initial, np.int32), 2 * closed)
            instance = instance._replace(initial=given if graph.directed else given[::-1])
        with switched_off(*["assignment_bound"] * (way == "no duals")):
            tours, bounds, verdict = solved(instance, method=method)
        assert verdict.status is Status.EXHAUSTED
        assert set(tours) <= cost_of.keys()
        assert bool(tours) == bool(cost_of)
        answers[bool(tours)] += 1
        if tours:
            least = min(cost_of.values())
            slack = 1e-8 if isinstance(least, float) else 0
            assert cost_of[tours[-1]] <= least + slack
            assert all(bound <= least + slack for bound in bounds)
            assert initial in (None, tours[0], tours[0][::-1], tours[0][:1] + tours[0][:0:-1])
    assert answers[True] > 10


@pytest.mark.parametrize("closed", [False, True], ids=["path", "circuit"])
def test_the_public_questions_against_brute_force(closed):
    chance = random.Random(4)
    for _ in range(60):
        graph, demands = question(chance, chance.randint(3, 6), closed=closed)
        weight_of, maximize = random_weights(chance, graph, chance.choice(WEIGHTS)), chance.random() < 0.5
        build = pyhc.Graph.from_arcs if graph.directed else pyhc.Graph.from_edges
        weighted = build(graph.arcs, graph.vertices, weights=[weight_of[arc] for arc in graph.arcs])
        cost_of = {
            tour: sum(weight_of[arc] for arc in pairwise(tour + tour[:closed]))
            for tour in all_tours(graph, demands, closed=closed)
        }
        ask = pyhc.cheapest_circuit if closed else pyhc.cheapest_path
        given = {name: value for name, value in demands.items() if value is not None}
        best = ask(weighted, **given, maximize=maximize, initial=chance.choice([None, *islice(cost_of, 1)]))
        assert best.status is Status.EXHAUSTED
        assert best.cost == pytest.approx((max if maximize else min)(cost_of.values(), default=None))
        assert cost_of.get(best.tour) == pytest.approx(best.cost)


def test_the_dynamic_program_and_the_cuts_agree_beyond_one_word():
    chance, graph = random.Random(1), complete(70)
    before = [(u, v) for u in range(70) for v in range(u + 3, 70) if chance.random() < 0.95]
    weight_of = random_weights(chance, graph, WEIGHTS[1])
    instance = instance_of(graph, {"before": before}, weight_of)
    costs = set()
    for method in "subsets", "cuts":
        tours, bounds, verdict = solved(instance, method=method)
        assert verdict.status is Status.EXHAUSTED
        costs |= {sum(weight_of[arc] for arc in pairwise(tours[-1])), bounds[-1]}
    assert len(costs) == 1


def test_a_beam_that_outgrows_its_memory_proves_nothing():
    graph = complete(40, directed=False)
    instance = instance_of(graph, {"via": [1, 2, 3]}, random_weights(random.Random(1), graph, WEIGHTS[1]))
    tours, _, verdict = solved(instance, method="subsets", memory_limit=200_000)
    assert tours
    assert verdict.status is Status.MEMORY_LIMIT


def test_points_are_listed_unless_there_are_too_many():
    def on_a_line(n):
        graph = pyhc.Graph.from_points([(x, 0) for x in range(n)])
        demands = checked_demands(graph, [0, 5, 2], None)
        return Problem(graph, None, (), demands, source=3, by_points=True).instance

    tour = solved(on_a_line(8))[0][-1]
    assert sum(abs(u - v) for u, v in pairwise([*tour, 3])) == 16
    with pytest.raises(GraphError, match="at most 2,000 points"):
        solved(on_a_line(2001))


def test_the_ideals_alone_count_list_and_find():
    chance = random.Random(2)
    for _ in range(120):
        graph, demands = question(chance, chance.randint(3, 6))
        expected = {used_arcs(tour, graph, closed=False) for tour in all_tours(graph, demands)}
        assert pyhc.count_paths(graph, **demands, method="subsets") == len(expected)
        assert (pyhc.find_path(graph, **demands, method="subsets") is None) == (not expected)
        if instance_of(graph, demands, Counter()).order is not None:
            with switched_off("search", "sat", "path_annealing", "order_shuffles"):
                listed = list(pyhc.paths(graph, **demands))
            assert Counter(used_arcs(path, graph, closed=False) for path in listed) == Counter(expected)
            assert all(keeps_order(graph, path, **demands) for path in listed)


def test_counts_and_draws_beyond_one_limb():
    """Three chains interleave in a multinomial number of ways."""
    graph = complete(90)
    before = [(vertex, vertex + 3) for vertex in range(87)]
    assert pyhc.count_paths(graph, before=before) == factorial(90) // factorial(30) ** 3
    draws = list(islice(pyhc.random_paths(graph, before=before, method="subsets", seed=1), 150))
    assert all(keeps_order(graph, path, before=before) for path in draws[:5])
    for end in 0, -1:
        assert p_value(Counter(path[end] for path in draws), 3) > UNLIKELY


def test_a_pin_in_the_middle_is_kept_by_both_directions():
    graph = complete(13, directed=False)
    assert pyhc.count_paths(graph, at={4: 6}) == factorial(12) // 2
    assert pyhc.count_paths(graph, at={4: 5}) == factorial(12)


@pytest.mark.parametrize("way", ["any", "subsets", "search", "shuffles", "filter"])
def test_draws_are_uniform(way):
    chance = random.Random(3)
    cases = [question(chance, 6) for _ in range(12)]
    cases += [
        (complete(5, directed=False), {"at": {1: 2}}),
        (complete(5), {"before": [(0, 1), (0, 2), (3, 2)]}),
    ]
    method = {"any": None, "shuffles": "rejection", "filter": "rejection"}.get(way, way)
    for graph, demands in cases:
        if instance_of(graph, demands, Counter()).order is None or not (tours := all_tours(graph, demands)):
            continue
        kinds = len({used_arcs(tour, graph, closed=False) for tour in tours})
        with switched_off(*{"shuffles": ["rejection"], "filter": ["order_shuffles"]}.get(way, [])):
            tally = Counter(islice(pyhc.random_paths(graph, **demands, method=method, seed=1), 20 * kinds))
        assert tally.keys() <= set(tours)
        assert len(tally) == kinds
        assert kinds == 1 or p_value(tally, kinds) > UNLIKELY


def test_the_filter_keeps_draws_in_their_sequence():
    order = instance_of(complete(3), {"before": [(0, 1)]}, Counter()).order
    assert order.keeping(np.array([[1, 0, 2], [0, 1, 2]]), directed=False).tolist() == [[2, 0, 1], [0, 1, 2]]


@pytest.mark.parametrize("uniform", [True, False])
def test_a_draw_can_tell_that_there_is_no_path(uniform):
    assert pyhc.random_path(grid(2, 3), via=[(0, 1), (0, 0), (0, 2), (1, 0), (1, 2)], uniform=uniform) is None


def test_a_hundred_pickups_are_found_and_drawn():
    graph, before = complete(200), [(pickup, pickup + 100) for pickup in range(100)]
    for path in pyhc.find_path(graph, before=before), pyhc.random_path(graph, before=before, seed=1):
        assert keeps_order(graph, path, before=before)


def test_where_no_draw_is_uniform_each_comes_from_a_search():
    graph = grid(12, 12)
    via = pyhc.random_path(graph, uniform=False, seed=1)[::12]
    with pytest.raises(LimitReached, match="uniform=False"):
        pyhc.random_path(graph, via=via, time_limit=0.05)
    draws = list(islice(pyhc.random_paths(graph, via=via, uniform=False, seed=1), 3))
    assert len(set(draws)) == 3
    assert all(keeps_order(graph, path, via=via) for path in draws)
    assert pyhc.random_path(graph, via=via, uniform=False, seed=1) == draws[0]


def test_annealing_alone_keeps_pairs_that_are_no_chain():
    graph = grid(16, 16)
    stops = random.Random(1).sample(graph.vertices, 20)
    before = list(zip(stops[::2], stops[1::2], strict=True))
    with switched_off("search", "sat", "ideals"):
        assert keeps_order(graph, pyhc.find_path(graph, before=before, time_limit=60), before=before)
