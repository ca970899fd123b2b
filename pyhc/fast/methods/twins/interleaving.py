"""Counts and draws the circuits of a join: several parts, with every arc between them.

A circuit meets each part in a path cover, and never takes two paths of one part in a row. So cover each part
with paths, and insert the parts into a cyclic order one after another. A gap of that cycle is *open* while
the paths on either side are of one part: a later part must go into it.

The number of ways to finish a cycle depends only on its numbers of gaps and of open gaps. It is found by
inclusion and exclusion, as for Smirnov words: tie some of the later paths into *bundles* with others of their
part, with a minus sign for each tie, and put the bundles anywhere so long as no gap stays open. A part's
bundlings are a polynomial in the number of bundles, and those of several parts are the product.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import pairwise
from math import comb, factorial, inf, log2, perm
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.backends.steps import Work
from pyhc.fast.methods.twins.effort import Cost, Effort, integer_bytes
from pyhc.fast.methods.twins.quotient import Part
from pyhc.fast.methods.twins.type_sequences import PathCovers

_MOST_MEMOISED = 1 << 14
_TICKS_PER_INSERTION, _TICKS_PER_TERM = 7, 0.01  # for each part of a draw
_BITS_PER_SUM = 2000  # longer integers count as several sums


class _Bundlings(NamedTuple):
    """The signed number of ways to make ``fewest`` bundles, and each number above that."""

    fewest: int
    ways: NDArray[np.object_]


class _Move(NamedTuple):
    """How a part goes in: its paths, cut into runs, of which each takes a gap."""

    paths: int
    runs: int
    closed: int  # how many of those gaps were open


class Interleaving:
    """The circuits of a graph of several parts. An undirected circuit counts once each way."""

    def __init__(self, parts: list[Part], effort: Effort) -> None:
        self._covers, self._effort = _covers(parts), effort
        self._size = sum(part.size for part in parts)
        self._weight = _weight(self._size)
        self._after: dict[int, _Bundlings] = {}  # of all the parts after each one
        self._memo: dict[tuple[int, int, int], int] = {}
        self._by_first_paths: dict[int, int] = {}  # the circuits, by the first part's number of paths
        self.total = 0
        insertion = _TICKS_PER_INSERTION + _TICKS_PER_TERM * self._size * self._weight
        self.ticks_per_draw = sum(insertion + covers.ticks_per_draw for covers in self._covers)

    @staticmethod
    def cost(parts: list[Part]) -> Cost:
        size, terms = sum(part.size for part in parts), 1
        sums, kept = 0.0, 0.0
        for part, covers in zip(parts[::-1], _covers(parts)[::-1], strict=True):
            own = covers.cost()
            sums += own.sums + 100 + terms * part.size * _weight(size) / 2
            terms += part.size - 1
            kept += own.size + terms * integer_bytes(terms * log2(size))
        return Cost(sums, kept) if sums < inf else Cost(inf, inf)

    def fill(self) -> Work[None]:
        for covers in self._covers:
            yield from covers.fill(self._effort)
            if not covers.totals:
                return
        later = _Bundlings(0, np.ones(1, object))
        for number in range(len(self._covers) - 1, 0, -1):
            if self._effort.is_drawing:
                self._after[number] = later
            later = yield from self._product(later, (yield from self._bundlings(self._covers[number])))
        self._after[0] = later
        for paths, sequences in self._covers[0].totals.items():
            self._by_first_paths[paths] = sequences // paths * (yield from self._finishes(0, paths, paths))
        self.total = sum(self._by_first_paths.values())

    def draw(self, stream: random.Random) -> Work[list[int]]:
        number = stream.randrange(self.total)
        paths = next(
            paths for paths, circuits in self._by_first_paths.items() if (number := number - circuits) < 0
        )
        cycle = _Cycle(self._covers[0].draw(paths, stream))
        for part, covers in enumerate(self._covers[1:], 1):
            gaps, open_gaps = len(cycle.paths), len(cycle.open_gaps)
            number = stream.randrange((yield from self._finishes(part - 1, gaps, open_gaps)))
            for move, ways in _moves(covers, gaps, open_gaps):
                still_open = open_gaps - move.closed + move.paths - move.runs
                number -= ways * (yield from self._finishes(part, gaps + move.paths, still_open))
                yield from self._effort.spend(50 * self._weight)
                if number < 0:
                    break
            cycle.take_in(covers.draw(move.paths, stream), move, stream)
        return cycle.segments()

    def _bundlings(self, covers: PathCovers) -> Work[_Bundlings]:
        # First in sequence: each of the places between two paths has a tie, or separates two bundles.
        in_sequence = [0] * max(covers.totals)
        for paths, sequences in covers.totals.items():
            ways = sequences
            for bundles in range(paths, 0, -1):
                in_sequence[bundles - 1] += ways
                ways = -ways * (bundles - 1) // (paths - bundles + 1)
            yield from self._effort.spend(4 * paths * self._weight)
        unordered = [ways // factorial(bundles) for bundles, ways in enumerate(in_sequence, 1)]
        return _Bundlings(1, np.array(unordered, object))

    def _product(self, many: _Bundlings, few: _Bundlings) -> Work[_Bundlings]:
        terms = len(many.ways) + len(few.ways) - 1
        self._effort.reserve(terms * integer_bytes(terms * log2(self._size)))
        ways = np.zeros(terms, object)
        for shift, factor in enumerate(few.ways.tolist()):
            ways[shift : shift + len(many.ways)] += many.ways if factor == 1 else many.ways * factor
            yield from self._effort.spend(len(many.ways) * self._weight // 2)
        return _Bundlings(many.fewest + few.fewest, ways)

    def _finishes(self, part: int, gaps: int, open_gaps: int) -> Work[int]:
        """In how many ways the parts after this one can finish a cycle."""
        if (known := self._memo.get((part, gaps, open_gaps))) is not None:
            return known
        # Each open gap picks the bundle that comes first in it. The others, one by one, then have `gaps`
        # places, and one more for each that went before. Horner's rule takes that rising product.
        fewest, ways = self._after[part]
        least, total = max(fewest, open_gaps), 0
        for bundles in range(fewest + len(ways) - 1, least - 1, -1):
            total *= gaps + bundles - open_gaps
            total += ways[bundles - fewest] * perm(bundles, open_gaps)
        total *= perm(gaps + least - open_gaps - 1, least - open_gaps)
        if len(self._memo) == _MOST_MEMOISED:
            self._memo.clear()
        self._memo[part, gaps, open_gaps] = total
        yield from self._effort.spend(4 * len(ways) * self._weight)
        return total


class _Cycle:
    """Paths in a cyclic order. A gap has the number of the path before it."""

    def __init__(self, paths: list[list[int]]) -> None:
        self.paths = paths
        self.open_gaps = list(range(len(paths)))
        self._closed_gaps: list[int] = []
        self._next = [*range(1, len(paths)), 0]

    def take_in(self, paths: list[list[int]], move: _Move, stream: random.Random) -> None:
        gaps = [_pop_any(self.open_gaps, stream) for _ in range(move.closed)]
        gaps += [_pop_any(self._closed_gaps, stream) for _ in range(move.runs - move.closed)]
        first, end = len(self.paths), len(self.paths) + len(paths)
        cuts = sorted(stream.sample(range(first + 1, end), move.runs - 1))
        self.paths += paths
        for gap, (start, stop) in zip(gaps, pairwise([first, *cuts, end]), strict=True):
            self._next += [*range(start + 1, stop), self._next[gap]]
            self._next[gap] = start
            self.open_gaps += range(start, stop - 1)
            self._closed_gaps += gap, stop - 1

    def segments(self) -> list[int]:
        order, path = [], 0
        for _ in self.paths:
            order += self.paths[path]
            path = self._next[path]
        return order


def _moves(covers: PathCovers, gaps: int, open_gaps: int) -> Iterator[tuple[_Move, int]]:
    """Every move with its number of ways. The likeliest tend to come first, so that few need be weighed."""
    for paths, sequences in covers.totals.items():
        for runs in range(min(paths, gaps), 0, -1):
            ways = sequences * comb(paths - 1, runs - 1)
            for closed in range(max(0, runs - gaps + open_gaps), min(runs, open_gaps) + 1):
                places = comb(open_gaps, closed) * comb(gaps - open_gaps, runs - closed)
                yield _Move(paths, runs, closed), ways * places


def _covers(parts: list[Part]) -> list[PathCovers]:
    size = sum(part.size for part in parts)
    return [PathCovers(part, most=size - part.size) for part in parts]


def _weight(size: int) -> int:
    """How many sums one operation is worth, on the integers of a graph of this size."""
    return 1 + int(size * log2(size) / 4) // _BITS_PER_SUM


def _pop_any(gaps: list[int], stream: random.Random) -> int:
    place = stream.randrange(len(gaps))
    gaps[place], gaps[-1] = gaps[-1], gaps[place]
    return gaps.pop()
