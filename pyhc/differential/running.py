"""Runs a port, which is a function or a command, and outlives whatever it does."""

from __future__ import annotations

import inspect
import os
import re
import reprlib
import selectors
import signal
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from ctypes import c_ulong, py_object, pythonapi
from functools import partial
from subprocess import PIPE, Popen
from typing import Any, NamedTuple

from pyhc.differential import Call
from pyhc.errors import GraphError
from pyhc.graph.pointers import is_integer


class Answer(NamedTuple):
    circuits: bytes  # as the port wrote them
    nc: int
    nb: int
    arrays: dict[str, list[Any]]  # a function's S and AR


class Failure(Exception):
    """The port is at fault. Shrinking keeps to one ``kind`` of fault, so as not to slip to another bug."""

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(message)
        self.kind = kind


# It takes a call, the seconds that it may run, and the bytes that it may write.
Port = Callable[[Call, float, int], Answer]


def run_command(words: list[str], call: Call, seconds: float, room: int) -> Answer:
    # Unlike a pipe, a file cannot block us if the port does not read.
    with tempfile.TemporaryFile() as source, ExitStack() as stack:
        source.write(call.text().encode())
        source.seek(0)
        with _ctrl_c_deferred():
            try:
                process = Popen(words, stdin=source, stdout=PIPE, stderr=PIPE, process_group=0)
            except OSError as error:
                raise GraphError(f"cannot run the port {words[0]}: {error.strerror}") from None
            stack.callback(_kill, stack.enter_context(process))
        output, errors = _outputs(process, seconds, room)
    if status := process.returncode:
        cause = f"exit status {status}" if status > 0 else f"signal {-status}, {signal.strsignal(-status)}"
        last_words = f": {_quoted(errors)}" if errors.strip() else ""
        raise Failure("crash", f"the port crashed ({cause}){last_words}")
    circuits, _, last_line = output.rstrip().rpartition(b"\n")
    if len(counts := numbers_in(last_line)) != 2:
        raise Failure("rubbish", f"the port's last line must hold NC and NB, but is {_quoted(last_line)}")
    return Answer(circuits, counts[0], counts[1], {})


@contextmanager
def _ctrl_c_deferred() -> Iterator[None]:
    """Or it could strike when the port has started, but before we know which process to kill."""
    presses: list[int] = []
    is_main = threading.current_thread() is threading.main_thread()  # no other is ever interrupted
    usual = signal.signal(signal.SIGINT, lambda number, _: presses.append(number)) if is_main else None
    try:
        yield
    finally:
        if usual is not None:
            signal.signal(signal.SIGINT, usual)
        if presses:
            signal.raise_signal(signal.SIGINT)


def _kill(process: Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.kill()  # in case it has left its group


def _outputs(process: Popen[bytes], seconds: float, room: int) -> tuple[bytes, bytes]:
    """Standard output and the end of standard error, once the process has ended."""
    output, errors, deadline = bytearray(), bytearray(), time.monotonic() + seconds
    with selectors.DefaultSelector() as pipes:
        for pipe, text in (process.stdout, output), (process.stderr, errors):
            assert pipe is not None
            pipes.register(pipe, selectors.EVENT_READ, text)
        # A child of the port may hold the pipes open for longer.
        while process.poll() is None or pipes.select(0):
            for key, _ in pipes.select(0.001):
                key.data.extend(more := os.read(key.fd, 1 << 16))
                if not more:
                    pipes.unregister(key.fd)
            del errors[:-1000]
            _check_room(output, room)
            if time.monotonic() > deadline:
                raise Failure("hang", f"the port gave no answer in {seconds:g} s, and was killed")
    return bytes(output), bytes(errors)


def function_port(function: Callable[..., object]) -> Port:
    if not callable(function):
        raise GraphError(f"port must be a function with hc's arguments, not {reprlib.repr(function)}")
    for count in 7, 17:
        with suppress(TypeError):
            with suppress(ValueError):  # compiled functions may have no signature
                inspect.signature(function).bind(*range(count))
            return partial(_run_function, function, count)
    raise GraphError("port must take hc's first 7 arguments (n, pr, ar, kw, nc, nb, s), or all 17")


class _Unit(int):
    """A KW that suits any port: the unit 6 of standard output, and also a text file."""

    text: bytearray
    room: int

    def write(self, text: str) -> int:
        self.text += text.encode(errors="replace")
        _check_room(self.text, self.room)
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        self.write("".join(lines))

    def flush(self) -> None:
        """Nothing is buffered."""


def _run_function(function: Callable[..., Any], count: int, call: Call, seconds: float, room: int) -> Answer:
    (n, pr, ar), kw = call.arrays(), _Unit(6)
    kw.text, kw.room, s = bytearray(), room, [0] * n
    work = [[0] * length for length in (n + 1, len(ar), n, n, n, n, n, n)]
    arguments = [n, pr, ar, kw, call.nc, call.nb, s, n + 1, len(ar), *work]
    with redirect_stdout(kw):
        counts = _within(seconds, partial(function, *arguments[:count]))
    if not (isinstance(counts, tuple | list) and len(counts) == 2 and all(map(is_integer, counts))):
        raise Failure("rubbish", f"the port must return (NC, NB), but returned {reprlib.repr(counts)}")
    return Answer(bytes(kw.text), int(counts[0]), int(counts[1]), {"S": s, "final AR": ar})


def _within(seconds: float, function: Callable[[], object]) -> object:
    """Call it on a thread, so that we can give up on it."""
    results: list[object] = []

    def work() -> None:
        try:
            results.append(function())
        except BaseException as error:
            crash = Failure("crash", f"the port raised {type(error).__name__}: {error}".removesuffix(": "))
            results.append(error if isinstance(error, Failure | KeyboardInterrupt) else crash)

    worker, deadline = threading.Thread(target=work, daemon=True), time.monotonic() + seconds
    try:
        worker.start()
        while worker.is_alive() and time.monotonic() < deadline:
            worker.join(0.02)  # not every system lets Ctrl-C into a wait
    finally:
        if is_late := not results:  # this stops Python code, but not a wait or compiled code
            pythonapi.PyThreadState_SetAsyncExc(c_ulong(worker.ident or 0), py_object(SystemExit))
    if is_late:
        worker.join(1)
        kind, fate = ("stuck", "cannot be stopped") if worker.is_alive() else ("hang", "was stopped")
        raise Failure(kind, f"the port gave no answer in {seconds:g} s, and {fate}")
    if isinstance(results[0], Failure | KeyboardInterrupt):
        raise results[0]
    return results[0]


def _check_room(output: bytearray, room: int) -> None:
    if len(output) > room:
        raise Failure("flood", f"the port flooded its output, which begins {_quoted(output[:60])}")


def numbers_in(text: bytes) -> list[int]:
    if stray := re.search(rb"(?<!\S)(?![-+]?\d{1,20}(?!\S))\S", text):
        line = text[text.rfind(b"\n", 0, stray.start()) + 1 :].partition(b"\n")[0]
        raise Failure("rubbish", f"the port printed {_quoted(line)}, where only integers belong")
    return list(map(int, text.split()))


def _quoted(text: bytes | bytearray) -> str:
    words = " ".join(text.decode(errors="replace").split())
    return repr(words if len(words) <= 200 else f"{words[:100]} ... {words[-100:]}")
