"""The clauses for a contracted graph. Each free edge is a variable, true if the circuit uses it."""

from __future__ import annotations

from collections.abc import Container, Iterator
from itertools import pairwise

import numpy as np

from pyhc.adjacency import Indices, arc_keys, stable_order
from pyhc.fast.kernels import NONE, zeros
from pyhc.fast.methods.sat.variables import Clause, Variables, at_least
from pyhc.fast.structure.contraction import ContractedGraph
from pyhc.fast.structure.traversal import PathsAndCycles

_LARGEST_CUT_NEEDING_TWO = 12  # "at least two" takes a clause an edge, so a larger cut gets "at least one"


class Formula:
    def __init__(self, contracted: ContractedGraph) -> None:
        self._contracted = contracted
        self._tails, self._heads = tails, heads = contracted.free.tails(), contracted.free.heads
        self.edge_count = len(heads) // 2
        self.variables = Variables(self.edge_count)
        # Ordered by their lower end and then their higher, the two arcs of an edge come together.
        by_edge = stable_order(np.maximum(tails, heads))
        by_edge = by_edge[stable_order(np.minimum(tails, heads)[by_edge])]
        self.edge_of = zeros(len(heads))  # the variable of each entry of the free heads
        self.edge_of[by_edge] = 1 + np.arange(len(heads)) // 2

    def edges_at(self, vertex: int) -> dict[int, int]:
        """The variable of the edge to each neighbour."""
        arcs = slice(*self._contracted.free.starts[vertex : vertex + 2])
        return dict(zip(self._heads[arcs].tolist(), self.edge_of[arcs].tolist(), strict=True))

    def degree_clauses(self, exempt: Container[int] = ()) -> Iterator[Clause]:
        """Each vertex has as many edges as it demands: in a digraph, one arc in and one arc out.

        No cycle has length two, since the contracted graph has no free edge beside a fixed one.
        """
        bounds = pairwise(self._contracted.free.starts.tolist())
        demands = self._contracted.demands().tolist()
        for vertex, (start, end) in enumerate(bounds):
            if vertex not in exempt:
                yield from self.variables.exactly(demands[vertex], self.edge_of[start:end].tolist())

    def rival_edges(self) -> list[list[int]]:
        """The pairs that would close a short cycle with two fixed edges: in a digraph, opposite arcs."""
        partner, tails, heads = self._contracted.partner, self._tails, self._heads
        if self._contracted.size <= 4:
            return []
        arcs = np.flatnonzero((partner[tails] != NONE) & (partner[heads] != NONE) & (tails < heads))
        keys = arc_keys(tails[arcs], heads[arcs])
        opposites = arc_keys(partner[tails[arcs]], partner[heads[arcs]], directed=False)
        _, ones, others = np.intersect1d(keys, opposites, assume_unique=True, return_indices=True)
        pairs: list[list[int]] = self.edge_of[arcs[np.column_stack([ones, others])[ones < others]]].tolist()
        return pairs

    def links(self, model: list[int]) -> Indices:
        """The 2-factor that a model stands for."""
        is_true = np.array(model[: self.edge_count], np.int32) > 0
        used = np.flatnonzero(is_true[self.edge_of - 1])
        tails, links = self._tails[used], self._contracted.fixed_links()
        is_second = (np.diff(tails, prepend=NONE) == 0) | (self._contracted.partner[tails] != NONE)
        links[tails, is_second.view(np.int8)] = self._heads[used]
        return links

    def cut_clauses(self, cycles: PathsAndCycles) -> Iterator[Clause]:
        """Subtour elimination: a circuit leaves each of these cycles, and enters it."""
        owners = cycles.component_of[self._tails]
        arcs = np.flatnonzero(owners != cycles.component_of[self._heads])
        arcs = arcs[stable_order(owners[arcs])]
        bounds = owners[arcs].searchsorted(np.arange(cycles.total + 1))
        side = self._contracted.side
        for start, end in pairwise(bounds[: 2 if cycles.total == 2 else None].tolist()):
            cut = arcs[start:end]
            edges = self.edge_of[cut]
            if side is None:
                yield from at_least(2 if 0 < len(cut) <= _LARGEST_CUT_NEEDING_TWO else 1, edges.tolist())
            else:
                # The cycle's two sides demand equally many edges, so as many leave from one as from
                # the other. In a digraph those are the arcs out and the arcs in.
                is_way_in = side[self._tails[cut]]
                yield edges[is_way_in].tolist()
                yield edges[~is_way_in].tolist()
