"""Local search for digraphs like grids, in which short cycles abound and no stretch can be reversed.

There two long cycles may run the same way side by side, so that no alternating cycle merges them, and the
number of cycles is a poor guide. Instead one giant cycle grows at the expense of all the others. It starts
from a cycle cover that the worm algorithm (Prokof'ev and Svistunov, 2001) has randomised.
"""

from __future__ import annotations

from random import Random

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Attempt, Work, gave_up, pause_after
from pyhc.fast.kernels import FINISHED, NONE, STEP_WORK, blanks, load, zeros
from pyhc.fast.seeds import kernel_state
from pyhc.fast.structure.contraction import ContractedGraph
from pyhc.fast.structure.traversal import trace
from pyhc.fast.structure.two_factors import Matched, near_two_factor, patch

_kernels = load("local")

STUCK = gave_up("local search has stopped gaining")

# For each port.
_WORM_STEPS = 50
_MOST_WORM_STEPS = 200
_ROUND_WORK = 40

_SHORTEST_FIRST_GIANT = 12
_IDLE_ROUNDS = 6
_MOST_TRIES = 4
_NEAR_MISS = 0.05  # a try that leaves out at most this share of the vertices earns another
_PROGRESS_RATIO = 0.85  # real progress cuts the number of vertices left out by this factor
_WORM_STEPS_PER_TICK, _GROWTH_WORK_PER_TICK = 90, 150


def suits(contracted: ContractedGraph) -> bool:
    """Whether it comes from a digraph, or from an undirected graph that is built like one."""
    return contracted.side is not None and bool((contracted.partner != NONE).all())


def grow(matched: Matched, chance: Random, patience: int = 1) -> Attempt:
    """A circuit of the source. After a near miss it tries again: the giant may have run the wrong way."""
    contracted = matched.contracted
    if not suits(contracted):
        return STUCK
    cover = _CycleCover(contracted, (yield from near_two_factor(contracted, matched.picked)), chance)
    for _ in range(_MOST_TRIES):
        yield from cover.randomise()
        left_out = yield from _grow_until_stuck(cover, _IDLE_ROUNDS * patience)
        if not left_out:
            return (yield from contracted.circuit(cover.links))
        if left_out > _NEAR_MISS * contracted.size / 2:
            break
    return STUCK


def _grow_until_stuck(cover: _CycleCover, most_idle_rounds: int) -> Work[int]:
    """How many vertices are left out after so many rounds without real progress."""
    lengths = yield from cover.cycle_lengths()
    # Once the short cycles are gone, the longest is likely to run the way that the whole graph needs.
    shortest_giant = min(lengths.max(), _SHORTEST_FIRST_GIANT)
    to_beat, idle_rounds = len(lengths), 0
    while (left_out := len(lengths) - int(lengths.max())) and idle_rounds < most_idle_rounds:
        if left_out < _PROGRESS_RATIO * to_beat:
            to_beat, idle_rounds = left_out, 0
        idle_rounds += 1
        yield from cover.grow(lengths >= shortest_giant)
        lengths = yield from cover.cycle_lengths()
        shortest_giant = lengths.max()
    return left_out


class _CycleCover:
    """A cycle cover, which the kernels see with the ends of fixed edge v numbered 2v and 2v + 1."""

    def __init__(self, contracted: ContractedGraph, links: Indices, chance: Random) -> None:
        self.links, self._contracted, self._random = links, contracted, np.array([kernel_state(chance)])
        firsts = np.flatnonzero(contracted.partner > np.arange(contracted.size)).astype(np.int32)
        self._old = np.column_stack([firsts, contracted.partner[firsts]]).ravel()
        self._new = zeros(contracted.size)
        self._new[self._old] = np.arange(contracted.size)
        tails, heads = self._new[contracted.free.tails()], self._new[contracted.free.heads]
        self._csr = Adjacency.from_pairs(contracted.size, tails, heads, True)[:2]
        self._weights = zeros(len(firsts))

    def cycle_lengths(self) -> Work[Indices]:
        """For each fixed edge, how many its cycle holds once 2-opt moves have merged what they can."""
        yield from patch(self._contracted, self.links)
        cycles = yield from trace(self.links)
        yield pause_after(3 * len(self.links))
        lengths: Indices = (
            np.diff(cycles.bounds[: cycles.total + 1])[cycles.component_of[self._old[::2]]] // 2
        )
        return lengths

    def randomise(self) -> Work[None]:
        """Start afresh, from a random cover unless that takes too long to reach."""
        self._weights[:] = 1
        n, mate, fields = self._contracted.size, self._mates(), _kernels.worms.progress_t
        progress = fields()
        progress[fields.steps_due] = min(_WORM_STEPS * n, 2**31 - 1)
        for _ in range(0, _MOST_WORM_STEPS * n, STEP_WORK):
            outcome = _kernels.run_worms(*self._csr, mate, self._random, progress, STEP_WORK)
            yield Step(ticks=int(progress[fields.work]) / _WORM_STEPS_PER_TICK)
            if outcome == FINISHED:
                self._set_mates(mate)
                return

    def grow(self, in_giant: NDArray[np.bool_]) -> Work[None]:
        """One round of growth."""
        n, mate, layouts = self._contracted.size, self._mates(), _kernels.giant_cycle
        vertex, progress = layouts.vertex_t, layouts.progress_t()
        vertices = vertex(n // 2)
        vertices[:, vertex.in_giant], vertices[:, vertex.weight] = in_giant, self._weights
        tables = mate, blanks(n), vertices, zeros(n // 2), layouts.change_t(n // 2), self._random, progress
        for work_left in range(_ROUND_WORK * n, 0, -STEP_WORK):
            outcome = _kernels.grow_giant(*self._csr, *tables, min(work_left, STEP_WORK))
            yield Step(ticks=int(progress[layouts.progress_t.work]) / _GROWTH_WORK_PER_TICK)
            if outcome == FINISHED:
                break
        self._weights = vertices[:, vertex.weight]
        self._set_mates(mate)

    def _mates(self) -> Indices:
        one, other = self.links.T
        mate: Indices = self._new[np.where(one == self._contracted.partner, other, one)[self._old]]
        return mate

    def _set_mates(self, mate: Indices) -> None:
        self.links[:, 0], self.links[self._old, 1] = self._contracted.partner, self._old[mate]
