"""One run of a plan, in the compiled tables."""

from __future__ import annotations

import math
from collections.abc import Iterator
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Step
from pyhc.fast.methods.decomposition.model import Model
from pyhc.fast.methods.decomposition.plan import SLICE, Plan, kernels

# These follow arenas.f90, limbs.f90 and representatives.f90.
_OUTCOME, _STEPS_DONE, _WORK, _ANSWER, _ANSWER_LIMBS, _CAPACITY, _WIDTH, _IS_FINDING = range(8)
_RUN_WORDS = 40
_LIMB_BITS = 62
_MEMO_WORDS = 1 << 16

_MOST_WORDS = 1 << 40


class Outcome(IntEnum):
    RUNNING = 0
    COMPLETE = 1
    NO_CIRCUIT = 2
    OUT_OF_MEMORY = 3


class Tables:
    def __init__(self, model: Model, plan: Plan, memory: int, *, is_finding: bool) -> None:
        self.plan = plan
        self.model = model
        self._work_before = np.concatenate([[0], plan.work.cumsum()])
        self._memo = np.zeros(_MEMO_WORDS, np.int64)
        self._arena = _reserve(min(memory // 8, _MOST_WORDS))
        self._run = np.zeros(_RUN_WORDS, np.int64)
        self._run[[_CAPACITY, _WIDTH, _IS_FINDING]] = len(self._arena), plan.width, is_finding

    def prepare(self) -> Iterator[Step]:
        """Compile the plan. This comes before the first `advance`."""
        (starts, heads, _), actions = self.model.graph, self.plan.actions
        members = np.empty(self.plan.members, np.int32)
        yield Step()
        _, bag_ends, _ = kernels.survey(starts, heads, self.model.forced, actions, 1, members)
        yield Step()
        self._slots, self._code = kernels.compile(starts, heads, actions, bag_ends, members)

    @property
    def outcome(self) -> Outcome:
        return Outcome(self._run[_OUTCOME])

    @property
    def work(self) -> int:
        return int(self._run[_WORK])

    @property
    def share_done(self) -> float:
        return float(self._work_before[self._run[_STEPS_DONE]] / self._work_before[-1])

    def expected_work(self) -> float:
        """For the whole run, if its work goes on being the same power of the plan's."""
        planned = self._work_before[min(self._run[_STEPS_DONE] + 1, len(self.plan.actions))]
        power = math.log(self.work + 2) / math.log(planned + 2)
        return float(self.plan.cost**power if power < 1 else self.plan.cost + self.work)

    def advance(self) -> None:
        kernels.advance(self._run, self._code, SLICE, self._arena, self._memo)

    def count(self) -> int:
        limbs = self._arena[self._run[_ANSWER] :][: self._run[_ANSWER_LIMBS]].tolist()
        return sum(int(limb) << _LIMB_BITS * place for place, limb in enumerate(limbs))

    def circuit_edges(self) -> tuple[Indices, Indices]:
        graph, actions = self.model.graph, self.plan.actions
        choices = kernels.read_choices(self._run, self._arena, len(actions))
        steps = np.flatnonzero(actions >= 0)
        step_of = np.empty(graph.vertex_count, np.intp)
        step_of[actions[steps]] = steps
        tails, heads = graph.tails(), graph.heads
        first, second = np.divmod(choices[step_of[tails]], 64)
        slots = self._slots[heads]
        is_used = (step_of[tails] < step_of[heads]) & ((slots == first) | (slots == second))
        return tails[is_used], heads[is_used]


def _reserve(words: int) -> NDArray[np.int64]:
    """Address space for the tables. Only the pages that they touch take up memory."""
    try:
        return np.empty(words, np.int64)
    except (MemoryError, ValueError):
        return _reserve(words // 2)
