"""The rows of numbers that are no arcs: the counts above a list, and the zeros that end it in contests."""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Integers, arc_keys
from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.parsing.preamble import HEADER_OPTION, is_count, with_counts
from pyhc.formats.tables.layout import Layout
from pyhc.formats.tables.rows import filled, is_number
from pyhc.formats.text.fields import line_at


def starts_with_counts(layout: Layout, parsed: Parsed, is_stated: bool) -> bool:
    """Whether the first row is the numbers of vertices and arcs. Asks if it may as well be an arc."""
    (line, row), *others = layout.sample
    cells = _counts_in(row)
    if not others or not 2 <= len(cells) <= 4:
        return False
    n, m = int(cells[0]), int(cells[2 if len(cells) == 3 and cells[0] == cells[1] else 1])
    (tail, head), rest = parsed.ends[0], parsed.ends[1:]
    if (
        len(rest) not in (n, m, 2 * m)
        and len(parsed.labels) - n not in (0, 1, 2)
        and isinstance(parsed.labels[0], int)
    ):
        return False
    new = {end for end in (tail, head) if not (rest == end).any()}
    order, counts_arcs = len(parsed.labels) - len(new), len(rest) in (m, 2 * m)

    if isinstance(parsed.labels[0], str):
        stands_apart = new == {tail, head} and not any(
            is_number(cell) for _, row in others for cell in row[:2]
        )
        if not stands_apart or (counts_arcs and n >= order):
            return stands_apart
    else:
        lowest, highest = (int(str(parsed.labels[end])) for end in (rest.min(), rest.max()))
        holds_all = lowest >= 0 and n >= max(highest, order)
        has_own_width = all(len(other) != len(row) for _, other in others)
        if holds_all and counts_arcs and has_own_width and (len(rest) == m or _go_both_ways(rest)):
            return True
        fits = holds_all and (len(rest) == m or (n == order and (counts_arcs or m > highest + 1)))
        fits |= n == order == highest and head in new and len(rest) == m + 1  # a last row may ask for a path
        fits_swapped = (n, m) == (len(rest), order) and tail in new
        closes_a_path = not (new or (rest[:, 0] == tail).any() or (rest[:, 1] == head).any())
        if len(cells) > 2 and cells[0] != cells[1] and not has_own_width:
            return False  # nothing would explain the other numbers
        if is_stated:  # then only the plainest case is worth a question
            fits, fits_swapped = fits and len(rest) == m and len(row) == 2 and bool(new), False
        if not (fits or fits_swapped) or closes_a_path or (n == m == order and not new) or len(rest) < 2:
            return False
    raise Fault(
        line, f"'{' '.join(cells)}' may be an arc, or the numbers of vertices and arcs: {HEADER_OPTION}"
    )


def _go_both_ways(ends: Integers) -> bool:
    tails, heads = ends.T
    return np.array_equal(np.sort(arc_keys(tails, heads)), np.sort(arc_keys(heads, tails)))


def _counts_in(row: list[str]) -> list[str]:
    cells = [cell for cell in filled(row) if cell.lower() not in ("directed", "undirected")]
    return cells if all(map(is_count, cells)) else []


def with_opening_counts(parsed: Parsed, layout: Layout, header: bool | None) -> Parsed:
    counts = [(line, _counts_in(cells)) for line, cells in layout.opening if _counts_in(cells)]
    if not counts:
        return parsed
    line, numbers = counts[0][0], [int(cell) for _, cells in counts for cell in cells]
    n, m = len(parsed.labels), len(parsed.ends)
    if len(numbers) == 1 and numbers[0] not in (n, m) and not header:
        raise Fault(
            line,
            f"'{numbers[0]}' is neither an arc nor the number of vertices ({n:,}) or arcs ({m:,}) that"
            " follow: if it is the number of vertices, use header=True (--header)",
        )
    starts_with_cases = len(counts) > 1 and numbers[0] == 1
    return with_counts(parsed, numbers[starts_with_cases:], line)


def check_last_row(text: bytes, parsed: Parsed) -> None:
    """``0 0`` or ``-1 -1`` would pass for a vertex with no arc."""
    tail, head = parsed.ends[-1]
    if (
        tail == head
        and parsed.labels[tail] in (0, -1)
        and len(parsed.labels) > 2 == (parsed.ends == tail).sum()
    ):
        raise Fault(
            line_at(text, len(text.rstrip())),
            "the last row is a vertex with no arc, or else marks the end: use header=False (--no-header) to"
            " keep it, or delete it",
        )
