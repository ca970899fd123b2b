"""Numbers and limits as the messages put them."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

from pyhc.result import Status

_PLURALS = {"vertex": "vertices"}

LIMIT_FLAGS = {
    Status.BACKTRACK_LIMIT: "--max-backtracks",
    Status.TIME_LIMIT: "--time-limit",
    Status.MEMORY_LIMIT: "--memory-limit",
}


def counted(number: int, noun: str) -> str:
    return f"{digits(number, ',')} {noun if number == 1 else _PLURALS.get(noun, noun + 's')}"


def digits(number: int, grouping: str = "") -> str:
    """The number in full. By itself, Python refuses to print one of more than some thousand digits."""
    if number.bit_length() < 2000:
        return format(number, grouping)
    from decimal import Decimal

    return format(Decimal(number), grouping)


def limit_reached(status: Status, arguments: Namespace) -> str:
    if status is Status.BACKTRACK_LIMIT and arguments.max_backtracks is None:
        # A method that cannot decide every graph stops at a budget of its own.
        return f"--method {arguments.method} gave up" if arguments.method else "the search gave up"
    return f"stopped at the {status.value.replace('_', ' ')} ({LIMIT_FLAGS[status]})"


def in_prose(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
