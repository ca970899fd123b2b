"""Turns dicts, matrices and other libraries' graphs into a `Graph`, leaving the caller's object as it was."""

from __future__ import annotations

import os
import reprlib
import sys
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyhc.errors import GraphError
from pyhc.graph import Graph, build_graph, check_size

_FOR_PAIRS = "for pairs of vertices, call pyhc.Graph.from_arcs or from_edges"


def as_graph(graph: object) -> Graph:
    if isinstance(graph, Graph):
        return graph
    if type(graph).__module__ == "networkx.classes.reportviews":  # G.edges passes for a dict
        raise GraphError(f"pass the networkx graph itself, not a view of it; {_FOR_PAIRS}")
    for module_name, class_name, convert in _CONVERTERS:
        # An object of a library's class can exist only if the caller has imported that library.
        if isinstance(graph, getattr(sys.modules.get(module_name), class_name, ())):
            return convert(graph)
    raise GraphError(f"cannot take {_described(graph)} as a graph: {_advice(graph)}")


def coordinates(points: Sequence[object]) -> NDArray[np.float64] | None:
    """An n-by-2 array if every vertex has a point. They serve only for drawing, so odd ones are no error."""
    try:
        pairs = [point.strip('"!').split(",")[:2] if isinstance(point, str) else point for point in points]
        array = np.array(pairs, np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
    return array if array.shape == (len(points), 2) and np.isfinite(array).all() else None


def _from_mapping(successors: Mapping[Any, Any]) -> Graph:
    number = {vertex: position for position, vertex in enumerate(successors)}
    heads: list[int] = []
    degrees = []
    for tail, record in successors.items():
        if isinstance(record, str | bytes) or not isinstance(record, Iterable):
            raise GraphError(
                f"the successors of {tail!r} are {reprlib.repr(record)}, not a list; for one successor, write"
                f" [{reprlib.repr(record)}]; {_FOR_PAIRS}"
            )
        try:
            listed = record.tolist() if isinstance(record, np.ndarray) else record
            row = [number.setdefault(head, len(number)) for head in listed]
        except TypeError as error:
            raise GraphError(f"the successors of {tail!r} must be hashable labels: {error}") from None
        heads += row
        degrees.append(len(row))

    labels = _without_nan(list(number))
    for label in labels[len(successors) :]:
        if isinstance(label, tuple) and len(label) == 2 and label[0] in successors:
            if not any(isinstance(vertex, tuple) for vertex in successors):
                raise GraphError(
                    f"the successor {label!r} looks like a vertex with a weight: list the vertices alone, or"
                    " give it a key of its own if it is a vertex"
                )
            break
    return build_graph(labels, np.arange(len(degrees)).repeat(degrees), np.array(heads, np.int32), True)


def _from_networkx(graph: Any) -> Graph:
    labels = list(graph)
    number = {vertex: position for position, vertex in enumerate(labels)}
    pairs = ((number[tail], number[head]) for tail, head in graph.edges())
    return _from_pairs(labels, pairs, graph.is_directed(), [point for _, point in graph.nodes(data="pos")])


def _from_igraph(graph: Any) -> Graph:
    vertices, attributes = graph.vs, graph.vertex_attributes()
    labels = vertices["name"] if "name" in attributes else range(graph.vcount())
    if "name" in attributes:
        _check_names(vertices["name"])
    points = list(zip(vertices["x"], vertices["y"], strict=True)) if {"x", "y"} <= set(attributes) else []
    return _from_pairs(labels, graph.get_edgelist(), graph.is_directed(), points)


def _check_names(names: list[Any]) -> None:
    advice = "give each vertex a name of its own, or delete vs['name'] to use the indices"
    if any(name is None for name in names):
        raise GraphError(f"vertex {names.index(None)} of the igraph graph has no name: {advice}")
    try:
        repeated = [name for name, count in Counter(_without_nan(names)).items() if count > 1]
    except (TypeError, ValueError) as error:
        raise GraphError(f"the igraph graph's names cannot be labels ({error}): {advice}") from None
    if repeated:
        raise GraphError(f"several vertices of the igraph graph are named {repeated[0]!r}: {advice}")


def _from_rustworkx(graph: Any) -> Graph:
    """The labels are the node indices, as in rustworkx's own answers; removed nodes leave gaps in them."""
    labels = list(graph.node_indices())
    number = {index: position for position, index in enumerate(labels)}
    pairs = ((number[tail], number[head]) for tail, head in graph.edge_list())
    return _from_pairs(labels, pairs, isinstance(graph, sys.modules["rustworkx"].PyDiGraph), [])


def _from_pairs(
    labels: Sequence[Hashable], pairs: Iterable[tuple[int, int]], directed: bool, points: Sequence[object]
) -> Graph:
    ends = np.fromiter(chain.from_iterable(pairs), np.int32)
    positions = coordinates(points) if points else None
    return build_graph(labels, ends[0::2], ends[1::2], directed, positions=positions)


def _from_sparse(matrix: Any) -> Graph:
    _check_square(matrix.shape)
    by_rows = matrix.tocsr(copy=True)
    by_rows.sum_duplicates()
    entries = by_rows.tocoo()
    _check_finite(entries.row, entries.col, entries.data)
    is_arc = entries.data != 0  # a zero may be stored
    return build_graph(range(matrix.shape[0]), entries.row[is_arc], entries.col[is_arc], True)


def _from_dense(array: Any) -> Graph:
    _check_square(array.shape)
    if array.dtype.kind not in "biufc":
        raise GraphError(f"an adjacency matrix holds numbers, not {array.dtype}; {_FOR_PAIRS}")
    matrix = np.asarray(array.filled(0) if hasattr(array, "filled") else array)  # masked entries are no arcs
    if matrix.shape == (2, 2) and matrix.dtype.kind in "iu" and matrix.diagonal().any() and matrix.max() > 1:
        raise GraphError(
            f"{matrix.tolist()} may be two arcs or a matrix: pass `array != 0`, or, {_FOR_PAIRS}"
        )
    check_size(len(matrix), int(np.count_nonzero(matrix)))
    tails, heads = np.nonzero(matrix)
    _check_finite(tails, heads, matrix[tails, heads])
    return build_graph(range(len(matrix)), tails, heads, True)


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        advice = f"; {_FOR_PAIRS}" if len(shape) == 2 and min(shape) in (2, 3) else ""
        raise GraphError(f"an adjacency matrix must be square, not of the shape {shape}{advice}")
    check_size(shape[0], 0)


def _check_finite(rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]) -> None:
    odd = np.flatnonzero(~np.isfinite(values) & (rows != columns))
    if len(odd):
        at = odd[0]
        raise GraphError(
            f"the matrix has {'NaN' if np.isnan(values[at]) else 'infinity'} at [{rows[at]}, {columns[at]}],"
            " but only 0 means no arc: put 0 there, or pass a Boolean matrix such as numpy.isfinite(matrix)"
        )


