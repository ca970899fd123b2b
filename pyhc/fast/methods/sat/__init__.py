"""The method "sat": ask CaDiCaL for a cycle cover, forbid its cycles, and ask again.

This is the refinement of Ohashi, Soh and others (SAT 2025), on the core of the graph.
"""

from __future__ import annotations

import math
from itertools import chain

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Verdict
from pyhc.backends.steps import Attempt, as_search, for_now
from pyhc.fast.methods.sat.formula import Formula
from pyhc.fast.methods.sat.groups import Group, GroupedFormula
from pyhc.fast.methods.sat.groups.gadgets import GadgetGroup
from pyhc.fast.methods.sat.groups.twins import TwinGroup, find_twins
from pyhc.fast.methods.sat.process import run_in_child
from pyhc.fast.methods.sat.solver import Solver
from pyhc.fast.settings import Settings
from pyhc.fast.structure.contraction import ContractedGraph
from pyhc.fast.structure.gadgets import Gadget, find_gadgets
from pyhc.fast.structure.traversal import trace
from pyhc.fast.structure.two_factors import from_matching, patch
from pyhc.machine import address_room
from pyhc.result import Status

_BYTES_PER_ARC = 1000
_CONFLICTS_BEFORE_GADGETS = 10_000
# CaDiCaL holds the GIL and cannot be interrupted. Past this size one step may take it too long.
_MOST_ARCS_IN_PROCESS = 2000


def find(instance: Instance, request: Request, has_own_core: bool = False) -> Search:
    """One circuit, or a proof that there is none."""
    settings = request.options
    return as_search(
        from_matching(
            instance.graph,
            settings.seed,
            lambda matched: solve(matched.core, settings, has_own_core=has_own_core),
        )
    )


def solve(core: ContractedGraph, settings: Settings, *, has_own_core: bool = False) -> Attempt:
    """A circuit of the core's source. A child process finds the same one as this process would."""
    arcs = len(core.free.heads)
    if arcs * _BYTES_PER_ARC > settings.memory_allowed():
        return Verdict(Status.MEMORY_LIMIT)
    # CaDiCaL aborts its process if it meets a cap on memory.
    if has_own_core or arcs > _MOST_ARCS_IN_PROCESS or address_room() < math.inf:
        outcome = yield from run_in_child(refine, core, settings.seed, runs_ahead=has_own_core)
        if outcome is not None:
            return outcome
    return (yield from refine(core, settings.seed))


def refine(core: ContractedGraph, seed: int) -> Attempt:
    """Gadgets take a while to find, so they are sought only if the plain formula proves hard."""
    twins = yield from find_twins(core)
    with Solver(seed, len(core.free.heads)) as solver:
        attempt = _refine(core, solver, twins, [])
        outcome = yield from for_now(attempt, lambda: solver.conflicts() < _CONFLICTS_BEFORE_GADGETS)
        if outcome is not None:
            return outcome
        gadgets = yield from find_gadgets(core, chain(*twins), seed)
        if not gadgets:
            return (yield from attempt)
    with Solver(seed, len(core.free.heads)) as solver:
        return (yield from _refine(core, solver, twins, gadgets))


def _refine(core: ContractedGraph, solver: Solver, twins: list[list[int]], gadgets: list[Gadget]) -> Attempt:
    plain = Formula(core)
    groups: list[Group] = [TwinGroup(plain, members) for members in twins]
    formula = GroupedFormula(plain, groups + [GadgetGroup(plain, gadget) for gadget in gadgets])
    yield from solver.add(formula.first_clauses())
    while (model := (yield from solver.model())) is not None:
        links = formula.links(model)
        cycles = yield from trace(links)
        yield from patch(core, links)
        merged = yield from trace(links)
        if merged.total == 1:
            return (yield from core.circuit(links))
        yield from solver.add(formula.cut_clauses(cycles))
        if merged.total < cycles.total:
            yield from solver.add(formula.cut_clauses(merged))
    return Verdict()
