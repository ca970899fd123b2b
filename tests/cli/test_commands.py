"""find, list, count and verify, and the ways in which any command can be misused."""

import json
import re
import shlex
import sys
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
from pyhc.backends.protocol import Step, Verdict
from pyhc.cli.shared.labels import CircuitLines
from pyhc.cli.shared.parser import COMMANDS, EPILOGUE, parse
from pyhc.cli.shared.values import size_in_bytes
from pyhc.generators import complete, grid, knight

from support import BACKENDS
from support.command import dimacs, pyhc_command
from support.oracles import brute_force, used_arcs

TRIANGLE = "a b\nb c\nc a\n"
ONE_WAY = "0 1\n1 2\n0 2\n"
SQUARE = "0 1\n0 2\n1 3\n2 3\n"
K5 = dimacs(complete(5))
PETERSEN = "IheA@GUAo\n"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cities(tmp_path):
    file = tmp_path / "cities.csv"
    file.write_text('from,to\nNew York,007\n007,"the ""$"" café"\n"the ""$"" café",New York\n', "utf-8")
    return file


def fake_search(monkeypatch, search):
    backend = pyhc.python._BACKEND._replace(start=lambda graph, request: search())
    monkeypatch.setattr("pyhc.questions.options.choose_backend", lambda *_, **__: backend)


@pytest.mark.parametrize("backend", BACKENDS)
class TestOnEveryBackend:
    def test_find(self, backend):
        status, out, _ = pyhc_command("find", "-", "--backend", backend, stdin=TRIANGLE)
        assert status == 0
        assert out in ("a b c\n", "b c a\n", "c a b\n")

    def test_list(self, backend):
        status, out, _ = pyhc_command("list", "-", "--backend", backend, stdin=K5)
        graph, rows = complete(5), [[int(word) - 1 for word in line.split()] for line in out.splitlines()]
        assert (status, len(rows)) == (0, 24)
        assert {used_arcs(row, graph) for row in rows} == brute_force(graph)

    def test_count(self, backend):
        assert pyhc_command("count", "-", "--backend", backend, stdin=dimacs(grid(4, 6)))[:2] == (0, "37\n")

    @pytest.mark.parametrize(
        ("command", "status", "out"), [("find", 1, ""), ("list", 0, ""), ("count", 0, "0\n")]
    )
    def test_no_circuit(self, backend, command, status, out):
        outcome = pyhc_command(command, "-", "--backend", backend, stdin=ONE_WAY)
        assert outcome[:2] == (status, out)
        assert re.search(r"no Hamiltonian circuit: \w.*add --undirected", outcome.err)

    @pytest.mark.parametrize(
        ("flags", "count"),
        [
            ("--path", 120),
            ("--from 2", 24),
            ("--to 2", 24),
            ("--from 2 --to 5", 6),
            ("--require 1 2", 6),
            ("--require 1 2 --require 3 4", 2),
            ("--from 1 --require 1 2", 6),
            ("--undirected", 12),
        ],
    )
    def test_questions(self, backend, flags, count):
        assert pyhc_command("count", "-", "--backend", backend, *flags.split(), stdin=K5).out == f"{count}\n"

    def test_a_path_runs_from_its_source(self, backend):
        flags = "--undirected", "--from", "0", "--to", "1", "--backend", backend
        assert pyhc_command("find", "-", *flags, stdin=SQUARE).out == "0 2 3 1\n"

    def test_reaching_the_limit_is_done(self, backend):
        status, out, _ = pyhc_command(
            "list", "-", "--limit", 7, "--backend", backend, stdin=dimacs(complete(30))
        )
        assert (status, len(set(out.splitlines()))) == (0, 7)

    def test_a_count_cut_short_prints_no_number(self, backend):
        flags = "--time-limit", 0, "--backend", backend
        status, out, err = pyhc_command("count", "-", *flags, stdin=dimacs(knight(12, 12)))
        assert (status, out) == (3, "")
        assert "--time-limit" in err


