"""Finds the graph in nested lists and dicts, as JSON and typed literals hold them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from pyhc.formats.matrix.grid import STATED, Grid
from pyhc.formats.nested import values
from pyhc.formats.nested.values import Link, is_bare_list, label_of, line_of, unexpected
from pyhc.formats.nested.wrappers import Columns, Contents, contents_of, keys_of_ends
from pyhc.formats.parsing.collector import Arc, collected
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.likeness import MOST_ROWS_COMPARED, likelier_ends, lists_neighbours
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import with_names, with_vertices
from pyhc.formats.parsing.successor_lists import PLAIN, first_and_last, shape_of
from pyhc.formats.tables.columns import COLUMNS_OPTION
from pyhc.formats.tables.rows import SAMPLE_ROWS

_HEADERS = ("['from', 'to']", "['source', 'target']")
_MEASURES = r"(?i)pos|coord|point|layout|location|xy|weight|cost|dist|colou?r"  # in keys of rows of numbers


def graph_in(value: Any, options: Options) -> Parsed:
    contents = contents_of(value, options.columns)
    body, listed = contents.body, contents.vertices
    if not isinstance(body, list | dict):
        raise unexpected(body, "pairs, successor lists or a matrix")
    if matrix := _matrix(contents, options):
        return matrix if contents.directed is None else matrix._replace(directed=contents.directed)
    if isinstance(body, list) and _are_successor_lists(body, contents.role):
        body = _by_vertex(body, listed)
    elif isinstance(body, list) and contents.role != "pairs":
        body = _unless_lists(body)
    tails, arcs = _successor_arcs(body) if isinstance(body, dict) else _pair_arcs(body, options.columns)
    _check_skipped(contents.skipped, arcs, options.columns)

    vertices = [*listed, *contents.added, *tails] or ["0"] * (contents.order > 0 and not arcs)
    parsed = collected(vertices, _among(listed, arcs) if listed else arcs, contents.directed, options.weight)
    for names in () if listed else contents.other_names:
        parsed = with_names(parsed, names) or parsed
    return with_vertices(parsed, contents.order, None)


def _matrix(contents: Contents, options: Options) -> Parsed | None:
    rows, names = contents.body, list(contents.vertices)
    if isinstance(rows, dict):
        names, rows = list(rows), list(rows.values())
        if all(isinstance(row, dict) and row.keys() == contents.body.keys() for row in rows):
            rows = [[row[name] for name in names] for row in rows]
        elif len(rows) < 3:
            return None
    elif contents.role == "matrix" and options.format != "distances":
        options = options._replace(format="matrix")
    elif contents.role in ("pairs", "lists") or (len(rows) == 2 and options.format not in STATED):
        return None

    parsed = None
    is_square = all(is_bare_list(row) and len(row) == len(rows) for row in rows)
    if rows and is_square and not any(isinstance(cell, list | dict) for row in rows for cell in row):
        if names and len(names) != len(rows):
            if options.format in STATED:
                raise _unequal(names, rows)
            return None
        table = [(line_of(row), [*names[at : at + 1], *map(str, row)]) for at, row in enumerate(rows)]
        grid = Grid()
        if all(map(grid.add, [(0, names), *table] if names else table)):
            parsed = grid.parsed(options)
    if not parsed and options.format in STATED:
        raise unexpected(rows, "a square matrix")
    return parsed


def _unequal(names: Sequence[str], rows: list[Any]) -> Fault:
    return Fault(None, f"there are {len(names):,} vertices, but {len(rows):,} rows for them")


def _are_successor_lists(rows: list[Any], role: str | None) -> bool:
    """Whether list i holds the successors of vertex i. Asks if it may as well be a pair."""
    if role == "pairs" or not all(map(is_bare_list, rows)):
        return False
    widths, sample = set(map(len, rows)), rows[:MOST_ROWS_COMPARED]
    if role == "lists" or any(isinstance(cell, dict) for row in sample for cell in row[:1]):
        return True
    if not all(str(cell).isdigit() for row in sample for cell in row):
        return False
    if widths == {2} and len(rows) == 2 and any(str(tail) == str(head) in "01" for tail, head in rows):
        raise Fault(None, "this may be two pairs, or a matrix, which needs format='matrix' (--format matrix)")
    if widths == {2} and lists_neighbours(sample):
        raise Fault(None, "these may be pairs or each vertex's successors: call them 'edges' or 'successors'")
    if widths == {3} and len(rows) == 2 and set(rows[0]) == set(rows[1]):
        raise Fault(None, "these may be two arcs, or tails and heads: call them 'edges', or 'from' and 'to'")
    if widths in ({2}, {3}):
        return lists_neighbours(sample)
    numbers = set(map(str, range(len(rows))))
    return all(len({str(at), *map(str, row)} & numbers) == len(row) + 1 for at, row in enumerate(rows))


def _unless_lists(rows: list[Any]) -> list[Any] | dict[str, Any]:
    """The rows as pairs, or as a dict if they are its items. Asks if they may be some other lists."""
    if len(rows) < 2 or not all(map(is_bare_list, rows)):
        return rows
    if all(len(row) == 2 and isinstance(row[0], str | int) and isinstance(row[1], list) for row in rows):
        lists = {label_of(vertex, line_of(rows)): successors for vertex, successors in rows}
        heads = (head for successors in lists.values() for head, _ in values.successors_in(successors, lists))
        if len(lists) == len(rows) and any(head in lists for head in heads):
            return lists
    sample = [
        [str(part) for cell in row for part in (cell if isinstance(cell, list) else [cell])]
        for row in first_and_last(rows, MOST_ROWS_COMPARED)
    ]
    if len(rows) > 2 and max(map(len, sample)) > 2 and (PLAIN.fits(sample) or shape_of(sample, len(rows))):
        raise Fault(
            line_of(rows),
            "these may be pairs or lists of successors: call them 'edges', or write a dict such as"
            ' {"1": [2, 3]} or {"1": {"2": 50, "3": 70}}',
        )
    return rows


def _by_vertex(rows: list[Any], names: Sequence[str]) -> dict[str, Any]:
    if not names:
        heads = {head for row in rows for head, _ in values.successors_in(row, ())}
        first = int("0" not in heads and str(len(rows)) in heads)
        names = list(map(str, range(first, first + len(rows))))
    if len(names) != len(rows):
        raise _unequal(names, rows)
    return dict(zip(names, rows, strict=True))


def _successor_arcs(lists: dict[str, Any]) -> tuple[list[str], list[Arc]]:
    arcs = []
    for tail, successors in lists.items():
        line = line_of(successors)
        arcs += [Arc(tail, head, line, weight) for head, weight in values.successors_in(successors, lists)]
    return list(lists), arcs


def _pair_arcs(items: list[Any], columns: Columns) -> tuple[list[str], list[Arc]]:
    """Also the vertices that have an arrow to nothing."""
    alone, arcs = [], list[Arc]()
    if items and isinstance(items[0], list) and str(items[0][:2]).lower() in _HEADERS:
        items = items[1:]
    is_weighted = values.are_weighted(items[:SAMPLE_ROWS])
    ends_by_keys: dict[tuple[str, ...], list[str] | None] = {}
    for item in items:
        if isinstance(item, Link):
            arcs += values.arcs_of_link(item)
            alone += [label_of(item.tail, item.line)] if item.head == [] else []
        elif isinstance(item, dict):
            fields = values.fields_of(item)
            if (keys := tuple(fields)) not in ends_by_keys:
                ends_by_keys[keys] = keys_of_ends(list(keys), columns)
            if not (ends := ends_by_keys[keys]):
                raise unexpected(item, f"the keys 'source' and 'target', or two that {COLUMNS_OPTION} names")
            arcs.append(values.arc_of_record(fields, ends))
        else:
            arcs.append(values.arc_of_pair(item, line_of(items), is_weighted=is_weighted))
    sample = arcs if len(arcs) <= MOST_ROWS_COMPARED else arcs[:SAMPLE_ROWS]
    triples = [(arc.tail, arc.head, str(arc.weight)) for arc in sample if arc.weight is not None]
    is_whole = len(triples) == len(arcs) and not any(isinstance(item, Link) for item in items[:1])
    if not ends_by_keys and likelier_ends(triples, (0, 1), is_whole=is_whole):
        cause = "the third of each may be a weight or an end: write only the ends, or 'a -> b: 5'"
        raise Fault(arcs[0].line, cause)
    return alone, arcs


def _check_skipped(skipped: Sequence[tuple[str, Any]], arcs: list[Arc], columns: Columns) -> None:
    """Refuse to skip a list that seems to be a vertex's successors, or more pairs of the same vertices."""
    if not (lists := [(key, value) for key, value in skipped if isinstance(value, list)]):
        return
    known, pairs = {end for arc in arcs for end in arc[:2]}, _pairs(arcs)
    for key, items in lists:
        try:
            more = [] if re.search(_MEASURES, key) else _pair_arcs(items, columns)[1]
        except Fault:
            more = []
        link_up = any(arc.tail in known for arc in more) and any(arc.head in known for arc in more)
        are_successors = key in known and not known.isdisjoint(map(str, items))
        if are_successors or (link_up and not _pairs(more) <= pairs):
            cause = f"{shown(key)} may hold more arcs: put them with the others, or delete it"
            raise Fault(line_of(items), cause)


def _pairs(arcs: list[Arc]) -> set[frozenset[str]]:
    return {frozenset(arc[:2]) for arc in arcs}


def _among(vertices: Sequence[str], arcs: list[Arc]) -> list[Arc]:
    """The arcs between listed vertices. They may give them by position, as D3 does."""
    known, name_at = set(vertices), {str(at): name for at, name in enumerate(vertices)}
    heads = {arc.head for arc in arcs}
    if heads <= name_at.keys() and not heads <= known and known.isdisjoint(name_at):
        arcs = [arc._replace(tail=name_at.get(arc.tail, arc.tail), head=name_at[arc.head]) for arc in arcs]
    for arc in arcs:
        for end in arc.tail, arc.head:
            if end not in known:
                raise Fault(arc.line, f"an arc ends at {shown(end)}, which is not among the vertices")
    return arcs
