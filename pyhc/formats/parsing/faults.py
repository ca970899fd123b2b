"""What can be wrong with a file, and how it is reported."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from pyhc.errors import GraphError
from pyhc.graph import check_size


class Fault(Exception):
    """Something wrong with a file, at a line unless that is None or 0. `blaming` adds the file's name."""

    def __init__(self, line: int | None, cause: str) -> None:
        self.line, self.cause = line, cause


class TooLarge(Fault):
    """A size past the limits."""


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Turn whatever is wrong with a file into a one-line GraphError that names it."""
    try:
        yield
    except Fault as fault:
        place = f"{name}, line {fault.line}" if fault.line else name
        raise GraphError(_printable(f"{place}: {fault.cause}")) from None
    except GraphError as error:
        raise type(error)(_printable(f"{name}: {error}")) from None
    except OSError as error:
        raise GraphError(_printable(f"{name}: cannot read it: {error.strerror or error}")) from error
    except MemoryError:
        raise GraphError(_printable(f"{name}: there is not enough memory to read it")) from None


def check_size_at(line: int | None, vertex_count: int, arc_count: int = 0) -> None:
    try:
        check_size(vertex_count, arc_count)
    except GraphError as error:
        raise TooLarge(line, str(error)) from None


def too_long(line: int | None, what: str, limit: int) -> TooLarge:
    return TooLarge(line, f"{what} is longer than the limit of {limit:,} bytes")


def check_promise(line: int, promised: int, found: int, noun: str) -> list[str]:
    """Refuse a file that holds less than its header says. One that holds more gets a note."""
    if found < promised:
        raise Fault(line, f"the header promises {promised:,} {noun}, but the file holds only {found:,}")
    return [f"the header promises {promised:,} {noun}, but the file holds {found:,}"] * (found > promised)


def shown(text: str | bytes) -> str:
    """A piece of the file, quoted and cut to a length that suits a message."""
    start = text[:200].decode(errors="ignore") if isinstance(text, bytes) else text
    start = start.strip()
    return repr(start if len(start) <= 50 else start[:47] + "...")


def _printable(message: str) -> str:
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in message)
