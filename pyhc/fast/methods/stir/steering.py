"""Finds paths that keep an order, by annealing one that does not. It cannot tell when it has met them all."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import count

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance, Order
from pyhc.backends.protocol import Search, Step
from pyhc.fast.kernels import blanks, load, zeros
from pyhc.fast.methods.stir.links import cycle_links, ports_in_order
from pyhc.fast.structure.contraction import uncontracted

_kernels = load("stir")

_WORK_PER_STEP = 1 << 20
# Prices and heats are in legs that join the wrong vertices.
_TURNED_PRICE, _WORST_LENGTH_PRICE = 0.1, 0.8
_HOT, _COLD = 0.08, 0.006
_FIRST_COOLING, _GROWTH = 8, 1.5  # in steps, and from one cooling to the next


def steered_circuits(instance: Instance, seed: int) -> Search:
    """Circuits of a closed instance that keep its order, from its initial one: endless, with repeats."""
    graph, order, found = instance.graph, instance.order, instance.initial
    assert order is not None
    assert found is not None
    core = yield from uncontracted(graph)
    size, n, links = core.size, order.length, cycle_links(ports_in_order(core, found))
    room = zeros(size, 2), zeros(size, 5), zeros(size)
    # The root favours one large error over many small ones, so that the legs come right one by one.
    prices = _WORST_LENGTH_PRICE * np.sqrt(np.arange(n + 1) / n)
    state = np.array([random.Random(seed).randrange(1, 2**31)], np.int32)
    arguments = *core.free[:2], core.partner, links, *room, *_chains(order), prices, state
    turned_price = 1.0 if graph.directed else _TURNED_PRICE
    is_kept = zeros(1)
    heats = _heats()
    while True:
        _kernels.steer(*arguments, turned_price, next(heats), _WORK_PER_STEP, is_kept)
        if is_kept[0]:
            yield Step(instance.checked((yield from core.circuit(links)))[None], ticks=8000)
        else:
            yield Step(ticks=8000)


def _chains(order: Order) -> tuple[Indices, Indices]:
    """Each vertex's rank among the pins and among the stops, and the length of the leg after each pin."""
    n = order.length
    ranks, lengths = blanks(n + 1, 2), zeros(n + 1)
    pins = sorted(order.at, key=order.at.__getitem__)
    for chain, vertices in enumerate([[n, *pins], order.stops() if order.via else []]):
        ranks[vertices, chain] = range(len(vertices))
    lengths[: len(pins) + 1] = np.diff([-1, *sorted(order.at.values()), n])
    return ranks, lengths


def _heats() -> Iterator[float]:
    """One a step: coolings, each slower than the last."""
    for cooling in count():
        steps = int(_FIRST_COOLING * _GROWTH**cooling)
        yield from (_HOT * (_COLD / _HOT) ** (step / steps) for step in range(steps))