def _without_nan(labels: list[Any]) -> list[Any]:
    if any(isinstance(label, float | np.floating) and label != label for label in labels):
        raise GraphError("NaN cannot be a vertex, since it is not equal to itself")
    return labels


def _described(thing: object) -> str:
    return "None" if thing is None else f"an object of the type {type(thing).__name__}"


def _advice(thing: object) -> str:
    if isinstance(thing, str | os.PathLike) or hasattr(thing, "read"):
        return "for a file, call pyhc.read"
    if hasattr(thing, "to_numpy"):
        return f"for an adjacency matrix, pass its to_numpy(); {_FOR_PAIRS} on that"
    if isinstance(thing, Iterable):
        return (
            f"{_FOR_PAIRS}; for a matrix, pass numpy.array(rows); for successor lists, dict(enumerate(lists))"
        )
    return "pass a pyhc.Graph, a dict of successor lists, a matrix, or a networkx, igraph or rustworkx graph"


_CONVERTERS: list[tuple[str, str, Callable[[Any], Graph]]] = [
    ("numpy", "ndarray", _from_dense),
    ("scipy.sparse", "sparray", _from_sparse),
    ("scipy.sparse", "spmatrix", _from_sparse),
    ("networkx", "Graph", _from_networkx),
    ("igraph", "Graph", _from_igraph),
    ("rustworkx", "PyGraph", _from_rustworkx),
    ("rustworkx", "PyDiGraph", _from_rustworkx),
    ("collections.abc", "Mapping", _from_mapping),  # last, since SciPy's DOK matrices are dicts
]
