"""The 3-edge-cut reduction: a gadget that meets the rest in at most three edges shrinks to one vertex.

A circuit uses two of those edges, its gates, and crosses the gadget in one path between them. If no path
joins some two gates, a circuit needs the third: that edge gets a new vertex in its middle. So the smaller
graph has a circuit just if the larger has. Gadgets made of gadgets go in later rounds. A digraph's vertices
are split first. Only existence is preserved, since a gadget may have many paths between two gates.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices, arc_keys
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import EXHAUSTIVE_SEARCH, Reason, Request
from pyhc.backends.steps import Work, finish, pause_after
from pyhc.fast.kernels import IMPOSSIBLE, NONE, blanks, run, zeros
from pyhc.fast.seeds import substream
from pyhc.fast.structure.traversal import kernels, trace
from pyhc.reductions import Reduction
from pyhc.reductions.splitting import as_undirected

_LEAST_GAIN = 1 / 16  # the share of the vertices with a choice that a round must remove


class Gadgets(NamedTuple):
    """Disjoint gadgets of a graph."""

    graph: Adjacency
    gadget_of: Indices  # for each vertex, or NONE
    gates: Indices  # three entries of ``graph.heads`` for each gadget; the last may be NONE
    needed: Indices  # the gates that every circuit uses
    paths: Indices  # for each vertex and gate, its links on a path between the other two gates


class Round(NamedTuple):
    """A graph with its gadgets shrunk, and the way back."""

    gadgets: Gadgets
    smaller: Adjacency
    node_of: Indices  # the vertex of ``smaller`` for each of the larger graph
    needed: Indices  # edges of the larger graph, as pairs of vertices, that now have a vertex in the middle
    optional: Indices  # the others that are left

    def lift(self, rows: Indices) -> Indices:
        """A circuit of the larger graph, from one of the smaller."""
        (graph, gadget_of, gates, _, paths), (circuit,) = self.gadgets, rows
        following = zeros(len(circuit))
        following[circuit] = np.roll(circuit, -1)
        one, other = self.node_of[self.optional].T
        is_used = (following[one] == other) | (following[other] == one)
        outer = np.concatenate([self.needed, self.optional[is_used]])
        gate_keys = arc_keys(graph.tails()[gates], graph.heads[gates], directed=False)
        is_left_out = (gates == NONE) | ~np.isin(gate_keys, _keys(outer))
        members, links = np.flatnonzero(gadget_of != NONE), blanks(graph.vertex_count, 2)
        links[members] = paths[members, is_left_out.argmax(axis=1)[gadget_of[members]]]
        used = Adjacency.from_pairs(graph.vertex_count, outer[:, 0], outer[:, 1], False)
        links[links == NONE] = used.heads
        return finish(trace(links)).order[None]


def reduce(instance: Instance, request: Request) -> Work[list[Reduction] | Reason]:
    """A reduction for each round that is worth making."""
    splitting = as_undirected(instance)
    graph = (splitting[0].instance if splitting else instance).graph
    rounds: list[Reduction] = []
    while (gadgets := (yield from _find(graph))) is not None:
        has_choice = graph.degrees() > 2
        removed = np.count_nonzero(has_choice & (gadgets.gadget_of != NONE)) - len(gadgets.gates)
        if removed <= _LEAST_GAIN * np.count_nonzero(has_choice):
            return splitting + rounds if rounds else []
        shrunk = yield from _shrunk(gadgets)
        graph = shrunk.smaller
        rounds.append(Reduction(Instance(graph), shrunk.lift))
    return EXHAUSTIVE_SEARCH  # some gadget cannot be crossed


def _find(graph: Adjacency) -> Work[Gadgets | None]:
    n = graph.vertex_count
    seeds = np.frombuffer(substream(0, "gadgets").randbytes(4 * n), np.int32).argsort().astype(np.int32)
    gadget_of, gates, paths, progress = blanks(n), zeros(n // 2, 3, 2), zeros(n, 3, 2), zeros(4)
    tables = gadget_of, blanks(n), gates, paths, progress
    if (yield from run(kernels.enclose, *graph[:2], seeds, *tables)) == IMPOSSIBLE:
        return None
    arcs, is_needed = gates[: progress[0], :, 0], gates[: progress[0], :, 1] == 1
    return Gadgets(graph, gadget_of, arcs, arcs[is_needed & (arcs != NONE)], paths)


def _shrunk(gadgets: Gadgets) -> Work[Round]:
    graph, gadget_of, gates, needed_arcs, _ = gadgets
    is_plain = gadget_of == NONE
    node_of = np.where(is_plain, len(gates) + is_plain.cumsum() - 1, gadget_of).astype(np.int32)
    node_count = len(gates) + int(is_plain.sum())
    arcs = np.column_stack([graph.tails(), graph.heads])
    edges = arcs[(arcs[:, 0] < arcs[:, 1]) & (node_of[arcs[:, 0]] != node_of[arcs[:, 1]])]
    yield pause_after(4 * len(arcs))
    is_needed = np.isin(_keys(edges), _keys(arcs[needed_arcs]))
    needed, optional = edges[is_needed], edges[~is_needed]
    yield pause_after(4 * len(arcs))
    # Of parallel edges a circuit uses one at most, and any will do.
    optional = optional[np.unique(_keys(node_of[optional]), return_index=True)[1]]
    yield pause_after(4 * len(arcs))
    middles = node_count + np.arange(len(needed))
    tails = np.concatenate([node_of[optional[:, 0]], node_of[needed[:, 0]], node_of[needed[:, 1]]])
    heads = np.concatenate([node_of[optional[:, 1]], middles, middles])
    smaller = Adjacency.from_pairs(node_count + len(needed), tails, heads, False)
    return Round(gadgets, smaller, node_of, needed, optional)


def _keys(edges: Indices) -> NDArray[np.int64]:
    return arc_keys(edges[:, 0], edges[:, 1], directed=False)
