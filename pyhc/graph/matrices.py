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
from pyhc.graph.weights import as_weights

FOR_PAIRS = "for pairs of vertices, call pyhc.Graph.from_arcs or from_edges"

_ROUNDING = 1e-6  # of a distance: a few steps of single precision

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


def distance_arcs(matrix: Any, vertices: Any, directed: bool | None = None) -> Distances:
    if directed is not None and not isinstance(directed, bool):
        raise GraphError(f"directed must be True, False or None, not {directed!r}")
    if hasattr(matrix, "columns") and hasattr(matrix, "loc"):
        matrix, names = _aligned(matrix, directed, is_named=vertices is not None)
        vertices = names if vertices is None else vertices
    if hasattr(matrix, "tocsr"):
        entries = _sparse_distances(matrix, bool(directed))
    else:
        matrix = _as_matrix(matrix)
        entries = _dense_distances(matrix, bool(directed))
    n = matrix.shape[0]
    labels = range(n) if vertices is None else list(index_vertices(vertices))
    if len(labels) != n:
        raise GraphError(f"the matrix has {n:,} rows, but there are {len(labels):,} vertices")
    distances = Distances(labels, *entries)
    return _as_edges(distances) if directed is False and distances.directed else distances


def _as_edges(arcs: Distances) -> Distances:
    """Each pair once. All must be given one way, or all both ways and alike but for rounding."""
    labels, tails, heads, _, values = arcs
    if (weights := as_weights(values)) is None:
        return arcs  # whose weights will be refused, with the arc to blame
    lows, highs = np.minimum(tails, heads), np.maximum(tails, heads)
    order = np.lexsort((weights, highs, lows))
    lows, highs, weights = lows[order], highs[order], weights[order]
    is_first = np.append(True, (lows[1:] != lows[:-1]) | (highs[1:] != highs[:-1]))
    is_last = np.roll(is_first, -1)
    lows, highs, least, greatest = lows[is_first], highs[is_first], weights[is_first], weights[is_last]
    # Rounding to a decimal place can part two equal distances by one unit in that place.
    unit = 10.0 ** -next((place for place in range(6) if (weights.round(place) == weights).all()), 6)
    slack = min(unit, np.abs(weights).max() / 100) + _ROUNDING * np.abs(least)
    is_one_way = is_last[is_first] & ~is_first.all()
    for at in np.flatnonzero(is_one_way | (greatest - slack > least))[:1]:
        raise GraphError(
            f"{labels[lows[at]]!r} and {labels[highs[at]]!r} are {least[at]} apart one way and"
            f" {math.inf if is_one_way[at] else greatest[at]} the other, which is more than rounding: leave"
            " directed=None, or pass numpy.fmin(matrix, matrix.T)"
        )
    return Distances(labels, lows, highs, False, least)


def _aligned(frame: Any, directed: bool | None, is_named: bool) -> tuple[NDArray[Any], list[Hashable]]:
    """A DataFrame's cells with its columns in the order of its rows, and their labels."""
    rows, columns = list(frame.index), list(frame.columns)
    column_of = {str(label): at for at, label in enumerate(columns)}  # read_csv leaves headings as text
    row_keys = set(map(str, rows))
    is_uniform = len(set(frame.dtypes)) == 1 and isinstance(frame.dtypes.iloc[0], np.dtype)
    cells = frame.to_numpy(None if is_uniform else object)
    overlap = row_keys != column_of.keys() and not row_keys.isdisjoint(column_of)
    if overlap and None not in (frame.index.name, frame.columns.name):
        # A pivot has no row for a vertex that no arc leaves, and no column for one that none enters.
        rows += [label for label in columns if str(label) not in row_keys]
        number_of = {str(label): at for at, label in enumerate(rows)}
        square = np.full((len(rows),) * 2, np.nan, cells.dtype if cells.dtype.kind == "f" else object)
        square[: len(cells), [number_of[str(label)] for label in columns]] = cells
        if directed is None and not np.triu((is_arc := _are_arcs(square)) & is_arc.T, 1).any():
            raise GraphError("the table has each pair only one way: say directed=False or directed=True")
        return square, rows
    check_square(frame.shape)
    unnamed = list(range(len(rows)))
    is_shifted = overlap and not _is_hollow(cells, 0) and (_is_hollow(cells, 1) or _is_hollow(cells, -1))
    if rows != columns and sorted(column_of) == sorted(map(str, rows)):
        cells = cells[:, [column_of[str(label)] for label in rows]]
    elif rows != columns and not is_named and (is_shifted or unnamed not in (rows, columns)):
        raise GraphError("the table's rows and columns have different labels: make them agree")
    return cells, columns if rows == unnamed and row_keys != column_of.keys() else rows


def _is_hollow(cells: NDArray[Any], offset: int) -> bool:
    """Whether a diagonal holds no distances, as the one that pairs each vertex with itself does not."""
    diagonal = cells.diagonal(offset)
    return not diagonal[_are_arcs(diagonal)].any()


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


def _dense_distances(array: NDArray[Any], directed: bool) -> _Entries:
    matrix = np.asarray(array)
    is_arc = _are_arcs(matrix) & ~np.asarray(getattr(array, "mask", False))
    np.fill_diagonal(is_arc, False)
    if matrix.dtype == object:
        matrix = np.where(is_arc, matrix, 0)  # NA cannot be compared
    directed = directed or bool((is_arc != is_arc.T).any() or ((matrix != matrix.T) & is_arc).any())
    if not directed:
        is_arc = np.triu(is_arc)
    return *cells_of(is_arc), directed, matrix[is_arc]


def _sparse_distances(matrix: Any, directed: bool) -> _Entries:
    entries = stored_entries(matrix)
    is_arc = _are_arcs(entries.data) & (entries.row != entries.col)
    tails, heads, values = entries.row[is_arc], entries.col[is_arc], entries.data[is_arc]
    mirror = np.lexsort((tails, heads))
    is_symmetric = (tails == heads[mirror]) & (heads == tails[mirror]) & (values == values[mirror])
    if is_symmetric.all() and not directed:
        is_upper = tails < heads
        return tails[is_upper], heads[is_upper], False, values[is_upper]
    return tails, heads, True, values


def _are_arcs(values: NDArray[Any]) -> NDArray[np.bool_]:
    if values.dtype == object:
        is_arc = (type(value) is int or not (is_missing(value) or value == math.inf) for value in values.flat)
        return np.fromiter(is_arc, bool, values.size).reshape(values.shape)
    return values < math.inf if values.dtype.kind == "f" else np.ones(values.shape, bool)
