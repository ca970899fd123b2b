"""Differential testing (McKeeman, 1998) of the backends against each other, and of ports against them."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from pyhc.result import Status


class Call(NamedTuple):
    """What goes into ``HC``: the successors of each of the vertices 1..n, and the two limits."""

    records: list[list[int]]
    nc: int = -1
    nb: int = -1

    def arrays(self) -> tuple[int, list[int], list[int]]:
        """N, and new lists PR and AR."""
        ar = [head for record in self.records for head in record]
        return len(self.records), [0, *accumulate(map(len, self.records))], ar

    def graph_text(self) -> str:
        """The first three lines of a command's input, which are a file in the format "cards"."""
        n, pr, ar = self.arrays()
        return "".join(" ".join(map(str, line)) + "\n" for line in ([n], pr, ar))

    def text(self) -> str:
        return f"{self.graph_text()}{self.nc} {self.nb}\n"


@dataclass(frozen=True)
class Comparison:
    """What `compare` found. It is true if the backends agree.

    ``count``, ``backtracks`` and ``status`` are the first backend's, except that the status is
    ``TIME_LIMIT`` if time cut any backend short. Then only the circuits so far were compared.
    """

    difference: str | None
    backends: tuple[str, ...]
    count: int
    backtracks: int
    status: Status
    _call: Call | None = field(default=None, repr=False, compare=False)  # on which a port differs

    @property
    def agree(self) -> bool:
        return self.difference is None

    def __bool__(self) -> bool:
        return self.agree
