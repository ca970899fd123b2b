"""TSPLIB's problems HCP, TSP and ATSP: ``KEYWORD : value`` lines, then sections of numbers."""

from __future__ import annotations

import re
from functools import partial

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.formats.parsing.faults import Fault, check_size_at, shown
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.text.fields import VertexRange, count_in
from pyhc.formats.tsplib import distances
from pyhc.formats.tsplib.edges import Edges, adjacency_lists, check_listed, edge_list, listed_weights
from pyhc.formats.tsplib.sections import Entry, entries
from pyhc.graph.matrices import cells_of

_LATE_KEYWORD = re.compile(r"EOF|END|COMMENT|NAME|TYPE|DIMENSION|[A-Z]+(_[A-Z]+)+")  # not a damaged edge
_FIXED_SECTIONS = ("FIXED_EDGES_SECTION", "FIXED_EDGES")
_POINT_SECTIONS = ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION")
_SECTIONS = ("EDGE_DATA_SECTION", "EDGE_WEIGHT_SECTION", *_FIXED_SECTIONS, *_POINT_SECTIONS)
_SINGLE = (*_SECTIONS, "DIMENSION", "EDGE_DATA_FORMAT", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_TYPE")

Found = dict[str, Entry]


def parse(text: bytes, options: Options) -> Parsed:
    found = _by_keyword(text)
    kind = found["TYPE"].word if "TYPE" in found else ""
    is_complete = "EDGE_DATA_SECTION" not in found and kind != "HCP"
    is_complete &= kind in ("TSP", "ATSP") or any(keyword.startswith("EDGE_WEIGHT") for keyword in found)
    for keyword in ["DIMENSION"] if is_complete else ["DIMENSION", "EDGE_DATA_SECTION"]:
        if keyword not in found:
            raise Fault(text.rstrip().count(b"\n") + 1, f"the file ends with no {keyword}")
    dimension = found["DIMENSION"]
    vertices = VertexRange(count_in(dimension.word.encode(), dimension.line, "DIMENSION"), dimension.line)
    fixed = [edge_list(found[keyword], vertices) for keyword in _FIXED_SECTIONS if keyword in found]

    if is_complete:
        parsed = _complete_graph(found, kind, vertices, options)
    else:
        parsed = _listed_graph(found, kind == "ATSP", vertices, fixed)
    required = [(tail, head) for edges in fixed for tail, head in edges.pairs.tolist()]
    return parsed._replace(required=required, positions=_positions(found, vertices.labels))


def _by_keyword(text: bytes) -> Found:
    found: Found = {}
    for entry in entries(text):
        line, keyword = entry.line, entry.keyword
        if keyword == "TYPE" and entry.word in ("SOP", "CVRP"):
            raise _other_problem(entry)
        if (keyword == "TYPE" and entry.word == "TOUR") or keyword == "TOUR_SECTION":
            raise Fault(line, "this is a tour, not a graph")
        if keyword in found and keyword in _SINGLE:
            raise Fault(line, f"a second {keyword}; the first is on line {found[keyword].line}")
        if keyword not in _SECTIONS and re.search(rb"\n[ \t]*+-?\d++[ \t]++\d", entry.body):
            raise Fault(line, f"numbers follow {shown(keyword)}, which starts no section that pyhc knows")
        is_late = "EDGE_DATA_SECTION" in found or "EDGE_WEIGHT_SECTION" in found
        if is_late and not _LATE_KEYWORD.fullmatch(keyword):
            what = "a vertex number" if "EDGE_DATA_SECTION" in found else "a number"
            raise Fault(line, f"{shown(keyword)} is neither {what} nor a keyword")
        found[keyword] = entry
    return found


def _other_problem(kind: Entry) -> Fault:
    return Fault(kind.line, f"this is a problem of the type {shown(kind.word)}; pyhc reads HCP, TSP and ATSP")


def _listed_graph(found: Found, directed: bool, vertices: VertexRange, fixed: list[Edges]) -> Parsed:
    section, layout = found["EDGE_DATA_SECTION"], found.get("EDGE_DATA_FORMAT")
    if layout and layout.word not in ("EDGE_LIST", "ADJ_LIST"):
        raise Fault(layout.line, f"EDGE_DATA_FORMAT is {shown(layout.value)}, not EDGE_LIST or ADJ_LIST")
    edges = (adjacency_lists if layout and layout.word == "ADJ_LIST" else edge_list)(section, vertices)
    for fixed_edges in fixed:
        check_listed(fixed_edges, edges, directed)
    notes = []
    if not edges.is_closed and "EOF" not in found:
        notes.append("the edges end with neither -1 nor EOF, so the file may be cut short")

    ends = vertices.ends([edges.pairs])
    weights = None
    if edges.has_weights:
        weights = partial(listed_weights, section, edges)
    elif "EDGE_WEIGHT_TYPE" in found or "EDGE_WEIGHT_SECTION" in found:
        weights = partial(distances.of_listed_pairs, found, vertices, ends, directed)
    return Parsed(vertices.labels, ends, directed, notes, weights=weights)


def _complete_graph(found: Found, kind: str, vertices: VertexRange, options: Options) -> Parsed:
    if kind not in ("TSP", "ATSP", ""):
        raise _other_problem(found["TYPE"])
    n, directed = vertices.count, kind == "ATSP" or bool(options.directed)
    check_size_at(found["DIMENSION"].line, n, n * (n - 1) // (1 if directed else 2))
    table = distances.table_in(found, vertices)
    if not directed and (asymmetry := table.asymmetry()):
        if kind == "TSP":
            raise asymmetry
        directed = True
    ends = _all_pairs(n, directed)
    is_simple = not directed or options.directed is not False
    return Parsed(vertices.labels, ends, directed, is_simple=is_simple, weights=partial(table.between, ends))


def _all_pairs(n: int, directed: bool) -> Indices:
    return np.array(cells_of(~np.eye(n, dtype=bool) if directed else ~np.tri(n, dtype=bool))).T


def _positions(found: Found, labels: range) -> NDArray[np.float64] | None:
    """The coordinates to draw by, if every vertex has them."""
    section = next((found[keyword] for keyword in _POINT_SECTIONS if keyword in found), None)
    if section is None:
        return None
    points = np.full((len(labels), 2), np.nan)
    for line, vertex, point, _ in distances.point_rows(section, 2):
        if vertex not in labels:
            raise Fault(line, f"vertex {vertex} is outside the declared {labels.start}..{labels.stop - 1}")
        points[vertex - labels.start] = point
    return points if np.isfinite(points).all() else None
