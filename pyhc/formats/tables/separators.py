"""Finds the mark that parts the cells of a table."""

from __future__ import annotations

import re

from pyhc.formats.parsing.preamble import MAX_OPENING_ROWS
from pyhc.formats.tables.rows import SAMPLE_ROWS, filled
from pyhc.formats.text.patterns import lazily

_SEPARATORS = "\t;|,"  # in order of preference, since the later ones also turn up within cells
_COMMENT = lazily(r"(?m)^[ \t]*+(#|%|//).*| # .*")
_QUOTED = lazily(r""""[^"]*"|“[^“”\n]*”|\{['"].*|(?<!\S)\([^()\n]*\)(?!\S)""")


def separator_of(text: bytes, format: str) -> str | None:
    """The mark that parts the cells of most lines, or None for blanks."""
    if not any(mark.encode() in text[: 1 << 16] for mark in _SEPARATORS):
        return None
    start = text[: 1 << 16].decode(errors="ignore")
    start = _QUOTED.sub("q", _COMMENT.sub("", start))
    lines = [line for line in start.split("\n") if line.strip(" \t,;|")][:SAMPLE_ROWS]
    later = lines[min(len(lines) // 2, MAX_OPENING_ROWS) :]  # past any title
    if format == "tsv" and "\t" in start:
        return "\t"
    marks = _SEPARATORS
    if all(re.search(r"[,;] *\t", line) for line in later):
        marks = marks.replace("\t", "")

    def table(mark: str, lines: list[str]) -> list[list[str]]:
        return [cells for line in lines if len(cells := filled(line.split(mark))) > 1]

    def fit(mark: str) -> int:
        return len(lines) if len(table(mark, later)) == len(later) else len(table(mark, lines))

    best = max(marks, key=fit)
    if (cells := table(best, later)) and 2 * len(cells) >= len(later):
        return None if format == "arcs" and _blanks_fit_better(later, cells, best) else best
    return None


def _blanks_fit_better(lines: list[str], table: list[list[str]], separator: str) -> bool:
    """Whether the mark is only padding, or lies within cells, as in ``0,0 1,2`` or ``a b 0,5``."""
    words = [line.split() for line in lines]
    if any(len(row) < 2 for row in words):
        return False
    if separator == "\t" and not any(" " in cell for cells in table for cell in cells[:2]):
        is_ragged = len({line.rstrip().count("\t") for line in lines}) > 1
        return is_ragged and len(set(map(len, words))) == 1
    if any(word.startswith(separator) or word.endswith(separator) for row in words for word in row[:2]):
        return False
    if all(any(re.match(r"\d+ +\d", cell) for cell in cells[:2]) for cells in table):
        return True
    return _shared_ends(table) == 0 < _shared_ends(words)


def _shared_ends(table: list[list[str]]) -> int:
    return len({cells[0] for cells in table} & {cells[1] for cells in table})
