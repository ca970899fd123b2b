"""TSPLIB's sections that list edges."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Indices, arc_keys
from pyhc.formats.parsing.faults import Fault, check_size_at
from pyhc.formats.parsing.labels import VertexRange
from pyhc.formats.parsing.weights import WeightColumn, column_in
from pyhc.formats.text.fields import Fields, Numbers, blocks
from pyhc.formats.tsplib.sections import Entry

_END = -1
_DECIMAL_COMMA = re.compile(rb"\n[ \t]*+\d++[ \t]++\d++[ \t]++-?\d++,\d++[ \t]*+(?:\n|\Z)")


class Edges(NamedTuple):
    pairs: Indices
    lines: Indices
    is_closed: bool  # by -1
    has_weights: bool = False


def _rows(section: Entry) -> Iterator[Fields]:
    """The data, a block of whole lines at a time."""
    has_decimal_commas = b"," in section.body and _DECIMAL_COMMA.search(section.body)
    for line, block in blocks(section.data):
        yield Fields(section.line + line - 1, block, b";" if has_decimal_commas else b",;")


def _numbers(section: Entry, vertices: VertexRange) -> tuple[Indices, Indices]:
    """A section's vertices and -1s, and the line of each."""
    numbers, lines, count = [np.empty(0, np.int32)], [np.empty(0, np.int32)], 0
    for fields in section.stream():
        values, value_lines = fields.integers(fields.all_fields()), fields.lines.repeat(fields.widths)
        vertices.checked(values[values != _END], value_lines[values != _END])
        count += len(values)
        check_size_at(section.line, 0, count - 2 * vertices.count - 1)
        numbers.append(values.astype(np.int32))
        lines.append(value_lines.astype(np.int32))
    return np.concatenate(numbers), np.concatenate(lines)


def edge_list(section: Entry, vertices: VertexRange) -> Edges:
    """A line has whole pairs, or one and a weight."""
    pairs, lines = [np.empty((0, 2), np.int32)], [np.empty(0, np.int32)]
    is_closed = has_weights = False
    for fields in _rows(section):
        words = fields.all_fields()
        values, valid = fields.try_integers(words)
        columns = words - fields.firsts.repeat(fields.widths)
        is_end = valid & (values == _END)
        is_weight = (columns == 2) & (fields.widths == 3).repeat(fields.widths)
        is_end &= columns % 2 == 0
        has_weights |= bool((is_weight & ~is_end).any())
        words = words[is_end | ~is_weight]
        closing = 0 if is_closed else int(np.append(is_end[is_end | ~is_weight], True).argmax())
        for word in words[closing:]:
            if fields.word(word) != b"-1":
                raise Fault(fields.line_of(word), "numbers follow the -1 that ends the section")
        is_closed |= closing < len(words)
        words = words[:closing]
        rows = fields.firsts.searchsorted(words, "right") - 1
        fields.refuse(np.bincount(rows, minlength=len(fields.lines)) % 2 == 1, "the two ends of an edge")
        pair_lines = fields.lines[rows[::2]]
        pairs.append(vertices.checked(fields.integers(words).reshape(-1, 2), pair_lines))
        lines.append(pair_lines.astype(np.int32))
    return Edges(np.concatenate(pairs), np.concatenate(lines), is_closed, has_weights)


def adjacency_lists(section: Entry, vertices: VertexRange) -> Edges:
    """As `edge_list`, for lists of a vertex, its neighbours and -1."""
    numbers, lines = _numbers(section, vertices)
    is_end = numbers == _END
    if len(numbers) and not is_end[-1]:
        raise Fault(int(lines[-1]), "the last list of neighbours has no closing -1")
    is_closed = bool(is_end[-2:].all()) and len(numbers) > 0
    is_owner = np.append(True, is_end)[:-1][~is_end]
    listed, lines = numbers[~is_end], lines[~is_end]
    owners = listed[is_owner][is_owner.cumsum() - 1]
    return Edges(np.column_stack([owners, listed])[~is_owner], lines[~is_owner], is_closed)


def check_listed(fixed: Edges, edges: Edges, directed: bool) -> None:
    wanted, listed = (arc_keys(pairs[:, 0], pairs[:, 1], directed) for pairs in (fixed.pairs, edges.pairs))
    missing = ~np.isin(wanted, listed)
    if missing.any():
        tail, head = fixed.pairs[missing][0]
        raise Fault(int(fixed.lines[missing][0]), f"the fixed edge {tail} {head} is not in EDGE_DATA_SECTION")


def listed_weights(section: Entry, edges: Edges) -> WeightColumn:
    """The third number on each line of an edge list."""

    def third_fields(fields: Fields) -> tuple[Fields, Numbers, Numbers]:
        first, last = edges.lines.searchsorted([fields.lines[0], fields.lines[-1] + 1])
        rows = fields.lines.searchsorted(edges.lines[first:last])
        return fields, np.where(fields.widths[rows] == 3, fields.firsts[rows] + 2, -1), fields.lines[rows]

    return column_in(third_fields(fields) for fields in _rows(section) if len(fields.lines))
