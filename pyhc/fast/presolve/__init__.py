"""Presolve: the table of reductions and certificates, and the loop that applies those which suit a goal.

A *rule* looks at an instance of plain circuits. It returns the reductions that it can make, often none, or a
reason why there is no circuit. Each rule says what it preserves, and each goal what it needs.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from enum import Flag, auto
from importlib import import_module
from typing import NamedTuple

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Reason, Request, Search, Verdict
from pyhc.backends.steps import Work
from pyhc.fast.structure.certificates import plain_certificate, toughness_violation
from pyhc.fast.switches import is_on
from pyhc.log import debug
from pyhc.machine import is_out_of_memory
from pyhc.reductions import Reduction, Stack

Finding = Work[Sequence[Reduction] | Reason | None]

_MOST_VERTICES_SOLVED_AT_ONCE = 16  # by the dynamic program over subsets, sooner than the slow rules end


class Preserves(Flag):
    EXISTENCE = auto()
    COUNT = auto()  # and so the list of tours, and the uniformity of a draw
    COST = auto()
    ALL = EXISTENCE | COUNT | COST


class Rule(NamedTuple):
    name: str
    preserves: Preserves
    find: Callable[[Instance, Request], Finding]
    most_uses: int = 8  # a use may remove only a few arcs, and costs as much as the first


def _rule(name: str, preserves: Preserves) -> Rule:
    """The function ``reduce`` of the module of this name, which loads on first use."""
    return Rule(name, preserves, lambda *question: import_module(f"{__name__}.{name}").reduce(*question))


CERTIFICATE = Rule("certificate", Preserves.ALL, lambda instance, _: plain_certificate(instance.graph))
TOUGHNESS = Rule("toughness", Preserves.ALL, lambda instance, _: toughness_violation(instance.graph))
SYMMETRY = _rule("symmetry", Preserves.ALL)
CONTRACTION = _rule("contraction", Preserves.ALL)._replace(most_uses=64)
ARC_ELIMINATION = _rule("arc_elimination", Preserves.ALL)
THREE_EDGE_CUTS = _rule("three_edge_cuts", Preserves.EXISTENCE)

QUICK_RULES = CERTIFICATE, SYMMETRY, CONTRACTION  # when they find nothing, they take next to no time
RULES = *QUICK_RULES, TOUGHNESS, ARC_ELIMINATION, THREE_EDGE_CUTS
# The search propagates forced arcs itself, and lifting each circuit would take longer than finding it.
RULES_FOR_LISTING = CERTIFICATE, SYMMETRY

_NEEDED_BY = {Goal.FIND: Preserves.EXISTENCE, Goal.CHEAPEST: Preserves.COST}


class Presolve(Stack):
    def __init__(self, instance: Instance, request: Request) -> None:
        super().__init__(instance)
        self.uses: Counter[str] = Counter()
        self._request = request
        self._tried: set[str] = set()  # on the present instance

    def apply(self, *rules: Rule) -> Work[Verdict | None]:
        """Apply those that preserve the goal's answer, until none does more. A verdict is a proof of none.

        After each reduction it starts again from the first rule, so a rule may rely on those before it.
        """
        needed = _NEEDED_BY.get(self._request.goal, Preserves.COUNT)
        usable = [rule for rule in rules if needed in rule.preserves and is_on(rule.name)]
        while rule := next(filter(self._is_due, usable), None):
            self._tried.add(rule.name)
            outcome = yield from self._outcome_of(rule)
            if isinstance(outcome, Reason):
                debug("presolve: %s proved that there is none", rule.name)
                return Verdict(reason=outcome)
            if outcome:
                self.uses[rule.name] += 1
                self._tried.clear()
                for reduction in outcome:
                    self.push(rule.name, reduction)
        return None

    def _is_due(self, rule: Rule) -> bool:
        return rule.name not in self._tried and self.uses[rule.name] < rule.most_uses

    def _outcome_of(self, rule: Rule) -> Finding:
        """A rule that lacks memory is passed over, unless it is the one that the others rely on."""
        try:
            return (yield from rule.find(self.instance, self._request))
        except Exception as error:
            if rule is CERTIFICATE or not is_out_of_memory(error):
                raise
            debug("presolve: %s ran out of memory", rule.name)
            return None


def presolved(
    instance: Instance,
    request: Request,
    solve: Callable[[Instance, Request], Search],
    rules: Sequence[Rule] = RULES,
) -> Search:
    """Presolve, solve and postsolve. A tiny or dense graph gets only the quick rules."""
    presolve = Presolve(instance, request)

    def search() -> Search:
        verdict = yield from presolve.apply(*(rule for rule in rules if rule in QUICK_RULES))
        graph = presolve.instance.graph
        if not (verdict or graph.is_dense or graph.vertex_count <= _MOST_VERTICES_SOLVED_AT_ONCE):
            verdict = yield from presolve.apply(*rules)
        return verdict or (yield from solve(presolve.instance, request))

    return presolve.postsolve(search())
