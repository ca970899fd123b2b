"""Runs an attempt in a child process, where it holds no GIL of ours and can be stopped at once.

The child is a fresh interpreter, not one of multiprocessing's, so it never imports the user's script
and a daemonic worker may start it. It takes a step for each that the parent asks for, and sends back the
`Step`, or at last the outcome. Each side watches that the other lives: a process forked meanwhile holds
copies of their sockets, so these need not close.
"""

from __future__ import annotations

import math
import os
import pickle
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL, Popen
from typing import Any, TypeVar

import pyhc
from pyhc.backends.protocol import OUT_OF_MEMORY, Step, Verdict
from pyhc.backends.steps import WAITING, Attempt, Work, beyond_reach
from pyhc.fast.switches import is_on, switched_off, techniques_off
from pyhc.fast.workers.threads import lost_to_fork
from pyhc.machine import address_room, is_out_of_memory

_Outcome = TypeVar("_Outcome")

_STEPS_AHEAD = 16
_WAIT_SECONDS = 0.02
_HEADER_BYTES = 8
_START_TICKS = 200_000  # for an interpreter that imports NumPy and the solver
_TICKS_PER_MESSAGE = 100
# Counted whether or not an earlier search has paid for it, so that ticks do not depend on what ran before.
_IMPORT_STEP = Step(ticks=10_000)
_KILLED = beyond_reach("the SAT solver's process died, perhaps for lack of memory")

# Ctrl-C at a terminal reaches the child too, but what it means is for the parent to decide.
_PROGRAM = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.path[:] = sys.argv[2:]
from {__name__} import serve
serve(int(sys.argv[1]))
"""


def run_safely(
    function: Callable[..., Work[_Outcome]], *arguments: Any, is_large: bool, runs_ahead: bool = False
) -> Work[_Outcome | Verdict]:
    """In a child process if that is needed and possible, and else in this one. The outcome is the same.

    CaDiCaL holds the GIL and cannot be interrupted, so on a large formula one step may take too long. It
    also aborts its process if it meets a cap on memory.
    """
    yield _IMPORT_STEP
    needs_child = runs_ahead or is_large or address_room() < math.inf or not is_on("sat_in_process")
    outcome = (yield from run_in_child(function, *arguments, runs_ahead=runs_ahead)) if needs_child else None
    return (yield from function(*arguments)) if outcome is None else outcome


def run_in_child(
    function: Callable[..., Work[_Outcome]], *arguments: Any, runs_ahead: bool
) -> Work[_Outcome | Verdict | None]:
    """The steps and outcome of ``function(*arguments)``, or at once None if no child could take it on.

    The function and its arguments are pickled. Unless it ``runs_ahead``, the child works only while this
    generator waits for it.
    """
    if (started := _start()) is None:
        return None
    child, end = started
    parent, has_begun = os.getpid(), False
    line = _Line(end, lambda: child.poll() is None)
    try:
        yield from line.send((function, arguments, techniques_off(), _STEPS_AHEAD * runs_ahead))
        has_begun = yield from line.receive()
        yield Step(ticks=_START_TICKS)
        while True:
            yield from line.send(None)
            if not isinstance(reply := (yield from line.receive()), Step):
                break
            yield reply._replace(ticks=reply.ticks + _TICKS_PER_MESSAGE)
    except (EOFError, ConnectionError):
        return _KILLED if has_begun else None
    finally:
        end.close()
        if os.getpid() == parent:
            child.kill()
            child.wait()
        else:
            child.returncode = 0  # it is the parent's to end
    if isinstance(reply, Exception):
        raise reply
    outcome: _Outcome = reply
    return outcome


def serve(parent: int) -> None:
    """The child's side. It stays until it is ended, or its last replies might be lost."""
    line = _Line(socket.socket(fileno=sys.stdin.fileno()), lambda: os.getppid() == parent)
    for _ in _answer(line):
        pass


def _answer(line: _Line) -> Work[None]:
    function, arguments, off, steps_ahead = yield from line.receive()
    yield from line.send(True)
    attempt = _started(function, arguments, off)
    for _ in range(steps_ahead):
        yield from line.send(_reply(attempt))
    while True:
        yield from line.receive()
        yield from line.send(_reply(attempt))


def _started(function: Callable[..., Attempt], arguments: tuple[Any, ...], off: frozenset[str]) -> Attempt:
    """Puts off the call to the first step, so that an error in it is reported like any other."""
    with switched_off(*off):
        return (yield from function(*arguments))


def _reply(attempt: Attempt) -> object:
    try:
        return next(attempt)
    except StopIteration as end:
        return end.value
    except Exception as error:
        return OUT_OF_MEMORY if is_out_of_memory(error) else error


class _Line:
    """One end of a socket that carries pickles. It yields while it waits, and never raises SIGPIPE."""

    def __init__(self, end: socket.socket, other_lives: Callable[[], bool]) -> None:
        end.settimeout(_WAIT_SECONDS)
        self._end = end
        self._other_lives = other_lives
        self._owner = os.getpid()

    def send(self, message: object) -> Work[None]:
        body = pickle.dumps(message)
        data = len(body).to_bytes(_HEADER_BYTES) + body
        yield from self._move(lambda rest: self._end.send(rest, socket.MSG_NOSIGNAL), data)

    def receive(self) -> Work[Any]:
        yield from self._move(self._end.recv_into, header := bytearray(_HEADER_BYTES))
        yield from self._move(self._end.recv_into, body := bytearray(int.from_bytes(header)))
        return pickle.loads(body)

    def _move(self, move_some: Callable[[memoryview], int], data: bytes | bytearray) -> Work[None]:
        rest = memoryview(data)
        while rest:
            if os.getpid() != self._owner:
                raise lost_to_fork()
            moved = None
            with suppress(TimeoutError):
                moved = move_some(rest)
            if moved:
                rest = rest[moved:]
            elif moved is None and self._other_lives():
                yield WAITING
            else:
                raise EOFError


def _start() -> tuple[Popen[bytes], socket.socket] | None:
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return None  # Python is frozen or embedded, and the executable is some other program
    if not hasattr(socket, "MSG_NOSIGNAL"):
        return None  # Windows, where a socket cannot be a child's input either
    command = [sys.executable, "-P", "-c", _PROGRAM, str(os.getpid()), *_import_path()]
    environment = {**os.environ, "PYTHONPATH": "", "OPENBLAS_NUM_THREADS": "1"}
    with suppress(OSError):
        ours, theirs = socket.socketpair()
        with ours, theirs:
            child = Popen(command, stdin=theirs.fileno(), stdout=DEVNULL, stderr=DEVNULL, env=environment)
            return child, socket.socket(fileno=ours.detach())
    return None


def _import_path() -> list[str]:
    """Our own, but no file that happens to lie in the working folder may stand in for a library."""
    home = Path(pyhc.__file__).parents[1]
    folders = [Path(entry) for entry in sys.path if isinstance(entry, str)]
    kept = [folder for folder in folders if folder.is_absolute() or folder.absolute() == home]
    return [str(folder.absolute()) for folder in (Path(os.__file__).parent, *kept)]
