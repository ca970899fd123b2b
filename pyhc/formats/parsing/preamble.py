"""What the comments, titles and counts round a graph say of it: its size and its direction."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from pyhc.formats.parsing.faults import Fault, check_promise, check_size_at, shown
from pyhc.formats.parsing.labels import ordered
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.text.fields import count_in, line_at
from pyhc.formats.text.patterns import lazily

COMMENT_MARKERS = ("#", "%", "//")
MAX_OPENING_ROWS = 20  # of titles and header
HEADER_OPTION = "say which with header=True or False (--header, --no-header)"

is_count = re.compile(r"[0-9]{1,30}").fullmatch

_CLOSING_BYTES = 1 << 14
_VERTEX_COUNT = lazily(
    r"""(?ix) (?: (?:\b|_)(?:nodes|vertices|(?:node|vertex)[ _]count)[ \t]*+[:=]?
                | (?:^\W*+|[,;][ ]?)(?:n|\|?V\|?)[ \t]*+[:=] | ,[ ]order | ^(?:n|dimension)(?=\s++\d++$) )
              [ \t]*+(\d++(?:,\d{3})*+)(?![ \t]*+(?:[-,.]*+[ ]?\d++(?![ ](?:edges|arcs))|to\b))
            | (?<![\w.,-])(\d++(?:,\d{3})*+)[ ](?:nodes|vertices)\b(?![ ](?!and\b|with\b)[a-z])"""
)
_VERTEX_LIST = lazily(r"(?i)\W*+(?:nodes|vertices|V)[ \t]*+[:=](.++)")
_BARE_COUNTS = lazily(r"[#%][ \t]*+(\d{1,9})[ \t](\d{1,9})(?:[ \t](\2))?[ \t]*+")
_ARC_COUNT = lazily(r"(?i)^#[ \t]*+Nodes:[ \t]*+\d++[ \t]++Edges:[ \t]*+(\d+)")  # as SNAP writes it
_DIRECTION = lazily(
    r"(?i)\W*+(?:(?:an?|type|graph|simple|weighted|\d++)\W++){0,3}(?:(un)?directed\b(?:\W++(false|no|0)\b)?"
    r"|(sym) )"
)
_COUNTS = lazily(r"[0-9]{1,30}(?:[ \t,]++[0-9]{1,30})?")
_CAPTION = lazily(
    r"(?i)[\w ]{0,40}\b(?:graph|digraph|adjacency|title)\b[\w ]{0,40}:[\w .]*+"
    r"|(?:un)?directed\W++\w++|(?:n|nodes|vertices)\W++\d++;?"
)


class Preamble(NamedTuple):
    """The lines above the data, in the formats that are not tables."""

    text: str
    titles: list[tuple[int, str]]  # those that are no comments, each after its line

    def applied(self, parsed: Parsed, *, counts_vertices: bool = False) -> Parsed:
        """``counts_vertices`` says that a lone number cannot be that of the arcs."""
        for line, title in self.titles:
            if counts_vertices and is_count(title):
                parsed = with_vertices(parsed, int(title), line)
            elif _COUNTS.fullmatch(title):
                parsed = with_counts(parsed, list(map(int, re.findall(r"\d+", title))), line)
            elif _may_be_vertices(title, parsed.labels):
                raise Fault(line, f"{shown(title)} may be a title or hold a vertex: start a title with '#'")
        skipped = [f"skipped the line {shown(title)}" for _, title in self.titles]
        return as_stated(parsed._replace(notes=[*skipped, *parsed.notes]), self.text)


def split_preamble(text: str, syntax: str) -> tuple[Preamble, str]:
    """The preamble ends at the first line with the format's ``syntax``. The rest keeps its line numbers."""
    titles: list[tuple[int, str]] = []
    for line, match in enumerate(re.finditer(r"(?m)^.*", text), 1):
        words = match[0].strip()
        if not words.strip(",;") or words.startswith(COMMENT_MARKERS):
            continue
        if len(titles) == MAX_OPENING_ROWS or (re.search(syntax, words) and not _CAPTION.fullmatch(words)):
            return Preamble(text[: match.start()], titles), "\n" * (line - 1) + text[match.start() :]
        titles.append((line, words))
    return Preamble("", []), text


def without_comments(text: bytes) -> bytes:
    return re.sub(rb"(?<!\S)(?:#|%|//).*", b"", text)


def states_size(line: str) -> bool:
    return any(map(str.isalpha, line[:200])) and bool(_VERTEX_COUNT.search(line[:200]))


