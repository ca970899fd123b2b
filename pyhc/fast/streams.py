"""Puts one question to each line of a stream of small graphs, by the kernel in ``fortran/fast/streams``."""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Iterable, Iterator
from enum import IntEnum
from threading import Event
from typing import NamedTuple

import numpy as np

from pyhc.fast.kernels import load
from pyhc.fast.workers.threads import Task, Threads

_kernels = load("streams")

_properties, _entries = _kernels.properties, _kernels.stream_entries

ANYWHERE: int = _properties.anywhere
AS_WRITTEN: int = _properties.as_written

_SEARCHES_PER_CALL = 2000
_DEFERRALS_PER_CALL = 100
_LEAST_BYTES_TO_SHARE = 2000


class Kind(IntEnum):
    HAS_TOUR = _properties.has_tour
    TOUR_COUNT = _properties.tour_count
    HYPO = _properties.hypo
    CONNECTED = _properties.connected
    UNIQUE = _properties.unique


class Question(NamedTuple):
    """Its fields are those of the kernel's ``question_t``, by name."""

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
            except Exception as error:  # the lines before the damage still get their answers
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
    text, output = np.frombuffer(block, np.int8), np.empty(_entries.output_per_byte * len(block), np.int8)
    asked = _properties.question_t()
    asked[[getattr(_properties.question_t, field) for field in question._fields]] = question
    deferral_t, progress_t = _entries.deferral_t, _entries.progress_t
    deferrals = deferral_t(_DEFERRALS_PER_CALL)
    pairs = np.empty((_kernels.nauty_formats.most_pairs + 1, 2), np.int32)
    adjacency = np.empty(_kernels.two_factor_walk.adjacency_length, np.int32)
    while len(text) and not stopping.is_set():
        progress = progress_t()
        _kernels.answer_lines(asked, text, output, deferrals, pairs, adjacency, progress, _SEARCHES_PER_CALL)
        done = progress.tolist()
        lines_before = written_before = 0
        for deferral in deferrals[: done[progress_t.deferred]].tolist():
            line, written = deferral[deferral_t.line], deferral[deferral_t.written]
            deferred = text[deferral[deferral_t.start] : deferral[deferral_t.end]].tobytes()
            yield Stretch(output[written_before:written].tobytes(), line - lines_before, 0, deferred)
            lines_before, written_before = line + 1, written
        rest = output[written_before : done[progress_t.written]].tobytes()
        yield Stretch(rest, done[progress_t.lines] - lines_before, done[progress_t.yes], None)
        text = text[done[progress_t.read] :]
