"""Arc and edge lists, CSV and TSV: the two ends on each row, perhaps among other columns."""

from __future__ import annotations

import re
from functools import partial

import numpy as np

from pyhc.adjacency import arc_keys
from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import as_stated
from pyhc.formats.parsing.weights import WeightColumn, column_of
from pyhc.formats.tables.columns import named_ends, weight_among
from pyhc.formats.tables.counts import check_last_row, starts_with_counts, with_opening_counts
from pyhc.formats.tables.ends import read_ends
from pyhc.formats.tables.layout import Layout
from pyhc.formats.tables.lint import lint
from pyhc.formats.tables.rows import ARROWS, cell_at, is_number
from pyhc.formats.tables.table import Table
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
    if options.header is None and not layout.header and starts_with_counts(layout, parsed, is_stated):
        return parse_table(table, options._replace(header=True))
    if not (is_stated or options.header is False or any(map(str.isalpha, "".join(layout.header or ())))):
        check_last_row(table.text, parsed)
    notes = list(parsed.notes)
    if not options.columns:
        notes += lint(layout, parsed, seen, is_stated=is_stated)
        if layout.spare(layout.sample[0][1]) and not (layout.arrow or named_ends(layout.header or [])):
            notes.append(f"took the ends from columns {layout.columns[0] + 1} and {layout.columns[1] + 1}")

    # The graph keeps the table for as long as it may be asked for weights.
    has_more = any(layout.spare(cells) for _, cells in [*layout.opening[-1:], *seen])
    weights = partial(_weights_in, layout, options.weight) if has_more else None
    parsed = parsed._replace(directed=ARROWS.get(layout.arrow or ""), weights=weights, notes=notes)
    parsed = _with_direction_column(with_opening_counts(parsed, layout, options.header), layout)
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
