"""The clauses for a core. Each free edge is a variable, true if the circuit uses it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np

from pyhc.adjacency import Indices, stable_order
from pyhc.fast.methods.reduce.core import Core
from pyhc.fast.methods.reduce.kernels import NONE, Pieces, zeros

Clause = list[int]

_MOST_SPELLED_OUT = {1: 8, 2: 6}  # literals for which "at most k" is a clause for every k + 1 of them
_LONGEST_DOUBLED_CUT = 12


class Formula:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._tails, self._heads = tails, heads = core.free.tails(), core.free.heads
        self.edge_count = self._variable_count = len(heads) // 2
        # Ordered by their lower end and then their higher, the two arcs of an edge come together.
        by_edge = stable_order(np.maximum(tails, heads))
        by_edge = by_edge[stable_order(np.minimum(tails, heads)[by_edge])]
        self._variable = zeros(len(heads))
        self._variable[by_edge] = 1 + np.arange(len(heads)) // 2

    def degree_clauses(self) -> Iterator[Clause]:
        """Each vertex has as many edges as it demands: in a digraph, one arc in and one arc out.

        No cycle has length two, since the core has no free edge beside a fixed one.
        """
        records = pairwise(self._core.free.starts.tolist())
        for (start, end), demand in zip(records, self._core.demands().tolist(), strict=True):
            edges = self._variable[start:end].tolist()
            if len(edges) <= _MOST_SPELLED_OUT[demand]:
                yield from _at_least(demand, edges)
                yield from map(list, combinations([-edge for edge in edges], demand + 1))
            else:
                yield from self._counter(demand, edges)

    def links(self, model: list[int]) -> Indices:
        """The cycle cover that a model stands for."""
        is_true = np.array(model[: self.edge_count], np.int32) > 0
        used = np.flatnonzero(is_true[self._variable - 1])
        tails, links = self._tails[used], self._core.fixed_links()
        is_second = (np.diff(tails, prepend=NONE) == 0) | (self._core.partner[tails] != NONE)
        links[tails, is_second.view(np.int8)] = self._heads[used]
        return links

    def cut_clauses(self, cycles: Pieces) -> Iterator[Clause]:
        """A circuit leaves each of these cycles, and enters it."""
        owners = cycles.piece_of[self._tails]
        arcs = np.flatnonzero(owners != cycles.piece_of[self._heads])
        arcs = arcs[stable_order(owners[arcs])]
        bounds = owners[arcs].searchsorted(np.arange(cycles.total + 1))
        side = self._core.side
        for start, end in pairwise(bounds[: 2 if cycles.total == 2 else None].tolist()):
            cut = arcs[start:end]
            edges = self._variable[cut]
            if side is None:
                yield from _at_least(2 if 0 < len(cut) <= _LONGEST_DOUBLED_CUT else 1, edges.tolist())
            else:
                # The cycle's two sides demand equally many edges, so as many leave from one as from
                # the other. In a digraph those are the arcs out and the arcs in.
                is_way_in = side[self._tails[cut]]
                yield edges[is_way_in].tolist()
                yield edges[~is_way_in].tolist()

    def _counter(self, demand: int, edges: list[int]) -> Iterator[Clause]:
        """Exactly ``demand`` edges, in linear size: new variables count those that are true so far."""
        yield edges
        one = edges[0]  # at least one so far
        two: int | None = None
        for edge in edges[1:]:
            earlier_one, earlier_two, one = one, two, self._new_variable()
            yield from ([-earlier_one, one], [-edge, one], [-one, earlier_one, edge])
            if demand == 1:
                yield [-earlier_one, -edge]
                continue
            two = self._new_variable()
            yield from ([-earlier_one, -edge, two], [-two, earlier_one])
            if earlier_two is None:
                yield [-two, edge]
            else:
                yield from ([-earlier_two, two], [-two, earlier_two, edge], [-earlier_two, -edge])
        if two is not None:
            yield [two]

    def _new_variable(self) -> int:
        self._variable_count += 1
        return self._variable_count


def _at_least(count: int, literals: list[int]) -> Iterator[Clause]:
    """There must be at least ``count - 1`` literals."""
    return map(list, combinations(literals, len(literals) - count + 1))
