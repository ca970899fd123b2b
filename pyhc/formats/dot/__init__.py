"""Graphviz's DOT, by recursive descent.

pydot's parser is not used because it refuses valid files (``a, b -> c``, or ``-1`` as a name), ignores what
follows a stray closing brace, and prints its errors.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from pyhc.formats.dot.links import Default, Links, Members
from pyhc.formats.dot.tokens import Tokens
from pyhc.formats.parsing.faults import Fault, check_size_at
from pyhc.formats.parsing.labels import ordered
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.graph.positions import coordinates

_MAX_DEPTH = 100


def parse_each(text: bytes, options: Options) -> Iterator[tuple[int, Parsed]]:
    tokens = Tokens(text.decode())
    while tokens.next.kind != "end":
        yield tokens.next.line, _GraphParser(tokens, options).parse()
        tokens.accept(";")


@dataclass(slots=True)
class _Subgraph:
    """A subgraph's name holds only within its parent, where it may be opened again."""

    members: Members = field(default_factory=dict)
    children: dict[str, _Subgraph] = field(default_factory=dict)
    edge_defaults: dict[str, str] = field(default_factory=dict)


class _GraphParser:
    def __init__(self, tokens: Tokens, options: Options) -> None:
        self.tokens = tokens
        self.is_strict = bool(tokens.accept("strict"))
        self.directed = tokens.expect("graph", "digraph").kind == "digraph"
        self.number_of: dict[str, int] = {}
        self.open: list[_Subgraph] = []
        self.links = Links(options.weight)
        self.points: dict[int, str] = {}
        self.notes: dict[str, None] = {}

    def parse(self) -> Parsed:
        if self.tokens.next.kind == "name":
            self.tokens.name()
        self._block(_Subgraph(), {})
        labels, place = ordered(list(self.number_of))
        ends = place[self.links.ends()]
        positions = coordinates([self.points.get(vertex) for vertex in range(len(labels))])
        if positions is not None:
            positions = positions[place.argsort()]
        weights = self.links.weights(ends, self.directed, self.is_strict)
        return Parsed(labels, ends, self.directed, list(self.notes), positions=positions, weights=weights)

    def _block(self, subgraph: _Subgraph, inherited: dict[str, str]) -> None:
        if len(self.open) > _MAX_DEPTH:
            raise Fault(self.tokens.next.line, f"subgraphs are nested more than {_MAX_DEPTH} deep")
        self.tokens.expect("{")
        self.open.append(subgraph)
        defaults = inherited | subgraph.edge_defaults
        while not self.tokens.accept("}"):
            if self.tokens.next.kind not in ("edge", "graph", "node", ";"):
                self._statement(defaults)
            elif self.tokens.accept("edge"):
                for name, text in self._attributes().items():
                    if self.links.attributes.may_be_weight(name):
                        defaults[name] = subgraph.edge_defaults[name] = Default(text)
            elif self.tokens.accept("graph", "node"):
                self._attributes()
            else:
                self.tokens.accept(";")
        self.open.pop()

    def _statement(self, defaults: dict[str, str]) -> None:
        """Nodes, a subgraph, a chain of edges between those, or ``name = value``."""
        tokens, arrow = self.tokens, "->" if self.directed else "--"
        if tokens.next.kind not in ("name", "subgraph", "{"):
            tokens.refuse("a node, an edge or '}'")
        line, first = tokens.next.line, tokens.name() if tokens.next.kind == "name" else None
        if first is not None and tokens.accept("="):
            tokens.name()
            return
        chain = [self._operand(defaults) if first is None else self._nodes(first)]
        while link := tokens.accept("->", "--"):
            if link.kind != arrow:
                kind = "digraph" if self.directed else "graph"
                raise Fault(link.line, f"a {kind} joins its nodes with {arrow!r}, not {link.kind!r}")
            chain.append(self._operand(defaults))
        attributes = self._attributes()
        if first is not None and len(chain) == 1 and (point := attributes.get("pos")):
            self.points.update(dict.fromkeys(chain[0], point))
        for tails, heads in pairwise(chain):
            self.links.add(line, tails, heads, defaults | attributes if defaults else attributes)

    def _operand(self, defaults: dict[str, str]) -> Members:
        tokens = self.tokens
        if tokens.next.kind == "name":
            return self._nodes(tokens.name())
        if tokens.accept("subgraph") and tokens.next.kind == "name":
            subgraph = self.open[-1].children.setdefault(tokens.name(), _Subgraph())
            if tokens.next.kind == "{":
                self._block(subgraph, defaults)
        elif tokens.next.kind == "{":
            self._block(subgraph := _Subgraph(), defaults)
        else:
            tokens.refuse("a name")
        return subgraph.members

    def _nodes(self, name: str) -> Members:
        """The list of nodes that starts with this name."""
        members: Members = {}
        while True:
            if (vertex := self.number_of.get(name)) is None:
                vertex = self.number_of[name] = len(self.number_of)
                check_size_at(self.tokens.next.line, vertex + 1)
            members[vertex] = None
            for subgraph in self.open:
                subgraph.members[vertex] = None
            if self.tokens.next.kind not in (":", ","):
                return members
            while self.tokens.accept(":"):  # a port says only where on the node an edge is drawn
                self.tokens.name()
            if not self.tokens.accept(","):
                return members
            name = self.tokens.name()

    def _attributes(self) -> dict[str, str]:
        attributes = {}
        while self.tokens.accept("["):
            while not self.tokens.accept("]"):
                key = self.tokens.name()
                attributes[key] = self.tokens.name() if self.tokens.accept("=") else "true"
                self.tokens.accept(",", ";")
        if attributes.get("dir") not in (None, "forward" if self.directed else "none"):
            self.notes["ignored the attribute dir, which changes only how an edge is drawn"] = None
        return attributes
