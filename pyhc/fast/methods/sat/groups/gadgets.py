"""A gadget as one constraint: a variable for each way to cross it, in place of one for each inner edge."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from pyhc.fast.methods.sat.formula import Formula
from pyhc.fast.methods.sat.variables import Clause, at_least
from pyhc.fast.structure.gadgets import Gadget


class GadgetGroup:
    def __init__(self, formula: Formula, gadget: Gadget) -> None:
        self.members, self._shape, self._variables = gadget.members, gadget.shape, formula.variables
        self._edges = [formula.edges_at(member) for member in self.members]
        inner = {(v, w): self._edges[v][self.members[w]] for v, w in self._shape.edges}
        self._inner_edges_of = {
            formula.variables.new(): [inner[pair] for pair in crossing.edges]
            for crossing in self._shape.crossings
        }
        self.stand_ins: dict[int, list[int]] = {edge: [] for edge in inner.values()}
        for choice, edges in self._inner_edges_of.items():
            for edge in edges:
                self.stand_ins[edge].append(choice)

    def clauses(self) -> Iterator[Clause]:
        """One crossing is chosen, and each member has as many outer edges as that leaves it in need of."""
        choices = list(self._inner_edges_of)
        yield from self._variables.exactly(1, choices)
        for member, edges in enumerate(self._edges):
            outer = [edge for edge in edges.values() if edge not in self.stand_ins]
            needs = {
                choice: each.needs[member]
                for choice, each in zip(choices, self._shape.crossings, strict=True)
            }
            for choice, need in needs.items():
                if need:
                    yield from ([-choice, *clause] for clause in at_least(need, outer))
            for count in range(1, max(needs.values()) + 2):
                allowing = [choice for choice, need in needs.items() if need >= count]
                yield from ([-edge for edge in some] + allowing for some in combinations(outer, count))

    def used_edges(self, model: list[int]) -> list[int]:
        return next(edges for choice, edges in self._inner_edges_of.items() if model[choice - 1] > 0)
