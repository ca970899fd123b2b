"""Excel workbooks with a list of arcs or a matrix."""

import io
import sys
import zipfile

import pytest

from support.reading import ARCS, DIGRAPH, read, reading, refusal, summary

openpyxl = pytest.importorskip("openpyxl")

TABLE = [("from", "to", "km"), *((tail, float(head), 1.5) for tail, head in ARCS)]


def workbook(hidden=(), **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def with_sheet(xml):
    """A workbook whose sheet has these rows, as no library would write them."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook())) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            content = old.read(name).replace(b"<sheetData/>", b"<sheetData></sheetData>")
            new.writestr(
                name,
                content.replace(b"<sheetData />", b"<sheetData></sheetData>").replace(
                    b"<sheetData>", b"<sheetData>" + xml
                ),
            )
    return file.getvalue()


@pytest.mark.parametrize(
    "rows",
    [
        ARCS,
        TABLE,
        [("Roads",), (), *((None, None, *row) for row in TABLE)],
        [(f"{tail} -> {head}",) for tail, head in ARCS],
        [(None, 1, 2, 3, 4), (1, None, "x", "x"), (2, None, None, "x"), (3, None, None, None, "x"), (4, "x")],
    ],
)
def test_sheets(rows):
    found = reading(workbook(roads=rows), "misnamed.csv")
    assert summary(found.graph) == DIGRAPH


def test_labels_and_weights():
    arcs = [('Say "hi"', "a, b; c"), ("a, b; c", "007"), ("007", 'Say "hi"')]
    graph = read(workbook(roads=[("from", "to", "km"), *((*arc, at) for at, arc in enumerate(arcs))]))
    assert (list(graph.arcs), list(graph.weights)) == (arcs, [0, 1, 2])
    matrix = read(workbook(km=[(None, "a", "b"), ("a", 0, 2.5), ("b", 4, 0)]))
    assert (matrix.arcs, list(matrix.weights)) == ((("a", "b"), ("b", "a")), [2.5, 4])


def test_several_sheets():
    with_remarks = reading(workbook(about=[("Made in May",)], roads=TABLE))
    assert (summary(with_remarks.graph), with_remarks.notes[0]) == (DIGRAPH, "read only the sheet 'roads'")
    assert "hide" in refusal(workbook(old=ARCS[:3], new=ARCS))
    assert "hide" in refusal(workbook(old=ARCS[:3], new=[*ARCS, (5,)]))
    assert summary(read(workbook(["old"], old=ARCS[:3], new=ARCS))) == DIGRAPH
    nodes = [("Id", "Label"), *((vertex, "town") for vertex in (5, 4, 3, 2, 1))]
    graph = read(workbook(Nodes=nodes, Edges=TABLE))
    assert (graph.vertices, list(graph.arcs)) == ((1, 2, 3, 4, 5), ARCS)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (workbook, "the workbook is empty"),
        (
            lambda: workbook(roads=[*TABLE, (4, None, 1)]),
            "line 7: in the sheet 'roads', expected two vertices",
        ),
        (lambda: workbook(roads=[(1, "=A1+1"), (2, 1)]), "a formula has no value"),
        (lambda: workbook(roads=ARCS)[:-40], "damaged"),
        (lambda: with_sheet(b" " * 5_000_000), "unpacks to more than the limit"),
        (lambda: with_sheet(b'<row r="999999999"><c><v>1</v></c></row>'), "more cells than the limit"),
        (lambda: with_sheet(b'<row><c r="XFD1"><v>1</v></c></row>' * 3000), "more cells than the limit"),
    ],
)
def test_faulty_workbooks(make, message):
    assert message in refusal(make())


def test_without_the_library(monkeypatch):
    content = workbook(roads=ARCS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert 'pip install ".[xlsx]"' in refusal(content)


def test_the_advice_works_in_a_workbook():
    lists = workbook(roads=[(1, 2, 3), (2, 3, 1), (3, 1, 2)])
    assert "--format adjlist" in refusal(lists)
    assert len(read(lists, format="adjlist").arcs) == 6
    weights = workbook(roads=[(0, -1, 2), (2, 0, 2), (2, 2, 0)])
    assert "--format matrix" in refusal(weights)
    assert read(weights, format="matrix").weights[0] == -1
