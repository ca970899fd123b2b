"""Arc lists, CSV and TSV as people and spreadsheets write them."""

import csv
import io
from itertools import pairwise
from string import ascii_lowercase

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyhc.formats.tables.rows import plain_columns, rows
from pyhc.formats.text import fields

from support.reading import ARCS, DIGRAPH, GRAPH, lines, read, reading, refusal, summary

CELLS = ["a", "b", "c", " d", '"e"', '"', '""', '"f,g"', 'h"', "", "#", "i#", "'j'", "k l", "{}", "//", "%"]
TOWNS = {1: "Oslo", 2: "Rome", 3: "Bern", 4: "Köln"}
ROADS = [(TOWNS[tail], TOWNS[head]) for tail, head in ARCS]

LAYOUTS = [
    ("", "{} {}"),
    ("", "  {}\t \t{}  "),
    ("", "{},{}"),
    ("", "{} , {}"),
    ("", "{};{};0,5"),
    ("", "{}|{}"),
    ("", "{} {} 0,5"),
    ("", "{} {}\t7"),
    ("", "{}\xa0{}"),
    ("", "{},{},,"),
    ("", ",{},{}"),
    ("", '"{}","{}"'),
    ("", '"{}" ; "{}"'),
    ("", "“{}”,“{}”"),
    ("", "'{}' '{}'"),
    ("", "{} -> {}"),
    ("", "{} {} red"),
    ("", "{} {} {{'weight': 1, 'kind': 'a b'}}"),
    ("", "{} {} # a, b; c"),
    ("", "{},{} # checked"),
    ("", "{} {}\n# it's a \"comment\n% another\n// a third\n"),
    ("", "{},{}\n,\n"),
    ("", '{},{},"two\nlines, ""quoted"""'),
    ("from,to\n", "{},{}"),
    ("Source;Target;Weight\n", "{};{};2"),
    ("u v\n", "{} {}"),
    ("Node 1\tNode 2\n", "{}\t{}"),
    ("town,next,km\n", "{},{},12"),
    ("target,source\n", "{1},{0}"),
    ("id,from_stop,to_stop\n", "9,{},{}"),
    (",source,target\n", "9,{},{}"),
    ("sep=;\nfrom;to\n", "{};{}"),
    ("Roads\n", "{} {}"),
    ("Roads from town to town\n\n", "{} {}"),
    ("Roads, as of 2024\nfrom to\n", "{} {}"),
    ("Road map\nfrom to\n", "{} {}"),
    ("Roads,,\nExported 1 May,,\n,,\nFrom,To,Km\n", "{},{},3"),
    ("Roads, 2024\nfrom,to\n", "{},{}"),
    ("Roads of the realm\n", "{},{}"),
    ("from,to\n", "{},{}\nfrom,to"),
    ("4\n", "{} {}"),
    ("Edge list weighted\n", "{} {} 7"),
    ("row,town,next,km\n", "0,{},{},5"),
    ("from,to,length\n-,-,km\n", "{},{},3"),
    ("| from | to |\n|---|---|\n", "| {} | {} |"),
]


@pytest.mark.parametrize("arcs", [ARCS, ROADS], ids=["numbers", "names"])
@pytest.mark.parametrize(("opening", "row"), LAYOUTS)
@pytest.mark.parametrize("copies", [1, 50])
def test_layouts(opening, row, arcs, copies):
    assert list(read(opening + lines(row, arcs) * copies).arcs) == arcs


@pytest.mark.parametrize(
    "opening", ["left right\n", "a b\n", "My graph\nx y\n", "Two words\nAnd three more\n"]
)
def test_any_words_above_numbers_are_skipped_and_reported(opening):
    graph, _, _, notes = reading(opening + lines("{} {}"))
    assert summary(graph) == DIGRAPH
    assert [note.split("'")[1] for note in notes] == opening.splitlines()


@pytest.mark.parametrize(
    "arcs",
    [
        list(pairwise(ascii_lowercase)),
        list(pairwise("hijk")),
        [("u", "v"), ("v", "u")],
        [("u", "v")],
        [("start", "end")],
        [("a", "b"), ("c", "d")],
        [("a", "b"), ("c", "d"), ("d", "c")],
        [("v1", "v2"), ("v3", "v4"), ("v4", "v3")],
        [("start", "end"), ("end", "start")],
        [("s", "t"), ("t", "1"), ("1", "2"), ("2", "s")],
        [("p", "q"), ("e", "p"), ("c", "e")],
        [("007", "7"), ("7", "+7"), ("+7", "7.0"), ("7.0", "007")],
        [("0,0", "1,2"), ("1,2", "2,0"), ("2,0", "0,0")],
        [("C#", "F#"), ("F#", "O'Neil"), ("O'Neil", "50%")],
        [(3, 2), (2, 1), (1, 3)],
        [(-5, 10**12), (10**12, 0)],
        [(10**30, 1), (1, 2)],
        [("x", "y"), *((str(n), str(n + 1)) for n in range(300)), ("y", "x")],
    ],
    ids=lambda arcs: str(arcs[:2]),
)
def test_rows_that_only_resemble_something_else_are_arcs(arcs):
    assert list(read(lines("{} {}", arcs)).arcs) == arcs


