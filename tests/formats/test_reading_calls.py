"""What `read` and `read_all` do besides parsing: they log, close their files, and keep to limits."""

import builtins
import logging
import subprocess
import sys
import tracemalloc

import pytest

import pyhc
from pyhc.formats.parsing import collector
from pyhc.formats.text import fields

from support.command import pyhc_command
from support.reading import named_file, refusal

TABLE = "from,to\na,b\nb,a\nb,a\n"


@pytest.mark.parametrize("read", [pyhc.read, lambda file: list(pyhc.read_all(file))])
def test_notes_are_logged(read, caplog):
    with caplog.at_level(logging.INFO, "pyhc"):
        read(named_file(TABLE, "roads.csv"))
    assert caplog.record_tuples == [
        ("pyhc", logging.WARNING, "roads.csv: skipped the header row 'from,to'"),
        ("pyhc", logging.INFO, "roads.csv: assumed that the graph is directed; directed=False changes that"),
        ("pyhc", logging.INFO, "roads.csv: loops dropped: 0; repeats dropped: 1"),
    ]


def test_the_command_says_a_note_once(caplog):
    assert pyhc_command("count", "-", "--backend", "python", stdin=TABLE).err.count("header row") == 1
    assert not caplog.records


def test_a_program_without_logging_neither_loads_it_nor_hears_from_it():
    read = f"pyhc.read(io.StringIO({TABLE!r}))"
    program = f"import io, sys, pyhc; had = 'logging' in sys.modules; {read}; "
    program += f"assert had == ('logging' in sys.modules); import logging; {read}"
    assert subprocess.check_output([sys.executable, "-P", "-c", program], stderr=subprocess.STDOUT) == b""


@pytest.mark.parametrize("taken", [0, 1, 2])
def test_closing_the_iterator_closes_the_file(taken, tmp_path, monkeypatch):
    (path := tmp_path / "three.g6").write_text("Bw\nBw\nBw\n")
    files, real_open = [], open
    with monkeypatch.context() as patch:
        patch.setattr(builtins, "open", lambda *given: files.append(real_open(*given)) or files[-1])
        graphs = pyhc.read_all(path)
    for _ in range(taken):
        next(graphs)
    assert not files[0].closed
    graphs.close()
    assert files[0].closed


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("vtx(1..10000000000).\narc(1,2).", "limit"),
        ("arc(1..9000,1..9000).", "limit"),
        ("arc(1,2). none(1..9000000,1..0).", "limit"),
        ('{"n": 10000000000, "edges": [[1, 2]]}', "limit"),
        ("# 10000000000 vertices\n1 2", "limit"),
        ("[" * 100_000, "nested too deeply"),
        ('{"a":' * 100_000, "nested too deeply"),
        ("x = " + "(" * 100_000, "nested too deeply"),
        ("x = [" + "a:" * 100_000, "line 1"),
        ("[[1, 2], [2, " + "9" * 5000 + "]]", "too long"),
    ],
    ids=lambda value: value[:24],
)
def test_small_files_that_stand_for_too_much(content, message):
    refusal("a,b,c\n[")  # loads the modules
    tracemalloc.start()
    try:
        assert message in refusal(content)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("piece", ["1 ", "a,", "a->", "(1,2),", "[1,2],"])
def test_one_huge_line(piece, monkeypatch):
    monkeypatch.setattr(fields, "MAX_ROW_BYTES", 1000)
    monkeypatch.setattr(collector, "MAX_VALUES", 1000)
    assert "limit" in refusal("[" * piece.startswith("[") + piece * 200_000)


def test_a_plain_list_loads_no_other_format(tmp_path):
    (tmp_path / "ring").write_text("".join(f"{vertex} {(vertex + 1) % 60}\n" for vertex in range(60)))
    script = "import pyhc, sys; pyhc.read('ring'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).split()
    others = ["matrix", "graph6", "pairs", "adjlist", "parsing.collector", "parsing.odd_labels"]
    assert not {f"pyhc.formats.{name}" for name in others}.intersection(loaded)
