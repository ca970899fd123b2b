"""The longest cycle: the cheapest tour when edges are free, and each vertex left out costs 1."""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Verdict
from pyhc.backends.steps import Work, beyond_reach, pause_after
from pyhc.fast.methods.cuts.annealing import Annealer
from pyhc.fast.methods.cuts.incumbent import Incumbent
from pyhc.fast.methods.cuts.memory import MemoryBudget
from pyhc.fast.methods.cuts.network import (
    NONE,
    Least,
    Network,
    build_network,
    chunks,
    distinct,
    network_bytes,
    numbers,
)

_FIRST_COLUMNS_PER_NODE = 8
_FIRST_TICKS_PER_PAIR = 0.005  # of nodes, for local search: the LP's time grows as their square too
_COPY_BYTES_PER_EDGE = 8  # adding the skips copies the ends
_ANNEALING_BYTES_PER_EDGE = 350


def longest(instance: Instance, request: Request) -> Search:
    """Ever longer cycles. Lengths and bounds count only the optional vertices, and all others are passed."""
    graph, optional, to_beat = instance.graph, instance.optional, request.to_beat
    memory = MemoryBudget(request.options)
    if not memory.can_hold("network", network_bytes(graph, _COPY_BYTES_PER_EDGE)):
        return beyond_reach()
    network, _ = yield from build_network(graph, np.zeros(len(graph.heads), np.int64))
    network = network.with_skips(numbers(optional))
    costs = np.zeros(len(network.tails), np.int64)
    costs[network.starts[-1] :] = 1
    incumbent = Incumbent(network, costs)
    incumbent.cost, incumbent.limit = optional - to_beat, optional - to_beat - 1
    hub = graph.vertex_count - 1 if optional < graph.vertex_count else NONE
    search = _search(incumbent, hub, request.options.seed, memory)
    return (yield from incumbent.reported(search, lambda skipped: optional - skipped))


def _search(incumbent: Incumbent, hub: int, seed: int, memory: MemoryBudget) -> Search:
    incumbent.raise_bound(0)
    edges = yield from _first_edges(incumbent.network)
    memory.hold("annealing", _ANNEALING_BYTES_PER_EDGE * len(edges))
    annealer, size = Annealer(incumbent, hub, seed), incumbent.network.size
    yield from annealer.start(edges, _FIRST_TICKS_PER_PAIR * size**2)
    if not incumbent.is_proved:
        from pyhc.fast.methods.cuts.tree import prove

        yield from prove(incumbent, edges, seed, memory, annealer)
    return Verdict()


def _first_edges(network: Network) -> Work[Indices]:
    """The skips, the fixed edges, and a few others at each node: those to the nodes that have fewest."""
    count = int(network.starts[-1])
    degrees, chosen = np.zeros(network.size, np.int64), Least(network, _FIRST_COLUMNS_PER_NODE)
    for chunk in chunks(count):
        degrees += network.degrees(chunk)
        yield pause_after(4 * (chunk.stop - chunk.start))
    for chunk in chunks(count):
        fewer = np.minimum(degrees[network.tails[chunk]], degrees[network.heads[chunk]])
        chosen.offer(numbers(chunk.start, chunk.stop), fewer)
        yield pause_after(4 * (chunk.stop - chunk.start))
    return distinct(np.concatenate([chosen.distinct(), network.fixed, numbers(count, len(network.tails))]))
