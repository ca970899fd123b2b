import json
import re
import signal

import pytest

import pyhc
from pyhc.generators import complete

from support import CHECKOUT
from support.command import PATIENCE, dimacs, pyhc_command, pyhc_process, read_until
from support.recordings import RECORDED

SAMPLE = RECORDED / "sample-driver.in"


def test_the_manual_shows_the_real_trace():
    page = (CHECKOUT / "docs/internals/algorithm.md").read_text()
    shown = "".join(re.findall(r"(?s)```text\n(.*?)```", page))
    status, out, err = pyhc_command("trace", CHECKOUT / "examples/martello.cards")
    assert out == pyhc_command("trace", SAMPLE).out
    assert (status, out) == (0, shown)
    assert err.endswith("3 circuits, 7 backtracks\n")


def test_json_has_the_events_and_their_depths():
    objects = [json.loads(line) for line in pyhc_command("trace", SAMPLE, "--json").out.splitlines()]
    events = [(each["kind"], each["arc"] and tuple(each["arc"]), tuple(each["path"])) for each in objects]
    assert events == list(pyhc.python.trace(pyhc.read(SAMPLE)))
    lines = pyhc_command("trace", SAMPLE).out.splitlines()
    assert [2 * each["depth"] for each in objects] == [len(line) - len(line.lstrip()) for line in lines]


def test_labels_and_reading_flags():
    out = pyhc_command(
        "trace", "-", "--undirected", "--format=csv", stdin="New York,{}\n{},c\nc,New York\n"
    ).out
    assert '  circuit "New York" {} c\n' in out
    assert "  dead end: the reverse of an earlier circuit\n" in out
    assert pyhc_command("trace", "-", stdin="a b\nb c\nc b\n")[:2] == (0, "dead end: a has no arc in\n")


@pytest.mark.parametrize(
    ("flags", "status", "last_line", "message"),
    [
        (["--limit", 1], 0, "circuit 2 3 6 4 1 5", "1 circuit, 3 backtracks"),
        (["--max-backtracks", 1], 3, "dead end: 5 has no arc out", "(--max-backtracks): 0 circuits, 1 back"),
        (["--time-limit", 0], 3, "", "(--time-limit)"),
    ],
)
def test_limits(tmp_path, flags, status, last_line, message):
    outcome = pyhc_command("trace", SAMPLE, *flags, "--plot", tmp_path / "tree.png")
    assert (outcome.status, outcome.out.strip().split("\n")[-1].strip()) == (status, last_line)
    assert message in outcome.err
    assert (tmp_path / "tree.png").read_bytes().startswith(b"\x89PNG")


def test_the_tree_has_a_row_for_each_leaf(tmp_path, monkeypatch):
    rows = {}

    def read_picture(ax, file):
        for text in ax.texts:
            rows.setdefault(text.get_position()[1], []).append(text.get_text())

    monkeypatch.setattr("pyhc.output.tree.save_picture", read_picture)
    assert (
        pyhc_command("trace", SAMPLE, "--plot", tmp_path / "tree.svg")[:2]
        == pyhc_command("trace", SAMPLE)[:2]
    )
    assert [list(filter(None, row)) for row in rows.values()] == [
        ["2", "6", "4", "dead end"],
        ["5", "dead end"],
        ["3", "6 4 1 5", "circuit"],
        ["1 6 4 5", "circuit"],
        ["4 1 6 5", "circuit"],
    ]


@pytest.mark.parametrize(
    ("name", "message"),
    [("tree.png", "too large to draw"), ("tree.txt", "must end in .png"), ("graph.svg", "would overwrite")],
)
def test_a_refused_picture_prints_and_changes_nothing(tmp_path, name, message):
    (graph := tmp_path / "graph.svg").write_text(text := dimacs(complete(20)))
    status, out, err = pyhc_command("trace", graph, "--plot", tmp_path / name)
    assert (status, out, message in err) == (2, "", True)
    assert (list(tmp_path.iterdir()), graph.read_text()) == ([graph], text)


@pytest.mark.parametrize("status", [130, 141])
def test_ctrl_c_and_a_closed_pipe_are_quiet(tmp_path, status):
    (tmp_path / "endless.gr").write_text(dimacs(complete(20)))
    with pyhc_process("trace", tmp_path / "endless.gr") as process:
        read_until(process.stdout.fileno(), b"circuit")
        process.send_signal(signal.SIGINT) if status == 130 else process.stdout.close()
        assert process.wait(PATIENCE) == status
        assert process.stderr.read().count(b"\n") == 1  # what was read
