"""What the kernels are told of a problem, and the forests that they grow on it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.kernels import blanks, load, zeros
from pyhc.fast.structure.space import Metric

kernels = load("tours")

Costs = NDArray[np.int64]

CHUNK = 1 << 19  # edges dealt with in one step
NO_METRIC = Metric(kernels.edge_costs.listed, 0, 0, np.zeros((1, 3)))
_ENDS_TRIED = 600


class Listing(NamedTuple):
    """A network's edges in CSR form, and what any other pair costs."""

    missing: int = 0
    starts: Indices = zeros(1)
    heads: Indices = zeros(1)
    costs: Costs = np.zeros(1, np.int64)


class Edges(NamedTuple):
    tails: Indices
    heads: Indices

    def take(self, chosen: Indices) -> Edges:
        return Edges(self.tails[chosen], self.heads[chosen])


class Problem(NamedTuple):
    """An undirected tour is sought, with costs from the metric or else from the listing."""

    metric: Metric
    listing: Listing
    potentials: Costs  # of each node, which are added to its edges' costs
    fixed: Edges  # disjoint paths, which every tour holds
    split_offset: int = 0  # as in a digraph's network

    @property
    def size(self) -> int:
        return len(self.potentials)

    def view(self) -> tuple[Any, ...]:
        """The kernels' first arguments."""
        return *self.metric, *self.listing, self.potentials

    def fixed_paths(self) -> Forest:
        paths = Forest(self.size, paths_only=True)
        paths.take(self.fixed, np.arange(len(self.fixed.tails), dtype=np.int32))
        return paths

    def legs(self, walk: Indices) -> Costs:
        legs: Costs = kernels.leg_costs(*self.view(), walk)
        return legs

    def joined(self, links: Indices, ends_tried: int = _ENDS_TRIED) -> Indices:
        """A closed walk through all the paths that the links make, which may use missing edges."""
        walk: Indices = kernels.join_paths(*self.view(), self.split_offset, ends_tried, links)
        return walk


class Forest:
    """Kruskal's algorithm. If it may make only paths, it is the greedy heuristic."""

    def __init__(self, size: int, paths_only: bool) -> None:
        self._paths_only = paths_only
        self.sets, self.times = blanks(size), np.full(size, np.iinfo(np.int32).max, np.int32)
        self.degrees, self.links = zeros(size), blanks(size, 2)

    def take(self, edges: Edges, ranked: Indices) -> None:
        if len(ranked):
            state = self.sets, self.times, self.degrees, self.links
            kernels.grow_forest(*edges, ranked, self._paths_only, *state)

    def roots(self) -> Indices:
        """For each node, one that stands for its tree."""
        roots: Indices = np.where(self.sets < 0, np.arange(len(self.sets), dtype=np.int32), self.sets)
        while ((higher := roots[roots]) != roots).any():
            roots = higher
        return roots

    def grow(self, edges: Edges, ranked: Indices) -> Work[None]:
        for first in range(0, len(ranked), CHUNK):
            self.take(edges, part := ranked[first : first + CHUNK])
            yield pause_after(len(part))


def ranking(scores: NDArray[Any]) -> Indices:
    """Nearly `argsort`, and several times quicker: it sorts each score's leading 32 bits with its index."""
    keys = scores.astype(np.float32).view(np.int32)
    keys ^= (keys >> 31) & 0x7FFFFFFF  # so that negative floats are in order as integers
    packed = keys.astype(np.int64)
    packed <<= 32
    packed |= np.arange(len(keys))
    packed.sort()
    return packed.astype(np.int32)
