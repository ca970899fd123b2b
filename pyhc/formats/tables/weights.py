"""Finds the weights of a table's arcs, in a column or among networkx's attributes."""

from __future__ import annotations

from pyhc.formats.parsing.faults import Fault
from pyhc.formats.parsing.weights import WeightColumn, column_of
from pyhc.formats.tables.columns import weight_among
from pyhc.formats.tables.layout import Layout
from pyhc.formats.tables.rows import is_number
from pyhc.formats.text.patterns import lazily

_ATTRIBUTE = lazily(r"""['"](\w++)['"]: (?:np\.\w++\()?([^,})]*+)""")  # as networkx writes them


def weights_in(text: bytes, layout: Layout, wanted: str | int | None) -> WeightColumn:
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
    for line, cells in layout.rows(text):
        spare = extras(cells)
        if layout.separator == "," and layout.header and max(spare, default=0) >= len(layout.header) > column:
            raise Fault(line, "the row has more cells than the header: quote a weight that has a comma")
        lines.append(line)
        words.append(spare.get(column))
    return column_of(words, lines)
