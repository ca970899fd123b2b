"""Collects a graph from the formats that declare each vertex by an id: GraphML and GML."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from pyhc.formats.parsing.attributes import EdgeAttributes
from pyhc.formats.parsing.faults import Fault, check_promise, check_size_at, shown
from pyhc.formats.parsing.labels import ordered
from pyhc.formats.parsing.parsed import Parsed
from pyhc.graph import MAX_ARCS
from pyhc.graph.positions import coordinates


@dataclass(slots=True)
class Node:
    line: int
    name: str | None = None
    x: str | None = None
    y: str | None = None
    is_group: bool = False  # a box drawn round other nodes


@dataclass
class DeclaredGraph:
    line: int
    directed: bool | None
    attributes: EdgeAttributes
    promised_nodes: int | None = None
    nodes: dict[str, Node] = field(default_factory=dict)
    edges: list[tuple[int, str, str, bool | None]] = field(default_factory=list)

    def add_node(self, id: str | None, node: Node) -> None:
        if id is None:
            raise Fault(node.line, "a node has no id")
        if id in self.nodes:
            raise Fault(node.line, f"the node {shown(id)} was already declared on line {self.nodes[id].line}")
        self.nodes[id] = node
        check_size_at(node.line, len(self.nodes))

    def add_edge(self, line: int, attributes: dict[str, str], directed: bool | None) -> None:
        """Its ends are among its attributes. If ``directed`` is None, it follows the graph."""
        source, target = attributes.pop("source", None), attributes.pop("target", None)
        if source is None or target is None:
            raise Fault(line, f"an edge has no {'source' if source is None else 'target'}")
        if attributes:
            self.attributes.add(len(self.edges), attributes)
        self.edges.append((line, source, target, directed))
        if len(self.edges) > MAX_ARCS:
            check_size_at(line, 0, len(self.edges))

    def parsed(self, *, prefer_names: bool, y_is_down: bool = False) -> Parsed:
        notes = []
        if self.promised_nodes is not None:
            notes += check_promise(self.line, self.promised_nodes, len(self.nodes), "nodes")
        for line, source, target, _ in self.edges:
            if source not in self.nodes or target not in self.nodes:
                end = target if source in self.nodes else source
                raise Fault(line, f"an edge ends at {shown(end)}, but no node has that id")
        has_groups = any(node.is_group for node in self.nodes.values())
        touched = {end for edge in self.edges for end in edge[1:3]} if has_groups else set()
        nodes = {id: node for id, node in self.nodes.items() if not node.is_group or id in touched}
        if len(nodes) < len(self.nodes):
            notes.append(f"groups with no edges are no vertices: left out {len(self.nodes) - len(nodes):,}")

        names = [node.name for node in nodes.values() if node.name] if prefer_names else []
        if len(set(names)) < len(nodes):
            notes += ["the nodes' labels are missing or repeated in places, so used their ids"] * bool(names)
            names = list(nodes)
        labels, place = ordered(names)
        place_of = dict(zip(nodes, place.tolist(), strict=True))
        ends = np.array([(place_of[tail], place_of[head]) for _, tail, head, _ in self.edges], np.int32)

        positions = coordinates([(node.x, node.y) for node in nodes.values()])
        if positions is not None:
            positions = positions[place.argsort()] * (1, -1 if y_is_down else 1)

        weights = partial(self.attributes.column, np.array([edge[0] for edge in self.edges], np.int32))
        kinds = [self.directed if directed is None else directed for *_, directed in self.edges]
        if True in kinds and False in kinds:
            notes.append("some edges are directed and some not; the latter stand for an arc each way")
            two_way = np.array([kind is False for kind in kinds])
            return Parsed(labels, ends, True, notes, two_way, positions=positions, weights=weights)
        directed = None if None in kinds else kinds[0] if kinds else self.directed
        return Parsed(labels, ends.reshape(-1, 2), directed, notes, positions=positions, weights=weights)
