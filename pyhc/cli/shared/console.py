"""Results on standard output; messages and progress on standard error."""

from __future__ import annotations

import os
import select
import stat
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from pyhc.cli.shared.labels import escape_unprintable
from pyhc.cli.shared.wording import in_flags

_QUIET_SECONDS = 1.0  # work that ends sooner shows no progress
_REDRAW_SECONDS = 0.2
_WHOLE_WRITE = getattr(select, "PIPE_BUF", 4096)


class Console:
    """Keeps results, messages and the line of progress from running into each other."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._progress_width = 0

    def write(self, lines: bytes) -> None:
        """Put whole lines of UTF-8 on standard output at once, with none left in a buffer."""
        if sys.stdout is None:
            raise BrokenPipeError
        with self._lock:
            if self._progress_width and _is_terminal(sys.stdout):
                self._wipe_progress()
            try:
                descriptor = sys.stdout.fileno()
            except OSError:  # a caller in this process has put a stream of its own there
                sys.stdout.write(lines.decode())
                return
            sys.stdout.flush()
            _write_lines(descriptor, lines)

    def print(self, line: str) -> None:
        self.write(f"{escape_unprintable(line)}\n".encode())

    def say(self, message: str) -> None:
        with self._lock:
            self._wipe_progress()
            _to_stderr(f"pyhc: {escape_unprintable(in_flags(message))}\n")

    @contextmanager
    def progress(self, describe: Callable[[], str], *, reading: str | None = None) -> Iterator[None]:
        """While the block runs, keep a line on the terminal up to date, unless it is being typed at."""
        if not _is_terminal(sys.stderr) or (reading == "-" and _is_terminal(sys.stdin)):
            yield
            return
        finished = threading.Event()
        ticker = threading.Thread(target=self._tick, args=(describe, finished), daemon=True)
        ticker.start()
        try:
            yield
        finally:
            finished.set()
            ticker.join()
            self._wipe_progress()

    def _tick(self, describe: Callable[[], str], finished: threading.Event) -> None:
        start = time.monotonic()
        finished.wait(_QUIET_SECONDS - _REDRAW_SECONDS)
        while not finished.wait(_REDRAW_SECONDS):
            minutes, seconds = divmod(int(time.monotonic() - start), 60)
            line = f"{minutes}:{seconds:02} {escape_unprintable(describe())}"
            # The lock is taken while a full pipe holds up a write. Then a pager may own the screen.
            if self._lock.acquire(timeout=_REDRAW_SECONDS):
                try:
                    self._show_progress(line[: _terminal_width() - 3])
                finally:
                    self._lock.release()

    def _show_progress(self, line: str) -> None:
        self._progress_width = max(self._progress_width, len(line))
        _to_stderr("\r" + line.ljust(self._progress_width))

    def _wipe_progress(self) -> None:
        if self._progress_width:
            # Two more columns cover the ^C that the terminal echoes.
            _to_stderr("\r" + " " * (self._progress_width + 2) + "\r")
            self._progress_width = 0


def _write_lines(descriptor: int, lines: bytes) -> None:
    # Ctrl-C can cut a long write to a pipe anywhere, but a short one goes through whole or not at all.
    is_pipe = stat.S_ISFIFO(os.fstat(descriptor).st_mode)
    view, start = memoryview(lines), 0
    while start < len(lines):
        end = len(lines)
        if is_pipe:
            end = lines.rfind(b"\n", start, start + _WHOLE_WRITE) + 1 or lines.find(b"\n", start) + 1 or end
        try:
            start += os.write(descriptor, view[start:end])
        except BlockingIOError:  # the parent process made the pipe non-blocking
            select.select([], [descriptor], [])


def _to_stderr(text: str) -> None:
    if sys.stderr is not None:
        with suppress(OSError):  # a message that nobody can read is no reason to drop the answer
            print(text, end="", file=sys.stderr, flush=True)


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _terminal_width() -> int:
    with suppress(OSError):
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    return 80
