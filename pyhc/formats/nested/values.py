"""The values that typed literals add to JSON's, and how one label, pair or successor is read from them."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pyhc.formats.parsing.collector import Arc
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.tables.rows import is_number

_HEAD_KEYS = ("id", "to", "target", "node", "vertex", "neighbor", "neighbour", "dest", "destination", "name")
_DIRECTION_OF_CALL = {"UndirectedEdge": False, "DirectedEdge": True, "Rule": True}
_is_pair_call = re.compile(r"(?i)(?:\w*+\.)?(?:|c|tuple|pair|(?:add_?)?(?:edge|arc))").fullmatch


class Group(list[Any]):
    """The items in brackets, and the name that comes before them in a call."""

    __slots__ = ("line", "name", "opener")

    def __init__(self, line: int, opener: str = "", name: str = "", items: Iterable[Any] = ()) -> None:
        self.line, self.opener, self.name = line, opener, name
        self[:] = items


class Entry(NamedTuple):
    """``key: value`` or ``key = value``."""

    key: Any
    value: Any
    line: int


@dataclass(slots=True)
class Link:
    """``tail -> head``."""

    tail: Any
    head: Any
    is_directed: bool
    line: int
    continues: bool  # a chain
    more: list[Any] = field(default_factory=list)  # what follows on its line: successors, or a weight
    weight: Any = None


def line_of(value: Any) -> int:
    return getattr(value, "line", 0)


def name_of(value: Any) -> str:
    return getattr(value, "name", "")


def is_bare_list(value: Any) -> bool:
    """Whether it is a list, and no call."""
    return isinstance(value, list) and not name_of(value)


def unexpected(value: Any, expected: str, line: int = 0) -> Fault:
    found = f"a call of {shown(name_of(value))}" if name_of(value) else reprlib.repr(_shown(value))[:80]
    return Fault(line_of(value) or line, f"expected {expected}, not {found}")


def _shown(value: Any) -> Any:
    if isinstance(value, Link | Entry):
        return "... -> ..." if isinstance(value, Link) else {str(value.key): "..."}
    return list(value[:10]) if isinstance(value, list) else value


def label_of(value: Any, line: int = 0) -> str:
    """A tuple's label is its text in Python, such as ``(0, 1)``."""
    if isinstance(value, str) and value:
        return value
    if type(value) is int or (type(value) is float and value == value):
        return str(value).removesuffix(".0")
    if is_bare_list(value) and len(value) > 1 and all(type(part) in (str, int) for part in value):
        return f"({', '.join(map(str, value))})"
    raise unexpected(value, "a vertex", line)


def fields_of(record: dict[str, Any]) -> dict[str, Any]:
    """A copy, with the attributes that Cytoscape and others keep one level down brought up."""
    fields = dict(record)
    for key in "data", "attributes", "metadata":
        if isinstance(record.get(key), dict):
            fields = record[key] | fields
    return fields


def direction_in(fields: dict[str, Any]) -> bool | None:
    for key, meaning in ("directed", True), ("isDirected", True), ("undirected", False):
        if key in fields:
            return (str(fields[key]).lower() in ("true", "yes", "1")) == meaning
    kind = fields.get("type")
    return {"directed": True, "undirected": False}.get(kind.lower()) if isinstance(kind, str) else None


def arcs_of_link(link: Link) -> Iterator[Arc]:
    """``a -> [b, c]`` is two arcs, and ``a ->`` none."""
    is_list = isinstance(link.head, Group) and link.head.opener != "(" and not link.head.name
    for head in [*(link.head if is_list else [link.head]), *link.more]:
        ends = label_of(link.tail, link.line), label_of(head, link.line)
        yield Arc(*ends, link.line, link.weight, link.is_directed)


def arc_of_record(fields: dict[str, Any], keys: list[str]) -> Arc:
    """An end may be a whole node, as D3 leaves it."""
    tail, head = (fields.pop(key) for key in keys)
    ends = [label_of(end.get("id") if isinstance(end, dict) else end) for end in (tail, head)]
    return Arc(ends[0], ends[1], 0, fields, direction_in(fields))


def are_weighted(items: list[Any]) -> bool:
    """Whether half of the items are triples that end in a number, so that any other third is a bad weight."""
    thirds = [str(item[2]) for item in items if isinstance(item, list) and len(item) == 3]
    return 2 * len(list(filter(is_number, thirds))) >= len(items)


def arc_of_pair(item: Any, line: int, *, is_weighted: bool) -> Arc:
    """From ``(u, v)``, ``(u, v, weight)`` or ``(u, v): weight``. A set, ``{u, v}``, is an edge."""
    line, weight = line_of(item) or line, None
    if isinstance(item, Entry):
        item, weight = item.key, item.value
    is_pair = isinstance(item, list) and (name_of(item) in _DIRECTION_OF_CALL or _is_pair_call(name_of(item)))
    if is_pair and len(item) == 3 and weight is None and (is_weighted or _is_weight(item[2])):
        weight = {str(item[2].key): item[2].value} if isinstance(item[2], Entry) else item[2]
    elif not is_pair or len(item) != 2:
        raise unexpected(item, "a pair of vertices, and perhaps a weight", line)
    directed = False if getattr(item, "opener", "") == "{" else _DIRECTION_OF_CALL.get(name_of(item))
    return Arc(label_of(item[0], line), label_of(item[1], line), line, weight, directed)


def successors_in(value: Any, vertices: Container[str]) -> Iterator[tuple[str, Any]]:
    """Each head and weight of ``{v: weight}``, or of a list of ``v``, ``[v, weight]`` or ``{"to": v}``."""
    if isinstance(value, dict):
        if any(isinstance(weight, list | bool) and weight not in ([], True) for weight in value.values()):
            raise unexpected(value, "successors and their weights")
        yield from value.items()
        return
    if name_of(value) not in ("", "set", "list"):
        raise unexpected(value, "a list of successors")
    for item in value or ():
        fields = fields_of(item) if isinstance(item, dict) else {}
        is_pair = is_bare_list(item) and len(item) == 2
        is_weighted = is_pair and (
            _is_weight(item[1]) or (str(item[0]) in vertices and str(item[1]) not in vertices)
        )
        if key := next((key for key in _HEAD_KEYS if key in fields), None):
            yield label_of(fields.pop(key)), fields
        elif is_weighted and (isinstance(item[1], dict | float) or label_of(item) not in vertices):
            yield label_of(item[0]), item[1]
        else:
            yield label_of(item, line_of(value)), None


def _is_weight(value: Any) -> bool:
    if isinstance(value, str):
        return bool(is_number(value)) or value.lower() in ("none", "nan", "inf")
    return value is None or value == [] or isinstance(value, int | float | dict | Entry)
