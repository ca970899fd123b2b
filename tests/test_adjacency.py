import numpy as np
import pytest

from pyhc import adjacency


@pytest.mark.parametrize("length", [0, 999, 1000, 4096, 10_000])
@pytest.mark.parametrize(("least", "most"), [(0, 0), (0, 50), (-1, 50), (65_500, 65_535), (65_500, 65_536)])
def test_every_way_of_sorting_is_stable(monkeypatch, length, least, most):
    monkeypatch.setattr(adjacency, "_SORTED_AT_ONCE", 2048)
    vertices = np.random.default_rng(0).integers(least, most + 1, length, np.int32)
    assert adjacency.stable_order(vertices).tolist() == vertices.argsort(kind="stable").tolist()
