"""The method "stir": a backbite Markov chain (Mansfield, 1982) on circuits. It is only roughly uniform.

A *style* of proposal allows so many spare cycles and so many moves. Which styles suit a graph is learnt in a
burn-in, which gives most work to those that change most links. Every draw then repeats the burn-in's number
of proposals in each style. To stop at an amount of work would favour the circuits that long ones lead to.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import log2
from random import Random

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Request, Search, Step
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.kernels import blanks, load, zeros
from pyhc.fast.methods.stir.links import cycle_links, ports_in_order
from pyhc.fast.seeds import kernel_state, substream
from pyhc.fast.structure.contraction import ContractedGraph, contract, uncontracted

_kernels = load("stir")
_PROGRESS = _kernels.backbite_chain.progress_t

_WORK_PER_STEP = 20_000
_LEAST_TICKS_PER_STEP = 1000
_TICKS_PER_CALL, _TICKS_PER_MOVE, _TICKS_PER_SPLAY_STEP = 8, 0.06, 0.007
_NO_LIMIT = 2**31 - 1

_SPARE_CYCLES = 0, 1, 3, _NO_LIMIT
_SHORT_PROPOSAL, _LONG_PROPOSAL_PER_VERTEX = 32, 16
_MOST_MOVES_ALWAYS_TRIED = 5000  # a style this short costs so little that every burn-in tries it
_LEAST_TURN_WORK = 200
# The burn-in ends at so many changes, or at so much work, for each vertex and each bit of their number.
_ENOUGH_CHANGES, _ENOUGH_WORK = 0.5, 48
_ENOUGH_FRUITLESS_WORK = 8  # likewise, if nothing has changed at all
_LEAST_SIZE = 32  # a smaller graph is stirred as long as one of this size


def stir(instance: Instance, request: Request) -> Search:
    """Draws without end, each stirred from the one before, and the first from the instance's initial tour."""
    assert instance.initial is not None
    # A segment never changes, so it is stirred as one fixed link.
    contracted = yield from contract((yield from uncontracted(instance.graph)), 0)
    assert isinstance(contracted, ContractedGraph)
    chain = _Chain(contracted, instance.initial, substream(request.options.seed, "stir"))
    yield from chain.burn_in()
    while True:
        yield (yield from chain.draw())


@dataclass
class _Style:
    spare_cycles: int
    most_moves: int
    proposals: int = 0
    work: int = 0
    changes: int = 0

    def due(self, size: int) -> float:
        """The least goes next. Long proposals count extra, as they change the whole shape."""
        prior_changes = size / 8 / min(1 + self.spare_cycles, 4)
        merit = log2(self.most_moves) * (self.changes + prior_changes) / (self.work + size)
        return 0 if self.must_be_tried() else (self.work + self.most_moves) / merit**2

    def must_be_tried(self) -> bool:
        return not self.work and self.most_moves <= _MOST_MOVES_ALWAYS_TRIED


class _Chain:
    def __init__(self, contracted: ContractedGraph, circuit: Indices, chance: Random) -> None:
        self._contracted, self._chance, n = contracted, chance, contracted.size
        order = ports_in_order(contracted, circuit)
        self._links, self._progress = cycle_links(order), _PROGRESS()
        self._ticks = 0.0  # not yet reported
        forest = _kernels.splay_trees.node_t(n + 1), _kernels.splay_trees.component_t(n)
        tables = *forest, blanks(n, 2), zeros(n), np.array([kernel_state(chance)])
        self._arguments = (
            *contracted.free[:2],
            contracted.partner,
            order,
            self._links,
            *tables,
            self._progress,
        )
        longest = min(_LONG_PROPOSAL_PER_VERTEX * max(n, _LEAST_SIZE), _NO_LIMIT)
        lengths = _SHORT_PROPOSAL, int((_SHORT_PROPOSAL * longest) ** 0.5), longest
        spares = _SPARE_CYCLES[1:] if contracted.source.directed else _SPARE_CYCLES
        self._styles = [_Style(spare, most_moves) for spare in spares for most_moves in lengths if n]

    def burn_in(self) -> Work[None]:
        size = max(self._contracted.size, _LEAST_SIZE)
        scale = size * log2(size)
        while self._styles and not self._is_burnt_in(scale):
            style = min(self._styles, key=lambda style: style.due(size))
            made, work, changes = yield from self._propose(style, _NO_LIMIT, max(_LEAST_TURN_WORK, size // 4))
            style.proposals += made
            style.work += work
            style.changes += changes
        self._styles = [style for style in self._styles if style.work]

    def _is_burnt_in(self, scale: float) -> bool:
        changes = sum(style.changes for style in self._styles)
        work = sum(style.work for style in self._styles)
        enough_work = _ENOUGH_WORK * scale if changes else _ENOUGH_FRUITLESS_WORK * scale
        has_had_enough = changes >= _ENOUGH_CHANGES * scale or work >= enough_work
        return has_had_enough and not any(style.must_be_tried() for style in self._styles)

    def draw(self) -> Work[Step]:
        for style in self._styles:
            # The coin makes the chain aperiodic, even if every proposal swaps the same two circuits.
            yield from self._propose(style, min(style.proposals + self._chance.getrandbits(1), _NO_LIMIT))
        circuit = yield from self._contracted.circuit(self._links)
        self._ticks += pause_after(10 * len(circuit)).ticks
        return self._step(circuit[None])

    def _step(self, circuits: Indices | None = None) -> Step:
        ticks, self._ticks = self._ticks, 0
        return Step(circuits, ticks=ticks)

    def _propose(
        self, style: _Style, proposals: int, enough_work: float = np.inf
    ) -> Work[tuple[int, int, int]]:
        """Make so many proposals, but begin none after enough work. Their number, work and changes."""
        progress, work, changes = self._progress, 0, 0
        progress[_PROGRESS.proposals_left] = proposals
        while left := int(progress[_PROGRESS.proposals_left]):
            if work >= enough_work:
                proposals, progress[_PROGRESS.proposals_left], enough_work = proposals - left + 1, 1, np.inf
            budget = min(_WORK_PER_STEP, enough_work - work)
            _kernels.propose(*self._arguments, style.spare_cycles, style.most_moves, budget)
            report = progress.tolist()
            moves, splay_steps = report[_PROGRESS.work], report[_PROGRESS.splay_work]
            work, changes = work + moves, changes + report[_PROGRESS.changes]
            self._ticks += _TICKS_PER_CALL + _TICKS_PER_MOVE * moves + _TICKS_PER_SPLAY_STEP * splay_steps
            if self._ticks > _LEAST_TICKS_PER_STEP:
                yield self._step()
        return proposals, work, changes
