"""Properties that take many searches to tell."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from typing import Any, Unpack

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Ends
from pyhc.backends.protocol import Goal
from pyhc.checks import checked_seconds
from pyhc.errors import GraphError
from pyhc.graph import Graph, build_graph
from pyhc.graph.adapters import as_graph
from pyhc.questions.answers import whole_batches
from pyhc.questions.docstrings import with_shared_parameters
from pyhc.questions.options import CommonOptions, Terms
from pyhc.questions.problem import Problem
from pyhc.result import LimitReached, Result, Status

_ANYWHERE = Ends(None, None)
# These keep the rotations between two searches brief, and their paths few.
_MOST_ROTATED_ENTRIES, _MOST_PENDING = 20_000_000, 100


@with_shared_parameters
def has_property(
    graph: object, name: str, *, seed: int | None = None, **options: Unpack[CommonOptions]
) -> bool:
    """Whether the graph has the named property. Raises `LimitReached` if a limit leaves that open.

    Parameters
    ----------
    [graph]
    name
        "hypohamiltonian": it has no circuit, but gains one when any one vertex is removed.
        "hypotraceable": the same for paths.
        "hamilton-connected": a Hamiltonian path leads from every vertex to every other.
        "uniquely-hamiltonian": it has exactly one circuit.
    [seed common_options]

    Cost
    ----
    A search for each vertex, or at worst for each pair, and each is exponential at worst.

    Example
    -------
    >>> from pyhc.generators import complete
    >>> has_property(complete(5), "hamilton-connected"), has_property(complete(5), "uniquely-hamiltonian")
    (True, False)
    """
    if not isinstance(name, str) or name not in TEST_OF:
        raise GraphError(f"unknown property {name!r}: choose from {', '.join(TEST_OF)}")
    searches, graph = _Searches({**options, "seed": seed}), as_graph(graph)
    if graph._required or searches.required:
        raise GraphError("these properties are not defined for a graph with required arcs")
    return len(graph._labels) > 0 and TEST_OF[name](graph, searches)


class _Searches:
    """Searches that share their options and one time limit."""

    def __init__(self, options: dict[str, Any]) -> None:
        self._terms = partial(Terms, Goal.LIST, fast_work="test a property")
        self.required = self._terms(1, options).required
        seconds = checked_seconds(options.get("time_limit"))
        self._deadline = None if seconds is None else time.monotonic() + seconds
        self._options = options
        self._has_searched = False

    def tours(self, graph: Graph, ends: Ends | None, most: int = 1) -> list[Indices]:
        left = None if self._deadline is None else max(0.0, self._deadline - time.monotonic())
        if left == 0 and self._has_searched:
            raise LimitReached(Result([], 0, 0, Status.TIME_LIMIT, None))
        self._has_searched = True
        run = self._terms(most, self._options | {"time_limit": left}).start(Problem(graph, ends, ()))
        return [row for rows in whole_batches(run) for row in rows]


def _is_hypo(ends: Ends | None, graph: Graph, searches: _Searches) -> bool:
    # Removing a neighbour must leave every vertex enough arcs for a circuit.
    if ends is None and graph._adjacency.degrees().min() < (2 if graph.directed else 3):
        return False
    smaller = (_without(graph, vertex) for vertex in range(len(graph._labels)))
    return not searches.tours(graph, ends) and all(searches.tours(each, ends) for each in smaller)


def _without(graph: Graph, vertex: int) -> Graph:
    is_kept = (graph._tails != vertex) & (graph._heads != vertex)
    tails, heads = (ends[is_kept] - (ends[is_kept] > vertex) for ends in (graph._tails, graph._heads))
    return build_graph(range(len(graph._labels) - 1), tails, heads, graph.directed, is_simple=True)


def _is_hamilton_connected(graph: Graph, searches: _Searches) -> bool:
    n = len(graph._labels)
    if n > 3 and graph._adjacency.degrees().min() < (2 if graph.directed else 3):
        return False
    for source in range(n):
        missing = set(range(0 if graph.directed else source, n)) - {source}
        while missing:
            paths = searches.tours(graph, Ends(source, min(missing)))
            if not paths:
                return False
            missing -= {int(paths[0][-1])} if graph.directed else _ends_by_rotation(graph, paths[0], missing)
    return True


def _ends_by_rotation(graph: Graph, path: Indices, wanted: set[int]) -> set[int]:
    """More ends for paths from the same start: go from a neighbour of the end to that end, and then back."""
    starts, heads, _ = graph._adjacency
    ends, pending, place_of = {int(path[-1])}, [path], np.empty_like(path)
    for _ in range(_MOST_ROTATED_ENTRIES // len(path)):
        if not pending or wanted <= ends:
            break
        path = pending.pop()
        place_of[path] = np.arange(len(path))
        for cut in (place_of[heads[starts[path[-1]] : starts[path[-1] + 1]]] + 1).tolist():
            if (end := int(path[cut])) not in ends:
                ends.add(end)
                if len(pending) < _MOST_PENDING:
                    pending.append(np.concatenate([path[:cut], path[: cut - 1 : -1]]))
    return ends


TEST_OF: dict[str, Callable[[Graph, _Searches], bool]] = {
    "hypohamiltonian": partial(_is_hypo, None),
    "hypotraceable": partial(_is_hypo, _ANYWHERE),
    "hamilton-connected": _is_hamilton_connected,
    "uniquely-hamiltonian": lambda graph, searches: len(searches.tours(graph, None, most=2)) == 1,
}
