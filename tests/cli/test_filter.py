import gzip
from subprocess import PIPE

import networkx as nx
import pytest

from support import BACKENDS
from support.command import pyhc_command, pyhc_process, read_until

TRIANGLE, LINE, STAR, PETERSEN = "Bw\n", "Bg\n", "Cs\n", "IheA@GUAo\n"
DIRECTED_RING, ONE_WAY_TRIANGLE = "&BP_\n", "&BX?\n"


@pytest.fixture(scope="module")
def six_vertices():
    graphs = (graph for graph in nx.graph_atlas_g() if len(graph) == 6)
    return [nx.to_graph6_bytes(graph, header=False).decode() for graph in graphs]


@pytest.mark.parametrize("backend", BACKENDS)
def test_splits_all_graphs_on_six_vertices(six_vertices, backend):
    some, none = (
        pyhc_command("filter", "--backend", backend, *flags, stdin="".join(six_vertices))
        for flags in ([], ["--none"])
    )
    passed = some.out.splitlines(keepends=True)
    assert (some.status, none.status, len(passed)) == (0, 0, 48)
    assert passed == [line for line in six_vertices if line in passed]
    assert none.out == "".join(line for line in six_vertices if line not in passed)
    assert some.err == "pyhc: read standard input: 156 graphs, 48 with a circuit, 108 without\n"


@pytest.mark.parametrize(
    ("flags", "stream", "passed"),
    [
        ("", "", ""),
        ("", ">>graph6<<Bw\r\n\r\nBg\r\nBw", TRIANGLE * 2),
        ("", "?\n@\nA_\n:BcN\n", ":BcN\n"),
        ("", DIRECTED_RING + ONE_WAY_TRIANGLE, DIRECTED_RING),
        ("--undirected", ONE_WAY_TRIANGLE, ONE_WAY_TRIANGLE),
        ("--path", LINE + STAR + PETERSEN, LINE + PETERSEN),
        ("--from 1", LINE + TRIANGLE, TRIANGLE),
    ],
)
def test_streams(flags, stream, passed):
    assert pyhc_command("filter", *flags.split(), stdin=stream)[:2] == (0, passed)


def test_a_compressed_file(tmp_path):
    (tmp_path / "graphs.g6.gz").write_bytes(gzip.compress((LINE + TRIANGLE).encode()))
    assert pyhc_command("filter", tmp_path / "graphs.g6.gz").out == TRIANGLE


@pytest.mark.parametrize(("flags", "passed"), [([], TRIANGLE), (["--none"], STAR)])
def test_an_undecided_graph_is_on_neither_side(flags, passed):
    status, out, err = pyhc_command("filter", "--max-backtracks", 3, *flags, stdin=STAR + PETERSEN + TRIANGLE)
    assert (status, out) == (3, passed)
    assert "line 2: 'IheA@GUAo' is undecided" in err
    assert "1 undecided" in err


@pytest.mark.parametrize(("flags", "stream"), [([], TRIANGLE + "Dw\n"), (["--to", 2], TRIANGLE + "A_\n")])
def test_a_bad_line_is_named_after_the_good_ones_have_passed(flags, stream):
    status, out, err = pyhc_command("filter", *flags, stdin=stream)
    assert (status, out, err.count("\n")) == (2, TRIANGLE, 1)
    assert "standard input, line 2: " in err


def test_answers_before_the_stream_ends():
    with pyhc_process("filter", stdin=PIPE, bufsize=0) as process:
        process.stdin.write(TRIANGLE.encode())
        assert read_until(process.stdout.fileno(), b"\n") == TRIANGLE.encode()


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_line_is_refused_once_it_outgrows_its_vertex_count(backend, tmp_path):
    (path := tmp_path / "endless.g6.gz").write_bytes(gzip.compress(b"Bw\nB" + b"w" * 40_000_000, 1))
    status, out, err = pyhc_command("filter", path, "--backend", backend)
    assert (status, out) == (2, TRIANGLE)
    assert "line 2: the line is longer than the limit" in err