def test_a_long_listing_is_whole():
    lines = pyhc_command("list", "-", stdin=dimacs(knight(6, 6))).out.splitlines()
    assert len(lines) == len(set(lines)) == 9862


def test_says_what_it_read():
    err = pyhc_command("count", "-", stdin=TRIANGLE + "a a\na b\nb c\n").err
    assert re.fullmatch(
        r"pyhc: read standard input as \w+: 3 vertices, 3 arcs, directed \(assumed\), "
        r"1 loop and 2 repeats dropped\n",
        err,
    )


@pytest.mark.parametrize(("flags", "text"), [(["--directed"], ONE_WAY), (["--format", "graph6"], PETERSEN)])
def test_a_known_direction_gets_no_advice(flags, text):
    status, _, err = pyhc_command("find", "-", *flags, stdin=text)
    assert status == 1
    assert "--undirected" not in err
    assert "assumed" not in err


@pytest.mark.parametrize(
    ("flags", "content", "vertices"),
    [
        ("--header", b"a,b\nb,c\nc,b\n", "b c"),
        ("--no-header", b"from,to\nto,from\n", "from to"),
        ("--columns y 1", b"x,km,y\na,5,b\nb,7,a\n", "a b"),
        ("--encoding cp1251", "ю,я\nя,ю\n".encode("cp1251"), "ю я"),
    ],
)
def test_flags_that_settle_how_a_table_is_read(tmp_path, flags, content, vertices):
    (tmp_path / "table.csv").write_bytes(content)
    assert sorted(pyhc_command("find", "table.csv", *flags.split()).out.split()) == vertices.split()


def test_an_open_question_is_not_called_none():
    status, out, err = pyhc_command("find", "-", "--max-backtracks", 2, "--json", stdin=PETERSEN)
    assert status == 3
    assert json.loads(out) == {"status": "backtrack_limit", "backtracks": 2, "reason": None, "circuit": None}
    assert "undecided" in err
    assert "no Hamiltonian" not in err


def test_a_method_that_gives_up_is_not_blamed_on_a_flag():
    status, _, err = pyhc_command("find", "-", "--method", "local", stdin=PETERSEN)
    assert status == 3
    assert err.endswith("pyhc: gave up (local search has stopped gaining): undecided\n")


def test_a_listing_cut_short_keeps_what_it_found():
    expected = pyhc.solve(complete(5), max_circuits=None, max_backtracks=10).count
    status, out, err = pyhc_command("list", "-", "--max-backtracks", 10, stdin=K5)
    assert (status, len(out.splitlines())) == (3, expected)
    assert f"{expected} circuits found so far" in err


def test_json():
    def answer(*arguments, stdin):
        return json.loads(pyhc_command(*arguments, "-", "--json", "--backend", "python", stdin=stdin).out)

    found = {"status": "circuit_limit", "backtracks": 0, "reason": None, "circuit": [0, 1, 2]}
    assert answer("find", "--path", stdin=ONE_WAY) == found
    none = {"status": "exhausted", "backtracks": 0, "reason": "vertex 2 has no arc out"}
    assert answer("find", stdin=ONE_WAY) == none | {"circuit": None}
    assert answer("count", stdin=ONE_WAY) == none | {"count": 0}
    assert answer("count", "--max-backtracks", 3, stdin=K5)["count"] is None
    assert answer("list", stdin=TRIANGLE) == ["a", "b", "c"]


def test_a_count_of_thousands_of_digits(monkeypatch):
    def search():
        yield Step(counted=10**9000 + 1)
        return Verdict()

    fake_search(monkeypatch, search)
    number = "1" + "0" * 8999 + "1"
    assert pyhc_command("count", "-", stdin=TRIANGLE)[:2] == (0, number + "\n")
    assert (
        json.loads(pyhc_command("count", "-", "--json", stdin=TRIANGLE).out, parse_int=str)["count"] == number
    )


def test_labels_are_quoted_only_if_they_need_it(cities):
    out = pyhc_command("find", cities, "--from", "New York").out
    assert out == '"New York" 007 "the \\"$\\" café"\n'
    assert shlex.split(out) == ["New York", "007", 'the "$" café']


