"""Finds circuits that keep an order, by simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).

It starts from a circuit that does not. It proves nothing, and cannot tell when it has met them all.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance, Order
from pyhc.backends.protocol import Search, Step
from pyhc.backends.steps import pause_after
from pyhc.fast.kernels import blanks, load, zeros
from pyhc.fast.methods.stir.links import cycle_links, ports_in_order
from pyhc.fast.seeds import kernel_state, substream
from pyhc.fast.structure.contraction import uncontracted

_kernels = load("stir")

_WORK_PER_STEP, _WORK_PER_TICK = 1 << 20, 280
# The unit of penalties and temperatures is a leg that joins the wrong vertices.
_REVERSAL_PENALTY, _WORST_LENGTH_PENALTY = 0.1, 0.8
_HOT, _COLD = 0.08, 0.006
_FIRST_COOLING, _COOLING_GROWTH = 8, 1.5  # in steps, and from one cooling to the next


def annealed_circuits(instance: Instance, seed: int) -> Search:
    """Circuits of a closed instance that keep its order, from its initial one: endless, with repeats."""
    graph, order, found = instance.graph, instance.order, instance.initial
    assert order is not None
    assert found is not None
    contracted = yield from uncontracted(graph)
    size, n, links = contracted.size, order.length, cycle_links(ports_in_order(contracted, found))
    # The square root favours one large error over many small ones, so that the legs come right one by one.
    length_penalties = _WORST_LENGTH_PENALTY * np.sqrt(np.arange(n + 1) / n)
    state = np.array([kernel_state(substream(seed, "path annealing"))])
    pairs = order.before[:0] if order.is_chain() else order.before
    arguments = *contracted.free[:2], contracted.partner, links, *_sequences(order), length_penalties, pairs
    reversal_penalty = 1.0 if graph.directed else _REVERSAL_PENALTY
    temperatures = _temperatures()
    while True:
        heat = next(temperatures)
        keeps_order, work = _kernels.anneal(*arguments, state, reversal_penalty, heat, _WORK_PER_STEP)
        ticks = work / _WORK_PER_TICK
        if keeps_order:
            ticks += pause_after(4 * size).ticks
            yield Step(instance.checked((yield from contracted.circuit(links)))[None], ticks=ticks)
        else:
            yield Step(ticks=ticks)


def _sequences(order: Order) -> tuple[Indices, Indices]:
    """Each vertex's rank among the pins and among the stops, and the length of the leg after each pin."""
    n = order.length
    ranks, lengths = blanks(n + 1, 2), zeros(n + 1)
    pins = sorted(order.at, key=order.at.__getitem__)
    stops = order.stops() if len(order.before) and order.is_chain() else []
    for sequence, vertices in enumerate([[n, *pins], stops]):
        ranks[vertices, sequence] = range(len(vertices))
    lengths[: len(pins) + 1] = np.diff([-1, *sorted(order.at.values()), n])
    return ranks, lengths


def _temperatures() -> Iterator[float]:
    """One a step: coolings, each slower than the last."""
    for cooling in count():
        steps = int(_FIRST_COOLING * _COOLING_GROWTH**cooling)
        yield from (_HOT * (_COLD / _HOT) ** (step / steps) for step in range(steps))
