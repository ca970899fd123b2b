"""Draws paths in order from a dense graph: shuffle the vertices, sort each chain of the order, and reject.

The chains are disjoint, so every arrangement that keeps them comes from equally many shuffles.
"""

from __future__ import annotations

import numpy as np

from pyhc.backends.instance import Instance, Order
from pyhc.backends.protocol import Search
from pyhc.backends.steps import pause_after
from pyhc.fast.seeds import subseed

_ENTRIES_PER_STEP, _PASSES, _ENTRIES_PER_CALL = 1 << 14, 5, 1000


def draw_in_order(instance: Instance, seed: int) -> Search:
    graph, order, n = instance.graph, instance.order, instance.graph.vertex_count
    assert order is not None
    is_arc = np.zeros((n, n), bool)
    is_arc[graph.tails(), graph.heads] = True
    tails, heads = np.array(instance.required, np.int32).reshape(-1, 2).T
    free, vacant = (np.setdiff1d(range(n), list(taken)) for taken in (order.at, order.at.values()))
    chains, chance = _chains(order), np.random.default_rng(subseed(seed, "linear extensions"))
    places = np.empty((1 + _ENTRIES_PER_STEP // (n + len(order.before)), n), np.int32)
    places[:, list(order.at)] = list(order.at.values())
    while True:
        places[:, free] = chance.permuted(np.tile(vacant, (len(places), 1)), axis=1)
        for chain in chains:
            places[:, chain] = np.sort(places[:, chain])
        paths, gaps = places.argsort().astype(np.int32), places[:, heads] - places[:, tails]
        is_kept = is_arc[paths[:, :-1], paths[:, 1:]].all(axis=1)
        is_kept &= ((gaps if graph.directed else abs(gaps)) == 1).all(axis=1)
        step = pause_after(_PASSES * _ENTRIES_PER_STEP + _ENTRIES_PER_CALL * len(chains))
        yield step._replace(circuits=order.keeping(paths[is_kept], directed=True))


def _chains(order: Order) -> list[list[int]]:
    """Taken greedily, among the vertices that are not pinned."""
    ending_at: dict[int, list[int]] = {}
    taken = set(order.at)
    for earlier, later in order.before.tolist():
        if later not in taken and (earlier in ending_at or earlier not in taken):
            ending_at[later] = ending_at.pop(earlier, [earlier])
            ending_at[later].append(later)
            taken |= {earlier, later}
    return list(ending_at.values())
