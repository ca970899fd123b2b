"""Cuts a TSPLIB file at its keywords."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from pyhc.formats.parsing.faults import Fault, shown, too_long
from pyhc.formats.text.fields import BLOCK_BYTES, MAX_ROW_BYTES, Fields, line_at, plain_blanks

_FIRST_LINE = re.compile(rb"[ \t]*+([A-Za-z]\w*)[ \t]*[:=]?[^\S\n]*+(.*)")
_KEYWORD_LINE = re.compile(rb"\n" + _FIRST_LINE.pattern)  # far quicker to search for than ^
_TRAILING_COMMENT = re.compile(rb"(?:#|%|//).*")
_BREAK = re.compile(rb"[\s,;]|\Z")


class Entry(NamedTuple):
    """A keyword, the rest of its line, and the lines that follow up to the next keyword."""

    line: int
    keyword: str
    value: bytes
    body: bytes

    @property
    def word(self) -> str:
        return b"".join(self.value[:200].split()[:1]).decode().upper()

    @property
    def data(self) -> bytes:
        """All that follows the keyword, less comments."""
        data = self.value + self.body
        return _TRAILING_COMMENT.sub(b"", data) if any(mark in data for mark in b"#%/") else data

    def stream(self) -> Iterator[Fields]:
        """The data in blocks, where its line breaks mean nothing, so that a long line can be cut."""
        data, line, start = self.data, self.line, 0
        while start < len(data):
            cut = _BREAK.search(data, start + BLOCK_BYTES)
            assert cut
            if cut.start() - start > 2 * BLOCK_BYTES:
                line += data.count(b"\n", start, cut.start())
                word = data[start + BLOCK_BYTES : start + 2 * BLOCK_BYTES]
                raise Fault(line, f"{shown(word)} is no number")
            block = data[start : cut.end()]
            yield Fields(line, block + b"\n", b",;")
            line, start = line + block.count(b"\n"), cut.end()


def entries(text: bytes) -> Iterator[Entry]:
    text = plain_blanks(text)
    matches = chain(filter(None, [_FIRST_LINE.match(text)]), _KEYWORD_LINE.finditer(text))
    match = next(matches, None)
    line = line_at(text, match.end()) if match else 0
    while match:
        if match.end() - match.start() > MAX_ROW_BYTES:
            raise too_long(line, "the line", MAX_ROW_BYTES)
        following = next(matches, None)
        body = text[match.end() : following.start() if following else None]
        yield Entry(line, match[1].decode().upper(), match[2].rstrip(), body)
        line += body.count(b"\n") + 1
        match = following
