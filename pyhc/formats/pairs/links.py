"""Settles what a line with arrows means, where it is more than one pair."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise

from pyhc.formats.nested.values import Group, Link, label_of
from pyhc.formats.pairs.statements import as_plain
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.likeness import may_extend
from pyhc.formats.parsing.successor_lists import first_and_last, shape_of
from pyhc.formats.tables.rows import SAMPLE_ROWS, is_number

QUOTE_THEM = "quote the labels, and put a weight after ':'"

_DOUBT = "{} may be a successor, a weight or part of a label: write 'a -> [b, c]', or " + QUOTE_THEM
_END_OF_LIST = {"NULL", "null", "None", "nil"}


def settle_what_follows(links: list[Link]) -> None:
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
        if are_weights and has_a_line_a_vertex and are_vertices and name not in vertices:
            raise Fault(link.line, _DOUBT.format(shown(name)))
        if are_weights and not (has_a_line_a_vertex and are_vertices):
            link.weight, link.more = name, []
        elif not (name in vertices or _are_alike(name, str(link.head))) or (
            is_number(name) and not has_a_line_a_vertex
        ):
            raise Fault(link.line, _DOUBT.format(shown(name)))


def _are_alike(name: str, other: str) -> bool:
    return name.isdigit() == other.isdigit() and (name.isdigit() or len(name) == len(other) == 1)


def check_chains(links: list[Link], *, has_dashes: bool) -> None:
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
        raise Fault(
            chained.line, f"{shown(middle)} may be part of a name with a hyphen: write '--' for an edge"
        )
