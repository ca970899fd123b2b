"""Drives either writing of Algorithm 595 as a backend."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Protocol

import numpy as np

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import (
    EXHAUSTIVE_SEARCH,
    Backend,
    Goal,
    Reason,
    Request,
    Search,
    Step,
    Verdict,
    rows_per_batch,
)
from pyhc.reductions.closing import as_circuits
from pyhc.result import Status


class Engine(Protocol):
    """One search of a digraph that can be paused."""

    def advance(self, max_circuits: int, max_backtracks: int | None) -> tuple[Indices, int, Status | None]:
        """Do a slice of work: its circuits, its backtracks, and how the search ended if it did.

        The slice stops right at its ``max_circuits``-th circuit, so that the counts are the paper's.
        """

    def final_heads(self) -> Indices:
        """The records, end to end, in the order that the swaps have left."""


EngineMaker = Callable[[Adjacency], Engine]


def as_backend(name: str, make_engine: EngineMaker, max_vertices: int | None = None) -> Backend:
    return Backend(name, partial(_start, make_engine), max_vertices)


def drive(engine: Engine, graph: Adjacency, request: Request) -> Search:
    """The engine's circuits, stopping exactly at the request's limits."""
    circuits_left, backtracks_left = request.max_circuits, request.max_backtracks
    batch_size = rows_per_batch(graph.vertex_count)
    reversals = None if graph.directed else Reversals(graph.vertex_count)
    while circuits_left != 0:
        rows, backtracks, status = engine.advance(
            min(batch_size, circuits_left or batch_size), backtracks_left
        )
        if reversals is not None:
            rows = reversals.skip(rows)
        if circuits_left is not None:
            circuits_left -= len(rows)
        if backtracks_left is not None:
            backtracks_left -= backtracks
        if request.goal is Goal.COUNT:
            yield Step(counted=len(rows), backtracks=backtracks)
        else:
            yield Step(rows, backtracks=backtracks)
        if status is not None:
            return Verdict(status, why_none(graph))
    return Verdict(Status.CIRCUIT_LIMIT)


def _start(make_engine: EngineMaker, instance: Instance, request: Request) -> Search:
    return (
        yield from as_circuits(instance, lambda plain: drive(make_engine(plain.graph), plain.graph, request))
    )


def why_none(graph: Adjacency) -> Reason:
    """Step 0's reason, if that is where the search stopped."""
    in_degrees = np.bincount(graph.heads, minlength=graph.vertex_count)
    for degrees, lack in (graph.degrees(), "arc out"), (in_degrees, "arc in"):
        if not degrees.all():
            return Reason(f"{{}} has no {lack if graph.directed else 'edge'}", (int(degrees.argmin()),))
    return EXHAUSTIVE_SEARCH


class Reversals:
    """The symmetric digraph meets each cycle twice. Its second meeting is the circuit whose last
    vertex was the second vertex of an earlier one, so the very first circuit is always kept.
    """

    def __init__(self, vertex_count: int) -> None:
        self._first_time_second = np.full(vertex_count, np.iinfo(np.int64).max)
        self._circuits_seen = 0

    def skip(self, rows: Indices) -> Indices:
        times = self._circuits_seen + np.arange(len(rows))
        self._circuits_seen += len(rows)
        np.minimum.at(self._first_time_second, rows[:, 1], times)
        kept: Indices = rows[self._first_time_second[rows[:, -1]] > times]
        return kept
