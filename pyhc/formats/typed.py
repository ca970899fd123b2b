"""Tells apart the formats that have no signature, since people type them as they please.

Each of their parsers accounts for every token or refuses the text, so the first that takes it is right.
"""

from __future__ import annotations

import re
from contextlib import suppress

from pyhc.formats.catalogue import START_BYTES, guessing, has_signature, is_numbers, module_of
from pyhc.formats.parsing.faults import Fault, TooLarge
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import MAX_OPENING_ROWS, without_comments
from pyhc.formats.tables.rows import SAMPLE_ROWS

_TABLES = ("arcs", "csv", "tsv")
# Most files need few of these patterns, so each is compiled only when it is used.
_JSON = rb'\s*+(?:((?:\[\s*+)?\{\s*+")|\[\s*+[\["])'
_PYTHON_OR_JAVASCRIPT = rb"'|,\s*+[]}]|True|False|\(|//"
_COUNTED_TRIPLES = rb"\s*+\d++(?:\s++\d++[ ,]++\d++[ ,]++[\d.]++(?=[ \t]*+(?:\n|\Z))){3}"
_FACT = rb"[ \t]*+(?!add|c\()[a-z]\w*+ ?\([^()]*+\)(?:\.|\s*+$| [a-z])"
_OPENS_LIST = rb"[=:(]\s*+[\[{]|^\s*+[\[{]|^[\w.]++[\[(][\[{]"
_PAIR = rb"""(?x) ->|<-|--|=>|\w>\w|\w[ ]-[ ]\w|\xe2[\x86\x87\x9e\x9f]|\xef\x8f|\\\[  # arrows
    | ^\s*+[\w.]*+[(\[{] | ^<\w++, | [=:]\s*+[\w.]*+[(\[{]  # brackets
    | (?:^|[,;:])\s*+[\w\x80-\xe1]++(?:-|[ ]?\xe2\x80[\x93\x94][ ]?)[\w\x80-\xe1]++  # a dash
      \s*+(?:$|[-,;:]|\w++-\w|[\d.]++$)"""


def parse(text: bytes, options: Options, by_name: str | None = None) -> tuple[str, Parsed]:
    """The format and the graph. The file's name, or a kind of table in ``options``, is only a hint."""
    hint, unhinted = options.format or by_name, options._replace(format=None)
    start = text[:START_BYTES]
    if not is_numbers(start) and (json := re.match(_JSON, start)):
        from pyhc.formats.json_graph import NotJson

        try:
            return "json", module_of("json").parse(text, unhinted)
        except NotJson as fault:
            if json[1] and not re.search(_PYTHON_OR_JAVASCRIPT, start):
                raise fault from None

    may_be_matrix = not options.columns and not _is_narrow(start)
    if may_be_matrix and (parsed := module_of("matrix").recognised(text, options._replace(format=hint))):
        return "matrix", parsed
    if not hint and has_signature(text, "cards"):
        # A count above weighted arcs from 0 starts as cards do.
        with suppress(Fault) if re.match(_COUNTED_TRIPLES, start) else guessing("cards"):
            return "cards", module_of("cards").parse(text, unhinted)
    if not options.columns and hint != "adjlist" and b":" in start and module_of("adjlist").has_colons(start):
        return "adjlist", module_of("adjlist").parse(text, unhinted)
    format = hint if hint in (*_TABLES, "adjlist") else "arcs"
    try:
        return format, module_of(format).parse(text, options._replace(format=format))
    except Fault as fault:
        other = _by_punctuation(start) or (hint if hint in ("matrix", "json") else None)
        if not other or isinstance(fault, TooLarge) or options.columns:
            raise
    return other, module_of(other).parse(text, unhinted)


def _is_narrow(start: bytes) -> bool:
    """Whether there are too many rows for a square of so few cells, which spares loading its reader."""
    lines = [line for line in start.split(b"\n", SAMPLE_ROWS)[:-1] if line[:1].isalnum()]
    return len(lines) > MAX_OPENING_ROWS + 2 + max(map(len, lines), default=0)


def _are_hyphenated_names(lines: list[bytes]) -> bool:
    """Whether most lines have two words such as ``R-1``, whose halves do not link up as ends would."""
    halves = [re.findall(rb"(\w++)-(\w++)", line) for line in lines]
    lefts, rights = ({pair[side] for pairs in halves for pair in pairs} for side in (0, 1))
    return lefts.isdisjoint(rights) and 2 * sum(len(pairs) == 2 for pairs in halves) > len(lines) > 1


def _by_punctuation(start: bytes) -> str | None:
    """The format whose marks are on most lines, or whose bracket opens the text."""
    start = re.sub(rb'"[^"\n]*+"|\b\d{4}-\d\d-\d\d\b', b"q", without_comments(start))
    lines = [line[:500] for line in start.split(b"\n") if line.strip()][:SAMPLE_ROWS]
    if 2 * sum(bool(re.match(_FACT, line)) for line in lines) > len(lines):
        return "facts"
    if _are_hyphenated_names(lines):
        lines = [re.sub(rb"\b-\b", b"", line) for line in lines]
    has_pairs = 2 * sum(bool(re.search(_PAIR, line)) for line in lines) >= len(lines) > 0
    return (
        "pairs" if has_pairs or any(re.search(_OPENS_LIST, line) for line in lines[:5] + lines[-1:]) else None
    )
