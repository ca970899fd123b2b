"""The search of `pyhc.python`, taking notes around its own methods. It decides nothing."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Reason
from pyhc.python import _DeadEnd, _Search


class Note(NamedTuple):
    """An event in vertex numbers. Its ``depth`` counts the branches above it."""

    kind: str
    arc: tuple[int, int] | None = None
    path: tuple[int, ...] = ()
    depth: int = 0
    why: Reason | None = None  # of a dead end


class Recorder(_Search):
    def __init__(self, graph: Adjacency) -> None:
        super().__init__(graph)
        self.notes: list[Note] = []
        self.branch_arcs: list[tuple[int, int]] = []
        self.noted_path: tuple[int, ...] = ()  # notes share one copy until the path changes

    def note(self, kind: str, arc: tuple[int, int] | None = None, why: Reason | None = None) -> None:
        self.notes.append(Note(kind, arc, self.noted_path, len(self.branch_arcs), why))

    def dead_end(self, why: str, *vertices: int) -> None:
        self.note("dead end", why=Reason(why, vertices))

    def imply(self) -> bool:
        if not self.noted_path:  # step 0 has chosen a root, and let the search go on
            self.noted_path = (self.root,)
            self.note("root")
        return super().imply()

    def close(self, first: int, last: int) -> None:
        self.note("imply", next(reversed(self.implied.items())))
        try:
            super().close(first, last)
        except _DeadEnd:
            self.dead_end("a chain holds every vertex, but {} has no arc to {}", last, first)
            raise
        if (last, first) not in self.branch_arcs:
            self.note("imply", (last, first))

    def extend(self) -> bool:
        try:
            try:
                return super().extend()
            finally:
                self.noted_path += tuple(self.path[len(self.noted_path) :])
        except _DeadEnd:
            is_short = len(self.path) < self.size
            self.dead_end(
                "the path returns to the root too soon" if is_short else "the path cannot be closed"
            )
            raise

    def choices(self, tail: int) -> Iterator[int]:
        yield from super().choices(tail)
        self.dead_end("every arc out of {} has been tried", tail)

    def branch(self, head: int) -> None:
        self.noted_path += (head,)
        self.note("branch", arc := (self.path[-1], head))
        self.branch_arcs.append(arc)
        super().branch(head)

    def fix(self, tail: int, head: int) -> None:
        if tail in self.implied:
            self.note("imply", (tail, head))
        super().fix(tail, head)

    def lose(self, vertex: int, neighbours: set[int], lost: int) -> None:
        # The arc is on the trail by now. `drop` comes here for each of its ends.
        if self.notes[-1][:2] != ("drop", self.removed[-1]):
            self.note("drop", self.removed[-1])
        try:
            super().lose(vertex, neighbours, lost)
        except _DeadEnd:
            way = "out" if neighbours is self.successors[vertex] else "in"
            self.dead_end(f"{{}} has no arc {way}", vertex)
            raise

    def undo(self, path_length: int, joined: int, removed: int) -> None:
        super().undo(path_length, joined, removed)
        self.noted_path = tuple(self.path)
        self.note("backtrack", self.branch_arcs.pop())
