"""Local search through points, and on listed graphs, against proved optima."""

from itertools import pairwise

import numpy as np
import pytest

import pyhc
from pyhc import Graph, Status
from pyhc.backends.instance import Ends, Instance
from pyhc.backends.protocol import Goal, Request
from pyhc.backends.steps import finish
from pyhc.fast import plans
from pyhc.fast.methods.tours import through_points
from pyhc.fast.methods.tours.merging import merged
from pyhc.fast.methods.tours.problem import Edges, Listing, Problem
from pyhc.fast.methods.tours.through_points import PointTours
from pyhc.fast.settings import Settings
from pyhc.fast.structure.space import build_space
from pyhc.fast.switches import switched_off
from pyhc.metrics import METRICS, Points

ENDS = [None, Ends(None, None), Ends(3, None), Ends(None, 3), Ends(5, 2)]


def scattered(n, seed=0, axes=2):
    return np.random.default_rng(seed).uniform(0, 80, (n, axes))


def instance_of(coordinates, metric="euclidean", **fields):
    return Instance.of_points(Points(coordinates, metric))._replace(**fields)


def search_of(instance, **options):
    return PointTours(instance, Request(Goal.CHEAPEST, options=Settings(**{"jobs": 1, **options}))).search()


def costs_within(instance, ticks, **options):
    """Of the tours that come in so many ticks. Each must be what was asked for, and cheaper than the last."""
    costs, n, ends = [], instance.graph.vertex_count, instance.ends
    for step in search_of(instance, **options):
        for tour in () if step.circuits is None else step.circuits:
            assert (np.sort(tour) == np.arange(n)).all()
            assert ends is None or (ends.source in (None, tour[0]) and ends.target in (None, tour[-1]))
            apart = np.ptp(tour.argsort()[np.array(instance.required, int).reshape(-1, 2)], axis=1)
            assert np.isin(apart, [1] if ends else [1, n - 1]).all()
            costs.append(instance.points.distances(tour, np.roll(tour, 1))[bool(ends) :].sum())
        if (ticks := ticks - step.ticks) < 0:
            break
    assert all(later < earlier for earlier, later in pairwise(costs))
    return costs


def optimum(coordinates, metric, ends, required):
    graph, options = Graph.from_points(coordinates, metric=metric), {"required": required}
    best = (
        pyhc.cheapest_path(graph, **ends._asdict(), **options)
        if ends
        else pyhc.cheapest_circuit(graph, **options)
    )
    assert best.is_optimal
    return best.cost


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("ends", ENDS)
@pytest.mark.parametrize("required", [[], [(0, 1), (1, 7), (7, 1), (8, 9), (3, 11)]])
def test_it_reaches_the_optimum_of_a_few_points(metric, ends, required):
    coordinates = scattered(24, axes=3 if metric == "manhattan" else 2)
    costs = costs_within(instance_of(coordinates, metric, ends=ends, required=required), 30_000)
    assert costs[-1] == pytest.approx(optimum(coordinates, metric, ends, required))


@pytest.mark.parametrize("n", [3, 4, 5, 6])
@pytest.mark.parametrize("ends", [None, Ends(None, None), Ends(0, 2)])
def test_the_fewest_points(n, ends):
    costs = costs_within(instance_of(scattered(n), ends=ends), 20_000)
    assert costs[-1] == pytest.approx(optimum(scattered(n), "euclidean", ends, []))


GRID = np.indices((40, 40)).reshape(2, -1).T.astype(float)
ANGLES = np.random.default_rng(0).permutation(1500) * 2 * np.pi / 1500
KNOWN = {
    "grid": (GRID, 1600),
    "repeats": (np.tile(GRID[(GRID < 10).all(axis=1)], (30, 1)), 100),
    "line": (np.arange(2000.0)[:, None] * [3, 4], 2 * 5 * 1999),
    "circle": (np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]), 2 * np.pi),
    "clusters": (
        np.concatenate([GRID[:80] / 1e4 + corner for corner in GRID[(GRID < 4).all(axis=1)] * 9]),
        144,
    ),
    "one place": (np.ones((900, 2)), 0),
}


@pytest.mark.parametrize("name", KNOWN)
def test_awkward_layouts(name):
    coordinates, least = KNOWN[name]
    assert costs_within(instance_of(coordinates), 250_000)[-1] <= 1.003 * least


def test_strokes_are_kept_and_well_ordered():
    """Each joins two neighbours in a row of the grid, as a snake through the rows does."""
    strokes = [(point, point + 1) for point in range(0, 1600, 2)]
    assert costs_within(instance_of(GRID, required=strokes, ends=Ends(0, None)), 250_000)[-1] < 1.01 * 1599


