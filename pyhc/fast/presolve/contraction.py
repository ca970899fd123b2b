"""Contracts the paths that every circuit must use, and drops the arcs that they rule out.

In a digraph a forced path becomes one vertex. In an undirected graph, where it can be taken either way, it
becomes its two ends with a vertex of degree two between them. Circuits correspond one to one, and their costs
differ by that of the forced arcs.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Adjacency, Indices, Weights, rotated, runs
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Exact, Reason, Request
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.kernels import NONE, blanks, zeros
from pyhc.fast.structure.contraction import ContractedGraph, after_contraction, contract, uncontracted
from pyhc.fast.structure.traversal import trace
from pyhc.reductions import Reduction, exact_total

# What is left of a graph whose arcs are all forced: the least one that has exactly one circuit.
_TRIANGLE = Adjacency(np.array([0, 2, 4, 6], np.int32), np.array([1, 2, 0, 2, 0, 1], np.int32), False)


def reduce(instance: Instance, request: Request) -> Work[list[Reduction] | Reason]:
    if not _may_shrink(instance.graph):
        return []
    contracted = yield from contract((yield from uncontracted(instance.graph)), 0)
    return contracted if isinstance(contracted, Reason) else (yield from as_reductions(instance, contracted))


def _may_shrink(graph: Adjacency) -> bool:
    """Whether an arc is forced. If undirected, more must be than the edges of lone vertices of degree two."""
    degrees = graph.degrees()
    if graph.directed:
        return bool(degrees.min() == 1 or np.bincount(graph.heads).min() == 1)
    firsts = graph.starts[:-1][degrees == 2]
    ends = graph.heads[np.append(firsts, firsts + 1)]
    return bool(len(ends)) and bool(degrees[ends].min() <= 3 or np.bincount(ends).max() > 1)


def as_reductions(instance: Instance, contracted: ContractedGraph) -> Work[list[Reduction]]:
    """The reduction to a contracted form of the instance's graph, or none if that is no smaller."""
    source = instance.graph
    if not contracted.size:
        circuit = yield from contracted.circuit(blanks(0, 2))
        is_least = source.vertex_count == 3 and not source.directed
        return [] if is_least else [_to_triangle(instance, circuit)]
    graph, entrances, exits = _as_digraph(contracted) if source.directed else _subdivided(contracted)
    yield pause_after(4 * len(graph.heads))
    if len(graph.heads) == len(source.heads):
        return []
    order, place = (yield from trace(contracted.forced)).order, zeros(len(contracted.forced))
    place[order] = np.arange(len(order))
    paths = _Paths(source, order % source.vertex_count, place[entrances], place[exits], contracted.size)
    costs, offset = (None, 0) if instance.costs is None else _costs(instance, contracted, graph, paths)
    if (initial := instance.initial) is not None:
        initial = initial.argsort()[paths.names()].argsort().astype(np.int32)
    return [Reduction(Instance(graph, costs, initial=initial), paths.lift, paths.explain, offset)]


def _to_triangle(instance: Instance, circuit: Indices) -> Reduction:
    def lift(rows: Indices) -> Indices:
        return np.tile(np.roll(circuit, -circuit.argmin()), (len(rows), 1))

    if instance.costs is None:
        return Reduction(Instance(_TRIANGLE), lift)
    costs = np.zeros(len(_TRIANGLE.heads), instance.costs.dtype)
    return Reduction(Instance(_TRIANGLE, costs), lift, offset=exact_total(instance.costs_along(circuit)))


def _as_digraph(contracted: ContractedGraph) -> tuple[Adjacency, Indices, Indices]:
    """A vertex for each forced path, and the ports by which each is entered and left."""
    free, partner, ports = contracted.free, contracted.partner, contracted.ports
    leads_out = ports < contracted.source.vertex_count
    exits, number = np.flatnonzero(leads_out), zeros(contracted.size)
    number[exits] = number[partner[exits]] = np.arange(len(exits))
    starts = np.concatenate([[0], free.degrees()[exits].cumsum()], dtype=np.int32)
    graph = Adjacency(starts, number[free.heads[leads_out.repeat(free.degrees())]], True)
    return graph, ports[partner[exits]], ports[exits]


def _subdivided(contracted: ContractedGraph) -> tuple[Adjacency, Indices, Indices]:
    """Each fixed edge gets a middle vertex. Also the ports at the two ends of each vertex's path."""
    n, partner, ports = contracted.size, contracted.partner, contracted.ports
    lows = np.flatnonzero(partner > np.arange(n)).astype(np.int32)
    middles = np.arange(n, n + len(lows), dtype=np.int32)
    fixed = Adjacency.from_pairs(n + len(lows), np.append(lows, partner[lows]), np.tile(middles, 2), False)
    return (
        contracted.free.extended(fixed),
        np.append(ports, ports[lows]),
        np.append(ports, ports[partner[lows]]),
    )


class _Paths(NamedTuple):
    """What each new vertex stands for: the stretch of ``vertices`` from its first place to its last.

    In a digraph every vertex is there twice, once for each port. In an undirected graph the new vertices from
    ``first_middle`` on stand for what lies strictly between those places.
    """

    source: Adjacency
    vertices: Indices
    firsts: Indices
    lasts: Indices
    first_middle: int

    def lift(self, rows: Indices) -> Indices:
        firsts, lasts = self.firsts[rows], self.lasts[rows]
        steps, lengths = np.sign(lasts - firsts), np.abs(lasts - firsts) + 1
        if self.source.directed:
            steps, lengths = 2 * steps, lengths // 2
        else:
            is_middle = rows >= self.first_middle
            is_reversed = is_middle & (np.roll(firsts, 1, axis=1) == lasts)
            steps, lengths = np.where(is_reversed, -steps, steps), lengths - 2 * is_middle
            firsts = np.where(is_reversed, lasts, firsts) + steps
        lengths = lengths.ravel()
        places = firsts.repeat(lengths) + steps.repeat(lengths) * runs(0 * lengths, lengths)
        circuits = self.vertices[places].reshape(len(rows), -1)
        return rotated(circuits, circuits.argmin(axis=1))

    def names(self) -> Indices:
        """Each new vertex goes by the name of one of those that it stands for."""
        names: Indices = self.vertices[(self.firsts + self.lasts) // 2]
        return names

    def explain(self, reason: Reason) -> Reason:
        names = self.names()[list(reason.vertices)]
        return after_contraction(self.source, Reason(reason.text, tuple(names.tolist())))


def _costs(
    instance: Instance, contracted: ContractedGraph, graph: Adjacency, paths: _Paths
) -> tuple[Weights, Exact]:
    """Those of the new graph's arcs, and the total of the forced arcs."""
    n, tails, heads = instance.graph.vertex_count, graph.tails(), graph.heads
    is_free = (np.maximum(tails, heads) < paths.first_middle) | graph.directed
    # Each link is listed at both its ports. That between the two ports of one vertex is no arc.
    ports, others = np.arange(len(contracted.forced)).repeat(2), contracted.forced.ravel()
    is_forced = (others != NONE) & (ports < others) & (others != ports + n)
    found = instance.costs_of(
        np.append(ports[is_forced], paths.vertices[paths.lasts[tails[is_free]]]),
        np.append(others[is_forced] % n, paths.vertices[paths.firsts[heads[is_free]]]),
    )
    forced_count, costs = np.count_nonzero(is_forced), np.zeros(len(heads), found.dtype)
    costs[is_free] = found[forced_count:]
    return costs, exact_total(found[:forced_count])
