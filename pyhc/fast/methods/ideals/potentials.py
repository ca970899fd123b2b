"""Reduced costs, from the duals of the assignment problem, which the Hungarian method finds (Kuhn, 1955).

Every path leaves and enters each vertex once, so what is taken from a whole row or column is taken from every
path alike. What is left of a partial path's cost is then a fair measure of how much it has wasted.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from pyhc.backends.steps import Work, pause_after
from pyhc.fast.methods.ideals.layers import NO_ARC, NO_CEILING, Words
from pyhc.fast.switches import is_on

_ENTRIES_PER_PASS = 1200  # what NumPy's calls cost besides their entries


def reduced(costs: Words, is_arc: NDArray[np.bool_]) -> Work[tuple[Words, int]]:
    """Costs of which none is negative, and what a circuit costs more. Each row and column has an arc."""

    def least(table: Words, axis: int) -> Words:
        return np.asarray(table.min(axis=axis, where=is_arc, initial=NO_CEILING, keepdims=True))

    floors = least(costs, 0)
    costs, offset = np.where(is_arc, costs - floors, NO_ARC), sum(floors.ravel().tolist())
    if not is_on("assignment_bound"):
        return costs, offset
    # Floats only suggest the columns' duals. The rows' are then exact, and so is the bound.
    duals = yield from _column_duals(np.where(is_arc, costs, np.inf))
    of_columns = np.maximum(duals, -float(costs.max())).astype(np.int64)
    of_rows = least(costs - of_columns, 1)
    gain = sum(of_columns.tolist()) + sum(of_rows.ravel().tolist())
    if gain < 0:  # a path's reduced cost might then overflow
        return costs, offset
    return np.where(is_arc, costs - of_columns - of_rows, NO_ARC), offset + gain


def _column_duals(costs: NDArray[np.float64]) -> Work[NDArray[np.float64]]:
    """By a shortest augmenting path from each row (Tomizawa, 1971). None is positive."""
    n = len(costs)
    duals, row_of = np.zeros(n), np.full(n, -1)
    for start in range(n):
        distances, came_from, is_open = costs[start] - duals, np.full(n, -1), np.ones(n, bool)
        while True:
            waiting = np.where(is_open, distances, np.inf)
            if (reach := waiting.min()) == np.inf:
                return duals
            nearest = np.flatnonzero(waiting == reach)
            if (row := row_of[column := nearest[row_of[nearest].argmin()]]) < 0:
                break
            is_open[column] = False
            onward = costs[row] - duals + (reach - costs[row, column] + duals[column])
            is_nearer = is_open & (onward < distances)
            distances[is_nearer], came_from[is_nearer] = onward[is_nearer], column
        duals[~is_open] -= np.maximum(reach - distances[~is_open], 0)
        while came_from[column] >= 0:
            row_of[column], column = row_of[came_from[column]], came_from[column]
        row_of[column] = start
        yield pause_after((n + 1 - int(is_open.sum())) * (n + _ENTRIES_PER_PASS))
    return duals
