"""Pairs as people type them: ``1->2``, chains, ``(1, 2)``, and the lists of Python and Mathematica."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from pyhc.formats.catalogue import START_BYTES
from pyhc.formats.parsing.doubts import check_labels, check_phrases
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.nested import graph_in, role_of
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import split_preamble
from pyhc.formats.parsing.records import label_of
from pyhc.formats.tables.rows import is_number
from pyhc.formats.text.literals import ARROW, DASH, Entry, Group, Link, Parser

_COMMENT = re.compile(r"(?m)(?:^|(?<=\s))(?:#|%|//).*")
_DECLARATION = re.compile(
    r"(?m)^(?:(?:const|var|let|static|int|double|float|bool)(?:\[\])*+[ ]++){1,3}(\w++)(?:\[\w*+\])*+"
)
_IMPORT = re.compile(r"(?m)^(?:from [\w.]++ )?import [\w., ]++$")
_is_wrapper = re.compile(r"(?i)[\w.]*(?:graph|array|matrix|list|set|view|edges|edges_from)").fullmatch
_QUOTE = "quote the labels, and put a weight after ':'"


def parse(text: bytes, options: Options) -> Parsed:
    source = _DECLARATION.sub(r"\1", _IMPORT.sub("", text.decode()))
    start = _COMMENT.sub("", source[:START_BYTES])
    has_arrows = bool(re.search(ARROW, start))
    has_dashes = (
        not has_arrows
        and bool(re.search(DASH, start))
        and not re.search(r"[(\[{][^-\n]{1,80},|\de-\d|\(.{1,80},", start)
    )
    link = f"{ARROW}|{DASH}" if has_dashes else rf"{ARROW}|(?<=\s)-(?=\s)" if has_arrows else ARROW
    preamble, source = split_preamble(source, rf"{link}|[\[{{=]|\(.{{0,80}},|^\(|^\w+:")
    # A name of several words shows itself at the start of a line or of a tuple.
    phrase = r"[^\W\d][\w.']*+(?:[ ][\w.']++){1,9}"
    spaced = bool(
        re.search(rf"(?m)^[ \t]*+{phrase}[ ]*+(?:{link})|\({phrase},|,[ ]?{phrase}\)", source[:START_BYTES])
    )

    parser = Parser(source, link, spaced=spaced)
    value = _document(parser.statements())
    _check_chains(parser.links, options, has_dashes)
    _settle_what_follows(parser.links)
    parsed = graph_in(_plain(value), options)
    if spaced:
        check_phrases(parsed.labels, parsed.ends, _QUOTE)
    if not options.format:
        names = [
            name[1:] if isinstance(name, str) and name.startswith("(") else name for name in parsed.labels
        ]
        check_labels(
            [re.sub(r", |\)$", "", name) if isinstance(name, str) else name for name in names],
            parsed.ends,
            text,
            "quote it if it is one",
        )
    return preamble.applied(parsed)


def _document(statements: Iterable[Group]) -> Any:
    """The items of all lines as one list or, if lines start with ``name =`` or ``name:``, a dict of lists."""
    unnamed = section = Group(1)
    sections: dict[str, Group] = {}
    tuple_rows = []
    for items in statements:
        if isinstance(entry := items[0], Entry) and (
            isinstance(entry.key, str) or _is_bare_list(entry.value)
        ):
            if (key := label_of(entry.key, entry.line)) in sections:
                raise Fault(entry.line, f"{shown(key)} is given a second time")
            section = sections[key] = Group(entry.line)
            items[:1] = [] if entry.value is None else [entry.value]
        elif (
            sections and len(section) == 1 and not isinstance(section[0], Link) and not _is_tuple(section[0])
        ):
            section = unnamed  # an assignment is over, whereas a heading goes on
        if (
            items
            and isinstance(first := items[0], Link)
            and not any(isinstance(item, Link) for item in items[1:])
        ):
            first.more, items[1:] = items[1:], []
        elif not sections and len(items) == 1 and isinstance(items[0], str):
            raise Fault(
                items.line, f"expected a pair, not {shown(items[0])}: for a vertex with no arc, add '->'"
            )
        if len(items) > 1 and all(map(_is_tuple, items)):
            tuple_rows.append(items)
        section += items
    _check_tuple_rows(tuple_rows)
    if not sections:
        return _sole(unnamed)
    if unnamed:
        sections["pairs"] = unnamed
    are_fields = (
        any(role_of(key) for key in sections if key not in ("a", "e", "n", "v") or len(sections) < 3)
        or len(sections) == 1
    )
    return {key: _sole(items, are_fields and role_of(key) != "vertices") for key, items in sections.items()}


def _is_tuple(item: Any) -> bool:
    return (
        isinstance(item, Group)
        and item.opener == "("
        and not item.name
        and all(isinstance(part, str) for part in item)
    )


def _is_bare_list(value: Any) -> bool:
    return isinstance(value, Group) and value.opener == "[" and not value.name


def _sole(items: Group, may_be_label: bool = False) -> Any:
    """The list that is the only item, or else the items."""
    if len(items) != 1 or isinstance(items[0], Link | Entry) or _is_tuple(items[0]):
        return items
    return items[0] if may_be_label or not isinstance(items[0], str) or items[0].isdigit() else items


def _plain(value: Any) -> Any:
    """The value with dicts for its groups of entries, and without the calls that wrap it."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if not isinstance(value, Group) or all(isinstance(item, str) for item in value):
        return value
    if _is_wrapper(value.name) and (lists := [item for item in value if isinstance(item, Group)]):
        fields = {
            item.key: item.value for item in value if isinstance(item, Entry) and isinstance(item.key, str)
        }
        if (
            value.name.split(".")[-1].lower() in ("graph", "multigraph", "digraph", "multidigraph")
            and value.opener == "("
        ):
            fields.setdefault("directed", "di" in value.name.lower())
        for option in value:
            if (
                isinstance(option, Link)
                and option.tail == "EdgeWeight"
                and len(option.head) == len(lists[-1])
            ):
                for link, weight in zip(lists[-1], option.head, strict=True):
                    if isinstance(link, Link):
                        link.weight = weight
        if len(lists) > 2:
            raise Fault(
                value.line, f"expected one list of pairs in {shown(value.name)}, perhaps after the vertices"
            )
        return _plain(fields | dict(zip(("contents", "vertices"), reversed(lists), strict=False)))
    if all(isinstance(item, Entry) for item in value) and (
        any(isinstance(item.value, Group) for item in value)
        or all(isinstance(item.key, str) for item in value)
    ):
        entries = {label_of(item.key, item.line): _plain(item.value) for item in value}
        if len(entries) < len(value):
            raise Fault(value.line, "a key comes twice in these brackets")
        return entries
    value[:] = map(_plain, value)
    return value


