"""Solve, list, find and count, for Hamiltonian circuits."""

from __future__ import annotations

from collections.abc import Generator
from os import PathLike
from typing import Unpack

from pyhc.backends.protocol import Goal
from pyhc.questions.answers import as_count, as_first, as_iterator, as_proved_result
from pyhc.questions.docstrings import with_shared_parameters
from pyhc.questions.options import Options, start_run
from pyhc.result import Circuit, Result


@with_shared_parameters
def solve(
    graph: object,
    *,
    max_circuits: int | None = 1,
    proof: str | PathLike[str] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Look for Hamiltonian circuits, and return a `Result` that says how the search ended.

    A Hamiltonian circuit follows arcs through every vertex once and back to its start. A limit raises
    nothing here: the result's `status` names it, and its `reason` says why there is no circuit.

    Parameters
    ----------
    [graph]
    max_circuits
        How many to look for. None is all.
    [proof options]

    Cost
    ----
    Exponential time at worst, so set `time_limit` for graphs that you do not know. Most graphs take
    little more than linear time on the fast backend.

    Example
    -------
    >>> result = solve({1: [2], 2: [3], 3: [1]}, max_circuits=None)
    >>> result.circuits, result.status
    ([(1, 2, 3)], <Status.EXHAUSTED: 'exhausted'>)
    """
    return as_proved_result(start_run(graph, Goal.LIST, max_circuits, options), proof)


@with_shared_parameters
def circuits(
    graph: object,
    *,
    up_to_symmetry: bool = False,
    max_circuits: int | None = None,
    **options: Unpack[Options],
) -> Generator[Circuit, None, None]:
    """Iterate lazily over the Hamiltonian circuits, each a tuple of vertices.

    A limit other than `max_circuits` raises `LimitReached` after the circuits found. The iterator's
    ``close()`` ends the search at once.

    Parameters
    ----------
    [graph up_to_symmetry]
    max_circuits
        How many to yield. None is all.
    [options]

    Cost
    ----
    Constant memory. There may be exponentially many circuits, and exponential time between two.

    Example
    -------
    >>> list(circuits({"a": ["b"], "b": ["a"]}))
    [('a', 'b')]
    """
    return as_iterator(start_run(graph, Goal.LIST, max_circuits, options, up_to_symmetry=up_to_symmetry))


@with_shared_parameters
def find_circuit(
    graph: object, *, max_circuits: int | None = 1, **options: Unpack[Options]
) -> Circuit | None:
    """One Hamiltonian circuit, as a tuple of vertices, or None if there provably is none.

    Raises `LimitReached` if a limit leaves the question open.

    Parameters
    ----------
    [graph]
    max_circuits
        Has no effect, since one is found.
    [options]

    Cost
    ----
    Exponential time at worst, so set `time_limit` for graphs that you do not know. Most graphs take
    little more than linear time on the fast backend.

    Example
    -------
    >>> find_circuit({0: [1], 1: [2], 2: [0]}), find_circuit({0: [1, 2], 1: [2]})
    ((0, 1, 2), None)
    """
    return as_first(start_run(graph, Goal.FIND, max_circuits, options))


@with_shared_parameters
def count_circuits(
    graph: object,
    *,
    up_to_symmetry: bool = False,
    max_circuits: int | None = None,
    **options: Unpack[Options],
) -> int:
    """The exact number of Hamiltonian circuits. Raises `LimitReached` at any limit.

    Parameters
    ----------
    [graph up_to_symmetry]
    max_circuits
        A count at which to give up. None is no limit.
    [options]

    Cost
    ----
    Exponential in the graph's width, or in its number of vertices if it is dense, on the fast backend.
    Algorithm 595 meets every circuit.

    Example
    -------
    >>> count_circuits({v: range(5) for v in range(5)})
    24
    """
    return as_count(start_run(graph, Goal.COUNT, max_circuits, options, up_to_symmetry=up_to_symmetry))
