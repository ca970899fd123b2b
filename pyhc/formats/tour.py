"""Tours: TSPLIB's ``.tour`` files, and the routes, labels and JSON that the commands write."""

from __future__ import annotations

import json
import re
from collections.abc import Hashable, Sequence
from itertools import zip_longest
from typing import Any

from pyhc.formats import read_one
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.tables.rows import Row, filled
from pyhc.formats.tables.table import Table
from pyhc.formats.text.fields import count_in, line_at
from pyhc.formats.text.source import Source, name_of, opened
from pyhc.formats.tsplib.sections import entries
from pyhc.graph import Graph

_BY_POSITION = "Numbers are positions in the graph's list of vertices, from 1"
_SPARE_BYTES = 1 << 22
_SWELLING = 32  # the most that escapes, indents and comments are taken to add
_JSON_KEYS = ("circuit", "path", "tour", "cycle")
_LEG = re.compile(rb"(?i)\bleg\b")
_FENCE = re.compile(r"(?m)^```\w*$")  # round a block copied from Markdown
_COMMENTED_JSON = re.compile(r'(?:\s*+(?:#|//).*+)++(?=\s*+(?:\{\s*+"|\[))')
_WORD = re.compile(r"""\s*(?:"((?:[^"\\]|\\.)*+)",?(?!\S)|([^\s"]\S*))""", re.DOTALL)


def tour_text(graph: Graph, order: Sequence[Hashable], name: str) -> str:
    """TSPLIB knows only the vertices 1..n, so other labels are written as their positions."""
    n = len(graph.vertices)
    lines = [f"NAME : {''.join(letter if letter.isprintable() else ' ' for letter in name)}", "TYPE : TOUR"]
    if {str(label) for label in graph.vertices} == set(map(str, range(1, n + 1))):
        numbers = map(str, order)
    else:
        lines.insert(1, f"COMMENT : {_BY_POSITION}")
        numbers = (str(graph._number(label, "in the tour,") + 1) for label in order)  # type: ignore[assignment]
    return "\n".join([*lines, f"DIMENSION : {len(order)}", "TOUR_SECTION", *numbers, "-1", "EOF", ""])


def read_tour(source: Source, graph: Graph, *, encoding: str | None = None) -> list[Any]:
    """The tour in the graph's own labels. A word that is no vertex is kept, for the checker to name."""
    label_of = {str(label): label for label in graph.vertices}
    if name_of(source).lower().endswith((".geojson", ".gpx")):
        return [label_of.get(str(stop), stop) for stop in read_one(source, encoding=encoding).graph.vertices]
    with opened(source, encoding) as file:
        text = file.text()
        if (route := _route_in(Table(text), label_of)) is not None:
            return route
        if len(text) > _SPARE_BYTES + _SWELLING * sum(len(word) + 4 for word in label_of):
            raise Fault(None, f"the file is far too long to be a tour of {len(graph.vertices):,} vertices")
        has_section = re.search(rb"(?im)^[ \t]*TOUR_SECTION\b", text) and "TOUR_SECTION" not in label_of
        if has_section or re.search(rb"(?im)^[ \t]*TYPE[ \t]*:[ \t]*TOUR\b", text):
            return _tsplib_tour(text, graph, label_of)
        pasted = _FENCE.sub(lambda fence: fence[0] if fence[0] in label_of else "", text.decode())
        items = _json_tour(pasted, label_of)
        if items is not None:
            return [_from_json(item, graph, label_of) for item in items]
        return [label_of.get(word, _as_typed(word)) for word in _words(pasted, label_of)]


def _route_in(table: Table, label_of: dict[str, Any]) -> list[Any] | None:
    """The stops of a table with the headings leg and total, however a spreadsheet has saved it since.

    Their labels are in the column that has the most different vertices, or in the first such.
    """
    if not (_LEG.search(table.start) and table.separator) or table.start.lstrip()[:1] in b"[{":
        return None
    for line, cells in table.sample:
        headings = [cell.lower() for cell in cells]
        if {"leg", "total"} <= set(headings) and not label_of.keys() >= set(filled(cells)):
            like_comments: list[Row] = []  # such as the row of "#4"
            rows = [*table.rows(line + 1, like_comments)]
            rows += [row for row in like_comments if row[1][0] in label_of]
            by_column = zip_longest(*(row for _, row in sorted(rows)), fillvalue="")
            columns = [
                [cell if cell in label_of else cell.removeprefix("'") for cell in column]
                for heading, column in zip(headings, by_column, strict=False)
                if heading not in ("leg", "total")
            ]
            words = max(columns, key=lambda column: len(label_of.keys() & column), default=[])
            return [label_of.get(word, word) for word in words]
    return None


