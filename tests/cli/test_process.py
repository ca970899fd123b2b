"""What only a real process shows: signals, pipes, terminals and imports."""

import os
import pty
import re
import signal
import subprocess
import sys

import numpy as np
import pytest

from pyhc.generators import complete, knight

from support import BACKENDS
from support.command import PATIENCE, dimacs, pyhc_process, read_until


@pytest.fixture
def endless(tmp_path):
    file = tmp_path / "complete.gr"
    file.write_text(dimacs(complete(40)))
    return file


@pytest.fixture
def terminal():
    screen, device = pty.openpty()
    yield screen, device
    os.close(screen)
    os.close(device)


@pytest.mark.parametrize("backend", BACKENDS)
def test_ctrl_c_is_quiet_and_leaves_whole_lines_even_in_a_full_pipe(endless, backend):
    with pyhc_process("list", endless, "--backend", backend, bufsize=0) as process:
        start = read_until(process.stdout.fileno(), b"\n")
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130
        rest, err = process.communicate()
    *lines, unfinished = (start + rest).split(b"\n")
    assert unfinished == b""
    assert all(sorted(map(int, line.split())) == list(range(1, 41)) for line in lines)
    assert err.count(b"\n") == 1  # what was read


def test_a_closed_pipe_is_quiet(endless):
    with pyhc_process("list", endless) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.wait(PATIENCE) == 141
        assert process.stderr.read().count(b"\n") == 1


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs Linux's full device")
def test_a_full_disk_is_an_error(endless):
    with open("/dev/full", "wb") as full, pyhc_process("find", endless, stdout=full) as process:
        assert process.wait(PATIENCE) == 2
        assert process.stderr.read().endswith(b"No space left on device\n")


def test_a_tour_sent_to_standard_output_does_not_replace_a_log(endless, tmp_path):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with log.open("ab") as end, pyhc_process("find", endless, "--tour", "/dev/stdout", stdout=end) as process:
        assert process.wait(PATIENCE) == 0
    assert log.read_text().startswith("earlier\n")
    assert log.read_text().endswith("EOF\n")


def test_a_terminal_shows_progress_and_ctrl_c_wipes_it(endless, terminal):
    screen, device = terminal
    with pyhc_process("count", endless, "--backend", "fortran", stderr=device) as process:
        shown = read_until(screen, b" backtracks")
        process.send_signal(signal.SIGINT)
        assert (process.wait(PATIENCE), process.stdout.read()) == (130, b"")
    os.write(device, b"$")
    shown += read_until(screen, b"$")
    assert b"searching" in shown
    *_, last_progress, blanks, prompt = shown.split(b"\r")
    assert (blanks.strip(), prompt) == (b"", b"$")
    assert len(blanks) >= len(last_progress)


def test_a_terminal_shows_the_gap_and_ctrl_c_prints_the_best_so_far(tmp_path, terminal):
    screen, device = terminal
    np.savetxt(file := tmp_path / "stops.txt", np.random.default_rng(1).random((5000, 2)))
    with pyhc_process("cheapest", file, "--output", tmp_path / "route.csv", stderr=device) as process:
        shown = read_until(screen, b"Ctrl-C prints the best so far")
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate(timeout=PATIENCE)
    assert re.search(rb"cost [\d.]+, bound [\d.]+, gap [\d.]+%", shown)
    assert (process.returncode, len(set(out.split()))) == (130, 5000)
    assert len((tmp_path / "route.csv").read_text().splitlines()) == 5001


def test_a_pipe_shows_no_progress(tmp_path):
    (tmp_path / "knight.col").write_text(dimacs(knight(8, 8)))
    with pyhc_process(
        "count", tmp_path / "knight.col", "--backend", "fortran", "--time-limit", 1.4
    ) as process:
        _, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, err.count(b"\n"), err.count(b"\r")) == (3, 2, 0)


def test_results_are_utf_8_in_any_locale():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    with pyhc_process("find", "-", "--path", stdin=subprocess.PIPE, env=environment) as process:
        assert process.communicate("Zürich 東京\n".encode(), PATIENCE)[0].decode() == "Zürich 東京\n"


def test_a_small_search_loads_no_heavy_library():
    script = "import sys, pyhc.cli; pyhc.cli.main(['find', '-']); print(*sys.modules)"
    out = subprocess.check_output([sys.executable, "-P", "-c", script], input="1 2\n2 3\n3 1\n", text=True)
    circuit, modules = out.splitlines()
    assert sorted(circuit.split()) == ["1", "2", "3"]
    assert not {"scipy", "networkx", "matplotlib", "pysat", "dask", "psutil"} & set(modules.split())
