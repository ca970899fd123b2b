"""Refuses labels that look like something else: syntax, a missing value, a measurement or a stray word.

Any text may name a vertex, so such a label stands if it is quoted, or if one of its kind is both a tail
and a head, as no piece of syntax would be.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Integers
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.text.fields import line_at


class Kind(NamedTuple):
    seems: str
    pattern: str  # matches a whole label
    share: float = 0  # of the labels, below which they pass for odd names


_KINDS = [
    Kind("holds an arrow", r".*?(?:->|<-|=>|--|[→←↔]).*|\w+>\w+"),
    Kind("has half a pair of brackets", r"[^])}\n]*[(\[{][^])}\n]*+|[^(\[{\n]*[])}][^(\[{\n]*+"),
    Kind("ends in punctuation", r".*[,;:]|.*\)\.|\d+\."),
    Kind("is punctuation or markup", r"[-=:|&*+.?/\\]+|<.*|\w+ ?=.*|[\"'].*[^\"'\n]"),
    Kind("stands for a missing value", r"(?i:n/?a|nan|null|nil|none|<na>)|#[A-Z/0]+[!?]?"),
    Kind("is a heading", r"(?i:from|to)"),
    Kind("is a measurement, or a pair", r"[-+]?\d+(?:[-.,:;/| \t]+\d+)+(?:[eE][-+]?\d+)?|\w[-:,; ]\w", 1 / 3),
    Kind("is a pair", r"\w*[(\[{].*[, ].*[])}]", 1 / 3),
]
_HALVES = re.compile(r"(\w++) ?[-:;,\u2013\u2014] ?(\w++):?")
_PLAIN = bytes(range(128, 256)) + b"\n_0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
_ODD_WORDS = frozenset(["na", "nan", "null", "nil", "none", "from", "to"])
_LONGEST = 200  # characters of a label that are looked at


def check_labels(labels: Sequence[Hashable], ends: Integers, text: bytes, advice: str) -> None:
    """``advice`` says how to have the labels taken as they are."""
    if not labels or not isinstance(labels[0], str):
        return
    names: Sequence[str] = labels  # type: ignore[assignment]
    as_tail, as_head = (np.bincount(column, minlength=len(names)) for column in ends.T)
    is_through = (as_tail > 0) & (as_head > 0)

    def refuse(suspects: list[int], seems: str) -> None:
        bare = (names[at] for at in suspects[:10] if not _is_quoted(names[at], text))
        if not is_through[suspects].any() and (name := next(bare, None)):
            found = re.search(rb"(?<!\w)%b(?!\w)" % re.escape(name[:_LONGEST].encode()), text)
            line = line_at(text, found.start()) if found else None
            raise Fault(line, f"{shown(name)} {seems}, so it may be no vertex: {advice}")

    joined = "\n".join(names)
    if joined.encode().translate(None, _PLAIN) or not joined.isascii():
        odd = [at for at, name in enumerate(names) if not name.isalnum() or name.lower() in _ODD_WORDS]
    elif _ODD_WORDS.isdisjoint(joined.lower().split("\n")):
        odd = []
    else:
        odd = [at for at, name in enumerate(names) if name.lower() in _ODD_WORDS]
    if not is_through.all():
        sample = sorted(odd, key=is_through.__getitem__) if len(odd) < 2000 else odd[:1000] + odd[-1000:]
        for seems, pattern, share in _KINDS if odd else ():
            matches = re.compile(pattern).fullmatch
            suspects = [at for at in sample if matches(names[at][-_LONGEST:])]
            if len(suspects) * len(odd) > share * len(names) * len(sample):
                refuse(suspects, seems)

    # Labels such as Oslo-Rome and Rome-Bern are themselves pairs, if their halves link up.
    halves = {at: _HALVES.fullmatch(names[at][:_LONGEST]) for at in odd[:1000]}
    pairs = {at: match.groups() for at, match in halves.items() if match}
    if 3 * len(pairs) > min(len(names), 1000) and {tail for tail, _ in pairs.values()} & {
        head for _, head in pairs.values()
    }:
        refuse(list(pairs), "is a pair")

    # Among numbers, a word that starts one row and comes nowhere else is a footer or a remark.
    once = np.flatnonzero((as_tail == 1) & (as_head == 0))[-100:].tolist()
    strays = [at for at in once if names[at][:3].isalpha() and len(names[at]) > 2]
    if strays and 3 * sum(map(str.isdigit, names)) >= 2 * len(names) - 2 and is_through.any():
        refuse(strays, "is a lone word among numbers")


def check_phrases(labels: Sequence[Hashable], ends: Integers, advice: str) -> None:
    """Where blanks were taken to lie within names, refuse a name that seems to be a vertex and more."""
    names = list(map(str, labels))
    known, through = set(names), set(np.intersect1d(*ends.T).tolist())
    for at, name in enumerate(names):
        if " " in name and at not in through and not name.startswith("("):
            parts = name.partition(" ")[2], name.rpartition(" ")[0]
            if not known.isdisjoint(parts) or (not through and len(ends) > 1):
                raise Fault(None, f"{shown(name)} may be one vertex, or a vertex and more: {advice}")


def _is_quoted(name: str, text: bytes) -> bool:
    forms = '"' + name.replace('"', '""') + '"', f"'{name}'", f"“{name}”"
    return any(form.encode() in text for form in forms)


def lists_neighbours(rows: Sequence[Sequence[object]]) -> bool:
    """Whether row i holds j just when row j holds i, with the rows numbered from 0 or from 1."""
    for first in 0, 1:
        pairs = [(str(at), str(cell)) for at, row in enumerate(rows, first) for cell in row]
        distinct = {(tail, head) for tail, head in pairs if tail != head}
        if len(pairs) == len(distinct) > 2 and all((head, tail) in distinct for tail, head in pairs):
            return True
    return False
