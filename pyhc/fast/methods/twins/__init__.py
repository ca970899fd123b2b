"""The method "twins": count and draw by how many of each class of twins are used, in exact integers.

Twins have the same arcs to and from all other vertices, so a circuit stays one when they change places.
The cost therefore depends on the number of classes, the graph's neighbourhood diversity (Lampis, 2012).
`quotient` sorts the vertices into classes, and the classes into parts that have every arc between them.
`type_sequences` counts the ways through one part, and `interleaving` the ways to put several parts together.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pyhc.adjacency import Adjacency
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Step, Verdict, rows_per_batch
from pyhc.backends.steps import Work, beyond_reach
from pyhc.fast.methods.twins.effort import TICKS_PER_SUM, Cost, Effort, TablesTooLarge
from pyhc.fast.methods.twins.interleaving import Interleaving
from pyhc.fast.methods.twins.quotient import Part, parts_of
from pyhc.fast.methods.twins.type_sequences import SinglePart
from pyhc.fast.seeds import substream
from pyhc.fast.settings import Settings
from pyhc.fast.structure.segments import Segments, segments_of

_SEGMENTS_PER_BATCH = 2048

_TOO_SPARSE = beyond_reach("the graph is too sparse to be sorted into twins")


@dataclass(frozen=True)
class Plan:
    """A graph sorted into classes. ``cost`` is an upper bound, and far too high if few classes are joined."""

    segments: Segments
    parts: list[Part]
    cost: Cost
    directed: bool

    @property
    def ticks(self) -> float:
        return TICKS_PER_SUM * self.cost.sums

    @property
    def has_many_twins(self) -> bool:
        return 2 * sum(len(part.members) for part in self.parts) <= self.segments.total

    def count(self, settings: Settings) -> Search:
        tables = yield from self._tables(Effort(self.cost, settings, is_drawing=False))
        if isinstance(tables, Verdict):
            return tables
        yield Step(counted=tables.total if self.directed else tables.total // 2, share_done=1.0)
        return Verdict()

    def draw(self, settings: Settings) -> Search:
        tables = yield from self._tables(Effort(self.cost, settings, is_drawing=True))
        if isinstance(tables, Verdict):
            return tables
        if not tables.total:
            return Verdict()
        # An empty batch tells the portfolio that this method has won, before anything is drawn.
        yield Step(self.segments.spelled_out(np.empty((0, self.segments.total), np.int32)))
        stream, row_count = substream(settings.seed, "twins"), 1
        most_rows = min(
            1 + _SEGMENTS_PER_BATCH // self.segments.total, rows_per_batch(len(self.segments.vertices))
        )
        while True:
            orders = []
            for _ in range(row_count):
                orders.append((yield from tables.draw(stream)))
            yield Step(self.segments.spelled_out(np.array(orders)), ticks=row_count * tables.ticks_per_draw)
            row_count = min(2 * row_count, most_rows)

    def _tables(self, effort: Effort) -> Work[SinglePart | Interleaving | Verdict]:
        is_single = len(self.parts) == 1
        tables = SinglePart(self.parts[0], effort) if is_single else Interleaving(self.parts, effort)
        try:
            yield from tables.fill()
        except TablesTooLarge as error:
            return beyond_reach(str(error))
        yield effort.last_step()
        return tables


def plan(graph: Adjacency) -> Work[Plan | None]:
    """The plan; or None, at little cost, if the graph is too sparse."""
    segments = yield from segments_of(graph)
    return None if segments is None else (yield from plan_segments(segments, graph.directed))


def plan_segments(segments: Segments, directed: bool) -> Work[Plan]:
    parts = yield from parts_of(segments)
    return Plan(
        segments, parts, SinglePart.cost(parts[0]) if len(parts) == 1 else Interleaving.cost(parts), directed
    )


def count(instance: Instance, request: Request) -> Search:
    planned = yield from plan(instance.graph)
    return _TOO_SPARSE if planned is None else (yield from planned.count(request.options))


def draw(instance: Instance, request: Request) -> Search:
    planned = yield from plan(instance.graph)
    return _TOO_SPARSE if planned is None else (yield from planned.draw(request.options))
