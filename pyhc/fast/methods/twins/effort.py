"""Counts the work and the memory that the tables take."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from pyhc.backends.protocol import Step
from pyhc.backends.steps import WAITING
from pyhc.fast.settings import Settings

# The unit of work is one sum of long Python integers.
TICKS_PER_SUM = 0.1
SUMS_PER_STEP = 100_000

_SMALL_TABLE_BYTES = 1 << 22  # for less, the system is not asked how much is free


class Cost(NamedTuple):
    sums: float
    size: float  # in bytes, of the tables that drawing keeps


class TablesTooLarge(Exception):
    """With no message, they would pass the memory limit."""


class Effort:
    def __init__(self, cost: Cost, settings: Settings, *, is_drawing: bool) -> None:
        self.is_drawing = is_drawing  # counting need keep only the latest table
        self._expected_sums = cost.sums
        self._sums = self._unreported_sums = 0
        self._is_filled = False
        is_small = settings.memory_limit is None and cost.size < _SMALL_TABLE_BYTES
        self._bytes_left: float = (
            2 * _SMALL_TABLE_BYTES if is_small else min(settings.memory_allowed(), 1 << 62)
        )

    def spend(self, sums: int) -> Iterator[Step]:
        """A step, if one is due."""
        self._unreported_sums += sums
        if self._unreported_sums >= SUMS_PER_STEP:
            yield self._step()

    def last_step(self) -> Step:
        """The tables are full. Later work depends on what is drawn, so its steps will have no ticks."""
        step, self._is_filled = self._step(), True
        return step

    def reserve(self, size: float) -> None:
        """Make room for one more table."""
        if size > (self._bytes_left if self.is_drawing else self._bytes_left / 2):
            raise TablesTooLarge
        if self.is_drawing:
            self._bytes_left -= size

    def _step(self) -> Step:
        sums, self._unreported_sums = self._unreported_sums, 0
        if self._is_filled:
            return WAITING
        self._sums += sums
        return Step(share_done=min(1.0, self._sums / self._expected_sums), ticks=TICKS_PER_SUM * sums)


def integer_bytes(bits: float) -> float:
    """What an array's entry takes, with the Python integer that it points to."""
    return 48 + bits / 7.5
