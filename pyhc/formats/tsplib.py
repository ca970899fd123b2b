"""TSPLIB's Hamiltonian cycle problems: ``KEYWORD : value`` lines, then sections of numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices, arc_keys
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.text.fields import Fields, Numbers, VertexRange, blocks, count_in, plain_blanks

_KEYWORD_LINE = re.compile(rb"\n[ \t]*([A-Za-z]\w*)[ \t]*[:=]?(.*)")
_LATE_KEYWORD = re.compile(r"EOF|END|COMMENT|NAME|TYPE|DIMENSION|[A-Z]+(_[A-Z]+)+")  # not a damaged edge
_TRAILING_COMMENT = re.compile(rb"(?:#|%|//).*")
_WEIGHTED_TYPES = ("TSP", "ATSP", "SOP", "CVRP")
_FIXED_SECTIONS = ("FIXED_EDGES_SECTION", "FIXED_EDGES")
_POINT_SECTIONS = ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION")
_SECTIONS = ("EDGE_DATA_SECTION", *_FIXED_SECTIONS, *_POINT_SECTIONS)
_END = -1


class Entry(NamedTuple):
    """A keyword, the rest of its line, and the lines that follow up to the next keyword."""

    line: int
    keyword: str
    value: bytes
    body: bytes

    @property
    def word(self) -> str:
        return b"".join(self.value.split()[:1]).decode().upper()

    @property
    def data(self) -> bytes:
        """All that follows the keyword, less comments."""
        data = self.value + self.body
        return _TRAILING_COMMENT.sub(b"", data) if any(mark in data for mark in b"#%/") else data


def entries(text: bytes) -> Iterator[Entry]:
    text = b"\n" + plain_blanks(text)
    matches = _KEYWORD_LINE.finditer(text)
    match = next(matches, None)
    line = text.count(b"\n", 0, match.end()) if match else 0
    while match:
        following = next(matches, None)
        body = text[match.end() : following.start() if following else None]
        yield Entry(line, match[1].decode().upper(), match[2].strip(), body)
        line += body.count(b"\n") + 1
        match = following


def parse(text: bytes, options: Options) -> Parsed:
    found = _by_keyword(text)
    if "EDGE_DATA_SECTION" not in found or "DIMENSION" not in found:
        missing = "EDGE_DATA_SECTION" if "DIMENSION" in found else "DIMENSION"
        raise Fault(text.rstrip().count(b"\n") + 1, f"the file ends with no {missing}")
    dimension, section = found["DIMENSION"], found["EDGE_DATA_SECTION"]
    vertices = VertexRange(count_in(dimension.word.encode(), dimension.line, "DIMENSION"), dimension.line)

    layout = found.get("EDGE_DATA_FORMAT")
    if layout and layout.word not in ("EDGE_LIST", "ADJ_LIST"):
        raise Fault(layout.line, f"EDGE_DATA_FORMAT is {shown(layout.value)}, not EDGE_LIST or ADJ_LIST")
    read_edges = _adjacency_lists if layout and layout.word == "ADJ_LIST" else _edge_list
    pairs, _, is_closed = read_edges(section, vertices)
    fixed = [_edge_list(found[keyword], vertices) for keyword in _FIXED_SECTIONS if keyword in found]

    notes = []
    if not is_closed and "EOF" not in found:
        notes.append("the edges end with neither -1 nor EOF, so the file may be cut short")
    required = []
    for fixed_pairs, lines, _ in fixed:
        _check_listed(fixed_pairs, lines, pairs)
        required += [(tail, head) for tail, head in fixed_pairs.tolist()]
    points = next((found[keyword] for keyword in _POINT_SECTIONS if keyword in found), None)
    positions = _positions(points, vertices.labels) if points else None
    return Parsed(vertices.labels, vertices.ends([pairs]), False, notes, False, required, positions)


def _by_keyword(text: bytes) -> dict[str, Entry]:
    found: dict[str, Entry] = {}
    for entry in entries(text):
        line, keyword = entry.line, entry.keyword
        if (keyword == "TYPE" and entry.word in _WEIGHTED_TYPES) or keyword == "EDGE_WEIGHT_SECTION":
            raise Fault(
                line,
                f"this is a weighted problem ({entry.word if keyword == 'TYPE' else keyword}), which asks for"
                " the shortest tour; pyhc finds circuits in unweighted graphs (TYPE : HCP)",
            )
        if (keyword == "TYPE" and entry.word == "TOUR") or keyword == "TOUR_SECTION":
            raise Fault(line, "this is a tour, not a graph")
        if keyword in found and keyword in (*_SECTIONS, "DIMENSION", "EDGE_DATA_FORMAT"):
            raise Fault(line, f"a second {keyword}; the first is on line {found[keyword].line}")
        if keyword not in _SECTIONS and re.search(rb"\n[ \t]*-?\d+[ \t]+\d", entry.body):
            raise Fault(line, f"numbers follow {shown(keyword)}, which starts no section that pyhc knows")
        if "EDGE_DATA_SECTION" in found and not _LATE_KEYWORD.fullmatch(keyword):
            raise Fault(line, f"{shown(keyword)} is neither a vertex number nor a keyword")
        found[keyword] = entry
    return found


def _rows(section: Entry) -> Iterator[Fields]:
    for line, block in blocks(section.data):
        yield Fields(section.line + line - 1, block, b",;")


def _numbers(section: Entry) -> tuple[Numbers, Numbers]:
    """A section's numbers, and the line of each."""
    numbers, lines = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    for fields in _rows(section):
        numbers.append(fields.integers(fields.all_fields()))
        lines.append(fields.lines.repeat(fields.widths))
    return np.concatenate(numbers), np.concatenate(lines)


