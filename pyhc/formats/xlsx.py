"""Excel workbooks, whose sheet is turned into tab-separated text and read as any other table is."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from typing import Any

from pyhc.formats import typed
from pyhc.formats.catalogue import module_of
from pyhc.formats.parsing.faults import Fault, TooLarge, shown
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import with_names
from pyhc.formats.tables.rows import rows

MAX_BYTES = 1 << 27  # of a workbook, packed or not
_MAX_SWELLING = 100  # a real sheet unpacks to about ten times its size
_MAX_ROWS = 1 << 20  # Excel's own limit
_MAX_CELLS = 30_000_000
_AS_CSV = "save the sheet as CSV"
_INSTALL = 'in pyhc\'s source folder, run pip install ".[xlsx]"'
_UNCOMPUTED = re.compile(rb'<c (?:(?!t="str")[^<>])*+><f[^<]*+</f>(?:<v ?/>|<v></v>)?</c>')
_lists_vertices = re.compile(r"(?i)nodes?|vertices|vertex").fullmatch


def parse(content: bytes, options: Options) -> Parsed:
    sheets = _sheets(content)
    listed = [sheets.pop(title) for title in list(sheets) if _lists_vertices(title) and len(sheets) > 1]
    graphs, faults = {}, []
    for title, text in sheets.items():
        try:
            graphs[title] = _graph(text, options)
        except Fault as fault:
            faults.append((len(text), Fault(fault.line, f"in the sheet {shown(title)}, {fault.cause}")))
    size, largest = max(faults, default=(0, Fault(None, "the workbook is empty")), key=lambda each: each[0])
    if len(graphs) > 1:
        titles = " and ".join(map(shown, list(graphs)[:2]))
        raise Fault(None, f"the sheets {titles} may each be the graph: hide the others, or {_AS_CSV}")
    # A sheet of remarks may be passed over, but not a table that may be the graph.
    if not graphs or any(b"\t" in text for title, text in sheets.items() if title not in graphs and size):
        largest.cause += "; hide the sheets that do not hold the graph" * bool(graphs)
        raise largest
    ((title, parsed),) = graphs.items()
    if len(sheets) > 1:
        parsed = parsed._replace(notes=[f"read only the sheet {shown(title)}", *parsed.notes])
    return _with_listed_vertices(parsed, listed[0]) if listed else parsed


def _graph(text: bytes, options: Options) -> Parsed:
    if options.format in ("matrix", "adjlist", "pairs"):
        stated: Parsed = module_of(options.format).parse(text, options)
        return stated
    return typed.parse(text, options._replace(format="tsv" if b"\t" in text else None))[1]


def _with_listed_vertices(parsed: Parsed, text: bytes) -> Parsed:
    """Add the vertices of a sheet that lists them in its first column, below any heading."""
    names = [cells[0] for _, cells in rows(text, "\t")]
    has_heading = set(names[:1]).isdisjoint(map(str, parsed.labels))
    if not (whole := with_names(parsed, names[has_heading:])):
        raise Fault(
            None, "the first column of the sheet of vertices lacks some ends of arcs: mend or hide it"
        )
    return whole


def _sheets(content: bytes) -> dict[str, bytes]:
    """The text of each sheet that is neither hidden nor empty, by title."""
    try:
        _check_archive(content)
        import openpyxl

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
            texts = {
                sheet.title: _text_of(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"
            }
    except ImportError:
        raise Fault(None, f"a workbook needs openpyxl: {_INSTALL}, or {_AS_CSV}") from None
    except (Fault, MemoryError):
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have errors of their own
        raise Fault(None, f"this is a damaged zip archive or workbook ({error!s:.100}): {_AS_CSV}") from None
    return {title: text for title, text in texts.items() if text.strip()}


def _check_archive(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise Fault(None, f"this is a zip archive, but no .xlsx workbook: unpack it, or {_AS_CSV}")
        limit = min(MAX_BYTES, max(1 << 22, _MAX_SWELLING * len(content)))
        if sum(member.file_size for member in archive.infolist()) > limit:
            raise TooLarge(None, f"the workbook unpacks to more than the limit of {limit:,} bytes: {_AS_CSV}")
        for member in archive.infolist():
            with archive.open(member) as file:
                xml = file.read(member.file_size) if member.filename.endswith(".xml") else b""
            if b"<!ENTITY" in xml:
                raise Fault(None, "the workbook declares XML entities, as no spreadsheet does")
            if b"</f>" in xml and _UNCOMPUTED.search(xml):
                raise Fault(
                    None, "a formula has no value yet: open the workbook in a spreadsheet, and save it"
                )


def _text_of(sheet: Any) -> bytes:
    sheet.reset_dimensions()  # some writers state them wrongly
    table: list[str] = []
    cell_count = 0
    for row in sheet.iter_rows(values_only=True):
        cell_count += len(row)
        if len(table) == _MAX_ROWS or cell_count > _MAX_CELLS:
            raise TooLarge(len(table) + 1, f"the sheet has more cells than the limit: {_AS_CSV}")
        table.append("\t".join(map(_cell, row)).rstrip("\t"))
    margin = min((len(line) - len(line.lstrip("\t")) for line in table if line), default=0)
    width = max((line.count("\t") for line in table), default=0)
    if width * len(table) > _MAX_CELLS:
        raise TooLarge(None, f"the sheet has more cells than the limit: {_AS_CSV}")
    return "".join((line + "\t" * (width - line.count("\t")))[margin:] + "\n" for line in table).encode()


def _cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value).removesuffix(".0").removesuffix(" 00:00:00")
    text = re.sub(r"[\t\r\n]+", " ", value).strip()
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
