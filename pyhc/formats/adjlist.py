"""Adjacency lists: on each line a vertex, perhaps a colon or an arrow, and its successors."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from pyhc.formats.catalogue import START_BYTES
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.labels import Names
from pyhc.formats.parsing.odd_labels import check_labels, check_phrases
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import (
    COMMENT_MARKERS,
    HEADER_OPTION,
    as_stated,
    is_count,
    split_preamble,
    with_counts,
)
from pyhc.formats.parsing.successor_lists import first_and_last, shape_of
from pyhc.formats.tables.rows import SAMPLE_ROWS, Row, filled, lines_of, rows
from pyhc.formats.tables.table import Table, separator_of

_PUNCTUATION = re.compile(
    rb"""("[^"\n]*+"|(?<!\S)\([^(),\n]*+,[^()\n]*+\))"""  # quoted labels and tuples are kept
    rb"|[,;]|[:|](?=\s|$)|(?:-?->|\xe2\x86\x92)(?:[ ]?(?:NULL|null|None|nil)(?=[ \t]*+(?:\n|$)))?"
)
_LIST = re.compile(
    r"""("[^"]*+"|[^:"\[{=>]++)\s*+:(?![:/])((?:"[^"]*+"|[^"\[{(:=>\s]++|\s(?![#%]|//))*+)"""
    r"(?:\s[#%/].*+)?"
)
_ARE_PLAIN_LISTS = re.compile(r"(?:\s*+\w++[ ]*+:[\w \t,;]*+(?:\n|\Z))*+\s*+")  # which can be split quickly
_PAIRS_WITH_COLONS = re.compile(r"\w++-\w++:[ \d.]++$|[^:]*+:(?:\s*+\w++ ?- ?\w++,?){3}")
_WORDS = re.compile(r""""[^"]*+"|'[^']*+'(?![^\s,;])|[^\s,;]++""")
_PHRASES = re.compile(rf"{_WORDS.pattern}(?:[ ]++[^\s,;]++)*+")
_AS_THEY_STAND = "if every number is a vertex, use format='adjlist' (--format adjlist)"
_ADVICE = "mend the line or, if it is one vertex, use format='adjlist' (--format adjlist)"


def has_colons(text: bytes) -> bool:
    """Whether the text starts with lines such as ``a: b, c``, and not with arcs whose labels have colons."""
    if b":" not in text[:START_BYTES]:
        return False
    _, start = split_preamble(text[:START_BYTES].decode(errors="ignore"), ":")
    lines = [line for _, line in _data_lines(start.encode())][:SAMPLE_ROWS]
    lists = [match for line in lines if (match := _LIST.fullmatch(line))]
    if 4 * len(lists) <= 3 * len(lines) or any(map(_PAIRS_WITH_COLONS.match, lines[:2])):
        return False
    vertices = {match[1].strip() for match in lists}
    if all(match[2][:1] in " \t" for match in lists) and not re.search("[,\t]", "".join(vertices)):
        return True
    return any(vertices.intersection(_labels(match[2], way)) for match in lists for way in (_WORDS, _PHRASES))


def parse_table(source: Table, options: Options) -> Parsed:
    if has_colons(text := source.text):
        return _parse_with_colons(text, options)
    table = _plain_rows(source)
    if not table:
        raise Fault(1, "the file holds no vertices, only comments")
    for line, cells in table:
        if any(cell.startswith(("[", "{")) for cell in cells):
            raise Fault(line, f"expected a vertex and its successors, not {shown(' '.join(cells))}")
    line, first = table[0]
    if len(table) > 2 and all(len(cells) > 2 and set(cells) <= {"0", "1"} for _, cells in table):
        raise Fault(line, "this seems to be a matrix, which needs format='matrix' (--format matrix)")
    if _starts_with_counts(table, options.header):
        parsed = with_counts(_parsed(table[1:]), [int(first[0])], line)
    elif options.header and len(table) > 1:
        parsed = _parsed(table[1:])
        parsed = parsed._replace(notes=[f"skipped the header row {shown(' '.join(first))}", *parsed.notes])
    else:
        parsed = _parsed(table)
    return as_stated(parsed, b"\n".join(text.split(b"\n", line)[: line - 1]).decode())


def _plain_rows(source: Table) -> list[Row]:
    """Blanks part the labels, unless a table's cell with a blank is both a vertex and a successor."""
    text = source.text
    if source.is_sheet and not re.search(rb"[,;:>]", text):
        return [(line, filled(cells)) for line, cells in source.rows()]
    if separator := separator_of(text, "csv"):
        start = [filled(line.split(separator)) for _, line in islice(_data_lines(text), SAMPLE_ROWS)]
        phrases = {cell for cells in start for cell in cells[:1] if " " in cell}
        if any(phrases.intersection(cells[1:]) for cells in start):
            return [(line, kept) for line, cells in rows(text, separator) if (kept := filled(cells))]
    if any(mark in text for mark in (b",", b";", b":", b"|", b">", "→".encode())):
        text = _PUNCTUATION.sub(lambda match: match[1] or b" ", text)
    return list(rows(text, None))


