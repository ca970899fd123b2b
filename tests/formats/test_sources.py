"""Paths, pipes, compression, encodings and limits, which every format shares."""

import bz2
import gzip
import io
import lzma
import os
import subprocess
import sys
import tracemalloc

import pytest

import pyhc
from pyhc.formats import FORMAT_NAMES
from pyhc.formats.catalogue import FORMATS
from pyhc.formats.text import decoding, source

from support.reading import DIGRAPH, SAMPLES, lines, named_file, read, reading, refusal, summary

SAVED_AS = {
    "plain": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip in two members": lambda text: gzip.compress(text[:3].encode()) + gzip.compress(text[3:].encode()),
    "bzip2": lambda text: bz2.compress(text.encode("utf-16")),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
}


class Trickle(io.RawIOBase):
    """A pipe that hands over one byte at a time."""

    def __init__(self, content):
        self.rest = io.BytesIO(content)

    def read(self, _):
        return self.rest.read(1)


def test_every_format_has_a_sample():
    tested_apart = ("xlsx", "gpx", "excellon", "points", "distances")  # no text, or not for the samples' arcs
    assert tuple(SAMPLES) == tuple(name for name in FORMAT_NAMES if name not in tested_apart)


@pytest.mark.parametrize("save", SAVED_AS)
@pytest.mark.parametrize("format", SAMPLES)
def test_a_file_reads_the_same_however_it_was_saved(format, save):
    text, expected = SAMPLES[format]
    content = SAVED_AS[save](text)
    by_name = reading(content, "GRAPH" + FORMATS[format].suffixes.split()[0].upper())
    assert (by_name.format, summary(by_name.graph)) == (format, expected)
    assert summary(pyhc.read(Trickle(content), format)) == expected
    if format != "adjlist":
        assert summary(pyhc.read(Trickle(content))) == expected


@pytest.mark.parametrize("format", ["tsplib", "dimacs", "mtx", "graphml", "gml", "dot"])
def test_content_outweighs_a_wrong_name(format):
    assert reading(SAMPLES[format][0], "graph.csv").format == format


def test_a_list_of_arcs_with_another_formats_name_is_refused_with_the_way_out():
    assert "format=" in refusal(lines("{} {}"), "graph.gr")
    assert summary(read(lines("{} {}"), "graph.gr", format="arcs")) == DIGRAPH


def test_paths_open_files_and_standard_input(tmp_path, monkeypatch):
    path = tmp_path / "square.txt"
    path.write_text(lines("{} {}"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(path.read_bytes()))))
    with path.open() as text, path.open("rb") as binary:
        for each in path, str(path), text, binary, io.StringIO("\ufeff" + path.read_text()), "-":
            assert summary(pyhc.read(each)) == DIGRAPH
        assert not text.closed
        assert not binary.closed


def test_unreadable_sources(tmp_path):
    closed = io.StringIO()
    closed.close()
    for each, cause in [
        (tmp_path / "absent.txt", "absent.txt: cannot read it: No such file"),
        (tmp_path, "cannot read it"),
        (closed, "closed file"),
        (io.TextIOWrapper(io.BytesIO(b"\xe9 a\n"), "utf-8"), "binary mode"),
        ("1 2\n2 1\n", "StringIO"),
        ([(1, 2)], "expected a path"),
    ]:
        for reader in pyhc.read, pyhc.read_all:
            with pytest.raises(pyhc.GraphError, match=cause):
                reader(io.TextIOWrapper(io.BytesIO(b"\xe9 a\n"), "utf-8") if cause == "binary mode" else each)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "line 1: the file is empty"),
        (b"1 2\n2\x001\n", "line 2: a NUL byte"),
        (b"PK\x03\x04abcdef", "save the sheet as CSV"),
        (gzip.compress(b"1 2\n2 1\n")[:-3], "gzip data is cut short"),
        (gzip.compress(b"1 2\n2 1\n")[:-8] + b"12345678", "gzip data is damaged"),
        (bz2.compress(b"1 2\n2 1\n")[:-3], "bzip2 data is cut short"),
        (lzma.compress(b"1 2\n2 1\n", preset=0)[:-3], "xz data is cut short"),
        ("é a\n".encode() + "a é\n".encode("cp1252"), "line 2: the text is UTF-8 only in part"),
        (b"a b\nb \x81\n", "line 2: the text is neither UTF-8 nor Windows-1252"),
        (b"*Vertices 2\n*Arcs\n1 2\n", "Pajek"),
    ],
)
def test_what_is_not_a_graph_file(content, message):
    assert message in refusal(content, "some.txt")
    assert refusal(content, "some.txt").startswith("some.txt")