@settings(max_examples=150)
@given(
    st.lists(st.text(max_size=4) | st.text(max_size=70) | st.integers(), min_size=1, unique=True), st.data()
)
def test_any_labels_make_one_plain_line_for_each_circuit(labels, data):
    graph = pyhc.Graph.from_arcs([], labels)
    rows = data.draw(st.lists(st.permutations(range(len(labels))), min_size=1, max_size=3))
    expected = [[labels[vertex] for vertex in row] for row in rows]
    words, arrays = (
        CircuitLines(graph, in_json=in_json)(np.array(rows, np.int32)).decode() for in_json in (False, True)
    )
    assert (words + arrays).replace("\n", "").isprintable()
    assert [json.loads(line) for line in arrays.splitlines(keepends=True)] == expected
    for line, circuit in zip(words.splitlines(), expected, strict=True):
        read = [
            json.loads(word) if word[0] == '"' else word for word in re.findall(r'"(?:\\.|[^"])*"|\S+', line)
        ]
        assert read == list(map(str, circuit))


class TestFiles:
    def test_a_saved_tour_verifies(self, tmp_path):
        (tmp_path / "grid.col").write_text(dimacs(grid(4, 4)))
        out = pyhc_command("find", "grid.col", "--tour", "grid.tour").out
        assert (tmp_path / "grid.tour").read_text().split("TOUR_SECTION")[1].split() == [
            *out.split(),
            "-1",
            "EOF",
        ]
        assert pyhc_command("verify", "grid.col", "grid.tour").status == 0

    def test_a_tour_of_named_vertices_verifies(self, cities):
        out = pyhc_command("find", cities, "--tour", "cities.tour").out
        assert pyhc_command("verify", cities, "cities.tour").status == 0
        assert pyhc_command("verify", cities, "-", stdin=out).status == 0

    def test_a_path_is_plotted(self, tmp_path):
        assert pyhc_command("find", "-", "--path", "--plot", "path.png", stdin=ONE_WAY)[:2] == (0, "0 1 2\n")
        assert (tmp_path / "path.png").read_bytes().startswith(b"\x89PNG")

    def test_finding_nothing_leaves_them_alone(self, tmp_path):
        for name in "old.tour", "old.png":
            (tmp_path / name).write_text("good")
        assert pyhc_command("find", "-", "--tour", "old.tour", "--plot", "old.png", stdin=ONE_WAY).status == 1
        assert [file.read_text() for file in tmp_path.iterdir()] == ["good", "good"]

    def test_the_graph_is_not_overwritten(self, cities):
        before = cities.read_bytes()
        assert pyhc_command("find", cities, "--tour", cities.name).status == 2
        assert cities.read_bytes() == before


