"""Makes a graph from a list of its arcs, for the formats that spell each one out."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from pyhc.formats.parsing.faults import Fault, TooLarge
from pyhc.formats.parsing.labels import Names
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.parsing.weights import WeightColumn, column_of
from pyhc.formats.tables.columns import weight_among
from pyhc.formats.tables.rows import SAMPLE_ROWS, is_number
from pyhc.graph.weights import NoWeights

MAX_VALUES = 5_000_000  # in a file that is spelled out as objects, each of a few hundred bytes


class Arc(NamedTuple):
    tail: str
    head: str
    line: int = 0  # 0: unknown
    weight: Any = None  # which may be a mapping of attributes
    directed: bool | None = None


def check_value_count(text: bytes, marks: bytes, longest: int) -> None:
    """Refuse a text by the marks that part its values, and by its length, before any of it is parsed."""
    if len(text) > longest * MAX_VALUES or sum(map(text.count, marks)) > MAX_VALUES:
        cause = f"the text is past the limit of {MAX_VALUES:,} values: write a plain list of arcs"
        raise TooLarge(None, cause)


def numbered(
    vertices: list[str], arcs: Iterable[Sequence[Any]], directed: bool | None, notes: list[str]
) -> Parsed:
    """The graph on the ``vertices`` and on the ends with which each arc starts."""
    names = Names()
    numbers = names.numbers(chain(vertices, (end for arc in arcs for end in arc[:2])))
    if not names.number_of:
        raise Fault(1, "the file holds no vertices")
    return Parsed(*names.labelled(numbers[len(vertices) :], notes), directed, notes)


def collected(
    vertices: list[str], arcs: list[Arc], directed: bool | None, weight: str | int | None
) -> Parsed:
    """With the arcs' own weights and directions. ``directed`` holds for those that do not say."""
    parsed = numbered(vertices, arcs, directed, [])

    def place(at: int) -> str:
        return " from {!r:.50} to {!r:.50}".format(*(parsed.labels[end] for end in parsed.ends[at]))

    values, lines = [arc.weight for arc in arcs], array("i", (arc.line for arc in arcs))
    weights = partial(_weights, values, lines, weight, place)
    return parsed._replace(weights=weights).with_directions([arc.directed for arc in arcs])


def _weights(
    values: list[object], lines: array[int], wanted: str | int | None, place: Callable[[int], str]
) -> WeightColumn:
    if records := [value for value in values if isinstance(value, Mapping)]:
        names = list(dict.fromkeys(name for record in records for name in record))
        numeric = [any(is_number(str(each.get(name))) for each in records[:SAMPLE_ROWS]) for name in names]
        name = names[weight_among(dict(enumerate(names)), numeric, wanted, lines[0])]
        values = [value.get(name) if isinstance(value, Mapping) else value for value in values]
    if values and all(value is None for value in values):
        raise NoWeights.named(wanted, [])
    column = column_of((None if value is None else str(value) for value in values), lines, place)
    return column if all(lines) else column._replace(lines=None)
