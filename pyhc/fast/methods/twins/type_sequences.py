"""Counts and draws the ways through one part, as type sequences: orders in which twins are not told apart.

How a sequence can go on depends only on its last type and on how many of each class it has used. That is the
Bellman-Held-Karp dynamic program (1962), with a count for each class in place of a bit for each vertex.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from itertools import accumulate
from math import factorial, inf, log2, prod
from operator import mul
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.backends.steps import Work
from pyhc.fast.methods.twins.effort import SUMS_PER_STEP, Cost, Effort, TablesTooLarge, integer_bytes
from pyhc.fast.methods.twins.quotient import Part
from pyhc.fast.structure.segments import Matrix

_MOST_KEYS = 1 << 62
_TICKS_PER_STEP_BACK, _TICKS_PER_LABEL = 1.6, 0.8  # for each segment of a draw
_SUMS_PER_CALL = 150  # what NumPy spends around a type's sums
_ADDITIONS_PER_SUM = 6  # the counts here are short integers, and many are 0


class _Layer(NamedTuple):
    """The sequences of one length. A key has a digit for each class: how many of it are used."""

    keys: NDArray[np.int64]  # ascending
    counts: NDArray[np.object_]  # by last type, and then by key


class TypeSequences:
    """The cyclic sequences that start with type 0 and use all of each class, or of class 0 at most all."""

    def __init__(self, sizes: list[int], class_of: list[int], follows: Matrix) -> None:
        self._sizes, self._class_of, self._follows = sizes, class_of, follows
        self._layers: list[_Layer] = []
        self.totals: dict[int, int] = {}  # by how many of class 0 they use, where there are any

    def cost(self) -> Cost:
        keys = prod(size + 1 for size in self._sizes)
        if keys > _MOST_KEYS:
            return Cost(inf, inf)
        types, length = len(self._class_of), sum(self._sizes)
        sums = (
            keys * (int(self._follows.sum()) + types) / 2 / _ADDITIONS_PER_SUM
            + _SUMS_PER_CALL * types * length
        )
        return Cost(sums, keys * self._bytes_per_key(length))

    def fill(self, effort: Effort) -> Work[None]:
        if self.cost().sums == inf:
            raise TablesTooLarge("the graph has too few twins")
        self._units = list(accumulate([size + 1 for size in self._sizes], mul, initial=1))
        self._before = [np.flatnonzero(column).tolist() for column in self._follows.T]
        layer = _Layer(np.ones(1, np.int64), np.zeros((len(self._class_of), 1), object))
        layer.counts[0] = 1
        length = 1
        while len(layer.keys):
            if effort.is_drawing:
                self._layers.append(layer)
            used = length - sum(self._sizes[1:])
            if used > 0 and (total := sum(self._counts(layer, self._full_key(used), self._before[0]))):
                self.totals[used] = total
            length += 1
            layer = yield from self._extended(layer, length, effort)

    def draw(self, used: int, stream: random.Random) -> list[int]:
        """One of the sequences with so many of class 0, by unranking a random number."""
        number, key, sequence = stream.randrange(self.totals[used]), self._full_key(used), [0]
        for layer in reversed(self._layers[: used + sum(self._sizes[1:])]):
            types = self._before[sequence[-1]]
            place, number = _locate(number, self._counts(layer, key, types))
            sequence.append(types[place])
            key -= self._units[self._class_of[sequence[-1]]]
        return sequence[:0:-1]

    def _extended(self, layer: _Layer, length: int, effort: Effort) -> Work[_Layer]:
        chunks = []
        for type_, before in enumerate(self._before):
            size, unit = self._sizes[self._class_of[type_]], self._units[self._class_of[type_]]
            places = np.flatnonzero(layer.keys // unit % (size + 1) < size)
            at_once = SUMS_PER_STEP // (len(before) + 1)
            for first in range(0, len(places), at_once):
                some = places[first : first + at_once]
                sums = layer.counts[np.array(before, np.intp)[:, None], some].sum(axis=0)
                is_reached = sums != 0
                chunks.append((type_, layer.keys[some[is_reached]] + unit, sums[is_reached]))
                yield from effort.spend(len(some) * (len(before) + 1) // _ADDITIONS_PER_SUM + _SUMS_PER_CALL)
        keys = np.sort(np.concatenate([layer.keys[:0], *(chunk[1] for chunk in chunks)]), kind="stable")
        keys = keys[np.diff(keys, prepend=-1) != 0]
        effort.reserve(len(keys) * self._bytes_per_key(length))
        counts = np.zeros((len(self._class_of), len(keys)), object)
        for type_, its_keys, sums in chunks:
            counts[type_, keys.searchsorted(its_keys)] = sums
            yield from effort.spend(len(sums) // _ADDITIONS_PER_SUM)
        return _Layer(keys, counts)

    def _full_key(self, used: int) -> int:
        return self._units[-1] - 1 - self._sizes[0] + used

    def _bytes_per_key(self, length: int) -> float:
        types = len(self._class_of)
        return 8 + types * integer_bytes(length * log2(types))

    @staticmethod
    def _counts(layer: _Layer, key: int, types: list[int]) -> list[int]:
        place = int(layer.keys.searchsorted(key))
        if place == len(layer.keys) or layer.keys[place] != key:
            return []
        counts = layer.counts[:, place].tolist()
        return [counts[type_] for type_ in types]


class SinglePart:
    """The circuits of a graph that is all one part. An undirected circuit counts once each way."""

    def __init__(self, part: Part, effort: Effort) -> None:
        self._part, self._effort = part, effort
        self._sequences = TypeSequences(part.sizes, part.class_of, part.follows)
        self.total = 0
        self.ticks_per_draw = (_TICKS_PER_STEP_BACK + _TICKS_PER_LABEL) * part.size

    @staticmethod
    def cost(part: Part) -> Cost:
        return TypeSequences(part.sizes, part.class_of, part.follows).cost()

    def fill(self) -> Work[None]:
        yield from self._sequences.fill(self._effort)
        first_size = self._part.sizes[0]
        directions = self._part.class_of.count(0)  # the sequences take the first segment only forwards
        sequences = self._sequences.totals.get(first_size, 0)
        self.total = directions * sequences * _labellings(self._part) // first_size

    def draw(self, stream: random.Random) -> Work[list[int]]:
        sequence = self._sequences.draw(self._part.sizes[0], stream)
        yield from self._effort.spend(_SUMS_PER_CALL * len(sequence) // 4)
        return _labelled(self._part, [sequence], stream)[0]


class PathCovers:
    """The ordered covers of a part by at most ``most`` paths: type sequences with a separator before each."""

    def __init__(self, part: Part, most: int) -> None:
        self._part, self._sequences = part, None
        # Where there are no arcs, as in a household, each segment is a path.
        if part.turned or part.follows.any():
            follows = np.pad(part.follows, (1, 0), constant_values=True)
            follows[0, 0] = False
            class_of = [0, *(number + 1 for number in part.class_of)]
            self._sequences = TypeSequences([min(most, part.size), *part.sizes], class_of, follows)
        self.totals = {part.size: factorial(part.size)}  # by the number of paths, the most first
        self.ticks_per_draw = (_TICKS_PER_LABEL + _TICKS_PER_STEP_BACK * bool(self._sequences)) * part.size

    def cost(self) -> Cost:
        if self._sequences is None:
            return Cost(self._part.size, 0)
        sums, size = self._sequences.cost()
        return Cost(sums + self._part.size**2, size)

    def fill(self, effort: Effort) -> Work[None]:
        if self._sequences is not None:
            yield from self._sequences.fill(effort)
            labellings = _labellings(self._part)
            self.totals = {
                paths: sequences * labellings for paths, sequences in reversed(self._sequences.totals.items())
            }

    def draw(self, paths: int, stream: random.Random) -> list[list[int]]:
        if self._sequences is None:
            segments = [segment for members in self._part.members for segment in members]
            stream.shuffle(segments)
            return [[segment] for segment in segments]
        cover: list[list[int]] = []
        for type_ in self._sequences.draw(paths, stream):
            if type_ == 0:
                cover.append([])
            else:
                cover[-1].append(type_ - 1)
        return _labelled(self._part, cover, stream)


def _labellings(part: Part) -> int:
    return prod(map(factorial, part.sizes))


def _labelled(part: Part, sequences: list[list[int]], stream: random.Random) -> list[list[int]]:
    """Deal out the members of each class, at random, to the places of its type."""
    piles = [stream.sample(members, len(members)) for members in part.members]
    piles += [[oriented] for oriented in part.turned]
    return [[piles[type_].pop() for type_ in sequence] for sequence in sequences]


def _locate(number: int, counts: Sequence[int]) -> tuple[int, int]:
    """In which of some runs, laid end to end, a number falls, and how far into it."""
    place = 0
    while number >= counts[place]:
        number -= counts[place]
        place += 1
    return place, number
