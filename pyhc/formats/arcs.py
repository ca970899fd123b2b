"""Arc and edge lists, CSV and TSV: the two ends on each row, perhaps among other columns."""

from __future__ import annotations

import re
from functools import partial

from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import as_stated
from pyhc.formats.tables.columns import named_ends
from pyhc.formats.tables.counts import check_last_row, starts_with_counts, with_opening_counts
from pyhc.formats.tables.ends import read_ends
from pyhc.formats.tables.evidence import check_arc_list
from pyhc.formats.tables.layout import ARROWS, Layout, layout_of
from pyhc.formats.tables.weights import weights_in

_DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}
_ANSWERS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_OPPOSITES = {word: not answer for word, answer in _ANSWERS.items()}
_MEANINGS = {"directed": _ANSWERS, "oneway": _ANSWERS, "twoway": _OPPOSITES, "bidirectional": _OPPOSITES}


def parse(text: bytes, options: Options) -> Parsed:
    layout = layout_of(text, options)
    parsed, seen = read_ends(text, layout)
    if options.header is None and not layout.header and starts_with_counts(layout, parsed):
        return parse(text, options._replace(header=True))
    if options.header is not False and not any(map(str.isalpha, "".join(layout.header or ()))):
        check_last_row(text, parsed)
    if not options.columns:
        check_arc_list(text, layout, parsed, seen)
        if layout.spare(layout.sample[0][1]) and not (layout.arrow or named_ends(layout.header or [])):
            tail, head = layout.columns
            note = f"took the ends from columns {tail + 1} and {head + 1}"
            parsed = parsed._replace(notes=[*parsed.notes, note])

    # The graph keeps the text for as long as it may be asked for weights.
    has_more = any(layout.spare(cells) for _, cells in [*layout.opening[-1:], *seen])
    weights = partial(weights_in, text, layout, options.weight) if has_more else None
    parsed = parsed._replace(directed=ARROWS.get(layout.arrow or ""), weights=weights)
    parsed = with_opening_counts(parsed, layout, options.header)
    return as_stated(_with_direction_column(parsed, text, layout), text[: layout.start].decode())


def _with_direction_column(parsed: Parsed, text: bytes, layout: Layout) -> Parsed:
    """A column may say of each row whether it is directed, as Gephi's column Type does."""
    spare_cells = dict.fromkeys(each for _, cells in layout.sample for each in layout.spare(cells).items())
    for column, cell in spare_cells:
        heading = re.sub(r"[-_ ]", "", layout.heading(column).lower())
        meanings = _MEANINGS.get(heading, _DIRECTIONS)
        if cell.lower() not in meanings:
            continue
        times = text.count(f"{layout.separator or ' '}{cell}".encode())
        if meanings is _DIRECTIONS and times == len(parsed.ends):
            return parsed._replace(directed=meanings[cell.lower()])
        cells = ("".join(cells[column : column + 1]) for _, cells in layout.rows(text))
        return parsed.with_directions([meanings.get(cell.lower()) for cell in cells])
    return parsed
