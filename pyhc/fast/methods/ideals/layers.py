"""The tables of the dynamic program, filled a layer at a time, and the walk back through them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.kernels import NONE, blanks, load, zeros
from pyhc.fast.seeds import substream

Words = NDArray[np.int64]

_kernels = load("ideals")
_STATE, _PROGRESS = _kernels.ideals.state_t, _kernels.ideals.progress_t
_LIMB_BITS: int = _kernels.ideals.limb_bits
NO_ARC: int = _kernels.ideals.no_arc
NO_CEILING = 2**63 - 1
_COST, _BOUND = 0, 1  # the words of a value, where there are costs

_ARCS_PER_STEP, _ARCS_PER_TICK = 1 << 21, 550
_STATES_PER_STEP, _STATES_PER_TICK = 1 << 16, 35
_MOST_STATES_IN_A_LAYER = 1 << 24  # copying more would make too long a step


class _Layer(NamedTuple):
    states: Indices
    values: Words
    firsts: Indices  # each ideal's first state


class Layers:
    """``costs[v, u]`` is that of the arc from u to v, or `NO_ARC`. None is negative."""

    def __init__(self, instance: Instance, costs: Words, memory: int) -> None:
        order, ends, n = instance.order, instance.ends, len(costs)
        assert order is not None
        assert ends is not None
        self._costs, self._memory, self._source = costs, memory, ends.source
        each = np.arange(n)
        self._singletons = np.zeros((n, 1 + (n + 63) // 64), np.int64)
        self._singletons[:, 0] = np.frombuffer(substream(0, "ideals' hashes").randbytes(8 * n), np.int64)
        self._singletons[each, 1 + each // 64] = np.int64(1) << each % 64
        ancestors, pins = np.zeros_like(self._singletons), blanks(n)
        for earlier, later in order.before.tolist():
            ancestors[later] |= ancestors[earlier] | self._singletons[earlier]
        pins[list(order.at)] = list(order.at.values())
        nearest = np.stack([_cheapest_first(costs), _cheapest_first(costs.T)])
        self._problem = order.length, ends.target, costs, nearest, ancestors, pins
        self._layers: list[_Layer] = []
        self.least_dropped = NO_CEILING  # no path through a state that the beam left out is cheaper

    def fill(self, width: int | None, ceiling: Callable[[], int], *, keeps_all: bool = True) -> Work[bool]:
        """Count paths, or with a ``width`` seek the cheapest below ``ceiling()``. False if it did not fit."""
        sets, states = self._singletons[self._source][None], _STATE(1)
        states[0, [_STATE.last, _STATE.sibling]] = self._source, NONE
        values = np.array([[1] if width is None else [0, 0]], np.int64)
        self._layers, self.least_dropped = [_Layer(states, values, zeros(1))], NO_CEILING
        for _ in range(len(self._costs) - 1):
            if (made := (yield from self._extend(sets, width, ceiling()))) is None:
                return False
            if not len(made[0]):
                self._layers = []
                break
            sets, firsts = yield from self._gather(sets, made[0])
            self._layers = [*(self._layers if keeps_all else ()), _Layer(*made, firsts)]
        return True

    def count(self) -> int:
        return _number(self._layers[-1].values[0].tolist()) if self._layers else 0

    def path_of_rank(self, rank: int) -> list[int]:
        """The recursive method (Nijenhuis and Wilf, 1978)."""

        def takes(limbs: list[int], _cost: int, _later: list[int]) -> bool:
            nonlocal rank
            if rank < (paths := _number(limbs)):
                return True
            rank -= paths
            return False

        return self._walk_back(takes)

    def cheapest_path(self) -> list[int] | None:
        if not self._layers:
            return None
        return self._walk_back(lambda value, cost, later: value[_COST] + cost == later[_COST])

    def _walk_back(self, takes: Callable[[list[int], int, list[int]], bool]) -> list[int]:
        """``takes`` is shown a state's value, the cost of the arc from it, and the later state's value."""
        end = self._layers[-1]
        state, later = end.states[0].tolist(), end.values[0].tolist()
        backwards = [state[_STATE.last]]
        for layer in self._layers[-2::-1]:
            for state, value in _states_of(layer, state[_STATE.origin]):  # noqa: B020
                cost = self._costs.item(backwards[-1], state[_STATE.last])
                if cost != NO_ARC and takes(value, cost, later):
                    break
            backwards.append(state[_STATE.last])
            later = value
        return backwards[::-1]

    def _extend(self, sets: Words, width: int | None, ceiling: int) -> Work[tuple[Indices, Words] | None]:
        states, values, firsts = self._layers[-1]
        n, progress = len(self._costs), _PROGRESS()
        if width is None and (int(values[:, -1].max()) + 1) * n >> _LIMB_BITS:
            values = np.pad(values, ((0, 0), (0, 1)))
        free = self._memory - sets.nbytes - sum(part.nbytes for layer in self._layers for part in layer)
        # A new state is held twice for a moment, and may need a set, a first state and four slots.
        bytes_each = 2 * (states[0].nbytes + values[0].nbytes) + sets[0].nbytes + 20
        room = min(_STATES_PER_STEP, n * len(sets))
        new_states, new_values = (
            np.empty((room, len(_STATE)), np.int32),
            np.empty((room, values.shape[1]), np.int64),
        )
        arguments = *self._problem, sets, firsts, states, values, new_states, new_values, width is not None
        parts, total = [], 0
        while progress[_PROGRESS.done] < len(sets):
            _kernels.extend_ideals(*arguments, ceiling, _ARCS_PER_STEP, progress)
            made = int(progress[_PROGRESS.made])
            parts.append((new_states[:made].copy(), new_values[:made].copy()))
            total += made
            yield Step(ticks=30 + int(progress[_PROGRESS.work]) / _ARCS_PER_TICK)
            if width is not None and total > width * (1 if progress[_PROGRESS.done] == len(sets) else 2):
                best, ceiling = _best_of(*_joined(parts), width)
                yield pause_after(3 * total)
                parts, total, self.least_dropped = [best], width, min(self.least_dropped, ceiling)
            if total > min(free // bytes_each, _MOST_STATES_IN_A_LAYER):
                return None
        return _joined(parts)

    def _gather(self, origins: Words, states: Indices) -> Work[tuple[Words, Indices]]:
        sets, firsts = np.empty((len(states), origins.shape[1]), np.int64), zeros(len(states))
        slots, progress = zeros(2 << len(states).bit_length()), _PROGRESS()
        while progress[_PROGRESS.done] < len(states):
            _kernels.gather_states(
                self._singletons, origins, states, sets, firsts, slots, _STATES_PER_STEP, progress
            )
            yield Step(ticks=20 + int(progress[_PROGRESS.work]) / _STATES_PER_TICK)
        return sets[: progress[_PROGRESS.made]], firsts[: progress[_PROGRESS.made]].copy()


def _cheapest_first(costs: Words) -> Indices:
    """The columns of each row's arcs, and then `NONE`."""
    columns = np.where(costs == NO_ARC, NO_CEILING, costs).argsort(axis=1, kind="stable")
    has_arc = np.take_along_axis(costs, columns, axis=1) != NO_ARC
    return np.ascontiguousarray(np.where(has_arc, columns, NONE), np.int32)


def _joined(parts: list[tuple[Indices, Words]]) -> tuple[Indices, Words]:
    states, values = zip(*parts, strict=True)
    return np.concatenate(states), np.concatenate(values)


def _best_of(states: Indices, values: Words, width: int) -> tuple[tuple[Indices, Words], int]:
    """The states of least bound, and the least bound of the others. Ties go to the first, on any machine."""
    bounds = values[:, _BOUND]
    cutoff = int(np.partition(bounds, width)[width])
    is_kept = bounds < cutoff
    is_kept[np.flatnonzero(bounds == cutoff)[: width - np.count_nonzero(is_kept)]] = True
    return (states.compress(is_kept, axis=0), values.compress(is_kept, axis=0)), cutoff


def _states_of(layer: _Layer, ideal: int) -> Iterator[tuple[list[int], list[int]]]:
    number = layer.firsts.item(ideal)
    while number != NONE:
        yield (state := layer.states[number].tolist()), layer.values[number].tolist()
        number = state[_STATE.sibling]


def _number(limbs: list[int]) -> int:
    return limbs[0] if len(limbs) == 1 else sum(limb << _LIMB_BITS * i for i, limb in enumerate(limbs))
