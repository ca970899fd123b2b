"""Bounds and proofs over all the pairs of some points, against brute force and against the listed pairs."""

from fractions import Fraction
from itertools import pairwise, permutations

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

from pyhc.backends.instance import Ends, Instance
from pyhc.backends.protocol import Goal, Request, Step
from pyhc.backends.steps import advance, finish
from pyhc.fast.methods import one_trees
from pyhc.fast.methods.cuts.relaxation import Relaxation
from pyhc.fast.methods.one_trees.trees import tree_of_all_pairs
from pyhc.fast.plans.cheapest import cheapest
from pyhc.fast.settings import Settings
from pyhc.fast.structure.space import build_space
from pyhc.fast.structure.tolerance import FLOAT_TOLERANCE
from pyhc.fast.switches import switched_off
from pyhc.metrics import METRICS, TSPLIB_METRICS, Points
from pyhc.reductions import exact_total
from pyhc.reductions.closing import as_circuits
from pyhc.result import Status

EVERY_METRIC = [*METRICS, *TSPLIB_METRICS]
SHAPES = ["scattered", "repeated", "collinear", "clustered", "gridded"]
ENDS = [None, Ends(None, None), Ends(0, None), Ends(None, -1), Ends(0, -1)]


def points_of(shape, metric, n, random):
    axes = 3 if metric.endswith("3D") else 2
    scattered = random.uniform(-80, 80, (n, axes))
    coordinates = {
        "scattered": scattered,
        "repeated": scattered[random.integers(1 + n // 3, size=n)],
        "collinear": scattered[:, :1] * random.uniform(-1, 1, axes),
        "clustered": scattered[random.integers(min(n, 8), size=n)] + random.normal(0, 1, (n, axes)),
        "gridded": 10 * (scattered / 10).round(),
    }
    return Points(coordinates[shape], metric)


def problem(points, ends, required_share, random):
    """An instance, and a random tour of it."""
    n = len(points.coordinates)
    tour = random.permutation(n).astype(np.int32)
    required = [pair for pair in steps_of(tour.tolist(), ends) if random.random() < required_share]
    ends = ends and Ends(*(None if end is None else int(tour[end]) for end in ends))
    return Instance.of_points(points)._replace(ends=ends, required=required), tour


def steps_of(tour, ends):
    return list(pairwise([*tour, tour[0]] if ends is None else tour))


def cost_of(instance, tour):
    return exact_total(
        instance.points.distances(*np.array(steps_of(tour, instance.ends), int).reshape(-1, 2).T)
    )


def is_tour(instance, tour):
    ends, edges = instance.ends or (None, None), set(map(frozenset, steps_of(tour, instance.ends)))
    has_ends = ends[0] in (None, tour[0]) and ends[1] in (None, tour[-1])
    return has_ends and edges >= set(map(frozenset, instance.required))


def follow(instance, tour, news=None, **settings):
    """The verdict, the last tour and the bounds. ``news`` has the tours that arrive, by step."""
    tours, bounds, count = [tour], [], 0
    search = one_trees.bounds(
        instance, Request(Goal.CHEAPEST, options=Settings(**settings)), lambda: tours[-1]
    )
    while isinstance(step := advance(search), Step):
        if step.circuits is not None:
            (row,) = step.circuits
            assert sorted(row) == sorted(tour)
            assert is_tour(instance, row.tolist())
            assert cost_of(instance, row) < cost_of(instance, tours[-1])
            tours.append(row)
        if (other := (news or {}).get(count := count + 1)) is not None:
            tours.append(min(tours[-1], other, key=lambda each: cost_of(instance, each)))
        bounds += [] if step.bound is None else [step.bound]
    assert bounds == sorted(bounds)
    assert all(isinstance(bound, int | Fraction) for bound in bounds)
    return step, tours[-1], bounds


def by_listing(instance):
    request = Request(Goal.CHEAPEST, options=Settings())
    steps = as_circuits(instance.with_pairs_listed(), lambda plain: cheapest(plain, request))
    return [step.circuits[-1] for step in steps if step.circuits is not None][-1]


def check_proof(instance, tour, least, **options):
    verdict, best, bounds = follow(instance, tour, **options)
    slack = 0 if instance.points.is_integral else FLOAT_TOLERANCE * least
    assert verdict.status is Status.EXHAUSTED
    assert least - 2 * slack <= bounds[-1] <= least
    assert cost_of(instance, best) <= least + slack


@pytest.mark.parametrize("metric", EVERY_METRIC)
def test_against_brute_force(metric):
    random = np.random.default_rng(EVERY_METRIC.index(metric))
    for shape in SHAPES:
        for ends in ENDS:
            points = points_of(shape, metric, random.integers(3 if ends is None else 2, 7), random)
            instance, tour = problem(points, ends, random.choice([0, 0, 0.3, 0.9]), random)
            tours = (each for each in permutations(range(len(tour))) if is_tour(instance, each))
            check_proof(instance, tour, min(cost_of(instance, each) for each in tours))


@pytest.mark.parametrize("metric", EVERY_METRIC)
def test_against_the_listed_pairs(metric):
    random = np.random.default_rng(EVERY_METRIC.index(metric))
    for shape, kind in zip(SHAPES, random.permutation(len(ENDS)), strict=True):
        instance, tour = problem(
            points_of(shape, metric, 24, random), ENDS[kind], random.choice([0, 0.3]), random
        )
        check_proof(instance, tour, cost_of(instance, by_listing(instance)))


@pytest.mark.parametrize("ends", ENDS)
@pytest.mark.parametrize("required_share", [0, 0.2])
def test_the_ascent_alone_comes_near_the_optimum(monkeypatch, ends, required_share):
    monkeypatch.setattr(one_trees, "_MOST_POINTS_TO_PROVE", 0)
    monkeypatch.setattr(one_trees.ascent, "_POINTS_PER_STAGE", 1)
    random = np.random.default_rng(5)
    instance, tour = problem(points_of("scattered", "euclidean", 70, random), ends, required_share, random)
    least = cost_of(instance, by_listing(instance))
    verdict, _, bounds = follow(instance, tour)
    assert verdict is one_trees.NO_PROOF_IN_REACH
    assert 0.97 * least < bounds[-1] <= least


def test_cluster_steps_cross_wide_moats(monkeypatch):
    """Six tight clusters lie in a row, so a tour goes out and back."""
    monkeypatch.setattr(one_trees, "_MOST_POINTS_TO_PROVE", 0)
    random = np.random.default_rng(0)
    corners = np.array([[60 * place, 0] for place in range(6)]).repeat(200, axis=0)
    instance, tour = problem(
        Points(corners + random.random(corners.shape) / 100, "euclidean"), None, 0, random
    )
    assert 590 < follow(instance, tour)[2][-1] < 601
    with switched_off("cluster_steps"):
        assert follow(instance, tour)[2][-1] < 400


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("metric", ["EUC_3D", "MAN_2D", "MAX_2D", "ATT", "GEO"])
def test_the_tree_is_the_lightest_over_all_pairs(shape, metric):
    random, n = np.random.default_rng(1), 200
    space = finish(build_space(points_of(shape, metric, n, random)))
    each, potentials = np.arange(n, dtype=np.int32), random.integers(1, 100, n)
    weights = (
        4 * space.costs(each.repeat(n), np.tile(each, n)).reshape(n, n) + potentials + potentials[:, None]
    )
    tree = finish(tree_of_all_pairs(space, 4, potentials, each))
    assert tree.weights(potentials).sum() == minimum_spanning_tree(weights).sum()


def test_tours_from_elsewhere_may_come_at_any_step():
    random = np.random.default_rng(2)
    instance, tour = problem(points_of("clustered", "euclidean", 60, random), None, 0, random)
    best = by_listing(instance)
    for step in range(1, 90, 4):
        check_proof(instance, tour, cost_of(instance, best), news={step: best})


def test_a_proof_lists_few_pairs(monkeypatch):
    sizes, close = [], Relaxation.close
    monkeypatch.setattr(Relaxation, "close", lambda lp: (sizes.append(len(lp.network.tails)), close(lp)))
    random = np.random.default_rng(3)
    instance, tour = problem(points_of("scattered", "euclidean", 250, random), None, 0, random)
    check_proof(instance, tour, cost_of(instance, by_listing(instance)))
    assert sizes[-1] < 15 * 250 < sizes[0]


@pytest.mark.parametrize("far", [1e7, 1e12])
def test_an_outlier_does_not_hide_small_gains(far):
    random = np.random.default_rng(4)
    coordinates = np.vstack([random.integers(100, size=(40, 2)), [[far, 0]]])
    instance, tour = problem(Points(coordinates, "EUC_2D"), None, 0, random)
    check_proof(instance, tour, cost_of(instance, by_listing(instance)))


def test_the_ascent_proves_a_large_tour_that_meets_its_bound():
    rows = np.arange(10_000, dtype=np.int32).reshape(100, 100)
    snake = np.where(np.arange(100)[:, None] % 2, rows[:, ::-1], rows).ravel()
    points = Points(np.column_stack(np.divmod(rows.ravel(), 100)).astype(float), "manhattan")
    verdict, _, bounds = follow(Instance.of_points(points)._replace(ends=Ends(None, None)), snake)
    assert (verdict.status, bounds[-1]) == (Status.EXHAUSTED, 9999)


@pytest.mark.parametrize(("limit", "bound_count"), [(10_000, [0]), (100_000, [1]), (400_000, range(2, 9))])
def test_the_memory_limit_leaves_the_bounds_that_fit(limit, bound_count):
    random = np.random.default_rng(6)
    instance, tour = problem(points_of("scattered", "euclidean", 500, random), None, 0, random)
    verdict, _, bounds = follow(instance, tour, memory_limit=limit)
    assert verdict.status is Status.MEMORY_LIMIT
    assert len(bounds) in bound_count
