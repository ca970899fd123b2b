"""One run of a plan, in the compiled tables."""

from __future__ import annotations

import math
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Step
from pyhc.fast.methods.decomposition.model import Model
from pyhc.fast.methods.decomposition.plan import SLICE, Plan, kernels
from pyhc.fast.workers.threads import Threads

# These follow runs.f90, arenas.f90, limbs.f90 and representatives.f90.
_OUTCOME, _STEPS_DONE, _WORK, _WORDS_USED, _IS_SHARED = range(5)
_ANSWER, _SETTINGS = slice(5, 9), slice(9, 16)
_RUN_WORDS = 2048
_COUNTS, _NODES, _WHOLE_COSTS, _REAL_COSTS = range(4)
MAX_LANES = 32
LIMB_BITS = 62
_MEMO_WORDS = 1 << 16

_MOST_WORDS = 1 << 40
_LEAST_SHARED_WORDS = 30_000  # a smaller table is done before another thread has woken


class Outcome(IntEnum):
    RUNNING = 0
    COMPLETE = 1
    NO_CIRCUIT = 2
    OUT_OF_MEMORY = 3


class Purpose(NamedTuple):
    """What the tables are for. By default they count, and each gives way to the next."""

    keeps_tables: bool = False  # to walk back through them
    keeps_trail: bool = (
        False  # to read back one circuit, the cheapest if there are costs, in place of counting
    )
    lanes: int = 1  # threads to share a plain count among


class Tables:
    def __init__(self, model: Model, plan: Plan, memory: int, purpose: Purpose) -> None:
        self.plan = plan
        self.model = model
        self.purpose = purpose
        self.arena = _reserve(min(memory // 8, _MOST_WORDS))
        self.run = np.zeros(_RUN_WORDS, np.int64)
        self._work_before = np.concatenate([[0], plan.work.cumsum()])
        self._memo = np.zeros(_MEMO_WORDS, np.int64)
        self._costs = np.zeros(1, np.int64)

    def prepare(self) -> Iterator[Step]:
        """Compile the plan. This comes before the first `advance`."""
        (starts, heads, _), actions = self.model.graph, self.plan.actions
        form, purpose = self.model.form, self.purpose
        members = np.empty(self.plan.members, np.int32)
        yield Step()
        _, bag_ends, _ = kernels.survey(starts, heads, self.model.forced, actions, 1, members)
        yield Step()
        self.code, edges = kernels.compile(starts, heads, form.ways, actions, bag_ends, members)
        self.far_ends = heads[edges]
        values = _NODES if purpose.keeps_trail else _COUNTS
        if form.costs is not None:
            values, self._costs = _WHOLE_COSTS, form.costs[edges]
        sizes = len(self.arena), purpose.lanes, _LEAST_SHARED_WORDS, self.plan.width
        self.run[_SETTINGS] = *sizes, values, form.has_directions, purpose.keeps_tables

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.run[_OUTCOME])

    @property
    def work(self) -> int:
        return int(self.run[_WORK])

    @property
    def share_done(self) -> float:
        return float(self._work_before[self.run[_STEPS_DONE]] / self._work_before[-1])

    @property
    def share_full(self) -> float:
        return float(self.run[_WORDS_USED] / max(1, len(self.arena)))

    def expected_work(self) -> float:
        """For the whole run, if its work goes on being the same power of the plan's."""
        planned = self._work_before[min(self.run[_STEPS_DONE] + 1, len(self.plan.actions))]
        power = math.log(self.work + 2) / math.log(planned + 2)
        return float(self.plan.cost**power if power < 1 else self.plan.cost + self.work)

    def advance(self, threads: Threads) -> None:
        """Do a slice of work, or one in each lane."""

        def advance_lane(number: int) -> None:
            kernels.advance_lane(self.run, number, self._costs, 2 * SLICE, self.arena, self._memo)

        if self.run[_IS_SHARED]:
            threads.map(advance_lane, range(1, self.purpose.lanes + 1))
        kernels.advance(self.run, self.code, self._costs, SLICE, self.arena, self._memo)

    def last_counts(self) -> list[tuple[int, int]]:
        """For each state of the last table: its count, and for how many circuits each of those stands."""
        form = self.model.form
        keys, values = self._last_states()
        return [
            (_from_limbs(limbs), 2 if form.has_directions and not key.any() else 1)
            for key, limbs in zip(keys, values.tolist(), strict=True)
        ]

    def count(self) -> int:
        return sum(count * directions for count, directions in self.last_counts())

    def circuit(self) -> Indices:
        """The one that the trail leads to, in the graph asked about."""
        _, values = self._last_states()
        choices = kernels.read_choices(self.arena, values[0, 0], len(self.plan.actions))
        row = kernels.trace(self.model.graph.vertex_count, self.code, self.far_ends, choices)
        circuit: Indices = self.model.form.circuits(row[None])[0]
        return circuit

    def _last_states(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        first, count, stride, key_words = self.run[_ANSWER].tolist()
        states = self.arena[first : first + count * stride].reshape(count, stride)
        return states[:, :key_words], states[:, key_words:]


def _from_limbs(limbs: list[int]) -> int:
    return sum(limb << LIMB_BITS * place for place, limb in enumerate(limbs))


def _reserve(words: int) -> NDArray[np.int64]:
    """Address space for the tables. Only the pages that they touch take up memory."""
    try:
        return np.empty(words, np.int64)
    except (MemoryError, ValueError):
        return _reserve(words // 2)
