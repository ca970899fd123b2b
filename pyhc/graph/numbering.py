"""Turns pairs of labels into pairs of vertex numbers."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Iterator, Mapping, MappingView, Sequence, Set
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Integers
from pyhc.errors import GraphError
from pyhc.graph.missing import is_gap, is_masked, is_missing

Pair = tuple[Hashable, Hashable]

_PLAIN = frozenset([int, str, tuple])  # types that have no missing value


def number_pairs(pairs: Any, vertices: Any, noun: str) -> tuple[Sequence[Hashable], Integers]:
    """The labels, in the order of ``vertices`` or of first appearance, and an m-by-2 array of numbers."""
    if isinstance(pairs, np.ndarray) and pairs.dtype.kind != "O" and pairs.size and pairs.shape[1:] != (2,):
        raise GraphError(f"an array of {noun}s needs the shape (m, 2), not {pairs.shape}")
    if are_objects(pairs) and _has_vertex_none(pairs.tolist(), vertices):
        pairs = pairs.tolist()
    if (
        isinstance(pairs, np.ndarray)
        and pairs.dtype.kind in "biufcSU"
        and pairs.size
        and not is_masked(pairs)
    ):
        seen, numbers = _number_array(np.asarray(pairs), noun)
    else:
        index: dict[Hashable, int] = {}
        ends = [index.setdefault(end, len(index)) for pair in checked_pairs(pairs, noun) for end in pair]
        seen, numbers = list(index), np.array(ends, np.int32).reshape(-1, 2)
        if type(pairs).__module__ == "_csv" and len(numbers) > 1 and numbers[1:].min() > 1:
            raise GraphError(
                f"the first row, {reprlib.repr(seen[:2])}, may be a header: skip it with next(reader) or call"
                f" pyhc.read; if it is an {noun}, pass list(reader)"
            )
    if vertices is None:
        return seen, numbers

    declared = index_vertices(vertices.tolist() if are_objects(vertices) and _has_none(seen) else vertices)
    try:
        renumbered = np.fromiter(map(declared.__getitem__, seen), np.int32, len(seen))
    except KeyError as error:
        raise GraphError(f"an {noun} has the end {error.args[0]!r}, which is not in vertices") from None
    return list(declared), renumbered[numbers]


def are_objects(array: Any) -> bool:
    return (
        isinstance(array, np.ndarray) and array.dtype.kind == "O" and array.ndim > 0 and not is_masked(array)
    )


def _has_vertex_none(pairs: list[Any], vertices: Any) -> bool:
    """In an array None is an empty cell, unless it is declared, or is both a tail and a head."""
    if (isinstance(vertices, list | tuple) or are_objects(vertices)) and _has_none(vertices):
        return True
    gaps = {(pair[0] is None, pair[-1] is None) for pair in pairs if isinstance(pair, list) and pair}
    return gaps >= {(True, False), (False, True)}


def _has_none(labels: Iterable[Any]) -> bool:
    return any(label is None for label in labels)


def checked_pairs(pairs: Any, noun: str) -> Iterator[Pair]:
    """Each item of ``pairs`` as two hashable labels."""
    is_table = isinstance(pairs, np.ndarray) or hasattr(pairs, "columns")  # in which None is an empty cell
    if is_table:
        pairs = labels_in(pairs) if isinstance(pairs, np.ndarray) else _rows_of(pairs, noun)
    if isinstance(pairs, dict):
        raise GraphError(f"expected {noun}s, not a dict: pass a dict of successor lists as the graph itself")
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise GraphError(f"expected pairs of vertices, one for each {noun}, not {reprlib.repr(pairs)}")
    for position, pair in enumerate(pairs):
        try:
            tail, head = pair if type(pair) in (tuple, list) else _ends_in(pair, f"{noun} {position}")
            hash((tail, head))
        except GraphError:
            raise
        except (TypeError, ValueError):
            is_triple = isinstance(pair, tuple | list) and len(pair) == 3
            raise GraphError(
                f"{noun} {position} is {reprlib.repr(pair)}, not a pair of hashable vertices"
                + ": give any weights apart, as weights=" * is_triple
            ) from None
        if type(tail) not in _PLAIN or type(head) not in _PLAIN:
            for end in filter(is_missing if is_table else is_gap, (tail, head)):
                raise GraphError(f"{noun} {position} has {_gap_name(end)} for an end")
        yield tail, head


def labels_in(array: NDArray[Any]) -> Any:
    """As ``tolist``, which alone would turn times that Python has no type for into integers."""
    if array.dtype.kind in "mM" and array.size:
        cells = array.ravel().tolist()
        if any(isinstance(cell, int) for cell in cells):
            times = (None if cell is None else time for cell, time in zip(cells, array.flat, strict=True))
            return np.fromiter(times, object, array.size).reshape(array.shape).tolist()
    return array.tolist()


def without_gaps(labels: list[Any], where: str, *, is_table: bool = False) -> list[Any]:
    if not _PLAIN.issuperset(map(type, labels)):
        for label in filter(is_missing if is_table else is_gap, labels):
            raise GraphError(f"{_gap_name(label)} is among {where}, but cannot be a vertex")
    return labels


def _gap_name(gap: object) -> str:
    return "NaN" if isinstance(gap, float | np.floating) else "a missing value"


def _rows_of(table: Any, noun: str) -> Any:
    """The rows of a data frame, which itself would give its columns."""
    if len(table.columns) != 2:
        raise GraphError(
            f"a table of {noun}s needs two columns, not {len(table.columns)}: pass table[[tail, head]],"
            " and any weights as weights=table[weight]"
        )
    if hasattr(table, "itertuples"):
        return table.itertuples(index=False, name=None)
    return zip(*(labels_in(column) for column in np.asarray(table).T), strict=True)


def _ends_in(pair: Any, which: str) -> Any:
    if isinstance(pair, Mapping):
        keys = [reprlib.repr(key) for key in islice(pair, 2)] if len(pair) > 1 else ["tail", "head"]
        raise GraphError(
            f"{which} is a mapping, not a pair: pick its ends, as in"
            f" [(row[{keys[0]}], row[{keys[1]}]) for row in rows]"
        )
    if isinstance(pair, Set) and not isinstance(pair, MappingView) and "arc" in which:
        raise GraphError(f"{which} is a set, which has no order")
    # A string of two characters would unpack, but is far more likely to be one label.
    return [pair] if isinstance(pair, str | bytes | bytearray) else pair


def _number_array(pairs: NDArray[Any], noun: str) -> tuple[list[Hashable], Integers]:
    ends = pairs.ravel()
    if ends.dtype.kind in "fc" and np.isnan(ends).any():
        raise GraphError(f"{noun} {int(np.isnan(ends).argmax()) // 2} has NaN for an end")

    if ends.dtype.kind in "iu" and ends.min() >= 0 and ends.max() < 2 * len(ends):
        labels, codes = np.arange(int(ends.max()) + 1), ends  # dense enough to need no sort
    else:
        labels, codes = np.unique(ends, return_inverse=True)
    first_seen = np.full(len(labels), len(ends), np.int32)
    np.minimum.at(first_seen, codes, np.arange(len(ends), dtype=np.int32))
    in_order = first_seen.argsort()[: np.count_nonzero(first_seen < len(ends))]
    number = np.empty(len(labels), np.int32)
    number[in_order] = np.arange(len(in_order))
    return labels[in_order].tolist(), number[codes].reshape(-1, 2)


def index_vertices(vertices: Any) -> Mapping[Hashable, int]:
    if hasattr(vertices, "columns"):
        raise GraphError("vertices must list the labels, not be a table: pass one of its columns")
    try:
        labels = labels_in(vertices) if isinstance(vertices, np.ndarray) else list(vertices)
        index = dict(zip(labels, range(len(labels)), strict=True))
    except TypeError as error:
        raise GraphError(f"vertices must be an iterable of hashable labels: {error}") from None
    without_gaps(labels, "the vertices", is_table=hasattr(vertices, "dtype"))
    if len(index) < len(labels):
        repeated = next(label for position, label in enumerate(labels) if index[label] != position)
        raise GraphError(f"vertices holds {repeated!r} more than once")
    return index
