"""GML: nested lists of keys and values.

networkx's reader is not used because it refuses repeated edges, and has no line number for most faults.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from pyhc.formats.parsing.attributes import EdgeAttributes
from pyhc.formats.parsing.declared import DeclaredGraph, Node
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.parsed import Options, Parsed

_ITEM = re.compile(
    r"""\s*+ (?:\#.*+\s*+)*+
        (?: (?P<key>[A-Za-z_][\w.-]*+) \s*+ (?:\#.*+\s*+)*+ (?P<value>\[ | "[^"]*" | [^\s\[\]"]+)
          | (?P<close>\]) | (?P<junk>.{1,200}) | \Z )""",
    re.VERBOSE,
)
_MAX_DEPTH = 1000
_ENTITY = re.compile(r"&#?\w{1,31};")
_SINGLE = (("node", "id"), ("edge", "source"), ("edge", "target"))  # lists, and keys that they hold once
_IS_DIRECTED = {"1": True, "true": True, "0": False, "false": False}


class _List(NamedTuple):
    line: int
    key: str
    values: dict[str, str]


def parse_each(text: bytes, options: Options) -> Iterator[tuple[int, Parsed]]:
    graph = DeclaredGraph(1, False, EdgeAttributes(options.weight))
    for parents, (line, key, values) in _lists(text.decode()):
        if key in ("node", "edge") and parents in ((), ("graph", "node"), ("graph", "edge")):
            raise Fault(line, f"this {key} is not directly within a graph: a bracket is out of place")
        if parents == ("graph",) and key == "node":
            name, is_group = values.get("label", values.get("name")), values.get("isgroup") == "1"
            graph.add_node(values.get("id"), Node(line, name, values.get("x"), values.get("y"), is_group))
        elif parents == ("graph",) and key == "edge":
            graph.add_edge(line, values, _direction(line, values))
        elif not parents and key == "graph":
            graph.directed = _direction(line, values) or False
            yield line, graph.parsed(prefer_names=True)
            graph = DeclaredGraph(1, False, EdgeAttributes(options.weight))


def _lists(text: str) -> Iterator[tuple[tuple[str, ...], _List]]:
    """Each list of the three outer levels as it closes, after the keys of the lists round it."""
    stack = [_List(1, "", {})]
    line, counted = 1, 0
    for item in _ITEM.finditer(text):
        key, value, close, junk = item.groups()
        start = item.start("key" if key else item.lastgroup or 0)
        line, counted = line + text.count("\n", counted, start), start
        if junk or (close and len(stack) == 1):
            raise Fault(line, f"expected a key and its value, not {shown(junk or ']')}")
        if close:
            closed = stack.pop()
            if closed.key == "graphics":
                stack[-1].values.update({axis: closed.values[axis] for axis in "xy" if axis in closed.values})
            if len(stack) <= 3:
                yield tuple(parent.key for parent in stack[1:]), closed
        elif value == "[":
            if len(stack) > _MAX_DEPTH:
                raise Fault(line, f"lists are nested more than {_MAX_DEPTH:,} deep")
            stack.append(_List(line, key.lower(), {}))
        elif key:
            key, values = key.lower(), stack[-1].values
            if key in values and (stack[-1].key, key) in _SINGLE:
                raise Fault(line, f"this {stack[-1].key} has a second {key}")
            if "&" in (value := value.strip('"')):
                value = _ENTITY.sub(lambda entity: html.unescape(entity[0]), value)
            is_list = key in values and stack[-1].key == "edge" and key != "directed"  # which is no weight
            values[key] = f"{values[key][:50]} {value}" if is_list else value
    if len(stack) > 1:
        raise Fault(stack[-1].line, f"the file ends before this {shown(stack[-1].key)} is closed with ']'")


def _direction(line: int, values: dict[str, str]) -> bool | None:
    word = values.get("directed")
    if word is not None and word.lower() not in _IS_DIRECTED:
        raise Fault(line, f"directed is {shown(word)}, not 0 or 1")
    return None if word is None else _IS_DIRECTED[word.lower()]
