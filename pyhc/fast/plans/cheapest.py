"""The plan for the cheapest circuit.

Branch and cut has a tour and a bound to show at any time, and the two dynamic programs only at their end. The
cost of "subsets" is known beforehand, so it takes over once branch and cut has had a good part of that, which
is the rent-or-buy rule. The decomposition runs beside, and gets most of the work once it seems near its end.
"""

from __future__ import annotations

from functools import partial
from math import inf

from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Exact, Request, Search, Step, Verdict
from pyhc.fast.methods import load_method, start_method, subsets
from pyhc.fast.plans.finding import first_circuit
from pyhc.fast.portfolio import WITHDRAWN, Member, alone, method, portfolio
from pyhc.fast.presolve import presolved
from pyhc.fast.presolve.units import in_whole_units

_LP_START_TICKS = 5000  # about what the LP takes on a small graph
_SHARE_BEFORE_SUBSETS = 0.5  # of their cost
_TICKS_BEFORE_DECOMPOSITION = 100_000
_DECOMPOSITION_SHARE, _FINISHING_SHARE = 0.15, 4
_HOPELESS_TICKS = 1e10  # of the decomposition's estimate, which errs high


def cheapest(instance: Instance, request: Request) -> Search:
    return presolved(instance, request, partial(in_whole_units, _solve))


def _solve(instance: Instance, request: Request) -> Search:
    name = request.options.method
    cuts = Member("cuts", partial(_by_cuts, instance, request))
    if name is not None:
        return alone(cuts if name == "cuts" else method(name, instance, request))
    tables = Member("decomposition", partial(_by_decomposition, instance, request), _DECOMPOSITION_SHARE)
    tables.delay, members = _TICKS_BEFORE_DECOMPOSITION, [cuts, tables]
    if (ticks := subsets.demands(instance, request).ticks) < inf:
        delay = -1 if ticks < _LP_START_TICKS else _SHARE_BEFORE_SUBSETS * ticks
        members.append(method("subsets", instance, request, share=inf, delay=delay))
    best_bound: Exact | None = None

    def merge(_: Member, step: Step) -> Step:
        """A dynamic program gives only an optimal tour, so the tours need no comparing."""
        nonlocal best_bound
        if step.bound is not None and (best_bound is None or step.bound > best_bound):
            best_bound = step.bound
        is_near_its_end = tables.ticks < 2 * tables.share_done * cuts.ticks
        tables.share = _FINISHING_SHARE if is_near_its_end else _DECOMPOSITION_SHARE
        return step._replace(share_done=None, bound=best_bound)

    return portfolio(members, merge)


def _by_cuts(instance: Instance, request: Request) -> Search:
    """It makes its own first tour of a dense graph. Where that fails, the finder gives it one."""
    cuts = load_method("cuts")
    verdict: Verdict = yield from cuts.cheapest(instance, request)
    if verdict is not cuts.NO_FIRST_TOUR:
        return verdict
    if isinstance(circuit := (yield from first_circuit(instance, request.options)), Verdict):
        return circuit
    yield Step(circuit[None])
    return (yield from start_method("cuts", instance._replace(initial=circuit), request))


def _by_decomposition(instance: Instance, request: Request) -> Search:
    if (yield from load_method("decomposition").ticks_for_cheapest(instance, request)) > _HOPELESS_TICKS:
        return WITHDRAWN
    return (yield from start_method("decomposition", instance, request))