@pytest.mark.parametrize(
    ("tour", "flags", "fault"),
    [
        ("1 2 3 4", "", None),
        ("1 2 4 3", "", "step 2 uses the arc 2 -> 4"),
        ("1 2 3", "", "leaves out the vertex 4"),
        ("1 2 3 9", "", "9 is not a vertex"),
        ("1 2 3 2", "", "at both position 2 and position 4"),
        ("4 3 2 1", "", "step 1"),
        ("4 3 2 1", "--undirected", None),
        ("1 2 3 4", "--require 1 3", "required arc 1 -> 3 is not used"),
        ("2 3 4 1", "--from 2 --to 1", None),
        ("2 3 4 1", "--from 1", "starts at 2, not at 1"),
        ("1 2 3 4", "--backend python --time-limit 5", None),
    ],
)
def test_verify(tmp_path, tour, flags, fault):
    (tmp_path / "ring.arcs").write_text("".join(f"{u} {v}\n" for u, v in pairwise([1, 2, 3, 4, 1, 3])))
    arguments = "verify", "ring.arcs", "-", *flags.split()
    status, out, _ = pyhc_command(*arguments, stdin=tour)
    assert status == (1 if fault else 0)
    assert (fault or "valid") in out
    report = json.loads(pyhc_command(*arguments, "--json", stdin=tour).out)
    assert report["valid"] is (fault is None)
    assert fault in report["reason"] if fault else report["reason"] is None


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("find missing.arcs", "missing.arcs"),
        ("find .", "directory"),
        ("find - --directed --undirected", "not allowed"),
        ("find - --format nonsense", "--format"),
        ("find - --backend nonsense", "--backend"),
        ("find - --time-limit nan", "--time-limit"),
        ("find - --max-backtracks -1", "--max-backtracks"),
        ("find - --memory-limit lots", "--memory-limit"),
        ("find - --backend python --jobs 2", "--jobs is an option of the fast backend"),
        ("find - --tour missing/x.tour", "missing/x.tour"),
        ("find - --tour -", "--tour"),
        ("find - --plot picture.doc", ".png"),
        ("find - --tour same.png --plot same.png", "overwrite"),
        ("list - --limit 0", "--limit"),
        ("list - --method sat", "--method"),
        ("count - --scheduler ''", "--scheduler"),
        ("verify - -", "standard input"),
        ("frobnicate", "invalid choice"),
    ],
)
def test_misuse_gets_one_line_before_any_work(arguments, cause):
    status, out, err = pyhc_command(*shlex.split(arguments), stdin=TRIANGLE)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [("--from 9", "--from: 9 is not"), ("--to 01", "--to: 01 is not"), ("--require 2 0", "2 -> 0 is not")],
)
def test_a_question_about_what_is_not_there(flags, cause):
    status, out, err = pyhc_command("find", "-", *flags.split(), stdin=ONE_WAY)
    assert (status, out) == (2, "")
    assert cause in err


def test_a_bad_file_gets_one_line_with_its_place(tmp_path):
    (tmp_path / "bad.col").write_text("p edge 3 3\ne 1 2\ne 2 9\ne 3 1\n")
    status, out, err = pyhc_command("find", "bad.col")
    assert (status, out) == (2, "")
    assert re.fullmatch(r"pyhc: bad\.col\D+3\b.*9.*\n", err)


@pytest.mark.parametrize(
    ("module", "flag", "extra"),
    [("matplotlib", "--plot", "plot"), ("dask.distributed", "--scheduler", "dask")],
)
def test_a_missing_extra_gives_the_install_command(monkeypatch, module, flag, extra):
    monkeypatch.setitem(sys.modules, module, None)
    status, out, err = pyhc_command("find", "-", flag, "x.png", stdin=TRIANGLE)
    assert (status, out) == (2, "")
    assert f'pip install ".[{extra}]"' in err


@pytest.mark.parametrize(("error", "status"), [(ZeroDivisionError, 70), (MemoryError, 3)])
def test_a_crash_does_not_pass_for_a_proof(monkeypatch, error, status):
    def search():
        yield Step()
        raise error

    fake_search(monkeypatch, search)
    assert pyhc_command("find", "-", stdin=TRIANGLE)[:2] == (status, "")


def test_sizes():
    assert [size_in_bytes(text) for text in ("900", "2k", "1.5 GB", "3MiB")] == [900, 2048, 3 << 29, 3 << 20]


@pytest.mark.parametrize("command", [None, *COMMANDS])
def test_help_has_examples_that_parse(command):
    status, out, _ = pyhc_command(*filter(None, [command, "--help"]))
    examples = re.findall(r"(?:^ |\|) pyhc (.*?)(?=  | [|>]|$)", out, re.MULTILINE)
    assert status == 0
    assert len(examples) >= 2
    assert all(parse(shlex.split(example)).command in COMMANDS for example in examples)


def test_no_command_shows_the_help():
    status, out, err = pyhc_command()
    assert (status, out) == (2, "")
    assert EPILOGUE in err


def test_version():
    status, out, _ = pyhc_command("--version")
    assert status == 0
    assert re.fullmatch(r"pyhc \d+\.\d+\S* \(backends: .*fortran, python\)\n", out)
