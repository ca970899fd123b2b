"""Checks a tour against a graph, and names its first fault."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Iterator, Sequence, Set
from typing import Any, Self

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Ends
from pyhc.errors import GraphError
from pyhc.graph import Graph, Pairs
from pyhc.graph.adapters import as_graph
from pyhc.questions.docstrings import with_shared_parameters
from pyhc.questions.options import numbered_ends
from pyhc.questions.problem import NumberPairs


class Check(int):
    """Acts as True or False. ``reason`` names the first fault, and is None if there is none."""

    reason: str | None

    def __new__(cls, reason: str | None) -> Self:
        check = super().__new__(cls, reason is None)
        check.reason = reason
        return check

    def __reduce__(self) -> tuple[type[Check], tuple[str | None]]:
        return Check, (self.reason,)

    def __repr__(self) -> str:
        return "True" if self else f"False ({self.reason})"


@with_shared_parameters
def is_circuit(graph: object, tour: Iterable[Hashable], *, required: Pairs | None = None) -> Check:
    """Whether ``tour`` holds each vertex once and follows arcs all the way round.

    The answer acts as a bool, and its ``reason`` names the first fault.

    Parameters
    ----------
    [graph]
    tour
        The vertices in order, without the first one again at the end.
    [required]

    Cost
    ----
    Linear in the size of the graph.

    Example
    -------
    >>> triangle = {1: [2], 2: [3], 3: [1]}
    >>> is_circuit(triangle, [2, 3, 1])
    True
    >>> is_circuit(triangle, [1, 3, 2]).reason
    'step 1 uses the arc 1 -> 3, which is not in the graph'
    """
    graph = as_graph(graph)
    also_required = () if required is None else graph._number_required(required)
    return Check(first_fault(graph, listed(tour), required=also_required))


@with_shared_parameters
def is_path(
    graph: object,
    path: Iterable[Hashable],
    *,
    source: Hashable = None,
    target: Hashable = None,
    required: Pairs | None = None,
) -> Check:
    """Whether ``path`` holds each vertex once, follows arcs, and keeps to the graph's own precedences.

    The answer acts as a bool, and its ``reason`` names the first fault.

    Parameters
    ----------
    [graph]
    path
        The vertices in order.
    [source target required]

    Cost
    ----
    Linear in the size of the graph.

    Example
    -------
    >>> is_path({1: [2], 2: [3]}, [1, 2, 3])
    True
    >>> is_path({1: [2], 2: [3]}, [1, 2]).reason
    'the tour leaves out the vertex 3'
    """
    graph = as_graph(graph)
    also_required = () if required is None else graph._number_required(required)
    return Check(first_fault(graph, listed(path), numbered_ends(graph, (source, target)), also_required))


def listed(tour: Any) -> list[Hashable]:
    if isinstance(tour, Set) or not isinstance(tour, Iterable) or getattr(tour, "ndim", 1) == 0:
        raise GraphError(f"a tour must be a sequence of vertices, not {reprlib.repr(tour)}")
    return list(tour.tolist() if isinstance(tour, np.ndarray) else tour)


def first_fault(
    graph: Graph,
    tour: Sequence[Hashable],
    ends: Ends | None = None,
    required: NumberPairs = (),
    *,
    is_trip: bool = False,
) -> str | None:
    """Why ``tour`` is no Hamiltonian circuit or, given ``ends``, no such path. None if it is one.

    With ``is_trip``, a round trip through one stop or two will do, as it does for the cheapest.
    """
    if ends is None and is_trip and has_short_trip(graph):
        ends = Ends(None, None)
    return next(_faults(graph, tour, ends, [*graph._required, *required]), None)


def has_short_trip(graph: Graph) -> bool:
    """One stop, or two with an edge, are no circuit of a graph, but a traveller can go there and back."""
    n = len(graph._labels)
    return graph._stops is not None and (n == 1 or (n == 2 and not graph.directed and graph._arc_count == 1))


def _faults(
    graph: Graph, tour: Sequence[Hashable], ends: Ends | None, required: NumberPairs
) -> Iterator[str]:
    """The faults in the order in which a walk meets them. Each check relies on those before it."""
    labels, n = graph._labels, len(graph._labels)
    order, why_stopped = _distinct_vertices(graph, tour)
    source, target = ends or (None, None)
    if source is not None and len(order) and order[0] != source:
        yield f"the path starts at {tour[0]!r}, not at {labels[source]!r}"

    is_closed = ends is None and why_stopped is None and len(order) == n
    successor = np.full(n, -1, np.int32)
    successor[order[:-1]] = order[1:]
    if is_closed:
        successor[order[-1:]] = order[:1]
    noun = "arc" if graph.directed else "edge"
    for step in np.flatnonzero(_leaves_by_no_arc(graph, successor)[order]).tolist():
        pair = graph._describe((tour[step], tour[(step + 1) % n]))
        which = "the step back to the start" if step == n - 1 else f"step {step + 1}"
        yield f"{which} uses the {noun} {pair}, which is not in the graph"

    if why_stopped is not None:
        yield why_stopped
    if len(order) < n:
        missing = np.setdiff1d(np.arange(n), order)
        others = f" and {len(missing) - 1:,} more" if len(missing) > 1 else ""
        yield f"the tour leaves out the vertex {labels[int(missing[0])]!r}{others}"
    if n == 0:
        yield "the graph has no vertices"
    if n == 2 and is_closed and not graph.directed:
        yield "an undirected circuit needs at least three vertices"
    if target is not None and order[-1] != target:
        yield f"the path ends at {tour[-1]!r}, not at {labels[target]!r}"
    for tail, head in required:
        if successor[tail] != head and (graph.directed or successor[head] != tail):
            yield f"the required {noun} {graph._describe((labels[tail], labels[head]))} is not used"
    if ends is not None and (fault := order_fault(graph, order, graph._before)):
        yield fault


def order_fault(graph: Graph, order: Indices, before: NumberPairs, at: NumberPairs = ()) -> str | None:
    """The first precedence or pin that a path through all the vertices breaks."""
    labels, index_of = graph._labels, order.argsort() if before or at else order
    for earlier, later in before:
        if index_of[earlier] >= index_of[later]:
            return f"the vertex {labels[earlier]!r} does not come before {labels[later]!r}"
    for vertex, index in at:
        if index_of[vertex] != index:
            return f"the vertex {labels[vertex]!r} is not at index {index}"
    return None


def _distinct_vertices(graph: Graph, tour: Sequence[Hashable]) -> tuple[Indices, str | None]:
    """The tour as vertex numbers, up to its first unknown or repeated entry, and what is wrong with that."""
    position_of: dict[int, int] = {}
    fault = None
    for position, label in enumerate(tour, 1):
        try:
            vertex = graph._number(label, f"at position {position},")
        except GraphError as error:
            fault = str(error)
            break
        if (earlier := position_of.setdefault(vertex, position)) != position:
            fault = f"the vertex {label!r} is at both position {earlier} and position {position}"
            if earlier == 1 and position == len(tour):
                fault += ": a tour does not repeat its first vertex at the end"
            break
    return np.fromiter(position_of, np.int32, len(position_of)), fault


def _leaves_by_no_arc(graph: Graph, successor: Indices) -> np.typing.NDArray[np.bool_]:
    if graph._points is not None:
        return np.equal(successor, np.arange(len(successor)), dtype=np.bool_)
    tails, heads = graph._adjacency.tails(), graph._adjacency.heads
    is_faulty = (successor >= 0) & (not graph._has_lone_loop)
    is_faulty[tails[successor[tails] == heads]] = False
    return is_faulty