@pytest.mark.parametrize("row", ["{},{}", "{}\t{}", '"{}" "{}"', "{}; {}"])
def test_labels_with_spaces(row):
    arcs = [("New York", "Los Angeles"), ("Los Angeles", "Flat #2"), ("Flat #2", "New York")]
    assert list(read(lines(row, arcs)).arcs) == arcs


def test_integers_ascend_and_names_keep_their_order():
    assert read("10 2\n2 -1\n").vertices == (-1, 2, 10)
    assert read('"10","2"\n"2","-1"\n').vertices == (-1, 2, 10)
    assert read("10 2\n2 01\n").vertices == ("10", "2", "01")
    assert read(lines("{0} {0}", [(n,) for n in range(99_999)]) + "0 007\n").vertices[-2:] == ("99998", "007")


def test_direction():
    assert reading(lines("{} {}")).direction_assumed
    assert not reading(lines("{} {}"), directed=True).direction_assumed
    assert summary(read(lines("{} {}"), directed=False)) == GRAPH
    assert summary(read(lines("{} -- {}"))) == GRAPH
    assert summary(read("# Undirected graph: g.txt\n# Nodes: 4 Edges: 5\n" + lines("{}\t{}"))) == GRAPH
    assert summary(read("Source,Target,Type\n" + lines("{},{},Undirected"))) == GRAPH


