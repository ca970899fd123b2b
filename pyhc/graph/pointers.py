"""Checks the paper's arrays PR and AR. Messages count positions from 1, as Fortran does."""

from __future__ import annotations

import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from pyhc.adjacency import Indices
from pyhc.errors import GraphError
from pyhc.graph.missing import is_masked

LARGEST_INTEGER = 2**31 - 1


def is_integer(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64)


def array_length(name: str, array: Any) -> int:
    if isinstance(array, np.ndarray):
        if array.ndim != 1:
            raise GraphError(f"{name} must have one dimension, not the shape {array.shape}")
    elif not isinstance(array, Sequence) or isinstance(array, str | bytes):
        raise GraphError(f"{name} must be a list or NumPy array of integers, not {reprlib.repr(array)}")
    return len(array)


def check_length(name: str, array: Any, needed: int) -> None:
    if (length := array_length(name, array)) < needed:
        raise GraphError(f"{name} has {length} entries but needs {needed}: {name}({length + 1}) is missing")


def leading_integers(name: str, array: Any, count: int, lowest: int, highest: int) -> Indices:
    """A copy of the first ``count`` entries, each checked to be an integer in the range."""
    check_length(name, array, count)
    values = array[:count]
    if not (isinstance(values, np.ndarray) and values.dtype.kind in "iu" and not is_masked(values)):
        for position, value in enumerate(values, 1):
            if not is_integer(value):
                raise GraphError(f"{name}({position}) is {reprlib.repr(value)}, not an integer")
        values = np.array([int(value) for value in values], object)  # exact, whatever their size
    outside = np.flatnonzero((values < lowest) | (values > highest))
    if len(outside):
        raise GraphError(f"{name}({outside[0] + 1}) is {values[outside[0]]}, outside {lowest}..{highest}")
    return np.array(values, np.int32)


def checked_records(n: int, pr: Any, ar: Any) -> tuple[Indices, Indices]:
    """The record starts, and the heads numbered from 0, of a graph on ``n`` vertices."""
    starts = leading_integers("PR", pr, n + 1, 0, LARGEST_INTEGER)
    if starts[0] != 0:
        raise GraphError(f"PR(1) is {starts[0]}, but must be 0")
    falls = np.flatnonzero(starts[1:] < starts[:-1])
    if len(falls):
        at = falls[0] + 1
        raise GraphError(f"PR({at + 1}) is {starts[at]}, less than PR({at}), which is {starts[at - 1]}")
    return starts, leading_integers("AR", ar, int(starts[n]), 1, n) - np.int32(1)
