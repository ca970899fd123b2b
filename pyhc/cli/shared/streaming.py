"""What ``filter`` and ``count --each`` share: one question, put to every graph of a stream."""

from __future__ import annotations

import os
import re
import stat
import sys
from argparse import Namespace
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from typing import TYPE_CHECKING

from pyhc.backends import built_backend
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.question import search_options, sought
from pyhc.cli.shared.reading import display_name
from pyhc.cli.shared.wording import counted, limit_reached
from pyhc.errors import GraphError
from pyhc.formats import graph6
from pyhc.formats.parsing.faults import shown
from pyhc.formats.text.source import opened
from pyhc.graph import Graph
from pyhc.questions.options import Options
from pyhc.result import LimitReached

if TYPE_CHECKING:
    from pyhc.fast.streams import Question


class Stream:
    """``output_for`` a line and its answer, which is None if a limit left it undecided, is what gets printed.

    The kernel takes what it can of the ``kernel_question``, and ``answer`` takes the rest.
    """

    def __init__(
        self,
        arguments: Namespace,
        console: Console,
        answer: Callable[[Graph, Options], int],
        output_for: Callable[[bytes, int | None], bytes],
    ) -> None:
        self._arguments, self._console = arguments, console
        self._answer, self._output_for = answer, output_for
        self._file = arguments.file or "-"
        self._name = display_name(self._file)
        self._graphs = self._yes = self._undecided = 0

    def follow(self, question: Question | None, yes: str, no: str) -> Exit:
        """``yes`` and ``no`` are the words for the two kinds of graph."""

        def tally() -> str:
            undecided = f", {self._undecided:,} undecided" if self._undecided else ""
            others = self._graphs - self._yes - self._undecided
            return f"{counted(self._graphs, 'graph')}, {self._yes:,} {yes}, {others:,} {no}{undecided}"

        with (
            search_options(self._arguments) as options,
            self._console.progress(tally, reading=self._file),
            closing(self._left_by_kernel(question)) as left,
        ):
            for item in left:
                if isinstance(item, bytes):
                    self._console.write(item)
                else:
                    self._decide(*item, options)
        self._console.say(f"read {self._name}: {tally()}")
        return Exit.CUT_SHORT if self._undecided else Exit.DONE

    def _left_by_kernel(
        self, question: Question | None
    ) -> Generator[bytes | tuple[int, bytes, Graph], None, None]:
        """In order, the kernel's output, and each graph that it leaves with its line's number and text."""
        arguments = self._arguments
        with opened(self._file, getattr(arguments, "encoding", None)) as file:
            if question is None:
                for number, line in graph6.graph_lines(file.lines(graph6.check_long_line)):
                    yield number, line, graph6.decode(line, number).graph(arguments.directed)
                return
            from pyhc.fast.streams import answer_blocks
            from pyhc.machine import core_count

            jobs, number, sieve = arguments.jobs or core_count(), 0, graph6.LineSieve()
            blocks, is_whole = file.blocks(graph6.check_long_line), _is_whole(self._file)
            with closing(answer_blocks(blocks, question, jobs, reads_ahead=is_whole)) as stretches:
                for output, answered, yes, deferred in stretches:
                    number += answered + (deferred is not None)
                    self._graphs += answered
                    self._yes += yes
                    sieve.allow_for(answered)
                    if output:
                        yield output
                    if deferred is not None and (bare := sieve.graph_in(deferred, number)):
                        yield number, bare, graph6.decode(bare, number).graph(arguments.directed)

    def _decide(self, number: int, line: bytes, graph: Graph, options: Options) -> None:
        answer = None
        try:
            answer = self._answer(graph, options)
        except GraphError as error:
            raise GraphError(f"{self._name}, line {number}: {error}") from None
        except LimitReached as limit:
            cause = limit_reached(limit.result.status, limit._excuse)
            self._console.say(f"{self._name}, line {number}: {shown(line)} is undecided: {cause}")
        self._graphs += 1
        self._yes += bool(answer)
        self._undecided += answer is None
        if output := self._output_for(line, answer):
            self._console.write(output)


def kernel_question(
    arguments: Namespace, *, counts: bool = False, name: str | None = None, wanted: bool = True
) -> Question | None:
    """Whether there is a tour, unless it ``counts`` them or tests the property of that ``name``.

    None if the flags ask for what only a backend can do.
    """
    for_backends = "method", "max_backtracks", "require", "via", "at", "before"
    if any(getattr(arguments, flag) is not None for flag in for_backends):
        return None
    if arguments.up_to_symmetry or arguments.backend not in (None, "fast"):
        return None
    ends = arguments.source, arguments.target
    if not all(end is None or _is_vertex_number(end) for end in ends) or built_backend("fast") is None:
        return None
    from pyhc.fast.streams import ANYWHERE, AS_WRITTEN, PROPERTIES, Kind, Question

    source, target = (ANYWHERE if end is None else int(end) for end in ends)
    plain = Question(
        Kind.TOUR_COUNT if counts else Kind.HAS_TOUR, sought(arguments) == "path", source, target
    )
    directed = AS_WRITTEN if arguments.directed is None else arguments.directed
    return (plain if name is None else PROPERTIES[name])._replace(directed=directed, wanted=wanted)


def _is_vertex_number(text: str) -> bool:
    return re.fullmatch("0|[1-9][0-9]{0,8}", text) is not None


def _is_whole(file: str) -> bool:
    """Whether reading on can never wait for a producer."""
    with suppress(OSError, ValueError, AttributeError):
        return stat.S_ISREG(os.stat(sys.stdin.fileno() if file == "-" else file).st_mode)
    return False
