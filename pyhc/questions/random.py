"""Draw Hamiltonian circuits and paths at random."""

from __future__ import annotations

import os
import sys
from collections.abc import Generator, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from pyhc.backends.protocol import Goal
from pyhc.checks import check_flag
from pyhc.errors import GraphError
from pyhc.graph import Pairs
from pyhc.graph.pointers import is_integer
from pyhc.questions.answers import as_first, as_iterator
from pyhc.questions.docstrings import with_shared_parameters
from pyhc.questions.options import CommonOptions, start_run
from pyhc.questions.run import Run
from pyhc.result import Circuit, LimitReached

if TYPE_CHECKING:
    Seed = int | np.random.Generator | None
else:
    Seed = Any  # numpy.random takes a while to load

_SEED_BYTES = 16


class DrawOptions(CommonOptions, total=False):
    """The keywords for drawing."""

    required: Pairs | None


@with_shared_parameters
def random_circuit(
    graph: object, *, seed: Seed = None, uniform: bool = True, **options: Unpack[DrawOptions]
) -> Circuit | None:
    """A Hamiltonian circuit drawn at random, each as likely as any other; or None if there provably is none.

    It starts at the graph's first vertex. Raises `LimitReached` if the limits allow no uniform draw.

    Parameters
    ----------
    [graph draw_options]

    Cost
    ----
    About that of `count_circuits`, but small on graphs that lack few arcs. With ``uniform=False``, that of
    `find_circuit` and of some hundreds of changes for each vertex.

    Example
    -------
    >>> sorted(random_circuit({v: range(5) for v in range(5)}))
    [0, 1, 2, 3, 4]
    """
    return _first(_start(graph, 1, seed, uniform, options), uniform)


@with_shared_parameters
def random_circuits(
    graph: object, *, seed: Seed = None, uniform: bool = True, **options: Unpack[DrawOptions]
) -> Generator[Circuit, None, None]:
    """An endless iterator of independent draws, as by `random_circuit`. It is empty if there is no circuit.

    `time_limit` counts from the first draw asked for, and ends the iterator with `LimitReached`.

    Parameters
    ----------
    [graph draw_options]

    Cost
    ----
    That of `random_circuit` for the first. Any tables are built once, and later draws are quick.

    Example
    -------
    >>> from itertools import islice
    >>> sorted(set(islice(random_circuits({v: range(3) for v in range(3)}, seed=1), 50)))
    [(0, 1, 2), (0, 2, 1)]
    """
    return _each(_start(graph, None, seed, uniform, options), uniform)


@with_shared_parameters
def random_path(
    graph: object,
    *,
    source: Hashable = None,
    target: Hashable = None,
    before: Pairs | None = None,
    via: Iterable[Hashable] | None = None,
    at: Mapping[Any, int] | None = None,
    seed: Seed = None,
    uniform: bool = True,
    **options: Unpack[DrawOptions],
) -> Circuit | None:
    """A Hamiltonian path drawn at random, each as likely as any other; or None if there provably is none.

    Raises `LimitReached` if the limits allow no uniform draw.

    Parameters
    ----------
    [graph source target before via at draw_options]

    Cost
    ----
    That of `random_circuit` on the graph with one vertex more.

    Example
    -------
    >>> random_path({v: range(3) for v in range(3)}, source=2, target=0)
    (2, 1, 0)
    """
    return _first(_start(graph, 1, seed, uniform, options, (source, target), via, at, before), uniform)


@with_shared_parameters
def random_paths(
    graph: object,
    *,
    source: Hashable = None,
    target: Hashable = None,
    before: Pairs | None = None,
    via: Iterable[Hashable] | None = None,
    at: Mapping[Any, int] | None = None,
    seed: Seed = None,
    uniform: bool = True,
    **options: Unpack[DrawOptions],
) -> Generator[Circuit, None, None]:
    """An endless iterator of independent draws, as by `random_path`. It is empty if there is no path.

    `time_limit` counts from the first draw asked for, and ends the iterator with `LimitReached`.

    Parameters
    ----------
    [graph source target before via at draw_options]

    Cost
    ----
    That of `random_circuits` on the graph with one vertex more.

    Example
    -------
    >>> from itertools import islice
    >>> sorted(set(islice(random_paths({v: range(3) for v in range(3)}, source=1, seed=1), 50)))
    [(1, 0, 2), (1, 2, 0)]
    """
    return _each(_start(graph, None, seed, uniform, options, (source, target), via, at, before), uniform)


def whole_seed(seed: Any) -> int:
    """The int that the backend is to have. A generator moves on by the same amount at every call."""
    if seed is None:
        return int.from_bytes(os.urandom(_SEED_BYTES))
    if "numpy.random" in sys.modules and isinstance(seed, np.random.Generator):
        return int.from_bytes(seed.bytes(_SEED_BYTES))
    if not is_integer(seed) or seed < 0:
        raise GraphError(f"seed must be an integer of at least 0, a numpy Generator or None, not {seed!r}")
    return int(seed)


def _start(
    graph: object,
    most: int | None,
    seed: object,
    uniform: object,
    options: Mapping[str, Any],
    *of_path: Any,
) -> Run:
    """``of_path`` is the ends and the order, as `start_run` takes them."""
    check_flag("uniform", uniform)
    if uniform and options.get("method") == "stir":
        raise GraphError("the method 'stir' does not draw uniformly, so it needs uniform=False")
    goal = Goal.DRAW if uniform else Goal.STIR
    return start_run(graph, goal, most, {**options, "seed": whole_seed(seed)}, *of_path)


def _first(run: Run, uniform: bool) -> Circuit | None:
    with _advising(uniform):
        return as_first(run)


def _each(run: Run, uniform: bool) -> Generator[Circuit, None, None]:
    with _advising(uniform):
        yield from as_iterator(run)


@contextmanager
def _advising(uniform: bool) -> Iterator[None]:
    try:
        yield
    except LimitReached as limit:
        if uniform and not limit.result.count:
            limit._advice = (
                "uniform=False draws from any graph that can be solved, but only roughly uniformly"
            )
        raise
