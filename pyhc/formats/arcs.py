"""Arc and edge lists, CSV and TSV: the two ends on each row, perhaps among other columns."""

from __future__ import annotations

import re
from functools import partial

import numpy as np

from pyhc.adjacency import Integers, arc_keys
from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import HEADER_OPTION, as_stated, is_count, with_counts
from pyhc.formats.parsing.weights import WeightColumn, column_of
from pyhc.formats.tables.columns import named_ends, weight_among
from pyhc.formats.tables.ends import read_ends
from pyhc.formats.tables.layout import Layout
from pyhc.formats.tables.lint import lint
from pyhc.formats.tables.rows import ARROWS, cell_at, filled, is_number
from pyhc.formats.tables.table import Table
from pyhc.formats.text.fields import line_at
from pyhc.formats.text.patterns import lazily

_ATTRIBUTE = lazily(r"""['"](\w++)['"]: (?:np\.\w++\()?([^,})]*+)""")  # as networkx writes them
_DISTANCE = lazily(r"(?i)(?<![a-z])(?:dist|distance|length|km|miles|metres|meters)(?![a-z])")
_DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}
_ANSWERS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_OPPOSITES = {word: not answer for word, answer in _ANSWERS.items()}
_MEANINGS = {"directed": _ANSWERS, "oneway": _ANSWERS, "twoway": _OPPOSITES, "bidirectional": _OPPOSITES}


def parse_table(table: Table, options: Options) -> Parsed:
    layout = Layout(table, options)
    parsed, seen = read_ends(layout)
    is_stated = bool(options.format)
    if options.header is None and not layout.header and _starts_with_counts(layout, parsed, is_stated):
        return parse_table(table, options._replace(header=True))
    if not (is_stated or options.header is False or any(map(str.isalpha, "".join(layout.header or ())))):
        _check_last_row(table.text, parsed)
    notes = list(parsed.notes)
    if not options.columns:
        notes += lint(layout, parsed, seen, is_stated=is_stated)
        if layout.spare(layout.sample[0][1]) and not (layout.arrow or named_ends(layout.header or [])):
            notes.append(f"took the ends from columns {layout.columns[0] + 1} and {layout.columns[1] + 1}")

    # The graph keeps the table for as long as it may be asked for weights.
    has_more = any(layout.spare(cells) for _, cells in [*layout.opening[-1:], *seen])
    weights = partial(_weights_in, layout, options.weight) if has_more else None
    parsed = parsed._replace(directed=ARROWS.get(layout.arrow or ""), weights=weights, notes=notes)
    parsed = _with_direction_column(_with_opening_counts(parsed, layout, options.header), layout)
    parsed = as_stated(parsed, table.above(layout.sample[0][0]))
    if parsed.directed is options.directed is None and _has_each_pair_once(layout, parsed, options):
        note = "took a table with each pair once for undirected; directed=True (--directed) changes that"
        return parsed._replace(directed=False).noting(note)
    return parsed


def _has_each_pair_once(layout: Layout, parsed: Parsed, options: Options) -> bool:
    """Whether the table is one triangle of a matrix of distances, and not the games of a tournament."""
    n, spare = len(parsed.labels), layout.spare(layout.sample[0][1])
    if n < 3 or not 0 <= len(parsed.ends) - n * (n - 1) // 2 <= n or not any(map(is_number, spare.values())):
        return False
    tails, heads = parsed.ends[parsed.ends[:, 0] != parsed.ends[:, 1]].T
    pairs = np.unique(arc_keys(np.minimum(tails, heads), np.maximum(tails, heads)))
    if not len(pairs) == len(tails) == n * (n - 1) // 2:
        return False
    is_triangle = len(np.unique(np.bincount(tails, minlength=n))) == n
    if headings := [layout.heading(at) for at in spare if layout.heading(at)]:
        if any(map(_DISTANCE.search, headings)):
            return is_triangle or n > 3
        is_contest = layout.heading(layout.columns[0]).lower().startswith("winner")
        return is_triangle and not is_contest and n > 3
    return is_triangle and n > 3 and len(spare) == 1 and options.format != "arcs"


