"""The eight questions: solve, list, find and count, for circuits and for paths."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import closing
from functools import wraps
from typing import ParamSpec, TypeVar, Unpack

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Goal
from pyhc.options import Options, start_run
from pyhc.result import Circuit, LimitReached, Result, Status
from pyhc.run import Run

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")


def solve(graph: object, *, max_circuits: int | None = 1, **options: Unpack[Options]) -> Result:
    """Look for up to ``max_circuits`` Hamiltonian circuits (None: all), and say how the search ended.

    A Hamiltonian circuit follows arcs through every vertex once and back to its start. The worst
    case takes exponential time, so every question takes ``time_limit`` (seconds) and
    ``max_backtracks``, as well as ``required`` (arcs that must be used) and ``backend``.

    >>> result = solve({1: [2], 2: [3], 3: [1]}, max_circuits=None)
    >>> result.circuits, result.status
    ([(1, 2, 3)], <Status.EXHAUSTED: 'exhausted'>)
    """
    return _collect(start_run(graph, Goal.LIST, max_circuits, options))


def circuits(
    graph: object, *, max_circuits: int | None = None, **options: Unpack[Options]
) -> Iterator[Circuit]:
    """Iterate lazily, in constant memory, over the Hamiltonian circuits or the first ``max_circuits``.

    Takes the options of `solve`. Any other limit raises `LimitReached` after the circuits found.

    >>> list(circuits({"a": ["b"], "b": ["a"]}))
    [('a', 'b')]
    """
    return _iterate(start_run(graph, Goal.LIST, max_circuits, options))


def find_circuit(
    graph: object, *, max_circuits: int | None = 1, **options: Unpack[Options]
) -> Circuit | None:
    """One Hamiltonian circuit, or None if there provably is none.

    Takes the options of `solve`, and raises `LimitReached` if a limit leaves the question open.

    >>> find_circuit({0: [1, 2], 1: [2]}) is None
    True
    """
    return _first(start_run(graph, Goal.FIND, max_circuits, options))


def count_circuits(graph: object, *, max_circuits: int | None = None, **options: Unpack[Options]) -> int:
    """The exact number of Hamiltonian circuits.

    Takes the options of `solve`, and raises `LimitReached` at any limit, ``max_circuits`` too.

    >>> count_circuits({v: range(5) for v in range(5)})
    24
    """
    return _count(start_run(graph, Goal.COUNT, max_circuits, options))


def solve_path(
    graph: object,
    *,
    source: Hashable = None,
    target: Hashable = None,
    max_circuits: int | None = 1,
    **options: Unpack[Options],
) -> Result:
    """As `solve`, for Hamiltonian paths: through every vertex once, from ``source`` to ``target``.

    An end left as None is free. The paths are in the result's ``circuits``.
    """
    return _collect(start_run(graph, Goal.LIST, max_circuits, options, (source, target)))


def paths(
    graph: object,
    *,
    source: Hashable = None,
    target: Hashable = None,
    max_circuits: int | None = None,
    **options: Unpack[Options],
) -> Iterator[Circuit]:
    """As `circuits`, for the paths of `solve_path`."""
    return _iterate(start_run(graph, Goal.LIST, max_circuits, options, (source, target)))


def find_path(
    graph: object,
    *,
    source: Hashable = None,
    target: Hashable = None,
    max_circuits: int | None = 1,
    **options: Unpack[Options],
) -> Circuit | None:
    """As `find_circuit`, for the paths of `solve_path`.

    >>> find_path({0: [1], 1: [2]})
    (0, 1, 2)
    """
    return _first(start_run(graph, Goal.FIND, max_circuits, options, (source, target)))


def count_paths(
    graph: object,
    *,
    source: Hashable = None,
    target: Hashable = None,
    max_circuits: int | None = None,
    **options: Unpack[Options],
) -> int:
    """As `count_circuits`, for the paths of `solve_path`."""
    return _count(start_run(graph, Goal.COUNT, max_circuits, options, (source, target)))


def on_backend(name: str, question: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
    """The same question, always put to one backend."""

    @wraps(question)
    def ask(*args: _Arguments.args, **options: _Arguments.kwargs) -> _Answer:
        if options.setdefault("backend", name) != name:
            raise TypeError(f"pyhc.{name} takes no other backend: call pyhc.{question.__name__}")
        return question(*args, **options)

    ask.__module__ = f"pyhc.{name}"  # where pickle and help() will find it
    return ask


def whole_batches(run: Run) -> Iterator[Indices]:
    """The run's batches that hold a circuit, then `LimitReached` if it was cut short."""
    with closing(run.batches()) as batches:
        yield from (rows for rows in batches if len(rows))
    if run.status not in (Status.EXHAUSTED, Status.CIRCUIT_LIMIT):
        raise LimitReached(run.result([]))


def _collect(run: Run) -> Result:
    with closing(run.batches()) as batches:
        return run.result([circuit for rows in batches for circuit in run.labelled(rows)])


def _iterate(run: Run) -> Iterator[Circuit]:
    for rows in whole_batches(run):
        yield from run.each_labelled(rows)


def _first(run: Run) -> Circuit | None:
    result = _collect(run)
    if not result.circuits and result.status is not Status.EXHAUSTED:
        raise LimitReached(result)
    return result.circuits[0] if result.circuits else None


def _count(run: Run) -> int:
    result = _collect(run)
    if result.status is not Status.EXHAUSTED:
        raise LimitReached(result)
    return result.count
