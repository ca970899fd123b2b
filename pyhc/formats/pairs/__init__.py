"""Pairs as people type them: ``1->2``, chains, ``(1, 2)``, and the lists of Python and Mathematica."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise

from pyhc.formats.catalogue import START_BYTES
from pyhc.formats.nested import graph_in
from pyhc.formats.nested.values import Group, Link, label_of
from pyhc.formats.pairs.statements import as_plain, document
from pyhc.formats.pairs.syntax import ARROW, Parser
from pyhc.formats.parsing.collector import check_value_count
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.likeness import first_and_last, may_extend, shape_of
from pyhc.formats.parsing.odd_labels import check_labels, check_phrases
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import split_preamble, without_comments
from pyhc.formats.tables.rows import SAMPLE_ROWS, is_number

_CODE = re.compile(  # imports, and all of a declaration but its name
    r"(?m)^(?:from [\w.]++ )?import [\w., ]++$"
    r"|^(?:(?:const|var|let|static|int|double|float|bool)(?:\[\])*+[ ]++){1,3}(\w++)(?:\[\w*+\])*+(?=[ ]*+=)"
)
_IN_ANGLES = re.compile(r"""(?<![\w"'])[<⟨](\w++, ?\w++)[>⟩]""")
_SPACED_DASH = r"(?<=\s)[-\u2013\u2014](?=\s)"
_DASH = rf"""{_SPACED_DASH}|(?<=[\w)"'])[-\u2013\u2014](?=[\w("'])"""
_TUPLE_OR_EXPONENT = re.compile(r"[\[{][^-\n]{1,80},|\(.{1,80},|\de-\d")
_PHRASE = r"[^\W\d][\w.']*+(?:[ ][\w.']++){1,9}"

_QUOTE_THEM = "quote the labels, and put a weight after ':'"
_END_OF_LIST = {"NULL", "null", "None", "nil"}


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
        _check_chains(parser.links, has_dashes=_DASH in link)
    _settle_what_follows(parser.links)
    parsed = graph_in(as_plain(value), options)
    if is_spaced:
        check_phrases(parsed, _QUOTE_THEM)
    if not options.format and not str(parsed.labels[0]).startswith("("):
        check_labels(parsed, text, "quote it if it is one")
    return preamble.applied(parsed)


def _link_in(start: str) -> str:
    """The pattern of what joins two vertices. A hyphen does so only where nothing else does."""
    if re.search(ARROW, start):
        return f"{ARROW}|{_SPACED_DASH}"
    return ARROW if _TUPLE_OR_EXPONENT.search(start) else f"{ARROW}|{_DASH}"


def _settle_what_follows(links: list[Link]) -> None:
    """Decide whether what follows ``a -> b`` on its line is more successors of a, or a weight."""
    for link in links:
        if len(link.more) == 1 and isinstance(link.more[0], Group):
            if isinstance(extra := as_plain(link.more[0]), dict):  # a -> b [weight=5]
                link.weight, link.more = extra, []
            elif len(extra) == 1:  # a -> b (5)
                link.weight, link.more = extra[0], []
    more = [(link, label_of(item, link.line)) for link in links for item in link.more]
    if not more:
        return
    tails = {label_of(link.tail, link.line) for link in links}
    vertices = tails | {link.head for link in links if isinstance(link.head, str)}
    has_a_line_a_vertex = len(tails) == len(links)
    are_vertices = all(name not in (link.tail, link.head) for link, name in more)
    are_vertices &= may_extend({name for _, name in more}, vertices)
    are_weights = all(len(link.more) == 1 for link in links) and all(is_number(name) for _, name in more)
    if has_a_line_a_vertex and not are_weights:
        sample = first_and_last(links, SAMPLE_ROWS)
        rows = [list(map(str, (link.tail, link.head, *link.more))) for link in sample]
        if shape := shape_of(rows, len(links), has_vertex=True):
            advice = "if every number is a vertex, write '1 -> [2, 3]'"
            raise Fault(links[0].line, f"these seem to be {shape}; {advice}")
    for link, name in more:
        may_be_vertex = name in vertices or (not are_weights and _are_alike(name, str(link.head)))
        if are_weights and not (has_a_line_a_vertex and are_vertices):
            link.weight, link.more = name, []
        elif not may_be_vertex or (is_number(name) and not has_a_line_a_vertex):
            doubt = "may be a successor, a weight or part of a label: write 'a -> [b, c]'"
            raise Fault(link.line, f"{shown(name)} {doubt}, or {_QUOTE_THEM}")


def _are_alike(name: str, other: str) -> bool:
    return name.isdigit() == other.isdigit() and (name.isdigit() or len(name) == len(other) == 1)


def _check_chains(links: list[Link], *, has_dashes: bool) -> None:
    """Refuse chains that may be linked lists of successors, captioned arrows, or names with hyphens."""
    if not (chained := next((link for link in links if link.continues), None)):
        return
    starts = [str(link.tail) for link in links if not link.continues]
    if len(set(starts)) == len(starts) > 1 and {str(link.head) for link in links} <= {*starts, *_END_OF_LIST}:
        raise Fault(
            chained.line,
            "each line may be a chain of arcs, or a vertex and its successors: use format='pairs' or"
            " format='adjlist' (--format)",
        )
    times = Counter(str(end) for link in links for end in (link.tail, link.head))
    for before, link in pairwise(links):
        if link.continues and link.is_directed > before.is_directed and times[str(link.tail)] == 2:
            cause = "may be a vertex or the caption of an arrow: delete it, or write one pair a line"
            raise Fault(link.line, f"{shown(str(link.tail))} {cause}")
    middle = str(chained.tail)
    if has_dashes and len(starts) > 1 and len(middle) > 2 and not any(map(str.isdigit, middle)):
        cause = "may be part of a name with a hyphen: write '--' for an edge"
        raise Fault(chained.line, f"{shown(middle)} {cause}")
