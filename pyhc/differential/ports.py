"""Tests a port of Algorithm 595 against one of our writings of it."""

from __future__ import annotations

import random
import re
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from pyhc.backends import ALGORITHM_595_NAMES, choose_backend
from pyhc.backends.protocol import Goal, Request
from pyhc.differential import Call, Comparison
from pyhc.differential.backends import Trial
from pyhc.differential.running import Answer, Failure, Port, numbers_in
from pyhc.differential.shrinking import shrunk
from pyhc.errors import GraphError
from pyhc.generators import random_digraph
from pyhc.graph import Graph
from pyhc.questions.problem import Problem
from pyhc.reductions.closing import closed
from pyhc.result import Status

_SECONDS_PER_CALL = 5.0
_LEAST_PATIENCE = 0.25  # seconds, with each smaller graph that may hang
_MOST_NUMBERS = 2_000_000  # in the circuits of one call, which are held in memory
_BYTES_PER_NUMBER, _SPARE_BYTES = 32, 1 << 20  # more output than that is a flood
_SLOWEST_PACE = 10_000  # arcs and backtracks a second. A port that may have kept this up has not hung


class PortTest:
    def __init__(
        self, port: Port, backends: Sequence[str] | None, request: Request, seconds: float | None
    ) -> None:
        if backends is not None and (len(set(backends)) != 1 or backends[0] not in ALGORITHM_595_NAMES):
            raise GraphError(f"a port is compared with one backend, fortran or python, not {list(backends)}")
        self._port, self._backend = port, backends[0] if backends else None
        self._nc = request.max_circuits or -1
        self._nb = -1 if request.max_backtracks is None else request.max_backtracks
        self._seconds = _SECONDS_PER_CALL if seconds is None else seconds
        self._slowest_answer = 0.0

    def on(self, graph: Graph) -> Comparison:
        """On the digraph that our own search would be given."""
        if len(graph._labels) < 2:
            raise GraphError("Algorithm 595 needs at least two vertices, so a port cannot be tried on fewer")
        return self._tested(Call(_records(graph), self._nc, self._nb))

    def at_random(self, count: int, seed: int) -> Iterator[tuple[str, Comparison]]:
        """Small graphs first. They take turns at no limit, each limit and both, often on the borderline."""
        draw = random.Random(seed)
        for turn in range(count):
            call = Call(_random_records(draw, min(6 + turn // 2, 24)), self._nc, self._nb)
            whole = self._reference(call)[0].run
            if whole.status is Status.EXHAUSTED:
                nc = _limit(draw, 1, whole.count) if turn % 2 else -1
                call = call._replace(nc=nc, nb=_limit(draw, 0, whole.backtracks) if turn % 4 > 1 else -1)
            result = self._tested(call)
            if result.status is not Status.TIME_LIMIT:  # our own limits leave nothing out that was asked for
                result = replace(result, status=whole.status or result.status)
            yield f"random graph {turn + 1} (seed {seed})", result

    def _tested(self, call: Call) -> Comparison:
        result, kind = self._tried(call, self._seconds)
        if result._call is None or kind == "stuck":  # each further call would leave a thread running
            return result
        # To wait in full for every hang would take for ever, so only the last gets the whole time.
        brief = min(max(_LEAST_PATIENCE, 4 * self._slowest_answer), self._seconds)
        seconds = brief if kind == "hang" else self._seconds
        small = shrunk(result._call, lambda smaller: self._tried(smaller, seconds)[1] == kind)
        last, last_kind = (result, kind) if small == call else self._tried(small, self._seconds)
        return replace(result, difference=last.difference, _call=last._call) if last_kind == kind else result

    def _tried(self, call: Call, seconds: float) -> tuple[Comparison, str | None]:
        """The result of one call, and the kind of any failure."""
        trial, circuits = self._reference(call)
        run, n, started = trial.run, len(call.records), time.monotonic()
        undecided = Comparison(None, (trial.name, "the port"), 0, 0, Status.TIME_LIMIT)
        if run.status is None or not trial.is_complete:
            return undecided, None
        result = Comparison(None, undecided.backends, run.count, run.backtracks, run.status)
        call = call._replace(nc=run.count if run.status is Status.CIRCUIT_LIMIT else call.nc)
        try:
            answer = self._port(call, seconds, _SPARE_BYTES + _BYTES_PER_NUMBER * n * run.count)
            self._slowest_answer = max(self._slowest_answer, time.monotonic() - started)
            _check(answer, trial, circuits, n)
        except Failure as failure:
            work = run.backtracks + sum(map(len, call.records))
            if failure.kind in ("hang", "stuck") and work > _SLOWEST_PACE * self._seconds:
                return undecided, None
            return replace(result, difference=str(failure), _call=call), failure.kind
        return result, None

    def _reference(self, call: Call) -> tuple[Trial, list[list[int]]]:
        n, pr, ar = call.arrays()
        most, cap = max(1, _MOST_NUMBERS // n), None if call.nb < 0 else call.nb
        request = Request(Goal.LIST, call.nc if 0 < call.nc < most else most, cap)
        name = choose_backend(self._backend, n, needs_algorithm_595=True).name
        trial = Trial(name, Graph.from_pointers(pr, ar), request, time.monotonic() + self._seconds)
        return trial, [row for rows in trial.run.batches() for row in (rows + 1).tolist()]


def _records(graph: Graph) -> list[list[int]]:
    searched = closed(Problem(graph, None, ()).instance).instance.graph
    return searched._replace(heads=searched.heads + 1).records()


def _random_records(draw: random.Random, most_vertices: int) -> list[list[int]]:
    n = draw.randint(2, most_vertices)
    least = min(draw.choice([1, 2, 2, 2]), n - 1)
    records = _records(random_digraph(n, least, draw.choice([3, 4, 4]), seed=draw.getrandbits(32)))
    if draw.random() < 0.05:  # for step 0: a vertex without a way out, or in
        records[-1] = []
    elif draw.random() < 0.05:
        records = [[head for head in record if head != n] for record in records]
    return records


def _limit(draw: random.Random, least: int, needed: int) -> int:
    return draw.choice([least, max(least, needed), draw.randint(least, needed + 1)])


def _check(answer: Answer, trial: Trial, circuits: list[list[int]], n: int) -> None:
    """Raise a `Failure` for the first thing that differs."""
    text = answer.circuits
    if 10_000 <= n < 100_000:  # in the format 20I5, numbers of five digits touch their neighbours
        text = re.sub(rb"(?<=\d)(?=(?:\d{5}){1,19}\b)", b" ", text)
    numbers = numbers_in(text)
    listed = zip_longest(circuits, (numbers[start : start + n] for start in range(0, len(numbers), n)))
    pairs = [(f"circuit {number}", *pair) for number, pair in enumerate(listed, 1)]
    pairs += [("NC", [trial.run.count], [answer.nc]), ("NB", [trial.run.backtracks], [answer.nb])]
    if answer.arrays and trial.engine is not None:
        pairs += [("S", last, answer.arrays["S"]) for last in circuits[-1:]]
        pairs.append(("final AR", (trial.engine.final_heads() + 1).tolist(), answer.arrays["final AR"]))
    for what, ours, theirs in pairs:
        if ours != theirs:
            one, other = (" ".join(map(str, each)) if each else "none" for each in (ours, theirs))
            raise Failure("answer", f"{what}: {trial.name} gives {one}, the port gives {other}")
