"""Vertex labels as text: typed in arguments, and printed in circuits."""

from __future__ import annotations

import json
import re
from collections.abc import Hashable
from contextlib import suppress
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.errors import GraphError
from pyhc.graph import Graph

_NEEDS_QUOTES = re.compile(r"""[ "'\\#]""")
_WIDEST_CELL = 64


def label_typed(graph: Graph, text: str, flag: str) -> Hashable:
    """The vertex that prints as ``text``."""
    if text in graph._number_of:
        return text
    with suppress(ValueError):
        if str(number := int(text)) == text and number in graph._number_of:
            return number
    for label in graph._labels:
        if str(label) == text:
            return label
    raise GraphError(f"{flag}: {as_word(text)} is not a vertex of the graph")


def as_word(label: Hashable) -> str:
    """The label as it is, or in double quotes if a reader could take it for anything but one word."""
    text = str(label)
    return text if text and text.isprintable() and not _NEEDS_QUOTES.search(text) else as_json(text)


def as_json(value: object) -> str:
    return escape_unprintable(json.dumps(value, ensure_ascii=False, default=str))


def escape_unprintable(text: str) -> str:
    """Write as JSON escapes the characters that would break a line or steer a terminal."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else json.dumps(letter)[1:-1] for letter in text)


class CircuitLines:
    """Turns batches of circuits into lines of words, or of JSON arrays."""

    def __init__(self, graph: Graph, *, in_json: bool = False) -> None:
        self._in_json = in_json
        self._separator = b"," if in_json else b" "
        spell = as_json if in_json else as_word
        self._words = [
            b"%d" % label if type(label) is int else spell(label).encode() for label in graph._labels
        ]

    def __call__(self, rows: Indices) -> bytes:
        if len(rows) == 1 or self._cells is None:
            word = self._words.__getitem__
            lines = b"".join(self._separator.join(map(word, row)) + b"\n" for row in rows.tolist())
        else:
            padded = self._cells.take(rows).view(np.uint8)
            padded[:, -1] = ord("\n")
            lines = padded.tobytes().translate(None, b"\0")
        return b"[" + lines.replace(b"\n", b"]\n[")[:-1] if self._in_json else lines

    @cached_property
    def _cells(self) -> NDArray[np.bytes_] | None:
        """Each word and its separator, padded in front with NULs, so that one gather lays out a batch."""
        width = 1 << max(map(len, self._words)).bit_length()  # NumPy copies such widths fastest
        if width > _WIDEST_CELL:
            return None
        return np.array([(word + self._separator).rjust(width, b"\0") for word in self._words], f"S{width}")
