"""Reads graphs from files. `catalogue` lists the formats, and each has a module that loads on first use."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from importlib import import_module
from itertools import chain, islice
from typing import NamedTuple

from pyhc.errors import GraphError
from pyhc.formats import graph6
from pyhc.formats.catalogue import FORMATS, format_by_name, format_of, has_signature
from pyhc.formats.parsing.faults import Fault, TooLarge
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.text.source import Input, Source, opened
from pyhc.graph import Graph

FORMAT_NAMES = tuple(FORMATS)

Columns = Sequence[str | int]
_Found = tuple[int, str, Parsed]  # a graph after its first line and its format


class Reading(NamedTuple):
    """A graph, and what its user should be told about how it was read."""

    graph: Graph
    format: str
    direction_assumed: bool
    notes: tuple[str, ...]


def read(
    source: Source,
    format: str | None = None,
    directed: bool | None = None,
    *,
    header: bool | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
) -> Graph:
    """The graph in a file.

    A bad file raises `GraphError` with the line and the cause.

    Parameters
    ----------
    source
        A path, ``"-"`` for standard input, or an open file; compressed or not.
    format
        Its name. None tells it from the file's name and content.
    directed
        None follows a format that states its direction, and takes bare pairs as arcs.
    header
        Whether a table starts with a header row. None works that out, or asks.
    columns
        The two that hold the ends, by heading or by number from 1.
    encoding
        That of the text, where the file does not say.

    Cost
    ----
    About linear in the size of the file.

    Example
    -------
    >>> import io
    >>> read(io.StringIO("from,to\\nOslo,Rome\\nRome,Oslo\\n")).arcs
    (('Oslo', 'Rome'), ('Rome', 'Oslo'))
    """
    return read_one(source, format, directed, header=header, columns=columns, encoding=encoding).graph


def read_all(
    source: Source,
    format: str | None = None,
    directed: bool | None = None,
    *,
    header: bool | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
) -> Generator[Graph, None, None]:
    """Iterate over the graphs in a file.

    Parameters
    ----------
    source, format, directed, header, columns, encoding
        As for `read`.

    Cost
    ----
    About linear in the size of the file. graph6 and its kin are read a line at a time.

    Example
    -------
    >>> import io
    >>> [len(graph.arcs) for graph in read_all(io.StringIO("Bw\\nBg\\n"), "graph6")]
    [3, 2]
    """
    _check_options(format, directed, header, columns)
    readings = _readings(source, format, directed, header, columns, encoding, alone=False)
    first = list(islice(readings, 1))  # so that a bad file raises at the call
    return (reading.graph for reading in chain(first, readings))


def read_one(
    source: Source,
    format: str | None = None,
    directed: bool | None = None,
    *,
    header: bool | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
) -> Reading:
    _check_options(format, directed, header, columns)
    with closing(_readings(source, format, directed, header, columns, encoding, alone=True)) as readings:
        return next(readings)


def _readings(
    source: Source,
    format: str | None,
    directed: bool | None,
    header: bool | None,
    columns: Columns | None,
    encoding: str | None,
    *,
    alone: bool,
) -> Generator[Reading, None, None]:
    with opened(source, encoding) as file:
        found: Iterable[_Found] = _parse(file, Options(format, directed, header, columns))
        if alone:
            found = list(islice(found, 2))
            if not found:
                raise Fault(1, "the file holds no graph")
            if len(found) > 1:
                raise Fault(found[1][0], "a second graph starts here: use pyhc.read_all, or pyhc filter")
        for _, name, parsed in found:
            is_assumed = directed is None and parsed.directed is None
            yield Reading(parsed.graph(directed), name, is_assumed, (*file.notes, *parsed.notes))


def _parse(file: Input, options: Options) -> Iterator[_Found]:
    by_name = format_by_name(file.name)
    named = options.format or by_name
    if FORMATS[named].module == "graph6" if named else graph6.starts_stream(file.start()):
        for line, code in graph6.graph_lines(file.lines()):
            yield line, graph6.kind_of(code), graph6.decode(code, line)
        return

    def check_header(start: bytes) -> None:
        try:
            next(_parse_text(start, by_name, options), None)
        except TooLarge:
            raise
        except Fault:
            pass  # the start of a file is not meant to be whole

    yield from _parse_text(file.text(check_header), by_name, options)


def _parse_text(text: bytes, by_name: str | None, options: Options) -> Iterator[_Found]:
    format = options.format or format_of(text, by_name)
    module = import_module(f"{__name__}.{FORMATS[format].module}")
    try:
        if hasattr(module, "parse_each"):
            for line, parsed in module.parse_each(text, options._replace(format=format)):
                yield line, format, parsed
        else:
            yield 1, format, module.parse(text, options._replace(format=format))
    except Fault as fault:
        is_guess = format == "cards" or (FORMATS[format].signature and not has_signature(text, format))
        if is_guess and not options.format:
            fault.cause += f"; if the file is not {format}, say what it is with format= (--format)"
        raise


def _check_options(format: object, directed: object, header: object, columns: object) -> None:
    if format is not None and format not in FORMAT_NAMES:
        raise GraphError(f"format must be one of {', '.join(FORMAT_NAMES)}, not {format!r}")
    for name, value in ("directed", directed), ("header", header):
        if value is not None and not isinstance(value, bool):
            raise GraphError(f"{name} must be True, False or None, not {value!r}")
    if columns is not None and not (
        isinstance(columns, list | tuple) and len(columns) == 2 and all(map(_is_column, columns))
    ):
        raise GraphError(f"columns must be two headings, or two numbers from 1 up, not {columns!r}")


def _is_column(column: object) -> bool:
    if isinstance(column, str) and not column.isdigit():
        return bool(column)
    return type(column) in (int, str) and str(column).isdecimal() and 0 < int(str(column)) < 1 << 20
