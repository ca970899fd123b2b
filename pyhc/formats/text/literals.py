"""Parses what people type as if it were code: labels, arrows between them, brackets, and assignments."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pyhc.formats.parsing.faults import Fault, TooLarge, shown

MAX_VALUES = 10_000_000  # each takes about 100 bytes
ARROW = r"<-{1,3}>|<=>|-{1,3}>|=>|<-{1,3}|-{2,3}|[→⟶➔➜⇒←↔⟷⇄\uf3d4\uf3d5>]|\\\[(?:Und|D)irectedEdge\]"
DASH = r"(?<=[\w)\"'])[-\u2013\u2014](?=[\w(\"'])|(?<=\s)[-\u2013\u2014](?=\s)"

_MAX_DEPTH = 20
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_TWO_WAY = re.compile(r"<.+>|[-\u2013\u2014↔⟷⇄\uf3d4]+|.*Undirected.*").fullmatch
_ESCAPE = re.compile(r"""\\(["'\\])""")


class Group(list[Any]):
    """The items in brackets, and the name that comes before them in a call."""

    __slots__ = ("line", "name", "opener")

    def __init__(self, line: int, opener: str = "", name: str = "") -> None:
        self.line, self.opener, self.name = line, opener, name


class Entry(NamedTuple):
    """``key: value`` or ``key = value``."""

    key: Any
    value: Any
    line: int


@dataclass(slots=True)
class Link:
    tail: Any
    head: Any
    is_directed: bool
    line: int
    more: list[Any] = field(default_factory=list)  # what follows on its line: successors, or a weight
    weight: Any = None


class Parser:
    """``link`` is the pattern of an arrow, and ``spaced`` lets a label have blanks."""

    def __init__(self, text: str, link: str, *, spaced: bool) -> None:
        if sum(map(text.count, ",>-\n")) > MAX_VALUES or text.count(" ") > 3 * MAX_VALUES:
            raise TooLarge(
                None, f"there are more values than the limit of {MAX_VALUES:,}: write a list of arcs"
            )
        word = rf"""(?:(?!{link})(?:[^\s,;:=()\[\]{{}}"<]|::))++"""
        blanks = rf"""(?:[ ]++(?![#%'"]|//){word})*+""" * spaced
        self._matches = re.finditer(
            rf"""(?: [^\S\n]++ | (?:\#|%|//).*+ | /\*[^*]*+\*/ | \(\*[^*]*+\*\) )*+
                 (?: (?P<link>{link}) | (?P<mark>[\n,;:=)\]}}]|\Z) | (?P<open>[(\[{{])
                   | (?P<quoted>"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|“[^“”\n]*+”)
                   | (?P<word>{word}{blanks})(?P<call>[(\[{{])? | (?P<other>.) )""",
            text,
            re.VERBOSE,
        )
        self.links: list[Link] = []
        self.line = 1
        self._advance()

    def statements(self) -> Iterator[Group]:
        """The items of each line, or of each part of one between semicolons."""
        while True:
            items = Group(self.line)
            while not self._at("\n", ";", ""):
                if self._at(","):
                    self._advance()
                else:
                    items += self._item(0)
            if items:
                yield items
            if self._at(""):
                return
            self._advance()

    def _advance(self) -> None:
        if hasattr(self, "_match"):
            self.line += self._match[0].count("\n")
        self._match: re.Match[str] = next(self._matches)
        self._kind = self._match.lastgroup or ""
        self._text = self._match[self._kind]

    def _at(self, *marks: str) -> bool:
        return self._kind == "mark" and self._text in marks

    def _item(self, depth: int) -> list[Any]:
        """A term, or the links of a chain of them; either may be the key of an entry."""
        line, term = self.line, self._term(depth)
        links = []
        while self._kind == "link":
            arrow = self._text
            self._advance()
            head = Group(line) if self._at("\n", ";", "") else self._term(depth)
            is_directed = not _TWO_WAY(arrow)
            ends = (head, term) if is_directed and arrow[0] in "<←" else (term, head)
            links.append(Link(*ends, is_directed, line))
            term = head
        self.links += links
        if not self._at(":", "="):
            return links or [term]
        self._advance()
        if len(links) == 1:
            links[0].weight = self._term(depth)
            return links
        while self._at("\n") and depth:
            self._advance()
        if depth > _MAX_DEPTH or links:
            raise self._unexpected()
        value = [] if self._at("\n", ";", "") else self._item(depth + 1)
        return [Entry(term, value[0] if value else None, line), *value[1:]]

    def _term(self, depth: int) -> str | Group:
        kind, text, line = self._kind, self._text, self.line
        if kind not in ("word", "quoted", "open", "call"):
            raise self._unexpected()
        name = self._match["word"] or ""
        self._advance()
        if kind == "quoted":
            return _ESCAPE.sub(r"\1", text[1:-1])
        if kind == "word":
            return text
        if depth > _MAX_DEPTH:
            raise Fault(line, "the brackets are nested too deeply for a graph")

        # MATLAB parts the rows of a matrix by semicolons or line ends.
        group, breaks, after_comma = Group(line, text, name), [], False
        while not self._at(_CLOSERS[text]):
            if self._at(""):
                raise Fault(line, f"the bracket {text!r} is never closed")
            if self._at(",", ";", "\n"):
                breaks += [len(group)] * (
                    self._at(";") or (self._at("\n") and not after_comma and not depth > 1)
                )
                after_comma = after_comma or self._at(",")
                self._advance()
            else:
                group += self._item(depth + 2)
                after_comma = False
        self._advance()
        return _in_rows(group, breaks)

    def _unexpected(self) -> Fault:
        text, start = self._match.string, self._match.start(self._kind)
        rest = text[start : start + 100].partition("\n")[0]
        return Fault(self.line, f"expected a vertex, not {shown(rest) if rest else 'the end of the line'}")


def _in_rows(group: Group, breaks: list[int]) -> Group:
    bounds = sorted({0, *breaks, len(group)})
    if len(bounds) > 2 and len(bounds) <= len(group) and all(isinstance(item, str) for item in group):
        rows = [Group(group.line, "[") for _ in bounds[1:]]
        for row, start, stop in zip(rows, bounds, bounds[1:], strict=False):
            row += group[start:stop]
        group[:] = rows
    return group
