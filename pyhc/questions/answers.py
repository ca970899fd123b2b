"""The four shapes of an answer: a result, an iterator, the first one, and a count."""

from __future__ import annotations

from collections.abc import Callable, Generator
from contextlib import closing
from functools import wraps
from os import PathLike
from typing import ParamSpec, TypeVar

from pyhc.adjacency import Indices
from pyhc.questions.run import Run
from pyhc.result import Circuit, Result, Status

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")


def on_backend(name: str, question: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
    """The same question, always put to one backend."""

    @wraps(question)
    def ask(*args: _Arguments.args, **options: _Arguments.kwargs) -> _Answer:
        if options.setdefault("backend", name) != name:
            raise TypeError(f"pyhc.{name} takes no other backend: call pyhc.{question.__name__}")
        return question(*args, **options)

    ask.__module__ = f"pyhc.{name}"  # where pickle and help() will find it
    return ask


def whole_batches(run: Run) -> Generator[Indices, None, None]:
    """The run's batches that hold a circuit, then `LimitReached` if it was cut short."""
    with closing(run.batches()) as batches:
        yield from (rows for rows in batches if len(rows))
    if run.status not in (Status.EXHAUSTED, Status.CIRCUIT_LIMIT):
        raise run.limit_reached()


def as_result(run: Run) -> Result:
    with closing(run.batches()) as batches:
        return run.result([circuit for rows in batches for circuit in run.labelled(rows)])


def as_proved_result(run: Run, proof: str | PathLike[str] | None, *order: object) -> Result:
    """If there is none, a proof of that goes into the file, where one is named."""
    if proof is None:
        return as_result(run)
    from pyhc.proofs.proving import Prover

    prover = Prover(proof, run.graph, *order)
    return prover.conclude(run, as_result(run))


def as_iterator(run: Run) -> Generator[Circuit, None, None]:
    for rows in whole_batches(run):
        yield from run.each_labelled(rows)


def as_first(run: Run) -> Circuit | None:
    result = as_result(run)
    if not result.circuits and result.status is not Status.EXHAUSTED:
        raise run.limit_reached()
    return result.circuits[0] if result.circuits else None


def as_count(run: Run) -> int:
    result = as_result(run)
    if result.status is not Status.EXHAUSTED:
        raise run.limit_reached()
    return result.count