@pytest.mark.parametrize(
    "options",
    [
        {"format": "xls"},
        {"directed": "no"},
        {"header": 1},
        {"columns": "ab"},
        {"columns": (0, 1)},
        {"encoding": "hex"},
    ],
)
def test_bad_options(options):
    assert repr(*options.values()) in refusal("1 2\n", **options)


def test_code_pages():
    western = reading("Zürich Besançon\nBesançon Zürich\n".encode("cp1252"))
    assert western.graph.vertices == ("Zürich", "Besançon")
    assert "Windows-1252" in western.notes[0]
    assert read("Łódź Toruń\n".encode("cp1250"), encoding="cp1250").vertices == ("Łódź", "Toruń")
    assert "line 2" in refusal(b"a b\n\xe9 a\n", encoding="utf-8")


def test_streams_hand_over_each_graph_as_it_arrives():
    reader, writer = os.pipe()
    os.set_blocking(reader, False)  # so that reading too far ends the stream rather than hanging
    with open(reader, "rb") as pipe, open(writer, "wb", buffering=0) as producer:
        producer.write(b"Bw\n")
        graphs = pyhc.read_all(pipe)
        assert len(next(graphs).arcs) == 3
        producer.write(b"C~\n")
        assert len(next(graphs).arcs) == 6


def test_one_graph_or_many():
    assert "line 2: a second graph" in refusal("Bw\nC~\n")
    assert [len(graph.arcs) for graph in pyhc.read_all(named_file("graph {a--b} digraph {a->b->c}"))] == [
        1,
        2,
    ]
    assert [summary(graph) for graph in pyhc.read_all(named_file(lines("{} {}")))] == [DIGRAPH]
    assert list(pyhc.read_all(named_file("", "none.g6"))) == []


@pytest.mark.parametrize(
    "content",
    [
        "p edge 10000001 0\n",
        "p edge 5 100000001\n",
        "DIMENSION : 99999999999\nEDGE_DATA_SECTION\n1 2\n",
        "%%MatrixMarket matrix array real general\n20000 20000\n",
        "# Nodes: 5 Edges: 100000001\n1 2\n",
        "99999999\n0 1 2\n",
        ":~~~~~~~~\n",
        "digraph { {"
        + " ".join(map(str, range(10_001)))
        + "} -> {"
        + " ".join(map(str, range(10_001)))
        + "} }",
    ],
    ids=lambda content: content[:20],
)
def test_sizes_past_the_limits(content):
    assert "more than the limit" in refusal(content)


@pytest.mark.parametrize("row", [b"1 2\n", b"aaaa"])
def test_a_compressed_file_is_measured_before_it_is_kept(row, monkeypatch):
    monkeypatch.setattr(source, "_TRUSTED_BYTES", 1 << 18)
    monkeypatch.setattr(source, "MAX_LINES", 4_000_000)
    monkeypatch.setattr(decoding, "MAX_LINE_BYTES", 16_000_000)
    packed = gzip.compress(row * 5_000_000, 1)
    tracemalloc.start()
    try:
        assert "limit" in refusal(packed)
        assert tracemalloc.get_traced_memory()[1] < 4_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("header", [b"p edge 9 999999999\n", b"DIMENSION : 99999999\nEDGE_DATA_SECTION\n"])
def test_a_header_past_the_limits_is_refused_before_the_rest_is_read(header, monkeypatch):
    monkeypatch.setattr(source, "_TRUSTED_BYTES", 1 << 18)
    file = named_file(header + b"1 2\n" * 1_000_000)
    with pytest.raises(pyhc.GraphError, match=r"line 1: .* more than the limit"):
        pyhc.read(file)
    assert file.tell() < 1_000_000


def test_a_large_compressed_file_is_then_read_whole(monkeypatch):
    monkeypatch.setattr(source, "_TRUSTED_BYTES", 1000)
    arcs = [(vertex, vertex + 1) for vertex in range(100_000)]
    assert list(read(gzip.compress(lines("{} {}", arcs).encode(), 1)).arcs) == arcs


def test_reading_loads_no_heavy_library(tmp_path):
    for format, (text, _) in SAMPLES.items():
        (tmp_path / format).write_text(text)
    program = (
        f"import pyhc, sys; [pyhc.read(name, name) for name in {list(SAMPLES)}];"
        "pyhc.graph.adapters.as_graph({1: [2]});"
        "print({'scipy', 'networkx', 'pydot', 'igraph', 'rustworkx'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True) == "set()\n"
