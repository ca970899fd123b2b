"""Turns the statements of a typed file into the plain lists and dicts that JSON would give."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any

from pyhc.formats.nested.values import Entry, Group, Link, label_of, name_of, unexpected
from pyhc.formats.nested.wrappers import ADDED, UNNAMED
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.preamble import is_count

_is_wrapper = re.compile(
    r"(?i)[\w.]{0,40}(?:graph|array|tensor|matrix|list|set|view|edges_from|edges)"
).fullmatch
_adds_vertices = re.compile(r"(?i)\w++\.add_?(?:node|vertex|nodes_from)").fullmatch
_GRAPH_CLASS = re.compile(r"(?i)(?:\w++\.)?(?:multi)?(di)?graph")


def document(statements: Iterable[Group]) -> Any:
    """The items of all lines as one list or, if lines start with ``name =`` or ``name:``, a dict of such."""
    unnamed = section = Group(1)
    sections: dict[str, Group] = {}
    tuple_rows = []
    settings: dict[str, Any] = {}
    for items in _without_calls(statements, settings):
        first = items[0]
        if isinstance(first, Entry) and (isinstance(first.key, str) or isinstance(first.value, Group)):
            if (key := label_of(first.key, first.line)) in sections:
                raise Fault(first.line, f"{shown(key)} is given a second time")
            section = sections[key] = Group(first.line)
            items[:1] = [] if first.value is None else [first.value]
        elif _is_one_value(section):
            section = unnamed  # an assignment is over, whereas a heading goes on
        if isinstance(first, Link) and not any(isinstance(item, Link) for item in items[1:]):
            first.more, items[1:] = items[1:], []
        elif isinstance(first, str) and section is unnamed:
            raise unexpected(first, "a pair, or a vertex with '->' after it", items.line)
        elif len(items) > 1 and all(map(_is_tuple, items)):
            tuple_rows.append(items)
        section += items
    _check_tuple_rows(tuple_rows)
    if len(sections) > 1 and all(len(items) == 1 and _is_tuple(items[0]) for items in sections.values()):
        advice = "write 'a: [b, c]' or 'a: [(b, 5)]'"
        raise Fault(section.line, f"the tuple may be successors, or one and its weight: {advice}")
    if (sections or settings) and unnamed:
        sections[UNNAMED] = unnamed
    unpacked = {key: items[0] if _is_one_value(items) else items for key, items in sections.items()}
    return settings | unpacked or (unnamed[0] if _is_one_value(unnamed) else unnamed)


def _without_calls(statements: Iterable[Group], settings: dict[str, Any]) -> Iterator[Group]:
    """Each assignment as a statement. Calls that make an empty graph, or add vertices, go to ``settings``."""
    for items in statements:
        call = items[0].value if isinstance(items[0], Entry) else items[0]
        name = name_of(call) if len(items) == 1 else ""
        if (graph := _GRAPH_CLASS.fullmatch(name)) and len(call) < 2 and all(map(is_count, map(str, call))):
            settings |= {"n": call[0]} if call else {}
            # A class of one's own that takes a size may be either kind.
            settings |= {"directed": bool(graph[1])} if graph[1] or not call else {}
        elif _adds_vertices(name) and call:
            settings.setdefault(ADDED, []).extend(call[0] if isinstance(call[0], Group) else call[:1])
        elif len(items) > 1 and all(isinstance(item, Entry) and isinstance(item.key, str) for item in items):
            yield from (Group(item.line, items=[item]) for item in items)  # n = 5, edges = [...]
        else:
            yield items


def _is_tuple(item: Any) -> bool:
    is_round = isinstance(item, Group) and item.opener == "(" and not item.name
    return is_round and all(isinstance(part, str) for part in item)


def _is_one_value(items: Group) -> bool:
    """Whether the items are one list, or one setting, and not the first of several pairs."""
    if len(items) != 1 or isinstance(items[0], Link | Entry):
        return False
    is_round = isinstance(items[0], Group) and items[0].opener == "("
    if not is_round or _is_wrapper(items[0].name):
        return True
    is_pair_of_tuples = len(items[0]) == 2 and all(map(_is_tuple, items[0]))
    return all(isinstance(part, Group) for part in items[0]) and not is_pair_of_tuples


def _check_tuple_rows(rows: list[Group]) -> None:
    """Tuples that come again and again on other lines are vertices, such as the cells of a grid."""
    labels = [label_of(item) for row in rows for item in row]
    if len(rows) > 1 and 4 * len(set(labels)) <= 3 * len(labels):
        raise Fault(
            rows[0].line,
            "the tuples may be pairs or vertices: write one pair a line, or '->' between two vertices, or use"
            " format='adjlist' (--format adjlist)",
        )


def as_plain(value: Any) -> Any:
    """The value with dicts for its groups of entries, and without the calls that wrap it."""
    if isinstance(value, dict):
        return {key: as_plain(each) for key, each in value.items()}
    if name_of(value) == "Range" and len(value) == 1 and re.fullmatch("[0-9]{1,5}", str(value[0])):
        return list(range(1, int(value[0]) + 1))
    if not isinstance(value, Group) or all(isinstance(item, str) for item in value):
        return value
    if value.name and _is_wrapper(value.name) and any(isinstance(item, Group) for item in value):
        return as_plain(_arguments(value))
    are_entries = all(isinstance(item, Entry) for item in value)
    if are_entries and any(isinstance(item.key, str) or isinstance(item.value, Group) for item in value):
        entries = {label_of(item.key, item.line): as_plain(item.value) for item in value}
        if len(entries) < len(value):
            raise Fault(value.line, "a key comes twice in these brackets")
        return entries
    value[:] = map(as_plain, value)
    return value


def _arguments(call: Group) -> Any:
    """What a call such as ``Graph[vertices, edges, options]`` or ``nx.DiGraph(edges)`` is given."""
    *others, body = (item for item in call if isinstance(item, Group))
    if len(others) > 1:
        raise unexpected(call, "one list of pairs, perhaps after the vertices")
    fields = {item.key: item.value for item in call if isinstance(item, Entry) and item.key == "directed"}
    if call.opener == "(" and (graph := _GRAPH_CLASS.fullmatch(call.name)):
        fields.setdefault("directed", bool(graph[1]))
    if others:
        fields["vertices"] = others[0]
    for option in call:
        if isinstance(option, Link) and option.tail == "EdgeWeight" and len(option.head) == len(body):
            for link, weight in zip(body, option.head, strict=True):
                if isinstance(link, Link):
                    link.weight = weight
    return fields | {"adjacency": body} if fields else body
