"""Turns text, however it was packed and saved, into UTF-8 with LF line ends."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import Any

from pyhc.formats.parsing.faults import Fault, too_long

CHUNK_BYTES = 1 << 18

_SIGNATURES = {"gzip": rb"\x1f\x8b", "bzip2": rb"BZh[1-9]", "xz": rb"\xfd7zXZ"}
_MODULES = {"gzip": "zlib", "bzip2": "bz2", "xz": "lzma"}
_UNREADABLE = {
    b">>planar_code": "plantri's planar code: have plantri write graph6 with -g",
    b"\xd0\xcf\x11\xe0": "an Excel workbook or other Office file: save the sheet as CSV",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard: unpack it, or use gzip, bzip2 or xz",
}

MAX_LINE_BYTES = 1 << 28

_NAME_IT = "name its encoding with encoding= (--encoding)"
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
]


def compression_of(start: bytes) -> str | None:
    for signature, what in _UNREADABLE.items():
        if start.startswith(signature):
            raise Fault(None, f"this is {what}")
    return next((name for name, signature in _SIGNATURES.items() if re.match(signature, start)), None)


def unpacked(chunks: Iterable[bytes], compression: str) -> Iterator[bytes]:
    """A chunk at a time, so that no file can swell unchecked."""
    try:
        module = import_module(_MODULES[compression])
    except ImportError:
        raise Fault(None, f"this Python was built without {compression}: unpack the file first") from None

    def new_unpacker() -> Any:
        if compression == "gzip":
            return module.decompressobj(16 + module.MAX_WBITS)
        return module.BZ2Decompressor() if compression == "bzip2" else module.LZMADecompressor()

    unpacker = new_unpacker()
    for packed in chunks:
        while True:
            if unpacker.eof:  # padding or another member may follow
                if not (packed := packed.lstrip(b"\0")):
                    break
                unpacker = new_unpacker()
            try:
                chunk = unpacker.decompress(packed, CHUNK_BYTES)
            except Exception as error:  # each module has an error class of its own
                raise Fault(None, f"the {compression} data is damaged ({error})") from None
            packed = unpacker.unused_data if unpacker.eof else getattr(unpacker, "unconsumed_tail", b"")
            if chunk:
                yield chunk
            elif not packed:
                break
    if not unpacker.eof:
        raise Fault(None, f"the {compression} data is cut short")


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
