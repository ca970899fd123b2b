"""The backend protocol.

A search is a generator. Each time it is resumed it does a slice of work, some hundredths of a
second at most, and yields a `Step`; at the end it returns a `Verdict`. Whoever drives it applies
time limits and notices Ctrl-C between steps, and may close it at any of them, so a search frees
its threads and processes in a ``finally``.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping
from enum import Enum
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from pyhc.adjacency import Indices
from pyhc.backends.instance import Instance
from pyhc.result import Status

if TYPE_CHECKING:
    from fractions import Fraction

Exact: TypeAlias = "int | Fraction"  # bounds on floats are fractions, so that no rounding can spoil them

# A batch of circuits is small enough to label or print in well under a tenth of a second.
BATCH_ENTRIES = 1 << 18
BATCH_ROWS = 4096


class Goal(Enum):
    """Each value names the function by which a method of the fast backend meets the goal."""

    FIND = "find"  # any one circuit
    LIST = "list_all"
    COUNT = "count"
    DRAW = "draw"  # independent, uniform circuits without end; exhausted only if there is none
    STIR = "stir"  # the same, but only roughly uniform
    CHEAPEST = "cheapest"  # ever cheaper circuits; exhausted proves that the last is the cheapest
    LONGEST = "longest"  # likewise, ever longer cycles or paths, which may leave vertices out


class Request(NamedTuple):
    """What is asked of a backend. None is no limit; ``options`` is what its ``check_options`` made."""

    goal: Goal
    max_circuits: int | None = None
    max_backtracks: int | None = None
    options: Any = None
    tolerance: Exact = 0  # for CHEAPEST: a gain of this share of a tour's absolute costs need not be sought
    to_beat: int = 0  # for LONGEST: only tours through more optional vertices are sought
    awaits_bound: bool = False  # for CHEAPEST: the caller stops once the bound is near the cost


class Step(NamedTuple):
    """What one slice of work added.

    ``ticks`` is that work, counted and never timed, so that a seed fixes how a portfolio shares out its
    turns. Each method scales its own counters so that a tick takes about a microsecond.
    """

    circuits: Indices | None = None  # a tour a row; the receiver keeps the array
    counted: int = 0  # tours found besides those rows
    backtracks: int = 0
    share_done: float | None = None  # of the whole search, where that is known
    bound: Exact | None = None  # no tour is cheaper, or for LONGEST longer
    ticks: float = 50

    @property
    def found(self) -> int:
        """Its tours, whether listed or only counted."""
        return self.counted + (0 if self.circuits is None else len(self.circuits))

    def as_count(self) -> Step:
        return self._replace(circuits=None, counted=self.found)


class Reason(NamedTuple):
    """Why there is no circuit. Each ``{}`` in the text becomes a name such as "vertex 7"."""

    text: str
    vertices: tuple[int, ...] = ()


EXHAUSTIVE_SEARCH = Reason("exhaustive search")


class Verdict(NamedTuple):
    """How a search ended. ``reason`` is shown only if it is exhausted and found nothing.

    A search that gives up has the status of a limit, since there is no other. Its ``excuse`` then says what
    really stopped it.
    """

    status: Status = Status.EXHAUSTED
    reason: Reason = EXHAUSTIVE_SEARCH
    excuse: str = ""


OUT_OF_MEMORY = Verdict(Status.MEMORY_LIMIT, excuse="the system has no more memory to give")

Search = Generator[Step, None, Verdict]


class Backend(NamedTuple):
    """A way to search. Its circuits have at least 2 vertices if directed, and 3 if not.

    ``start`` reports each cycle of an undirected graph in one direction only.
    """

    name: str
    start: Callable[[Instance, Request], Search]
    max_vertices: int | None = None
    check_options: Callable[[Goal, Mapping[str, Any]], Any] | None = None  # None if it has no options


def rows_per_batch(vertex_count: int) -> int:
    return max(1, min(BATCH_ENTRIES // vertex_count, BATCH_ROWS))
