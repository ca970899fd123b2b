"""What is left to decide once a graph's forced edges are taken, by the degree rules of Rubin (1974).

A contracted graph is undirected, whatever it came from. A vertex of a digraph is split into two *ports*, one
for the arcs out and one for the arcs in, with a fixed edge between them. A segment, which is a forced path,
becomes its two ends, with a fixed edge between them too. So one local search and one matching serve both
kinds of graph.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.protocol import Reason
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.kernels import IMPOSSIBLE, NONE, blanks, run, zeros
from pyhc.fast.structure.traversal import kernels, reverse, trace

_LEAST_HUB_DEGREE = 1000  # the breadth-first numbering does not go on through a hub


class ContractedGraph(NamedTuple):
    """A circuit of the contracted graph uses every fixed edge, and stands for one circuit of ``source``."""

    source: Adjacency
    free: Adjacency  # the edges that a circuit may use or leave
    partner: Indices  # the other end of each vertex's fixed edge, or NONE
    side: NDArray[np.bool_] | None  # a 2-colouring by the free edges, if one was found
    ports: Indices  # in a digraph on n vertices, port v leads out of v and port n + v into it
    forced: Indices  # two links for every port of the source, where they are known

    @property
    def size(self) -> int:
        return len(self.partner)

    def demands(self) -> Indices:
        """How many free edges a circuit uses at each vertex."""
        return np.where(self.partner == NONE, np.int32(2), np.int32(1))

    def fixed_links(self) -> Indices:
        links = blanks(self.size, 2)
        links[:, 0] = self.partner
        return links

    def without(self, is_dropped: NDArray[np.bool_]) -> ContractedGraph:
        """This graph less some entries of ``free.heads``, which must name both arcs of each edge."""
        return self._replace(free=self.free.select(~is_dropped))

    def circuit(self, links: Indices) -> Work[Indices]:
        """The source's circuit, given the links of a circuit of the contracted graph."""
        order = (yield from trace(self.forced_with(links))).order
        if not self.source.directed:
            return order
        n = self.source.vertex_count
        if order[1] == order[0] + n:  # traced against the arcs
            order = order[::-1]
        return order[order < n]

    def forced_with(self, links: Indices) -> Indices:
        """``forced``, and the free edges among some links of the contracted graph."""
        forced = self.forced.copy()
        for neighbours in links.T:
            new = np.flatnonzero((neighbours != NONE) & (neighbours != self.partner))
            ports = self.ports[new]
            forced[ports, (forced[ports, 0] != NONE).view(np.int8)] = self.ports[neighbours[new]]
        return forced


def uncontracted(graph: Adjacency) -> Work[ContractedGraph]:
    """The graph in that form, with no forced edge taken yet."""
    n = graph.vertex_count
    if not graph.directed:
        return ContractedGraph(graph, graph, blanks(n), None, np.arange(n, dtype=np.int32), blanks(n, 2))
    bounds, tails, _ = yield from reverse(graph)
    starts = np.concatenate([graph.starts, len(tails) + bounds[1:]])
    free = Adjacency(starts, np.concatenate([graph.heads + n, tails]), False)
    ports = np.arange(2 * n, dtype=np.int32)
    contracted = ContractedGraph(graph, free, np.roll(ports, n), ports >= n, ports, blanks(0))
    yield pause_after(len(tails) + n)
    return contracted._replace(forced=contracted.fixed_links())


def contract(contracted: ContractedGraph, seed: int) -> Work[ContractedGraph | Reason]:
    """Take the forced edges, and drop those they rule out. The result is empty if they form a circuit."""
    n, (starts, heads, _) = contracted.size, contracted.free
    forcing, copying = kernels.forcing, kernels.contraction
    links, far_end, progress = contracted.fixed_links(), zeros(n), forcing.progress_t()
    state = links, far_end, forcing.vertex_t(n), zeros(n), progress
    if (yield from run(kernels.force, starts, heads, *state)) == IMPOSSIBLE:
        return _starved(contracted, int(contracted.ports[progress[forcing.progress_t.starved]]))

    order, depth_parity, progress = zeros(n), blanks(n), copying.progress_t()
    new_starts, new_heads = zeros(n + 1), zeros(len(heads))
    numbering = seed % n, max(_LEAST_HUB_DEGREE, n // 16), order, depth_parity
    yield from run(
        kernels.contract, starts, heads, links, far_end, *numbering, new_starts, new_heads, progress
    )
    size = int(progress[copying.progress_t.copied])
    kept, number = order[:size], zeros(n)
    number[kept] = np.arange(size)
    free = Adjacency(new_starts[: size + 1], number[new_heads[: new_starts[size]]], False)
    yield pause_after(len(heads))
    partner = np.where(far_end[kept] == kept, np.int32(NONE), number[far_end[kept]])
    side = _side(free, depth_parity[kept] == 1) if contracted.side is None else contracted.side[kept]
    yield pause_after(2 * n)
    return ContractedGraph(
        contracted.source, free, partner, side, contracted.ports[kept], contracted.forced_with(links)
    )


def _side(free: Adjacency, guess: NDArray[np.bool_]) -> NDArray[np.bool_] | None:
    return guess if (guess.repeat(free.degrees()) != guess[free.heads]).all() else None


def _starved(contracted: ContractedGraph, port: int) -> Reason:
    is_way_in, vertex = divmod(port, contracted.source.vertex_count)
    if not contracted.source.directed:
        return Reason("the edges that every circuit must use leave too few for {}", (vertex,))
    way = "into" if is_way_in else "out of"
    return Reason(f"the arcs that every circuit must use rule out every arc {way} {{}}", (vertex,))


def after_contraction(graph: Adjacency, reason: Reason) -> Reason:
    """A reason that holds of the contracted graph, with a preface that says so."""
    arcs = "arcs" if graph.directed else "edges"
    preface = f"once the forced {arcs} are contracted and the unusable ones dropped, "
    return reason._replace(text=preface + reason.text.removeprefix(preface))