def _may_be_vertices(title: str, labels: Sequence[Hashable]) -> bool:
    names, words = list(map(str, labels)), re.findall(r"[^\s,;]+", title)
    if _CAPTION.fullmatch(title) or states_size(title) or _DIRECTION.match(title):
        return False
    if not re.search(r"[^\W\d]{3}", title) or (len(words[0]) > 1 and words[0] in names):
        return True
    return any(name[:3].isalpha() and len(name) > 2 and name.count(" ") >= len(words) - 1 for name in names)


def as_stated(parsed: Parsed, opening: str) -> Parsed:
    """The graph with the size and direction that its opening comments and titles state in words."""
    for line, words in enumerate(opening.split("\n") if opening else (), 1):
        parsed, words = _with_stated_vertices(parsed, words, line), words[:200]
        if counts := _BARE_COUNTS.fullmatch(words):  # n and m, or KONECT's m, n and n
            n, m = map(int, counts.group(2, 1) if counts[3] else counts.group(1, 2))
            parsed = with_vertices(parsed, n * (m == len(parsed.ends)), line)
        if arcs := _ARC_COUNT.match(words):
            promised = count_in(arcs[1].encode(), line, "a count")
            check_size_at(line, 0, promised)
            parsed = parsed.noting(*check_promise(line, promised, len(parsed.ends), "edges"))
        if parsed.directed is None and (direction := _DIRECTION.match(words)):
            parsed = parsed._replace(directed=bool(direction[1] or direction[3]) == bool(direction[2]))
    return parsed


def with_closing_comments(parsed: Parsed, text: bytes) -> Parsed:
    """The graph with any vertices that comments in the last lines declare."""
    start = max(len(text) - _CLOSING_BYTES, 0)
    if any(marker.encode() in text[start:] for marker in COMMENT_MARKERS):
        line = line_at(text, start)
        for at, words in list(enumerate(text[start:].split(b"\n"), line))[start > 0 :]:
            if (comment := words.decode().strip()).startswith(COMMENT_MARKERS):
                parsed = _with_stated_vertices(parsed, comment, at)
    return parsed


def _with_stated_vertices(parsed: Parsed, words: str, line: int) -> Parsed:
    if listed := _VERTEX_LIST.match(words):
        parsed = with_names(parsed, re.findall(r"[^\s,;\[\]{}]+", listed[1])) or parsed
    if size := _VERTEX_COUNT.search(words[:200]):
        parsed = with_vertices(parsed, int((size[1] or size[2]).replace(",", "")), line)
    return parsed


def with_counts(parsed: Parsed, numbers: list[int], line: int) -> Parsed:
    """The graph under a line that counts its vertices, its arcs, or both."""
    n, m = len(parsed.labels), len(parsed.ends)
    if numbers == [m] and m != n:
        note = f"took the {m} on line {line} for the number of arcs; for vertices, write '# Nodes: {m}'"
        return parsed.noting(note) if m > n else parsed
    if numbers[0] == m and numbers[1:] == [n]:
        return parsed
    if len(numbers) > 1 and numbers[0] >= n and m not in (*numbers[1:], 2 * numbers[1]):
        parsed = parsed.noting(*check_promise(line, numbers[1], m, "arcs"))
    return with_vertices(parsed, numbers[0], line)


def with_names(parsed: Parsed, names: list[str]) -> Parsed | None:
    """The graph with the vertices of a list, or None if the list lacks some end of an arc."""
    if len(names) < len(parsed.labels):
        return None
    old = list(map(str, parsed.labels))
    if not set(old) <= set(names):
        return None
    labels, place = ordered(list(dict.fromkeys(old + names)))
    return parsed._replace(labels=labels, ends=place[parsed.ends])


def with_vertices(parsed: Parsed, declared: int, line: int | None) -> Parsed:
    """The graph with as many vertices as were declared. Those that it lacks get the first unused numbers."""
    check_size_at(line, declared)
    labels, ends = parsed.labels, parsed.ends
    if (lacking := declared - len(labels)) <= 0:
        return parsed
    parsed = parsed.noting(f"{declared:,} vertices are declared, but only {len(labels):,} have arcs")
    used = set(labels)
    if labels and isinstance(labels[0], str):
        unused = (name for number in count(1) if (name := f"unnamed {number}") not in used)
        return parsed._replace(labels=[*labels, *islice(unused, lacking)])
    first, old = int(0 not in used), np.array(labels)
    numbers: Sequence[int] = range(first, first + declared)
    if not all(label in numbers for label in labels):
        numbers = sorted([*old.tolist(), *islice((new for new in numbers if new not in used), lacking)])
    places = old - first if isinstance(numbers, range) else np.searchsorted(numbers, old)
    return parsed._replace(labels=numbers, ends=places.astype(np.int32)[ends])
