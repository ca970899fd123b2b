"""Reads one label, node, pair or successor from the nested values of JSON and of typed literals."""

from __future__ import annotations

import re
import reprlib
from collections import Counter
from collections.abc import Container
from typing import Any

from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.tables.rows import is_number
from pyhc.formats.text.literals import Entry

_NODE_KEYS = ("id", "key", "name", "label")
_HEAD_KEYS = ("id", "to", "target", "node", "vertex", "neighbor", "neighbour", "dest", "destination", "name")
_DIRECTION_OF_CALL = {"UndirectedEdge": False, "DirectedEdge": True, "Rule": True}
_is_pair_call = re.compile(r"(?i)(?:\w*\.)?(?:|c|tuple|pair|(?:add_?)?(?:edge|arc))").fullmatch


def line_of(value: Any) -> int:
    return getattr(value, "line", 0)


def label_of(value: Any, line: int = 0) -> str:
    """A tuple's label is its text in Python, such as ``(0, 1)``."""
    if isinstance(value, str) and value:
        return value
    if type(value) is int or (type(value) is float and value == value):
        return str(value).removesuffix(".0")
    if (
        isinstance(value, list)
        and len(value) > 1
        and not getattr(value, "name", "")
        and all(type(part) in (str, int) for part in value)
    ):
        return f"({', '.join(map(str, value))})"
    raise Fault(line or line_of(value) or None, f"expected a vertex, not {reprlib.repr(value)}")


def fields_of(record: dict[str, Any]) -> dict[str, Any]:
    """A copy, with the attributes that Cytoscape and others keep one level down brought up."""
    fields = dict(record)
    for key in "data", "attributes", "metadata":
        if isinstance(record.get(key), dict):
            fields = record[key] | fields
    return fields


def named_nodes(nodes: list[Any] | dict[str, Any]) -> list[str]:
    """The labels of nodes. Records with no id or name are known by their positions."""
    names = []
    for at, node in enumerate(nodes):
        if isinstance(node, dict):
            fields = fields_of(node)
            node = next((fields[key] for key in _NODE_KEYS if key in fields), at)
        elif isinstance(node, list) and len(node) == 2 and isinstance(node[1], dict):
            node = node[0]
        names.append(label_of(node))
        if re.search(r"\.\.|…", names[-1]) and line_of(nodes):
            raise Fault(line_of(nodes), f"list every vertex in place of {shown(names[-1])}")
    if len(set(names)) < len(names):
        ((repeated, _),) = Counter(names).most_common(1)
        raise Fault(line_of(nodes) or None, f"the vertex {shown(repeated)} is listed twice")
    return names


def pair_of(item: Any, line: int) -> tuple[str, str, int, Any, bool | None]:
    """The tail, head, line, weight and direction of ``(u, v)``, ``(u, v, weight)`` or ``(u, v): weight``."""
    line, weight = line_of(item) or line, None
    if isinstance(item, Entry):
        item, weight = item.key, item.value
    name = getattr(item, "name", "")
    if isinstance(item, list) and len(item) == 3 and weight is None and _is_weight(item[2]):
        weight = {item[2].key: item[2].value} if isinstance(item[2], Entry) else item[2]
    elif not isinstance(item, list) or len(item) != 2:
        raise Fault(
            line or None, f"expected a pair of vertices, and perhaps a weight, not {reprlib.repr(item)}"
        )
    if name not in _DIRECTION_OF_CALL and not _is_pair_call(name):
        raise Fault(line, f"expected a pair of vertices, not a call of {shown(name)}")
    is_set = getattr(item, "opener", "") == "{"
    return (
        label_of(item[0], line),
        label_of(item[1], line),
        line,
        weight,
        False if is_set else _DIRECTION_OF_CALL.get(name),
    )


def successor_of(item: Any, vertices: Container[str]) -> tuple[str, Any]:
    """The head and weight of ``v``, ``[v, weight]`` or ``{"to": v, ...}``."""
    if isinstance(item, dict):
        fields = fields_of(item)
        if key := next((key for key in _HEAD_KEYS if key in fields), None):
            return label_of(fields.pop(key)), fields
    is_pair = isinstance(item, list) and len(item) == 2 and _is_weight(item[1])
    if is_pair and (isinstance(item[1], dict | float) or label_of(item) not in vertices):
        return label_of(item[0]), item[1]
    return label_of(item), None


def _is_weight(value: Any) -> bool:
    if isinstance(value, str):
        return bool(is_number(value)) or value.lower() in ("none", "nan", "inf")
    return value is None or value == [] or isinstance(value, int | float | dict | Entry)
