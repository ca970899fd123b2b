"""Unpacks gzip, bzip2 and xz a chunk at a time, so that no file can swell unchecked."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import Any

from pyhc.formats.parsing.faults import Fault

CHUNK_BYTES = 1 << 18

_SIGNATURES = {"gzip": rb"\x1f\x8b", "bzip2": rb"BZh[1-9]", "xz": rb"\xfd7zXZ"}
_MODULES = {"gzip": "zlib", "bzip2": "bz2", "xz": "lzma"}
_UNREADABLE = {
    b">>planar_code": "plantri's planar code: have plantri write graph6 with -g",
    b"\xd0\xcf\x11\xe0": "an Excel workbook or other Office file: save the sheet as CSV",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard: unpack it, or use gzip, bzip2 or xz",
}


def compression_of(start: bytes) -> str | None:
    for signature, what in _UNREADABLE.items():
        if start.startswith(signature):
            raise Fault(None, f"this is {what}")
    return next((name for name, signature in _SIGNATURES.items() if re.match(signature, start)), None)


def unpacked(chunks: Iterable[bytes], compression: str) -> Iterator[bytes]:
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
