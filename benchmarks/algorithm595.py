"""The cost of the two Algorithm 595 backends, and the memory that listing takes.

python benchmarks/algorithm595.py [FOLDER]     (instruction counts need gfortran and valgrind)
"""

from __future__ import annotations

import argparse
import re
import subprocess
import tempfile
from collections import deque
from pathlib import Path

from measure import in_new_process, print_table, timed

import pyhc
from pyhc.generators import complete

ROOT = Path(__file__).resolve().parents[1]
PUBLISHED_INSTRUCTIONS = 2.60e9  # for random-60.arcs: x86-64, gfortran 12 -O2, callgrind


def hc_instructions(graph: pyhc.Graph) -> int:
    """Instructions that HC executes to find all circuits, when called from Fortran."""
    starts, heads, _ = graph._adjacency
    call = [len(starts) - 1, len(starts), len(heads), -1, -1, -1], [*starts, *(heads + 1)]
    sources = [*(ROOT / "fortran" / "alg595").glob("*.f"), ROOT / "tests/algorithm595/drivers/call_hc.f90"]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["gfortran", "-O2", *sources, "-o", "call_hc"], cwd=folder, check=True)
        report = subprocess.run(
            ["valgrind", "--tool=callgrind", "--toggle-collect=hc_", "./call_hc"],
            input="".join(" ".join(map(str, line)) + "\n" for line in call),
            cwd=folder,
            capture_output=True,
            text=True,
            check=True,
        )
    return int(re.findall(r"Collected : (\d+)", report.stderr)[0])


def list_circuits(backend: str, how_many: int) -> None:
    deque(pyhc.circuits(complete(12), max_circuits=how_many, backend=backend), maxlen=0)


def memory_row(backend: str) -> list[str]:
    few, many = (in_new_process(list_circuits, backend, how_many)[1] for how_many in (10**4, 10**7))
    return [backend, f"{few / 1e6:.1f} MB", f"{many / 1e6:.1f} MB", f"{many / few:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "benchmarks" / "graphs")
    graph = pyhc.read(parser.parse_args().folder / "random-60.arcs")

    instructions = hc_instructions(graph)
    fortran, fortran_count = timed(lambda: pyhc.count_circuits(graph, backend="fortran"), 5)
    python, python_count = timed(lambda: pyhc.count_circuits(graph, backend="python"), 3)
    assert fortran_count == python_count
    print_table(
        ["All circuits of random-60.arcs", "Measured", "Against", "Ratio"],
        [
            [
                "Instructions in HC",
                f"{instructions / 1e9:.2f} billion",
                f"published program, {PUBLISHED_INSTRUCTIONS / 1e9:.2f} billion",
                f"{instructions / PUBLISHED_INSTRUCTIONS:.2f}",
            ],
            [
                "Python backend",
                f"{python:.2f} s",
                f"Fortran backend, {fortran:.2f} s",
                f"{python / fortran:.1f}",
            ],
        ],
    )
    print_table(
        ["Peak memory when listing", "10,000 circuits", "10,000,000 circuits", "Ratio"],
        map(memory_row, ["fast", "fortran", "python"]),
    )


if __name__ == "__main__":
    main()
