"""Drops the arcs that are in no 2-factor, and so in no circuit. With no 2-factor, there is none."""

from __future__ import annotations

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Reason, Request
from pyhc.backends.steps import Work
from pyhc.fast.presolve.contraction import as_reductions
from pyhc.fast.structure.contraction import after_contraction, contract, uncontracted
from pyhc.fast.structure.two_factors import contract_and_match, useless_arcs
from pyhc.reductions import Reduction


def reduce(instance: Instance, request: Request) -> Work[list[Reduction] | Reason]:
    matched = yield from contract_and_match((yield from uncontracted(instance.graph)), 0)
    if isinstance(matched, Reason):
        return matched
    contracted, picked = matched
    if not contracted.size or not (is_useless := (yield from useless_arcs(contracted, picked))).any():
        return []
    smaller = yield from contract(contracted.without(is_useless), 0)
    if isinstance(smaller, Reason):
        return after_contraction(instance.graph, smaller)
    return (yield from as_reductions(instance, smaller))
