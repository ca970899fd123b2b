"""Adjacency lists: on each line a vertex, perhaps a colon, and its successors."""

from __future__ import annotations

import re

import numpy as np

from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.labels import Names, number_names
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.tables.rows import rows
from pyhc.formats.tables.spellings import reconciled

_PUNCTUATION = re.compile(rb'("[^"\n]*")|[,;]|:(?=\s|$)|[ \t]->(?=\s)')


def parse(text: bytes, options: Options) -> Parsed:
    listed: list[str] = []
    widths = []
    for line, cells in rows(_PUNCTUATION.sub(lambda match: match[1] or b" ", text), None):
        if any(cell.startswith(("[", "{")) for cell in cells):
            raise Fault(line, f"expected a vertex and its successors, not {shown(' '.join(cells))}")
        listed += cells
        widths.append(len(cells))
    if not widths:
        raise Fault(1, "the file holds no vertices, only comments")
    names = Names()
    numbers = names.numbers(listed)
    firsts = np.cumsum(widths) - widths
    ends = np.column_stack([numbers[firsts].repeat(widths), numbers])
    notes: list[str] = []
    spelled, pairs = reconciled(list(names.number_of), np.delete(ends, firsts, axis=0), notes)
    return Parsed(*number_names(spelled, pairs), None, notes)
