"""What every format's parser is given, hands back and raises."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Integers
from pyhc.errors import GraphError
from pyhc.graph import Graph, build_graph, check_size


class Options(NamedTuple):
    """What the caller said about the file. None leaves a thing to be worked out."""

    format: str | None
    directed: bool | None = None
    header: bool | None = None
    columns: Sequence[str | int] | None = None


class Parsed(NamedTuple):
    """A graph as its file gives it."""

    labels: Sequence[Hashable]
    ends: Integers  # m by 2, positions in labels
    directed: bool | None  # None: the file does not say
    notes: Sequence[str] = ()
    two_way: NDArray[np.bool_] | bool = False  # the pairs that stand for an arc each way in a digraph
    required: Sequence[tuple[Hashable, Hashable]] = ()
    positions: NDArray[np.float64] | None = None
    is_simple: bool = False  # no loops or repeats, in either direction

    def graph(self, directed: bool | None) -> Graph:
        """The graph, with ``directed`` overriding the file's own direction."""
        if directed is None:
            directed = self.directed is not False
        ends = self.ends
        if directed and self.two_way is not False:
            ends = np.concatenate([ends, ends[self.two_way & (ends[:, 0] != ends[:, 1]), ::-1]])
        return build_graph(
            self.labels,
            ends[:, 0],
            ends[:, 1],
            directed,
            required=self.required,
            positions=self.positions,
            is_simple=self.is_simple,
        )


class Fault(Exception):
    """Something wrong with a file, at a line if one is to blame. `blaming` adds the file's name."""

    def __init__(self, line: int | None, cause: str) -> None:
        self.line, self.cause = line, cause


class TooLarge(Fault):
    """A size past the limits."""


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Turn whatever is wrong with a file into a one-line GraphError that names it."""
    try:
        yield
    except Fault as fault:
        place = name if fault.line is None else f"{name}, line {fault.line}"
        raise GraphError(_printable(f"{place}: {fault.cause}")) from None
    except GraphError as error:
        raise GraphError(_printable(f"{name}: {error}")) from None
    except OSError as error:
        raise GraphError(_printable(f"{name}: cannot read it: {error.strerror or error}")) from error
    except MemoryError:
        raise GraphError(_printable(f"{name}: there is not enough memory to read it")) from None


def check_size_at(line: int | None, vertex_count: int, arc_count: int = 0) -> None:
    try:
        check_size(vertex_count, arc_count)
    except GraphError as error:
        raise TooLarge(line, str(error)) from None


def check_promise(line: int, promised: int, found: int, noun: str) -> list[str]:
    """Refuse a file that holds less than its header says. One that holds more gets a note."""
    if found < promised:
        raise Fault(line, f"the header promises {promised:,} {noun}, but the file holds only {found:,}")
    return [f"the header promises {promised:,} {noun}, but the file holds {found:,}"] * (found > promised)


def shown(text: str | bytes) -> str:
    """A piece of the file, quoted and cut to a length that suits a message."""
    start = text[:200].decode(errors="ignore") if isinstance(text, bytes) else text
    start = start.strip()
    return repr(start if len(start) <= 50 else start[:47] + "...")


def _printable(message: str) -> str:
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in message)
