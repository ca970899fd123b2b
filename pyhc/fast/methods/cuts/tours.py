"""The local search of branch and cut: chained Lin-Kernighan on a network, which the LP may guide."""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.methods.cuts.incumbent import Hint, Incumbent
from pyhc.fast.methods.cuts.network import NONE, Least, chunks, distinct, exact_sum, numbers
from pyhc.fast.methods.tours.candidates import by_alpha, nearest_among
from pyhc.fast.methods.tours.merging import merged
from pyhc.fast.methods.tours.problem import NO_METRIC, Edges, Forest, Listing, Problem
from pyhc.fast.methods.tours.search import STEP_TICKS, LinKernighan
from pyhc.fast.seeds import substream
from pyhc.fast.structure.space import Metric
from pyhc.fast.switches import is_on
from pyhc.machine import check_room_for_scipy

_CANDIDATES_PER_NODE = 7
_GUIDED_CANDIDATES_PER_NODE = 5
_BRIDGES_PER_NODE, _MOST_EDGES_PER_NODE = 2, 10
_ASCENT_ROUNDS = 50
_BITS_KEPT = 20
_DETOUR = 2  # times the distance that the landmarks show
_LEAST_NODES_FOR_LANDMARKS = 1000  # below this, loading SciPy takes longer than they save
_QUICK_STEP_CUTS, _STEP_CUTS = 3, 5
_LEAST_TICKS, _MOST_DESCENT_TICKS = 8, 200  # for each node
_GREEDY_ENTRIES = 50  # the work of the greedy tour for each edge, as array entries
_SHARE_OF_FRESH_STARTS = 0.7


