"""The method "stir": find a circuit, and change it at random until little of it is left. It is not uniform.

The changes are the excursions of fortran/fast/stir. Which style of them suits a graph is learnt in a first
round, which gives most work to the styles that change most links. Every draw then repeats that round's number
of excursions in each style. To stop at an amount of work would favour the circuits that long ones lead to.
"""

from __future__ import annotations

import random
from dataclasses import dataclass
from math import log2

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Step
from pyhc.backends.steps import PAUSE, Work
from pyhc.fast.kernels import blanks, load, zeros
from pyhc.fast.methods.stir.links import cycle_links, ports_in_order
from pyhc.fast.seeds import substream
from pyhc.fast.structure.contraction import ContractedGraph, contract, uncontracted

_kernels = load("stir")

_EXCURSIONS_LEFT, _WORK, _CHANGES = range(3)  # as in stir.f90
_WORK_PER_STEP = 20_000
_NO_LIMIT = 2**31 - 1

_SPARE_CYCLES = 0, 1, 3, _NO_LIMIT
_SHORT_REACH, _LONG_REACH_PER_VERTEX = 32, 16
_TRIFLING_REACH = 5000
_LEAST_TURN = 200
# A round ends at so many changes, or at so much work, for each vertex and each bit of their number.
_ENOUGH_CHANGES, _ENOUGH_WORK = 0.5, 48
_ENOUGH_VAIN_WORK = 8  # likewise, if nothing has changed at all
_LEAST_SIZE = 32  # a smaller graph is stirred as long as one of this size


def stir(instance: Instance, request: Request) -> Search:
    """Draws without end, each stirred from the one before, and the first from the instance's initial tour."""
    assert instance.initial is not None
    # A forced path never changes, so it is stirred as one fixed link.
    core = yield from contract((yield from uncontracted(instance.graph)), 0)
    assert isinstance(core, ContractedGraph)
    stirrer = _Stirrer(core, instance.initial, substream(request.options.seed, "stir"))
    yield from stirrer.learn()
    while True:
        yield Step((yield from stirrer.stirred())[None])


@dataclass
class _Style:
    spare_cycles: int
    reach: int
    excursions: int = 0
    work: int = 0
    changes: int = 0

    def lead(self, size: int) -> float:
        """Its work against what it deserves. Long excursions count extra, as they change the whole shape."""
        hoped_for = size / 8 / min(1 + self.spare_cycles, 4)
        merit = log2(self.reach) * (self.changes + hoped_for) / (self.work + size)
        return 0 if self.is_owed_a_try() else (self.work + self.reach) / merit**2

    def is_owed_a_try(self) -> bool:
        return not self.work and self.reach <= _TRIFLING_REACH


class _Stirrer:
    def __init__(self, core: ContractedGraph, circuit: Indices, chance: random.Random) -> None:
        self._core, self._chance, n = core, chance, core.size
        order = ports_in_order(core, circuit)
        self._links, self._progress = cycle_links(order), zeros(11)
        tables = zeros(n + 1, 6), zeros(n, 2), blanks(n, 2), zeros(n), np.array([chance.randrange(1, 2**63)])
        self._arguments = *core.free[:2], core.partner, order, self._links, *tables, self._progress
        long_reach = min(_LONG_REACH_PER_VERTEX * max(n, _LEAST_SIZE), _NO_LIMIT)
        reaches = _SHORT_REACH, int((_SHORT_REACH * long_reach) ** 0.5), long_reach
        spares = _SPARE_CYCLES[1:] if core.source.directed else _SPARE_CYCLES
        self._styles = [_Style(spare, reach) for spare in spares for reach in reaches if n]

    def learn(self) -> Work[None]:
        size = max(self._core.size, _LEAST_SIZE)
        scale = size * log2(size)
        while self._styles and not self._has_learnt(scale):
            style = min(self._styles, key=lambda style: style.lead(size))
            made, work, changes = yield from self._wander(style, _NO_LIMIT, max(_LEAST_TURN, size // 4))
            style.excursions += made
            style.work += work
            style.changes += changes
        self._styles = [style for style in self._styles if style.work]

    def _has_learnt(self, scale: float) -> bool:
        changes = sum(style.changes for style in self._styles)
        work = sum(style.work for style in self._styles)
        enough_work = _ENOUGH_WORK * scale if changes else _ENOUGH_VAIN_WORK * scale
        has_had_enough = changes >= _ENOUGH_CHANGES * scale or work >= enough_work
        return has_had_enough and not any(style.is_owed_a_try() for style in self._styles)

    def stirred(self) -> Work[Indices]:
        for style in self._styles:
            # The coin is for graphs on which every excursion swaps the same two circuits.
            yield from self._wander(style, min(style.excursions + self._chance.getrandbits(1), _NO_LIMIT))
        return (yield from self._core.circuit(self._links))

    def _wander(
        self, style: _Style, excursions: int, enough_work: float = np.inf
    ) -> Work[tuple[int, int, int]]:
        """Make so many excursions, but begin none after enough work. Their number, work and changes."""
        progress, work, changes = self._progress, 0, 0
        progress[_EXCURSIONS_LEFT] = excursions
        while left := int(progress[_EXCURSIONS_LEFT]):
            if work >= enough_work:
                excursions, progress[_EXCURSIONS_LEFT], enough_work = excursions - left + 1, 1, np.inf
            budget = min(_WORK_PER_STEP, enough_work - work)
            _kernels.wander(*self._arguments, style.spare_cycles, style.reach, budget)
            work, changes = work + int(progress[_WORK]), changes + int(progress[_CHANGES])
            if progress[_WORK] > _WORK_PER_STEP // 8:
                yield PAUSE
        return excursions, work, changes
