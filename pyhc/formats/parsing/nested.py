"""Finds the graph in nested lists and dicts, as JSON and typed literals hold them."""

from __future__ import annotations

import re
import reprlib
from typing import Any

from pyhc.formats.matrix.grid import Grid
from pyhc.formats.parsing.collector import Collector
from pyhc.formats.parsing.doubts import lists_neighbours
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import with_vertices
from pyhc.formats.parsing.records import fields_of, label_of, line_of, named_nodes, pair_of, successor_of
from pyhc.formats.tables.columns import COLUMNS_OPTION, column_named, named_ends
from pyhc.formats.text.literals import Link

_ROLES = {
    "count": r"n|order|size|(num|number|n)(of)?(nodes|vertices)|(node|vertex)count",
    "vertices": r"v|nodes|vertices|vertexes|(node|vertex)(list|set|s)|labels|names|cities",
    "lists": r"adj(acency)?(lists?)?|successors|neighbou?rs",
    "body": r"e|a|elements|(edge|arc|link)(s|list|set|index)|pairs|connections"
    r"|(adj(acency)?|distances?|cost)?matrix|distances",
    "directed": r"(is)?directed",
    "undirected": r"(is)?undirected",
}


def graph_in(value: Any, options: Options) -> Parsed:
    return _Search(options).graph(value)


def role_of(key: str) -> str | None:
    """What the value under a key is, by the key's usual meaning."""
    word = re.sub(r"[\W_]", "", key.lower())
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, word)), None)