@pytest.mark.parametrize(
    ("text", "message", "options", "arcs"),
    [
        (
            "cat,mouse\n" + lines("{},{}", ROADS),
            "line 1: 'cat,mouse' may be a header",
            {"header": True},
            ROADS,
        ),
        ("Graph 1\n" + lines("{} {}"), "--header", {"header": True}, ARCS),
        ("s 1\n1 2\n", "--no-header", {"header": False}, [("s", "1"), ("1", "2")]),
        (
            "source target\ntarget source\n",
            "--no-header",
            {"header": False},
            [("source", "target"), ("target", "source")],
        ),
        ("4 5\n" + lines("{} {}"), "numbers of vertices and arcs", {"header": True}, ARCS),
        ("1 2 3\n2 3\n3 4\n4 1\n", "--format adjlist", {"format": "adjlist"}, [(1, 2), (1, 3), *ARCS[1:4]]),
        ("a b c\nb c a\n", "--columns", {"columns": (1, 3)}, [("a", "c"), ("b", "a")]),
        ("0 1 1\n1 0 1\n1 1 0\n1 0 0\n", "matrix", {"columns": (1, 2)}, [(0, 1), (1, 0)]),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(text, message, options, arcs):
    assert message in refusal(text)
    assert list(read(text, **options).arcs) == arcs


def test_an_arc_that_equals_the_header_is_kept():
    assert read("a b\nb a\na b\n", header=True).arcs == (("b", "a"), ("a", "b"))


def test_columns_by_heading_or_number():
    text = "Fixtures\nday,home,away\n" + lines("Monday,{},{}", ROADS)
    assert list(read(text, columns=("Home", "away")).arcs) == ROADS
    assert list(read(text, columns=("2", 3), header=True).arcs) == ROADS
    assert "'guest'" in refusal(text, columns=("home", "guest"), header=True)
    assert "--columns" in refusal(text, header=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n2 3\n3\n", "line 3: expected two vertices"),
        ("1\n1 2\n2 3\n3 1\n", "line 1"),
        ("7\n1 2\n2 3\n3 1\n", "line 1"),
        ("1,2,5\n2,,5\n3,1,5\n", "line 2: expected two vertices"),
        ("1,2\n,3,1\n3,1\n", "line 2: expected two vertices"),
        ("1\t2\t5\n2\t\t5\n3\t1\t5\n", "line 2: expected two vertices"),
        ("1,2\n2,3\n3;1\n1,3\n", "line 3"),
        ('a,b\nb,"c\nc,a\n', "line 2: the quotes"),
        ('a b\nb "c\n', "line 2: the quotes"),
        ("Boston Chicago\nChicago New York\n", "line 2: 'Chicago New York' may hold more than two"),
        ("New York Boston\nBoston New York\n", "line 1"),
        ("from,to\nRome,Paris, TX\nParis, TX,Rome\n", "quote labels"),
        ("a,#1\n#1,b\nb,a\n", "line 2: '#1' is a vertex elsewhere"),
        (lines("{} {}") + "4 n/a\n", "line 6: 'n/a' stands for a missing value"),
        ("1,2\n#N/A,3\n", "line 2: '#N/A' is a spreadsheet's error"),
        ("town,km\n1,5\n2,7\n", "only one column of vertices"),
        ("town,km\na,1\nb,2\n", "line 1: 'town,km'"),
        ("New York Boston\nBoston Salem\nSalem Boston\n", "line 1"),
        ("1,2\n,#3\n2,1\n", "line 2: expected two vertices"),
        ('" "\n1 ', "expected two vertices"),
        ("id,next,name\n1,2,a\n2,1,b\n", "line 2: the column 'id'"),
        ("from,to\nfrom,to\n", "line 1: no arcs"),
        ("from,to\n", "line 1: no arcs follow"),
        ("# nothing\n", "no arcs"),
        ("# Nodes: 3 Edges: 3\n1 2\n2 3\n", "line 1: the header promises 3 edges, but the file holds only 2"),
        ("1 2\n" * 100_000 + "3\n", "line 100001"),
    ],
    ids=lambda value: value[:24],
)
def test_faults(text, message):
    assert message in refusal(text)


LABELS = st.text("abé01 ,;\t\"'#%-", min_size=1, max_size=5).filter(lambda label: label == label.strip())


@settings(max_examples=200)
@given(st.lists(LABELS, min_size=2, max_size=6, unique=True), st.sampled_from(",;\t"))
def test_whatever_the_csv_module_quotes_comes_back(labels, separator):
    arcs = list(pairwise(["hub", *labels, "hub"]))
    file = io.StringIO()
    csv.writer(file, delimiter=separator, quoting=csv.QUOTE_ALL).writerows([("from", "to"), *arcs])
    assert list(read(file.getvalue()).arcs) == arcs


@given(
    st.lists(st.tuples(st.integers(-9, 10**19), st.integers(-9, 99)), min_size=1, max_size=8),
    st.sampled_from(["{} {}", "{},{},1", " {} ;\t{}"]),
)
def test_the_quick_way_agrees_with_the_general_one(arcs, row):
    quick = read(lines(row, arcs), header=False, columns=(1, 2))
    general = read(
        lines(row, arcs) + "// a comment that only the general way knows\n", header=False, columns=(1, 2)
    )
    assert quick.vertices == general.vertices == tuple(sorted({end for arc in arcs for end in arc}))
    assert quick.arcs == general.arcs


def test_spellings_that_look_the_same_are_one_vertex():
    graph, _, _, notes = reading("Zürich,New York\nNew\xa0York,Zu\u0308rich\u200b\n", header=False)
    assert graph.arcs == (("Zürich", "New York"), ("New York", "Zürich"))
    assert "look the same" in notes[0]


@pytest.mark.parametrize("row", ["{},{}.0", "{};{},00", "{}E+00\t{}"])
def test_a_column_formatted_with_decimals(row):
    assert summary(read(lines(row))) == DIGRAPH


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Oslo Rome\nRome oslo\n", "'Oslo' and 'oslo' are two vertices"),
        ("7 1\n1 007\n", "'7' and '007' are two vertices"),
        (lines("{} {}") + "4 sink\n", "'sink' is not"),
        (lines("{} {} 9"), "columns 1 and 2"),
    ],
)
def test_notes(text, note):
    assert note in " ".join(reading(text).notes)


@settings(max_examples=300)
@given(
    st.lists(st.lists(st.sampled_from(CELLS), min_size=2, max_size=3), min_size=1, max_size=3),
    st.sampled_from([None, ",", "\t"]),
)
def test_plain_blocks_split_as_any_others_do(table, separator):
    block = "".join((separator or " ").join(cells) + "\n" for cells in table).encode()
    if columns := plain_columns(block, separator, len(table[0]), (0, 1)):
        assert [cells[:2] for _, cells in rows(block, separator)] == list(
            map(list, zip(*columns, strict=True))
        )


@pytest.mark.parametrize("row", ["{} {}", '"{}","{}",1', '{},{},"a\nb"', "{}\t{}\n# c"])
def test_names_span_blocks(row, monkeypatch):
    monkeypatch.setattr(fields, "BLOCK_BYTES", 50)
    arcs = list(pairwise(f"v{n}" for n in range(400)))
    text = lines(row, arcs)
    assert list(read(text).arcs) == arcs
    assert f"line {text.count(chr(10)) + 1}:" in refusal(text + "v1\n")
