"""Pairs as people type them: ``1->2``, chains, ``(1, 2)``, and the lists of Python and Mathematica."""

from __future__ import annotations

import re

from pyhc.formats.catalogue import START_BYTES
from pyhc.formats.nested import graph_in
from pyhc.formats.pairs.links import QUOTE_THEM, check_chains, settle_what_follows
from pyhc.formats.pairs.statements import as_plain, document
from pyhc.formats.pairs.syntax import ARROW, Parser
from pyhc.formats.parsing.collector import check_value_count
from pyhc.formats.parsing.odd_labels import check_labels, check_phrases
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import split_preamble, without_comments

_CODE = re.compile(  # imports, and all of a declaration but its name
    r"(?m)^(?:from [\w.]++ )?import [\w., ]++$"
    r"|^(?:(?:const|var|let|static|int|double|float|bool)(?:\[\])*+[ ]++){1,3}(\w++)(?:\[\w*+\])*+(?=[ ]*+=)"
)
_IN_ANGLES = re.compile(r"""(?<![\w"'])[<⟨](\w++, ?\w++)[>⟩]""")
_SPACED_DASH = r"(?<=\s)[-\u2013\u2014](?=\s)"
_DASH = rf"""{_SPACED_DASH}|(?<=[\w)"'])[-\u2013\u2014](?=[\w("'])"""
_TUPLE_OR_EXPONENT = re.compile(r"[\[{][^-\n]{1,80},|\(.{1,80},|\de-\d")
_PHRASE = r"[^\W\d][\w.']*+(?:[ ][\w.']++){1,9}"


def parse(text: bytes, options: Options) -> Parsed:
    check_value_count(text, b",;>-\n([{", 4)
    source = _IN_ANGLES.sub(r"(\1)", _CODE.sub(r"\1", text.decode()))
    link = _link_in(without_comments(text[:START_BYTES]).decode(errors="ignore"))
    preamble, source = split_preamble(source, rf"{link}|[\[{{=]|\(.{{0,80}},|^[\w.]*+\(|^\w++:")
    # A name of several words shows itself at the start of a line, or in a tuple.
    phrase = rf"(?m)^[ \t]*+{_PHRASE}[ ]*+(?:{link})|\({_PHRASE},|,[ ]?{_PHRASE}\)"
    is_spaced = bool(re.search(phrase, source[:START_BYTES]))

    parser = Parser(source, link, is_spaced=is_spaced)
    value = document(parser.statements())
    if not options.format:
        check_chains(parser.links, has_dashes=_DASH in link)
    settle_what_follows(parser.links)
    parsed = graph_in(as_plain(value), options)
    if is_spaced:
        check_phrases(parsed, QUOTE_THEM)
    if not options.format and not str(parsed.labels[0]).startswith("("):
        check_labels(parsed, text, "quote it if it is one")
    return preamble.applied(parsed)


def _link_in(start: str) -> str:
    """The pattern of what joins two vertices. A hyphen does so only where nothing else does."""
    if re.search(ARROW, start):
        return f"{ARROW}|{_SPACED_DASH}"
    return ARROW if _TUPLE_OR_EXPONENT.search(start) else f"{ARROW}|{_DASH}"
