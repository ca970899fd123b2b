"""A plan is a programme for the tables, with what it is likely to cost."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Step
from pyhc.fast.kernels import load
from pyhc.fast.methods.decomposition.model import Model

kernels = load("decomposition")

WIDTHS_BY_KEY_WORDS = (16, 24, 32, 40, 50, 60)
MAX_WIDTH = WIDTHS_BY_KEY_WORDS[-1]
# Units of work between steps. A unit is what one state of a table costs, some ten or twenty nanoseconds.
SLICE = 600_000

_START_TABLE = -1
_COST_OF_A_KEY_WORD = 0.3
_NO_MEMBERS = np.empty(0, np.int32)


class Plan(NamedTuple):
    actions: Indices
    work: NDArray[np.float64]  # of each action, if every state that degrees allow arises
    cost: float
    width: int  # the largest bag
    members: int  # of all the bags together


def sweep_plan(model: Model, order: Indices, end_weight: float) -> Plan | None:
    """Settle the vertices in this order, in one table. None if that is too wide."""
    return _surveyed(model, np.concatenate([[_START_TABLE], order], dtype=np.int32), end_weight)


def tree_plan(model: Model, order: Indices, end_weight: float) -> Generator[Step, None, Plan | None]:
    """The same, with a table for each connected piece of the settled vertices."""
    actions, length = kernels.tree_programme(model.graph.starts, model.graph.heads, order)
    yield Step()
    return _surveyed(model, actions[:length], end_weight)


def _surveyed(model: Model, actions: Indices, end_weight: float) -> Plan | None:
    starts, heads, _ = model.graph
    work, bag_ends, width = kernels.survey(starts, heads, model.forced, actions, end_weight, _NO_MEMBERS)
    if width > MAX_WIDTH:
        return None
    work *= 1 + _COST_OF_A_KEY_WORD * bisect_left(WIDTHS_BY_KEY_WORDS, width)
    return Plan(actions, work, float(work.sum()), width, int(bag_ends[-1]))