class _Search:
    """Goes down through the wrappers, and keeps what they say of the graph."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.collector = Collector()
        self.vertices: list[str] | None = None
        self.aliases: dict[str, str] = {}  # the positions of vertices, where arcs may use them
        self.count = 0
        self.directed: bool | None = None

    def graph(self, value: Any) -> Parsed:
        role = None
        while isinstance(value, dict) and not _holds_successors(value):
            role, value = self._unwrapped(value)
        if not isinstance(value, list | dict):
            raise Fault(1, f"expected pairs, successor lists or a matrix, not {reprlib.repr(value)}")
        for name in self.vertices or ():
            self.collector.add_vertex(name)
        if matrix := self._matrix(value):
            return matrix._replace(directed=matrix.directed if self.directed is None else self.directed)
        if isinstance(value, dict) or self._are_successor_lists(value, role):
            self._add_successors(value)
        else:
            self._add_pairs(value)
        if not self.collector.number_of and self.count:
            self.collector.add_vertex("0")
        return with_vertices(self.collector.parsed(self.directed, self.options.weight), self.count, None)

    def _unwrapped(self, fields: dict[str, Any]) -> tuple[str | None, Any]:
        """The one value that holds the arcs, after its role."""
        bodies: dict[str, Any] = {}
        others: dict[str, Any] = {}
        for key, value in fields.items():
            role, is_nested = role_of(key), isinstance(value, list | dict)
            if role in ("count", "vertices") and re.fullmatch("[0-9]{1,30}", str(value)):
                self.count = int(value)
            elif role == "vertices" and is_nested:
                self.vertices = named_nodes(value)
            elif role in ("directed", "undirected"):
                self.directed = (str(value).lower() in ("true", "yes", "1")) == (role == "directed")
            elif is_nested and (value or role):
                (bodies if role else others)[key] = value
        for settings in fields, fields.get("options"):
            if isinstance(settings, dict) and (kind := str(settings.get("type")).lower()) in (
                "directed",
                "undirected",
            ):
                self.directed = kind == "directed"
        if not bodies and (records := self._by_columns(others)):
            return "body", records
        bodies = {key: value for key, value in bodies.items() if value} or bodies or others
        if len(bodies) != 1:
            keys = ", ".join(map(shown, list(fields)[:6]))
            raise Fault(
                1, f"expected one list of edges, or each vertex's successors, but the keys are {keys}"
            )
        ((key, body),) = bodies.items()
        if (
            key.lower() == "edge_index"
            and len(body) == 2
            and (records := self._by_columns(dict(zip("uv", body, strict=True))))
        ):
            return "body", records
        return role_of(key), body

    def _by_columns(self, columns: dict[str, Any]) -> list[dict[str, Any]] | None:
        """The rows of a table that is given a column at a time."""
        if not self._ends_among(list(columns)):
            return None
        lists = [list(each.values()) if isinstance(each, dict) else each for each in columns.values()]
        if not all(isinstance(each, list) and len(each) == len(lists[0]) for each in lists):
            raise Fault(1, f"the lists {', '.join(map(shown, list(columns)[:6]))} differ in length")
        return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]

    def _ends_among(self, keys: list[str]) -> list[str] | None:
        found = named_ends(keys) or ()
        if self.options.columns:
            chosen = [column_named(str(name), keys) for name in self.options.columns]
            found = [at for at in chosen if at is not None]  # type: ignore[assignment]
        return [keys[at] for at in found] if len(found) == 2 else None

    def _matrix(self, value: list[Any] | dict[str, Any]) -> Parsed | None:
        rows, top = value, self.vertices if len(self.vertices or ()) == len(value) else None
        if isinstance(value, dict):
            if not all(isinstance(row, dict) and row.keys() == value.keys() for row in value.values()):
                return None
            rows, top = [[row[key] for key in value] for row in value.values()], list(value)
        if not rows or not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
            return None
        grid = Grid()
        table = [(line_of(row), list(map(str, row))) for row in rows]
        if top:
            table = [
                (0, top),
                *((line, [name, *cells]) for name, (line, cells) in zip(top, table, strict=True)),
            ]
        is_plain = not any(isinstance(cell, list | dict) for row in rows for cell in row)
        are_pairs = len(rows) == 2 and self.options.format != "matrix" and not isinstance(value, dict)
        return grid.parsed(self.options) if is_plain and not are_pairs and all(map(grid.add, table)) else None

    def _are_successor_lists(self, rows: list[Any], role: str | None) -> bool:
        """Whether list i holds the successors of vertex i. Asks if it may as well be a pair."""
        if not all(isinstance(row, list) and not getattr(row, "name", "") for row in rows):
            return False
        if role == "lists":
            return True
        widths = set(map(len, rows))
        if role == "body" or not all(str(cell).isdigit() for row in rows[:1000] for cell in row):
            return False
        if widths <= {2, 3} and len(widths) < 2 and (len(rows) > 10_000 or not lists_neighbours(rows)):
            if widths == {2} and len(rows) == 2 and any(row[0] == row[1] in (0, 1, "0", "1") for row in rows):
                raise Fault(
                    1, "this may be two pairs, or a matrix, which needs format='matrix' (--format matrix)"
                )
            return False
        if widths == {2}:
            raise Fault(
                1,
                "these may be pairs or each vertex's successors: give them the key 'edges' or 'successors'",
            )
        numbers = set(map(str, range(len(rows))))
        return all(len({str(at), *map(str, row)} & numbers) == len(row) + 1 for at, row in enumerate(rows))

    def _add_successors(self, value: list[Any] | dict[str, Any]) -> None:
        if isinstance(value, list):
            if self.vertices and len(self.vertices) != len(value):
                raise Fault(
                    1, f"there are {len(self.vertices):,} vertices but {len(value):,} successor lists"
                )
            heads = {successor_of(item, {})[0] for row in value for item in row}
            first = int("0" not in heads and str(len(value)) in heads)
            names = self.vertices or list(map(str, range(first, first + len(value))))
            self._use_positions(heads)
            value = dict(zip(names, value, strict=True))
        for tail in value:
            self.collector.add_vertex(tail)
        for tail, successors in value.items():
            is_mapping = isinstance(successors, dict)
            for head, weight in (
                successors.items() if is_mapping else (successor_of(each, value) for each in successors or ())
            ):
                if isinstance(weight, list) or (is_mapping and role_of(head) == "lists"):
                    raise Fault(
                        1, f"expected the successors of {shown(tail)}, not {reprlib.repr(successors)}"
                    )
                self._add(tail, head, line_of(successors), weight, None)

    def _add_pairs(self, items: list[Any]) -> None:
        arcs: list[tuple[str, str, int, Any, bool | None]] = []
        ends_by_keys: dict[tuple[str, ...], list[str] | None] = {}
        for item in items:
            if isinstance(item, Link):
                self.collector.add_vertex(tail := label_of(item.tail, item.line))
                heads = item.head if isinstance(item.head, list) and item.head.opener != "(" else [item.head]  # type: ignore[attr-defined]
                arcs += [
                    (tail, label_of(head, item.line), item.line, item.weight, item.is_directed)
                    for head in [*heads, *item.more]
                ]
            elif isinstance(item, dict):
                fields = fields_of(item)
                if (keys := tuple(fields)) not in ends_by_keys:
                    ends_by_keys[keys] = self._ends_among(list(keys))
                if not (ends := ends_by_keys[keys]):
                    raise Fault(
                        1,
                        f"name the keys of the ends in {reprlib.repr(item)} with {COLUMNS_OPTION}",
                    )
                tail, head = (
                    label_of(fields_of(end).get("id") if isinstance(end := fields.pop(key), dict) else end)
                    for key in ends
                )
                directed = {"True": False, "False": True}.get(
                    str(fields.get("undirected")), fields.get("directed")
                )
                directed = {"undirected": False, "directed": True}.get(
                    str(fields.get("type")).lower(), directed
                )
                arcs.append((tail, head, 0, fields, directed if isinstance(directed, bool) else None))
            else:
                arcs.append(pair_of(item, line_of(items)))
        self._use_positions({end for arc in arcs for end in arc[:2]} if self.vertices else set())
        for arc in arcs:
            self._add(*arc)

    def _use_positions(self, ends: set[str]) -> None:
        positions = {str(at): name for at, name in enumerate(self.vertices or ())}
        if ends <= positions.keys() and ends.isdisjoint(positions.values()):
            self.aliases = positions

    def _add(self, tail: str, head: str, line: int, weight: Any, directed: bool | None) -> None:
        tail, head = self.aliases.get(tail, tail), self.aliases.get(head, head)
        for end in (tail, head) if self.vertices else ():
            if end not in self.collector.number_of:
                raise Fault(
                    line or None, f"an arc ends at {shown(end)}, which is not among the listed vertices"
                )
        self.collector.add_arc(tail, head, line, weight, directed)


def _holds_successors(fields: dict[str, Any]) -> bool:
    """Whether the keys are vertices. The evidence is a key that is also a successor."""
    if not all(value is None or isinstance(value, list | dict) for value in fields.values()):
        return False
    if any(role_of(key) for key in fields if len(key) > 1) and len(fields) < 5:
        return False
    for value in fields.values():
        for each in value or ():
            try:
                if successor_of(each, fields)[0] in fields:
                    return True
            except Fault:
                return False
    are_plain = not any(
        isinstance(each, list | dict | Link) for value in fields.values() for each in value or ()
    )
    is_table = (
        len(fields) > 1 and len({len(value or ()) for value in fields.values()}) == 1 and any(fields.values())
    )
    are_lists = all(not isinstance(value, dict) for value in fields.values())
    return (
        bool(fields)
        and are_plain
        and are_lists
        and not is_table
        and not any(map(role_of, fields.keys() - {"a", "e"}))
    )
