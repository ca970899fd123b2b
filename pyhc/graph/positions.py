"""The points at which a graph's vertices are drawn."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyhc.errors import GraphError

Positions = Mapping[Any, Sequence[float]]


def coordinates(points: Sequence[object]) -> NDArray[np.float64] | None:
    """An n-by-2 array if every vertex has a point. They serve only for drawing, so odd ones are no error."""
    try:
        pairs = [point.strip('"!').split(",")[:2] if isinstance(point, str) else point for point in points]
        array = np.array(pairs, np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
    return array if array.shape == (len(points), 2) and np.isfinite(array).all() else None


def checked_coordinates(
    labels: Sequence[Hashable], positions: Positions | NDArray[Any]
) -> NDArray[np.float64]:
    try:
        points = positions if isinstance(positions, np.ndarray) else [positions[label] for label in labels]
        checked = np.array(points, np.float64).reshape(len(labels), 2)
    except KeyError as error:
        raise GraphError(f"positions has no point for the vertex {error.args[0]!r}") from None
    except (TypeError, ValueError, IndexError):
        raise GraphError("positions must map each vertex to a pair of numbers") from None
    if not np.isfinite(checked).all():
        raise GraphError("positions must be finite")
    return checked
