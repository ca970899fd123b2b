"""GraphML, through expat, since networkx's reader drops the contents of nested graphs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.parsers import expat

from pyhc.formats.parsing.declared import DeclaredGraph, Node
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.parsed import Options, Parsed

_IS_DIRECTED = {"directed": True, "true": True, "1": True, "undirected": False, "false": False, "0": False}
_NODE_FIELDS = {"name": "name", "label": "name", "x": "x", "y": "y"}
_STRUCTURE = {"graphml", "graph", "node", "edge"}


def parse_each(text: bytes, options: Options) -> Iterator[tuple[int, Parsed]]:
    document = _Document(text)
    for graph in document.graphs:
        # igraph and yEd make up the ids n0, n1, ... and keep the real names as data.
        has_made_up_ids = all(re.fullmatch(r"n\d+(::n\d+)*", id) for id in graph.nodes)
        yield graph.line, graph.parsed(prefer_names=has_made_up_ids, y_is_down=document.is_from_yed)


class _Document:
    def __init__(self, text: bytes) -> None:
        self.graphs: list[DeclaredGraph] = []
        self.is_from_yed = False
        self._path: list[str] = []  # the open elements
        self._nodes: list[Node] = []  # the open nodes
        self._directions: list[bool | None] = []  # of the open graphs
        self._field_of_key: dict[str, str] = {}
        self._field: str | None = None  # of the open node, which the coming text sets
        self._text: list[str] = []

        body = text.lstrip()
        self._lines_before = text.count(b"\n", 0, len(text) - len(body))
        self._parser = parser = expat.ParserCreate("utf-8")  # already decoded, whatever it declares
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = self._refuse_entity
        try:
            parser.Parse(body, True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code).replace("no element found", "it ends too soon")
            raise Fault(self._lines_before + error.lineno, f"the XML is not valid: {cause}") from None

    @property
    def _line(self) -> int:
        return self._lines_before + self._parser.CurrentLineNumber

    def _refuse_entity(self, *_: object) -> None:
        raise Fault(self._line, "XML entities are not read, since they can swell without limit")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2].lower()
        attributes = {name.lower(): value for name, value in attributes.items()}
        parent = self._path[-1] if self._path else None
        if parent is None and tag != "graphml":
            raise Fault(self._line, f"this XML is not GraphML: its root is {shown(tag)}")
        if parent is None or parent in _STRUCTURE:
            self._start_structure(tag, attributes, parent)
        else:
            self._start_drawing(tag, attributes)
            tag = "data"  # whatever lies within data is no part of the structure
        self._path.append(tag)
        self._text.clear()

    def _start_structure(self, tag: str, attributes: dict[str, str], parent: str | None) -> None:
        if tag in ("hyperedge", "locator"):
            raise Fault(self._line, f"a {tag} cannot be read: pyhc takes only nodes and edges")
        if tag in ("node", "edge") and parent != "graph":
            raise Fault(self._line, f"this {tag} is not directly within a graph")
        if tag == "key" and (field := _NODE_FIELDS.get(attributes.get("attr.name", "").lower())):
            self._field_of_key[attributes.get("id", "")] = field
        elif tag == "data" and parent == "node":
            self._field = self._field_of_key.get(attributes.get("key", ""))
        elif tag == "graph":
            directed = self._direction(attributes.get("edgedefault"))
            if not self._directions:
                self.graphs.append(DeclaredGraph(self._line, directed))
            elif parent == "node":
                self._nodes[-1].is_group = True
            self._directions.append(directed)
        elif tag == "node":
            self._nodes.append(Node(self._line))
            self.graphs[-1].add_node(attributes.get("id"), self._nodes[-1])
        elif tag == "edge":
            directed = self._direction(attributes.get("directed"))
            directed = self._directions[-1] if directed is None else directed
            self.graphs[-1].add_edge(self._line, attributes.get("source"), attributes.get("target"), directed)

    def _start_drawing(self, tag: str, attributes: dict[str, str]) -> None:
        """yEd keeps a node's place and label in elements of its own."""
        if self._nodes and tag == "geometry":
            self.is_from_yed = True
            self._nodes[-1].x, self._nodes[-1].y = attributes.get("x"), attributes.get("y")
        elif self._nodes and tag == "nodelabel" and not self._nodes[-1].name:
            self._field = "name"
        else:
            self._keep_text()

    def _end(self, _: str) -> None:
        self._keep_text()
        tag = self._path.pop()
        if tag == "node":
            self._nodes.pop()
        elif tag == "graph":
            self._directions.pop()

    def _keep_text(self) -> None:
        if self._field and self._nodes:
            setattr(self._nodes[-1], self._field, "".join(self._text).strip())
        self._field = None

    def _direction(self, word: str | None) -> bool | None:
        if word is not None and word.strip().lower() not in _IS_DIRECTED:
            raise Fault(self._line, f"{shown(word)} is not a direction")
        return None if word is None else _IS_DIRECTED[word.strip().lower()]
