"""The longest cycle: the cheapest tour when edges are free, and each vertex left out costs 1."""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Verdict
from pyhc.backends.steps import PAUSE, Work
from pyhc.fast.methods.cuts.covers import CoverSearch
from pyhc.fast.methods.cuts.incumbent import Incumbent
from pyhc.fast.methods.cuts.network import NONE, Least, Network, build_network, chunks, distinct, numbers

_FIRST_COLUMNS_PER_NODE = 8
_FIRST_MICROSECONDS_PER_PAIR = 0.005  # of nodes, for local search: the LP's time grows as their square too


def longest(instance: Instance, request: Request) -> Search:
    """Ever longer cycles. Lengths and bounds count only the optional vertices.

    A cycle through the last vertex must pass all the others that are not optional.
    """
    graph, optional, to_beat = instance.graph, instance.optional, request.to_beat
    network, _ = yield from build_network(graph, np.zeros(len(graph.heads), np.int64))
    network = network.with_skips(numbers(optional))
    costs = np.zeros(len(network.tails), np.int64)
    costs[network.starts[-1] :] = 1
    incumbent = Incumbent(network, costs)
    incumbent.cost, incumbent.limit = optional - to_beat, optional - to_beat - 1
    search = _search(
        incumbent, graph.vertex_count - 1 if optional < graph.vertex_count else NONE, request.options.seed
    )
    return (yield from incumbent.reported(search, lambda skipped: optional - skipped))


def _search(incumbent: Incumbent, hub: int, seed: int) -> Search:
    incumbent.raise_bound(0)
    edges = yield from _first_edges(incumbent.network)
    covers, size = CoverSearch(incumbent, hub, seed), incumbent.network.size
    yield from covers.start(edges, _FIRST_MICROSECONDS_PER_PAIR * size**2)
    if not incumbent.is_proved:
        from pyhc.fast.methods.cuts.tree import prove

        yield from prove(incumbent, edges, covers, seed)
    return Verdict()


def _first_edges(network: Network) -> Work[Indices]:
    """The skips, the fixed edges, and a few others at each node: those to the nodes that have fewest."""
    count = int(network.starts[-1])
    degrees, chosen = np.zeros(network.size, np.int64), Least(network, _FIRST_COLUMNS_PER_NODE)
    for chunk in chunks(count):
        degrees += np.bincount(np.append(network.tails[chunk], network.heads[chunk]), minlength=network.size)
        yield PAUSE
    for chunk in chunks(count):
        chosen.offer(
            numbers(chunk.start, chunk.stop),
            np.minimum(degrees[network.tails[chunk]], degrees[network.heads[chunk]]),
        )
        yield PAUSE
    return distinct(np.concatenate([chosen.distinct(), network.fixed, numbers(count, len(network.tails))]))
