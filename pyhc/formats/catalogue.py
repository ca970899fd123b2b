"""The formats, and how each is told from a file's name and content."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from pyhc.formats.parsing.faults import Fault


class Format(NamedTuple):
    module: str  # in pyhc.formats, loaded on first use
    suffixes: str
    signature: bytes | None = None  # matches at the start of a file's content


_START_BYTES = 1 << 16
_BLANKS = rb"(?:\s|#.*+|//.*+|/\*(?s:.*?)\*/)*+"
_ANY_LINES = rb"(?:.*+\n)*?[ \t]*"
_DOT_NAME = rb'(?:"[^"]*"|[\w.\x80-\xff]+)?'
_TSPLIB_SECTION = rb"(?:(?:EDGE_DATA|EDGE_WEIGHT|NODE_COORD|TOUR)_SECTION\b|DIMENSION[ \t]*:[ \t]*\d)"
_DIMACS_START = (
    rb"(?:\s|[c#%].*+)*+(?:p[ \t]+(?:[a-z][\w-]*[ \t]+)?\d+[ \t]+\d+[ \t]*(?:#.*)?$|(?:e \d+ \d+\s+){3})"
)
_DIMACS_AFTER_TITLE = _ANY_LINES + rb"p[ \t]+(?:edge|col|sp)[ \t]+\d+[ \t]+\d"
_CARDS_START = _BLANKS + rb"(?:\d+[ \t]*\n" + _BLANKS + rb"0(?:[ ,]+\d+){2}|1\s*\n {4}0 {4}\d)"

FORMATS = {
    "arcs": Format("arcs", ".arcs .edges .edgelist .el"),
    "csv": Format("arcs", ".csv"),
    "tsv": Format("arcs", ".tsv .tab"),
    "adjlist": Format("adjlist", ".adjlist .adj"),
    "tsplib": Format("tsplib", ".hcp .tsp .atsp .tour", _ANY_LINES + _TSPLIB_SECTION),
    "dimacs": Format("dimacs", ".col .clq .gr .dimacs", _DIMACS_START + b"|" + _DIMACS_AFTER_TITLE),
    "mtx": Format("matrix_market", ".mtx .mm", rb"\s*%%?MatrixMarket"),
    "graph6": Format("graph6", ".g6 .graph6"),
    "sparse6": Format("graph6", ".s6 .sparse6"),
    "digraph6": Format("graph6", ".d6 .digraph6"),
    "graphml": Format("graphml", ".graphml", rb"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml)"),
    "gml": Format("gml", ".gml", _BLANKS + rb'(?:\w+[ \t]+(?:"[^"]*"|[\d.]+)\s+){0,9}graph\s*\['),
    "dot": Format(
        "dot", ".dot .gv", _BLANKS + rb"(?:strict\s+)?(?:di)?graph\b\s*" + _DOT_NAME + _BLANKS + rb"\{"
    ),
    "cards": Format("cards", ".cards", _CARDS_START),
}

_FOREIGN = {
    rb"\s*(?:\{\s*\"|\[\s*[\[{])": "JSON: load it in Python and pass the dict, or pairs to Graph.from_arcs",
    rb"(?:\s|%.*+)*+\*(?:vertices|network)\b": "a Pajek file: load it with networkx.read_pajek",
}


def format_by_name(name: str) -> str | None:
    stem = re.sub(r"\.(gz|bz2|xz)$", "", name.lower())
    suffix = os.path.splitext(stem)[1]
    return next((name for name, format in FORMATS.items() if suffix in format.suffixes.split()), None)


def has_signature(text: bytes, format: str) -> bool:
    signature = FORMATS[format].signature
    return bool(signature and re.match(signature, text[:_START_BYTES], re.IGNORECASE | re.MULTILINE))


def format_of(text: bytes, by_name: str | None) -> str:
    """A signature outweighs the name, since files get misnamed; with neither, it is a list of arcs."""
    for name in FORMATS:
        if has_signature(text, name) and not (name == "cards" and by_name):  # arcs can start as cards do
            return name
    for signature, what in _FOREIGN.items():
        if re.match(signature, text[:_START_BYTES], re.IGNORECASE):
            raise Fault(1, f"this is {what}")
    return by_name or "arcs"
