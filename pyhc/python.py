"""Algorithm 595 in Python: the file to read to learn it.

The search grows one path from a root, depth first. What makes it quick is inference. If a vertex
has one live arc out, or one in, every circuit from here on uses that arc: it is *implied*, wherever
it lies. Its rivals can go, and so can the arc that would close its *chain* of implied arcs into a
short cycle; each loss may imply more. Only when nothing is implied does the search *branch*, to the
successor that has the fewest alternatives.

The steps are numbered as in ``docs/internals/algorithm.md``.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from enum import Enum, auto
from itertools import pairwise

import numpy as np

from pyhc import questions
from pyhc.adjacency import Adjacency, Indices
from pyhc.algorithm595 import driver, legacy
from pyhc.algorithm595.tracing import trace
from pyhc.result import Status

__all__ = ["circuits", "count_circuits", "find_circuit", "hc", "solve", "trace"]

_ARCS_PER_PAUSE = 20_000
_SECONDS_PER_SLICE = 0.02


class _DeadEnd(Exception):
    """No circuit extends the choices made so far."""


class _Event(Enum):
    BACKTRACK = auto()  # one is about to be made
    PAUSE = auto()  # a chance for the caller to look at the clock


class _Search:
    def __init__(self, graph: Adjacency) -> None:
        self.graph = graph
        self.size = graph.vertex_count
        self.records: list[list[int]] = []  # all arcs, live or not; branching reorders them for good
        self.successors: list[set[int]] = []  # live arcs only
        self.predecessors: list[set[int]] = []

        self.root = 0
        self.path: list[int] = []
        self.implied: dict[int, int] = {}  # tail to head, oldest first
        self.other_end: list[int] = []  # of the chain that starts or ends at a vertex
        self.pending: list[int] = []  # a vertex once for each degree that may be 1

        # The undo trail.
        self.removed: list[tuple[int, int]] = []
        self.joined: list[tuple[int, int]] = []  # the far ends of the chain that each implied arc made

    def events(self) -> Iterator[list[int] | _Event]:
        """Run the whole search, yielding each circuit and announcing each backtrack."""
        yield from self.take_in()
        yield from self.choose_root()
        if not all(self.successors) or not all(self.predecessors):
            return
        # For each branch arc on the path: the choices left there, and how far to undo to get back.
        branches: list[tuple[Iterator[int], int, int, int]] = []
        head = None
        while True:
            try:
                if head is not None:
                    self.branch(head)
                while not self.imply():
                    yield _Event.PAUSE
                if self.extend():
                    yield self.path.copy()
                else:
                    choices = self.choices(self.path[-1])
                    branches.append((choices, len(self.path), len(self.joined), len(self.removed)))
                    head = next(choices)
                    yield _Event.PAUSE
                    continue
            except _DeadEnd:
                pass

            # Step 5: go back to the latest branch that has a choice left.
            while True:
                if not branches:
                    return
                yield _Event.BACKTRACK
                choices, path_length, joined, removed = branches[-1]
                self.undo(path_length, joined, removed)
                if (head := next(choices, None)) is not None:
                    break
                branches.pop()

    def take_in(self) -> Iterator[_Event]:
        """Step 0: every arc is live, and every vertex is a chain by itself."""
        for vertex in range(self.size):
            self.predecessors.append(set())
            self.other_end.append(vertex)
            yield _Event.PAUSE
        for tail, (start, end) in enumerate(pairwise(self.graph.starts)):
            record = self.graph.heads[start:end].tolist()
            self.records.append(record)
            self.successors.append(set(record))
            for head in record:
                self.predecessors[head].add(tail)
            yield _Event.PAUSE

    def choose_root(self) -> Iterator[_Event]:
        """Step 0: start at the vertex with the most arcs in, and then the fewest out."""
        best = (0, 0)
        for vertex in range(self.size):
            ways_in, ways_out = len(self.predecessors[vertex]), len(self.successors[vertex])
            if (ways_in, -ways_out) > best:
                self.root, best = vertex, (ways_in, -ways_out)
            self.pending += [vertex for ways in (ways_in, ways_out) if ways == 1]
            yield _Event.PAUSE
        self.path.append(self.root)

    def imply(self) -> bool:
        """Step 1: take each arc that is the only way out of or into a vertex. False if cut short."""
        successors, predecessors, pending = self.successors, self.predecessors, self.pending
        implied, other_end, joined, removed = self.implied, self.other_end, self.joined, self.removed
        pause_at = len(removed) + _ARCS_PER_PAUSE
        while pending:
            tail = head = pending.pop()
            if len(successors[tail]) == 1:
                (head,) = successors[tail]
            elif len(predecessors[head]) == 1:
                (tail,) = predecessors[head]
            else:
                continue

            implied[tail] = head
            first, last = chain = other_end[tail], other_end[head]
            other_end[first], other_end[last] = last, first
            joined.append(chain)
            if len(joined) == self.size - 1:
                self.close(first, last)
                break
            self.fix(tail, head)
            if first in successors[last]:
                self.drop(last, first)
            if len(removed) > pause_at:
                return False
        return True

    def close(self, first: int, last: int) -> None:
        """The chain holds every vertex. Its closing arc need not be live: it may be the one branch arc."""
        if first not in self.records[last]:
            raise _DeadEnd
        self.implied[last] = first
        self.joined.append((first, last))

    def extend(self) -> bool:
        """Step 2: follow implied arcs from the end of the path. True if that makes a circuit."""
        path, implied, root = self.path, self.implied, self.root
        head = implied.get(path[-1])
        while head is not None and head != root:
            path.append(head)
            head = implied.get(head)
        is_closed = head is not None
        if is_closed != (len(path) == self.size):
            raise _DeadEnd
        return is_closed

    def choices(self, tail: int) -> Iterator[int]:
        """Steps 3.1 and 3.2: the live successors of ``tail``, most constrained first."""
        record, live, root = self.records[tail], self.successors[tail], self.root
        slots = [slot for slot, head in enumerate(record) if head in live and head != root]
        # Each backtrack restores these degrees, so one scoring serves every turn.
        scores = [self.score(record[slot]) for slot in slots]
        for turn, slot in enumerate(slots):
            best = scores.index(min(scores[turn:]), turn)
            scores[best], scores[turn] = scores[turn], scores[best]
            record[slots[best]], record[slot] = record[slot], record[slots[best]]
            yield record[slot]

    def score(self, head: int) -> tuple[int, int]:
        """The ways into and out of the chain that starts at ``head``, fewer first."""
        ways_in, ways_out = len(self.predecessors[head]), len(self.successors[self.other_end[head]])
        return (ways_in, ways_out) if ways_in < ways_out else (ways_out, ways_in)

    def branch(self, head: int) -> None:
        """Step 3.3: go on to ``head``, which may not return to the root yet."""
        self.fix(self.path[-1], head)
        self.path.append(head)
        if self.root in self.successors[head]:
            self.drop(head, self.root)

    def fix(self, tail: int, head: int) -> None:
        """Use the arc: drop its rivals, then remove it too."""
        heads, tails = self.successors[tail], self.predecessors[head]
        heads.remove(head)
        tails.remove(tail)
        self.removed.append((tail, head))
        while heads:
            rival = heads.pop()
            self.removed.append((tail, rival))
            self.lose(rival, self.predecessors[rival], tail)
        while tails:
            rival = tails.pop()
            self.removed.append((rival, head))
            self.lose(rival, self.successors[rival], head)

    def drop(self, tail: int, head: int) -> None:
        """Remove a live arc."""
        self.removed.append((tail, head))
        self.lose(tail, self.successors[tail], head)
        self.lose(head, self.predecessors[head], tail)

    def lose(self, vertex: int, neighbours: set[int], lost: int) -> None:
        """Take away one of a vertex's ways in, or out. One left is implied; none is a dead end."""
        neighbours.remove(lost)
        if len(neighbours) == 1:
            self.pending.append(vertex)
        elif not neighbours:
            raise _DeadEnd

    def undo(self, path_length: int, joined: int, removed: int) -> None:
        """Cut the path and the trail back to these lengths. The swaps in the records stay."""
        successors, predecessors, other_end = self.successors, self.predecessors, self.other_end
        for tail, head in self.removed[removed:]:
            successors[tail].add(head)
            predecessors[head].add(tail)
        for first, last in reversed(self.joined[joined:]):
            tail, head = self.implied.popitem()
            other_end[first], other_end[tail] = tail, first
            other_end[head], other_end[last] = last, head
        del self.path[path_length:], self.joined[joined:], self.removed[removed:]
        self.pending.clear()


