"""The edges of a DOT graph. Those between sets of nodes are counted first, and made only at the end."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from pyhc.adjacency import Indices, Integers, arc_keys
from pyhc.formats.parsing.attributes import EdgeAttributes
from pyhc.formats.parsing.faults import check_size_at
from pyhc.formats.parsing.weights import WeightColumn, column_of
from pyhc.graph.weights import as_array

Members = dict[int, None]  # a set of vertices that keeps their order, and only grows


class Default(str):
    """A value that an edge has from an earlier ``edge [...]``."""


class Links:
    """A link is one arrow of the file, which joins each of its tails to each of its heads."""

    def __init__(self, weight: str | int | None) -> None:
        self.attributes = EdgeAttributes(weight)
        self._rows = array("i")  # a link's line, its number of edges, and its first tail and head
        self._products: list[tuple[int, Members, int, Members, int]] = []
        self._edge_count = 0

    def add(self, line: int, tails: Members, heads: Members, attributes: Mapping[str, str]) -> None:
        if not (size := len(tails) * len(heads)):
            return
        check_size_at(line, 0, self._edge_count + size)
        if size > 1:
            self._products.append((self._edge_count, tails, len(tails), heads, len(heads)))
        if attributes:
            self.attributes.add(len(self._rows) // 4, attributes)
        self._rows.extend((line, size, next(iter(tails)), next(iter(heads))))
        self._edge_count += size

    def ends(self) -> Indices:
        rows = self._table()
        ends = rows[:, 2:].repeat(rows[:, 1], axis=0)
        for start, tails, tail_count, heads, head_count in self._products:
            product = ends[start : start + tail_count * head_count].reshape(tail_count, head_count, 2)
            product[:, :, 0] = np.fromiter(tails, np.int32, tail_count)[:, None]
            product[:, :, 1] = np.fromiter(heads, np.int32, head_count)
        return ends

    def weights(self, ends: Integers, directed: bool, is_strict: bool) -> Callable[[], WeightColumn]:
        return partial(_weights, self.attributes, self._table(), ends if is_strict else None, directed)

    def _table(self) -> Indices:
        return np.array(self._rows, np.int32).reshape(-1, 4)


def _weights(
    attributes: EdgeAttributes, rows: Indices, strict_ends: Integers | None, directed: bool
) -> WeightColumn:
    texts, lines = attributes.weights(), rows[:, 0]
    links = np.arange(len(rows)).repeat(rows[:, 1])
    if strict_ends is not None:  # a repeat is the same edge again, and may give it another weight
        keys = arc_keys(strict_ends[:, 0], strict_ends[:, 1], directed).tolist()
        link_of: dict[int, int] = {}
        for key, link in zip(keys, links.tolist(), strict=True):
            if key not in link_of or type(texts.get(link)) is str:
                link_of[key] = link
        links = np.array([link_of[key] for key in keys], np.int64)
    values = as_array(column_of(map(texts.get, range(len(rows))), lines).values)
    return WeightColumn(values[links], lines[links])
