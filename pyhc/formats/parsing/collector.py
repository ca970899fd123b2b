"""Gathers a graph an arc at a time, for the formats that spell each one out."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial

import numpy as np

from pyhc.adjacency import Integers
from pyhc.formats.parsing.faults import Fault, TooLarge, check_size_at
from pyhc.formats.parsing.labels import Names, number_names
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.parsing.spellings import reconciled
from pyhc.formats.parsing.weights import WeightColumn, column_of
from pyhc.formats.tables.columns import weight_among
from pyhc.formats.tables.rows import SAMPLE_ROWS, is_number
from pyhc.graph.weights import NoWeights

MAX_VALUES = 5_000_000  # in a file that is spelled out as objects, each of a few hundred bytes


def check_value_count(text: bytes, marks: bytes, longest: int) -> None:
    """Refuse a text by the marks that part its values, and by its length, before any of it is parsed."""
    if len(text) > longest * MAX_VALUES or sum(map(text.count, marks)) > MAX_VALUES:
        raise TooLarge(
            None, f"the text is past the limit of {MAX_VALUES:,} values: write a plain list of arcs"
        )


class Collector:
    def __init__(self) -> None:
        self.number_of = Names().number_of
        self.notes: list[str] = []
        self._ends = array("i")
        self._lines = array("i")
        self._weights: list[object] = []
        self._directions: list[bool | None] = []

    def __len__(self) -> int:
        return len(self._lines)

    def add_vertex(self, name: str) -> int:
        return self.number_of[name]

    def add_arc(
        self, tail: str, head: str, line: int = 0, weight: object = None, directed: bool | None = None
    ) -> None:
        """``weight`` may be a mapping of attributes. Line 0 is unknown, and so is the direction None."""
        self._ends.extend((self.number_of[tail], self.number_of[head]))
        self._lines.append(line)
        self._weights.append(weight)
        self._directions.append(directed)

    def parsed(self, directed: bool | None = None, weight: str | int | None = None) -> Parsed:
        """``directed`` holds for the arcs that did not say."""
        if not self.number_of:
            raise Fault(1, "the file holds no vertices")
        check_size_at(None, len(self.number_of), len(self))
        pairs = np.array(self._ends, np.int32).reshape(-1, 2)
        labels, ends = number_names(*reconciled(list(self.number_of), pairs, self.notes))
        weights = partial(_weights, self._weights, self._lines, weight, partial(_arc_at, labels, ends))
        parsed = Parsed(labels, ends, directed, self.notes, weights=weights)
        return parsed.with_directions(self._directions)


def _arc_at(labels: Sequence[Hashable], ends: Integers, at: int) -> str:
    return " from {!r:.50} to {!r:.50}".format(*(labels[end] for end in ends[at]))


def _weights(
    values: list[object], lines: array[int], wanted: str | int | None, place: Callable[[int], str]
) -> WeightColumn:
    if records := [value for value in values if isinstance(value, Mapping)]:
        names = list(dict.fromkeys(name for record in records for name in record))
        numeric = [any(is_number(str(each.get(name))) for each in records[:SAMPLE_ROWS]) for name in names]
        name = names[weight_among(dict(enumerate(names)), numeric, wanted, lines[0] or None)]
        values = [value.get(name) if isinstance(value, Mapping) else value for value in values]
    if values and all(value is None for value in values):
        raise NoWeights.named(wanted, [])
    column = column_of((None if value is None else str(value) for value in values), lines, place)
    return column if all(lines) else column._replace(lines=None)
