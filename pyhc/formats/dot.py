"""Graphviz's DOT, by recursive descent.

pydot's parser is not used because it refuses valid files (``a, b -> c``, or ``-1`` as a name), ignores what
follows a stray closing brace, and prints its errors.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple, NoReturn

from pyhc.formats.parsing.faults import Fault, check_size_at, shown
from pyhc.formats.parsing.labels import Names, ordered
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.graph.adapters import coordinates

_MAX_DEPTH = 100
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_TOKEN = re.compile(
    r"""(?: \s | //.*+ | \#.*+ | /\*(?s:.*?)\*/ )*+
        (?: (?P<mark>-> | -- | [{}\[\];,:=+])
          | (?P<word>(?:(?<!\w)-(?=[\d.]))?(?:[\w.]|[^\0-\x7f\s])+)
          | (?P<string>"(?:[^"\\]|\\(?s:.))*+")
          | (?P<html><)
          | (?P<junk>.+)
          | (?P<end>\Z) )""",
    re.VERBOSE,
)
_ANGLE = re.compile("[<>]")

Members = dict[str, None]  # a set of vertices that keeps their order


class _Token(NamedTuple):
    kind: str  # "name", "end", or the keyword or mark itself
    text: str
    line: int


def parse_each(text: bytes, options: Options) -> Iterator[tuple[int, Parsed]]:
    tokens = _Tokens(text.decode())
    while tokens.next.kind != "end":
        yield tokens.next.line, _GraphParser(tokens).parse()
        tokens.accept(";")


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
        name = (self.accept("name") or self.refuse("a name")).text
        while self.accept("+"):
            name += (self.accept("name") or self.refuse("a name")).text
        return name

    def refuse(self, expected: str) -> NoReturn:
        found = "the end of the file" if self.next.kind == "end" else shown(self.next.text)
        raise Fault(self.next.line, f"expected {expected}, not {found}")


def _scan(text: str) -> Iterator[_Token]:
    text = text.rstrip()
    at, line, counted = 0, 1, 0
    while (match := _TOKEN.match(text, at)) and (kind := match.lastgroup):
        start, at, word = match.start(kind), match.end(), match[kind]
        line, counted = line + text.count("\n", counted, start), start
        if kind == "junk":
            cause = (
                "is never closed" if word.startswith(('"', "/*")) else "is not DOT; quote it if it is a name"
            )
            raise Fault(line, f"{shown(word)} {cause}")
        if kind == "html":
            at = _end_of_html(text, start, line)
            yield _Token("name", text[start + 1 : at - 1], line)
        elif kind == "string":
            yield _Token("name", word[1:-1].replace("\\\n", "").replace('\\"', '"'), line)
        elif kind == "word":
            yield _Token(word.lower() if word.lower() in _KEYWORDS else "name", word, line)
        else:
            yield _Token(word or "end", word, line)


def _end_of_html(text: str, start: int, line: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    raise Fault(line, "this '<' is never closed")


class _GraphParser:
    def __init__(self, tokens: _Tokens) -> None:
        self.tokens = tokens
        self.directed = False
        self.ends: list[str] = []
        self.points: dict[str, str] = {}
        self.subgraphs: dict[str, Members] = {}
        self.notes: dict[str, None] = {}

    def parse(self) -> Parsed:
        self.tokens.accept("strict")
        self.directed = self.tokens.expect("graph", "digraph").kind == "digraph"
        if self.tokens.next.kind == "name":
            self.tokens.name()
        vertices = list(self._block({}, 0))
        names = Names()
        names.numbers(vertices)
        labels, place = ordered(vertices)
        ends = place[names.numbers(self.ends).reshape(-1, 2)]
        positions = coordinates([self.points.get(vertex) for vertex in vertices])
        if positions is not None:
            positions = positions[place.argsort()]
        return Parsed(labels, ends, self.directed, list(self.notes), positions=positions)

    def _block(self, members: Members, depth: int) -> Members:
        if depth > _MAX_DEPTH:
            raise Fault(self.tokens.next.line, f"subgraphs are nested more than {_MAX_DEPTH} deep")
        self.tokens.expect("{")
        while not self.tokens.accept("}"):
            if self.tokens.accept("graph", "node", "edge"):
                self._attributes()
            elif not self.tokens.accept(";"):
                self._statement(members, depth)
        return members

    def _statement(self, members: Members, depth: int) -> None:
        """Nodes, a subgraph, a chain of edges between those, or ``name = value``."""
        tokens, arrow = self.tokens, "->" if self.directed else "--"
        if tokens.next.kind not in ("name", "subgraph", "{"):
            tokens.refuse("a node, an edge or '}'")
        chain = [self._operand(depth)]
        if tokens.accept("="):
            tokens.name()
            return
        while link := tokens.accept("->", "--"):
            if link.kind != arrow:
                kind = "digraph" if self.directed else "graph"
                raise Fault(link.line, f"a {kind} joins its nodes with {arrow!r}, not {link.kind!r}")
            chain.append(self._operand(depth))
        point = self._attributes().get("pos")

        for operand in chain:
            members.update(operand)
        if point and len(chain) == 1:
            self.points.update(dict.fromkeys(chain[0], point))
        for tails, heads in pairwise(chain):
            check_size_at(tokens.next.line, len(members), len(self.ends) // 2 + len(tails) * len(heads))
            for pair in product(tails, heads):
                self.ends += pair

    def _operand(self, depth: int) -> Members:
        tokens = self.tokens
        if tokens.accept("subgraph") and tokens.next.kind == "name":
            members = self.subgraphs.setdefault(tokens.name(), {})
            return dict(self._block(members, depth + 1) if tokens.next.kind == "{" else members)
        if tokens.next.kind == "{":
            return self._block({}, depth + 1)
        members = {}
        while True:
            members[tokens.name()] = None
            while tokens.accept(":"):  # a port says only where on the node an edge is drawn
                tokens.name()
            if not tokens.accept(","):
                return members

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
