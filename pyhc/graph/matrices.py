"""The arcs of square matrices, and of tables of distances."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.errors import GraphError
from pyhc.graph.limits import check_size
from pyhc.graph.missing import is_missing
from pyhc.graph.numbering import index_vertices

FOR_PAIRS = "for pairs of vertices, call pyhc.Graph.from_arcs or from_edges"

_Entries = tuple[Indices, Indices, bool, NDArray[Any]]


class Distances(NamedTuple):
    labels: Sequence[Hashable]
    tails: Indices
    heads: Indices
    directed: bool
    values: NDArray[Any]


def check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        advice = f"; {FOR_PAIRS}" if len(shape) == 2 and min(shape) in (2, 3) else ""
        raise GraphError(f"the matrix must be square, not of the shape {shape}{advice}")
    check_size(shape[0], 0)


def cells_of(is_arc: NDArray[np.bool_]) -> tuple[Indices, Indices]:
    """As `numpy.nonzero`, in half the memory."""
    degrees = is_arc.sum(axis=1)
    check_size(len(is_arc), int(degrees.sum()))
    vertices = np.arange(len(is_arc), dtype=np.int32)
    return vertices.repeat(degrees), np.broadcast_to(vertices, is_arc.shape)[is_arc]


def stored_entries(matrix: Any) -> Any:
    """A copy of a sparse matrix as coordinates, by rows, with each cell once."""
    check_square(matrix.shape)
    by_rows = matrix.tocsr(copy=True)
    by_rows.sum_duplicates()
    return by_rows.tocoo()


def distance_arcs(matrix: Any, vertices: Any) -> Distances:
    if hasattr(matrix, "columns") and hasattr(matrix, "loc"):
        matrix, names = _aligned(matrix, is_named=vertices is not None)
        vertices = names if vertices is None else vertices
    if hasattr(matrix, "tocsr"):
        entries = _sparse_distances(matrix)
    else:
        matrix = _as_matrix(matrix)
        entries = _dense_distances(matrix)
    n = matrix.shape[0]
    labels = range(n) if vertices is None else list(index_vertices(vertices))
    if len(labels) != n:
        raise GraphError(f"the matrix has {n:,} rows, but there are {len(labels):,} vertices")
    return Distances(labels, *entries)


def _aligned(frame: Any, is_named: bool) -> tuple[NDArray[Any], list[Hashable]]:
    """A DataFrame's cells with its columns in the order of its rows, and their labels."""
    check_square(frame.shape)
    rows, columns = list(frame.index), list(frame.columns)
    column_of = {str(label): at for at, label in enumerate(columns)}  # read_csv leaves headings as text
    unnamed = list(range(len(rows)))
    if rows != columns and sorted(column_of) == sorted(map(str, rows)):
        frame = frame.iloc[:, [column_of[str(label)] for label in rows]]
    elif rows != columns and unnamed not in (rows, columns) and not is_named:
        raise GraphError("the table's rows and columns have different labels: make them agree")
    is_uniform = len(set(frame.dtypes)) == 1 and isinstance(frame.dtypes.iloc[0], np.dtype)
    return frame.to_numpy(None if is_uniform else object), columns if rows == unnamed else rows


def _as_matrix(rows: Any) -> NDArray[Any]:
    if isinstance(rows, Mapping):
        raise GraphError("expected a matrix, not a dict: pass a dict of dicts as the graph itself")
    if isinstance(rows, np.ndarray):
        matrix = rows
    else:
        try:
            matrix = np.array(rows)
        except ValueError:
            raise GraphError("the matrix must be square, but its rows differ in length") from None
        # An infinity turns the integers beside it into floats, and a word turns them into words.
        if matrix.ndim == 2 and not (matrix.dtype.kind in "iu" or _are_floats_anyway(matrix)):
            matrix = np.array(rows, object)
    if matrix.shape == (0,):
        return matrix.reshape(0, 0)
    check_square(matrix.shape)
    return matrix


def _are_floats_anyway(matrix: NDArray[Any]) -> bool:
    return matrix.dtype.kind == "f" and bool((np.floor(matrix) < matrix).any())


def _dense_distances(array: NDArray[Any]) -> _Entries:
    matrix = np.asarray(array)
    is_arc = _are_arcs(matrix) & ~np.asarray(getattr(array, "mask", False))
    np.fill_diagonal(is_arc, False)
    if matrix.dtype == object:
        matrix = np.where(is_arc, matrix, 0)  # NA cannot be compared
    directed = bool((is_arc != is_arc.T).any() or ((matrix != matrix.T) & is_arc).any())
    if not directed:
        is_arc = np.triu(is_arc)
    return *cells_of(is_arc), directed, matrix[is_arc]


def _sparse_distances(matrix: Any) -> _Entries:
    entries = stored_entries(matrix)
    is_arc = _are_arcs(entries.data) & (entries.row != entries.col)
    tails, heads, values = entries.row[is_arc], entries.col[is_arc], entries.data[is_arc]
    mirror = np.lexsort((tails, heads))
    if (tails == heads[mirror]).all() and (heads == tails[mirror]).all() and (values == values[mirror]).all():
        is_upper = tails < heads
        return tails[is_upper], heads[is_upper], False, values[is_upper]
    return tails, heads, True, values


def _are_arcs(values: NDArray[Any]) -> NDArray[np.bool_]:
    if values.dtype == object:
        is_arc = (type(value) is int or not (is_missing(value) or value == math.inf) for value in values.flat)
        return np.fromiter(is_arc, bool, values.size).reshape(values.shape)
    return values < math.inf if values.dtype.kind == "f" else np.ones(values.shape, bool)
