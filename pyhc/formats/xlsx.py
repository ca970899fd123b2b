"""Excel workbooks, whose cells are read as those of any other table are."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from itertools import product
from typing import Any

from pyhc.formats.dispatch import graph_in
from pyhc.formats.parsing.faults import Fault, TooLarge, shown
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import with_names
from pyhc.formats.tables.rows import is_number
from pyhc.formats.tables.table import Sheet, Table

MAX_BYTES = 1 << 27  # of a workbook, packed or not
_MAX_SWELLING = 100  # a real sheet unpacks to about ten times its size
_MAX_ROWS = 1 << 20  # Excel's own limit
_MAX_CELLS = 30_000_000
_AS_CSV = "save the sheet as CSV"
_INSTALL = 'in pyhc\'s source folder, run pip install ".[xlsx]"'
_UNCOMPUTED = re.compile(rb'<c (?:(?!t="str")[^<>])*+><f[^<]*+</f>(?:<v ?/>|<v></v>)?</c>')
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")  # as Excel writes a CR
_MERGED = re.compile(rb'<(?:\w++:)?mergeCell ref="([A-Z]++\d++:[A-Z]++\d++)"')
_is_heading = re.compile(
    r"(?i).*(id|name|label|node|vertex|vertice|cit(y|ie)|town|place|stop|station|location)s?"
).fullmatch
_lists_vertices = re.compile(r"(?i)nodes?|vertices|vertex").fullmatch


def parse(content: bytes, options: Options) -> Parsed:
    format = None if options.format in ("xlsx", "csv", "tsv") else options.format
    sheets = _sheets(content)
    listed = [sheets.pop(title) for title in list(sheets) if _lists_vertices(title) and len(sheets) > 1]
    graphs, faults = {}, []
    for title, table in sheets.items():
        try:
            graphs[title] = graph_in(table, options._replace(format=format))[1]
        except Fault as fault:
            faults.append((len(table.text), Fault(fault.line, f"in the sheet {shown(title)}, {fault.cause}")))
    size, largest = max(faults, default=(0, Fault(None, "the workbook is empty")), key=lambda each: each[0])
    if len(graphs) > 1:
        titles = " and ".join(map(shown, list(graphs)[:2]))
        raise Fault(None, f"the sheets {titles} may each be the graph: hide the others, or {_AS_CSV}")
    # A sheet of remarks may be passed over, but not a table that may be the graph.
    if not graphs or any(table.is_sheet for title, table in sheets.items() if title not in graphs and size):
        largest.cause += "; hide the sheets that do not hold the graph" * bool(graphs)
        raise largest
    ((title, parsed),) = graphs.items()
    if len(sheets) > 1:
        parsed = parsed._replace(notes=[f"read only the sheet {shown(title)}", *parsed.notes])
    are_points = parsed.stops and parsed.stops.points
    return _with_listed_vertices(parsed, listed[0]) if listed and not are_points else parsed


def _with_listed_vertices(parsed: Parsed, table: Table) -> Parsed:
    """Add the vertices of a sheet that lists them in its first column, below any heading."""
    table = table if table.is_sheet else Sheet([[line] for line in table.text.decode().split("\n")])
    rows = [cells for _, cells in table.rows()] or [[""]]
    names = [cells[0] for cells in rows]
    has_heading = not is_number(names[0]) and names[0] not in map(str, parsed.labels)
    heads_numbers = any(
        is_number(last) and not is_number(first) for first, last in zip(rows[0], rows[-1], strict=True)
    )
    if has_heading and names[0] and not (heads_numbers or _is_heading(names[0])):
        cause = "may be a heading or a vertex: head that column 'Name'"
        raise Fault(None, f"in the sheet of vertices, {shown(names[0])} {cause}")
    if not (whole := with_names(parsed, names[has_heading:])):
        cause = "lacks some ends of arcs: mend or hide it"
        raise Fault(None, f"the first column of the sheet of vertices {cause}")
    return whole


def _sheets(content: bytes) -> dict[str, Table]:
    """Each sheet that is neither hidden nor empty, by title."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        _check_archive(archive, len(content))
        import openpyxl

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            grids = {sheet.title: _cells_of(sheet, archive.read(sheet._worksheet_path)) for sheet in visible}
    except ImportError:
        raise Fault(None, f"a workbook needs openpyxl: {_INSTALL}, or {_AS_CSV}") from None
    except (Fault, MemoryError):
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have errors of their own
        raise Fault(None, f"this is a damaged zip archive or workbook ({error!s:.100}): {_AS_CSV}") from None
    # A lone column may hold whole lines, such as "a -> b".
    return {
        title: Sheet(cells) if len(cells[0]) > 1 else Table("".join(row[0] + "\n" for row in cells).encode())
        for title, cells in grids.items()
        if any(map(any, cells))
    }


def _check_archive(archive: zipfile.ZipFile, size: int) -> None:
    if "xl/workbook.xml" not in archive.namelist():
        raise Fault(None, f"this is a zip archive, but no .xlsx workbook: unpack it, or {_AS_CSV}")
    limit = min(MAX_BYTES, max(1 << 22, _MAX_SWELLING * size))
    if sum(member.file_size for member in archive.infolist()) > limit:
        raise TooLarge(None, f"the workbook unpacks to more than the limit of {limit:,} bytes: {_AS_CSV}")
    if any(b"<!ENTITY" in archive.read(name) for name in archive.namelist() if name.endswith(".xml")):
        raise Fault(None, "the workbook declares XML entities, as no spreadsheet does")


def _cells_of(sheet: Any, xml: bytes) -> list[list[str]]:
    """Rows of one width, without the empty columns on either side."""
    if b"</f>" in xml and _UNCOMPUTED.search(xml):
        cause = "a formula has no value yet: open the workbook in a spreadsheet, and save it"
        raise Fault(None, f"in the sheet {shown(sheet.title)}, {cause}")
    sheet.reset_dimensions()  # some writers state them wrongly
    rows: list[list[str]] = []
    width = 0
    for row in sheet.iter_rows(values_only=True):
        width = max(width, len(row))
        if len(rows) == _MAX_ROWS or width * len(rows) > _MAX_CELLS:
            raise TooLarge(len(rows) + 1, f"the sheet has more cells than the limit: {_AS_CSV}")
        rows.append(list(map(_cell, row)))
    used = {at for row in rows for at, cell in enumerate(row) if cell}
    rows = [row + [""] * (width - len(row)) for row in rows]
    _spread_merged_cells(rows, used, xml)
    return [row[min(used, default=0) : max(used, default=0) + 1] for row in rows]


def _spread_merged_cells(rows: list[list[str]], used: set[int], xml: bytes) -> None:
    """A merged cell's value holds in all its rows and ``used`` columns, unless it is a title."""
    from openpyxl.utils import range_boundaries

    room = _MAX_CELLS  # ranges that overlap could take any time
    for reference in _MERGED.findall(xml):
        left, top, right, bottom = range_boundaries(reference.decode())
        merged, columns = rows[top - 1 : bottom], used.intersection(range(left - 1, right))
        if (room := room - len(merged) * (right - left + 1)) < 0:
            raise TooLarge(top, f"the sheet has more merged cells than the limit: {_AS_CSV}")
        if merged and left - 1 in columns and sum(bool(cell) for row in merged[:2] for cell in row) > 1:
            for row, column in product(merged, columns):
                row[column] = merged[0][left - 1]


def _cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value).removesuffix(".0").removesuffix(" 00:00:00")
    text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), value)
    return re.sub(r"[\0\t\r\n]+", " ", text).strip()
