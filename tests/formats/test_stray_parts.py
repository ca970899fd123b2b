"""Parts of a file that must neither pass for arcs nor be dropped in silence."""

import json
from itertools import pairwise

import pytest

from support.reading import ARCS, DIGRAPH, lines, read, reading, refusal, summary

NAMES = dict(enumerate(["Ann", "Bob", "Cid", "Dee"], 1))
NAMED = [(NAMES[tail], NAMES[head]) for tail, head in ARCS]
LONG = list(pairwise([*(f"stop{at}" for at in range(5000)), "stop0"]))


@pytest.mark.parametrize("arcs", [NAMED, LONG], ids=["short", "long"])
@pytest.mark.parametrize("header", ["", "from,to\n"])
@pytest.mark.parametrize(
    ("row", "seems"),
    [
        ("Total,5", "a total"),
        ("Grand,Total", "a total"),
        ("Total,Total", "a total"),
        ("Grand total,all", "a total"),
        ("5,edges", "a count"),
        ("Page,1", "a count"),
        ("source,target", "a header"),
        ("src,dst", "a header"),
        ("id,label", "a header"),
        ("name,team", "a header"),
    ],
)
def test_a_row_that_is_no_arc(row, seems, header, arcs):
    above = header + lines("{},{}", arcs)
    text = above + row + "\n" + lines("{},{}", arcs[:2]) * (seems == "a header")
    message = refusal(text)
    assert f"line {len(above.splitlines()) + 1}:" in message
    assert seems in message
    assert set(row.split(",")) <= set(read(text, columns=(1, 2)).vertices)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,label\n" + lines("{},{}", NAMES.items()) + "\nsource,target\n" + lines("{},{}"), "line 7"),
        ("source,target\n" + lines("{},{}") + "\nid,label\n" + lines("{},{}", NAMES.items()), "line 8"),
        (lines("{} {}") + "5 edges", "line 6"),
        (lines("{} {}", NAMES.items()) + "\n" + lines("{} {}"), "vertices with their names"),
        ("Graph 1\n" + lines("{} {}") + "Graph 2\n" + lines("{1} {0}"), "several graphs"),
        ("Case 1\n" + lines("{} {}", NAMED) + "Case 2\n" + lines("{1} {0}", NAMED), "several graphs"),
    ],
)
def test_several_tables_in_one_file(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    "more",
    [
        [("Eve", "Fay")],
        [("node1", "node2")],
        [("u", "v")],
        [("7", "8")],
        [("Ann", "Total"), ("Total", "Bob")],
        [("source", "target"), ("target", "Ann")],
        [("14", "sink")],
        [("cat", "all"), ("sum", "up")],
        [("head", "tail"), ("Bob", "Ann")],
        [("start", "end")],
    ],
)
def test_rows_that_only_resemble_them_are_arcs(more):
    assert read(lines("{} {}", NAMED + more)).arcs == (*NAMED, *more)


def test_more_arcs_than_were_counted_get_a_note():
    assert (
        "the header promises 4 arcs, but the file holds 5"
        in reading("4 4\n" + lines("{} {}"), header=True).notes
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[graph]\nAnn = [Bob, Cid]\nBob = [Cid]\nCid = [Ann]", "line 1: expected a pair"),
        ("b = [c, d]\nc = [d]\nd = [b]\n(d, c)", "line 2: 'c' may hold more arcs"),
        ("pairs = [(1, 2), (2, 3)]\n(3, 1)", "expected one list of edges"),
        ("(3, 1)\nmore = [(1, 2), (2, 3)]", "line 2: 'more' may hold more arcs"),
        ('{"edges": [[1, 2], [2, 3]], "extra": [[3, 1]]}', "'extra' may hold more arcs"),
        ('{"edges": [[1, 2], [2, 3]], "back": [{"from": 3, "to": 1}]}', "'back' may hold more arcs"),
    ],
)
def test_a_second_list_of_arcs(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    "other",
    [
        {"positions": [[1, 1], [2, 4], [4, 2], [3, 3]]},
        {"solution": [[1, 2], [2, 3], [3, 4], [1, 4]]},
        {"owners": [[1, "Ann"], [2, "Bob"]]},
        {"tags": ["small", "test"], "about": {"year": 1983}},
    ],
)
def test_lists_that_hold_no_more_arcs(other):
    assert summary(read(json.dumps({"edges": ARCS} | other))) == DIGRAPH
