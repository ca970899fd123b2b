"""The Held-Karp bound (1970, 1971), by subgradient ascent on the points' potentials.

A path is a spanning tree. A circuit is one plus its heaviest edge, which weighs no less than the heaviest of
a minimum tree: so a *1-tree* here is a minimum tree with that edge twice, and needs no special point.

The ascent runs on a sparse graph, whose trees bound nothing. Now and then the tree of all pairs is found.
That gives a true bound, and its edges join the graph.
"""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Indices, Weights, arc_keys
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Exact, Step
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.methods.cuts.network import exact_sum, numbers
from pyhc.fast.methods.one_trees.trees import (
    Components,
    CostedEdges,
    distinct_pairs,
    kernels,
    tree_of_all_pairs,
)
from pyhc.fast.methods.tours.moats import find_moats, steered
from pyhc.fast.methods.tours.neighbours import costs_of, neighbours
from pyhc.fast.methods.tours.problem import Edges, Forest
from pyhc.fast.structure.space import Space

_WEIGHT_BITS, _MOST_BOOST_BITS = 50, 12
_EDGES_PER_TICK = 25
_FIRST_STEP, _LAST_STEP = 0.2, 0.004  # as shares of a cluster's moat
_STAGES, _ITERATIONS, _POINTS_PER_STAGE = 10, 15, 100
_GLOBE_MARGIN = 1e-7  # near the antipodes, an arcsine keeps only half of its digits


class Ascent:
    """Points have the space's numbers. Costs are boosted by a power of 2, so that potentials can be fine."""

    def __init__(self, instance: Instance, space: Space) -> None:
        if space.metric.rule == kernels.metrics.great_circle:
            space = space._replace(
                metric=space.metric._replace(scale=space.metric.scale * (1 - _GLOBE_MARGIN))
            )
        self._space, self._n, ranks = space, len(space.order), space.ranks()
        self._is_path = instance.ends is not None
        self._ends = [int(ranks[end]) for end in instance.ends or () if end is not None]
        # By the triangle inequality, no edge costs much more than two from one point.
        longest = 2 * int(space.costs(0 * ranks, ranks).max()) + 2
        self._boost = 1 << min(max(_WEIGHT_BITS - longest.bit_length(), 0), _MOST_BOOST_BITS)
        self._most_potential = min(longest * self._boost, 1 << 59)
        self._required = self._edges(
            *distinct_pairs(ranks[np.array(instance.required, np.int32).reshape(-1, 2).T])
        )
        forest = Components(numbers(self._n))
        forest.join(*self._required)
        self._labels = forest.labels
        self.graph = self._required.take(numbers(0))

    def first_bound(self) -> Work[None]:
        """Half the cost of each point's two cheapest edges."""
        nearest, each = (yield from self._space.nearest(2)), numbers(self._n)
        costs = np.concatenate([self._space.costs(each, heads) for heads in nearest.T])
        total = exact_sum(costs) - 2 * self._is_path * int(costs.max())
        yield Step(bound=self._in_distance(total * self._boost // 2), ticks=len(costs) / _EDGES_PER_TICK)

    def climb(self) -> Work[None]:
        """Yield a true bound at first, and after each stage. Few points get few: the LP is quicker."""
        yield from self.first_bound()
        edges = yield from neighbours(self._space, Forest(self._n, paths_only=True), per_quadrant=1)
        self.graph = CostedEdges(*edges, self._boost * (yield from costs_of(self._space, edges)))
        n, stages = self._n, min(self._n // _POINTS_PER_STAGE, _STAGES)
        potentials, heading = np.zeros(n), np.zeros(n)
        tree = yield from self._certify(potentials.astype(np.int64))
        moats = yield from find_moats(n, Edges(tree.tails, tree.heads), tree.costs)
        for steps in np.geomspace(_FIRST_STEP, _LAST_STEP, stages * _ITERATIONS).reshape(stages, _ITERATIONS):
            for step in steps:
                whole = potentials.astype(np.int64)
                places = Components(self._labels).join(*self.graph[:2], self.graph.weights(whole))
                yield Step(ticks=100 + len(self.graph.costs) / _EDGES_PER_TICK)
                excess = self._excess(self.graph.take(places), whole)[0]
                heading = steered(heading, moats, excess)
                potentials = (potentials + step * heading).clip(-self._most_potential, self._most_potential)
                yield pause_after(5 * n)
            yield from self._certify(potentials.astype(np.int64))

    def _certify(self, potentials: Weights) -> Work[CostedEdges]:
        tree = yield from tree_of_all_pairs(self._space, self._boost, potentials, self._labels)
        excess, repeated_cost = self._excess(tree, potentials)
        total = exact_sum(tree.costs) + exact_sum(self._required.costs) + repeated_cost
        # The product is split, since a point of high degree could overflow it.
        total += (int(excess @ (potentials >> 32)) << 32) + int(excess @ (potentials & 0xFFFFFFFF))
        yield Step(bound=self._in_distance(total), ticks=self._n / _EDGES_PER_TICK)
        places = Components(self._labels).join(*self.graph[:2], self.graph.weights(potentials))
        yield Step(ticks=len(self.graph.costs) / _EDGES_PER_TICK)
        is_new = ~np.isin(_keys(tree), _keys(self.graph.take(places)), assume_unique=True)
        yield pause_after(10 * self._n)
        self.graph = CostedEdges(
            *(np.append(old, new[is_new]) for old, new in zip(self.graph, tree, strict=True))
        )
        return tree

    def _excess(self, tree: CostedEdges, potentials: Weights) -> tuple[Weights, int]:
        """Each point's degree less 2, which is a subgradient; and the cost of the edge that counts twice."""
        ends, cost = list(self._ends), 0
        if not self._is_path:
            heaviest = tree.weights(potentials).argmax()
            ends, cost = [tree.tails[heaviest], tree.heads[heaviest]], int(tree.costs[heaviest])
        elif len(ends) < 2:
            lowest = potentials.argpartition(1)[:2].tolist()
            ends = [*ends, *(point for point in lowest if point not in ends)][:2]
        every_end = np.concatenate([*tree[:2], *self._required[:2], ends])
        return np.bincount(every_end, minlength=self._n) - 2, cost

    def _edges(self, tails: Indices, heads: Indices) -> CostedEdges:
        return CostedEdges(tails, heads, self._boost * self._space.costs(tails, heads))

    def _in_distance(self, total: int) -> Exact:
        """A float's last bit may differ between the kernels and NumPy, so each edge gives up one unit."""
        unit = self._space.unit
        return max(-(-total // self._boost) - (0 if isinstance(unit, int) else self._n), 0) * unit


def _keys(edges: CostedEdges) -> Weights:
    return arc_keys(edges.tails, edges.heads, False)
