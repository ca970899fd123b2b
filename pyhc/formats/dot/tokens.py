"""The words, names and marks of DOT."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NoReturn

from pyhc.formats.parsing.faults import Fault, shown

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


@dataclass(slots=True)
class Token:
    kind: str  # "name", "end", or the keyword or mark itself
    text: str
    line: int


class Tokens:
    def __init__(self, text: str) -> None:
        self._rest = _scan(text)
        self.next = next(self._rest)

    def accept(self, *kinds: str) -> Token | None:
        token = self.next
        if token.kind not in kinds:
            return None
        self.next = next(self._rest)
        return token

    def expect(self, *kinds: str) -> Token:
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


def _scan(text: str) -> Iterator[Token]:
    at, line, counted = 0, 1, 0
    while (match := _TOKEN.match(text, at)) and (kind := match.lastgroup):
        start, at, word = match.start(kind), match.end(), match[kind]
        line, counted = line + text.count("\n", counted, start), start
        if kind == "junk":
            cause = (
                "is never closed" if word.startswith(('"', "/*")) else "is not DOT; quote it if it is a name"
            )
            raise Fault(line, f"{shown(word)} {cause}")
        if kind == "mark":
            yield Token(word, word, line)
        elif kind == "html":
            at = _end_of_html(text, start, line)
            yield Token("name", text[start + 1 : at - 1], line)
        elif kind == "string":
            yield Token("name", word[1:-1].replace("\\\n", "").replace('\\"', '"'), line)
        elif kind == "word":
            yield Token(keyword if (keyword := word[:9].lower()) in _KEYWORDS else "name", word, line)
        else:
            blanks = text[max(start - 1000, 0) : start]  # the end is on the last line that has anything
            yield Token("end", word, line - blanks[len(blanks.rstrip()) :].count("\n"))


def _end_of_html(text: str, start: int, line: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    raise Fault(line, "this '<' is never closed")
