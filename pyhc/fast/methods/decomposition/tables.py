"""One run of the dynamic program over a decomposition, in the compiled tables."""

from __future__ import annotations

import math
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.backends.protocol import OUT_OF_MEMORY, Step, Verdict
from pyhc.backends.steps import beyond_reach, pause_after
from pyhc.fast.methods.decomposition.decompositions import SLICE, Decomposition, kernels
from pyhc.fast.methods.decomposition.model import Model
from pyhc.fast.workers.threads import Threads

MAX_LANES: int = kernels.arenas.max_lanes
LIMB_BITS: int = kernels.limbs.limb_bits

_RUN = kernels.runs.run_t
_CACHED_WORDS = 1 << 21  # of the arena; beyond this, work slows
_WORK_PER_TICK, _WORK_PER_TICK_IF_LARGE = 110, 72
_FRESH_WORDS_PER_TICK = 200  # the first touch of a page is a fault
_MAX_ARENA_WORDS = 1 << 40
_LEAST_SHARED_WORDS = 30_000  # a smaller table is done before another thread has woken


class Outcome(IntEnum):
    RUNNING = kernels.runs.running
    COMPLETE = kernels.runs.complete
    NO_CIRCUIT = kernels.runs.no_circuit
    OUT_OF_MEMORY = kernels.runs.out_of_memory


class Purpose(NamedTuple):
    """What the tables are for. By default they count, and each gives way to the next."""

    keeps_tables: bool = False  # to walk back through them
    keeps_backpointers: bool = False  # to read back one circuit, the cheapest if there are costs
    lanes: int = 1  # threads to share a plain count among


class Tables:
    def __init__(self, model: Model, decomposition: Decomposition, memory: int, purpose: Purpose) -> None:
        self.decomposition = decomposition
        self.model = model
        self.purpose = purpose
        self._words_allowed = max(1, min(memory // 8, _MAX_ARENA_WORDS))
        self.arena = _reserve(self._words_allowed)
        self.run = _RUN()
        self._work_before = np.concatenate([[0], decomposition.work.cumsum()])
        self._costs = np.zeros(1, np.int64)
        self._words_touched = 0

    def prepare(self) -> Iterator[Step]:
        """Compile the decomposition. This comes before the first `advance`."""
        (starts, heads, _), labels = self.model.graph, self.decomposition.labels
        form, purpose = self.model.form, self.purpose
        members = np.empty(self.decomposition.members, np.int32)
        pause = pause_after(2 * (len(members) + len(heads)))
        yield Step()
        _, bag_ends, *_ = kernels.estimate(starts, heads, self.model.forced, labels, 1, members)
        yield pause
        self.code, edges = kernels.compile(starts, heads, form.directions, labels, bag_ends, members)
        self.far_ends = heads[edges]
        yield pause
        goal = kernels.arenas.for_finding if purpose.keeps_backpointers else kernels.arenas.for_counting
        if purpose.keeps_backpointers and form.costs is not None:
            goal, self._costs = kernels.arenas.for_cheapest, form.costs[edges]
        self.run[_RUN.goal] = goal
        self.run[_RUN.lanes] = purpose.lanes
        self.run[_RUN.least_shared] = _LEAST_SHARED_WORDS
        self.run[_RUN.width] = self.decomposition.width
        self.run[_RUN.has_directions] = form.has_directions
        self.run[_RUN.keeps_tables] = purpose.keeps_tables

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.run[_RUN.outcome])

    @property
    def work(self) -> int:
        return int(self.run[_RUN.work])

    @property
    def share_done(self) -> float:
        return float(self._work_before[self.run[_RUN.nodes_done]] / self._work_before[-1])

    @property
    def share_full(self) -> float:
        return float(self.run[_RUN.words_used] / len(self.arena))

    def why_full(self) -> Verdict:
        """The memory limit is to blame only if the system gave all that it allows."""
        return beyond_reach() if len(self.arena) == self._words_allowed else OUT_OF_MEMORY

    def expected_work(self) -> float:
        """For the whole run, if its work goes on being the same power of the estimate."""
        labels, cost = self.decomposition.labels, self.decomposition.cost
        estimate = self._work_before[min(self.run[_RUN.nodes_done] + 1, len(labels))]
        power = math.log(self.work + 2) / math.log(estimate + 2)
        return float(cost**power if power < 1 else cost + self.work)

    def advance(self, threads: Threads) -> float:
        """Do a slice of work, or one in each lane, and return its ticks."""

        def advance_lane(number: int) -> None:
            kernels.advance_lane(self.run, number, self._costs, 2 * SLICE, self.arena)

        work_before = self.work
        if self.run[_RUN.is_shared]:
            threads.map(advance_lane, range(1, self.purpose.lanes + 1))
        kernels.advance(self.run, self.code, self._costs, SLICE, self.arena)
        fresh_words = max(0, self.run.item(_RUN.words_used) - self._words_touched)
        self._words_touched += fresh_words
        work_per_tick = _WORK_PER_TICK_IF_LARGE if self._words_touched > _CACHED_WORDS else _WORK_PER_TICK
        return (self.work - work_before) / work_per_tick + fresh_words / _FRESH_WORDS_PER_TICK

    def root_counts(self) -> list[tuple[int, int]]:
        """For each state of the root's table: its count, and for how many circuits each of those stands."""
        form = self.model.form
        keys, values = self._root_states()
        return [
            (_from_limbs(limbs), 2 if form.has_directions and not key.any() else 1)
            for key, limbs in zip(keys, values.tolist(), strict=True)
        ]

    def count(self) -> int:
        return sum(count * directions for count, directions in self.root_counts())

    def circuit(self) -> Indices:
        """The one that the backpointers lead to, in the graph asked about."""
        _, values = self._root_states()
        choices = kernels.read_choices(self.arena, values[0, 0], len(self.code))
        row = kernels.trace(self.model.graph.vertex_count, self.code, self.far_ends, choices)
        circuit: Indices = self.model.form.circuits(row[None])[0]
        return circuit

    def _root_states(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        fields = [_RUN.answer, _RUN.answer_states, _RUN.answer_stride, _RUN.key_words]
        first, count, stride, key_words = self.run[fields].tolist()
        states = self.arena[first : first + count * stride].reshape(count, stride)
        return states[:, :key_words], states[:, key_words:]


def _from_limbs(limbs: list[int]) -> int:
    return sum(limb << LIMB_BITS * place for place, limb in enumerate(limbs))


def _reserve(words: int) -> NDArray[np.int64]:
    """Address space for the tables, or as much as there is. Only the pages that they touch take up memory."""
    try:
        return np.empty(words, np.int64)
    except (MemoryError, ValueError):
        if words == 1:
            raise
        return _reserve(words // 2)
