"""Turns dicts, matrices and other libraries' graphs into a `Graph`, leaving the caller's object as it was."""

from __future__ import annotations

import os
import reprlib
import sys
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from pyhc.errors import GraphError
from pyhc.graph import Graph, build_graph
from pyhc.graph.matrices import FOR_PAIRS, cells_of, check_square, stored_entries
from pyhc.graph.numbering import labels_in, without_gaps
from pyhc.graph.positions import coordinates
from pyhc.graph.weights import Given, NoWeights, WeightSource

Weight = Hashable | None  # the attribute that holds the weights, or None if they are not wanted


def as_graph(graph: object, weight: Weight = None) -> Graph:
    if isinstance(graph, Graph):
        return graph
    if type(graph).__module__ == "networkx.classes.reportviews":  # G.edges passes for a dict
        raise GraphError(f"pass the networkx graph itself, not a view of it; {FOR_PAIRS}")
    for module_name, class_name, convert in _CONVERTERS:
        # An object of a library's class can exist only if the caller has imported that library.
        if isinstance(graph, getattr(sys.modules.get(module_name), class_name, ())):
            return convert(graph, weight)
    raise GraphError(f"cannot take {_described(graph)} as a graph: {_advice(graph)}")


def _from_mapping(successors: Mapping[Any, Any], weight: Weight) -> Graph:
    number = {vertex: position for position, vertex in enumerate(successors)}
    heads: list[int] = []
    degrees = []
    data: list[object] = []
    for tail, record in successors.items():
        try:
            listed = record if type(record) is list else _successors_in(record, tail)
            row = [number.setdefault(head, len(number)) for head in listed]
        except TypeError as error:
            raise GraphError(f"the successors of {tail!r} must be hashable labels: {error}") from None
        heads += row
        degrees.append(len(row))
        if weight is not None:
            data += record.values() if isinstance(record, Mapping) else [None] * len(row)

    labels = without_gaps(list(number), "the keys or successors")
    for label in labels[len(successors) :]:
        if isinstance(label, tuple) and len(label) == 2 and label[0] in successors:
            if not any(isinstance(vertex, tuple) for vertex in successors):
                raise GraphError(
                    f"the successor {label!r} looks like a vertex with a weight: write {{vertex: weight}},"
                    " list the vertices alone, or give it a key of its own if it is a vertex"
                )
            break
    tails = np.arange(len(degrees)).repeat(degrees)
    return build_graph(labels, tails, np.array(heads, np.int32), True, weights=_weights_in(data, weight))


def _successors_in(record: Any, tail: Hashable) -> Any:
    if isinstance(record, str | bytes) or not isinstance(record, Iterable):
        raise GraphError(
            f"the successors of {tail!r} are {reprlib.repr(record)}, not a list; for one successor, write"
            f" [{reprlib.repr(record)}]; {FOR_PAIRS}"
        )
    if hasattr(record, "columns"):
        raise GraphError(f"the successors of {tail!r} are a table: pass one of its columns")
    if not hasattr(record, "dtype"):
        return record
    labels = labels_in(record) if isinstance(record, np.ndarray) else list(record)
    return without_gaps(labels, f"the successors of {tail!r}", is_table=True)


def _from_networkx(graph: Any, weight: Weight) -> Graph:
    labels = list(graph)
    number = {vertex: position for position, vertex in enumerate(labels)}
    pairs = ((number[tail], number[head]) for tail, head in graph.edges())
    points = [point for _, point in graph.nodes(data="pos")]
    weights = _weights_in((data for _, _, data in graph.edges(data=True)), weight)
    return _from_pairs(labels, pairs, graph.is_directed(), points, weights)


def _from_igraph(graph: Any, weight: Weight) -> Graph:
    vertices, attributes = graph.vs, graph.vertex_attributes()
    labels = vertices["name"] if "name" in attributes else range(graph.vcount())
    if "name" in attributes:
        _check_names(vertices["name"])
    points = list(zip(vertices["x"], vertices["y"], strict=True)) if {"x", "y"} <= set(attributes) else []
    is_named = weight in graph.edge_attributes()
    data = graph.es[weight] if is_named else (edge.attributes() for edge in graph.es)
    return _from_pairs(labels, graph.get_edgelist(), graph.is_directed(), points, _weights_in(data, weight))


def _check_names(names: list[Any]) -> None:
    advice = "give each vertex a name of its own, or delete vs['name'] to use the indices"
    if any(name is None for name in names):
        raise GraphError(f"vertex {names.index(None)} of the igraph graph has no name: {advice}")
    try:
        repeated = [name for name, count in Counter(without_gaps(names, "them")).items() if count > 1]
    except (TypeError, ValueError) as error:
        raise GraphError(f"the igraph graph's names cannot be labels ({error}): {advice}") from None
    if repeated:
        raise GraphError(f"several vertices of the igraph graph are named {repeated[0]!r}: {advice}")


def _from_rustworkx(graph: Any, weight: Weight) -> Graph:
    """The labels are the node indices, as in rustworkx's own answers; removed nodes leave gaps in them."""
    labels = list(graph.node_indices())
    number = {index: position for position, index in enumerate(labels)}
    pairs = ((number[tail], number[head]) for tail, head in graph.edge_list())
    weights = None if weight is None else _weights_in(graph.edges(), weight)
    return _from_pairs(labels, pairs, isinstance(graph, sys.modules["rustworkx"].PyDiGraph), [], weights)


