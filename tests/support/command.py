"""Runs the command, in this process or in a new one."""

import io
import os
import select
import subprocess
import sys
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import NamedTuple
from unittest.mock import patch

from pyhc.cli import main

PATIENCE = 60  # seconds; only a command that hangs takes so long


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def pyhc_command(*arguments, stdin=""):
    source = io.TextIOWrapper(io.BufferedReader(io.BytesIO(stdin.encode())))
    with (
        patch.object(sys, "stdin", source),
        redirect_stdout(io.StringIO()) as out,
        redirect_stderr(io.StringIO()) as err,
    ):
        status = main(list(map(str, arguments)))
    return Outcome(status, out.getvalue(), err.getvalue())


@contextmanager
def pyhc_process(*arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    # -P keeps the source folder, which holds no compiled code, off the path.
    with subprocess.Popen([sys.executable, "-P", "-m", "pyhc", *map(str, arguments)], **streams) as process:
        try:
            yield process
        finally:
            process.kill()


def dimacs(graph):
    """The graph's text, with its vertices renamed 1..n."""
    number = {vertex: position for position, vertex in enumerate(graph.vertices, 1)}
    kind, letter = ("sp", "a") if graph.directed else ("edge", "e")
    lines = (f"{letter} {number[tail]} {number[head]}\n" for tail, head in graph.arcs)
    return f"p {kind} {len(number)} {len(graph.arcs)}\n" + "".join(lines)


def read_until(descriptor, wanted):
    seen = b""
    while wanted not in seen:
        assert select.select([descriptor], [], [], PATIENCE)[0], f"no {wanted} after {seen}"
        more = os.read(descriptor, 4096)
        assert more, f"no {wanted} in {seen}"
        seen += more
    return seen
