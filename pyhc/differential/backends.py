"""Runs the backends side by side on one graph, and reports the first difference."""

from __future__ import annotations

import hashlib
import time
from collections import deque
from collections.abc import Iterator, Sequence
from importlib import import_module
from itertools import zip_longest

import numpy as np

from pyhc.adjacency import Adjacency, Indices
from pyhc.algorithm595.driver import Engine, drive
from pyhc.backends import ALGORITHM_595_NAMES, BACKEND_NAMES, built_backend, check_capacity, load_backend
from pyhc.backends.protocol import Goal, Request, Search
from pyhc.differential import Comparison
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.questions.problem import Problem
from pyhc.questions.run import Run
from pyhc.reductions.closing import as_circuits, closed_vertex_count
from pyhc.result import Status


def compare_backends(
    graph: Graph, backends: Sequence[str] | None, request: Request, seconds: float | None
) -> Comparison:
    names = _checked_names(backends, closed_vertex_count(Problem(graph, None, ()).instance))
    deadline = None if seconds is None else time.monotonic() + seconds
    first, *others = (Trial(name, graph, request, deadline) for name in names if name != "fast")

    difference = None
    if others:
        difference = _in_lockstep(first, others[0])
    else:
        deque(first.circuits, maxlen=0)
    trials = [first, *others]
    has_an_answer = all(trial.is_complete for trial in trials) and (first.is_exhausted or first.run.count > 0)
    if difference is None and "fast" in names and has_an_answer:
        limit = None if first.is_exhausted else first.run.count
        trials.append(Trial("fast", graph, Request(Goal.LIST, limit), deadline))
        difference = _as_sets(first, trials[-1])
        if difference is None and first.is_exhausted:
            # Counting and finding use other methods than listing does.
            for goal, most in (Goal.COUNT, None), (Goal.FIND, 1):
                trials.append(Trial("fast", graph, Request(goal, most), deadline))
                difference = difference or _in_number(first, trials[-1], most)

    is_cut_short = any(trial.run.status is Status.TIME_LIMIT for trial in trials)
    status = Status.TIME_LIMIT if is_cut_short else first.run.status or Status.CIRCUIT_LIMIT
    took_part = tuple(dict.fromkeys(trial.name for trial in trials))
    return Comparison(difference, took_part, first.run.count, first.run.backtracks, status)


class Trial:
    """One backend's run, a circuit at a time. It keeps a digest of their set, not the circuits."""

    def __init__(self, name: str, graph: Graph, request: Request, deadline: float | None) -> None:
        self.name = name
        self.engine: Engine | None = None
        self.set_digest = 0
        problem = Problem(graph, None, ())
        if problem.settled is not None:
            search = problem.settled_search()
        elif name in ALGORITHM_595_NAMES:
            search = as_circuits(problem.instance, lambda plain: self._driven(plain.graph, request))
        else:
            backend = load_backend(name)
            assert backend.check_options is not None
            search = backend.start(
                problem.instance, request._replace(options=backend.check_options(request.goal, {}))
            )
        seconds = None if deadline is None else max(0.0, deadline - time.monotonic())
        self.run = Run(problem, search, request.max_circuits, seconds)
        self.circuits = self._circuits()

    @property
    def is_exhausted(self) -> bool:
        return self.run.status is Status.EXHAUSTED

    @property
    def is_complete(self) -> bool:
        return self.run.status is not Status.TIME_LIMIT

    def describe(self, circuit: Indices | None) -> str:
        return "none" if circuit is None else str(self.run.labelled(circuit[None])[0])

    def _driven(self, graph: Adjacency, request: Request) -> Search:
        self.engine = engine = import_module(f"pyhc.{self.name}")._Engine(graph)
        return drive(engine, graph, request)

    def _circuits(self) -> Iterator[Indices]:
        directed = self.run.graph.directed
        for rows in self.run.batches():
            for row in rows:
                self.set_digest += int.from_bytes(_digest(row, directed))
                yield row


def _digest(circuit: Indices, directed: bool) -> bytes:
    """The same for every rotation of a circuit and, if undirected, for its reverse."""
    order = circuit.tolist()
    start = order.index(min(order))
    rest = order[start + 1 :] + order[:start]
    if not directed and rest and rest[0] > rest[-1]:
        rest.reverse()
    return hashlib.blake2b(repr(rest).encode(), digest_size=16).digest()


def _checked_names(names: Sequence[str] | None, vertex_count: int) -> list[str]:
    if names is None:
        built = filter(None, map(built_backend, BACKEND_NAMES))
        names = [each.name for each in built if vertex_count <= (each.max_vertices or vertex_count)]
        if len(names) < 2:
            load_backend("fortran")  # raises, saying how to build it
    for name in names:
        check_capacity(load_backend(name), vertex_count)
    if len(set(names)) < 2:
        raise GraphError(f"a comparison needs at least two different backends, not {list(names)}")
    return list(dict.fromkeys(names))


def _in_lockstep(one: Trial, other: Trial) -> str | None:
    def differ(what: str, first: object, second: object) -> str:
        return f"{what}: {one.name} gives {first}, {other.name} gives {second}"

    for number, (first, second) in enumerate(zip_longest(one.circuits, other.circuits), 1):
        if (first is None and not one.is_complete) or (second is None and not other.is_complete):
            return None
        if first is None or second is None or first.tobytes() != second.tobytes():
            return differ(f"circuit {number}", one.describe(first), other.describe(second))
    if not (one.is_complete and other.is_complete):
        return None
    if one.run.backtracks != other.run.backtracks:
        return differ("backtracks", one.run.backtracks, other.run.backtracks)
    if one.run.status != other.run.status:
        return differ("status", one.run.status, other.run.status)
    if one.engine is not None and other.engine is not None:
        heads, other_heads = one.engine.final_heads(), other.engine.final_heads()
        for at in np.flatnonzero(heads != other_heads)[:1]:
            return differ(f"final AR({at + 1})", heads[at] + 1, other_heads[at] + 1)
    return None


def _as_sets(reference: Trial, fast: Trial) -> str | None:
    graph = fast.run.graph
    seen = set()
    for number, circuit in enumerate(fast.circuits, 1):
        if reference.is_exhausted:
            continue  # the digests decide, in constant memory
        if not _is_circuit(graph._adjacency, circuit):
            return f"circuit {number}: fast gives {fast.describe(circuit)}, which is not a circuit"
        seen.add(_digest(circuit, graph.directed))
        if len(seen) < number:
            return f"circuit {number}: fast gives {fast.describe(circuit)} a second time"
    if not fast.is_complete:
        return None
    if fast.run.count != reference.run.count:
        return f"circuits: {reference.name} gives {reference.run.count}, fast gives {fast.run.count}"
    if reference.is_exhausted and fast.set_digest != reference.set_digest:
        return f"circuits: {reference.name} and fast each give {fast.run.count}, but not the same ones"
    return None


def _in_number(reference: Trial, fast: Trial, most: int | None) -> str | None:
    deque(fast.circuits, maxlen=0)
    expected = min(reference.run.count, most or reference.run.count)
    if not fast.is_complete or fast.run.count == expected:
        return None
    what = "count" if most is None else "circuits found when one is sought"
    return f"{what}: {reference.name} gives {expected}, fast gives {fast.run.count}"


def _is_circuit(graph: Adjacency, circuit: Indices) -> bool:
    return graph.vertex_count == 1 or graph.is_circuit(circuit)
