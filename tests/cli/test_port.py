"""``pyhc compare --port``, with the example port and with programs that misbehave."""

import json
import re
import shlex
import signal
import subprocess
import sys
import time

import psutil
import pytest

from pyhc.generators import complete

from support.command import PATIENCE, dimacs, pyhc_command, pyhc_process
from support.ports import FAULTS, built_port
from support.recordings import SMALL, digest

PAIR = "1 2\n2 1\n"


def with_script(script, *flags, graph=PAIR):
    return pyhc_command("compare", "-", "--port", shlex.join(["sh", "-c", script]), *flags, stdin=graph)


def has_ended(pid):
    """A signal takes a moment, and an orphan stays a zombie if nobody adopts it."""
    deadline = time.monotonic() + PATIENCE
    try:
        while psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
            if time.monotonic() > deadline:
                return False
    except psutil.NoSuchProcess:
        pass
    return True


def test_the_example_agrees(tmp_path):
    port = built_port(tmp_path)
    status, out, _ = pyhc_command("compare", "--port", port)
    assert status == 0
    assert out.startswith("fortran and the port agree on 200 random graphs (seed 0): ")
    status, out, err = pyhc_command("compare", "-", "--port", port, "--limit", 9, stdin=dimacs(complete(30)))
    assert (status, "as far as they went: 9 circuits" in out, "--limit" in err) == (0, True, True)
    assert (
        pyhc_command("compare", "-", "--port", port, "--max-backtracks=1", stdin=dimacs(complete(5)))[0] == 3
    )


def test_the_example_gives_the_recorded_results(tmp_path):
    port = built_port(tmp_path)
    for graph in SMALL[::5]:
        for run in graph["runs"]:
            numbers = len(graph["pr"]) - 1, *graph["pr"], *graph["ar"], run["nc_in"], run["nb_in"]
            out = subprocess.check_output(port, input=" ".join(map(str, numbers)), text=True)
            *circuits, counts = map(str.split, out.splitlines())
            assert (digest(circuits), *map(int, counts)) == (run["circuits"], run["nc"], run["nb"])


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_comes_out_on_a_small_graph(tmp_path, fault):
    status, out, _ = pyhc_command("compare", "--port", built_port(tmp_path, fault), "--json")
    report = json.loads(out)
    assert (status, report["agree"]) == (1, False)
    assert re.search(r"\): (circuit \d+|NB): fortran gives", report["difference"])
    assert int(report["input"].split()[0]) <= 7


def test_the_commands_in_the_report_show_the_difference(tmp_path):
    port = built_port(tmp_path, "the last of equal scores wins")
    _, size, difference, _, to_port, to_pyhc = pyhc_command("compare", "--port", port).out.splitlines()
    assert "3 vertices and 6 arcs" in size
    ours, theirs = re.fullmatch("  circuit 1: fortran gives (.*), the port gives (.*)", difference).groups()
    assert subprocess.check_output(to_port, shell=True, text=True).startswith(f"{theirs}\n")
    to_pyhc = to_pyhc.replace("| pyhc", f"| {shlex.quote(sys.executable)} -P -m pyhc")
    assert re.search("circuit (.*)", subprocess.check_output(to_pyhc, shell=True, text=True))[1] == ours


def test_the_input_is_four_lines(tmp_path):
    with_script(f"cat > {tmp_path}/input; echo 1 2; echo 1 0", "--limit", 5, "--max-backtracks", 0)
    assert (tmp_path / "input").read_text() == "2\n0 1 2\n2 1\n5 0\n"


@pytest.mark.parametrize(
    "script",
    [
        r"printf '    1\n    2\r\n\n  1   0  \n\n'",
        "head -c 3000000 /dev/zero >&2; echo 1 2; echo 1 0",
        "sleep 100 & echo 1 2; echo 1 0",
    ],
)
def test_layout_messages_and_children_do_no_harm(script):
    assert with_script(script).status == 0


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo index out of range >&2; exit 3", "the port crashed (exit status 3): 'index out of range'"),
        ("echo 1 2; echo 1 0; kill -KILL $$", "the port crashed (signal 9, Killed"),
        ("yes 1", "the port flooded its output, which begins '1 1 1"),
        ("echo 1 2; echo 1 circuit found", "the port printed '1 circuit found', where only integers belong"),
        (r"printf '\377\033[2J\n1 0\n'", r"the port printed '�\x1b[2J'"),
        ("echo 1 2.0; echo 1 0", "the port printed '1 2.0'"),
        ("true", "the port's last line must hold NC and NB, but is ''"),
        ("echo 1; echo 1 0", "circuit 1: fortran gives none, the port gives 1\n"),
        ("exec sleep 100 >&- 2>&-", "the port gave no answer in 0.5 s, and was killed"),
    ],
)
def test_misbehaviour_is_a_difference(script, message):
    status, out, _ = with_script(script, "--time-limit", 0.5 if "sleep" in script else PATIENCE, "--limit", 1)
    assert status == 1
    assert message in out


def test_a_hang_is_shrunk_and_leaves_no_process(tmp_path):
    script = f"read n; [ $n -lt 3 ] && exit; sleep 100 & echo $$ $! >> {tmp_path}/pids; wait"
    status, out, _ = with_script(script, "--time-limit", 0.3, "--limit", 1, graph="1 2\n2 3\n3 4\n4 1\n")
    assert (status, "3 vertices and 0 arcs" in out) == (1, True)
    pids = list(map(int, (tmp_path / "pids").read_text().split()))
    assert not any(map(psutil.pid_exists, pids[::2]))
    assert all(map(has_ended, pids[1::2]))


def test_ctrl_c_kills_the_port(tmp_path):
    script = f"echo $$ > {tmp_path}/pid; kill -INT $PPID; exec sleep 100"
    with pyhc_process("compare", "--port", shlex.join(["sh", "-c", script])) as process:
        assert process.wait(PATIENCE) == 128 + signal.SIGINT
    assert has_ended(int((tmp_path / "pid").read_text()))


def test_ctrl_c_just_as_the_port_starts_kills_it_too(monkeypatch):
    started = []

    def start(*arguments, **options):
        started.append(subprocess.Popen(*arguments, **options))
        signal.raise_signal(signal.SIGINT)
        return started[0]

    monkeypatch.setattr("pyhc.differential.running.Popen", start)
    assert pyhc_command("compare", "--port", "sleep 100").status == 130
    assert started[0].wait(PATIENCE) == -signal.SIGKILL


def test_there_is_no_shell(tmp_path):
    assert "1 0 > " in pyhc_command("compare", "--port", f"echo 1 0 > {tmp_path}/made", "--graphs", 1).out
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--port", "./no-such-port"], "cannot run the port ./no-such-port: No such file"),
        (["--port", __file__], "Permission denied"),
        (["--port", " "], "expected a program"),
        (["--port", "'open"], "quotes closed"),
        (["--port", "true", "--backend", "fast"], "fortran or python"),
    ],
)
def test_bad_usage(flags, message):
    status, out, err = pyhc_command("compare", *flags)
    assert (status, out) == (2, "")
    assert message in err
