"""Numbers the variables of a formula, and says how many of some are true."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

Clause = list[int]

_MOST_SPELLED_OUT = {1: 8, 2: 6}  # literals for which "at most k" is a clause for every k + 1 of them


class Variables:
    def __init__(self, taken: int) -> None:
        self._last = taken

    def new(self, how_many: int = 1) -> int:
        """The first of so many new variables."""
        self._last += how_many
        return self._last - how_many + 1

    def exactly(self, demand: int, literals: list[int]) -> Iterator[Clause]:
        """Just ``demand`` of the literals are true, which is 1 or 2."""
        if len(literals) > _MOST_SPELLED_OUT[demand]:
            yield from self._counter(demand, literals)
        else:
            yield from at_least(demand, literals)
            yield from map(list, combinations([-literal for literal in literals], demand + 1))

    def _counter(self, demand: int, literals: list[int]) -> Iterator[Clause]:
        """The same in linear size: new variables count those that are true so far."""
        yield literals
        one = literals[0]  # at least one so far
        two: int | None = None
        for literal in literals[1:]:
            earlier_one, earlier_two, one = one, two, self.new()
            yield from ([-earlier_one, one], [-literal, one], [-one, earlier_one, literal])
            if demand == 1:
                yield [-earlier_one, -literal]
                continue
            two = self.new()
            yield from ([-earlier_one, -literal, two], [-two, earlier_one])
            if earlier_two is None:
                yield [-two, literal]
            else:
                yield from ([-earlier_two, two], [-two, earlier_two, literal], [-earlier_two, -literal])
        if two is not None:
            yield [two]


def at_least(count: int, literals: list[int]) -> Iterator[Clause]:
    """There must be at least ``count - 1`` literals."""
    return map(list, combinations(literals, len(literals) - count + 1))