def test_a_seed_fixes_the_tours():
    runs = [costs_within(instance_of(scattered(800)), 120_000, seed=seed) for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


@pytest.mark.parametrize("ends", [None, Ends(None, 3)])
def test_threads_share_one_tour(ends, monkeypatch):
    monkeypatch.setattr(through_points, "core_count", lambda: 3)
    instance = instance_of(scattered(2000), ends=ends, required=[(10, 20), (30, 40)])
    assert costs_within(instance, 200_000, jobs=3)[-1] < 1.01 * costs_within(instance, 300_000)[-1]


@pytest.mark.parametrize("technique", ["alpha_nearness", "lin_kernighan", "coarse_tours", "tour_merging"])
def test_tours_come_without_a_technique(technique):
    with switched_off(technique):
        assert costs_within(instance_of(GRID), 100_000)[-1] < 1.25 * 1600


@pytest.mark.parametrize("ends", [None, Ends(0, 1560)])
def test_an_initial_tour_comes_first_and_is_never_lost(ends):
    snake = np.arange(1600, dtype=np.int32).reshape(40, 40)
    snake[1::2] = snake[1::2, ::-1]
    costs = costs_within(instance_of(GRID, ends=ends, initial=snake.ravel()), 150_000)
    assert costs[0] == (1599 if ends else 1638)
    assert costs[-1] < (1600 if ends else 1610)


@pytest.mark.parametrize(
    ("required", "ends", "words"),
    [
        ([(0, 1), (0, 2), (0, 3)], None, "too many"),
        ([(0, 1), (0, 2)], Ends(0, None), "too many"),
        ([(0, 1), (1, 2), (2, 0)], None, "too soon"),
        ([(0, 1), (1, 2)], Ends(0, 2), "too soon"),
        ([*pairwise(range(9)), (8, 0)], Ends(None, None), "too soon"),
    ],
)
def test_required_edges_that_no_tour_holds(required, ends, words):
    verdict = finish(search_of(instance_of(scattered(9), required=required, ends=ends)))
    assert verdict.status is Status.EXHAUSTED
    assert words in verdict.reason.text


def test_required_edges_that_are_a_whole_tour():
    instance = instance_of(scattered(9), required=[*pairwise(range(9)), (8, 0)])
    assert len(costs_within(instance, 1e6)) == 1
    assert finish(search_of(instance)).status is Status.EXHAUSTED


def test_the_memory_limit_leaves_a_first_tour():
    best = pyhc.cheapest_circuit(Graph.from_points(scattered(20_000)), memory_limit=5_000_000)
    assert (best.status, len(set(best.tour))) == (Status.MEMORY_LIMIT, 20_000)


def test_a_method_that_lists_pairs_refuses_many_points():
    with pytest.raises(pyhc.GraphError, match="too many for the method 'subsets'"):
        pyhc.cheapest_circuit(Graph.from_points(scattered(20_000)), method="subsets")


def circle_problem(n):
    """And its best walk."""
    angles = np.arange(n) * 2 * np.pi / n
    space = finish(build_space(Points(np.column_stack([np.cos(angles), np.sin(angles)]), "euclidean")))
    nothing = Edges(*np.zeros((2, 0), np.int32))
    return Problem(space.metric, Listing(), np.zeros(n, np.int64), nothing), space.ranks()


def test_merging_takes_the_better_part_of_each_tour():
    problem, best = circle_problem(60)
    one, other = best.copy(), best.copy()
    one[5:9], other[30:37] = best[8:4:-1], best[36:29:-1]
    assert problem.legs(finish(merged(problem, one, other[::-1]))).sum() == problem.legs(best).sum()


def test_a_merger_is_a_tour_and_no_dearer_than_either():
    (problem, best), random = circle_problem(40), np.random.default_rng(0)
    for _ in range(100):
        walks = [best.copy(), best.copy()]
        for walk in walks:
            for first in random.integers(0, 40, 4):
                random.shuffle(walk[first : first + 5])
        child = finish(merged(problem, *walks))
        assert sorted(child) == list(range(40))
        assert problem.legs(child).sum() <= min(problem.legs(walk).sum() for walk in walks)


def test_a_sparse_graph_of_clusters_gets_a_good_tour():
    """Its floats fill the range of the integers, yet a missing edge must outweigh the longest."""
    from scipy.spatial import Delaunay

    random = np.random.default_rng(0)
    points = random.random((8, 2)).repeat(60, axis=0) * 1e4 + random.normal(0, 100, (480, 2))
    triangles = Delaunay(points).simplices
    edges = np.column_stack([triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()])
    graph = Graph.from_edges(edges, range(480), weights=np.hypot(*np.subtract(*points[edges.T]).T))
    near_enough = 1.03 * costs_within(instance_of(points), 100_000)[-1]
    best = pyhc.cheapest_circuit(graph, progress=lambda best: best.cost < near_enough)
    assert best.cost < near_enough


@pytest.mark.parametrize("shift", [0, -1e4])
def test_landmarks_put_the_clusters_of_a_sparse_graph_in_order(shift):
    from scipy.spatial import Delaunay

    random = np.random.default_rng(0)
    points = random.random((20, 2)).repeat(60, axis=0) * 1e4 + random.normal(0, 100, (1200, 2))
    triangles = Delaunay(points).simplices
    edges = np.unique(
        np.sort(np.column_stack([triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()])), axis=0
    )
    weights = np.hypot(*np.subtract(*points[edges.T]).T) + shift
    sparse = Instance.from_pairs(1200, *edges.T.astype(np.int32), False, weights)

    def length(ticks=150_000):
        for step in plans.start(sparse, Request(Goal.CHEAPEST, options=Settings(jobs=1))):
            if step.circuits is not None:
                tour = points[step.circuits[-1]]
            if (ticks := ticks - step.ticks) < 0:
                break
        return np.hypot(*(tour - np.roll(tour, 1, axis=0)).T).sum()

    with switched_off("landmarks"):
        without = length()
    assert length() < 1.04 * costs_within(instance_of(points), 100_000)[-1] < without


@pytest.mark.parametrize("ends", [None, Ends(None, 3)])
def test_the_answer_is_the_same_without_listing_the_pairs(ends):
    question = scattered(40), "euclidean", ends, [(0, 1), (1, 0), (8, 9)]
    listed = optimum(*question)
    with switched_off("listing_pairs"):
        assert optimum(*question) == pytest.approx(listed)


def test_points_that_are_all_the_same_are_proved_to_cost_nothing():
    best = pyhc.cheapest_circuit(Graph.from_points(np.ones((5000, 2))))
    assert (best.cost, best.is_optimal) == (0, True)
