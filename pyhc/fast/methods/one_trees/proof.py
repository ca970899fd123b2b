"""Branch and cut over a complete graph on points, of which the network lists only a few pairs."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import closing
from fractions import Fraction
from itertools import count

import numpy as np

from pyhc.adjacency import Indices, Weights, arc_keys
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Exact, Request, Search, Step
from pyhc.backends.steps import Work, advance, pause_after
from pyhc.fast.methods.cuts.incumbent import Hint, Incumbent
from pyhc.fast.methods.cuts.memory import MemoryBudget
from pyhc.fast.methods.cuts.network import build_network, numbers
from pyhc.fast.methods.cuts.tours import TourSearch
from pyhc.fast.methods.one_trees.trees import distinct_pairs, kernels
from pyhc.fast.structure.space import Space
from pyhc.fast.structure.tolerance import FLOAT_TOLERANCE
from pyhc.fast.switches import is_on
from pyhc.metrics import Floats
from pyhc.reductions.closing import closed, closed_tour

_BITS_IN_A_SUM = 61
_PAIRS_PER_STEP = 1 << 18


class _Pairs:
    """All the pairs of points that are not required, with whole costs. Floats are rounded down to ``unit``.

    That loses less than 10**-10 of a tour through a few thousand points, since none is shorter than an edge.
    """

    def __init__(self, instance: Instance, space: Space) -> None:
        assert instance.points is not None
        self._points, self._n = instance.points, instance.graph.vertex_count
        self._metric = space.metric._replace(xyz=space.metric.xyz[space.ranks()])
        self._space_unit = space.unit
        self._required = arc_keys(*distinct_pairs(np.array(instance.required, np.int32).reshape(-1, 2).T))
        each = numbers(self._n)
        longest = 2 * self._points.distances(0 * each, each).max().item()
        self._exponent = math.frexp(longest)[1] + self._n.bit_length() - _BITS_IN_A_SUM
        self.unit: Exact = 1 if self._points.is_integral else Fraction(2) ** self._exponent
        self.largest = int(longest / Fraction(self.unit)) + 2

    def costs(self, tails: Indices, heads: Indices) -> Weights:
        distances = self._points.distances(tails, heads)
        return (
            distances if self._points.is_integral else np.ldexp(distances, -self._exponent).astype(np.int64)
        )

    def within(self, reaches: Floats) -> Iterator[tuple[Indices, Indices, Weights]]:
        """The reaches are stretched a little, since the kernel rounds in its own way."""
        n, reaches = self._n, reaches[: self._n] * float(self.unit / self._space_unit)
        whole = (reaches + 1e-12 * np.abs(reaches) + 2).clip(-(2.0**61), 2.0**61).astype(np.int64)
        first = 0
        while first < n:
            last = min(first + _PAIRS_PER_STEP // (n - first), n - 1)
            found, pairs = kernels.pairs_in_reach(*self._metric, whole, first, last)
            tails, heads = pairs[:, :found]
            if len(self._required):
                tails, heads = pairs[:, :found][:, ~np.isin(arc_keys(tails, heads), self._required)]
            yield tails, heads, self.costs(tails, heads)
            first = last + 1

    def grain(self, has_free_end: bool) -> Work[int]:
        """As `cost_grain`. Taking an amount from the edges at a point is fair only if its degree is known."""
        each, grain = numbers(self._n), 0
        potentials = self.costs(0 * each, each) * (not has_free_end)
        potentials[0] = 0
        for tail in range(self._n - 1 if is_on("cost_grain") else 0):
            heads = each[tail + 1 :]
            rest = self.costs(0 * heads + tail, heads) - potentials[tail] - potentials[heads]
            if (grain := math.gcd(grain, int(np.gcd.reduce(rest)))) == 1:
                break
            yield pause_after(5 * len(rest))
        return grain or 1


class _GrowingSearch:
    """The local search of a network that pricing may replace."""

    def __init__(self, incumbent: Incumbent, largest_cost: int, seed: int) -> None:
        self._incumbent, self._largest_cost, self._seeds = incumbent, largest_cost, count(seed)

    def follow(self, hint: Hint, ticks: float) -> Work[None]:
        return TourSearch(self._incumbent, self._largest_cost, next(self._seeds)).follow(hint, ticks)


def prove_over_all_pairs(
    instance: Instance,
    space: Space,
    candidates: Indices,
    bound: Exact,
    best_tour: Callable[[], Indices],
    request: Request,
    memory: MemoryBudget,
) -> Search:
    """The LP starts with the ``candidates``, a row of tails and a row of heads."""
    from pyhc.fast.methods.cuts.tree import prove

    n, pairs, tour = instance.graph.vertex_count, _Pairs(instance, space), best_tour().copy()
    tails, heads = distinct_pairs(np.hstack([candidates, [tour, np.roll(tour, 1)]]))
    sparse = Instance.from_pairs(n, tails, heads, False, pairs.costs(tails, heads))
    reduction = closed(sparse._replace(ends=instance.ends, required=instance.required))
    graph, weights = reduction.instance.graph, reduction.instance.costs
    assert weights is not None
    network, costs = yield from build_network(graph, weights)
    grain = yield from pairs.grain(None in (instance.ends or ()))
    incumbent = Incumbent(network, costs, grain, 0 if isinstance(pairs.unit, int) else FLOAT_TOLERANCE / 2)
    has_hub = instance.ends is not None

    def adopt(tour: Indices) -> None:
        """Pricing may not have listed all its edges yet. Its cost is a limit even so."""
        incumbent.offer(closed_tour(instance, tour))
        cost = int(pairs.costs(tour, np.roll(tour, 1))[has_hub:].sum())
        incumbent.lower_limit(cost - int(reduction.offset), cost)

    seed = request.options.seed
    columns = np.flatnonzero(network.heads != (n if has_hub else -1)).astype(np.int32)
    search = prove(incumbent, columns, seed, memory, _GrowingSearch(incumbent, pairs.largest, seed), pairs)
    adopt(tour)
    with closing(incumbent.reported(search, lambda least: least + int(reduction.offset))) as steps:
        while isinstance(step := advance(steps), Step):
            rows = None if step.circuits is None else reduction.lift(step.circuits)
            least = bound if step.bound is None else step.bound * pairs.unit
            yield Step(rows, bound=least if least > bound else None, ticks=step.ticks)
            if not np.array_equal(tour, latest := best_tour()):
                adopt(tour := latest.copy())
    return step