class _Engine:
    """Cuts the stream of events into slices."""

    def __init__(self, graph: Adjacency) -> None:
        self._search = _Search(graph)
        self._events = self._search.events()

    def advance(self, max_circuits: int, max_backtracks: int | None) -> tuple[Indices, int, Status | None]:
        found: list[list[int]] = []
        backtracks, status = 0, None
        deadline = time.monotonic() + _SECONDS_PER_SLICE
        for event in self._events:
            if isinstance(event, list):
                found.append(event)
            elif event is _Event.BACKTRACK:
                if backtracks == max_backtracks:
                    status = Status.BACKTRACK_LIMIT
                    break
                backtracks += 1
            if len(found) == max_circuits or time.monotonic() > deadline:
                break
        else:
            status = Status.EXHAUSTED
        return np.array(found, np.int32).reshape(-1, self._search.size), backtracks, status

    def final_heads(self) -> Indices:
        return np.array([head for record in self._search.records for head in record], np.int32)


_BACKEND = driver.as_backend("python", _Engine)

solve = questions.on_backend("python", questions.solve)
circuits = questions.on_backend("python", questions.circuits)
find_circuit = questions.on_backend("python", questions.find_circuit)
count_circuits = questions.on_backend("python", questions.count_circuits)
hc = legacy.make_hc(_BACKEND, _Engine)
