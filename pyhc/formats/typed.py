"""Tells apart the formats that have no signature, since people type them as they please.

Each of their parsers accounts for every token or refuses the text, so the first that takes it is right.
"""

from __future__ import annotations

import re
from contextlib import suppress

from pyhc.formats import adjlist, matrix
from pyhc.formats.catalogue import START_BYTES, guessing, has_signature, module_of
from pyhc.formats.parsing.faults import Fault, TooLarge
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.tables.rows import SAMPLE_ROWS

_TABLES = ("arcs", "csv", "tsv")
_JSON = re.compile(rb'\s*+(?:((?:\[\s*+)?\{\s*+")|\[\s*+[\["])')
_COUNTED_TRIPLES = re.compile(rb"\s*+\d++(?:\s++\d++[ ,]++\d++[ ,]++[\d.]++(?=[ \t]*+(?:\n|\Z))){3}")
_COMMENT = re.compile(rb"(?m)(?:^|(?<=\s))(?:#|%|//).*")
_QUOTED = re.compile(rb'"[^"\n]*+"')
_FACT = re.compile(rb"[ \t]*+(?!add|c\()[a-z]\w*+ ?\([^()]*+\)(?:\.|\s*+$|(?<=\)) [a-z])")
_OPENS_LIST = re.compile(rb"[=:(]\s*+[\[{]|^\s*+[\[{]|^[\w.]++[\[(][\[{]")
_PAIR = re.compile(
    rb"""(?x) ->|<-|--|=>|\w>\w|\w[ ]-[ ]\w|\xe2[\x86\x87\x9e\x9f]|\xef\x8f|\\\[  # arrows
        | ^\s*+[\w.]*+[(\[{] | [=:]\s*+[\w.]*+[(\[{]
        | (?:^|[,;:])\s*+\w++[ ]?(?:-|\xe2\x80[\x93\x94])[ ]?\w++\s*+(?:$|[-,;:]|\w++-\w|[\d.]++$)"""
)


def parse(text: bytes, options: Options, by_name: str | None = None) -> tuple[str, Parsed]:
    """The format and the graph. The file's name, or a kind of table in ``options``, is only a hint."""
    hint, unhinted = options.format or by_name, options._replace(format=None)
    if json := _JSON.match(text):
        from pyhc.formats.json_graph import NotJson

        try:
            return "json", module_of("json").parse(text, unhinted)
        except NotJson as fault:
            if json[1] and not re.search(rb"'|,\s*+[]}]|True|False|\(|//", text[:START_BYTES]):
                raise fault from None

    if not options.columns and (parsed := matrix.recognised(text, options._replace(format=hint))):
        return "matrix", parsed
    if not hint and has_signature(text, "cards"):
        # A count above weighted arcs from 0 starts as cards do.
        with suppress(Fault) if _COUNTED_TRIPLES.match(text) else guessing("cards"):
            return "cards", module_of("cards").parse(text, unhinted)
    if not options.columns and hint != "adjlist" and adjlist.has_colons(text):
        return "adjlist", adjlist.parse(text, unhinted)
    format = hint if hint in (*_TABLES, "adjlist") else "arcs"
    try:
        return format, module_of(format).parse(text, options._replace(format=format))
    except Fault as fault:
        other = _by_punctuation(text) or (hint if hint in ("matrix", "json") else None)
        if not other or isinstance(fault, TooLarge) or options.columns:
            raise
    return other, module_of(other).parse(text, unhinted)


def _by_punctuation(text: bytes) -> str | None:
    """The format whose marks are on most lines, or whose bracket opens the text."""
    start = _QUOTED.sub(b"q", _COMMENT.sub(b"", text[:START_BYTES]))
    lines = [line[:500] for line in start.split(b"\n") if line.strip()][:SAMPLE_ROWS]
    if 2 * sum(bool(_FACT.match(line)) for line in lines) > len(lines):
        return "facts"
    has_pairs = 2 * sum(bool(_PAIR.search(line)) for line in lines) >= len(lines) > 0
    return "pairs" if has_pairs or any(map(_OPENS_LIST.search, lines[:5] + lines[-1:])) else None
