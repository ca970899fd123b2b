"""One run of a plan, in the compiled tables."""

from __future__ import annotations

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.backends import load_extension
from pyhc.fast.decomposition.model import Model
from pyhc.fast.decomposition.planning import SLICE, Plan

_kernels = load_extension("pyhc.fast._decomposition")

# These follow arenas.f90, limbs.f90 and representatives.f90.
_OUTCOME, _STEPS_DONE, _WORK, _ANSWER, _ANSWER_LIMBS, _CAPACITY, _WIDTH, _IS_FINDING = range(8)
_RUN_WORDS = 40
_LIMB_BITS = 62
_MEMO_WORDS = 1 << 16


class Outcome(IntEnum):
    RUNNING = 0
    COMPLETE = 1
    NO_CIRCUIT = 2
    OUT_OF_MEMORY = 3


class Tables:
    def __init__(self, model: Model, plan: Plan, memory: int, *, is_finding: bool) -> None:
        self.plan = plan
        self._model = model
        starts, heads, _ = model.graph
        members = np.empty(plan.members, np.int32)
        _, bag_ends, _ = _kernels.survey(starts, heads, model.forced, plan.actions, 1, members)
        self._slots, self._code = _kernels.compile(starts, heads, plan.actions, bag_ends, members)
        self._work_before = np.concatenate([[0], plan.work.cumsum()])
        self._memo = np.zeros(_MEMO_WORDS, np.int64)
        self._arena = _reserve(memory // 8)
        self._run = np.zeros(_RUN_WORDS, np.int64)
        self._run[[_CAPACITY, _WIDTH, _IS_FINDING]] = len(self._arena), plan.width, is_finding

    @property
    def outcome(self) -> Outcome:
        return Outcome(self._run[_OUTCOME])

    @property
    def work(self) -> int:
        return int(self._run[_WORK])

    @property
    def share_done(self) -> float:
        return float(self._work_before[self._run[_STEPS_DONE]] / self._work_before[-1])

    def advance(self) -> None:
        _kernels.advance(self._run, self._code, SLICE, self._arena, self._memo)

    def count(self) -> int:
        limbs = self._arena[self._run[_ANSWER] :][: self._run[_ANSWER_LIMBS]].tolist()
        total: int = sum(limb << _LIMB_BITS * place for place, limb in enumerate(limbs))
        return total * self._model.directions

    def circuit(self) -> Indices:
        graph, actions = self._model.graph, self.plan.actions
        choices = _kernels.read_choices(self._run, self._arena, len(actions))
        steps = np.flatnonzero(actions >= 0)
        step_of = np.empty(graph.vertex_count, np.intp)
        step_of[actions[steps]] = steps
        tails, heads = graph.tails(), graph.heads
        first, second = np.divmod(choices[step_of[tails]], 64)
        slots = self._slots[heads]
        is_used = (step_of[tails] < step_of[heads]) & ((slots == first) | (slots == second))
        return self._model.circuit(tails[is_used], heads[is_used])


def _reserve(words: int) -> NDArray[np.int64]:
    """Address space for the tables. Only the pages that they touch take up memory."""
    try:
        return np.empty(words, np.int64)
    except (MemoryError, ValueError):
        return _reserve(words // 2)
