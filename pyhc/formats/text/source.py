"""The one place that reads input: a path, standard input or an open file, compressed or not."""

from __future__ import annotations

import io
import os
import reprlib
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import IO, Any

from pyhc.errors import GraphError
from pyhc.formats.parsing.faults import Fault, blaming, too_long
from pyhc.formats.text import decoding
from pyhc.formats.text.compression import CHUNK_BYTES, compression_of, unpacked
from pyhc.graph import MAX_ARCS

Source = str | os.PathLike[str] | IO[str] | IO[bytes] | io.IOBase

LongLineCheck = Callable[[bytes, int, int], None]  # of a line's start, its length so far, and its number

MAX_WORD_BYTES = 1 << 24
MAX_LINES = MAX_ARCS + 10_000
MAX_BYTES = 1 << 32
_START_BYTES = 1 << 14
_TRUSTED_BYTES = 1 << 25  # a compressed file that holds more is measured before it is kept


class Input:
    """An open source, to be read once, by `lines`, `blocks`, `text` or `raw`."""

    def __init__(self, name: str, file: Any, encoding: str | None) -> None:
        self.name = name
        self.notes: list[str] = []
        self._encoding = "utf-8" if isinstance(file, io.TextIOBase) else encoding
        start, self._raw = _peek(_raw_chunks(file))
        self.is_zip = start.startswith(b"PK\x03\x04")
        self._compression = None if self.is_zip else compression_of(start)
        self._packed: list[bytes] | None = [] if self._compression else None
        self._chunks = self._decoded(self._remembered(self._raw))

    def start(self) -> bytes:
        """What has arrived by the end of the first line that is not blank. It stays unread."""
        seen, start = [], b""
        for line, chunk in self._chunks:
            seen.append((line, chunk))
            start += chunk
            if len(start) >= CHUNK_BYTES or b"\n" in start.lstrip():
                break
        self._chunks = chain(seen, self._chunks)
        return start

    def lines(self, check_long: LongLineCheck | None = None) -> Iterator[bytes]:
        """Each line as soon as it arrives, without its line end."""
        for block in self.blocks(check_long):
            yield from block.split(b"\n")[:-1]

    def blocks(self, check_long: LongLineCheck | None = None) -> Iterator[bytes]:
        """Whole lines as soon as they arrive. Even the last has a line end."""
        self._packed = None
        pieces: list[bytes] = []
        length = 0
        for line, chunk in self._chunks:
            if end := chunk.rfind(b"\n") + 1:
                block, pieces, length = b"".join([*pieces, memoryview(chunk)[:end]]), [], 0
                yield block
            pieces.append(chunk[end:])
            length += len(chunk) - end
            if check_long and length > MAX_WORD_BYTES:
                check_long(b"".join(pieces[:20])[:_START_BYTES], length, line)
        if any(pieces):
            yield b"".join([*pieces, b"\n"])

    def text(self, check_start: Callable[[bytes], None] | None = None) -> bytes:
        """All of it, as UTF-8 with LF line ends. A long file's first lines go to ``check_start`` early on."""
        kept, size = io.BytesIO(), 0
        for line, chunk in _without_long_words(self._chunks):
            size += len(chunk)
            if line > MAX_LINES:
                raise Fault(MAX_LINES, f"there are more lines than the limit of {MAX_ARCS:,} arcs allows")
            if size > MAX_BYTES:
                raise too_long(line, "the text", MAX_BYTES)
            if self._packed is None or size <= _TRUSTED_BYTES:
                kept.write(chunk)
            if check_start and size > _TRUSTED_BYTES:
                start = bytes(kept.getbuffer()[:_START_BYTES]).rpartition(b"\n")[0]
                check_start(start.decode(errors="ignore").removeprefix("\ufeff").encode())
                check_start = None
        if self._packed is not None and size > _TRUSTED_BYTES:
            kept = io.BytesIO()
            kept.writelines(chunk for _, chunk in self._decoded(self._packed))
        self._packed = None
        text = decoding.as_utf8(kept.getvalue(), self.notes)
        if not text or text.isspace():
            raise Fault(1, "the file is empty")
        return text

    def raw(self, limit: int) -> bytes:
        """All of it, just as it is."""
        kept = io.BytesIO()
        for chunk in self._raw:
            kept.write(chunk)
            if kept.tell() > limit:
                raise too_long(None, "the file", limit)
        return kept.getvalue()

    def _remembered(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            if self._packed is not None:
                self._packed.append(chunk)
            yield chunk

    def _decoded(self, chunks: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
        if self.is_zip:
            raise Fault(None, "this is a zip archive or a workbook: unpack it, or save the sheet as CSV")
        start, chunks = _peek(unpacked(chunks, self._compression) if self._compression else iter(chunks))
        if start[257:262] == b"ustar" and b"\0" in start[:257]:
            raise Fault(None, "this is a tar archive: unpack it")
        if encoding := self._encoding or decoding.marked_encoding(start):
            start, chunks = _peek(decoding.transcoded(chunks, encoding))
            chunks = chain([next(chunks).removeprefix("\ufeff".encode())], chunks)
        yield from decoding.checked(decoding.with_lf(chunks))


@contextmanager
def opened(source: Source, encoding: str | None = None) -> Iterator[Input]:
    """Open a source. Any fault found inside the block becomes a GraphError that names the file."""
    if encoding is not None and not decoding.is_text_encoding(encoding):
        raise GraphError(f"{encoding!r} is not a known text encoding")
    name = name_of(source)
    with blaming(name):
        if not isinstance(source, str | os.PathLike):
            yield Input(name, source, encoding)
        elif source == "-":
            if sys.stdin is None:
                raise Fault(None, "it is closed")
            yield Input(name, getattr(sys.stdin, "buffer", sys.stdin), encoding)
        elif "\0" in name or ("\n" in name and not os.path.exists(source)):
            raise GraphError("this is no file name; to read a graph from a string, wrap it in io.StringIO")
        else:
            with open(source, "rb") as file:
                yield Input(name, file, encoding)


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    if not hasattr(source, "read"):
        raise GraphError(f"expected a path, '-' or an open file, not {reprlib.repr(source)}")
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name else "the input"


def _raw_chunks(file: Any) -> Iterator[bytes]:
    # Neither readline nor read1 waits for more of a pipe than has arrived.
    try:
        is_text_pipe = isinstance(file, io.TextIOBase) and not file.seekable()
        read = file.readline if is_text_pipe else getattr(file, "read1", file.read)
        while chunk := read(CHUNK_BYTES):
            yield chunk.encode(errors="surrogateescape") if isinstance(chunk, str) else chunk
    except UnicodeError as error:
        raise Fault(None, f"cannot decode it ({error}): pass its path, or open it in binary mode") from None
    except (OSError, MemoryError):
        raise
    except Exception as error:  # the caller's file may be closed, or unpack damaged data
        raise Fault(None, f"cannot read it: {error}") from error


def _without_long_words(chunks: Iterable[tuple[int, bytes]]) -> Iterator[tuple[int, bytes]]:
    """No format has a use for one, and each would copy it. Only XML is exempt, as it may embed pictures."""
    length, first = 0, b""
    for line, chunk in chunks:
        first = first or chunk.lstrip()[:1]
        length = 0 if any(mark in chunk for mark in b"\n \t,;") else length + len(chunk)
        if length > MAX_WORD_BYTES and first != b"<":
            raise too_long(line, "a word", MAX_WORD_BYTES)
        yield line, chunk


def _peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Enough of the start to hold any signature, and all the chunks again."""
    start = b""
    for chunk in chunks:
        start += chunk
        if len(start) >= 6 or (len(start) > 1 and start.endswith(b"\n") and b"\0" not in start):
            break
    return start, chain([start], chunks)
