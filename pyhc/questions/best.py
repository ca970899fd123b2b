"""The cheapest circuit or path, and the longest cycle or path."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, Unpack

from pyhc.graph import Pairs
from pyhc.questions.docstrings import with_shared_parameters
from pyhc.questions.optimum import Stopping
from pyhc.questions.options import CommonOptions
from pyhc.questions.trips import Trip, start_cheapest, start_longest
from pyhc.result import Best


@with_shared_parameters
def cheapest_circuit(
    graph: object,
    *,
    source: Hashable = None,
    weight: Hashable = "weight",
    maximize: bool = False,
    required: Pairs | None = None,
    via: Iterable[Hashable] | None = None,
    at: Mapping[Any, int] | None = None,
    before: Pairs | None = None,
    revisit: bool = False,
    stops: Iterable[Hashable] | None = None,
    initial: Iterable[Hashable] | None = None,
    gap: float | None = None,
    progress: Callable[[Best], object] | None = None,
    seed: int | None = None,
    **options: Unpack[CommonOptions],
) -> Best:
    """The Hamiltonian circuit of least total weight, with a proof: the travelling salesman's tour.

    A limit raises nothing. The `Best` then holds the best tour so far, and a bound on all others.

    Parameters
    ----------
    [graph]
    source
        The vertex from which the tour is given, and from which any order counts.
    [trip_options]

    Cost
    ----
    Exponential time at worst. A proof for some hundreds of vertices takes seconds, and so does a good tour
    of very many points. Set `gap` or `time_limit` beyond that.

    Example
    -------
    >>> from pyhc import Graph
    >>> towns = Graph.from_distances([[0, 1, 5, 2], [1, 0, 3, 6], [5, 3, 0, 4], [2, 6, 4, 0]])
    >>> best = cheapest_circuit(towns)
    >>> best.cost, best.is_optimal
    (10, True)
    """
    trip = Trip(True, source, None, maximize, via, at, before, initial, revisit, stops)
    given = {**options, "required": required, "seed": seed}
    return start_cheapest(graph, weight, trip, Stopping.checked(gap, progress), given).pursue()


@with_shared_parameters
def cheapest_path(
    graph: object,
    *,
    source: Hashable = None,
    target: Hashable = None,
    weight: Hashable = "weight",
    maximize: bool = False,
    required: Pairs | None = None,
    via: Iterable[Hashable] | None = None,
    at: Mapping[Any, int] | None = None,
    before: Pairs | None = None,
    revisit: bool = False,
    stops: Iterable[Hashable] | None = None,
    initial: Iterable[Hashable] | None = None,
    gap: float | None = None,
    progress: Callable[[Best], object] | None = None,
    seed: int | None = None,
    **options: Unpack[CommonOptions],
) -> Best:
    """The Hamiltonian path of least total weight, with a proof.

    A limit raises nothing. The `Best` then holds the best path so far, and a bound on all others.

    Parameters
    ----------
    [graph source target trip_options]

    Cost
    ----
    That of `cheapest_circuit` on the graph with one vertex more.

    Example
    -------
    >>> best = cheapest_path({"a": {"b": 1, "c": 2}, "b": {"c": 5}, "c": {"b": 3}})
    >>> best.tour, best.cost
    (('a', 'c', 'b'), 5)
    """
    trip = Trip(False, source, target, maximize, via, at, before, initial, revisit, stops)
    given = {**options, "required": required, "seed": seed}
    return start_cheapest(graph, weight, trip, Stopping.checked(gap, progress), given).pursue()


@with_shared_parameters
def longest_cycle(
    graph: object, *, required: Pairs | None = None, seed: int | None = None, **options: Unpack[CommonOptions]
) -> Best:
    """The cycle through the most vertices, with a proof. Weights play no part.

    A cycle has at least 3 vertices, or 2 in a digraph. The `Best` has their number as its ``cost``. A limit
    raises nothing: it then holds the longest cycle so far, and a bound on all others.

    Parameters
    ----------
    [graph required seed common_options]

    Cost
    ----
    Exponential at worst in the size of the largest block or strong component.

    Example
    -------
    >>> from pyhc.generators import grid
    >>> best = longest_cycle(grid(3, 3))
    >>> best.cost, best.is_optimal
    (8, True)
    """
    return start_longest(graph, {**options, "required": required, "seed": seed}, None).pursue()


@with_shared_parameters
def longest_path(
    graph: object,
    *,
    source: Hashable = None,
    target: Hashable = None,
    required: Pairs | None = None,
    seed: int | None = None,
    **options: Unpack[CommonOptions],
) -> Best:
    """The path through the most vertices, with a proof. Weights play no part.

    The `Best` has their number as its ``cost``. A limit raises nothing: it then holds the longest path so
    far, and a bound on all others.

    Parameters
    ----------
    [graph source target required seed common_options]

    Cost
    ----
    Linear on an acyclic digraph, and otherwise exponential at worst.

    Example
    -------
    >>> longest_path({1: [2, 3], 2: [4], 3: [5], 5: [4]}).tour
    (1, 3, 5, 4)
    """
    return start_longest(graph, {**options, "required": required, "seed": seed}, (source, target)).pursue()