def _weights_in(data: Iterable[object], weight: Weight) -> WeightSource | None:
    """Each arc's datum is its weight, or a dict of attributes that holds it."""
    if weight is None:
        return None
    data = list(data)

    def weights() -> Given:
        values = [datum.get(weight) if isinstance(datum, Mapping) else datum for datum in data]
        if values and all(value is None for value in values):
            names = {name for datum in data if isinstance(datum, Mapping) for name in datum}
            raise NoWeights.named(weight, names)
        return Given(values)

    return weights


def _from_pairs(
    labels: Sequence[Hashable],
    pairs: Iterable[tuple[int, int]],
    directed: bool,
    points: Sequence[object],
    weights: WeightSource | None,
) -> Graph:
    ends = np.fromiter(chain.from_iterable(pairs), np.int32)
    positions = coordinates(points) if points else None
    return build_graph(labels, ends[0::2], ends[1::2], directed, positions=positions, weights=weights)


def _from_sparse(matrix: Any, weight: Weight) -> Graph:
    entries = stored_entries(matrix)
    _check_finite(entries.row, entries.col, entries.data)
    is_arc = entries.data != 0  # a zero may be stored

    def weights() -> Given:
        is_doubtful = ~is_arc & (entries.row != entries.col)
        if is_doubtful.any():
            at = is_doubtful.argmax()
            _refuse_zero(entries.row[at], entries.col[at], "call its eliminate_zeros()")
        return Given(entries.data[is_arc])

    source = None if weight is None or matrix.dtype == bool else weights
    return build_graph(range(matrix.shape[0]), entries.row[is_arc], entries.col[is_arc], True, weights=source)


def _from_dense(array: Any, weight: Weight) -> Graph:
    check_square(array.shape)
    if array.dtype.kind not in "biufc":
        raise GraphError(f"an adjacency matrix holds numbers, not {array.dtype}; {FOR_PAIRS}")
    matrix = np.asarray(array.filled(0) if hasattr(array, "filled") else array)  # masked entries are no arcs
    if matrix.shape == (2, 2) and matrix.dtype.kind in "iu" and matrix.diagonal().any() and matrix.max() > 1:
        raise GraphError(f"{matrix.tolist()} may be two arcs or a matrix: pass `array != 0`, or, {FOR_PAIRS}")
    is_arc = matrix != 0
    tails, heads = cells_of(is_arc)
    values = matrix[is_arc]
    _check_finite(tails, heads, values)

    def weights() -> Given:
        is_doubtful = ~(is_arc | getattr(array, "mask", False))
        np.fill_diagonal(is_doubtful, False)
        if is_doubtful.any():
            row, column = divmod(int(is_doubtful.argmax()), len(matrix))
            _refuse_zero(row, column, "pass scipy.sparse.csr_array(matrix)")
        return Given(values)

    source = None if weight is None or matrix.dtype == bool else weights
    return build_graph(range(len(matrix)), tails, heads, True, weights=source)


def _refuse_zero(row: int, column: int, for_no_arc: str) -> NoReturn:
    raise GraphError(
        f"the matrix has 0 at [{row}, {column}], which could be a free arc or none: for a free arc, pass"
        f" pyhc.Graph.from_distances(matrix); for none, {for_no_arc}"
    )


def _check_finite(rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]) -> None:
    odd = np.flatnonzero(~np.isfinite(values) & (rows != columns))
    if len(odd):
        at = odd[0]
        raise GraphError(
            f"the matrix has {'NaN' if np.isnan(values[at]) else 'infinity'} at [{rows[at]}, {columns[at]}],"
            " but only 0 means no arc: put 0 there, or pass a Boolean matrix such as numpy.isfinite(matrix);"
            " for distances, pass pyhc.Graph.from_distances(matrix)"
        )


def _described(thing: object) -> str:
    return "None" if thing is None else f"an object of the type {type(thing).__name__}"


def _advice(thing: object) -> str:
    if isinstance(thing, str | os.PathLike) or hasattr(thing, "read"):
        return "for a file, call pyhc.read"
    if hasattr(thing, "to_numpy"):
        return (
            "for an adjacency matrix, pass its to_numpy(); for distances, call pyhc.Graph.from_distances;"
            f" {FOR_PAIRS}"
        )
    if isinstance(thing, Iterable):
        return (
            f"{FOR_PAIRS}; for a matrix, pass numpy.array(rows); for successor lists, dict(enumerate(lists));"
            " for distances, pyhc.Graph.from_distances(rows)"
        )
    return "pass a pyhc.Graph, a dict of successor lists, a matrix, or a networkx, igraph or rustworkx graph"


_CONVERTERS: list[tuple[str, str, Callable[[Any, Weight], Graph]]] = [
    ("numpy", "ndarray", _from_dense),
    ("scipy.sparse", "sparray", _from_sparse),
    ("scipy.sparse", "spmatrix", _from_sparse),
    ("networkx", "Graph", _from_networkx),
    ("igraph", "Graph", _from_igraph),
    ("rustworkx", "PyGraph", _from_rustworkx),
    ("rustworkx", "PyDiGraph", _from_rustworkx),
    ("collections.abc", "Mapping", _from_mapping),  # last, since SciPy's DOK matrices are dicts
]