def _settle_what_follows(links: list[Link]) -> None:
    """Decide whether the labels after ``a -> b`` on a line are more successors of a, or a weight."""
    followed = [link for link in links if link.more]
    if not followed:
        return
    for link in followed:  # a -> b (5), a -> b [weight=5]
        if (
            len(link.more) == 1
            and isinstance(extra := link.more[0], Group)
            and (len(extra) == 1 or isinstance(_plain(extra), dict))
        ):
            link.weight, link.more = extra[0] if isinstance(extra[0], str) else _plain(extra), []
    followed = [link for link in followed if link.more]
    tails = [label_of(link.tail, link.line) for link in links]
    vertices = {*tails, *(link.head for link in links if isinstance(link.head, str))}
    more = [(link, label_of(item, link.line)) for link in followed for item in link.more]
    has_a_line_a_vertex = len(set(tails)) == len(tails)
    are_successors = has_a_line_a_vertex and all(
        name in vertices and name not in (link.tail, link.head) for link, name in more
    )
    if (
        len(more) == len(followed) == len(links)
        and all(is_number(name) for _, name in more)
        and not are_successors
    ):
        for link, name in more:
            link.weight, link.more = name, []
        return
    for link, name in more:
        is_alike = name.isdigit() == str(link.head).isdigit() and (
            name.isdigit() or len(name) == len(link.head) == 1
        )
        if not (name in vertices or is_alike) or (is_number(name) and not has_a_line_a_vertex):
            raise Fault(
                link.line,
                f"{shown(name)} may be a successor, a weight or part of a label: write 'a -> [b, c]', or"
                f" {_QUOTE}",
            )


def _check_chains(links: list[Link], options: Options, has_dashes: bool) -> None:
    """Refuse chains that may be linked lists of successors, or names with hyphens."""
    firsts = {link.line: link for link in reversed(links)}
    chained = next(
        (
            link
            for before, link in pairwise(links)
            if link.tail is before.head and link.line == before.line and isinstance(link.tail, str)
        ),
        None,
    )
    if not chained or options.format:
        return
    starts = [str(link.tail) for link in firsts.values()]
    ends = {str(link.head) for link in links} - {"NULL", "null", "None", "nil"}
    if len(set(starts)) == len(starts) > 1 and ends <= set(starts):
        raise Fault(
            chained.line,
            "each line may be a chain of arcs, or a vertex and its successors: use format='pairs' or"
            " format='adjlist' (--format)",
        )
    if has_dashes and len(firsts) > 1 and len(chained.tail) > 2 and not any(map(str.isdigit, chained.tail)):
        raise Fault(
            chained.line, f"{shown(chained.tail)} may be part of a name with a hyphen: write '--' for an edge"
        )


def _check_tuple_rows(rows: list[Group]) -> None:
    """Tuples that come again and again on other lines are vertices, such as the cells of a grid."""
    labels = [label_of(item) for row in rows for item in row]
    if len(rows) > 1 and 4 * len(set(labels)) <= 3 * len(labels):
        raise Fault(
            rows[0].line,
            "the tuples may be pairs or vertices: write one pair a line, or '->' between two vertices, or use"
            " format='adjlist' (--format adjlist)",
        )
