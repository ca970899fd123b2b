"""Parses what people type as if it were code: labels, arrows between them, brackets, and assignments."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from pyhc.formats.nested.values import Entry, Group, Link
from pyhc.formats.parsing.faults import Fault, shown

ARROW = r"<-{1,3}>|<=>|-{1,3}>|={1,2}>|<-{1,3}|-{2,3}|[→↦⟶➔➜⇒←↔⟷⇄\uf3d4\uf3d5>]|\\\[(?:Und|D)irectedEdge\]"

_MAX_DEPTH = 20
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_TWO_WAY = re.compile(r"<.+>|[-\u2013\u2014↔⟷⇄\uf3d4]+|.*Undirected.*").fullmatch
_ESCAPE = re.compile(r"""\\(["'\\])""")


class Parser:
    """``link`` is the pattern of an arrow, and ``is_spaced`` lets a label have blanks."""

    def __init__(self, text: str, link: str, *, is_spaced: bool) -> None:
        word = rf"""(?:(?!{link})(?:[^\s,;:=()\[\]{{}}"<]|::))++"""
        blanks = rf"""(?:[ ]++(?![#%'"]|//){word})*+""" * is_spaced
        self._matches = re.finditer(
            rf"""(?: [^\S\n]++ | (?:\#|%|//).*+ | /\*[^*]*+\*/ | \(\*[^*]*+\*\) )*+
                 (?: (?P<link>{link}) | (?P<mark>[\n,;:=)\]}}]|\Z) | (?P<open>[(\[{{])
                   | (?P<quoted>"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|“[^“”\n]*+”)
                   | (?P<word>{word}{blanks})(?P<call>[(\[{{])? | (?P<other>.) )""",
            text,
            re.VERBOSE,
        )
        self.links: list[Link] = []
        self._next_line = 1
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
        self._match = next(self._matches)
        self.line = self._next_line
        self._next_line += self._match[0].count("\n")
        self._kind = self._match.lastgroup or ""
        self._text = self._match[self._kind]

    def _at(self, *marks: str) -> bool:
        return self._kind == "mark" and self._text in marks

    def _item(self, depth: int) -> list[Any]:
        """A term, or the links of a chain of them; either may be the key of an entry."""
        line, term = self.line, self._term(depth)
        links: list[Link] = []
        while self._kind == "link":
            arrow = self._text
            self._advance()
            head = Group(line) if self._at("\n", ";", "") else self._term(depth)
            is_directed = not _TWO_WAY(arrow)
            ends = (head, term) if is_directed and arrow[0] in "<←" else (term, head)
            links.append(Link(*ends, is_directed, line, continues=bool(links)))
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

        return self._group(Group(line, text, name), depth)

    def _group(self, group: Group, depth: int) -> Group:
        """The rest of a bracket. MATLAB parts rows by semicolons or line ends, but NumPy wraps inner ones."""
        line, text, is_inner = group.line, group.opener, depth > 1
        breaks, after_comma = [], False
        while not self._at(_CLOSERS[text]):
            if self._at(""):
                raise Fault(line, f"the bracket {text!r} is never closed")
            if self._at(",", ";", "\n"):
                if self._at(";") or (self._at("\n") and not after_comma and not is_inner):
                    breaks.append(len(group))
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
        group[:] = [Group(group.line, "[", items=group[start:stop]) for start, stop in pairwise(bounds)]
    return group
