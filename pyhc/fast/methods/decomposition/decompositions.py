"""Nice path and tree decompositions (Kloks, 1994), made from an elimination order, with their likely cost."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.fast.kernels import load
from pyhc.fast.methods.decomposition.model import Model

kernels = load("decomposition")

MAX_WIDTH: int = kernels.instructions.max_width
# Units of work between steps. A unit is what one state of a table costs, some ten or twenty nanoseconds.
SLICE = 600_000

_COST_OF_A_KEY_WORD = 0.3  # beyond the first, as a share of a state's cost
_NO_MEMBERS = np.empty(0, np.int32)


class Decomposition(NamedTuple):
    labels: Indices  # of the nodes, in postorder, as in instructions.f90
    work: NDArray[np.float64]  # of each node, if every state that degrees allow arises
    cost: float
    width: int  # the largest bag
    members: int  # of all the bags together


def path_labels(order: Indices) -> Indices:
    """The path decomposition that forgets the vertices in this order."""
    return np.concatenate([[kernels.instructions.leaf_node], order], dtype=np.int32)


def tree_labels(model: Model, order: Indices) -> Indices:
    """The tree decomposition that does so, with a subtree for each component of the forgotten vertices."""
    room, length = kernels.decompose_as_tree(model.graph.starts, model.graph.heads, order)
    labels: Indices = room[:length]
    return labels


def estimated(model: Model, labels: Indices, end_weight: float) -> Decomposition | None:
    """None if it is too wide. A path end counts as ``end_weight`` states, and any other degree as one."""
    starts, heads, _ = model.graph
    work, bag_ends, width, key_words = kernels.estimate(
        starts, heads, model.forced, labels, end_weight, _NO_MEMBERS
    )
    if width > MAX_WIDTH:
        return None
    work *= 1 + _COST_OF_A_KEY_WORD * (key_words - 1)
    return Decomposition(labels, work, float(work.sum()), width, int(bag_ends[-1]))
