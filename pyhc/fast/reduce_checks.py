"""The old name of pyhc.fast.reduce.checks, to be deleted once nothing imports it."""

from pyhc.fast.reduce.checks import obstacle

__all__ = ["obstacle"]
