"""Tells what Algorithm 595 does, an event at a time."""

from __future__ import annotations

import time
from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhc.algorithm595.driver import Reversals, why_none
from pyhc.backends.protocol import Reason
from pyhc.graph.adapters import as_graph
from pyhc.questions.docstrings import with_shared_parameters
from pyhc.questions.problem import Problem
from pyhc.reductions.closing import closed
from pyhc.result import Status

if TYPE_CHECKING:
    from pyhc.algorithm595.recorder import Note


class Event(NamedTuple):
    kind: str
    arc: tuple[Any, Any] | None
    path: tuple[Any, ...]


@with_shared_parameters
def trace(graph: object) -> Generator[Event, None, None]:
    """Iterate lazily over the events of the search for all circuits.

    An event's ``kind`` is "root", "imply", "drop", "branch", "circuit", "dead end" or "backtrack". Its
    ``arc`` is the one implied, dropped, chosen or taken back, or else None, and its ``path`` is the path from
    the root just after it. The circuits and backtracks are those of `solve`, so in an undirected graph the
    reverse of an earlier circuit is a dead end.

    Parameters
    ----------
    [graph]

    Cost
    ----
    A few times that of the search, as far as it is followed, and a copy of the path whenever it changes.

    Example
    -------
    >>> [event.kind for event in trace({"a": ["b"], "b": ["a"]})]
    ['root', 'imply', 'imply', 'circuit']
    """
    search = Trace(graph)
    return (search.event(note) for note in search.notes())


class Trace:
    """One search, of the digraph that `solve` would search. The attributes say how far `notes` has got."""

    def __init__(self, graph: object) -> None:
        self.graph = as_graph(graph)
        self._problem = Problem(self.graph, None, ())
        # The search puts an extra vertex on each required edge. The edge serves as its label.
        self.labels = [*self.graph._labels, *(() if self.graph.directed else self.graph.required)]
        self._path: tuple[Any, ...] = ()
        self.count = self.backtracks = 0
        self.status = Status.EXHAUSTED

    def event(self, note: Note) -> Event:
        """In the user's labels. It takes the notes in turn, so that each path starts as the last one did."""
        labels, n = self.labels, len(self.graph._labels)
        added = tuple(labels[vertex] for vertex in note.path[len(self._path) :])
        path = self._path = self._path[: len(note.path)] + added
        if note.kind == "circuit":
            path = tuple(labels[vertex] for vertex in note.path if vertex < n)
        return Event(note.kind, note.arc and (labels[note.arc[0]], labels[note.arc[1]]), path)

    def notes(
        self, max_circuits: int | None = None, max_backtracks: int | None = None, seconds: float | None = None
    ) -> Iterator[Note]:
        started = time.monotonic()
        for note in self._every_note():
            if note.kind == "backtrack" and self.backtracks == max_backtracks:
                self.status = Status.BACKTRACK_LIMIT
                return
            if seconds is not None and time.monotonic() - started >= seconds:
                self.status = Status.TIME_LIMIT
                return
            self.count += note.kind == "circuit"
            self.backtracks += note.kind == "backtrack"
            yield note
            if self.count == max_circuits:
                self.status = Status.CIRCUIT_LIMIT
                return

    def _every_note(self) -> Iterator[Note]:
        from pyhc.algorithm595.recorder import Note, Recorder  # which needs `pyhc.python`, as that needs this

        if isinstance(settled := self._problem.settled, Reason):
            yield Note("dead end", why=settled)
        elif settled is not None:
            yield from (Note("root", path=(0,)), Note("circuit", path=(0,)))
        else:
            graph = closed(self._problem.instance).instance.graph
            search, reversals = Recorder(graph), Reversals(graph.vertex_count)
            for event in search.events():
                if isinstance(event, list):
                    if graph.directed or len(reversals.skip(np.array([event]))):
                        search.note("circuit")
                    else:
                        search.dead_end("the reverse of an earlier circuit")
                yield from search.notes
                search.notes.clear()
            yield from search.notes if search.noted_path else [Note("dead end", why=why_none(graph))]