def _tsplib_tour(text: bytes, graph: Graph, label_of: dict[str, Any]) -> list[Any]:
    found = list(entries(text))
    at = next((at for at, entry in enumerate(found) if entry.keyword == "TOUR_SECTION"), None)
    if at is None:
        raise Fault(line_at(text, len(text.rstrip())), "the file ends with no TOUR_SECTION")
    section = found[at]
    for entry in found[at + 1 :]:
        if entry.keyword not in ("EOF", "COMMENT"):
            raise Fault(entry.line, f"{shown(entry.keyword)} is not a vertex number")
    numbers: list[int] = []
    is_closed = False
    for line, row in enumerate(section.data.split(b"\n"), section.line):
        for word in row.replace(b",", b" ").split():
            if word == b"-1":
                is_closed = True
            elif is_closed:
                raise Fault(line, "a second tour starts here, but only one can be checked")
            else:
                numbers.append(count_in(word, line, "a vertex"))

    n = len(graph.vertices)
    is_marked = any(entry.value == _BY_POSITION.encode() for entry in found)
    are_labels = all(str(number) in label_of for number in numbers)
    if is_marked or (not are_labels and sorted(numbers) == list(range(1, n + 1))):
        # A number past the end is kept in a form that no vertex can be mistaken for.
        return [graph.vertices[at - 1] if 1 <= at <= n else f"position {at}" for at in numbers]
    return [label_of.get(str(number), number) for number in numbers]


def _json_tour(text: str, label_of: dict[str, Any]) -> list[Any] | None:
    if (comments := _COMMENTED_JSON.match(text)) and text.split(None, 1)[0] not in label_of:
        text = "\n" * comments[0].count("\n") + text[comments.end() :]
    if not text.lstrip().startswith(("[", "{")) or text.split(None, 1)[0] in label_of:
        return None
    try:
        value = json.loads(text)
    except json.JSONDecodeError as error:
        raise Fault(error.lineno, f"expected one tour in JSON: {error.msg}") from None
    except (ValueError, RecursionError):
        raise Fault(1, "the JSON is too deep, or its numbers too long, to be a tour") from None
    if isinstance(value, dict):
        value = next((value[key] for key in _JSON_KEYS if key in value), None)
    if not isinstance(value, list):
        raise Fault(1, "the JSON holds no circuit or path")
    return value


def _from_json(item: Any, graph: Graph, label_of: dict[str, Any]) -> Any:
    if isinstance(item, list):
        item = str(tuple(item))
    if isinstance(item, dict | bool | float) or item not in graph._number_of:
        return label_of.get(str(item), item if isinstance(item, int | str) else str(item))
    return item


def _words(text: str, label_of: dict[str, Any]) -> list[str]:
    words, at, text = [], 0, text.rstrip()
    while at < len(text):
        if not (match := _WORD.match(text, at)):
            line = text.count("\n", 0, text.index('"', at)) + 1
            raise Fault(line, f"the quotes in {shown(text[at:])} do not pair up round a label")
        quoted, bare = match.groups()
        at = match.end()
        if quoted is not None:
            words.append(_unescaped(quoted, label_of))
        elif bare in label_of:
            words.append(bare)
        elif bare.startswith("#"):
            at = text.find("\n", at) + 1 or len(text)
        else:
            words += filter(None, re.split(r"[,;]|^->$", bare))
    return words


def _unescaped(quoted: str, label_of: dict[str, Any]) -> str:
    """Undo a shell's escapes or, for a label with control characters, JSON's."""
    word = re.sub(r'\\(["\\])', r"\1", quoted)
    try:
        escaped: str = json.loads(f'"{quoted}"')
    except ValueError:
        return word
    return escaped if escaped in label_of else word


def _as_typed(word: str) -> Hashable:
    return int(word) if re.fullmatch(r"0|-?[1-9][0-9]{0,17}", word) else word
