"""Streams XML through expat, within limits that keep a small file from taking much time or memory."""

from __future__ import annotations

from abc import ABC, abstractmethod
from xml.parsers import expat

from pyhc.formats.parsing.faults import Fault, shown

_MAX_DEPTH = 1000
_MAX_DEFAULT = 1000
_MAX_TAG_BYTES = 1 << 24
_PIECE_BYTES = 1 << 20


class XmlDocument(ABC):
    """It is read on construction. Text gathers in ``_text`` until a subclass clears that."""

    def __init__(self, text: bytes) -> None:
        self._text: list[str] = []
        body = text.lstrip()
        self._lines_before = text.count(b"\n", 0, len(text) - len(body))
        self._parser = parser = expat.ParserCreate("utf-8")  # already decoded, whatever it declares
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.buffer_text = True
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = self._refuse_entity
        parser.AttlistDeclHandler = self._check_default
        try:
            for start in range(0, len(body), _PIECE_BYTES):
                if start - parser.CurrentByteIndex > _MAX_TAG_BYTES:  # expat scans it again with each piece
                    raise Fault(self._line, f"a tag is longer than the limit of {_MAX_TAG_BYTES:,} bytes")
                parser.Parse(body[start : start + _PIECE_BYTES])
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code).replace("no element found", "it ends too soon")
            raise Fault(self._lines_before + error.lineno, f"the XML is not valid: {cause}") from None

    @abstractmethod
    def _start(self, tag: str, attributes: dict[str, str]) -> None: ...

    @abstractmethod
    def _end(self, tag: str) -> None: ...

    @property
    def _line(self) -> int:
        return self._lines_before + self._parser.CurrentLineNumber

    def _check_depth(self, depth: int) -> None:
        if depth > _MAX_DEPTH:
            raise Fault(self._line, f"elements are nested more than {_MAX_DEPTH:,} deep")

    def _refuse_entity(self, *_: object) -> None:
        raise Fault(self._line, "XML entities are not read, since they can swell without limit")

    def _check_default(self, _tag: str, name: str, _kind: str, default: str | None, _: int) -> None:
        if len(default or "") > _MAX_DEFAULT:
            raise Fault(self._line, f"the default of {shown(name)} is too long to copy into every element")
