"""What a search hands back to its caller."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import Any

Circuit = tuple[Any, ...]


class Status(Enum):
    """Why a search stopped. Only ``EXHAUSTED`` proves that there is nothing more to find."""

    EXHAUSTED = "exhausted"
    CIRCUIT_LIMIT = "circuit_limit"
    BACKTRACK_LIMIT = "backtrack_limit"
    TIME_LIMIT = "time_limit"
    MEMORY_LIMIT = "memory_limit"
    GAP_LIMIT = "gap_limit"


@dataclass(frozen=True)
class Result:
    """How far a search got.

    ``circuits`` holds the circuits or paths found, where the call keeps them, and ``count`` says how
    many were found, kept or not. ``reason`` says why there is none, when that is proved.
    """

    circuits: list[Circuit]
    count: int
    backtracks: int
    status: Status
    reason: str | None


@dataclass(frozen=True)
class Best:
    """The best tour that a search for the cheapest or the longest has found, and how good it is.

    ``tour`` and ``cost`` are None if it found none; for the longest, ``cost`` is the number of vertices.
    No tour is better than ``bound``. If there is provably none, that is None too, and ``reason`` says why.
    ``legs`` has the cost of each step of the tour, and ``walk`` every vertex that it passes, as often as it
    does. That is the tour itself, unless vertices may be revisited.
    """

    tour: Circuit | None
    cost: float | None
    bound: float | None
    status: Status
    reason: str | None
    # A pickle from before these two were added takes the defaults.
    legs: tuple[float, ...] | None = field(default=None, compare=False, repr=False)
    walk: Circuit | None = field(default=None, compare=False, repr=False)

    @property
    def is_optimal(self) -> bool:
        """Whether it is proved that no tour is better."""
        return self.status is Status.EXHAUSTED and self.tour is not None


class LimitReached(RuntimeError):
    """A limit stopped the search before it had the answer. ``result`` says how far it got."""

    _excuse = ""  # why the search gave up, if no limit of the caller's stopped it
    _advice = ""  # what else to try, where the question knows

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        limit = self.result.status.value.replace("_", " ")
        ending = f"gave up ({self._excuse})" if self._excuse else f"stopped at its {limit}"
        return (
            f"the search {ending}, "
            f"with {self.result.count} found and {self.result.backtracks} backtracks made"
            f"{self._advice and ': '}{self._advice}"
        )
