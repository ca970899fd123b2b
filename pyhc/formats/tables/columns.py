"""Picks the columns of a table that hold the ends of its arcs, and their weights."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from pyhc.formats.parsing.faults import Fault
from pyhc.formats.tables.rows import Row, cell_at, is_number
from pyhc.formats.text.patterns import lazily
from pyhc.graph.weights import NoWeights

COLUMNS_OPTION = "columns= (--columns)"

is_weight_heading = re.compile(r"(?i)weight|cost|distance|length|capacity|km|miles").fullmatch

_END_NAMES = re.findall(
    r"(\w+)/(\w+)",
    """from/to source/target source/destination source/dest source/sink src/dst src/dest src/tgt src/trg
    src/target tail/head origin/destination origin/dest start/end parent/child predecessor/successor
    sender/receiver sender/recipient giver/receiver winner/loser u/v i/j v1/v2 n1/n2 1/2 a/b""",
)
_THIRD_NAMES = {"b": "c", "2": "3", "v2": "v3", "n2": "n3"}  # which show that the names only count
_FILLER = lazily(r"node|vertex|name|label|city|id|[\W_]")
_OTHER_MEASURE = lazily(r"(?i)(?<![a-z])(?:time|duration|min|minutes|hours|seconds|price|fare|toll)(?![a-z])")
_ROW_NUMBER_HEADING = lazily(r"(?i)|#|id|key|no\.?|nr\.?|index|row|(edge|arc)[ _]?id|unnamed: 0")


def named_ends(cells: list[str]) -> tuple[int, int] | None:
    """The columns of the tail and the head, if the cells have any of the usual names for them."""
    names = ["" if cell.isdigit() else _FILLER.sub("", cell.lower()) for cell in cells]
    for tail, head in _END_NAMES:
        if tail in names and head in names and _THIRD_NAMES.get(head) not in names:
            return names.index(tail), names.index(head)
    for tail, head in _END_NAMES[:3]:  # such as from_stop and to_stop
        for column, name in enumerate(names):
            if name.startswith(tail) and (partner := head + name.removeprefix(tail)) in names:
                return column, names.index(partner)
    return None


def likely_columns(header: list[str] | None, sample: list[Row]) -> tuple[int, int]:
    width = max(len(cells) for _, cells in sample)
    if header and (named := named_ends(header)):
        # R writes no heading over its row names.
        has_row_names = all(
            cells[0] == str(row) and len(cells) == len(header) + 1 for row, (_, cells) in enumerate(sample, 1)
        )
        return named[0] + has_row_names, named[1] + has_row_names
    used = [column for column in range(min(width, 100)) if any(cell_at(cells, column) for _, cells in sample)]
    if header:
        ends = [
            column
            for column, name in enumerate(header)
            if column in used and not (_ROW_NUMBER_HEADING.fullmatch(name) or is_weight_heading(name))
        ]
        if len(ends) > 1:
            _check_id_column(header, sample[0], ends)
            used = ends
    return (used[0], used[1]) if len(used) > 1 else (0, 1)


def _check_id_column(header: list[str], first_row: Row, others: list[int]) -> None:
    """An id may number the rows, as in ``id,home,away``, or be an end, as in ``id,parent,name``."""
    line, cells = first_row
    are_names = not any(is_number(cell_at(cells, column)) for column in others[:2])
    if header[0].lower() == "id" and not (is_number(cells[0]) and are_names):
        cause = f"may hold vertices or row numbers: name the ends with {COLUMNS_OPTION}"
        raise Fault(line, f"the column {header[0]!r} {cause}")


def chosen_columns(choices: Sequence[str | int], header: list[str] | None, line: int) -> list[int]:
    columns = []
    for choice in choices:
        column = int(choice) - 1 if str(choice).isdigit() else column_named(str(choice), header or [])
        if column is None:
            names = " and ".join(map(repr, choices))
            raise Fault(line, f"no header above this line has all the columns {names}")
        columns.append(column)
    if len(set(columns)) < len(columns):
        raise Fault(line, f"{COLUMNS_OPTION} names the same column twice")
    return columns


def column_named(name: str, cells: list[str]) -> int | None:
    if name not in cells:
        name, cells = name.casefold(), [cell.casefold() for cell in cells]
    return cells.index(name) if name in cells else None


def weight_among(
    headings: Mapping[int, str], is_numeric: Sequence[bool], wanted: str | int | None, line: int | None
) -> int:
    """The column of the weights: the one asked for, one with a usual heading, or the only one of numbers."""
    if wanted is not None:
        by_name = column_named(str(wanted), list(headings.values()))
        if by_name is None and not (str(wanted).isdigit() and int(wanted) - 1 in headings):
            raise NoWeights.named(wanted, [name or at + 1 for at, name in headings.items()])
        return int(wanted) - 1 if by_name is None else list(headings)[by_name]
    exact = [at for at, name in headings.items() if name.lower() == "weight"]
    usual = [at for at, name in headings.items() if is_weight_heading(name)]
    numeric = {at: name for at, name in headings.items() if is_numeric[at]}
    rivals = [at for at, name in numeric.items() if _OTHER_MEASURE.search(name)]
    amounts = [at for at, name in numeric.items() if not _ROW_NUMBER_HEADING.fullmatch(name or "?")]
    columns = exact or (sorted({*usual, *rivals}) if usual else amounts)
    if not columns:
        raise NoWeights.named("weight", filter(None, headings.values()))
    if len(columns) > 1:
        choices = " or ".join(repr(headings[at] or at + 1) for at in columns[:10])
        raise Fault(line, f"the weights may be in {choices}: say which with weight= (--weight)")
    return columns[0]
