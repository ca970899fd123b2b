"""Puts one question to each line of a stream of small graphs, by the kernel in ``fortran/fast/streams``."""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Iterable, Iterator
from enum import IntEnum
from threading import Event
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Indices
from pyhc.fast.kernels import load
from pyhc.fast.workers.threads import Task, Threads

_kernels = load("streams")

# These follow line_codes.f90 and cover_walk.f90.
_PAIR_WORDS, _LIST_WORDS = 2 * (500**2 // 2 + 1), 501**2
ANYWHERE = AS_WRITTEN = -1

_SEARCHES_PER_CALL = 2000
_DEFERRALS_PER_CALL = 100
_LEAST_BYTES_TO_SHARE = 2000


class Kind(IntEnum):
    HAS_TOUR = 0
    TOUR_COUNT = 1
    HYPO = 2
    CONNECTED = 3
    UNIQUE = 4


class Question(NamedTuple):
    """As in properties.f90."""

    kind: Kind
    is_path: bool = False
    source: int = ANYWHERE
    target: int = ANYWHERE
    directed: int = AS_WRITTEN
    wanted: bool = True


PROPERTIES = {
    "hypohamiltonian": Question(Kind.HYPO),
    "hypotraceable": Question(Kind.HYPO, is_path=True),
    "hamilton-connected": Question(Kind.CONNECTED),
    "uniquely-hamiltonian": Question(Kind.UNIQUE),
}


class Stretch(NamedTuple):
    """Lines that the kernel answered, and then perhaps one that it deferred."""

    output: bytes
    answered: int
    yes: int  # how many answers were not 0
    deferred: bytes | None


def answer_blocks(
    blocks: Iterable[bytes], question: Question, jobs: int, *, reads_ahead: bool
) -> Generator[Stretch, None, None]:
    """The stretches of blocks of whole lines, in order.

    Unless it ``reads_ahead``, all that has arrived is answered before more is asked for, which may take long.
    """
    with Threads(jobs) as threads:
        if jobs == 1:
            for block in blocks:
                yield from _stretches(block, question, threads.stopping)
            return
        pending: deque[Task[list[Stretch]]] = deque()

        def finish(most_left: int) -> Iterator[Stretch]:
            while len(pending) > most_left:
                if threads.wait([pending[0]]):
                    yield from pending.popleft().result()

        fault = None
        blocks = iter(blocks)
        while True:
            try:
                block = next(blocks)
            except StopIteration:
                break
            except Exception as error:  # the lines before a damaged stretch still get their answers
                fault = error
                break
            for part in [block] if reads_ahead else _shares(block, jobs):
                pending.append(threads.submit(list, _stretches(part, question, threads.stopping)))
            yield from finish(2 * jobs * reads_ahead)
        yield from finish(0)
        if fault is not None:
            raise fault


def _shares(block: bytes, jobs: int) -> Iterator[bytes]:
    start, length = 0, max(len(block) // jobs, _LEAST_BYTES_TO_SHARE)
    while start < len(block):
        end = block.find(b"\n", start + length) + 1 or len(block)
        yield block[start:end]
        start = end


def _stretches(block: bytes, question: Question, stopping: Event) -> Iterator[Stretch]:
    text, output = np.frombuffer(block, np.int8), np.empty(2 * len(block), np.int8)
    words, deferrals = np.array(question, np.int32), np.empty((_DEFERRALS_PER_CALL, 4), np.int32)
    pairs, lists = np.empty(_PAIR_WORDS, np.int32), np.empty(_LIST_WORDS, np.int32)
    while len(text) and not stopping.is_set():
        progress: Indices = np.zeros(5, np.int32)
        _kernels.answer_lines(words, text, output, deferrals, pairs, lists, progress, _SEARCHES_PER_CALL)
        read, written, lines, yes, deferred = progress.tolist()
        line_before = written_before = 0
        for line, start, end, place in deferrals[:deferred].tolist():
            yield Stretch(
                output[written_before:place].tobytes(), line - line_before, 0, text[start:end].tobytes()
            )
            line_before, written_before = line + 1, place
        yield Stretch(output[written_before:written].tobytes(), lines - line_before, yes, None)
        text = text[read:]
