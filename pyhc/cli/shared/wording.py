"""Numbers and limits as the messages put them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from pyhc.result import Status

_PLURALS = {"vertex": "vertices"}

# The library words an option as `name=value (--flag)`.
_KEYWORD_AND_FLAG = re.compile(r"""\b\w+=(?:'[^']*'|"[^"]*"|[\w.]*) \((--[^()]+)\)""")

LIMIT_FLAGS = {
    Status.BACKTRACK_LIMIT: "--max-backtracks",
    Status.TIME_LIMIT: "--time-limit",
    Status.MEMORY_LIMIT: "--memory-limit",
}


def in_flags(message: str) -> str:
    return _KEYWORD_AND_FLAG.sub(r"\1", message)


def counted(number: int, noun: str) -> str:
    return f"{digits(number, ',')} {noun if number == 1 else _PLURALS.get(noun, noun + 's')}"


def digits(number: int, grouping: str = "") -> str:
    """The number in full. By itself, Python refuses to print one of more than some thousand digits."""
    if number.bit_length() < 2000:
        return format(number, grouping)
    from decimal import Decimal

    return format(Decimal(number), grouping)


def limit_reached(status: Status, excuse: str = "") -> str:
    if excuse:
        return f"gave up ({excuse})"
    return f"stopped at the {status.value.replace('_', ' ')} ({LIMIT_FLAGS[status]})"


def in_prose(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
