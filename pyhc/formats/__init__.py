"""Reads graphs from files. `catalogue` lists the formats, and each has a module that loads on first use.

`text` decodes a file, and `dispatch` chooses its reader. In `tables`, a table is split into cells, its
columns get their roles, and last of all `lint` refuses what may mean another graph.
"""

from __future__ import annotations

import sys
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain, islice
from typing import Any, NamedTuple

from pyhc.errors import GraphError
from pyhc.formats.catalogue import FORMATS, format_by_name, is_numbers, module_of
from pyhc.formats.dispatch import Found, graphs_in
from pyhc.formats.parsing.faults import Fault, TooLarge
from pyhc.formats.parsing.parsed import Options
from pyhc.formats.text.source import Input, Source, name_of, opened
from pyhc.graph import Graph
from pyhc.graph.stops import check_metric

FORMAT_NAMES = tuple(FORMATS)

Columns = Sequence[str | int]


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
    weight: str | int | None = None,
    metric: str | None = None,
) -> Graph:
    """The graph in a file.

    A bad file raises `GraphError` with the line and the cause. What was skipped or assumed goes to the
    logger ``"pyhc"``.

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
        Those that hold the ends, or the coordinates, by heading or by number from 1.
    encoding
        That of the text, where the file does not say.
    weight
        The column or attribute that holds the weights, where that is not evident.
    metric
        That of a list of points, as for `Graph.from_points`. None is haversine for latitudes and
        longitudes, a TSPLIB file's own rule, or else Euclidean.

    Cost
    ----
    About linear in the size of the file.

    Example
    -------
    >>> import io
    >>> read(io.StringIO("from,to\\nOslo,Rome\\nRome,Oslo\\n")).arcs
    (('Oslo', 'Rome'), ('Rome', 'Oslo'))
    """
    reading = _only_reading(source, Options(format, directed, header, columns, weight, metric), encoding)
    _log(source, reading)
    return reading.graph


def read_all(
    source: Source,
    format: str | None = None,
    directed: bool | None = None,
    *,
    header: bool | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
    weight: str | int | None = None,
    metric: str | None = None,
) -> Generator[Graph, None, None]:
    """Iterate over the graphs in a file.

    Parameters
    ----------
    source, format, directed, header, columns, encoding, weight, metric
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

    def graphs() -> Generator[Any, None, None]:
        with closing(_readings(source, options, encoding, alone=False)) as readings:
            first = list(islice(readings, 1))
            yield None
            told: tuple[str, ...] = ()
            for reading in chain(first, readings):
                if reading.notes != told or reading.direction_assumed:
                    _log(source, reading)
                    told = reading.notes
                yield reading.graph

    options = _checked(Options(format, directed, header, columns, weight, metric))
    iterator = graphs()
    next(iterator)  # so that a bad file raises at the call, and close() closes a good one
    return iterator


def read_one(
    source: Source,
    format: str | None = None,
    directed: bool | None = None,
    *,
    encoding: str | None = None,
    **options: Any,
) -> Reading:
    """As `read`, but hands the notes back and logs none. It takes all the fields of `Options`."""
    return _only_reading(source, Options(format, directed, **options), encoding)


def _only_reading(source: Source, options: Options, encoding: str | None) -> Reading:
    with closing(_readings(source, _checked(options), encoding, alone=True)) as readings:
        return next(readings)


def _log(source: Source, reading: Reading) -> None:
    # A program that has not imported logging has no handler, and need not wait for it to load.
    if (logging := sys.modules.get("logging")) and (logger := logging.getLogger("pyhc")).hasHandlers():
        name, graph = name_of(source), reading.graph
        for note in reading.notes:
            logger.warning("%s: %s", name, note)
        if reading.direction_assumed:
            logger.info("%s: assumed that the graph is directed; directed=False changes that", name)
        if any(dropped := (graph._loops_dropped, graph._repeats_dropped)):
            logger.info("%s: loops dropped: %d; repeats dropped: %d", name, *dropped)


def _readings(
    source: Source, options: Options, encoding: str | None, *, alone: bool
) -> Generator[Reading, None, None]:
    with opened(source, encoding) as file:
        found: Iterable[Found] = _parse(file, options)
        if alone:
            found = list(islice(found, 2))
            if not found:
                raise Fault(1, "the file holds no graph")
            if len(found) > 1:
                advice = "use pyhc.read_all, pyhc filter or pyhc count --each"
                raise Fault(found[1][0], f"a second graph starts here: {advice}")
        for _, name, parsed in found:
            if options.metric and name != "tsplib" and not (parsed.stops and parsed.stops.points):
                raise Fault(None, "the file holds no points, so leave out metric= (--metric)")
            graph = parsed.graph(options.directed, file.name)
            if options.weight is not None and graph._points is None:
                if fault := graph._settled_weights().fault:
                    break
            elif options.weight is not None and name != "tsplib":
                raise Fault(None, "points have distances for weights, so leave out weight= (--weight)")
            is_assumed = options.directed is None and parsed.directed is None
            yield Reading(graph, parsed.format or name, is_assumed, (*file.notes, *parsed.notes))
        else:
            return
    raise GraphError(fault)  # which names the file already


def _parse(file: Input, options: Options) -> Iterator[Found]:
    if file.is_zip:
        xlsx = module_of("xlsx")
        yield 1, "xlsx", xlsx.parse(file.raw(xlsx.MAX_BYTES), options)
        return
    if options.format == "xlsx":
        raise Fault(None, "this is no .xlsx workbook")
    by_name = format_by_name(file.name)
    named = options.format or by_name
    if FORMATS[named].module == "graph6" if named else _starts_stream(file.start()):
        from pyhc.formats import graph6

        for line, code in graph6.graph_lines(file.lines(graph6.check_long_line)):
            yield line, graph6.kind_of(code), graph6.decode(code, line)
        return

    def check_header(start: bytes) -> None:
        try:
            next(graphs_in(start, options, by_name), None)
        except TooLarge:
            raise
        except Fault:
            pass  # the start of a file is not meant to be whole

    yield from graphs_in(file.text(check_header), options, by_name)


def _starts_stream(start: bytes) -> bool:
    return not is_numbers(start) and bool(module_of("graph6").starts_stream(start))


def _checked(options: Options) -> Options:
    format, directed, header, columns, weight, metric, _ = options
    if metric is not None:
        check_metric(metric)
    if format is not None and format not in FORMAT_NAMES:
        raise GraphError(f"format must be one of {', '.join(FORMAT_NAMES)}, not {format!r}")
    for name, value in ("directed", directed), ("header", header):
        if value is not None and not isinstance(value, bool):
            raise GraphError(f"{name} must be True, False or None, not {value!r}")
    are_points = format == "points" or metric is not None
    if columns is not None and not (
        isinstance(columns, list | tuple)
        and len(columns) in (2, 2 + are_points)
        and all(map(_is_column, columns))
    ):
        raise GraphError(f"columns must be two headings, or two numbers from 1 up, not {columns!r}")
    if weight is not None and not _is_column(weight):
        raise GraphError(f"weight must be a heading, an attribute or a number from 1 up, not {weight!r}")
    return options


def _is_column(column: object) -> bool:
    if isinstance(column, str) and not column.isdigit():
        return bool(column)
    return type(column) in (int, str) and str(column).isdecimal() and 0 < int(str(column)) < 1 << 20
