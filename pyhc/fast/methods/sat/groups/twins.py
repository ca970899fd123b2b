"""Twins: fixed edges whose ends have the same neighbours, as do twin vertices of a digraph.

Twins can trade places in a circuit, and a solver would try every way to place them. To break that symmetry
the first stands for them all, and takes as many edges as there are twins. Cycles through twins merge by 2-opt
moves.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from pyhc.backends.steps import Work, pause_after
from pyhc.fast.kernels import NONE
from pyhc.fast.methods.sat.formula import Formula
from pyhc.fast.methods.sat.variables import Clause
from pyhc.fast.seeds import subseed
from pyhc.fast.structure.contraction import ContractedGraph


class TwinGroup:
    """One end of each of some twins."""

    def __init__(self, formula: Formula, members: list[int]) -> None:
        self.members, self._variables = members, formula.variables
        self._edges = [formula.edges_at(member) for member in members]
        self.stand_ins = {edge: [self._edges[0][w]] for edges in self._edges for w, edge in edges.items()}

    def clauses(self) -> Iterator[Clause]:
        first, *others = self._edges
        yield from self._variables.exactly(len(self.members), list(first.values()))
        yield from ([-edge] for edges in others for edge in edges.values())

    def used_edges(self, model: list[int]) -> list[int]:
        chosen = [neighbour for neighbour, edge in self._edges[0].items() if model[edge - 1] > 0]
        return [edges[neighbour] for edges, neighbour in zip(self._edges, chosen, strict=True)]


def find_twins(contracted: ContractedGraph) -> Work[list[list[int]]]:
    """Two lists for each set of twins: their ends on one side, and on the other.

    No neighbour could use two of its edges to them: it has a fixed edge, and is in no list itself.
    """
    starts, heads, _ = contracted.free
    candidates = _likely_twins(contracted)
    yield pause_after(2 * len(heads) + 20 * contracted.size)
    alike = defaultdict(list)
    for v in candidates:
        ends = v, int(contracted.partner[v])
        alike[tuple(frozenset(heads[starts[end] : starts[end + 1]].tolist()) for end in ends)].append(ends)
    found: list[list[int]] = []
    is_barred = contracted.partner == NONE
    for (one, other), twins in sorted(alike.items(), key=lambda item: -len(item[1])):
        if 1 < len(twins) < min(len(one), len(other)) and not is_barred[list(one | other)].any():
            is_barred[twins] = True
            found += map(list, zip(*twins, strict=True))
    return found


def _likely_twins(contracted: ContractedGraph) -> list[int]:
    """One end of each fixed edge that shares with another the sums of random labels round its ends."""
    labels = np.random.default_rng(subseed(0, "twins")).integers(1 << 32, size=contracted.size)
    sums = np.diff(np.concatenate([[0], labels[contracted.free.heads].cumsum()])[contracted.free.starts])
    ends = np.flatnonzero((contracted.partner != NONE) & (sums < sums[contracted.partner]))
    _, kind, counts = np.unique(
        sums[ends] + 3 * sums[contracted.partner[ends]], return_inverse=True, return_counts=True
    )
    likely: list[int] = ends[counts[kind] > 1].tolist()
    return likely
