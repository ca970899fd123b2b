"""Turns pairs of labels into pairs of vertex numbers."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Integers
from pyhc.errors import GraphError

Pair = tuple[Hashable, Hashable]


def number_pairs(pairs: Any, vertices: Any, noun: str) -> tuple[Sequence[Hashable], Integers]:
    """The labels, in the order of ``vertices`` or of first appearance, and an m-by-2 array of numbers."""
    if isinstance(pairs, np.ndarray) and pairs.dtype.kind != "O" and pairs.size:
        seen, numbers = _number_array(np.asarray(pairs), noun)
    else:
        index: dict[Hashable, int] = {}
        ends = [index.setdefault(end, len(index)) for pair in checked_pairs(pairs, noun) for end in pair]
        seen, numbers = list(index), np.array(ends, np.int32).reshape(-1, 2)
    if vertices is None:
        return seen, numbers

    declared = index_vertices(vertices)
    try:
        renumbered = np.fromiter(map(declared.__getitem__, seen), np.int32, len(seen))
    except KeyError as error:
        raise GraphError(f"an {noun} has the end {error.args[0]!r}, which is not in vertices") from None
    return list(declared), renumbered[numbers]


def checked_pairs(pairs: Any, noun: str) -> Iterator[Pair]:
    """Each item of ``pairs`` as two hashable labels."""
    if isinstance(pairs, np.ndarray):
        pairs = pairs.tolist()
    if isinstance(pairs, dict):
        raise GraphError(f"expected {noun}s, not a dict: pass a dict of successor lists as the graph itself")
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise GraphError(f"expected pairs of vertices, one for each {noun}, not {reprlib.repr(pairs)}")
    for position, pair in enumerate(pairs):
        if isinstance(pair, set | frozenset) and noun.endswith("arc"):
            raise GraphError(f"{noun} {position} is a set, which has no order")
        try:
            # A string of two characters would unpack, but is far more likely to be one label.
            tail, head = [pair] if isinstance(pair, str | bytes) else list(pair)
            hash((tail, head))
        except (TypeError, ValueError):
            raise GraphError(
                f"{noun} {position} is {reprlib.repr(pair)}, not a pair of hashable vertices"
            ) from None
        if tail != tail or head != head:
            raise GraphError(f"{noun} {position} has NaN for an end")
        yield tail, head


def _number_array(pairs: NDArray[Any], noun: str) -> tuple[list[Hashable], Integers]:
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise GraphError(f"an array of {noun}s needs the shape (m, 2), not {pairs.shape}")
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
    try:
        labels = vertices.tolist() if isinstance(vertices, np.ndarray) else list(vertices)
        index = dict(zip(labels, range(len(labels)), strict=True))
    except TypeError as error:
        raise GraphError(f"vertices must be an iterable of hashable labels: {error}") from None
    if len(index) < len(labels):
        repeated = next(label for position, label in enumerate(labels) if index[label] != position)
        raise GraphError(f"vertices holds {repeated!r} more than once")
    return index
