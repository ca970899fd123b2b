"""TSPLIB's problems HCP, TSP, ATSP and SOP: ``KEYWORD : value`` lines, then sections of numbers."""

from __future__ import annotations

import re
from functools import partial

import numpy as np

from pyhc.formats.parsing.faults import Fault, check_size_at, shown
from pyhc.formats.parsing.labels import VertexRange
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.text.fields import count_in
from pyhc.formats.tsplib import coordinates, distances
from pyhc.formats.tsplib.edges import Edges, adjacency_lists, check_listed, edge_list, listed_weights
from pyhc.formats.tsplib.sections import Entry, entries
from pyhc.graph.matrices import cells_of
from pyhc.graph.stops import Stops
from pyhc.metrics import Points

_LATE_KEYWORD = re.compile(r"EOF|END|COMMENT|NAME|TYPE|DIMENSION|[A-Z]+(_[A-Z]+)+")  # not a damaged edge
_FIXED_SECTIONS = ("FIXED_EDGES_SECTION", "FIXED_EDGES")
_POINT_SECTIONS = ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION")
_SECTIONS = ("EDGE_DATA_SECTION", "EDGE_WEIGHT_SECTION", *_FIXED_SECTIONS, *_POINT_SECTIONS)
_SINGLE = (*_SECTIONS, "DIMENSION", "EDGE_DATA_FORMAT", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_TYPE")

_COMPLETE_KINDS = ("TSP", "ATSP", "SOP")
_PRECEDENCE = -1

Found = dict[str, Entry]


def parse(text: bytes, options: Options) -> Parsed:
    found, notes = _by_keyword(text)
    kind = found["TYPE"].word if "TYPE" in found else ""
    is_complete = "EDGE_DATA_SECTION" not in found and kind != "HCP"
    is_complete &= kind in _COMPLETE_KINDS or any(name.startswith(("EDGE_WEIGHT", "NODE_")) for name in found)
    if is_complete and "DIMENSION" not in found and (section := found.get("NODE_COORD_SECTION")):
        found["DIMENSION"] = Entry(section.line, "DIMENSION", b"%d" % coordinates.row_count(section), b"")
    for keyword in ["DIMENSION"] if is_complete else ["DIMENSION", "EDGE_DATA_SECTION"]:
        if keyword not in found:
            raise Fault(text.rstrip().count(b"\n") + 1, f"the file ends with no {keyword}")
    dimension = found["DIMENSION"]
    vertices = VertexRange(count_in(dimension.word.encode(), dimension.line, "DIMENSION"), dimension.line)
    fixed = [edge_list(found[keyword], vertices) for keyword in _FIXED_SECTIONS if keyword in found]

    if is_complete:
        parsed = _complete_graph(found, kind, vertices, options)
    else:
        parsed = _listed_graph(found, kind == "ATSP", vertices, fixed, options.metric)
    required = [(tail, head) for edges in fixed for tail, head in edges.pairs.tolist()]
    drawn = next((found[keyword] for keyword in _POINT_SECTIONS if keyword in found), None)
    stops = parsed.stops or Stops()
    if drawn and not (stops.is_geographic or (stops.points and drawn.keyword == "NODE_COORD_SECTION")):
        parsed = parsed._replace(positions=coordinates.positions_in(drawn, vertices.labels))
    return parsed._replace(required=required).noting(*notes)


def _by_keyword(text: bytes) -> tuple[Found, list[str]]:
    """The entries up to EOF, and a note if more follows."""
    found: Found = {}
    if re.match(rb"\s*+\d", text) and not re.search(rb"\n[ \t]*+(?!EOF\b)[A-Za-z]", text):
        text = b"NODE_COORD_SECTION " + text  # bare rows of coordinates
    remaining = entries(text)
    for entry in remaining:
        line, keyword = entry.line, entry.keyword
        if keyword == "EOF" and not _interrupts_edges(entry, found):
            has_more = entry.data.strip(b" \t\n\x1a") or next(remaining, entry).keyword != "EOF"
            note = f"what follows EOF, on line {line}, is not read"
            return found | {keyword: entry}, [note] if has_more else []
        if keyword == "TYPE" and entry.word == "CVRP":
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
    return found, []


def _interrupts_edges(end: Entry, found: Found) -> bool:
    """Whether numbers follow an EOF that stands in a list of edges, which may then go on."""
    section = found.get("EDGE_DATA_SECTION")
    return bool(section and re.match(rb"\s*+\d", end.body) and b"-1" not in section.data)


def _other_problem(kind: Entry) -> Fault:
    cause = f"this is a problem of the type {shown(kind.word)}; pyhc reads HCP, TSP, ATSP and SOP"
    return Fault(kind.line, cause)


def _listed_graph(
    found: Found, directed: bool, vertices: VertexRange, fixed: list[Edges], metric: str | None
) -> Parsed:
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
    if edges.has_weights and not metric:
        weights = partial(listed_weights, section, edges)
    elif metric or "EDGE_WEIGHT_TYPE" in found or "EDGE_WEIGHT_SECTION" in found:
        weights = partial(distances.of_listed_pairs, found, vertices, metric, ends, directed)
    return Parsed(vertices.labels, ends, directed, notes, weights=weights)


def _complete_graph(found: Found, kind: str, vertices: VertexRange, options: Options) -> Parsed:
    if kind not in (*_COMPLETE_KINDS, ""):
        raise _other_problem(found["TYPE"])
    n, line = vertices.count, found["DIMENSION"].line
    directed = kind in ("ATSP", "SOP") or bool(options.directed)
    if directed:
        check_size_at(line, n, n * (n - 1))
    table = distances.table_in(found, vertices, options.metric)
    stops, notes, positions = Stops(), [], None
    if isinstance(table, Points):
        stops, fits = Stops.of(table), not distances.would_overflow(table)
        notes = coordinates.rounding_notes(table) if fits else []
        if not options.metric and not table.is_integral:
            notes.append("there is no EDGE_WEIGHT_TYPE, so the distances are Euclidean and not rounded")
        if fits and not directed:
            return Parsed.of_stops(vertices.labels, stops, notes)
        check_size_at(line, n, n * (n - 1) // 2)
        stops, positions = stops._replace(points=None), stops.positions()
    elif not directed and (asymmetry := table.asymmetry()):
        if kind == "TSP":
            raise asymmetry
        directed = True

    is_arc = ~np.eye(n, dtype=bool) if directed else ~np.tri(n, dtype=bool)
    before = []
    if kind == "SOP" and isinstance(table, distances.Matrix):
        follows = is_arc & (table.values == _PRECEDENCE)  # the row's vertex comes after the column's
        is_arc &= ~follows
        before = [(earlier, later) for earlier, later in np.argwhere(follows.T).tolist()]
        if not (follows[1:].any(axis=1).all() and follows[:, :-1].any(axis=0).all()):
            notes.append(f"the precedences leave the ends of the path free; --from 1 --to {n} fixes them")
    ends = np.array(cells_of(is_arc)).T
    return Parsed(
        vertices.labels,
        ends,
        directed,
        notes,
        positions=positions,
        is_simple=not directed or options.directed is not False,
        weights=partial(distances.between, table, ends),
        stops=stops,
        before=before,
    )
