"""Refuses a row among the arcs that seems to be none: a total, a count, or a second table's header.

Such a row shares no vertex with any other. Since a graph may have an arc like that, its words must tell too.
"""

from __future__ import annotations

import re
from itertools import islice

import numpy as np

from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.tables.columns import named_ends
from pyhc.formats.tables.layout import Layout
from pyhc.formats.tables.rows import is_number, shown_row
from pyhc.formats.tables.spare_cells import IF_ARCS

_MOST_APART = 100  # rows; where more stand apart, that is the graph's nature
_TOTAL = r"(?i)(grand |sub)?totals?"
_COUNTED = _TOTAL + "|sum|count|page|rows|records|arcs|edges|nodes|vertices"  # beside a number
_VERTEX_HEADING = r"(?i)id|name|label|(node|vertex)[ _]?(id|name)?"
_WORD = r"[^\W\d]{2}\D*"


def check_stray_rows(text: bytes, layout: Layout, parsed: Parsed) -> None:
    tails, heads = parsed.ends.T
    rows_with = np.bincount(np.append(tails, heads[heads != tails]))
    apart = np.flatnonzero((rows_with[tails] == 1) & (rows_with[heads] == 1))
    if len(apart) > min(_MOST_APART, len(tails) // 2):
        return
    for at in apart.tolist():
        ends = [str(parsed.labels[end]) for end in parsed.ends[at]]
        if seems := _footer(ends) or (at + 1 < len(tails) and _header(ends)):
            row = next(islice(layout.rows(text), at, None))
            raise Fault(row[0], f"{shown_row(row, layout.separator)} seems to be {seems}; {IF_ARCS}")


def _footer(ends: list[str]) -> str | None:
    words = _COUNTED if any(map(is_number, ends)) else _TOTAL
    return "a total or a count: delete it" if any(re.fullmatch(words, end) for end in ends) else None


def _header(ends: list[str]) -> str | None:
    are_headings = named_ends(ends) == (0, 1) or re.fullmatch(_VERTEX_HEADING, ends[0])
    are_words = all(re.fullmatch(_WORD, end) for end in ends)
    return "a header: keep only the table of arcs, under one header" if are_headings and are_words else None
