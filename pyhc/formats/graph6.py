"""nauty's graph6, sparse6 and digraph6: a graph a line, six bits a byte."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Integers
from pyhc.formats.parsing.faults import Fault, TooLarge, check_size_at, shown
from pyhc.formats.parsing.parsed import Parsed
from pyhc.formats.text.patterns import lazily
from pyhc.graph import MAX_ARCS

_BIAS = 63
_HEADER = lazily(rb">>(?:graph6|sparse6|digraph6)<<")
_STRANGER = lazily(rb"[^?-~]")
_KINDS = {ord(":"): "sparse6", ord("&"): "digraph6"}
_SIX_BITS = np.unpackbits((np.arange(256) - _BIAS).astype(np.uint8)[:, None], axis=1)[:, 2:].astype(bool)
_SMALL = 62  # vertex counts up to this take one byte
_MAX_REPEATS = 1 << 22
_IDLE_LINE_COST = 16  # as if it were so many bytes longer
_IDLE_BYTES = 1 << 24
_IDLE_BYTES_A_GRAPH = 1 << 10


def graph_lines(lines: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    """The lines that hold graphs, with their numbers."""
    sieve = LineSieve()
    for number, whole in enumerate(lines, 1):
        if line := sieve.graph_in(whole, number):
            yield number, line


class LineSieve:
    """Tells graphs from blanks and comments. A stream may be endless, but not endlessly blank."""

    def __init__(self) -> None:
        self._allowance = _IDLE_BYTES

    def graph_in(self, whole: bytes, number: int) -> bytes | None:
        line = whole.strip(b" \t\x1a")
        if line.startswith(b">>") and (header := _HEADER.match(line)):
            line = line[header.end() :]
        is_graph = line and not line.startswith(b"#")
        self._allowance += (len(line) + _IDLE_BYTES_A_GRAPH if is_graph else -_IDLE_LINE_COST) - len(whole)
        if self._allowance < 0:
            raise TooLarge(number, "the blanks and comments between the graphs are more than the limit")
        return line if is_graph else None

    def allow_for(self, graphs_read_elsewhere: int) -> None:
        self._allowance += graphs_read_elsewhere * _IDLE_BYTES_A_GRAPH


def check_long_line(start: bytes, length: int, number: int) -> None:
    """Refuse a line that is still arriving, once it is longer than its vertex count allows."""
    line = LineSieve().graph_in(start, number)
    n = _split(line, number)[0] if line else 0
    check_size_at(number, n)
    bits = n * n
    if line and kind_of(line) == "sparse6":
        bits = min(n * n + _MAX_REPEATS, MAX_ARCS + n) * (n.bit_length() + 1)
    if length > _bytes_for(bits) + _IDLE_BYTES:
        raise TooLarge(number, f"the line is longer than the limit for a graph of {n:,} vertices")


def kind_of(line: bytes) -> str:
    return _KINDS.get(line[0], "graph6")


def starts_stream(start: bytes) -> bool:
    """Whether a file that starts so is in these formats. A title can pass for a graph, but pairs cannot."""
    if _HEADER.match(start.lstrip()):
        return True
    lines = [line for _, line in islice(graph_lines(start.split(b"\n")), 2)]
    try:
        sizes = [_split(line, 1) for line in lines]
    except Fault:
        return False
    return any(
        kind_of(line) != "graph6" or n > _SMALL or len(body) == _bytes_for(n * (n - 1) // 2)
        for line, (n, body) in zip(lines, sizes, strict=True)
    )


def decode(line: bytes, number: int) -> Parsed:
    kind = kind_of(line)
    n, body = _split(line, number)
    if n > _SMALL:
        check_size_at(number, n)
    if kind == "sparse6":
        return Parsed(range(n), _sparse_edges(n, body, number), False, two_way=True)

    directed = kind == "digraph6"
    cells = n * n if directed else n * (n - 1) // 2
    if len(body) != _bytes_for(cells):
        cause = f"takes {_bytes_for(cells):,} bytes of data, not {len(body):,}"
        raise Fault(number, f"{kind} for {n:,} vertices {cause}")
    if n <= _SMALL:
        ends = _small_matrix(n, directed).compress(_bits(body)[:cells], axis=0)
    else:
        ends = _ends_of(_set_cells(body, cells, number), n, directed)
    return Parsed(range(n), ends, directed, two_way=not directed, is_simple=not directed)


def _split(line: bytes, number: int) -> tuple[int, bytes]:
    """The vertex count, and the bytes after it."""
    body = line[1:] if line[0] in _KINDS else line
    if stranger := _STRANGER.search(body):
        if line.startswith(b";"):
            raise Fault(number, "incremental sparse6 is not supported: convert it with nauty's copyg -s")
        column = stranger.start() + 1 + len(line) - len(body)
        raise Fault(number, f"{shown(line)} is not {kind_of(line)}: column {column} is outside '?'..'~'")
    start, stop = (2, 8) if body.startswith(b"~~") else (1, 4) if body.startswith(b"~") else (0, 1)
    if len(body) < stop:
        raise Fault(number, "the line ends within its vertex count")
    n = 0
    for code in body[start:stop]:
        n = n << 6 | code - _BIAS
    return n, body[stop:]


def _bytes_for(bit_count: int) -> int:
    return (bit_count + 5) // 6


def _bits(body: bytes) -> NDArray[np.bool_]:
    return _SIX_BITS.take(np.frombuffer(body, np.uint8), axis=0).ravel()


def _set_cells(body: bytes, cells: int, number: int) -> Integers:
    """The positions of the 1 bits, without unpacking the empty bytes of a large matrix."""
    ones = body.translate(_SIX_BITS.sum(axis=1, dtype=np.uint8).tobytes())
    counts = np.frombuffer(ones, np.uint8)
    check_size_at(number, 0, int(counts.sum(dtype=np.int64)))
    busy = np.flatnonzero(counts)
    rows, bits = np.nonzero(_SIX_BITS[np.frombuffer(body, np.uint8)[busy]])
    positions: Integers = busy[rows] * 6 + bits
    return positions[positions < cells]


def _ends_of(cells: Integers, n: int, directed: bool) -> Integers:
    """digraph6 lists the whole matrix by rows, and graph6 its upper triangle by columns."""
    if directed:
        return np.column_stack(np.divmod(cells, max(n, 1)))
    column_starts = np.arange(n) * np.arange(-1, n - 1) // 2
    columns = column_starts.searchsorted(cells, "right") - 1
    return np.column_stack([cells - column_starts[columns], columns])


@cache
def _small_matrix(n: int, directed: bool) -> Integers:
    return _ends_of(np.arange(n * n if directed else n * (n - 1) // 2), n, directed).astype(np.int32)


def _sparse_edges(n: int, body: bytes, number: int) -> Integers:
    """Each item is a bit that steps the current vertex on, then a later vertex to go to or one to join."""
    width = max(n - 1, 0).bit_length()
    count = 6 * len(body) // (width + 1)
    check_size_at(number, 0, count - n)
    if count > n * n + _MAX_REPEATS:
        raise TooLarge(number, f"{count:,} edges on {n:,} vertices are more than the limit for repeats")
    items = _bits(body)[: count * (width + 1)].reshape(count, width + 1)
    others = np.zeros(count, np.int64)
    for bit in items.T[1:]:
        others = others << 1 | bit
    steps = items[:, 0].cumsum()
    jumps = np.maximum.accumulate(np.append(0, others - steps))[:-1]
    current = steps + jumps
    padding = np.flatnonzero((current >= n) | (others >= n))
    if len(padding) and (int(padding[0]) + 1) * (width + 1) + 6 <= 6 * len(body.rstrip(b"~")):
        raise Fault(number, f"the sparse6 data goes on past the last of its {n:,} vertices")
    return np.column_stack([others, current]).compress((others <= current) & (current < n), axis=0)
