"""The formats, and how each is told from a file's name and content.

Every repeat in a signature is possessive or bounded, so that telling takes linear time.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from pyhc.formats.parsing.faults import Fault


class Format(NamedTuple):
    module: str  # in pyhc.formats, loaded on first use
    suffixes: str
    signature: bytes | None = None  # matches at the start of a file's content
    is_typed: bool = False  # so freely that `dispatch` tells it from its kin, whatever the file's name


START_BYTES = 1 << 16

_BLANKS = rb"(?:\s++|#.*+|//.*+|/\*(?:[^*]++|\*(?!/))*+\*/)*+"
_ANY_LINES = rb"(?:.*+\n)*?[ \t]*+"
_DOT_NAME = rb'(?:"(?:[^"\\]|\\.)*+"|[-\w.\x80-\xff]++)?+'
_DOT_START = _BLANKS.join([b"", rb"(?:strict\b)?+", rb"(?:di)?graph\b", _DOT_NAME, rb"\{"])
_GML_START = _BLANKS + rb'(?:\w++[ \t]++(?:"[^"]*+"|[\d.]++)\s++){0,9}graph\s*+\[(?!\s*+(?:\{|Range\[))'
_TSPLIB_SECTION = rb"(?:(?:EDGE_DATA|EDGE_WEIGHT|NODE_COORD|TOUR)_SECTION\b|DIMENSION[ \t]*+:[ \t]*+\d)"
_DIMACS_START = (
    rb"(?:\s|[c#%].*+)*+"
    rb"(?:p[ \t]++(?:[a-z][\w-]*+[ \t]++)?\d++[ \t]++\d++[ \t]*+(?:#.*+)?$|(?:e \d++ \d++\s++){3})"
)
_DIMACS_AFTER_TITLE = _ANY_LINES + rb"p[ \t]++(?:edge|col|sp)[ \t]++\d++[ \t]++\d"
_CARDS_START = _BLANKS + rb"(?:\d++[ \t]*+\n" + _BLANKS + rb"0(?:[ ,]++\d++){2}|1\s*+(?<=\n {4})0 {4}\d)"
_GPX_START = rb"\s*+(?:<\?xml[^>]*+>\s*+)*+(?:<!--(?:[^-]|-(?!->))*+-->\s*+)*+<(?:\w++:)?gpx\b"
_FACTS_START = _ANY_LINES + rb"(?-i:#const \w|[a-z]\w*+\([^()\n]*+\) ?\.[ \t]*+(?:$|%|[a-z]\w*+\())"

FORMATS = {
    "arcs": Format("arcs", ".arcs .edges .edgelist .el", is_typed=True),
    "csv": Format("arcs", ".csv", is_typed=True),
    "tsv": Format("arcs", ".tsv .tab", is_typed=True),
    "adjlist": Format("adjlist", ".adjlist .adj", is_typed=True),
    "tsplib": Format("tsplib", ".hcp .tsp .atsp .sop .tour", _ANY_LINES + _TSPLIB_SECTION),
    "dimacs": Format("dimacs", ".col .clq .gr .dimacs", _DIMACS_START + b"|" + _DIMACS_AFTER_TITLE),
    "mtx": Format("matrix_market", ".mtx .mm", rb"\s*+%%?MatrixMarket"),
    "graph6": Format("graph6", ".g6 .graph6"),
    "sparse6": Format("graph6", ".s6 .sparse6"),
    "digraph6": Format("graph6", ".d6 .digraph6"),
    "gpx": Format("gpx", ".gpx", _GPX_START),
    "excellon": Format("excellon", ".drl .xln .exc", rb"(?:\s|[;%].*+)*+M48\b"),
    "graphml": Format("graphml", ".graphml", rb"\s*+<(?:\?xml|!--|!DOCTYPE|(?:\w++:)?graphml)"),
    "gml": Format("gml", ".gml", _GML_START),
    "dot": Format("dot", ".dot .gv", _DOT_START),
    "cards": Format("cards", ".cards"),
    "matrix": Format("matrix", ".matrix", is_typed=True),
    "distances": Format("matrix", "", is_typed=True),
    "points": Format("points", ".xy .pts", is_typed=True),
    "pairs": Format("pairs", ".pairs", is_typed=True),
    "json": Format("json_graph", ".json .jsonl .geojson", is_typed=True),
    "facts": Format("facts", ".lp .asp .pl", _FACTS_START, is_typed=True),
    "xlsx": Format("xlsx", ".xlsx", is_typed=True),
}

_AS_PAIRS = "write its edges one to a line, below '# Nodes: ' and the number of vertices"
_FOREIGN = {
    rb"(?:\s|%.*+)*+\*(?:vertices|network)\b": "a Pajek file: load it with networkx.read_pajek",
    rb"\s*+DL[\s,]++N[RM]?+\s*+=": f"a UCINET DL file: {_AS_PAIRS}",
    rb"(?:#.*+\n)*+LEDA\.GRAPH": "a LEDA file: load it with networkx.read_leda",
    rb"(?:\s*+\w++ ?: ++\w++ ?[:=(] ?[\d.].*+){3}": "lists with weights: write each as 'a: {b: 5, c: 3}'",
    rb"version https://git-lfs\.": "a Git LFS pointer: fetch the file itself with 'git lfs pull'",
    rb"\s*+nodedef>": "a GDF file: export it as GraphML",
    rb"\s*+(?:\d++(?:[ \t]++[^\d\s].*+)?\n++)++#[ \t]*+\n": "a TGF file: export it as GraphML",
    rb"\s*+\d++ [a-z]++(?:,[a-z]++){2,}+$": "plantri's ASCII code: have plantri write graph6 with -g",
    rb"\s*+Graph \d++, order \d++\.\s++\d++ \d++\s": "the output of showg -e: read the graph6 itself",
}


def module_of(format: str) -> ModuleType:
    return import_module(f"pyhc.formats.{FORMATS[format].module}")


def format_by_name(name: str) -> str | None:
    stem = re.sub(r"\.(gz|bz2|xz)$", "", name.lower())
    suffix = os.path.splitext(stem)[1]
    return next((name for name, format in FORMATS.items() if suffix in format.suffixes.split()), None)


def may_be_cards(text: bytes) -> bool:
    return _starts(text, _CARDS_START)


def is_numbers(text: bytes) -> bool:
    return not text[:START_BYTES].translate(None, b"0123456789.,;- \t\n")


def format_by_signature(text: bytes) -> str | None:
    if not is_numbers(text):  # which have no signature, so that none need be compiled
        for name, format in FORMATS.items():
            if format.signature and _starts(text, format.signature):
                return name
        for signature, what in _FOREIGN.items():
            if _starts(text, signature):
                raise Fault(1, f"this seems to be {what}")
    return None


@contextmanager
def guessing(format: str) -> Iterator[None]:
    """Add to any fault that the format was only a guess."""
    try:
        yield
    except Fault as fault:
        fault.cause += f"; if the file is not {format}, say what it is with format= (--format)"
        raise


def _starts(text: bytes, signature: bytes) -> bool:
    return bool(re.match(signature, text[:START_BYTES], re.IGNORECASE | re.MULTILINE))
