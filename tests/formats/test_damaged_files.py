"""Whatever the damage, the outcome is a graph or a one-line GraphError that names the file."""

import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc.formats import FORMAT_NAMES
from pyhc.formats.tour import read_tour, tour_text

from support.reading import ARCS, SAMPLES, named_file, read, summary

SQUARE = pyhc.Graph.from_arcs(ARCS)
SCRAPS = [bytes([code]) for code in b"\n\r\t \"',;#%-01~:&{}[]<>=/\\\0\xe9\x1c"] + [
    b"-1",
    b"9" * 20,
    b"9" * 5000,
    b"\xef\xbb\xbf",
    b"\xff\xfe",
    b"EOF\n",
    "²\xa0\u2028٣".encode(),
]


@st.composite
def damaged(draw, content):
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(content)))
        stop = start + draw(st.sampled_from([0, 0, 1, 1, 2, 7, 30, len(content)]))
        piece = content[draw(st.integers(0, len(content))) :][:20]
        scrap = draw(st.sampled_from([b"", piece]) | st.sampled_from(SCRAPS) | st.binary(max_size=2))
        content = content[:start] + scrap + content[stop:]
    return content


def survives(reader, content):
    try:
        return reader(named_file(content, "damaged"))
    except pyhc.GraphError as error:
        message = str(error)
    assert message.startswith("damaged")
    assert message.isprintable()
    assert len(message) < 400
    return None


@pytest.mark.parametrize("format", SAMPLES)
@settings(max_examples=120)
@given(data=st.data())
def test_damaged_samples(format, data):
    content = data.draw(damaged(SAMPLES[format][0].encode()))
    for stated in format, None:
        graph = survives(lambda file, stated=stated: pyhc.read(file, stated), content)
        assert graph is None or len(set(graph._labels[:99])) == len(graph._labels[:99])


@given(
    damaged(gzip.compress(SAMPLES["arcs"][0].encode(), mtime=0)) | st.binary(), st.sampled_from(FORMAT_NAMES)
)
def test_damaged_compression_and_noise(content, format):
    survives(lambda file: pyhc.read(file, format), content)


@given(
    st.sampled_from([tour_text(SQUARE, [1, 2, 3, 4], "t"), '1 "2" 3 4', '{"circuit": [1, [2], "3"]}']),
    st.data(),
)
def test_damaged_tours(text, data):
    survives(lambda file: read_tour(file, SQUARE), data.draw(damaged(text.encode())))


@pytest.mark.parametrize("format", ["dimacs", "mtx", "graph6", "digraph6", "graphml", "gml", "dot", "cards"])
def test_a_file_that_declares_its_extent_is_never_read_in_part(format):
    text, whole = SAMPLES[format]
    for length in range(len(text)):
        graph = survives(lambda file: pyhc.read(file, format), text[:length])
        assert graph is None or summary(graph) == whole
    assert summary(read(text, format=format)) == whole
