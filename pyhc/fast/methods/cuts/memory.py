"""Keeps branch and cut within ``memory_limit``, by counting its large arrays before they are made."""

from __future__ import annotations

from functools import cached_property

from pyhc.fast.settings import Settings

_ALWAYS_FREE_BYTES = 1 << 25  # with no limit given, so little is not worth the import of psutil
_TIGHT_SHARE = 0.75


class OverBudgetError(Exception):
    """The search cannot go on within the memory allowed."""


class MemoryBudget:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._held: dict[str, int] = {}

    def hold(self, purpose: str, size: int) -> None:
        if not self.can_hold(purpose, size):
            raise OverBudgetError

    def can_hold(self, purpose: str, size: int) -> bool:
        """Count so many bytes for a purpose, in place of what it held before. False if that is too many."""
        self._held[purpose] = size
        return not self._passes(1, 0)

    def is_tight(self, more: int = 0) -> bool:
        """Whether the search should give up speed to save memory, if it took so many more bytes."""
        return self._passes(_TIGHT_SHARE, more)

    def _passes(self, share: float, more: int) -> bool:
        total = sum(self._held.values()) + more
        if total <= _ALWAYS_FREE_BYTES and self._settings.memory_limit is None:
            return False
        return total > share * self._allowed

    @cached_property
    def _allowed(self) -> int:
        return self._settings.memory_allowed()
