"""The backend protocol.

A search is a generator. Each time it is resumed it does a slice of work, some hundredths of a
second at most, and yields a `Step`; at the end it returns a `Verdict`. Whoever drives it applies
time limits and notices Ctrl-C between steps, and may close it at any of them, so a search frees
its threads and processes in a ``finally``.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping
from enum import Enum
from typing import Any, NamedTuple

from pyhc.adjacency import Adjacency, Indices, Weights
from pyhc.backends.order import Order
from pyhc.result import Status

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


class Ends(NamedTuple):
    """Where a path starts and ends; None is anywhere."""

    source: int | None
    target: int | None


class Request(NamedTuple):
    """What is asked of a backend. None is no limit; ``options`` is what its ``check_options`` made."""

    goal: Goal
    max_circuits: int | None = None
    max_backtracks: int | None = None
    options: Any = None
    # For CHEAPEST: one for each entry of the graph's heads. No sum of n integers reaches 2**62.
    weights: Weights | None = None
    ends: Ends | None = None  # for LONGEST: a path with these ends, in place of a cycle
    order: Order | None = None  # for FIND, LIST and COUNT: only the paths that keep it


class Step(NamedTuple):
    """What one slice of work added."""

    circuits: Indices | None = None  # a circuit a row; the receiver keeps the array
    counted: int = 0  # circuits found besides those rows
    backtracks: int = 0
    share_done: float | None = None  # of the whole search, where that is known
    bound: float | None = None  # no circuit is cheaper, or no cycle or path longer


class Reason(NamedTuple):
    """Why there is no circuit. Each ``{}`` in the text becomes a name such as "vertex 7"."""

    text: str
    vertices: tuple[int, ...] = ()


class Verdict(NamedTuple):
    """How a search ended. ``reason`` is shown only if it is exhausted and found nothing."""

    status: Status = Status.EXHAUSTED
    reason: Reason = Reason("exhaustive search")


Search = Generator[Step, None, Verdict]


class Backend(NamedTuple):
    """A way to search. Its graphs have at least 2 vertices if directed, and 3 if not.

    ``start`` reports each cycle of an undirected graph in one direction only.
    """

    name: str
    start: Callable[[Adjacency, Request], Search]
    max_vertices: int | None = None
    check_options: Callable[[Goal, Mapping[str, Any]], Any] | None = None  # None if it has no options


def rows_per_batch(vertex_count: int) -> int:
    return max(1, min(BATCH_ENTRIES // vertex_count, BATCH_ROWS))
