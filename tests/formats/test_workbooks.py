"""Excel workbooks with a list of arcs or a matrix."""

import io
import sys
import zipfile

import pytest

from support.reading import ARCS, DIGRAPH, read, reading, refusal, summary

openpyxl = pytest.importorskip("openpyxl")

TABLE = [("from", "to", "km"), *((tail, float(head), 1.5) for tail, head in ARCS)]


def workbook(hidden=(), merged=(), **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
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


TRIANGLE = [("from", "to"), ("a", "b"), ("b", "c"), ("c", "a")]


def test_a_sheet_of_vertices_may_lack_a_heading():
    assert read(workbook(Arcs=TABLE, Nodes=[(vertex,) for vertex in range(5)])).vertices == (0, 1, 2, 3, 4)
    assert "a heading or a vertex" in refusal(workbook(Arcs=TRIANGLE, Nodes=list(zip("dabc"))))
    assert len(read(workbook(Arcs=TRIANGLE, Nodes=[("Name",), *zip("dabc")])).vertices) == 4


def test_a_cell_is_no_comment_and_has_no_escapes():
    graph = read(workbook(Arcs=[*TRIANGLE, ("# shut in May",), ("#4 Depot", "c_x000D_\n")]))
    assert graph.vertices == ("a", "b", "c", "#4 Depot")


def test_a_merged_cell_holds_in_all_its_places():
    matrix = [("Miles",), (None, "a", "b", "c"), ("a", 0, 7, None), ("b", 7, 0, 2), ("c", 7, 2, 0)]
    assert read(workbook(merged=["A1:D1", "C3:D3"], Miles=matrix)).weights == (7, 7, 7, 2, 7, 2)
    arcs = [("from", "to"), ("a", "b"), (None, "c"), ("c", "a")]
    assert read(workbook(merged=["A2:A3"], Arcs=arcs)).arcs == (("a", "b"), ("a", "c"), ("c", "a"))


def test_a_hidden_sheet_may_have_an_uncomputed_formula():
    assert summary(read(workbook(["sums"], sums=[(1, "=A1+1")], roads=ARCS))) == DIGRAPH


def test_stops():
    rows = [
        ("Round",),
        (),
        ("#", "Name", "Lon", "Lat"),
        (1, "#4 Depot", 8, 50),
        (2, 'The "Mill"', 8.5, "50,5"),
    ]
    graph = read(workbook(Stops=rows))
    assert graph.vertices == ("#4 Depot", 'The "Mill"')
    assert graph._stops.points.coordinates.tolist() == [[50, 8], [50.5, 8.5]]
    assert "line 6: in the sheet 'Stops'" in refusal(workbook(Stops=[*rows, (3, "Barn", 8)]))
