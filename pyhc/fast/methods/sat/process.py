"""Runs the SAT method in a child process, where it holds no GIL of ours and can be stopped at once.

The child is a fresh interpreter, not one of multiprocessing's, so it never imports the user's script
and a daemonic worker may start it. It takes a step for each byte that it reads, and answers each with
None or with its outcome. When the parent dies the pipes close, and that ends the child.
"""

from __future__ import annotations

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Verdict
from pyhc.fast.attempts import PAUSE, WAITING, Attempt, Work
from pyhc.fast.methods.reduce.core import Core
from pyhc.result import Status

_STEPS_AHEAD = 16
_WAIT_SECONDS = 0.02
_OUT_OF_MEMORY = Verdict(Status.MEMORY_LIMIT)

# Ctrl-C at a terminal reaches the child too, but what it means is for the parent to decide.
_PROGRAM = """
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.path[:] = sys.argv[1:]
from pyhc.fast.methods.sat.process import serve
serve()
"""
_READY = b"pyhc is ready\n"


def refine_in_child(core: Core, seed: int, *, runs_ahead: bool) -> Work[Indices | Verdict | None]:
    """The outcome of `sat.refine`, or None if no child could be started.

    Unless it ``runs_ahead``, the child works only while this generator waits for it.
    """
    child = _start()
    if child is None:
        return None
    requests, replies = child.stdin, child.stdout
    assert requests is not None
    assert replies is not None
    talker = ThreadPoolExecutor(1, "pyhc-sat")

    def ask(question: Any, *arguments: Any) -> Work[Any]:
        answer = talker.submit(question, requests, replies, *arguments)
        while not wait([answer], _WAIT_SECONDS).done:
            yield WAITING
        return answer.result()

    try:
        if not (yield from ask(_introduce, (core, seed), _STEPS_AHEAD * runs_ahead)):
            return None
        while (reply := (yield from ask(_step))) is None:
            yield PAUSE
    except (EOFError, OSError, pickle.UnpicklingError):
        return _OUT_OF_MEMORY  # the usual cause of a sudden death
    finally:
        child.kill()
        talker.shutdown()
        with suppress(OSError):
            requests.close()
        replies.close()
        child.wait()
    if isinstance(reply, Exception):
        raise reply
    outcome: Indices | Verdict = reply
    return outcome


def serve() -> None:
    """The child's side. It stays until its input ends, so that the parent never writes to a closed pipe."""
    from pyhc.fast.methods.sat import refine

    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    _send(replies, b"\n" + _READY)
    attempt = refine(*pickle.load(requests))
    while requests.read(1):
        _send(replies, pickle.dumps(_reply(attempt)))


def _reply(attempt: Attempt) -> object:
    try:
        next(attempt)
    except StopIteration as end:
        return end.value
    except MemoryError:
        return _OUT_OF_MEMORY
    except Exception as error:
        return error
    return None


def _start() -> subprocess.Popen[bytes] | None:
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return None  # Python is frozen or embedded, and the executable is some other program
    # -P keeps files in the working folder from being imported in place of the standard library's.
    command = [sys.executable, "-P", "-c", _PROGRAM, *map(str, sys.path)]
    try:
        return subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
    except OSError:
        return None


def _introduce(requests: IO[bytes], replies: IO[bytes], problem: object, steps: int) -> bool:
    if _READY not in replies:  # reads past whatever start-up printed
        return False
    _send(requests, pickle.dumps(problem) + bytes(steps))
    return True


def _step(requests: IO[bytes], replies: IO[bytes]) -> Any:
    _send(requests, bytes(1))
    return pickle.load(replies)


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(message)
    pipe.flush()
