"""Refuses labels that look like something else: syntax, a missing value, a measurement or a stray word.

Any text may name a vertex, so such a label stands if it is quoted, or if one of its kind is both a tail
and a head, as no piece of syntax would be.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import cast

import numpy as np

from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.text.fields import line_at

_SIGNS = r"-=:|&*+.?/\\<>~{}\u2010-\u2015\u2190-\u22ff\u2794-\u27ff"  # with dashes, arrows and operators
# What a label seems to be, and the pattern of the whole of it. One of these is enough.
_SYNTAX = {
    "holds an arrow": r".*?(?:->|<-|=>|--|[→←↔]).*|\w++>\w++",
    "has half a pair of brackets": r"[^][(){}⟨⟩]*+(?:[(\[{⟨][^])}⟩]*+|[])}⟩][^(\[{⟨]*+)",
    "ends in punctuation": r".*[,;:]|.*\)\.|\d++\.",
    "is punctuation or markup": rf"[{_SIGNS}]++|[<|].*|[-*•] .*|\\[a-z]++|\w++ ?=.*|[\"'].*[^\"']",
    "stands for a missing value": r"(?i:n/?a|nan|null|nil|none)|#[A-Z/0]++[!?]?",
    "is a heading or a joining word": r"(?i:from|to)|and",
}
# These pass for odd names, unless a third of the labels are so and none comes again.
_DATA = {
    "is a measurement, or a pair": r"(?!\d{4}-\d\d-\d\d$|\d++(?:\.\d++){2,}$)"  # no date or address
    r"[-+]?\d++(?:[-.,:;/| \t]++\d++)++(?:[eE][-+]?\d++)?|\w ?[:,; ] ?\w|[^\W\d] ?- ?[^\W\d]"
    r"|([^\W\d]++)\d++ ?- ?\1\d++",
    "is a pair": r"\w*+[(\[{][^, ]*+[, ].*[])}]",
}
_HALVES = r"(\w++) ?[-:;,\u2013\u2014] ?(\w++):?"
_BETWEEN_LABELS = re.compile(r"[,;|]|\.$|\[.*\]$|\([\d.]++\)$")
_ODD_WORDS = frozenset(["na", "nan", "null", "nil", "none", "from", "to", "and"])
_LONGEST = 200  # characters of a label that are looked at
_SAMPLE = 1000  # labels that are looked at, from each end of the file


def check_labels(parsed: Parsed, text: bytes, advice: str, *, are_named: bool = False) -> None:
    """``advice`` is the way to have them taken as they are. A header that names the ends vouches for data."""
    if not isinstance(parsed.labels[0], str):
        return
    names = cast("Sequence[str]", parsed.labels)
    tails, heads = parsed.ends.T
    is_arc = tails != heads  # a loop vouches for nothing
    as_tail, as_head = (np.bincount(column[is_arc], minlength=len(names)) for column in (tails, heads))
    is_through = (as_tail > 0) & (as_head > 0)
    if is_through.all():
        return
    one_way, through = np.flatnonzero(~is_through).tolist(), np.flatnonzero(is_through).tolist()
    sample = list(dict.fromkeys(one_way[:_SAMPLE] + one_way[-_SAMPLE:] + through[: 2 * _SAMPLE]))
    kinds = list(_kinds({at: names[at][:_LONGEST] for at in sample}, are_named))
    if through and 3 * sum(names[at].isdigit() for at in sample) >= 2 * len(sample) - 2:
        # Among numbers, a word that starts one row and comes nowhere else is a footer or a remark.
        lone = [at for at in sample if as_tail[at] == 1 > as_head[at] and re.match(r"[^\W\d]{3}", names[at])]
        kinds.append(("is a lone word among numbers", lone))
    known = {names[at] for at in sample}
    for at in one_way[:_SAMPLE]:
        parts = [part.strip() for part in _BETWEEN_LABELS.split(names[at][:_LONGEST])]
        parts = parts if len(parts) > 1 or as_tail[at] else parts[0].split()
        if len(parts) > 1 and parts[0] and known.issuperset(filter(None, parts)):
            as_lists = "if they are successors, unquote them and use format='adjlist' (--format adjlist); "
            advice = as_lists * (len(list(filter(None, parts))) > 1 and not as_tail[at]) + advice
            raise _doubt(names[at], "is made of other labels and punctuation", text, advice)
    for seems, suspects in kinds:
        bare = (names[at] for at in suspects[:10] if not _is_quoted(names[at], text))
        is_vouched = is_through[suspects] | ((as_tail + as_head)[suspects] > 1) * (seems in _DATA)
        if not is_vouched.any() and (name := next(bare, None)):
            raise _doubt(name, seems, text, advice)


def _doubt(name: str, seems: str, text: bytes, advice: str) -> Fault:
    word = re.escape(name[:_LONGEST].encode())
    found = re.search(rb"%b(?!\w)(?<!\w%b)" % (word, word), text)
    line = line_at(text, found.start()) if found else None
    return Fault(line, f"{shown(name)} {seems}, so it may be no vertex: {advice}")


def _kinds(names: dict[int, str], are_named: bool) -> Iterator[tuple[str, list[int]]]:
    """Each kind of doubtful label, with the positions of those that are of it."""
    odd = {at: name for at, name in names.items() if not name.isalnum() or name.lower() in _ODD_WORDS}
    for seems, pattern in (_SYNTAX if are_named else _SYNTAX | _DATA).items() if odd else ():
        matches = re.compile(pattern).fullmatch
        suspects = [at for at, name in odd.items() if len(name) < _LONGEST and matches(name)]
        if seems in _SYNTAX or 3 * len(suspects) > len(names):
            yield seems, suspects
    # Labels such as Oslo-Rome and Rome-Bern are themselves pairs, if their halves link up.
    pairs = {at: match for at, name in odd.items() if (match := re.fullmatch(_HALVES, name))}
    link_up = {pair[1] for pair in pairs.values()} & {pair[2] for pair in pairs.values()}
    if link_up and 3 * len(pairs) > len(names) and not are_named:
        yield "is a pair", list(pairs)


def _is_quoted(name: str, text: bytes) -> bool:
    forms = '"' + name.replace('"', '""') + '"', f"'{name}'", f"“{name}”"
    return any(form.encode() in text for form in forms)


def check_phrases(parsed: Parsed, advice: str) -> None:
    """Where blanks were taken to lie within names, refuse a name that seems to be a vertex and more."""
    names = list(map(str, parsed.labels))
    known, through = set(names), set(np.intersect1d(*parsed.ends.T).tolist())
    for at, name in enumerate(names):
        if " " in name and at not in through and not name.startswith("("):
            parts = name.partition(" ")[2], name.rpartition(" ")[0]
            if not known.isdisjoint(parts) or (not through and len(parsed.ends) > 1):
                raise Fault(None, f"{shown(name)} may be one vertex, or a vertex and more: {advice}")
