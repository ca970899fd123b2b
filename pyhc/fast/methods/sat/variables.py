"""Numbers the variables of a formula, and encodes cardinality constraints."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

Clause = list[int]

_MOST_FOR_BINOMIAL = {1: 8, 2: 6}  # literals for which "at most k" is a clause for every k + 1 of them


class Variables:
    def __init__(self, taken: int) -> None:
        self._last = taken

    def new(self, how_many: int = 1) -> int:
        """The first of so many new variables."""
        self._last += how_many
        return self._last - how_many + 1

    def exactly(self, demand: int, literals: list[int]) -> Iterator[Clause]:
        """Just ``demand`` of the literals are true. There must be at least ``demand - 1``."""
        if len(literals) > _MOST_FOR_BINOMIAL.get(demand, demand + 1):
            yield from self._counter(demand, literals)
        else:
            yield from at_least(demand, literals)
            yield from map(list, combinations([-literal for literal in literals], demand + 1))

    def _counter(self, demand: int, literals: list[int]) -> Iterator[Clause]:
        """By a sequential counter (Sinz, 2005): ``reached[k]`` says that more than k so far are true."""
        yield literals
        reached = literals[:1]
        for literal in literals[1:]:
            earlier, reached = reached, [self.new() for _ in range(min(len(reached) + 1, demand))]
            for k, now in enumerate(reached):
                already, one_short = earlier[k : k + 1], earlier[k - 1 : k] if k else []
                yield from ([-before, now] for before in already)
                yield [-literal, now, *(-before for before in one_short)]
                yield [-now, *already, literal]
                yield from ([-now, before] for before in one_short)
            if len(earlier) == demand:
                yield [-earlier[-1], -literal]
        yield [reached[-1]]


def at_least(count: int, literals: list[int]) -> Iterator[Clause]:
    """There must be at least ``count - 1`` literals."""
    return map(list, combinations(literals, len(literals) - count + 1))
