"""DIMACS: a ``p`` line with the counts, then an ``e`` line for each edge or an ``a`` line for each arc."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from pyhc.formats.parsing.faults import Fault, check_promise, check_size_at, shown
from pyhc.formats.parsing.labels import VertexRange
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.weights import WeightColumn, column_in
from pyhc.formats.text.fields import Fields, Numbers, among, count_in, fields_in, line_at, plain_blanks

_PROBLEM_LINE = re.compile(
    rb"(?im)^[ \t]*+p(?:[ \t]+([a-z][\w-]*))?((?:[ \t]++\d[^\s#]*+)++)[ \t]*+(?:#.*)?$"
)
_DATA_LINE = re.compile(rb"(?im)^[ \t]*+(?:[ea][ \t]+)?\d++[ \t]++\d[ \t\d.]*+$")
_COMMENTS = b"cC#%/"
_OTHER_RECORDS = b"nNvVdDxX"  # vertex weights, coordinates and parameters
_IS_DIRECTED = {
    **dict.fromkeys([b"edge", b"edges", b"col", b"tw", b"td", b"hcp", b"ds"], False),
    **dict.fromkeys([b"sp", b"arc", b"arcs", b"max", b"min", b"asn"], True),
}


def parse(text: bytes, options: Options) -> Parsed:
    text = plain_blanks(text)
    problem = _PROBLEM_LINE.search(text)
    if early := _DATA_LINE.search(text, 0, problem.start() if problem else len(text)):
        raise Fault(line_at(text, early.start()), "an edge comes before any line 'p edge VERTICES EDGES'")
    if not problem:
        raise Fault(1, "there is no line 'p edge VERTICES EDGES'")
    line = line_at(text, problem.start())
    kind, counts = (problem[1] or b"").lower(), problem[2].split(None, 2)
    if kind in (b"cnf", b"wcnf"):
        raise Fault(line, "this is a formula for a SAT solver, not a graph")
    if len(counts) != 2:
        raise Fault(line, f"expected 'p edge VERTICES EDGES', not {shown(problem[0])}")
    vertices = VertexRange(count_in(counts[0], line, "the vertex count"), line)
    promised = count_in(counts[1], line, "the edge count")
    check_size_at(line, 0, promised)

    weight_column = 4 if kind == b"min" else 2  # a flow problem gives an arc's bounds before its cost
    pairs, tag_blocks, has_weights = [], [np.empty(0, np.uint8)], False
    for fields, tags, tails in _records(text, problem.end()):
        pairs.append(vertices.checked(fields.integers(tails[:, None] + np.arange(2)), fields.lines))
        tag_blocks.append(tags)
        has_weights = has_weights or bool((_weight_fields(fields, tails + weight_column) >= 0).any())
    weights = partial(_weights, text, problem.end(), weight_column) if has_weights else None

    ends, tags = vertices.ends(pairs), np.concatenate(tag_blocks)
    is_edge, has_arcs = tags == ord("e"), bool((tags == ord("a")).any())
    notes = check_promise(line, promised, len(ends), "arcs" if has_arcs else "edges")
    if has_arcs:
        return Parsed(vertices.labels, ends, True, notes, two_way=is_edge, weights=weights)
    directed = False if is_edge.any() else _IS_DIRECTED.get(kind)
    return Parsed(vertices.labels, ends, directed, notes, weights=weights)


def _records(text: bytes, start: int) -> Iterator[tuple[Fields, NDArray[np.uint8], Numbers]]:
    """Blocks of the lines that hold pairs, with each line's tag and the field of its tail."""
    for fields in fields_in(text, start, _COMMENTS):
        is_tagged = fields.stops[fields.firsts] - fields.starts[fields.firsts] == 1
        fields.keep(~(is_tagged & among(fields.initials(), _OTHER_RECORDS)))
        tags = fields.initials() | np.uint8(0x20)  # in lower case
        is_tagged = among(tags, b"ea") & (fields.stops[fields.firsts] - fields.starts[fields.firsts] == 1)
        is_pair = (is_tagged | among(tags, b"0123456789")) & (fields.widths >= 2 + is_tagged)
        fields.refuse(~is_pair, "'e U V' or 'a U V'")
        yield fields, tags, fields.firsts + is_tagged


def _weight_fields(fields: Fields, wanted: Numbers) -> Numbers:
    """The wanted field of each line, or -1 where the line ends or a comment starts."""
    is_there = wanted < fields.firsts + fields.widths
    is_there[is_there] = ~among(fields.codes[fields.starts[wanted[is_there]]], b"#%/")
    return np.where(is_there, wanted, -1)


def _weights(text: bytes, start: int, column: int) -> WeightColumn:
    return column_in(
        (fields, _weight_fields(fields, tails + column), fields.lines)
        for fields, _, tails in _records(text, start)
    )
