"""Checks the values of options, with errors that name the option."""

from __future__ import annotations

from numbers import Real
from typing import Any

import numpy as np

from pyhc.errors import GraphError
from pyhc.graph.pointers import is_integer


def checked_count(name: str, value: Any, *, least: int) -> int | None:
    if value is None:
        return None
    if not is_integer(value) or value < least:
        raise GraphError(f"{name} must be an integer of at least {least}, or None, not {value!r}")
    return int(value)


def check_flag(name: str, value: object) -> None:
    if not isinstance(value, bool | np.bool_):
        raise GraphError(f"{name} must be True or False, not {value!r}")


def checked_seconds(value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= 0:
        raise GraphError(f"time_limit must be a number of seconds, at least 0, or None, not {value!r}")
    return float(value)
