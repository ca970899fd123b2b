"""Writes the proof, once a search has found that there is no circuit or path."""

from __future__ import annotations

import os
import reprlib
import time
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.machine import check_room_for_scipy, free_memory, is_out_of_memory
from pyhc.output.saving import check_writable, save
from pyhc.proofs import archive
from pyhc.proofs.checker import ClosedGraph, Question, Refutation, Rejected, check, check_witness
from pyhc.proofs.checking import as_question, vertex_names
from pyhc.questions.run import Run
from pyhc.result import Result, Status

_Item = TypeVar("_Item")

_LEAST_FREE_BYTES = 1 << 27  # CaDiCaL ends the process if it is refused memory
_SECONDS_BETWEEN_LOOKS = 0.1


class Prover:
    """Make one before the search, since it refuses what it cannot do, and the time limit covers both."""

    def __init__(self, file: str | os.PathLike[str], graph: Graph, *order: object) -> None:
        """``order`` is the arguments via, at and before, as they were given."""
        if not isinstance(file, str | os.PathLike) or not os.fspath(file) or "\0" in os.fsdecode(file):
            raise GraphError(f"proof must be the name of the file to write, not {reprlib.repr(file)}")
        if graph._before or any(len(each) if isinstance(each, Sized) else each for each in order):
            raise GraphError(
                "a proof cannot take an order into account (before, via or at, or the graph's own "
                "precedences): ask without it, since a proof of that holds with any order"
            )
        check_writable(file)
        self.proved = ""  # what the proof shows, in words
        self.excuse = ""  # why there is no proof, although there is no tour
        self._file = file
        self._started = self._looked = time.monotonic()
        self._time_limit: float | None = None

    def conclude(self, run: Run, result: Result) -> Result:
        """The result, once any proof is written. If none came, it has the status of the limit at fault."""
        if result.count or result.status is not Status.EXHAUSTED:
            return result
        self._time_limit = run._time_limit
        instance = run._problem.instance
        try:
            question = as_question(run.graph, instance.ends, instance.required, range(len(run.graph._labels)))
            content, self.proved = _proof(question, vertex_names(run.graph), self._check_limits)
        except TimeoutError:
            status, self.excuse = Status.TIME_LIMIT, "the time limit came first"
        except Exception as error:
            if not is_out_of_memory(error):
                raise
            is_ours = type(error) is MemoryError and error.args
            status, self.excuse = Status.MEMORY_LIMIT, str(error) if is_ours else "memory ran out"
        else:
            save(self._file, content)
            return result
        reason = f"there is none ({result.reason}), but no proof was written: {self.excuse}"
        return replace(result, status=status, reason=reason)

    def _check_limits(self) -> None:
        now = time.monotonic()
        if self._time_limit is not None and now - self._started >= self._time_limit:
            raise TimeoutError
        if now - self._looked > _SECONDS_BETWEEN_LOOKS:
            self._looked = now
            if free_memory() < _LEAST_FREE_BYTES:
                raise MemoryError


def _proof(question: Question, names: list[str], check_limits: Callable[[], None]) -> tuple[bytes, str]:
    """The file, once the checker has passed it, and what the checker says."""
    is_path, source, target, required = question.claim
    claim = {"directed": question.directed, "path": is_path, "source": source, "target": target}
    evidence, texts = _evidence(question, check_limits)
    content = archive.packed({**claim, "required": required, **evidence, "vertices": names}, texts)
    proof = archive.unpacked(content, names, len(question.arcs))[1]
    if isinstance(parts := proof.evidence, Refutation):
        clauses, steps = _watched(parts.clauses, check_limits), _watched(parts.steps, check_limits)
        proof = proof._replace(evidence=parts._replace(clauses=clauses, steps=steps))
    try:
        return content, check(question, proof)
    except Rejected as fault:
        raise RuntimeError(f"pyhc's proof fails its own check ({fault}): please report this graph") from None


def _evidence(
    question: Question, check_limits: Callable[[], None]
) -> tuple[dict[str, Any], dict[str, bytes]]:
    if len(question.names) < 2:
        return {"kind": "convention", "set": []}, {}
    check_room_for_scipy()
    from pyhc.proofs.witnesses import candidates

    graph = ClosedGraph(question)
    for kind, vertices in _watched(candidates(graph), check_limits):
        with suppress(Rejected):
            check_witness(graph, kind, vertices)
            return {"kind": kind, "set": sorted(set(vertices))}, {}
    from pyhc.proofs.refuting import refutation

    return {"kind": "refutation", "arcs": graph.arcs}, refutation(graph, check_limits)


def _watched(items: Iterable[_Item], check_limits: Callable[[], None]) -> Iterator[_Item]:
    for item in items:
        check_limits()
        yield item
