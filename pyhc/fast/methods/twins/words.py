"""The ways through one part. With the twins of a class taken as one letter, each is a word.

How a word can go on depends only on its last letter and on how many of each class it has used.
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
from pyhc.fast.methods.twins.effort import SUMS_PER_STEP, Cost, Effort, OutOfMemory, integer_bytes
from pyhc.fast.methods.twins.quotient import Part
from pyhc.fast.structure.segments import Matrix

_MOST_KEYS = 1 << 62
_SUMS_PER_CALL = 200  # what NumPy spends around a letter's sums


class _Layer(NamedTuple):
    """The words of one length. A key has a digit for each class: how many of it are used."""

    keys: NDArray[np.int64]  # ascending
    counts: NDArray[np.object_]  # by last letter, and then by key


class Words:
    """The cyclic words that start with letter 0 and use all of each class, or of class 0 at most all."""

    def __init__(self, sizes: list[int], class_of: list[int], follows: Matrix) -> None:
        self._sizes, self._class_of, self._follows = sizes, class_of, follows
        self._layers: list[_Layer] = []
        self.totals: dict[int, int] = {}  # by how many of class 0 they use, where there are any

    def cost(self) -> Cost:
        keys = prod(size + 1 for size in self._sizes)
        if keys > _MOST_KEYS:
            return Cost(inf, inf)
        letters, length = len(self._class_of), sum(self._sizes)
        sums = keys * (int(self._follows.sum()) + letters) / 2 + _SUMS_PER_CALL * letters * length
        return Cost(sums, keys * self._bytes_per_key(length))

    def fill(self, effort: Effort) -> Work[None]:
        if self.cost().sums == inf:
            raise OutOfMemory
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

    def draw(self, used: int, chance: random.Random) -> list[int]:
        """One of the words with so many of class 0, followed back from a random number."""
        number, key, word = chance.randrange(self.totals[used]), self._full_key(used), [0]
        for layer in reversed(self._layers[: used + sum(self._sizes[1:])]):
            letters = self._before[word[-1]]
            place, number = _locate(number, self._counts(layer, key, letters))
            word.append(letters[place])
            key -= self._units[self._class_of[word[-1]]]
        return word[:0:-1]

    def _extended(self, layer: _Layer, length: int, effort: Effort) -> Work[_Layer]:
        pieces = []
        for letter, before in enumerate(self._before):
            size, unit = self._sizes[self._class_of[letter]], self._units[self._class_of[letter]]
            places = np.flatnonzero(layer.keys // unit % (size + 1) < size)
            at_once = SUMS_PER_STEP // (len(before) + 1)
            for first in range(0, len(places), at_once):
                some = places[first : first + at_once]
                sums = layer.counts[np.array(before, np.intp)[:, None], some].sum(axis=0)
                is_reached = sums != 0
                pieces.append((letter, layer.keys[some[is_reached]] + unit, sums[is_reached]))
                yield from effort.spend(len(some) * (len(before) + 1) + _SUMS_PER_CALL)
        keys = np.sort(np.concatenate([layer.keys[:0], *(piece[1] for piece in pieces)]), kind="stable")
        keys = keys[np.diff(keys, prepend=-1) != 0]
        effort.reserve(len(keys) * self._bytes_per_key(length))
        counts = np.zeros((len(self._class_of), len(keys)), object)
        for letter, its_keys, sums in pieces:
            counts[letter, keys.searchsorted(its_keys)] = sums
            yield from effort.spend(len(sums))
        return _Layer(keys, counts)

    def _full_key(self, used: int) -> int:
        return self._units[-1] - 1 - self._sizes[0] + used

    def _bytes_per_key(self, length: int) -> float:
        letters = len(self._class_of)
        return 8 + letters * integer_bytes(length * log2(letters))

    @staticmethod
    def _counts(layer: _Layer, key: int, letters: list[int]) -> list[int]:
        place = int(layer.keys.searchsorted(key))
        if place == len(layer.keys) or layer.keys[place] != key:
            return []
        counts = layer.counts[:, place].tolist()
        return [counts[letter] for letter in letters]


class Whole:
    """The circuits of a graph that is all one part. An undirected circuit counts once each way."""

    def __init__(self, part: Part, effort: Effort) -> None:
        self._part, self._effort = part, effort
        self._words = Words(part.sizes, part.class_of, part.follows)
        self.total = 0

    @staticmethod
    def cost(part: Part) -> Cost:
        return Words(part.sizes, part.class_of, part.follows).cost()

    def fill(self) -> Work[None]:
        yield from self._words.fill(self._effort)
        first_size = self._part.sizes[0]
        directions = self._part.class_of.count(0)  # the words take the first chain only forwards
        words = self._words.totals.get(first_size, 0)
        self.total = directions * words * _namings(self._part) // first_size

    def draw(self, chance: random.Random) -> Work[list[int]]:
        word = self._words.draw(self._part.sizes[0], chance)
        yield from self._effort.spend(_SUMS_PER_CALL * len(word) // 4)
        return _named(self._part, [word], chance)[0]


class Covers:
    """The sequences of at most ``most`` paths that cover a part: words with a blank before each path."""

    def __init__(self, part: Part, most: int) -> None:
        self._part, self._words = part, None
        # Where there are no arcs, as in a household, each chain is a path.
        if part.turned or part.follows.any():
            follows = np.pad(part.follows, (1, 0), constant_values=True)
            follows[0, 0] = False
            class_of = [0, *(number + 1 for number in part.class_of)]
            self._words = Words([min(most, part.size), *part.sizes], class_of, follows)
        self.totals = {part.size: factorial(part.size)}  # by the number of paths, the most first

    def cost(self) -> Cost:
        if self._words is None:
            return Cost(self._part.size, 0)
        sums, size = self._words.cost()
        return Cost(sums + self._part.size**2, size)

    def fill(self, effort: Effort) -> Work[None]:
        if self._words is not None:
            yield from self._words.fill(effort)
            namings = _namings(self._part)
            self.totals = {paths: words * namings for paths, words in reversed(self._words.totals.items())}

    def draw(self, paths: int, chance: random.Random) -> list[list[int]]:
        if self._words is None:
            poses = [pose for members in self._part.members for pose in members]
            chance.shuffle(poses)
            return [[pose] for pose in poses]
        pieces: list[list[int]] = []
        for letter in self._words.draw(paths, chance):
            if letter == 0:
                pieces.append([])
            else:
                pieces[-1].append(letter - 1)
        return _named(self._part, pieces, chance)


def _namings(part: Part) -> int:
    return prod(map(factorial, part.sizes))


def _named(part: Part, words: list[list[int]], chance: random.Random) -> list[list[int]]:
    """Deal out the members of each class, at random, to the places of its letter."""
    piles = [chance.sample(members, len(members)) for members in part.members]
    piles += [[pose] for pose in part.turned]
    return [[piles[letter].pop() for letter in word] for word in words]


def _locate(number: int, counts: Sequence[int]) -> tuple[int, int]:
    """In which of some runs, laid end to end, a number falls, and how far into it."""
    place = 0
    while number >= counts[place]:
        number -= counts[place]
        place += 1
    return place, number