class TourSearch:
    """Offers its tours to the incumbent. A missing edge counts as a very dear one."""

    def __init__(self, incumbent: Incumbent, largest_cost: int, seed: int) -> None:
        self._incumbent = incumbent
        self._network = network = incumbent.network
        self._missing = min((1 << 60) // (network.size + 64), 2 * (largest_cost + 1) * network.size)
        self._shift = _spare_bits(incumbent, 2 * largest_cost * network.size // (self._missing + 1))
        self._costs = incumbent.costs >> self._shift if self._shift else incumbent.costs
        listing = Listing(self._missing, network.starts, network.heads, self._costs)
        potentials, fixed = np.zeros(network.size, np.int64), self._edges(network.fixed)
        self._problem = Problem(NO_METRIC, listing, potentials, fixed, network.split_offset)
        self._search = LinKernighan(self._problem, substream(seed, "cuts kicks"))
        self._is_fixed = np.zeros(len(network.tails), bool)
        self._is_fixed[network.fixed] = True
        self.nearest = Least(network, _CANDIDATES_PER_NODE)

    def survey(self) -> Work[None]:
        """Find the cheapest edges at each node, which also give a first bound."""
        for chunk in chunks(len(self._network.tails)):
            is_free = ~self._is_fixed[chunk]
            self.nearest.offer(
                numbers(chunk.start, chunk.stop)[is_free], self._incumbent.costs[chunk][is_free]
            )
            yield pause_after(2 * len(is_free))
        least = self.nearest.scores[:, : 1 if self._network.split_offset else 2]
        self._incumbent.raise_bound(-(-exact_sum(least.ravel()) // 2))

    def start(self) -> Work[None]:
        """Make a tour of cheap edges, and take it to a local optimum."""
        edges = self.nearest.distinct()
        # A node with no choice of edges goes first.
        is_pressed = self.nearest.edges[:, 1 if self._network.split_offset else 2] == NONE
        has_choice = ~(is_pressed[self._network.tails[edges]] | is_pressed[self._network.heads[edges]])
        walk = self._greedy(edges[np.lexsort((self._incumbent.costs[edges], has_choice))])
        self._incumbent.offer(walk)
        yield pause_after(_GREEDY_ENTRIES * len(edges))
        yield from self.descend(walk)

    def descend(self, walk: Indices) -> Work[None]:
        """Take a walk to a local optimum, among the cheapest edges."""
        edges, own = self.nearest.edges, numbers(len(walk))[:, None]
        near = np.where(edges == NONE, NONE, self._network.tails[edges] + self._network.heads[edges] - own)
        yield from self._improve(walk, near, 0, _QUICK_STEP_CUTS)

    def polish(self, ticks: float) -> Work[None]:
        """Kick the incumbent for about so many ticks, among the alpha-nearest edges."""
        is_sparse = len(self._costs) <= _MOST_EDGES_PER_NODE * self._network.size
        if is_sparse and self._network.size >= _LEAST_NODES_FOR_LANDMARKS and is_on("landmarks"):
            yield from self._place_landmarks()
        free = numbers(len(self._costs))[~self._is_fixed] if is_sparse else self.nearest.distinct()
        edges = yield from self._connected(free)
        edges = distinct(
            np.concatenate([edges, self._incumbent.edges[~self._is_fixed[self._incumbent.edges]]])
        )
        costs = self._costs[edges].clip(-self._missing, self._missing)
        near, ranked = yield from by_alpha(
            self._problem, self._edges(edges), costs, _ASCENT_ROUNDS, 3 if is_sparse else 1
        )
        self._problem.potentials[:] = self._problem.potentials.clip(-self._missing, self._missing)
        # An initial tour may be any at all, and too poor to repair.
        yield from self._afresh(edges[ranked], near, ticks / 2)
        yield from self._improve(self._incumbent.walk, near, ticks / 2, _STEP_CUTS)

    def follow(self, hint: Hint, ticks: float) -> Work[None]:
        """Search among the edges that the LP favours: from a tour near its point, and from the incumbent."""
        self._problem.potentials[:] = np.ldexp(-hint.node_duals, -self._shift).clip(
            -self._missing, self._missing
        )
        ranked = hint.edges[np.lexsort((hint.reduced_costs, -hint.values.round(3)))]
        ranked = ranked[~self._is_fixed[ranked]]
        favoured = nearest_among(
            self._network.size, self._edges(ranked), numbers(len(ranked)), _GUIDED_CANDIDATES_PER_NODE
        )
        yield from self._afresh(ranked, favoured, _SHARE_OF_FRESH_STARTS * ticks)
        if not self._incumbent.is_proved:
            rest = (1 - _SHARE_OF_FRESH_STARTS) * ticks
            yield from self._improve(self._incumbent.walk, favoured, rest, _STEP_CUTS, heat=1)

    def _place_landmarks(self) -> Work[None]:
        """Make a missing edge dearer the further apart its ends are, so that moves can draw them together.

        Distances to landmarks bound that from below (Goldberg and Harrelson, 2005). Each is the node that is
        farthest from those before.
        """
        check_room_for_scipy()
        from scipy.sparse import csgraph, csr_array

        network, lengths = self._network, self._costs - float(self._costs.min()) + 1
        graph = csr_array((lengths, network.heads, network.starts), (network.size,) * 2)
        rows = [np.zeros(network.size)]
        for _ in range(4):
            landmark = np.min(rows[1:] or rows, axis=0).argmax()
            rows.append(csgraph.dijkstra(graph, directed=False, indices=landmark))
            yield pause_after(20 * len(lengths))
        places = (_DETOUR * np.column_stack(rows[2:])).clip(0, self._missing // 4)
        self._use(NO_METRIC._replace(xyz=places, offset=self._missing))

    def _use(self, metric: Metric) -> None:
        self._problem = self._search.problem = self._problem._replace(metric=metric)

    def _afresh(self, ranked: Indices, near: Indices, ticks: float) -> Work[None]:
        """From a greedy tour. With landmarks, its missing edges first count as detours, not as forbidden."""
        if (strict := self._problem.metric) is NO_METRIC or not is_on("lin_kernighan"):
            return (yield from self._improve(self._greedy(ranked), near, ticks, _STEP_CUTS))
        long_edge = float(np.quantile(self._costs, 0.9))
        self._use(strict._replace(offset=max(-self._missing, min(long_edge, self._missing))))
        yield from self._improve(self._greedy(ranked), near, ticks / 2, _STEP_CUTS)
        self._use(strict)
        yield from self._improve(self._search.walk.copy(), near, ticks / 2, _STEP_CUTS)

    def _edges(self, numbered: Indices) -> Edges:
        return Edges(self._network.tails[numbered], self._network.heads[numbered])

    def _greedy(self, ranked: Indices) -> Indices:
        paths = self._problem.fixed_paths()
        paths.take(Edges(self._network.tails, self._network.heads), ranked)
        return self._problem.joined(paths.links)

    def _connected(self, edges: Indices) -> Work[Indices]:
        """With the cheapest edges between their components, as in Boruvka's algorithm. Clusters need them."""
        network, forest = self._network, Forest(self._network.size, paths_only=False)
        whole, new = Edges(network.tails, network.heads), np.concatenate([network.fixed, edges])
        while len(new):
            forest.take(whole, new)
            roots, bridges = forest.roots(), Least(network, _BRIDGES_PER_NODE)
            for chunk in chunks(len(network.tails) if np.ptp(roots) else 0):
                crosses = np.flatnonzero(roots[network.tails[chunk]] != roots[network.heads[chunk]])
                bridges.offer((chunk.start + crosses).astype(np.int32), self._incumbent.costs[chunk][crosses])
                yield pause_after(2 * (chunk.stop - chunk.start))
            edges = np.concatenate([edges, new := bridges.distinct()])
        return edges

    def _improve(
        self, walk: Indices, near: Indices, ticks: float, step_cuts: int, heat: float = 0
    ) -> Work[None]:
        if not is_on("lin_kernighan"):
            self._incumbent.offer(walk)
            return
        search, overdraft = self._search, _MOST_DESCENT_TICKS * len(walk)
        yield from search.load(walk, near)
        slack, cooling = heat * np.quantile(np.abs(self._problem.legs(walk)), 0.7), ticks / 3
        while ticks > -overdraft * search.is_descending and not self._incumbent.is_proved:
            search.slack = int(slack * max(0, ticks - cooling) / (2 * cooling or 1))
            step = search.advance(min(max(ticks, _LEAST_TICKS * len(walk)), STEP_TICKS), step_cuts)
            ticks -= step.ticks
            self._incumbent.offer(search.walk)
            yield step
        if len(self._incumbent.walk) and is_on("tour_merging") and not self._incumbent.is_proved:
            self._incumbent.offer((yield from merged(self._problem, self._incumbent.walk, search.walk)))


def _spare_bits(incumbent: Incumbent, excess: int) -> int:
    """How many low bits of the costs to drop, so that a missing edge can outweigh a tour.

    A dense graph seldom misses one. Where the usual costs are small beside the largest, none can be spared.
    """
    costs, size = incumbent.costs, incumbent.network.size
    if len(costs) > size * size // 5:
        return 0
    usual = int(np.quantile(np.abs(costs[:: len(costs) // 1000 + 1]), 0.25))
    return max(0, min(excess.bit_length(), usual.bit_length() - _BITS_KEPT))