def _with_direction_column(parsed: Parsed, layout: Layout) -> Parsed:
    """A column may say of each row whether it is directed, as Gephi's column Type does."""
    spare_cells = dict.fromkeys(each for _, cells in layout.sample for each in layout.spare(cells).items())
    for column, cell in spare_cells:
        heading = re.sub(r"[-_ ]", "", layout.heading(column).lower())
        meanings = _MEANINGS.get(heading, _DIRECTIONS)
        if cell.lower() not in meanings:
            continue
        times = layout.table.text.count(f"{layout.table.separator or ' '}{cell}".encode())
        if meanings is _DIRECTIONS and times == len(parsed.ends):
            return parsed._replace(directed=meanings[cell.lower()])
        cells = (cell_at(cells, column) for _, cells in layout.rows())
        return parsed.with_directions([meanings.get(cell.lower()) for cell in cells])
    return parsed


def _weights_in(layout: Layout, wanted: str | int | None) -> WeightColumn:
    """From a column, or from among networkx's attributes."""

    def extras(cells: list[str]) -> dict[int, str]:
        spare = layout.spare(cells)
        if cells[-1].startswith("{"):
            found = dict(_ATTRIBUTE.findall(spare.pop(len(cells) - 1, "")))
            spare |= {width + at: found.get(name, "") for at, name in enumerate(attributes)}
        return spare

    width = max(len(cells) for _, cells in layout.sample)
    attributes = sorted({name for _, cells in layout.sample for name, _ in _ATTRIBUTE.findall(cells[-1])})
    sample = [extras(cells) for _, cells in layout.sample]
    columns = sorted({*layout.spare(layout.header or []), *(column for spare in sample for column in spare)})
    headings = {column: layout.heading(column) for column in columns} | dict(enumerate(attributes, width))
    is_numeric = [
        column >= min(layout.columns) * (not layout.heading(column))  # nameless row numbers come first
        and any(is_number(spare.get(column, "")) for spare in sample)
        for column in range(max(headings, default=0) + 1)
    ]
    column = weight_among(headings, is_numeric, wanted, layout.sample[0][0])
    lines, words = [], []
    header_width = len(layout.header or []) if layout.table.separator == "," else 0
    for line, cells in layout.rows():
        spare = extras(cells)
        if column < header_width <= max(spare, default=0):
            raise Fault(line, "the row has more cells than the header: quote a weight that has a comma")
        lines.append(line)
        words.append(spare.get(column))
    return column_of(words, lines)


def _starts_with_counts(layout: Layout, parsed: Parsed, is_stated: bool) -> bool:
    """Whether the first row is the numbers of vertices and arcs. Asks if it may as well be an arc."""
    (line, row), *others = layout.sample
    cells = _counts_in(row)
    if not others or not 2 <= len(cells) <= 4:
        return False
    n, m = int(cells[0]), int(cells[2 if len(cells) == 3 and cells[0] == cells[1] else 1])
    (tail, head), rest = parsed.ends[0], parsed.ends[1:]
    counts_nothing = len(rest) not in (n, m, 2 * m) and len(parsed.labels) - n not in (0, 1, 2)
    if counts_nothing and isinstance(parsed.labels[0], int):
        return False
    new = {end for end in (tail, head) if not (rest == end).any()}
    order, counts_arcs = len(parsed.labels) - len(new), len(rest) in (m, 2 * m)

    if isinstance(parsed.labels[0], str):
        has_numbers = any(is_number(cell) for _, row in others for cell in row[:2])
        stands_apart = new == {tail, head} and not has_numbers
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
    cause = f"may be an arc, or the numbers of vertices and arcs: {HEADER_OPTION}"
    raise Fault(line, f"'{' '.join(cells)}' {cause}")


def _go_both_ways(ends: Integers) -> bool:
    tails, heads = ends.T
    return np.array_equal(np.sort(arc_keys(tails, heads)), np.sort(arc_keys(heads, tails)))


def _counts_in(row: list[str]) -> list[str]:
    cells = [cell for cell in filled(row) if cell.lower() not in ("directed", "undirected")]
    return cells if all(map(is_count, cells)) else []


def _with_opening_counts(parsed: Parsed, layout: Layout, header: bool | None) -> Parsed:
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


def _check_last_row(text: bytes, parsed: Parsed) -> None:
    """``0 0`` or ``-1 -1``, which ends a list in contests, would pass for a vertex with no arc."""
    tail, head = parsed.ends[-1]
    is_end_mark = tail == head and parsed.labels[tail] in (0, -1)
    if is_end_mark and len(parsed.labels) > 2 and (parsed.ends == tail).sum() == 2:
        raise Fault(
            line_at(text, len(text.rstrip())),
            "the last row is a vertex with no arc, or else marks the end: use header=False (--no-header) to"
            " keep it, or delete it",
        )
