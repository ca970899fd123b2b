"""What a search hands back to its caller."""

from __future__ import annotations

from dataclasses import dataclass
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


class LimitReached(RuntimeError):
    """A limit stopped the search before it had the answer. ``result`` says how far it got."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        limit = self.result.status.value.replace("_", " ")
        return (
            f"the search stopped at its {limit}, "
            f"with {self.result.count} found and {self.result.backtracks} backtracks made"
        )