def _parse_with_colons(text: bytes, options: Options) -> Parsed:
    preamble, source = split_preamble(text.decode(), ":")
    body = source.encode()
    # Blanks lie within the labels if a vertex has one, or if commas part the successors.
    first_lists = islice(_lists(body, options), SAMPLE_ROWS)
    is_spaced = any(" " in vertex or "," in rest for _, vertex, rest in first_lists)
    is_spaced = is_spaced and bool(re.search(r" (?<=[^\s,;:] )[ ]*+[^\s,;:]", source))
    if is_spaced or not _ARE_PLAIN_LISTS.fullmatch(source):
        way = _PHRASES if is_spaced else _WORDS
        table = [(line, [vertex, *_labels(rest, way)]) for line, vertex, rest in _lists(body, options)]
    else:
        table = list(rows(body.translate(bytes.maketrans(b":,;", b"   ")), None))
    parsed = _parsed(table)
    if is_spaced:
        check_phrases(parsed, "quote the labels, and leave out any weights")
    if not options.format:
        _check_lists(table)
        check_labels(parsed, text, _ADVICE)
    return preamble.applied(parsed, counts_vertices=True)


def _lists(text: bytes, options: Options) -> Iterator[tuple[int, str, str]]:
    """The line, the vertex and the text of the successors. In a stated format, the colon may be missing."""
    for line, words in _data_lines(text):
        if options.format and ":" not in words:
            words = re.sub(r"\s|$", ": ", words, count=1)
        match = _LIST.fullmatch(words)
        vertex = match and ([match[1]] if match[1].isalnum() else _labels(match[1], _PHRASES))
        if not match or not vertex or len(vertex) > 1:
            raise Fault(line, f"expected a vertex, a colon and its successors, not {shown(words)}")
        yield line, vertex[0], match[2]


def _data_lines(text: bytes) -> Iterator[tuple[int, str]]:
    for line, words in lines_of(text):
        if (words := words.strip()) and not words.startswith(COMMENT_MARKERS):
            yield line, words


def _labels(text: str, way: re.Pattern[str]) -> list[str]:
    labels: list[str] = way.findall(text)
    if '"' in text or "'" in text:
        return [label[1:-1] if label[0] == label[-1] in "\"'" and label[2:] else label for label in labels]
    return labels


def _parsed(table: list[Row]) -> Parsed:
    names = Names()
    numbers = names.numbers([cell for _, cells in table for cell in cells])
    widths = [len(cells) for _, cells in table]
    firsts = np.cumsum(widths) - widths
    ends = np.column_stack([numbers[firsts].repeat(widths), numbers])
    notes: list[str] = []
    return Parsed(*names.labelled(np.delete(ends, firsts, axis=0), notes), None, notes)


def _starts_with_counts(table: list[Row], header: bool | None) -> bool:
    """Whether the first row gives the number of vertices. Asks if it may as well be a list."""
    (line, first), *others = table
    if len(first) > 2 or not others or not all(map(is_count, first)):
        return False
    if header is not None or first[0] != str(len(others)):
        return bool(header)
    has_another_list = any(cells[0] == first[0] for _, cells in others)
    if not has_another_list and any(first[0] in cells for _, cells in others):
        return False
    if has_another_list and len(first) == 1:
        return True
    raise Fault(line, f"{shown(' '.join(first))} may be a list, or the number of vertices: {HEADER_OPTION}")


def _check_lists(table: list[Row]) -> None:
    """Refuse settings such as ``name: roads`` among the lists, and weights among the successors."""
    vertices = {cells[0] for _, cells in table}
    successors = {cell for _, cells in table for cell in cells[1:]}
    are_short = 2 * sum(len(vertex) == 1 or vertex[-1:].isdigit() for vertex in vertices) > len(vertices)
    are_pairs = len(table) > 1 and all(len(cells) == 3 for _, cells in table)
    if are_pairs and (vertices.isdisjoint(successors) or any(cells[0] in cells[1:] for _, cells in table)):
        raise Fault(table[0][0], f"what is before each colon may name an edge, and no vertex: {_ADVICE}")
    lasts = {cells[-1] for _, cells in table}
    if len(table) > 2 and lasts in ({"0"}, {"-1"}) and lasts.isdisjoint(vertices):
        raise Fault(table[0][0], f"the {min(lasts)} that ends each list may be no vertex: {_ADVICE}")
    sample = [cells for _, cells in first_and_last(table, SAMPLE_ROWS)]
    if shape := shape_of(sample, len(table), has_vertex=True):
        raise Fault(table[0][0], f"these seem to be {shape}; {_AS_THEY_STAND}")
    are_letters = len(table) > 2 and all(len(vertex) == 1 and vertex.isalpha() for vertex in vertices)
    for line, (vertex, *others) in table:
        if len(vertex) > 2 and vertex.isalpha() and vertex not in successors and len(table) > 1:
            is_island = others and vertices.isdisjoint(others)
            if are_short or is_island or vertex.lower() in ("nodes", "vertices", "edges"):
                raise Fault(line, f"{shown(vertex)} stands apart, so it may be no vertex: {_ADVICE}")
        for cell in others:
            if cell not in vertices and (
                cell[:1].isdigit() != vertex[:1].isdigit() or re.search(r"\W\d", cell)
            ):
                raise Fault(line, f"{shown(cell)} may be a weight or a remark, and no vertex: {_ADVICE}")
            if are_letters and len(cell) > 1 and vertices.issuperset(cell):
                raise Fault(line, f"{shown(cell)} may be several vertices: {_ADVICE}")
