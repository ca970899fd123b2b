"""Tells the logger ``pyhc`` what a search does."""

from __future__ import annotations

import sys


def debug(message: str, *arguments: object) -> None:
    """A program that has not imported `logging` has no handler, and is spared the time to load it."""
    if (logging := sys.modules.get("logging")) is not None:
        logging.getLogger("pyhc").debug(message, *arguments, stacklevel=2)
