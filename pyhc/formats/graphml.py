"""GraphML, through expat, since networkx's reader drops the contents of nested graphs."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pyhc.formats.parsing.attributes import EdgeAttributes
from pyhc.formats.parsing.declared import DeclaredGraph, Node
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.xml import XmlDocument
from pyhc.formats.text.fields import count_in

_IS_DIRECTED = {"directed": True, "true": True, "1": True, "undirected": False, "false": False, "0": False}
_NODE_FIELDS = {"name": "name", "label": "name", "x": "x", "y": "y"}
_STRUCTURE = {"graphml", "graph", "node", "edge"}
_USUAL_ATTRIBUTES = {"id", "source", "target", "key"}


def parse_each(text: bytes, options: Options) -> Iterator[tuple[int, Parsed]]:
    document = _Document(text, options.weight)
    for graph in document.graphs:
        # igraph and yEd make up the ids n0, n1, ... and keep the real names as data.
        has_made_up_ids = all(re.fullmatch(r"n\d+(::n\d+)*", id) for id in graph.nodes)
        yield graph.line, graph.parsed(prefer_names=has_made_up_ids, y_is_down=document.is_from_yed)


class _Document(XmlDocument):
    def __init__(self, text: bytes, weight: str | int | None) -> None:
        self.graphs: list[DeclaredGraph] = []
        self.is_from_yed = False
        self._path: list[str] = []  # the open elements
        self._nodes: list[Node] = []  # the open nodes
        self._directions: list[bool | None] = []  # of the open graphs
        self._field_of_key: dict[str, str] = {}
        self._field: str | None = None  # of the open node, which the coming text sets
        self._weight = weight
        self._name_of_key: dict[str, str] = {}  # for the keys that edges may have
        self._edge_defaults: dict[str, str] = {}
        self._edge_attribute: str | None = None  # which the coming text sets, or sets the default of
        super().__init__(text)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "data" and self._path[-1:] == ["edge"] and (key := attributes.get("key")):
            self._edge_attribute = self._name_of_key.get(key, key)  # the commonest element, so it comes first
            self._path.append(tag)
            self._text.clear()
            return
        tag = tag.rpartition(":")[2].lower()
        if not _USUAL_ATTRIBUTES.issuperset(attributes):
            attributes = {name.lower(): value for name, value in attributes.items()}
        parent = self._path[-1] if self._path else None
        self._check_depth(len(self._path))
        if parent is None and tag != "graphml":
            raise Fault(self._line, f"this XML is not GraphML: its root is {shown(tag)}")
        if parent == "edge" and tag == "data":
            key = attributes.get("key", "")
            self._edge_attribute = self._name_of_key.get(key, key)
        elif parent is None or parent in _STRUCTURE:
            self._start_structure(tag, attributes, parent)
        elif (parent, tag) != ("key", "default"):
            self._start_drawing(tag, attributes)
            tag = "data"  # whatever lies within data is no part of the structure
        self._path.append(tag)
        self._text.clear()

    def _start_structure(self, tag: str, attributes: dict[str, str], parent: str | None) -> None:
        if tag in ("hyperedge", "locator"):
            raise Fault(self._line, f"a {tag} cannot be read: pyhc takes only nodes and edges")
        if tag in ("node", "edge") and parent != "graph":
            raise Fault(self._line, f"this {tag} is not directly within a graph")
        if tag == "edge":
            directed = self._direction(attributes["directed"]) if "directed" in attributes else None
            directed = self._directions[-1] if directed is None else directed
            graph = self.graphs[-1]
            if self._edge_defaults:
                graph.attributes.add(len(graph.edges), self._edge_defaults)
            graph.add_edge(self._line, attributes, directed)  # some writers put weight="5" in the tag itself
        elif tag == "key":
            self._declare_key(attributes)
        elif tag == "data" and parent == "node":
            self._field = self._field_of_key.get(attributes.get("key", ""))
        elif tag == "graph":
            directed = self._direction(attributes.get("edgedefault"))
            if not self._directions:
                self.graphs.append(DeclaredGraph(self._line, directed, EdgeAttributes(self._weight)))
                if count := attributes.get("parse.nodes", "").strip():
                    self.graphs[-1].promised_nodes = count_in(count.encode(), self._line, "parse.nodes")
            elif parent == "node":
                self._nodes[-1].is_group = True
            self._directions.append(directed)
        elif tag == "node":
            self._nodes.append(Node(self._line))
            self.graphs[-1].add_node(attributes.get("id"), self._nodes[-1])

    def _declare_key(self, attributes: dict[str, str]) -> None:
        key = attributes.get("id", "")
        if field := _NODE_FIELDS.get(attributes.get("attr.name", "").lower()):
            self._field_of_key[key] = field
        if attributes.get("for", "all").lower() in ("edge", "all"):
            self._edge_attribute = self._name_of_key[key] = attributes.get("attr.name", key)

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
        if self._field:
            self._keep_text()
        tag = self._path.pop()
        if self._edge_attribute is not None:
            self._keep_attribute(self._edge_attribute, tag)
        if tag == "node":
            self._nodes.pop()
        elif tag == "graph":
            self._directions.pop()

    def _keep_attribute(self, name: str, tag: str) -> None:
        if self._path[-1] == "edge":
            graph = self.graphs[-1]
            graph.attributes.keep(len(graph.edges) - 1, name, "".join(self._text))
        elif tag == "default" and EdgeAttributes(self._weight).may_be_weight(name):
            self._edge_defaults[name] = "".join(self._text)
        if self._path[-1] in _STRUCTURE:
            self._edge_attribute = None

    def _keep_text(self) -> None:
        if self._field and self._nodes:
            setattr(self._nodes[-1], self._field, "".join(self._text).strip())
        self._field = None

    def _direction(self, word: str | None) -> bool | None:
        if word is not None and word.strip().lower() not in _IS_DIRECTED:
            raise Fault(self._line, f"{shown(word)} is not a direction")
        return None if word is None else _IS_DIRECTED[word.strip().lower()]
