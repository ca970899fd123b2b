"""Splits the lines of a table into cells, as spreadsheets and people write them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain

from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.preamble import COMMENT_MARKERS
from pyhc.formats.text.fields import blocks
from pyhc.formats.text.patterns import lazily

Row = tuple[int, list[str]]  # a line number, and the cells

ARROWS = dict.fromkeys(["->", "-->", "=>", ">", "→"], True) | dict.fromkeys(["--", "-", "<->"], False)
SAMPLE_ROWS = 200  # from which a table's layout is worked out

is_number = re.compile(r"[-+]?(?:\d[\d.,]*|\.\d+)(?:[eE][-+]?\d+)?").fullmatch

_MAX_LINES_IN_CELL = 100
_NEEDS_CARE = lazily(r"""["'“#%/{(]""")
_NOT_PLAIN = [*((mark, r"\s" + re.escape(mark)) for mark in (*COMMENT_MARKERS, "'", "{")), ("“", "“")]
_BLANK_SEPARATED = lazily(
    r"""\s*(?: (?:\#|%(?!\S)|//).*
             | "(?P<double>(?:[^"\\]|""|\\.)*+)"(?!\S)
             | '(?P<single>[^']*)'(?!\S)
             | “(?P<curly>[^”]*)”(?!\S)
             | (?P<bare>\{(?:['"].*)?\}(?=\s*(?:\#.*)?$) | \([^(),]*+,[^()]*+\)(?!\S) | [^\s"]\S*) )""",
    re.VERBOSE,
)


def rows(
    text: bytes, separator: str | None, first_line: int = 1, comments: list[Row] | None = None
) -> Iterator[Row]:
    """The rows that are neither empty nor comments. With no separator, blanks part the cells."""
    lines = lines_of(text, first_line)
    for number, line in lines:
        if not _NEEDS_CARE.search(line):
            cells = [cell.strip() for cell in line.split(separator)] if separator else line.split()
        elif line.lstrip().startswith(COMMENT_MARKERS):
            if comments is not None:
                comments.append((number, [cell.strip() for cell in line.split(separator)]))
            continue
        elif separator:
            cells = _separated_cells(number, line, separator, lines)
        else:
            cells = _blank_separated_cells(number, line)
        if any(cells):
            yield number, cells


def lines_of(text: bytes, first_line: int = 1) -> Iterator[tuple[int, str]]:
    lines = chain.from_iterable(block[:-1].decode().split("\n") for _, block in blocks(text))
    return enumerate(lines, first_line)


def filled(cells: list[str]) -> list[str]:
    return [stripped for cell in cells if (stripped := cell.strip())]


def cell_at(cells: Sequence[str], column: int) -> str:
    """Past the end of its row, a cell is empty."""
    return cells[column] if column < len(cells) else ""


def plain_columns(
    block: bytes, separator: str | None, width: int, columns: Sequence[int]
) -> list[list[str]] | None:
    """Some columns of a block, much faster than by `rows`, if every row is plain and of this width."""
    text = "\n" + block.decode().rstrip("\n") + "\n"
    if any(mark in text and re.search(pattern, text) for mark, pattern in _NOT_PLAIN):
        return None
    if not separator and ", " in text:
        return None  # a tuple is one cell
    if '"' in text:
        if not separator or not _has_needless_quotes(text, separator):
            return None
        text = text.replace('"', "")
    mark = separator or " "
    cells = text[1:].replace("\n", f"{mark}\0{mark}").removesuffix(mark).split(separator)
    row_count = text.count("\n") - 1
    if len(cells) != row_count * (width + 1) or cells[width :: width + 1].count("\0") != row_count:
        return None
    picked = [list(map(str.strip, cells[column :: width + 1])) for column in columns]
    return picked if max(columns) < width and all(map(all, picked)) else None


def _has_needless_quotes(text: str, separator: str) -> bool:
    """Whether quotes stand only round whole cells that would read the same without them."""
    text = text.replace("\n", separator)
    quoted = text.split('"')[1::2]
    opening, closing = text.count(separator + '"'), text.count('"' + separator)
    return opening == closing == len(quoted) == text.count('"') / 2 and separator not in "".join(quoted)


def _blank_separated_cells(number: int, line: str) -> list[str]:
    cells, at, line = [], 0, line.rstrip()
    while at < len(line):
        if not (match := _BLANK_SEPARATED.match(line, at)):
            raise Fault(number, f"the quotes in {shown(line)} do not pair up round a label")
        if match.lastgroup == "double":
            cells.append(re.sub(r'"(")|\\(["\\])', r"\1\2", match["double"]))
        elif match.lastgroup:
            cells.append(match[match.lastgroup])
        at = match.end()
    return cells


def _separated_cells(number: int, line: str, separator: str, lines: Iterator[tuple[int, str]]) -> list[str]:
    """A quoted cell may hold line breaks, so this takes more from ``lines`` when it must."""
    cells, at = [], 0
    while True:
        if match := _cell_pattern(separator).match(line, at):
            quoted, curly, bare, ending = match.groups()
            cells.append((quoted.replace('""', '"') if quoted else curly or bare or "").strip())
            if ending != separator:
                return cells
            at = match.end()
            continue
        is_open = line.count('"', at) % 2 and line.count("\n") < _MAX_LINES_IN_CELL
        if not (is_open and (more := next(lines, None))):
            rest = line[at:].splitlines()[0]
            raise Fault(number, f"the quotes in {shown(rest)} do not pair up round a cell")
        line += "\n" + more[1]


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    mark = re.escape(separator)
    blanks = rf"[^\S{mark}]*+"
    # "Flat #2" is a label, so a comment after a cell needs a blank on both sides of its marker.
    comment = r"[ ]\#(?:[ ].*)?\Z"
    cell = rf'"((?:[^"]|"")*+)"|“([^”]*)”|(?!")((?:(?!{comment})[^{mark}])*+)'
    return re.compile(rf"{blanks}(?:{cell})(?:{blanks}({mark}|\Z)|[ ]*{comment})")
