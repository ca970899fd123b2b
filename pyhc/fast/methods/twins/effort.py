"""Keeps count of the time and memory that the tables take."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from pyhc.backends.protocol import Step
from pyhc.fast.settings import Settings

# The unit of work is one sum of Python integers within a NumPy array.
SECONDS_PER_SUM = 1e-7
SUMS_PER_STEP = 100_000

_TRIFLING_BYTES = 1 << 22  # not worth asking the system about


class Cost(NamedTuple):
    sums: float
    size: float  # in bytes, of the tables that drawing keeps


class OutOfMemory(Exception):
    """The tables would pass their limit."""


class Effort:
    def __init__(self, cost: Cost, settings: Settings, *, is_drawing: bool) -> None:
        self.is_drawing = is_drawing  # counting need keep only the latest table
        self._expected_sums = cost.sums
        self._sums = self._sums_at_last_step = 0
        is_trifling = settings.memory_limit is None and cost.size < _TRIFLING_BYTES
        self._bytes_left: float = (
            2 * _TRIFLING_BYTES if is_trifling else min(settings.memory_allowed(), 1 << 62)
        )

    def spend(self, sums: int) -> Iterator[Step]:
        """A step, if one is due."""
        self._sums += sums
        if self._sums - self._sums_at_last_step >= SUMS_PER_STEP:
            self._sums_at_last_step = self._sums
            yield Step(
                share_done=min(1.0, self._sums / self._expected_sums),
                ticks=1e6 * SECONDS_PER_SUM * SUMS_PER_STEP,
            )

    def reserve(self, size: float) -> None:
        """Make room for one more table."""
        if size > (self._bytes_left if self.is_drawing else self._bytes_left / 2):
            raise OutOfMemory
        if self.is_drawing:
            self._bytes_left -= size


def integer_bytes(bits: float) -> float:
    """What an array's entry takes, with the Python integer that it points to."""
    return 48 + bits / 7.5
