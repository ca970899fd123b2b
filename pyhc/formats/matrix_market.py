"""Matrix Market: a nonzero in row i and column j is an arc from i to j.

SciPy's reader is not used because it loses arcs: it takes ``0,5``, or ``0.5`` among integers, for 0.
"""

from __future__ import annotations

import re

import numpy as np

from pyhc.formats.parsing.faults import Fault, check_promise, check_size_at, shown
from pyhc.formats.parsing.labels import VertexRange
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.weights import WeightColumn, column_in
from pyhc.formats.text.fields import Fields, Mask, Numbers, count_in, fields_in, line_at, plain_blanks
from pyhc.graph.weights import as_array

_BANNER = re.compile(
    rb"(?i)\s*%%?MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+(pattern|integer|real|double|complex)"
    rb"[ \t]+(general|symmetric|skew-symmetric|hermitian)\b.*"
)
_SIZE_LINE = re.compile(rb"(?:\s++|[%#].*+)*+(.*)")
_NUMBER = re.compile(rb"(?i)[-+]?(?:(\d++[.,]?\d*+|[.,]\d+)(?:[ed][-+]?\d+)?|inf|infinity)")
_COMMENTS = b"%#"
_VALUES_IN_ENTRY = {b"pattern": 0, b"complex": 2}
_COMPLEX = 1, "complex numbers cannot be weights"
_SKEW = 1, "a skew-symmetric matrix weighs the two ways differently: read it with directed=True (--directed)"
_ZERO = (
    "this 0 could be a free arc or none: for a free arc, pass scipy.io.mmread(file) to"
    " pyhc.Graph.from_distances; for none, list only the other entries, in the coordinate form"
)


def parse(text: bytes, options: Options) -> Parsed:
    text = plain_blanks(text)
    if not (banner := _BANNER.match(text)):
        raise Fault(1, "expected a first line such as '%%MatrixMarket matrix coordinate real general'")
    storage, field, symmetry = (word.lower() for word in banner.groups())
    is_sparse, is_general = storage == b"coordinate", symmetry == b"general"
    value_count = _VALUES_IN_ENTRY.get(field, 1)

    size = _SIZE_LINE.match(text, banner.end())
    assert size
    line, words = line_at(text, size.start(1)), size[1].partition(b"%")[0].split(None, 3)
    if len(words) != 2 + is_sparse or not (is_sparse or value_count):
        raise Fault(line, f"expected the size of the matrix, not {shown(size[1])}")
    n, column_count, *entry_count = (count_in(word, line, "the size") for word in words)
    if n != column_count:
        raise Fault(line, f"the matrix is {n:,} by {column_count:,}, but an adjacency matrix is square")
    vertices = VertexRange(n, line)
    below = symmetry == b"skew-symmetric"  # whose diagonal is not stored
    promised = entry_count[0] if is_sparse else n * n if is_general else (n - below) * (n - below + 1) // 2
    check_size_at(line, n, promised)

    pairs, arc_masks, found = [], [], 0
    doubt = _COMPLEX if value_count == 2 else None
    for fields in fields_in(text, size.end(), _COMMENTS):
        width = 2 * is_sparse + value_count
        is_wrong = fields.widths < width if is_sparse else fields.widths != width
        fields.refuse(is_wrong, f"an entry of {width} number{'s' * (width > 1)}")
        if found + len(fields.lines) > promised:
            extra = int(fields.lines[promised - found])
            raise Fault(extra, f"there are more entries than the {promised:,} that line {line} promises")
        if is_sparse:
            numbers = fields.integers(fields.firsts[:, None] + np.arange(2))
        else:
            numbers = _dense_cells(found + np.arange(len(fields.lines)), n, is_general, below) + 1
        is_arc = _nonzero(fields, fields.firsts[:, None] + np.arange(width - value_count, width))
        pairs.append(vertices.checked(numbers, fields.lines)[is_arc])
        arc_masks.append(is_arc)
        if not doubt and (is_doubtful := ~is_arc & (numbers[:, 0] != numbers[:, 1])).any():
            doubt = int(fields.lines[is_doubtful.argmax()]), _ZERO
        found += len(fields.lines)
    check_promise(line, promised, found, "entries")

    ends = vertices.ends(pairs)
    zeros = found - len(ends)
    notes = [f"entries that are 0 are no arcs: left out {zeros:,}"] if is_sparse and zeros else []
    is_expanded = below and bool(options.directed)  # here, since an arc's mirror has the opposite weight
    if is_expanded:
        ends = np.concatenate([ends, ends[:, ::-1]])
    elif below:
        doubt = doubt or _SKEW

    def weights() -> WeightColumn:
        if doubt:
            raise Fault(*doubt)
        column = column_in(
            (fields, fields.firsts[is_arc] + 2 * is_sparse, fields.lines[is_arc])
            for fields, is_arc in zip(fields_in(text, size.end(), _COMMENTS), arc_masks, strict=True)
        )
        return _with_opposites(column) if is_expanded else column

    two_way = not (is_general or is_expanded)
    return Parsed(vertices.labels, ends, is_general, notes, two_way, weights=weights if value_count else None)


def _with_opposites(column: WeightColumn) -> WeightColumn:
    listed = as_array(column.values).tolist()
    opposite = [value if isinstance(value, str) else -value for value in listed]
    return WeightColumn(listed + opposite, np.tile(np.asarray(column.lines), 2))


def _dense_cells(entries: Numbers, n: int, is_general: bool, below: bool) -> Numbers:
    """An array is stored by columns; a symmetric one, from the diagonal or from just below it."""
    first_rows = np.zeros(n, np.int64) if is_general else np.arange(n) + below
    column_starts = np.append(0, (n - first_rows).cumsum())
    columns = column_starts.searchsorted(entries, "right") - 1
    return np.column_stack([entries - column_starts[columns] + first_rows[columns], columns])


def _nonzero(fields: Fields, values: Numbers) -> Mask:
    """For each row of value fields, whether any is not zero. A row of none is a pattern's entry."""
    integers, is_integer = fields.try_integers(values)
    is_nonzero = integers != 0
    others = values[~is_integer]
    verdicts: list[bool] = []
    for start, stop in zip(fields.starts[others].tolist(), fields.stops[others].tolist(), strict=True):
        if not (number := _NUMBER.fullmatch(fields.block, start, stop)):
            field = int(others[len(verdicts)])
            raise Fault(fields.line_of(field), f"the value {shown(fields.word(field))} is not a number")
        verdicts.append(bool(number[0] if number[1] is None else number[1].strip(b"0.,")))
    is_nonzero[~is_integer] = verdicts
    return np.asarray(is_nonzero.any(axis=1) | (values.shape[1] == 0))