def _edge_list(section: Entry, vertices: VertexRange) -> tuple[Indices, Indices, bool]:
    """The pairs, their lines, and whether -1 closes them. A line has whole pairs, or one and a weight."""
    pairs, lines = [np.empty((0, 2), np.int32)], [np.empty(0, np.int32)]
    is_closed = False
    for fields in _rows(section):
        words = fields.all_fields()
        values, valid = fields.try_integers(words)
        columns = words - fields.firsts.repeat(fields.widths)
        is_end = valid & (values == _END)
        is_weight = (columns == 2) & (fields.widths == 3).repeat(fields.widths)
        is_end &= columns % 2 == 0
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
    return np.concatenate(pairs), np.concatenate(lines), is_closed


def _adjacency_lists(section: Entry, vertices: VertexRange) -> tuple[Indices, Indices, bool]:
    """As `_edge_list`, for lists of a vertex, its neighbours and -1."""
    numbers, lines = _numbers(section)
    is_end = numbers == _END
    if len(numbers) and not is_end[-1]:
        raise Fault(int(lines[-1]), "the last list of neighbours has no closing -1")
    is_closed = bool(is_end[-2:].all()) and len(numbers) > 0
    is_owner = np.append(True, is_end)[:-1][~is_end]
    lines = lines[~is_end]
    listed = vertices.checked(numbers[~is_end], lines)
    owners = listed[is_owner][is_owner.cumsum() - 1]
    return np.column_stack([owners, listed])[~is_owner], lines[~is_owner].astype(np.int32), is_closed


def _check_listed(fixed: Indices, lines: Indices, edges: Indices) -> None:
    wanted, listed = (arc_keys(pairs[:, 0], pairs[:, 1], directed=False) for pairs in (fixed, edges))
    missing = ~np.isin(wanted, listed)
    if missing.any():
        tail, head = fixed[missing][0]
        raise Fault(int(lines[missing][0]), f"the fixed edge {tail} {head} is not in EDGE_DATA_SECTION")


def _positions(section: Entry, labels: range) -> NDArray[np.float64] | None:
    """The coordinates, if every vertex has them."""
    points = np.full((len(labels), 2), np.nan)
    for line, row in enumerate(section.data.split(b"\n"), section.line):
        if (words := row.split()) and words != [b"-1"]:
            try:
                points[labels.index(int(words[0]))] = float(words[1]), float(words[2])
            except (ValueError, IndexError):
                raise Fault(line, f"expected a vertex and its coordinates, not {shown(row)}") from None
    return points if np.isfinite(points).all() else None
