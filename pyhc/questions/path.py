"""Solve, list, find and count, for Hamiltonian paths."""

from __future__ import annotations

from collections.abc import Generator, Hashable, Iterable, Mapping
from os import PathLike
from typing import Any, Unpack

from pyhc.backends.protocol import Goal
from pyhc.graph import Pairs
from pyhc.questions.answers import as_count, as_first, as_iterator, as_proved_result
from pyhc.questions.docstrings import with_shared_parameters
from pyhc.questions.options import Options, start_run
from pyhc.result import Circuit, Result


@with_shared_parameters
def solve_path(
    graph: object,
    *,
    source: Hashable = None,
    target: Hashable = None,
    before: Pairs | None = None,
    via: Iterable[Hashable] | None = None,
    at: Mapping[Any, int] | None = None,
    max_circuits: int | None = 1,
    proof: str | PathLike[str] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Look for Hamiltonian paths, and return a `Result` that says how the search ended.

    A Hamiltonian path follows arcs through every vertex once. The paths are in the result's `circuits`.
    A limit raises nothing here: the result's `status` names it.

    Parameters
    ----------
    [graph source target before via at]
    max_circuits
        How many paths to look for. None is all.
    [proof options]

    Cost
    ----
    That of `solve` on the graph with one vertex more: exponential at worst.

    Example
    -------
    >>> solve_path({0: [1], 1: [2]}, source=0).circuits
    [(0, 1, 2)]
    """
    run = start_run(graph, Goal.LIST, max_circuits, options, (source, target), via, at, before)
    return as_proved_result(run, proof, via, at, before)


@with_shared_parameters
def paths(
    graph: object,
    *,
    source: Hashable = None,
    target: Hashable = None,
    before: Pairs | None = None,
    via: Iterable[Hashable] | None = None,
    at: Mapping[Any, int] | None = None,
    up_to_symmetry: bool = False,
    max_circuits: int | None = None,
    **options: Unpack[Options],
) -> Generator[Circuit, None, None]:
    """Iterate lazily over the Hamiltonian paths, each a tuple of vertices.

    A limit other than `max_circuits` raises `LimitReached` after the paths found. The iterator's
    ``close()`` ends the search at once.

    Parameters
    ----------
    [graph source target before via at up_to_symmetry]
    max_circuits
        How many paths to yield. None is all.
    [options]

    Cost
    ----
    That of `circuits` on the graph with one vertex more: exponential at worst.

    Example
    -------
    >>> sorted(paths({0: [1], 1: [2], 2: [0]}))
    [(0, 1, 2), (1, 2, 0), (2, 0, 1)]
    """
    demands = (source, target), via, at, before
    return as_iterator(
        start_run(graph, Goal.LIST, max_circuits, options, *demands, up_to_symmetry=up_to_symmetry)
    )


@with_shared_parameters
def find_path(
    graph: object,
    *,
    source: Hashable = None,
    target: Hashable = None,
    before: Pairs | None = None,
    via: Iterable[Hashable] | None = None,
    at: Mapping[Any, int] | None = None,
    max_circuits: int | None = 1,
    **options: Unpack[Options],
) -> Circuit | None:
    """One Hamiltonian path, as a tuple of vertices, or None if there provably is none.

    Raises `LimitReached` if a limit leaves the question open.

    Parameters
    ----------
    [graph source target before via at]
    max_circuits
        Has no effect, since one is found.
    [options]

    Cost
    ----
    That of `find_circuit` on the graph with one vertex more: exponential at worst.

    Example
    -------
    >>> find_path({0: [1], 1: [2]})
    (0, 1, 2)
    """
    return as_first(start_run(graph, Goal.FIND, max_circuits, options, (source, target), via, at, before))


@with_shared_parameters
def count_paths(
    graph: object,
    *,
    source: Hashable = None,
    target: Hashable = None,
    before: Pairs | None = None,
    via: Iterable[Hashable] | None = None,
    at: Mapping[Any, int] | None = None,
    up_to_symmetry: bool = False,
    max_circuits: int | None = None,
    **options: Unpack[Options],
) -> int:
    """The exact number of Hamiltonian paths. Raises `LimitReached` at any limit.

    Parameters
    ----------
    [graph source target before via at up_to_symmetry]
    max_circuits
        A count at which to give up. None is no limit.
    [options]

    Cost
    ----
    That of `count_circuits` on the graph with one vertex more: exponential at worst.

    Example
    -------
    >>> count_paths({v: range(4) for v in range(4)}, source=0)
    6
    """
    demands = (source, target), via, at, before
    return as_count(
        start_run(graph, Goal.COUNT, max_circuits, options, *demands, up_to_symmetry=up_to_symmetry)
    )
