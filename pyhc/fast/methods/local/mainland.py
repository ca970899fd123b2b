"""Local search for digraphs like grids, in which short cycles abound and no stretch can be turned round.

There two long cycles may run the same way side by side, so that no exchange merges them, and the number of
cycles is a poor guide. Instead one cycle, the mainland, grows at the expense of all the others.
"""

from __future__ import annotations

import random

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.steps import PAUSE, Attempt, Work, gave_up
from pyhc.fast.kernels import FINISHED, NONE, STEP_WORK, blanks, load, zeros
from pyhc.fast.structure.contraction import ContractedGraph
from pyhc.fast.structure.traversal import trace
from pyhc.fast.structure.two_factors import Matched, near_two_factor, patch

_kernels = load("local")

STUCK = gave_up("local search has stopped gaining")

# For each port.
_SHAKING_WORK = 50
_MOST_SHAKING_WORK = 200
_ROUND_WORK = 40

_SHORTEST_FIRST_MAINLAND = 12
_IDLE_ROUNDS = 6
_MOST_TRIES = 4
_NEAR = 0.05  # the share of the vertices left out
_REAL_GAIN = 0.85  # of the number of vertices left out


def suits(core: ContractedGraph) -> bool:
    """Whether the core is that of a digraph, or of an undirected graph that is built like one."""
    return core.side is not None and bool((core.partner != NONE).all())


def grow(reduced: Matched, seed: int, patience: int = 1) -> Attempt:
    """A circuit of the source. A try that comes near may just have run the wrong way, so more follow."""
    core = reduced.core
    if not suits(core):
        return STUCK
    cover = _Cover(core, (yield from near_two_factor(core, reduced.picked)), seed)
    for _ in range(_MOST_TRIES):
        yield from cover.shake()
        left_out = yield from _grow_until_stuck(cover, _IDLE_ROUNDS * patience)
        if not left_out:
            return (yield from core.circuit(cover.links))
        if left_out > _NEAR * core.size / 2:
            break
    return STUCK


def _grow_until_stuck(cover: _Cover, most_idle_rounds: int) -> Work[int]:
    """How many vertices are left out after so many rounds without a real gain."""
    lengths = yield from cover.cycle_lengths()
    # Once the short cycles are gone, the longest is likely to run the way that the whole graph needs.
    shortest_mainland = min(lengths.max(), _SHORTEST_FIRST_MAINLAND)
    to_beat, idle_rounds = len(lengths), 0
    while (left_out := len(lengths) - int(lengths.max())) and idle_rounds < most_idle_rounds:
        if left_out < _REAL_GAIN * to_beat:
            to_beat, idle_rounds = left_out, 0
        idle_rounds += 1
        yield from cover.absorb(lengths >= shortest_mainland)
        lengths = yield from cover.cycle_lengths()
        shortest_mainland = lengths.max()
    return left_out


class _Cover:
    """A cycle cover, which the kernels see with the ends of fixed edge v numbered 2v and 2v + 1."""

    def __init__(self, core: ContractedGraph, links: Indices, seed: int) -> None:
        self.links, self._core, self._random = links, core, random.Random(seed)
        firsts = np.flatnonzero(core.partner > np.arange(core.size)).astype(np.int32)
        self._old = np.column_stack([firsts, core.partner[firsts]]).ravel()
        self._new = zeros(core.size)
        self._new[self._old] = np.arange(core.size)
        tails, heads = self._new[core.free.tails()], self._new[core.free.heads]
        self._records = Adjacency.from_pairs(core.size, tails, heads, True)[:2]
        self._weights = zeros(len(firsts))

    def cycle_lengths(self) -> Work[Indices]:
        """For each fixed edge, how many its cycle holds once 2-opt exchanges have merged what they can."""
        yield from patch(self._core, self.links)
        cycles = yield from trace(self.links)
        lengths: Indices = np.diff(cycles.bounds[: cycles.total + 1])[cycles.piece_of[self._old[::2]]] // 2
        return lengths

    def shake(self) -> Work[None]:
        """Start afresh, from a random cover unless that takes too long to reach."""
        self._weights[:] = 1
        yield PAUSE
        n, mate, progress = self._core.size, self._mates(), zeros(5)
        progress[:2] = self._seed(), min(_SHAKING_WORK * n, 2**31 - 1)
        for _ in range(0, _MOST_SHAKING_WORK * n, STEP_WORK):
            if _kernels.shake(*self._records, mate, progress, STEP_WORK) == FINISHED:
                self._set_mates(mate)
                return
            yield PAUSE

    def absorb(self, is_mainland: NDArray[np.bool_]) -> Work[None]:
        """One round of growth."""
        n, mate, progress = self._core.size, self._mates(), zeros(3)
        progress[0] = self._seed()
        vertices = zeros(n // 2, 3)
        vertices[:, 0], vertices[:, 1] = is_mainland, self._weights
        tables = mate, blanks(n), vertices, zeros(n // 2), zeros(n // 2, 2), progress
        for work_left in range(_ROUND_WORK * n, 0, -STEP_WORK):
            yield PAUSE
            if _kernels.absorb(*self._records, *tables, min(work_left, STEP_WORK)) == FINISHED:
                break
        self._weights = vertices[:, 1]
        self._set_mates(mate)

    def _seed(self) -> int:
        return self._random.randrange(1, 2**31)

    def _mates(self) -> Indices:
        one, other = self.links.T
        mate: Indices = self._new[np.where(one == self._core.partner, other, one)[self._old]]
        return mate

    def _set_mates(self, mate: Indices) -> None:
        self.links[:, 0], self.links[self._old, 1] = self._core.partner, self._old[mate]
