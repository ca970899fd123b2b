"""From numbered pairs to a simple graph: drops loops and repeats, and groups the rest into records."""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Adjacency, Indices, Integers, arc_keys, stable_order

_MANY = 1 << 12


def repeated_arcs(tails: Indices, heads: Indices, directed: bool) -> Integers:
    """The positions, in ascending order, of the arcs that repeat an earlier one."""
    if _are_many_and_sorted(tails, heads, directed):
        return np.empty(0, np.int64)
    if not directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    keys = arc_keys(tails, heads)
    ordered = np.sort(keys)
    repeated_keys = ordered[1:][ordered[1:] == ordered[:-1]]
    if not len(repeated_keys):
        return np.empty(0, np.int64)
    # Only arcs out of a tail that has a repeat are sorted again, this time stably.
    has_repeat = np.zeros(int(ordered[-1] >> 32) + 1, bool)
    has_repeat[repeated_keys >> 32] = True
    suspects = np.flatnonzero(has_repeat[tails])
    suspects = suspects[stable_order(heads[suspects])]
    suspects = suspects[stable_order(tails[suspects])]
    return np.sort(suspects[1:][keys[suspects[1:]] == keys[suspects[:-1]]])


def without(positions: Integers, tails: Indices, heads: Indices) -> tuple[Indices, Indices, int]:
    if not len(positions):
        return tails, heads, 0
    return np.delete(tails, positions), np.delete(heads, positions), len(positions)


def adjacency_of(n: int, tails: Indices, heads: Indices, directed: bool) -> Adjacency:
    """As `Adjacency.from_pairs`, but the arcs of a dense matrix take no sort and a third of the memory."""
    if 8 * len(tails) < n * n or not _are_many_and_sorted(tails, heads, directed):
        return Adjacency.from_pairs(n, tails, heads, directed)
    is_arc = np.zeros((n, n), bool)
    is_arc[tails, heads] = True
    if not directed:
        is_arc |= is_arc.T
        heads = np.broadcast_to(np.arange(n, dtype=np.int32), (n, n))[is_arc]
    starts = np.append(0, is_arc.sum(axis=1).cumsum()).astype(np.int32)
    return Adjacency(starts, heads, directed)


def _are_many_and_sorted(tails: Indices, heads: Indices, directed: bool) -> bool:
    """Whether the pairs ascend strictly, as do the cells of a matrix or, for edges, of its upper triangle."""

    def ascend(tails: Indices, heads: Indices) -> bool:
        rises = (tails[1:] > tails[:-1]) | ((tails[1:] == tails[:-1]) & (heads[1:] > heads[:-1]))
        return bool(rises.all() and (directed or (tails < heads).all()))

    return len(tails) > _MANY and ascend(tails[:_MANY], heads[:_MANY]) and ascend(tails, heads)
