"""Turns text, however it was saved, into UTF-8 with LF line ends."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable, Iterator

from pyhc.formats.parsing.faults import Fault, too_long

MAX_LINE_BYTES = 1 << 28

_NAME_IT = "name its encoding with encoding= (--encoding)"
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
]


def is_text_encoding(name: object) -> bool:
    try:
        return isinstance(name, str) and bool("a".encode(name))
    except (LookupError, ValueError):
        return False


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a file's first bytes give away."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if re.match(rb"([^\0]\0){2}", start):
        return "utf-16-le"
    if re.match(rb"(\0[^\0]){2}", start):
        return "utf-16-be"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", start)
    # A declaration that can be read as ASCII is wrong if it says UTF-16.
    if declared and is_text_encoding(name := declared[1].decode()) and not name.lower().startswith("utf"):
        return name
    return None


def transcoded(chunks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        for chunk in chunks:
            text = decoder.decode(chunk)
            line += text.count("\n")
            yield text.encode()
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].decode(encoding, "ignore").count("\n")
        raise Fault(line, f"the text is not valid {encoding}: {_NAME_IT}") from None


def with_lf(chunks: Iterable[bytes]) -> Iterator[bytes]:
    after_cr = False
    for chunk in filter(None, chunks):
        rest = chunk.removeprefix(b"\n") if after_cr else chunk
        after_cr = chunk.endswith(b"\r")
        yield rest.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in rest else rest


def checked(chunks: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    """Each chunk after the number of the line in which it ends, refusing what cannot be lines of text."""
    line, line_bytes = 1, 0
    for chunk in chunks:
        if (nul := chunk.find(b"\0")) >= 0:
            raise Fault(line + chunk.count(b"\n", 0, nul), "a NUL byte: this is not a text file")
        last_end = chunk.rfind(b"\n")
        line_bytes = line_bytes + len(chunk) if last_end < 0 else len(chunk) - last_end
        if line_bytes > MAX_LINE_BYTES:
            raise too_long(line, "the line", MAX_LINE_BYTES)
        line += chunk.count(b"\n")
        yield line, chunk


def as_utf8(text: bytes, notes: list[str]) -> bytes:
    """UTF-8 or Windows-1252 as UTF-8, less byte-order marks and the Ctrl-Z that ends a DOS file."""
    if not text.isascii():
        try:
            text.decode()
        except UnicodeDecodeError as error:
            text = _from_windows_1252(text, text.count(b"\n", 0, error.start) + 1)
            notes.append(f"read the text as Windows-1252; if labels look wrong, {_NAME_IT}")
        text = text.replace(codecs.BOM_UTF8, b"")
    return text.rstrip(b"\x1a\n") if b"\x1a" in text[-3:] else text


def _from_windows_1252(text: bytes, first_odd_line: int) -> bytes:
    # With UTF-8 elsewhere in the file, one name could be read as two vertices.
    if not text.decode(errors="ignore").isascii():
        raise Fault(first_odd_line, f"the text is UTF-8 only in part: {_NAME_IT}")
    try:
        return text.decode("cp1252").encode()
    except UnicodeDecodeError as error:
        line = text.count(b"\n", 0, error.start) + 1
        raise Fault(line, f"the text is neither UTF-8 nor Windows-1252: {_NAME_IT}") from None
