"""A small file that stands for too much is refused before it takes memory."""

import gzip
import tracemalloc

import pytest

import pyhc
from pyhc.formats import graph6
from pyhc.formats.text import source
from pyhc.formats.tour import read_tour

from support.reading import named_file, read, refusal

THOUSAND = " ".join(map(str, range(1000)))
LONG = 2_000_000


def peak_of(action):
    read("graph {}")  # so that imports are not counted
    tracemalloc.start()
    try:
        return action(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"digraph {{ subgraph s {{{THOUSAND}}}" + " subgraph s {} -> subgraph s {}" * 101 + "}", "limit"),
        ("TYPE: ATSP\nDIMENSION: 10001\nEDGE_WEIGHT_SECTION\n", "limit"),
        ("TYPE: TSP\nDIMENSION: 14000\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n", "no coordinates"),
        ("DIMENSION: 14000\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n", "there are 2"),
        ("graph [ " + "a [ " * 100_000, "nested"),
        ("<graphml>" + "<a>" * 100_000, "nested"),
        (f'<!DOCTYPE graphml [<!ATTLIST a b CDATA "{THOUSAND}">]><graphml/>', "too long"),
    ],
    ids=lambda value: value[:20],
)
def test_small_files(text, message):
    refused, peak = peak_of(lambda: refusal(text))
    assert message in refused
    assert peak < 10_000_000


@pytest.mark.parametrize(
    ("format", "opening", "piece"),
    [
        ("dot", "graph { ", "a"),
        ("dot", 'graph { "', "a"),
        ("gml", "graph [ ", "a"),
        ("dimacs", "p edge", " 11"),
        ("mtx", "%%MatrixMarket matrix array real general\n", "11 "),
        ("tsplib", "DIMENSION: 2\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n", "1111111 "),
        ("tsplib", "DIMENSION: 9\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n", "1111111 "),
        ("graph6", "", "a"),
    ],
)
def test_one_long_line_takes_a_few_copies_at_most(format, opening, piece):
    content = (opening + piece * (LONG // len(piece))).encode()
    assert peak_of(lambda: refusal(content, format=format))[1] < 8 * LONG


@pytest.mark.parametrize(
    "filler", [b"\n" * 1000, b"#" * 999 + b"\n", b"\n" * 997 + b"Bw\n", b" " * 9997 + b"Bw\n"]
)
def test_a_stream_cannot_be_mostly_blank(filler, monkeypatch):
    monkeypatch.setattr(graph6, "_IDLE_BYTES", 50_000)
    with pytest.raises(pyhc.GraphError, match="blanks and comments"):
        list(pyhc.read_all(named_file(gzip.compress(b"Bw\n" + filler * 100)), "graph6"))


@pytest.mark.parametrize(
    ("format", "opening"), [("graph6", b""), ("sparse6", b":C"), ("dot", b"graph { "), ("gml", b"graph [ ")]
)
def test_one_endless_word_is_refused_as_it_arrives(format, opening, monkeypatch):
    monkeypatch.setattr(source, "MAX_WORD_BYTES", 1000)
    monkeypatch.setattr(graph6, "_IDLE_BYTES", 1000)
    monkeypatch.setattr(graph6, "_MAX_REPEATS", 1000)
    file = named_file(opening + b"a" * LONG)
    with pytest.raises(pyhc.GraphError, match="longer than the limit"):
        pyhc.read(file, format)
    assert file.tell() < LONG / 2


def test_a_long_line_may_be_a_large_graph(monkeypatch):
    monkeypatch.setattr(source, "MAX_WORD_BYTES", 1000)
    monkeypatch.setattr(graph6, "_IDLE_BYTES", 1000)
    assert len(read(b"~@??" + b"?" * (4096 * 4095 // 12), format="graph6").vertices) == 4096


def test_a_stream_may_have_a_comment_for_each_graph(monkeypatch):
    monkeypatch.setattr(graph6, "_IDLE_BYTES", 100)
    assert len(list(pyhc.read_all(named_file("# a triangle\nBw\n\n" * 100)))) == 100


def test_sparse6_cannot_repeat_a_few_edges_without_end():
    assert "limit for repeats" in refusal(b":C" + b"?" * 3_000_000)


def test_an_xml_tag_has_a_limit_but_text_has_none(monkeypatch):
    monkeypatch.setattr("pyhc.formats.parsing.xml._MAX_TAG_BYTES", 500)
    monkeypatch.setattr("pyhc.formats.parsing.xml._PIECE_BYTES", 50)
    assert "longer than the limit" in refusal(f'<graphml><graph id="{THOUSAND}"/></graphml>')
    assert read(f'<graphml><desc>{THOUSAND}</desc><graph><node id="a"/></graph></graphml>').vertices == ("a",)


def test_a_tour_cannot_be_far_longer_than_its_graph():
    with pytest.raises(pyhc.GraphError, match="far too long"):
        read_tour(named_file("1 " * 3_000_000), pyhc.Graph.from_arcs([(1, 2)]))
