"""Goes down through dicts such as ``{"nodes": ..., "edges": ...}`` to the value that holds the arcs."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from pyhc.formats.nested.values import Link, direction_in, fields_of, label_of, line_of, successors_in
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.preamble import is_count
from pyhc.formats.tables.columns import column_named, named_ends

Columns = Sequence[str | int] | None

ADDED = "(added)"  # the key of vertices that code adds one by one, which need not be all
UNNAMED = "(lines with no name)"  # the key of pairs that stand beside named values

_ROLES = {
    "count": r"n|order|(num|number|n)(of)?(nodes|vertices)|(node|vertex)count",
    "vertices": r"v|nodes|vertices|vertexes|(node|vertex)(list|set)|labels|names|cities",
    "pairs": r"e|(edge|arc|link)(s|list|set|index)|pairs|connections",
    "lists": r"adj(acency)?lists?|successors|neighbou?rs",
    "matrix": r"(adj(acency)?|dist(ances?)?|cost|weight)?matrix",
    "any": r"a|adj|adjacency|elements",
}
_NODE_KEYS = ("id", "key", "name", "label")


class Contents(NamedTuple):
    """The value that holds the arcs, and what its wrappers say of the graph."""

    body: Any
    role: str | None = None
    vertices: Sequence[str] = ()
    order: int = 0
    directed: bool | None = None
    added: Sequence[str] = ()
    other_names: Sequence[list[str]] = ()  # lists that are the vertices if they have every end
    skipped: Sequence[tuple[str, Any]] = ()  # the lists and dicts beside the body, with their keys


def contents_of(value: Any, columns: Columns) -> Contents:
    contents = Contents(value)
    while isinstance(contents.body, dict) and not _holds_successors(contents.body):
        contents = _unwrapped(contents, columns)
    if _are_vertices_and_pairs(body := contents.body):  # G = (V, E)
        return contents._replace(body=body[1], role="pairs", vertices=_named_nodes(body[0]))
    return contents


def _are_vertices_and_pairs(body: Any) -> bool:
    is_couple = isinstance(body, list) and len(body) == 2
    if not (is_couple and all(isinstance(part, list) and part for part in body)):
        return False
    are_vertices = all(isinstance(vertex, str | int) for vertex in body[0])
    return are_vertices and all(isinstance(pair, list | Link) for pair in body[1])


def role_of(key: str) -> str | None:
    """What the value under a key is, by the key's usual meaning."""
    word = "pairs" if key == UNNAMED else re.sub(r"[\W_]", "", key.lower())
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, word)), None)


def keys_of_ends(keys: list[str], columns: Columns) -> list[str] | None:
    found = [column_named(str(name), keys) for name in columns] if columns else named_ends(keys) or ()
    ends = [keys[at] for at in found if at is not None]
    return ends if len(set(ends)) == 2 else None


def _unwrapped(contents: Contents, columns: Columns) -> Contents:
    fields: dict[str, Any] = contents.body
    bodies, others = {}, {}
    for key, value in fields.items():
        role = role_of(key)
        if role in ("count", "vertices") and is_count(str(value)):
            contents = contents._replace(order=int(value))
        elif not isinstance(value, list | dict):
            continue
        elif key == ADDED:
            contents = contents._replace(added=_named_nodes(value))
        elif role == "vertices":
            contents = contents._replace(vertices=_named_nodes(value))
        elif role:
            bodies[key] = value
        elif value:
            others[key] = value
    for settings in fields, fields.get("options"):
        if isinstance(settings, dict) and (directed := direction_in(settings)) is not None:
            contents = contents._replace(directed=directed)

    if not bodies and keys_of_ends(list(others), columns):
        return contents._replace(body=_records(others), role="pairs")
    names = [value for value in others.values() if isinstance(value, list) and all(map(_is_name, value))]
    if bodies:
        contents = contents._replace(other_names=names, skipped=[*contents.skipped, *others.items()])
    bodies = {key: value for key, value in bodies.items() if value} or bodies or others
    if len(bodies) != 1:
        keys = ", ".join(map(shown, list(fields)[:4]))
        raise Fault(None, f"expected one list of edges, or each vertex's successors, but the keys are {keys}")
    ((key, body),) = bodies.items()
    if key == "edge_index" and len(body) == 2:  # the tails, and then the heads
        body = _records(dict(zip(("from", "to"), body, strict=True)))
    return contents._replace(body=body, role=role_of(key))


def _is_name(value: Any) -> bool:
    """Numbers will not do, since a list of weights may have every end by chance."""
    return isinstance(value, str) and value[:1].isalpha()


def _records(columns: dict[str, Any]) -> list[dict[str, Any]]:
    """The rows of a table that is given a column at a time."""
    lists = [list(each.values()) if isinstance(each, dict) else each for each in columns.values()]
    if not all(isinstance(each, list) and len(each) == len(lists[0]) for each in lists):
        raise Fault(None, f"the lists {', '.join(map(shown, list(columns)[:4]))} differ in length")
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def _named_nodes(nodes: list[Any] | dict[str, Any]) -> list[str]:
    """The labels of nodes. Records with no id or name are known by their positions."""
    names, line = [], line_of(nodes)
    for at, node in enumerate(nodes):
        if isinstance(node, dict):
            fields = fields_of(node)
            node = next((fields[key] for key in _NODE_KEYS if key in fields), at)
        elif isinstance(node, list) and len(node) == 2 and isinstance(node[1], dict):
            node = node[0]
        names.append(label_of(node, line))
        if line and re.search(r"\.\.|…", names[-1]):
            raise Fault(line, f"list every vertex in place of {shown(names[-1])}")
    for name, times in Counter(names).most_common(1):
        if times > 1:
            raise Fault(line, f"the vertex {shown(name)} is listed twice")
    return names


def _is_row_of_bits(value: Any) -> bool:
    cells = value.values() if isinstance(value, dict) else value or [None]
    return all(cell in (0, 1, "0", "1") for cell in cells)


def _holds_successors(fields: dict[str, Any]) -> bool:
    """Whether the keys are vertices. The evidence is keys that are also successors."""
    values = fields.values()
    if not fields or ADDED in fields or UNNAMED in fields:
        return False
    if not all(value is None or isinstance(value, list | dict) for value in values):
        return False
    if len(fields) > 2 and all(map(_is_row_of_bits, values)) and set(map(len, values)) == {len(fields)}:
        return True  # a matrix with a name for each row
    try:
        heads = {head for value in values for head, _ in successors_in(value, fields)}
    except Fault:
        return False
    shared = len(heads & fields.keys())
    if fields.keys() == {"E"} or any(map(role_of, list(fields.keys() - {"a", "e", "A", "E"})[:100])):
        return 2 * shared > len(heads)
    # Failing that, lists of labels will do, unless their equal lengths suggest the columns of a table.
    are_labels = all(isinstance(value, list) and set(map(type, value)) <= {str, int} for value in values)
    return shared > 0 or (are_labels and (len(fields) == 1 or not heads or len(set(map(len, values))) > 1))
