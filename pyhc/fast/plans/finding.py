"""The plan for one circuit, or a proof that there is none.

It goes in stages of more presolve and a larger portfolio, so that an easy graph pays for little, and loads
little. Only the last stage uses more than one core.
"""

from __future__ import annotations

from functools import partial
from math import inf

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import EXHAUSTIVE_SEARCH, Goal, Request, Search, Verdict
from pyhc.backends.steps import Attempt, as_attempt, as_search, is_decided, with_rows_changed
from pyhc.fast.methods import load_method
from pyhc.fast.portfolio import WITHDRAWN, Member, alone, method, portfolio
from pyhc.fast.presolve import (
    ARC_ELIMINATION,
    CERTIFICATE,
    QUICK_RULES,
    RULES,
    SYMMETRY,
    TOUGHNESS,
    Finding,
    Preserves,
    Presolve,
    Rule,
)
from pyhc.fast.seeds import subseed
from pyhc.fast.settings import Settings
from pyhc.machine import core_count
from pyhc.result import Status

_MOST_ARCS_FOR_BURST = 5000  # on more, the burst would end before its first descent did
_BURST_TICKS, _NARROW_TICKS = 2000, 40_000
_OPENING_TICKS = {"search": 20_000, "decomposition": 150_000}
_TICKS_BEFORE_GADGETS = 40_000  # for each unit of share; finding gadgets pays only on a graph that is hard
_MOST_ARCS_TO_FAVOUR_SAT = 500_000


def find(instance: Instance, request: Request) -> Search:
    presolve = Presolve(instance, request)
    search = presolve.postsolve(
        _forced(presolve, request) if request.options.method else _staged(presolve, request)
    )
    return with_rows_changed(search, lambda rows: instance.checked(rows[0])[None])


def first_circuit(instance: Instance, settings: Settings) -> Attempt:
    """For the plans of other goals. It keeps to one core unless more were asked for."""
    settings = settings._replace(method=None, jobs=settings.jobs or 1)
    return as_attempt(find(Instance(instance.graph), Request(Goal.FIND, 1, None, settings)))


def refuter(instance: Instance, settings: Settings, **schedule: float) -> Member:
    """A member of another goal's portfolio, which ends it if there is no circuit, and else withdraws."""

    def search() -> Search:
        outcome = yield from first_circuit(instance, settings._replace(jobs=1))
        return outcome if isinstance(outcome, Verdict) and is_decided(outcome) else WITHDRAWN

    return Member("finder", search, **schedule)


def _forced(presolve: Presolve, request: Request) -> Search:
    name = request.options.method
    rules = (CERTIFICATE, TOUGHNESS, *QUICK_RULES, ARC_ELIMINATION) if name == "reduce" else QUICK_RULES
    return (yield from presolve.apply(*rules)) or (yield from alone(method(name, presolve.instance, request)))


def _staged(presolve: Presolve, request: Request) -> Search:
    stages = [
        ((CERTIFICATE,), _burst),
        ((CERTIFICATE, SYMMETRY), _merging),
        (QUICK_RULES, _narrow),
        ((*(rule for rule in RULES if rule is not ARC_ELIMINATION), _TWO_EDGE_CUTS), _openings),
        ((*RULES, _TWO_EDGE_CUTS), _race),
    ]
    for rules, stage in stages:
        verdict = (yield from presolve.apply(*rules)) or (yield from stage(presolve, request))
        if is_decided(verdict):
            break
    if verdict.status is Status.EXHAUSTED and verdict.reason == EXHAUSTIVE_SEARCH:
        verdict = (yield from presolve.apply(TOUGHNESS)) or verdict  # it may give a reason that can be told
    return verdict


def _burst(presolve: Presolve, request: Request) -> Search:
    """Nearly all small graphs fall to a moment's backtracking."""
    instance = presolve.instance
    burst = Member("first_burst", lambda: load_method("search").find(instance, request), budget=_BURST_TICKS)
    return portfolio([burst] * (len(instance.graph.heads) <= _MOST_ARCS_FOR_BURST))


def _merging(presolve: Presolve, request: Request) -> Search:
    """Nearly all large ones fall to merging the cycles of a 2-factor."""
    return portfolio([_local("local", "merge_briefly", presolve.instance, request)])


def _narrow(presolve: Presolve, request: Request) -> Search:
    """A narrow graph is solved whole in less time than its pieces would take, once presolve has cut it up."""
    instance = presolve.instance
    is_small = len(instance.graph.heads) <= _NARROW_TICKS
    return portfolio([method("decomposition", instance, request, budget=_NARROW_TICKS)] * is_small)


def _openings(presolve: Presolve, request: Request) -> Search:
    """Short turns. Merging gets another if presolve has done more than contract the graph."""
    instance, is_new = presolve.instance, presolve.uses.total() > presolve.uses["contraction"]
    members = [_local("local", "merge_briefly", instance, request, share=inf)] * is_new
    members.append(_local("giant_cycle", "grow_giant_cycle", instance, request, share=inf))
    members += [method(name, instance, request, budget=ticks) for name, ticks in _OPENING_TICKS.items()]
    return portfolio(members)


def _race(presolve: Presolve, request: Request) -> Search:
    """SAT runs in a child process, so it gets a core to itself if there is one. Three methods hold tables."""
    instance, settings = presolve.instance, request.options
    jobs, seed = settings.jobs or core_count(), subseed(settings.seed, "race")
    request = request._replace(
        options=settings._replace(seed=seed, memory_limit=1 + settings.memory_allowed() // 3)
    )
    has_own_core = jobs > 1 and len(instance.graph.heads) <= _MOST_ARCS_TO_FAVOUR_SAT
    members = [
        Member(
            "sat",
            lambda: load_method("sat").find(instance, request, has_own_core),
            inf if has_own_core else 6,
        ),
        method("search", instance, request, share=4),
        method("decomposition", instance, request, share=4),
        method("subsets", instance, request, share=4),
        _local("local", "find_without_end", instance, request, share=2),
        Member("gadget_search", partial(_by_gadgets, instance, seed), share=12, delay=_TICKS_BEFORE_GADGETS),
    ]
    # One method's share of its own work says nothing of how near the answer is.
    return portfolio(members, lambda _, step: step._replace(share_done=None), jobs)


def _local(name: str, function: str, instance: Instance, request: Request, share: float = 1) -> Member:
    return Member(name, lambda: getattr(load_method("local"), function)(instance, request), share)


def _by_gadgets(instance: Instance, seed: int) -> Search:
    from pyhc.fast.methods.search import gadgets

    return as_search(gadgets.find(instance.graph, seed))


def _solve_side(instance: Instance, request: Request) -> Finding:
    from pyhc.fast.presolve import two_edge_cuts

    return two_edge_cuts.reduce(find, instance, request)


# This rule has to find a circuit of one side, and so it belongs to this plan.
_TWO_EDGE_CUTS = Rule("two_edge_cuts", Preserves.EXISTENCE, _solve_side, most_uses=24)
