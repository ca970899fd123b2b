"""Graphviz's DOT, by recursive descent.

pydot's parser is not used because it refuses valid files (``a, b -> c``, or ``-1`` as a name), ignores what
follows a stray closing brace, and prints its errors.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import NoReturn

import numpy as np

from pyhc.adjacency import Indices, Integers, arc_keys
from pyhc.formats.parsing.declared import EdgeAttributes
from pyhc.formats.parsing.faults import Fault, check_size_at, shown
from pyhc.formats.parsing.labels import ordered
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.weights import WeightColumn
from pyhc.graph.positions import coordinates
from pyhc.graph.weights import as_array

_MAX_DEPTH = 100

_Members = dict[int, None]  # a set of vertices that keeps their order, and only grows

_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_TOKEN = re.compile(
    r"""\s*+ (?: (?: //.*+ | \#.*+ | /\*(?s:.*?)\*/ ) \s*+ )*+
        (?: (?P<mark>-> | -- | [{}\[\];,:=+])
          | (?P<word>(?:(?<!\w)-(?=[\d.]))?(?:[\w.]++|[^\0-\x7f\s])++)
          | (?P<string>"(?:[^"\\]++|\\(?s:.))*+")
          | (?P<html><)
          | (?P<junk>.{1,200})
          | (?P<end>\Z) )""",
    re.VERBOSE,
)
_ANGLE = re.compile("[<>]")


def parse_each(text: bytes, options: Options) -> Iterator[tuple[int, Parsed]]:
    tokens = _Tokens(text.decode())
    while tokens.next.kind != "end":
        yield tokens.next.line, _GraphParser(tokens, options).parse()
        tokens.accept(";")


@dataclass(slots=True)
class _Subgraph:
    """A subgraph's name holds only within its parent, where it may be opened again."""

    members: _Members = field(default_factory=dict)
    children: dict[str, _Subgraph] = field(default_factory=dict)
    edge_defaults: dict[str, str] = field(default_factory=dict)


class _GraphParser:
    def __init__(self, tokens: _Tokens, options: Options) -> None:
        self.tokens = tokens
        self.is_strict = bool(tokens.accept("strict"))
        self.directed = tokens.expect("graph", "digraph").kind == "digraph"
        self.number_of: dict[str, int] = {}
        self.open: list[_Subgraph] = []
        self.links = _Links(options.weight)
        self.points: dict[int, str] = {}
        self.notes: dict[str, None] = {}

    def parse(self) -> Parsed:
        if self.tokens.next.kind == "name":
            self.tokens.name()
        self._block(_Subgraph(), {})
        labels, place = ordered(list(self.number_of))
        ends = place[self.links.ends()]
        positions = coordinates([self.points.get(vertex) for vertex in range(len(labels))])
        if positions is not None:
            positions = positions[place.argsort()]
        weights = partial(self.links.weights, ends if self.is_strict else None, self.directed)
        return Parsed(labels, ends, self.directed, list(self.notes), positions=positions, weights=weights)

    def _block(self, subgraph: _Subgraph, inherited: dict[str, str]) -> None:
        if len(self.open) > _MAX_DEPTH:
            raise Fault(self.tokens.next.line, f"subgraphs are nested more than {_MAX_DEPTH} deep")
        self.tokens.expect("{")
        self.open.append(subgraph)
        defaults = inherited | subgraph.edge_defaults
        while not self.tokens.accept("}"):
            if self.tokens.next.kind not in ("edge", "graph", "node", ";"):
                self._statement(defaults)
            elif self.tokens.accept("edge"):
                for name, text in self._attributes().items():
                    if self.links.attributes.may_be_weight(name):
                        defaults[name] = subgraph.edge_defaults[name] = _Default(text)
            elif self.tokens.accept("graph", "node"):
                self._attributes()
            else:
                self.tokens.accept(";")
        self.open.pop()

    def _statement(self, defaults: dict[str, str]) -> None:
        """Nodes, a subgraph, a chain of edges between those, or ``name = value``."""
        tokens, arrow = self.tokens, "->" if self.directed else "--"
        if tokens.next.kind not in ("name", "subgraph", "{"):
            tokens.refuse("a node, an edge or '}'")
        line, first = tokens.next.line, tokens.name() if tokens.next.kind == "name" else None
        if first is not None and tokens.accept("="):
            tokens.name()
            return
        chain = [self._operand(defaults) if first is None else self._nodes(first)]
        while link := tokens.accept("->", "--"):
            if link.kind != arrow:
                kind = "digraph" if self.directed else "graph"
                raise Fault(link.line, f"a {kind} joins its nodes with {arrow!r}, not {link.kind!r}")
            chain.append(self._operand(defaults))
        attributes = self._attributes()
        if first is not None and len(chain) == 1 and (point := attributes.get("pos")):
            self.points.update(dict.fromkeys(chain[0], point))
        for tails, heads in pairwise(chain):
            self.links.add(line, tails, heads, defaults | attributes if defaults else attributes)

    def _operand(self, defaults: dict[str, str]) -> _Members:
        tokens = self.tokens
        if tokens.next.kind == "name":
            return self._nodes(tokens.name())
        if tokens.accept("subgraph") and tokens.next.kind == "name":
            subgraph = self.open[-1].children.setdefault(tokens.name(), _Subgraph())
            if tokens.next.kind == "{":
                self._block(subgraph, defaults)
        elif tokens.next.kind == "{":
            self._block(subgraph := _Subgraph(), defaults)
        else:
            tokens.refuse("a name")
        return subgraph.members

    def _nodes(self, name: str) -> _Members:
        """The list of nodes that starts with this name."""
        members: _Members = {}
        while True:
            if (vertex := self.number_of.get(name)) is None:
                vertex = self.number_of[name] = len(self.number_of)
                check_size_at(self.tokens.next.line, vertex + 1)
            members[vertex] = None
            for subgraph in self.open:
                subgraph.members[vertex] = None
            if self.tokens.next.kind not in (":", ","):
                return members
            while self.tokens.accept(":"):  # a port says only where on the node an edge is drawn
                self.tokens.name()
            if not self.tokens.accept(","):
                return members
            name = self.tokens.name()

    def _attributes(self) -> dict[str, str]:
        attributes = {}
        while self.tokens.accept("["):
            while not self.tokens.accept("]"):
                key = self.tokens.name()
                attributes[key] = self.tokens.name() if self.tokens.accept("=") else "true"
                self.tokens.accept(",", ";")
        if attributes.get("dir") not in (None, "forward" if self.directed else "none"):
            self.notes["ignored the attribute dir, which changes only how an edge is drawn"] = None
        return attributes


class _Default(str):
    """A value that an edge has from an earlier ``edge [...]``."""


class _Links:
    """A link is one arrow of the file, which joins each of its tails to each of its heads.

    The edges between sets of nodes are counted first, and made only at the end.
    """

    def __init__(self, weight: str | int | None) -> None:
        self.attributes = EdgeAttributes(weight)
        self._rows = array("i")  # a link's line, its number of edges, and its first tail and head
        self._products: list[tuple[int, _Members, int, _Members, int]] = []
        self._edge_count = 0

    def add(self, line: int, tails: _Members, heads: _Members, attributes: Mapping[str, str]) -> None:
        if not (size := len(tails) * len(heads)):
            return
        check_size_at(line, 0, self._edge_count + size)
        if size > 1:
            self._products.append((self._edge_count, tails, len(tails), heads, len(heads)))
        if attributes:
            self.attributes.add(len(self._rows) // 4, attributes)
        self._rows.extend((line, size, next(iter(tails)), next(iter(heads))))
        self._edge_count += size

    def ends(self) -> Indices:
        rows = self._table()
        ends = rows[:, 2:].repeat(rows[:, 1], axis=0)
        for start, tails, tail_count, heads, head_count in self._products:
            product = ends[start : start + tail_count * head_count].reshape(tail_count, head_count, 2)
            product[:, :, 0] = np.fromiter(tails, np.int32, tail_count)[:, None]
            product[:, :, 1] = np.fromiter(heads, np.int32, head_count)
        return ends

    def weights(self, strict_ends: Integers | None, directed: bool) -> WeightColumn:
        """``strict_ends`` are given if a repeat is the same edge again, which may give it another weight."""
        rows, texts = self._table(), self.attributes.weights()
        lines, links = rows[:, 0], np.arange(len(rows)).repeat(rows[:, 1])
        if strict_ends is not None:
            keys = arc_keys(strict_ends[:, 0], strict_ends[:, 1], directed).tolist()
            link_of: dict[int, int] = {}
            for key, link in zip(keys, links.tolist(), strict=True):
                if key not in link_of or type(texts.get(link)) is str:
                    link_of[key] = link
            links = np.array([link_of[key] for key in keys], np.int64)
        values = as_array(self.attributes.column(lines).values)
        return WeightColumn(values[links], lines[links])

    def _table(self) -> Indices:
        return np.frombuffer(self._rows, np.int32).reshape(-1, 4)


@dataclass(slots=True)
class _Token:
    kind: str  # "name", "end", or the keyword or mark itself
    text: str
    line: int


class _Tokens:
    def __init__(self, text: str) -> None:
        self._rest = _scan(text)
        self.next = next(self._rest)

    def accept(self, *kinds: str) -> _Token | None:
        token = self.next
        if token.kind not in kinds:
            return None
        self.next = next(self._rest)
        return token

    def expect(self, *kinds: str) -> _Token:
        return self.accept(*kinds) or self.refuse(" or ".join(map(repr, kinds)))

    def name(self) -> str:
        """A name, or several joined by ``+``."""
        first = (self.accept("name") or self.refuse("a name")).text
        if self.next.kind != "+":
            return first
        parts = [first]
        while self.accept("+"):
            parts.append((self.accept("name") or self.refuse("a name")).text)
        return "".join(parts)

    def refuse(self, expected: str) -> NoReturn:
        found = "the end of the file" if self.next.kind == "end" else shown(self.next.text)
        raise Fault(self.next.line, f"expected {expected}, not {found}")


def _scan(text: str) -> Iterator[_Token]:
    at, line, counted = 0, 1, 0
    while (match := _TOKEN.match(text, at)) and (kind := match.lastgroup):
        start, at, word = match.start(kind), match.end(), match[kind]
        line, counted = line + text.count("\n", counted, start), start
        if kind == "junk":
            cause = "never closed" if word.startswith(('"', "/*")) else "not DOT; quote it if it is a name"
            raise Fault(line, f"{shown(word)} is {cause}")
        if kind == "mark":
            yield _Token(word, word, line)
        elif kind == "html":
            at = _end_of_html(text, start, line)
            yield _Token("name", text[start + 1 : at - 1], line)
        elif kind == "string":
            yield _Token("name", word[1:-1].replace("\\\n", "").replace('\\"', '"'), line)
        elif kind == "word":
            yield _Token(keyword if (keyword := word[:9].lower()) in _KEYWORDS else "name", word, line)
        else:
            blanks = text[max(start - 1000, 0) : start]  # the end is on the last line that has anything
            yield _Token("end", word, line - blanks[len(blanks.rstrip()) :].count("\n"))


def _end_of_html(text: str, start: int, line: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    raise Fault(line, "this '<' is never closed")
