"""The method "sat": ask CaDiCaL for a 2-factor, forbid its subtours, and ask again.

This is counterexample-guided abstraction refinement with cut-set clauses, after Ohashi, Soh and others
(SAT 2025), on the contracted graph.
"""

from __future__ import annotations

from itertools import chain

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Verdict
from pyhc.backends.steps import Attempt, as_search, beyond_reach, for_now
from pyhc.fast.methods.sat.formula import Formula
from pyhc.fast.methods.sat.groups import Group, GroupedFormula
from pyhc.fast.methods.sat.groups.gadgets import GadgetGroup
from pyhc.fast.methods.sat.groups.twins import TwinGroup, find_twins
from pyhc.fast.methods.sat.process import run_safely
from pyhc.fast.methods.sat.solver import Solver
from pyhc.fast.settings import Settings
from pyhc.fast.structure.contraction import ContractedGraph
from pyhc.fast.structure.gadgets import Gadget, find_gadgets
from pyhc.fast.structure.traversal import trace
from pyhc.fast.structure.two_factors import from_matching, patch
from pyhc.fast.switches import is_on

_BYTES_PER_ARC = 1000
_CONFLICTS_BEFORE_GADGETS = 10_000
_MOST_ARCS_IN_PROCESS = 2000


def find(instance: Instance, request: Request, has_own_core: bool = False) -> Search:
    """One circuit, or a proof that there is none."""
    settings = request.options
    return as_search(
        from_matching(
            instance.graph,
            settings.seed,
            lambda matched: solve(matched.contracted, settings, has_own_core=has_own_core),
        )
    )


def solve(contracted: ContractedGraph, settings: Settings, *, has_own_core: bool = False) -> Attempt:
    """A circuit of the source."""
    arcs = len(contracted.free.heads)
    if arcs * _BYTES_PER_ARC > settings.memory_allowed():
        return beyond_reach()
    is_large, seed = arcs > _MOST_ARCS_IN_PROCESS, settings.seed
    return (yield from run_safely(refine, contracted, seed, is_large=is_large, runs_ahead=has_own_core))


def refine(contracted: ContractedGraph, seed: int) -> Attempt:
    """Gadgets take a while to find, so they are sought only if the plain formula proves hard."""
    twins = (yield from find_twins(contracted)) if is_on("sat_twins") else []
    with Solver(seed, len(contracted.free.heads)) as solver:
        attempt = _refine(contracted, solver, twins, [])
        outcome = yield from for_now(attempt, lambda: solver.conflicts() < _CONFLICTS_BEFORE_GADGETS)
        if outcome is not None:
            return outcome
        gadgets = (yield from find_gadgets(contracted, chain(*twins), seed)) if is_on("sat_gadgets") else []
        if not gadgets:
            return (yield from attempt)
    with Solver(seed, len(contracted.free.heads)) as solver:
        return (yield from _refine(contracted, solver, twins, gadgets))


def _refine(
    contracted: ContractedGraph, solver: Solver, twins: list[list[int]], gadgets: list[Gadget]
) -> Attempt:
    plain = Formula(contracted)
    groups: list[Group] = [TwinGroup(plain, members) for members in twins]
    formula = GroupedFormula(plain, groups + [GadgetGroup(plain, gadget) for gadget in gadgets])
    yield from solver.add(formula.first_clauses())
    while (model := (yield from solver.model())) is not None:
        links = formula.links(model)
        cycles = yield from trace(links)
        # A model does not say which twin takes which edge, so no clause can cut off the cycles that an
        # unlucky choice makes. They must be merged.
        yield from patch(contracted, links)
        merged = yield from trace(links)
        if merged.total == 1:
            return (yield from contracted.circuit(links))
        yield from solver.add(formula.cut_clauses(cycles))
        if merged.total < cycles.total:
            yield from solver.add(formula.cut_clauses(merged))
    return Verdict()
