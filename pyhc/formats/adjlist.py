"""Adjacency lists: on each line a vertex, perhaps a colon or an arrow, and its successors."""

from __future__ import annotations

import re

import numpy as np

from pyhc.formats.catalogue import START_BYTES
from pyhc.formats.parsing.doubts import check_labels, check_phrases
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.labels import Names, number_names
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import HEADER_OPTION, Preamble, split_preamble, with_counts
from pyhc.formats.parsing.spellings import reconciled
from pyhc.formats.tables.rows import SAMPLE_ROWS, Row, rows

_KEPT = rb'("[^"\n]*+"|(?<!\S)\([^(),\n]*+,[^()\n]*+\))'  # quoted labels, and tuples
_PUNCTUATION = re.compile(_KEPT + rb"|[,;]|:(?=\s|$)|(?<=[ \t])-?->(?=\s)")
_ARROWS = re.compile(_KEPT + rb"|-?->|\xe2\x86\x92")
_LIST = re.compile(r"""[ \t]*+("[^"]*+"|[^:"\[{#%=>]++):(?![:/])([^:\[{=>]*+)""")
_LIST_START = re.compile(rb'(?m)^([ \t]*+(?:"[^"\n]*+"|[^:"\n]++)):')
_PHRASE = re.compile(rb'(?m)(?:^|(?<=[,;:]))[ \t]*+([^\s,;:"#%][^,;:"#\n]*+)')
_ADVICE = "mend the line, or use format='adjlist' (--format adjlist) if it is one"


def has_colons(text: bytes) -> bool:
    """Whether the text starts with lines such as ``a: b, c``, and not with arcs whose labels have colons."""
    _, start = split_preamble(text[:START_BYTES].decode(errors="ignore"), ":")
    lines = [line.partition(" #")[0] for line in start.split("\n") if line.strip()[:1] not in "#%/"]
    lists = [match for line in lines[:SAMPLE_ROWS] if (match := _LIST.fullmatch(line))]
    has_pairs = any(
        re.search(r"\(|^\w+-\w+:[ \d.]+$|:(?:\s*\w+ ?- ?\w+,?){3}", match[0][:200]) for match in lists[:3]
    )
    if 4 * len(lists) <= 3 * len(lines[:SAMPLE_ROWS]) or has_pairs:
        return False
    vertices = {match[1].strip() for match in lists}
    successors = {
        word.strip() for match in lists for mark in (r"[,;]", r"[,;\s]") for word in re.split(mark, match[2])
    }
    is_spaced = all(match[2][:1] in " \t" for match in lists) and not any(
        "," in name or "\t" in name for name in vertices
    )
    return is_spaced or not vertices.isdisjoint(successors)


def parse(text: bytes, options: Options) -> Parsed:
    preamble, body, is_spaced = Preamble("", []), text, False
    if has_colons(text):
        preamble, source = split_preamble(text.decode(), ":")
        body, is_spaced = _without_colons(source.encode())
    elif re.search(rb"(?m)^[ \t]*+[^\s#%>]+?[ \t]*+(?:->|\xe2\x86\x92)", text[:1000]):
        body = _ARROWS.sub(
            lambda match: match[1] or b" ", re.sub(rb"(?m)-> ?(?:NULL|null|None|nil)[ \t]*+$", b"", text)
        )
    if any(mark in body for mark in (b",", b";", b":", b">")):
        body = _PUNCTUATION.sub(lambda match: match[1] or b" ", body)
    table = list(rows(body, None))
    if not table:
        raise Fault(1, "the file holds no vertices, only comments")
    if len(table) > 2 and all(len(cells) > 2 and set(cells) <= {"0", "1"} for _, cells in table):
        raise Fault(table[0][0], "this seems to be a matrix, which needs format='matrix' (--format matrix)")
    if not preamble.text:
        preamble = Preamble(b"\n".join(text.split(b"\n", table[0][0])[: table[0][0] - 1]).decode(), [])

    line, first = table[0]
    has_counts = _starts_with_counts(table, options)
    parsed = _parsed(table[has_counts:])
    if has_counts:
        parsed = with_counts(parsed, [int(first[0])], line)
    if is_spaced:
        check_phrases(parsed.labels, parsed.ends, "quote the labels, and leave out any weights")
    if not options.format:
        _check_lists(table)
        check_labels(parsed.labels, parsed.ends, text, _ADVICE)
    return preamble.applied(parsed)


