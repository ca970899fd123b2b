"""Reductions, and the stack that undoes them.

A reduction replaces an instance by one that is easier to solve, and keeps the way back. As in the presolve of
an LP solver (Andersen and Andersen, 1995), reductions go on a stack, and *postsolve* takes each answer back
through them, the last first. The reductions in this package need no compiled code, so every backend uses
them. `pyhc.fast.presolve` has the rest.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from pyhc.adjacency import Adjacency, Indices, Weights
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import EXHAUSTIVE_SEARCH, Exact, Reason, Search, Step
from pyhc.backends.steps import with_steps_changed
from pyhc.log import debug


class Reduction(NamedTuple):
    """A new instance, and how its answers become those of the instance that it replaces."""

    instance: Instance
    lift: Callable[[Indices], Indices]  # from rows of tours to rows of tours
    # From why the new instance has no tour to why the old has none. By default that is not told.
    explain: Callable[[Reason], Reason] = lambda _: EXHAUSTIVE_SEARCH
    offset: Exact = 0  # what a lifted tour costs more
    multiplicity: int = 1  # how many of the old tours each new one stands for


class Stack:
    """The reductions made so far. ``instance`` is what they have left."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._reductions: list[Reduction] = []

    def push(self, name: str, reduction: Reduction) -> None:
        sizes = *_sizes(self.instance.graph), *_sizes(reduction.instance.graph)
        debug("presolve: %s turned %d vertices and %d %s into %d vertices and %d %s", name, *sizes)
        self.instance = reduction.instance
        self._reductions.append(reduction)

    def postsolve(self, search: Search) -> Search:
        """A search of ``instance``, as one of the first instance. The search may push more reductions."""
        verdict = yield from with_steps_changed(search, self._lifted)
        reason = verdict.reason
        for reduction in reversed(self._reductions):
            reason = reason if reason == EXHAUSTIVE_SEARCH else reduction.explain(reason)
        return verdict._replace(reason=reason)

    def _lifted(self, step: Step) -> Step:
        if not self._reductions:
            return step
        rows, counted, bound = step.circuits, step.counted, step.bound
        for reduction in reversed(self._reductions):
            rows = rows if rows is None or not len(rows) else reduction.lift(rows)
            counted *= reduction.multiplicity
            bound = None if bound is None else bound + reduction.offset
        return step._replace(circuits=rows, counted=counted, bound=bound)


def solve_reduced(
    name: str, instance: Instance, reduction: Reduction, solve: Callable[[Instance], Search]
) -> Search:
    """Solve an instance by way of one reduction."""
    stack = Stack(instance)
    stack.push(name, reduction)
    return stack.postsolve(solve(stack.instance))


def exact_total(costs: Weights) -> Exact:
    """Floats are summed without error, by adding up what each rounded sum has left over."""
    terms = costs.tolist()
    if costs.dtype.kind == "i":
        return int(sum(terms))
    from fractions import Fraction

    total = Fraction(0)
    while rest := math.fsum(terms):
        total += Fraction(rest)
        terms.append(-rest)
    return total


def _sizes(graph: Adjacency) -> tuple[int, int, str]:
    arcs = len(graph.heads)
    return (graph.vertex_count, arcs, "arcs") if graph.directed else (graph.vertex_count, arcs // 2, "edges")
