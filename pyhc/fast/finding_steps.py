"""The old name of pyhc.fast.attempts, to be deleted once nothing imports it."""

from pyhc.fast.attempts import Attempt, as_search

__all__ = ["Attempt", "as_search"]