def _without_colons(text: bytes) -> tuple[bytes, bool]:
    """The lists as plain rows, and whether their labels have blanks, for which they get quotes."""
    for line, cells in rows(_LIST_START.sub(b"#", text), None):
        if len(cells) > 1 or not re.fullmatch(r"\w|\w*\d;?", cells[0]):
            raise Fault(line, f"expected a vertex, a colon and its successors, not {shown(' '.join(cells))}")
    is_spaced = any(
        re.search(rb'^[^"#%(]*\w \w', start[1]) for start in _LIST_START.finditer(text, 0, START_BYTES)
    ) or bool(
        re.search(rb"(?m)^[^#%\n\"]*:[^#\n\"]*,", text[:START_BYTES])
        and re.search(rb"(?m)^[^#%\n\":]*+:[^#\n\"]*?\w \w", text[:START_BYTES])
    )
    if is_spaced:
        uncommented = re.sub(rb"(?m)(?:^[ \t]*+(?:#|%|//)| #).*", b"", text)
        text = _PHRASE.sub(lambda match: b' "%b" ' % match[1].strip(), uncommented)
    return _LIST_START.sub(rb"\1 ", text), is_spaced


def _parsed(table: list[Row]) -> Parsed:
    for line, cells in table:
        if any(cell.startswith(("[", "{")) for cell in cells):
            raise Fault(line, f"expected a vertex and its successors, not {shown(' '.join(cells))}")
    names = Names()
    numbers = names.numbers(cell for _, cells in table for cell in cells)
    widths = [len(cells) for _, cells in table]
    firsts = np.cumsum(widths) - widths
    ends = np.column_stack([numbers[firsts].repeat(widths), numbers])
    notes: list[str] = []
    spelled, pairs = reconciled(list(names.number_of), np.delete(ends, firsts, axis=0), notes)
    return Parsed(*number_names(spelled, pairs), None, notes)


def _starts_with_counts(table: list[Row], options: Options) -> bool:
    """Whether the first row gives the number of vertices. Asks if it may as well be a list."""
    (line, first), others = table[0], table[1:]
    if len(first) > 2 or not others or not all(re.fullmatch("[0-9]{1,30}", cell) for cell in first):
        return False
    if options.header is not None or first[0] != str(len(others)):
        return bool(options.header)
    is_repeated = any(cells[0] == first[0] for _, cells in others)
    if is_repeated or not any(first[0] in cells for _, cells in others):
        if len(first) == 1 and is_repeated:
            return True
        raise Fault(
            line, f"{shown(' '.join(first))} may be a list, or the number of vertices: {HEADER_OPTION}"
        )
    return False


def _check_lists(table: list[Row]) -> None:
    """Refuse settings such as ``name: roads`` among the lists, and weights among the successors."""
    vertices = {cells[0] for _, cells in table}
    successors = {cell for _, cells in table for cell in cells[1:]}
    are_numbers = sum(map(str.isdigit, vertices)) * 2 > len(vertices)
    for line, (vertex, *others) in table:
        is_word = len(vertex) > 2 and vertex.isalpha() and vertex not in successors
        if (
            is_word
            and len(table) > 1
            and (
                are_numbers
                or (others and vertices.isdisjoint(others))
                or vertex.lower() in ("nodes", "vertices", "edges", "start")
            )
        ):
            raise Fault(line, f"{shown(vertex)} stands apart, so it may be no vertex: {_ADVICE}")
        strays = [
            cell
            for cell in others
            if cell not in vertices and (cell[0].isdigit() != vertex[0].isdigit() or re.search(r"\W\d", cell))
        ]
        if strays:
            raise Fault(line, f"{shown(strays[0])} may be a weight or a remark, and no vertex: {_ADVICE}")
