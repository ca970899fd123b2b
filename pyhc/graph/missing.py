"""Tells the values with which NumPy and pandas mark a gap."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray


def is_missing(value: Any) -> bool:
    return value is None or is_gap(value)


def is_gap(value: Any) -> bool:
    """NaN, NaT, NA or a masked entry: none of them is plainly equal to itself."""
    is_equal = value == value
    if isinstance(is_equal, bool | np.bool_):
        return not is_equal
    return is_equal is value  # NA and masked answer a comparison with themselves


def is_masked(array: NDArray[Any]) -> bool:
    """As `numpy.ma.is_masked`, which is slow to load."""
    return bool(np.any(getattr(array, "mask", False)))
