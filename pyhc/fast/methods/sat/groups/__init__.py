"""A formula in which each of some groups of vertices is one constraint, in place of their degrees.

A group may do without the variables of some edges. It then says which literals stand for each: in every
model that describes a circuit with the edge, one of them is true.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

from pyhc.adjacency import Indices
from pyhc.fast.methods.sat.formula import Formula
from pyhc.fast.methods.sat.variables import Clause
from pyhc.fast.structure.traversal import PathsAndCycles


class Group(Protocol):
    members: list[int]
    stand_ins: dict[int, list[int]]  # by the variable of an edge

    def clauses(self) -> Iterator[Clause]: ...

    def used_edges(self, model: list[int]) -> Iterable[int]:
        """Those of the edges in ``stand_ins`` that the model's 2-factor has."""


class GroupedFormula:
    def __init__(self, formula: Formula, groups: Sequence[Group]) -> None:
        self._formula, self._groups = formula, groups
        self._stand_ins = {edge: literals for group in groups for edge, literals in group.stand_ins.items()}

    def first_clauses(self) -> Iterator[Clause]:
        """Those for a 2-factor that has none of the shortest cycles."""
        yield from self._formula.degree_clauses({v for group in self._groups for v in group.members})
        for group in self._groups:
            yield from group.clauses()
        for one, other in self._formula.rival_edges():
            if one not in self._stand_ins and other not in self._stand_ins:
                yield [-one, -other]

    def links(self, model: list[int]) -> Indices:
        """The 2-factor that a model stands for."""
        used = {edge for group in self._groups for edge in group.used_edges(model)}
        for edge in self._stand_ins:
            model[edge - 1] = edge if edge in used else -edge
        return self._formula.links(model)

    def cut_clauses(self, cycles: PathsAndCycles) -> Iterator[Clause]:
        """A circuit leaves each of these cycles, and enters it."""
        clauses = self._formula.cut_clauses(cycles)
        return map(self._with_stand_ins, clauses) if self._groups else clauses

    def _with_stand_ins(self, edges: Clause) -> Clause:
        return sorted({literal for edge in edges for literal in self._stand_ins.get(edge, [edge])})
