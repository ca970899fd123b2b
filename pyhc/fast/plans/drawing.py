"""The plan for random circuits.

The portfolio cannot bias a uniform draw. A method with tables has won when it has built them, before it draws
anything. A draw by rejection is independent of how many proposals failed before it. The turns follow from
those two things alone, so they tell nothing of which circuits come out.

A seed fixes the draws, so nothing here looks at the number of cores or at the memory that is free. Nor are
the methods told how many draws are wanted, so the first k do not depend on how many are asked for.
"""

from __future__ import annotations

from functools import partial
from math import inf

from pyhc.adjacency import normalised
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import EXHAUSTIVE_SEARCH, Goal, Request, Search, Step, Verdict
from pyhc.backends.steps import with_rows_changed
from pyhc.fast.methods import load_method, subsets
from pyhc.fast.plans.finding import first_circuit, refuter
from pyhc.fast.portfolio import Member, alone, keep_only, method, portfolio
from pyhc.fast.presolve import presolved
from pyhc.fast.structure.certificates import toughness_violation
from pyhc.fast.structure.segments import Segments, segments_of
from pyhc.fast.switches import is_on
from pyhc.machine import total_memory
from pyhc.result import Status

_DEFAULT_MEMORY_SHARE = 1 / 3
_FEWEST_VERTICES_FOR_REJECTION = 13  # on fewer, tables take less time than it does to load
_TICKS_BEFORE_TABLES = 1000  # of rejection, whose first steps are short
_RACE_TICKS = 2500  # a sure method that takes less is not worth racing
_TABLES_SHARE = 4
_BRISK_ENTRIES = 1000  # in a step of rejection, for tables not to be worth building
_SHARE_BEFORE_SURE_METHOD = 0.25  # of its cost, for the others to show that they are quicker
_TICKS_BEFORE_REFUTING, _REFUTING_SHARE = 15_000, 8


def draw(instance: Instance, request: Request) -> Search:
    settings = request.options
    memory = settings.memory_limit or int(_DEFAULT_MEMORY_SHARE * total_memory())
    request = Request(request.goal, options=settings._replace(memory_limit=memory))
    draws = presolved(instance, request, _stirred if request.goal is Goal.STIR else _uniform)
    return with_rows_changed(draws, partial(normalised, directed=instance.graph.directed))


def _stirred(instance: Instance, request: Request) -> Search:
    circuit = yield from first_circuit(instance, request.options._replace(jobs=1))
    if isinstance(circuit, Verdict):
        return circuit
    return (yield from alone(method("stir", instance._replace(initial=circuit), request)))


def _uniform(instance: Instance, request: Request) -> Search:
    """Rejection draws until some tables are ready. It could never tell that there is no circuit."""
    name = request.options.method
    if name not in (None, "rejection"):
        return (yield from alone(method(name, instance, request)))
    segments = yield from segments_of(instance.graph)
    rejection = Member("rejection", lambda: load_method("rejection").draw_segments(segments, request.options))
    is_tiny = instance.graph.vertex_count < _FEWEST_VERTICES_FOR_REJECTION
    tables = Member("tables", partial(_by_tables, instance, segments, request), _TABLES_SHARE)
    tables.delay = -_RACE_TICKS if is_tiny else _TICKS_BEFORE_TABLES
    finder = refuter(instance, request.options, delay=_TICKS_BEFORE_REFUTING, share=_REFUTING_SHARE)
    members = [rejection, finder] + [tables] * (name is None)

    def merge(member: Member, step: Step) -> Step:
        if step.circuits is not None:
            finder.withdraw()
            if member is tables:
                keep_only(tables, members)
            elif step.circuits.size >= _BRISK_ENTRIES:
                tables.delay += step.ticks
        return step

    verdict = yield from portfolio(members, merge)
    if verdict.status is Status.EXHAUSTED and verdict.reason == EXHAUSTIVE_SEARCH:
        return Verdict(reason=(yield from toughness_violation(instance.graph)) or verdict.reason)
    return verdict


def _by_tables(instance: Instance, segments: Segments | None, request: Request) -> Search:
    """The methods of unknown cost race each other, but only for a share of the cost of a sure one."""
    settings = request.options

    def with_memory(share: float) -> Request:
        return request._replace(
            options=settings._replace(memory_limit=1 + int(share * settings.memory_limit))
        )

    racers = [
        method("search", instance, with_memory(1 / 8), share=0.1),
        method("decomposition", instance, with_memory(6 / 8), share=0.6),
    ]
    sure, ticks = method("subsets", instance, request), subsets.demands(instance, request).ticks
    if segments is not None and ticks > _RACE_TICKS and is_on("twins"):
        twins = yield from load_method("twins").plan_segments(segments, instance.graph.directed)
        if twins.cost.size <= settings.memory_limit and twins.ticks < ticks:
            sure, ticks = Member("twins", partial(twins.draw, settings)), twins.ticks
        elif twins.has_many_twins:  # its cost is only a bound
            racers.append(Member("twins", partial(twins.draw, with_memory(1 / 8).options), share=0.3))
    sure.share, sure.delay = inf, _SHARE_BEFORE_SURE_METHOD * (ticks - _RACE_TICKS)

    def merge(member: Member, step: Step) -> Step:
        if step.circuits is not None:
            keep_only(member, [*racers, sure])
        elif member is sure:
            for racer in racers:
                racer.rewind()  # to free their memory
        return step._replace(share_done=None) if member.name == "search" else step

    return (yield from portfolio([*racers, sure], merge))
