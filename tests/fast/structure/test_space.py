"""The kernels' costs and nearest neighbours, against NumPy's."""

import numpy as np
import pytest

from pyhc.metrics import METRICS, TSPLIB_METRICS, Points

space = pytest.importorskip("pyhc.fast.structure.space")


def finished(work):
    try:
        while True:
            next(work)
    except StopIteration as end:
        return end.value


def layouts(random, n, axes):
    yield random.uniform(-80, 80, (n, axes))
    yield random.integers(0, 4, (n, axes)).astype(float)  # many repeats
    yield np.arange(n)[:, None] * np.ones(axes) / 4  # a line
    yield random.normal(0, 1e-3, (n, axes)) + 20 * random.integers(0, 3, (n, 1))  # clusters
    yield np.ones((n, axes))


@pytest.mark.parametrize("metric", [*METRICS, *TSPLIB_METRICS])
@pytest.mark.parametrize("n", [1, 3, 9, 150])
def test_costs_are_rounded_down_and_the_nearest_are_found(metric, n):
    axes = 3 if metric.endswith("3D") or metric == "chebyshev" else 2
    for coordinates in layouts(np.random.default_rng(n), n, axes):
        points = Points(coordinates, metric)
        built = finished(space.build_space(points))
        tails, heads = np.indices((n, n), np.int32).reshape(2, -1)
        costs = built.costs(tails, heads)
        lost = points.distances(built.order[tails], built.order[heads]) - costs * float(built.unit)
        assert lost.min() >= 0
        assert lost.max() <= (0 if points.is_integral else 1e-9)

        table, width = costs.reshape(n, n), min(5, n - 1)
        nearest = finished(built.nearest(5))
        others = np.sort(table[~np.eye(n, dtype=bool)].reshape(n, n - 1))
        assert (np.take_along_axis(table, nearest[:, :width], 1) == others[:, :width]).all()
        assert (nearest[:, width:] == -1).all()
        assert (nearest != np.arange(n)[:, None]).all()
