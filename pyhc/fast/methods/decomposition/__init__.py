"""The method "decomposition": dynamic programming over a path or tree decomposition of small width.

A state is a bag's degrees and mate array, as in Knuth's Simpath. One kernel meets every goal: a state's
value is a count, a backpointer, or a backpointer and a cost. To find a circuit or the cheapest, the tables
are cut down by the rank-based reduction of Bodlaender, Cygan, Kratsch and Nederlof (2013).
"""

from __future__ import annotations

import math

from pyhc.adjacency import Adjacency
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Goal, Request, Search, Step, Verdict, rows_per_batch
from pyhc.backends.steps import Work, beyond_reach
from pyhc.fast.methods.decomposition.decompositions import MAX_WIDTH, kernels
from pyhc.fast.methods.decomposition.forms import Form, mixed_form, plain_form
from pyhc.fast.methods.decomposition.ranking import Ranking
from pyhc.fast.methods.decomposition.running import complete_tables, estimated_cost
from pyhc.fast.methods.decomposition.tables import MAX_LANES, Purpose, Tables
from pyhc.fast.seeds import substream
from pyhc.fast.settings import Settings
from pyhc.fast.switches import is_on
from pyhc.machine import core_count
from pyhc.result import Status

_MAX_ARCS = 1 << 22  # of the form; a pass over more would overrun a step
_MAX_ARCS_WITH_BACKPOINTERS: int = kernels.backpointers.max_nodes  # a decomposition has fewer nodes than arcs
_TICKS_PER_COST = 5e-3  # of a decomposition, for the cheapest circuit


def can_take(graph: Adjacency, goal: Goal = Goal.FIND) -> bool:
    """False if the graph is too large, or too dense to have a narrow decomposition."""
    arcs = 2 * len(graph.heads) + 4 * graph.vertex_count if graph.directed else len(graph.heads)
    most = _MAX_ARCS_WITH_BACKPOINTERS if goal in (Goal.FIND, Goal.CHEAPEST) else _MAX_ARCS
    return arcs <= most and len(graph.heads) <= 2 * MAX_WIDTH * graph.vertex_count


def count(instance: Instance, request: Request) -> Search:
    purpose = Purpose(lanes=min(request.options.jobs or 1, core_count(), MAX_LANES))
    tables = yield from _solve(instance, Goal.COUNT, request.options, purpose)
    if isinstance(tables, Verdict):
        return tables
    yield Step(counted=tables.count(), share_done=1.0)
    return Verdict()


def find(instance: Instance, request: Request) -> Search:
    tables = yield from _solve(instance, Goal.FIND, request.options, Purpose(keeps_backpointers=True))
    if isinstance(tables, Verdict):
        return tables
    yield Step(tables.circuit()[None])
    return Verdict(Status.CIRCUIT_LIMIT)


def cheapest(instance: Instance, request: Request) -> Search:
    purpose = Purpose(keeps_backpointers=True)
    tables = yield from _solve(instance, Goal.CHEAPEST, request.options, purpose)
    if isinstance(tables, Verdict):
        return tables
    circuit = tables.circuit()
    yield Step(circuit[None], bound=int(instance.costs_along(circuit).sum()))
    return Verdict()


def ticks_for_cheapest(instance: Instance, request: Request) -> Work[float]:
    """Roughly how long `cheapest` would take, from some hundredths of a second of decomposing."""
    if not can_take(instance.graph, Goal.CHEAPEST):
        return math.inf
    purpose = Purpose(keeps_backpointers=True)
    form = yield from _best_form(instance, purpose)
    return _TICKS_PER_COST * (yield from estimated_cost(form, request.options.seed, purpose))


def draw(instance: Instance, request: Request) -> Search:
    ranking = yield from rank(instance, request.options)
    if isinstance(ranking, Verdict):
        return ranking
    # A stream of its own, or the ranks drawn would depend on how the decomposition numbers the circuits.
    stream = substream(request.options.seed, "decomposition ranks")
    # The first row comes in a single step, as the number of steps before it must not depend on which it is.
    first = ranking.circuit(stream.randrange(ranking.total))
    yield Step(first[None], share_done=1.0, ticks=ranking.ticks_per_circuit)
    size = 1
    while True:
        size = min(2 * size, rows_per_batch(instance.graph.vertex_count))
        yield Step((yield from ranking.circuits([stream.randrange(ranking.total) for _ in range(size)])))


def rank(instance: Instance, settings: Settings) -> Work[Ranking | Verdict]:
    """Number the circuits, or say that there are none, or that the tables do not fit."""
    tables = yield from _solve(instance, Goal.DRAW, settings, Purpose(keeps_tables=True))
    return tables if isinstance(tables, Verdict) else Ranking(tables)


def _solve(instance: Instance, goal: Goal, settings: Settings, purpose: Purpose) -> Work[Tables | Verdict]:
    if not can_take(instance.graph, goal):
        return beyond_reach("the graph is too large or too dense for a narrow decomposition")
    form = yield from _best_form(instance, purpose)
    return (yield from complete_tables(form, settings, purpose))


def _best_form(instance: Instance, purpose: Purpose) -> Work[Form]:
    # Rank-based reduction holds only if paths have no directions.
    may_mix = instance.graph.directed and not purpose.keeps_backpointers and is_on("one_way_edges")
    if may_mix and (mixed := (yield from mixed_form(instance.graph))):
        return mixed
    return plain_form(instance)
