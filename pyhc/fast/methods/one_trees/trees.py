"""Minimum spanning trees under potentials: of listed edges, and of all the pairs of points."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Indices, Integers, Weights, arc_keys
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work
from pyhc.fast.kernels import load, zeros
from pyhc.fast.methods.cuts.network import distinct
from pyhc.fast.structure.space import Space

kernels = load("one_trees")

_STEP_WORK, _WORK_PER_TICK = 1 << 20, 80
_HEAVIEST = np.iinfo(np.int64).max


class CostedEdges(NamedTuple):
    tails: Indices
    heads: Indices
    costs: Weights

    def take(self, chosen: Integers) -> CostedEdges:
        return CostedEdges(self.tails.take(chosen), self.heads.take(chosen), self.costs.take(chosen))

    def weights(self, potentials: Weights) -> Weights:
        weights: Weights = self.costs + potentials.take(self.tails) + potentials.take(self.heads)
        return weights


class Components:
    """A forest that grows. ``labels`` numbers the component of each point, from 0 to ``count`` - 1."""

    def __init__(self, labels: Indices) -> None:
        self.labels, self.count = labels.copy(), int(labels.max()) + 1

    def join(self, tails: Indices, heads: Indices, weights: Weights) -> Indices:
        """Add a minimum spanning forest of these edges, and return their places."""
        taken, chosen = kernels.span_forest(self.labels, self.count, tails, heads, weights)
        if taken == kernels.boruvka.out_of_memory:
            raise MemoryError("the Held-Karp bound ran out of memory")
        self.count -= taken
        places: Indices = chosen[:taken]
        return places


def distinct_pairs(pairs: Indices) -> tuple[Indices, Indices]:
    """From a row of tails and a row of heads, each edge once, with its lesser end as the tail."""
    keys = distinct(arc_keys(pairs[0], pairs[1], directed=False))
    return (keys >> 32).astype(np.int32), (keys & 0xFFFFFFFF).astype(np.int32)


def tree_of_all_pairs(space: Space, boost: int, potentials: Weights, labels: Indices) -> Work[CostedEdges]:
    """The lightest edges that join the components with these labels. Costs are multiplied by ``boost``."""
    forest, floors, pairs = Components(labels), np.full(len(labels), -_HEAVIEST), [zeros(2, 0)]
    while forest.count > 1:
        summaries = kernels.summarise_cells(potentials, forest.labels, len(space.boxes))
        state = space.boxes, boost, potentials, forest.labels, summaries, floors
        exits, done = np.full((forest.count, 3), _HEAVIEST), zeros(1)
        while done[0] < len(labels):
            work = kernels.find_exits(*space.metric, *state, exits, done, _STEP_WORK)
            yield Step(ticks=50 + work / _WORK_PER_TICK)
        ends = exits[:, 1:].T.astype(np.int32)
        pairs.append(ends[:, forest.join(ends[0], ends[1], exits[:, 0])])
    tails, heads = np.hstack(pairs)
    return CostedEdges(tails, heads, boost * space.costs(tails, heads))
