"""Chooses a text's reader: the first in `_ORDER` that claims it. That reader's faults are final."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from typing import cast

from pyhc.formats.catalogue import FORMATS, format_by_signature, guessing, may_be_cards, module_of
from pyhc.formats.parsing.likeness import may_extend
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import MAX_OPENING_ROWS, with_closing_comments, without_comments
from pyhc.formats.tables.columns import named_ends
from pyhc.formats.tables.rows import ARROWS, SAMPLE_ROWS
from pyhc.formats.tables.table import Table

Found = tuple[int, str, Parsed]  # a graph after its first line and its format

_SEPARATED = ("csv", "tsv")  # these say what parts the cells, and not what the table holds
# Most files need few of these patterns, so each is compiled only when it is used.
_JSON = rb'\s*+(?:((?:\[\s*+)?\{\s*+")|\[\s*+[\["])'
_PYTHON_OR_JAVASCRIPT = rb"'|,\s*+[]}]|True|False|\(|//"
_COUNTED_TRIPLES = rb"\s*+\d++(?:\s++\d++[ ,]++\d++[ ,]++-?[\d.]++(?=[ \t]*+(?:\n|\Z))){3}"
_FACT = rb"[ \t]*+(?!add|c\()[a-z]\w*+ ?\([^()]*+\)(?:\.|\s*+$| [a-z])"
_OPENS_LIST = rb"[=:(]\s*+[\[{]|^\s*+[\[{]|^[\w.]++[\[(][\[{]"
_PAIR = rb"""(?x) ->|<-|--|=>|\w>\w|\w[ ]-[ ]\w|\xe2[\x86\x87\x9e\x9f]|\xef\x8f|\\\[  # arrows
    | ^\s*+[\w.]*+[(\[{] | ^<\w++, | [=:]\s*+[\w.]*+[(\[{]  # brackets
    | (?:^|[,;:])\s*+[\w\x80-\xe1]++(?:-|[ ]?\xe2\x80[\x93\x94][ ]?)[\w\x80-\xe1]++  # a dash
      \s*+(?:$|[-,;:]|\w++-\w|[\d.]++$)"""
_HALF_A_BRACKET = r"<\w[^>]*+$|[^(\[{⟨]*+[(\[{⟨][^])}⟩]*+$"
_ARROW = "->|<-|--|=>|→"
_is_word = re.compile(r"-?\w[\w.]*+(?:\(\w++\)|\[\w++\])?").fullmatch


def graphs_in(text: bytes, options: Options, by_name: str | None) -> Iterator[Found]:
    """``by_name`` is the format that the file's name suggests. Its content outweighs that."""
    if text.startswith(b"```") and text[-100:].rstrip().endswith(b"\n```"):  # pasted with Markdown's fence
        text = text[text.index(b"\n") : text.rindex(b"```")]
    format = options.format or format_by_signature(text)
    is_guess = not format and by_name and FORMATS[by_name].signature
    if not format and by_name and not FORMATS[by_name].is_typed:
        format = by_name
    if format is None or FORMATS[format].is_typed:
        format, parsed = graph_in(Table(text, format or by_name), options._replace(format=format))
        yield 1, format, with_closing_comments(parsed, text)
        return
    module = module_of(format)
    with guessing(format) if is_guess else nullcontext():
        if hasattr(module, "parse_each"):
            yield from ((line, format, parsed) for line, parsed in module.parse_each(text, options))
        else:
            yield 1, format, module.parse(text, options)


def graph_in(table: Table, options: Options) -> tuple[str, Parsed]:
    """The format and the graph of a text that people type as they please, or of a sheet."""
    if options.format and options.format not in _SEPARATED:
        return options.format, _parse(options.format, table, options)
    claims = ((format, test(table, options)) for format, test in _ORDER)
    format, claim = next(each for each in claims if each[1])
    if isinstance(claim, Parsed):
        return format, claim
    if format == "arcs" and table.hint in _SEPARATED:
        return table.hint, _parse(format, table, options)
    is_named = format == table.hint and format in ("arcs", "adjlist")  # .edgelist is as good as format="arcs"
    with guessing(format) if format == "cards" else nullcontext():
        return format, _parse(format, table, options._replace(format=format if is_named else None))


def _parse(format: str, table: Table, options: Options) -> Parsed:
    module = module_of(format)
    if hasattr(module, "parse_table"):
        return cast("Parsed", module.parse_table(table, options))
    return cast("Parsed", module.parse(table.text, options))


def _is_json(table: Table, _: Options) -> bool:
    """Whether the text is JSON, whole or damaged, and no literal of another language."""
    if table.is_numbers or not (opening := re.match(_JSON, table.start)):
        return False
    if opening[1] and not re.search(_PYTHON_OR_JAVASCRIPT, table.start):
        return True
    import json

    start, decoder, at = table.start.decode(errors="ignore"), json.JSONDecoder(), 0
    is_cut = len(table.start) < len(table.text)
    try:
        while value := re.compile(r"\S").search(start, at):
            at = decoder.raw_decode(start, value.start())[1]
    except json.JSONDecodeError as error:
        is_at_cut = is_cut and (error.pos > len(start) - 10 or error.msg.startswith("Unterminated"))
        return is_at_cut and not re.search(rb"(,\s*+[]}]|;)[]}\s]*+\Z", table.text[-100:])
    except (RecursionError, ValueError):
        pass  # the reader of JSON says what is wrong
    return True


def _as_matrix(table: Table, options: Options) -> Parsed | None:
    """Too many rows for a square of so few cells spare the loading of its reader."""
    lines = [line for line in table.start.split(b"\n", SAMPLE_ROWS)[:-1] if line[:1].isalnum()]
    is_narrow = len(lines) > MAX_OPENING_ROWS + 2 + max(map(len, lines), default=0)
    if is_narrow or options.columns or options.metric:
        return None
    from pyhc.formats import matrix

    return matrix.recognised(table, options._replace(format=table.hint))


def _is_cards(table: Table, _: Options) -> bool:
    """A count above rows of three that start with 0 looks like cards, so then the pointers must add up."""
    if table.hint or not may_be_cards(table.text):
        return False
    if not re.match(_COUNTED_TRIPLES, table.start):
        return True
    n, *words = table.text.replace(b",", b" ").split()
    return len(n) < 9 and words[int(n) : int(n) + 1] == [b"%d" % (len(words) - int(n) - 1)]


def _as_points(table: Table, options: Options) -> Parsed | None:
    if (table.hint in ("arcs", "adjlist") or options.weight is not None) and not options.metric:
        return None
    from pyhc.formats import points

    return points.recognised(table, options)


def _is_adjlist(table: Table, _: Options) -> bool:
    if table.hint == "adjlist":
        return not re.search(rb"(?<![^\s,;:])[\[{]", without_comments(table.start))
    return b":" in table.start and bool(module_of("adjlist").has_colons(table.start))


def _is_plain_table(table: Table, _: Options) -> bool:
    """Whether the rows are arcs on their face, so that any punctuation lies within labels or titles."""
    rows = [cells for _, cells in table.body]
    if table.is_numbers and not re.search(rb"\d ?- ?\d|--", table.start):
        return table.hint != "matrix" or set(map(len, rows)) == {2}
    if table.fault or not rows or min(map(len, rows)) < 2:
        return False
    if any(re.match(_HALF_A_BRACKET, cell) for _, cells in table.sample for cell in cells[:3]):
        return False
    tails, heads = ({cells[column] for cells in rows} for column in (0, 1))
    if len(heads) == 1 and (arrow := min(heads)) in ARROWS:
        return _is_arc_a_row(table, arrow)
    if not table.separator and all("-" in cells for cells in rows):
        return False
    rows = [cells for _, cells in table.sample if len(cells) > 1]
    headers = ("".join(cells) for cells in rows[:5] if named_ends(cells))
    if not all(re.search(rf"[=:]\s*+[\[{{]|{_ARROW}", header) for header in headers):
        return True
    if any(re.search(_ARROW, cell) for cells in rows[len(rows) > 1 :] for cell in cells[:3]):
        return False
    link_up = {cells[0] for cells in rows} & {cells[1] for cells in rows}
    return bool(link_up) or all(map(_is_word, tails | heads))


def _is_arc_a_row(table: Table, arrow: str) -> bool:
    """Whether each row is ``a -> b`` and perhaps data, with no more successors and no other syntax."""
    lines, rows = zip(*(row for row in table.sample if not ARROWS.keys().isdisjoint(row[1])), strict=True)
    if any(cells[1:2] != [arrow] or not 2 < len(cells) == len(rows[0]) for cells in rows):
        return False
    ends = {cell for cells in rows for cell in cells[:3:2]}
    more = {cell for cells in rows for cell in cells[3:]}
    are_lists = more and len({cells[0] for cells in rows}) == len(rows) and may_extend(more, ends)
    has_syntax = any(re.search(r"^[\[{]|[,;:]$|^(?:NULL|null|None|nil)$", end) for end in ends)
    if are_lists or has_syntax or any(re.match(rf"[(\[:]|{_ARROW}", cell) for cell in more):
        return False
    text, start = table.text, table.offset_of(lines[0])
    if text.count(f" {arrow} ".encode(), start) == text.count(b"\n", start, -1) + 1:
        return True
    other_line = rb"\n(?![^\n]*?[ \t,;]%b[ \t,;]|[ \t]*+(?:[#%%\n]|//|\Z))" % arrow.encode()
    return not re.compile(other_line).search(text, start)


def _first_lines(table: Table) -> list[bytes]:
    """Without comments, quoted labels and dates."""
    start = re.sub(rb'"[^"\n]*+"|\b\d{4}-\d\d-\d\d\b', b"q", without_comments(table.start))
    return [line[:500] for line in start.split(b"\n") if line.strip()][:SAMPLE_ROWS]


def _is_facts(table: Table, _: Options) -> bool:
    lines = _first_lines(table)
    return 2 * sum(bool(re.match(_FACT, line)) for line in lines) > len(lines)


def _is_pairs(table: Table, _: Options) -> bool:
    """Whether the marks of pairs are on most lines, or a bracket opens the text."""
    lines = _first_lines(table)
    # Two words such as R-1 on most lines are names, if their halves do not link up as ends would.
    halves = [re.findall(rb"(\w++)-(\w++)", line) for line in lines]
    lefts, rights = ({pair[side] for pairs in halves for pair in pairs} for side in (0, 1))
    if lefts.isdisjoint(rights) and 2 * sum(len(pairs) == 2 for pairs in halves) > len(lines) > 1:
        lines = [re.sub(rb"\b-\b", b"", line) for line in lines]
    has_pairs = 2 * sum(bool(re.search(_PAIR, line)) for line in lines) >= len(lines) > 0
    return has_pairs or any(re.search(_OPENS_LIST, line) for line in lines[:5] + lines[-1:])


# A test that must read the whole table to be sure hands over the graph.
_ORDER: list[tuple[str, Callable[[Table, Options], Parsed | bool | None]]] = [
    ("json", _is_json),
    ("matrix", _as_matrix),
    ("cards", _is_cards),
    ("points", _as_points),
    ("arcs", lambda _, options: bool(options.columns)),
    ("adjlist", _is_adjlist),
    ("arcs", _is_plain_table),
    ("facts", _is_facts),
    ("pairs", _is_pairs),
    ("matrix", lambda table, _: table.hint == "matrix"),
    ("json", lambda table, _: table.hint == "json"),
    ("arcs", lambda *_: True),
]
