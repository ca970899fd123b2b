"""Cycle covers: disjoint cycles through every vertex. A circuit is one, so it needs one to exist.

The matching is pyhc's own, since SciPy's cannot be interrupted and gives each vertex only one mate.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.fast.attempts import PAUSE, Work
from pyhc.fast.methods.reduce.core import Core
from pyhc.fast.methods.reduce.kernels import IMPOSSIBLE, NONE, kernels, run, zeros
from pyhc.machine import check_room_for_scipy


def matching(core: Core) -> Work[Indices | None]:
    """For each vertex as many neighbours as it demands, such that each is picked as often as it demands.

    Every cycle cover gives such a choice, so None proves that there is no cover.
    """
    n, demands = core.size, core.demands()
    as_tail, as_head = zeros(n, 4), zeros(n, 4)
    for role, active_side in (as_tail, False), (as_head, True):
        role[:, :2] = NONE
        # Between two sides the choices of one settle those of the other.
        role[:, 2] = demands if core.side is None else demands * (core.side == active_side)
    if as_tail[:, 2].sum() != as_head[:, 2].sum():
        return None
    yield PAUSE
    tables = as_tail, as_head, zeros(n), zeros(n), zeros(n), zeros(7)
    if (yield from run(kernels.match, *core.free[:2], *tables)) == IMPOSSIBLE:
        return None
    if core.side is None:
        return as_tail[:, :2].copy()
    return np.where(core.side[:, None], as_head[:, :2], as_tail[:, :2])


def near_cover(core: Core, picked: Indices) -> Work[Indices]:
    """Links from a matching: a cycle cover if the core has two sides, and else one with a few gaps."""
    links = core.fixed_links()
    yield from run(kernels.round, picked.copy(), links, zeros(4))
    return links


def useless_arcs(core: Core, picked: Indices) -> Work[NDArray[np.bool_]]:
    """Which entries of ``core.free.heads`` are in no matching, and so in no circuit.

    An arc outside this matching is in another just if it lies on a cycle of arcs that are in turn
    outside and inside it. Swapping tails and heads gives a matching too, so opposite arcs agree.
    """
    check_room_for_scipy()
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    n, tails, heads = core.size, core.free.tails(), core.free.heads
    yield PAUSE
    is_picked = (picked[tails, 0] == heads) | (picked[tails, 1] == heads)
    ends = np.where(is_picked, heads + n, tails), np.where(is_picked, tails, heads + n)
    yield PAUSE
    turns = csr_array((np.ones(len(heads)), ends), shape=(2 * n, 2 * n))
    yield PAUSE
    _, component = connected_components(turns, connection="strong")
    yield PAUSE
    is_useless: NDArray[np.bool_] = ~is_picked & (component[tails] != component[heads + n])
    return is_useless


def patch(core: Core, links: Indices) -> Work[None]:
    """Merge cycles among the links by 2-opt exchanges, for as long as there is one to make."""
    sets, neighbour_of = np.full((2, core.size), NONE, np.int32)
    yield from run(kernels.patch, *core.free[:2], core.partner, links, sets, neighbour_of, zeros(4))
