"""Start-up, ``pyhc filter`` and ``pyhc list``, each beside its yardstick.

    python benchmarks/command_line.py GRAPHS

GRAPHS is the folder of graphs that holds ``enumeration/``. Needs nauty's geng and networkx. An editable
install checks its build at every import, so the commands run in a regular install made for the occasion.
"""

from __future__ import annotations

import argparse
import resource
import shutil
import subprocess
import sys
import sysconfig
import time
import venv
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy
from measure import print_table

Command = Sequence[str | Path]

HAMILTONIAN_GRAPHS = {7: 383, 8: 6196, 9: 177083}  # OEIS A003216
PARSE_WITH_NETWORKX = (
    "import sys, networkx\nfor line in open(sys.argv[1], 'rb'): networkx.from_graph6_bytes(line.strip())"
)
LIST_IN_BATCHES = "import sys, pyhc.fast\nfor _ in pyhc.fast.circuit_batches(pyhc.read(sys.argv[1])): pass"


class Cost(NamedTuple):
    wall: float
    processor: float


class Install:
    """This checkout, installed in a new environment that borrows the libraries of the running one."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        venv.create(folder / "env", symlinks=True)
        self.python, self.pyhc = folder / "env/bin/python", folder / "env/bin/pyhc"
        libraries = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder / "env")}))
        (libraries / "borrowed.pth").write_text(f"{Path(numpy.__file__).parent.parent}\n")
        flags = "--quiet", "--no-deps", "--no-build-isolation", "--ignore-installed"
        source = Path(__file__).resolve().parent.parent
        subprocess.run([self.python, "-m", "pip", "install", *flags, source], check=True, cwd=folder)

    def cost(self, command: Command) -> Cost:
        with (self.folder / "output").open("wb") as output:
            wall, processor = time.perf_counter(), _processor_time_of_children()
            subprocess.run(command, stdout=output, stderr=subprocess.DEVNULL, check=True, cwd=self.folder)
            return Cost(time.perf_counter() - wall, _processor_time_of_children() - processor)

    def side_by_side(self, yardstick: Command, ours: Command, repeats: int) -> list[str]:
        """Both median times and their ratios, from runs that take turns."""
        turns = [(self.cost(yardstick), self.cost(ours)) for _ in range(repeats)]
        base, own = (Cost(*map(median, zip(*costs, strict=True))) for costs in zip(*turns, strict=True))
        ratios = own.wall / base.wall, own.processor / base.processor
        return [f"{own.wall:.3f}", f"{base.wall:.3f}", *(f"{ratio:.2f}" for ratio in ratios)]

    def lines_printed(self) -> int:
        return (self.folder / "output").read_bytes().count(b"\n")


def rows(install: Install, graphs: Path, vertex_count: int) -> Iterator[list[str]]:
    python, pyhc = install.python, install.pyhc
    small = graphs / "enumeration/random-60.arcs"
    times = install.side_by_side([python, "-c", "import numpy"], [pyhc, "find", small], repeats=21)
    yield [f"`pyhc find {small.name}`", '`python -c "import numpy"`', *times]

    stream = install.folder / "all.g6"
    geng = shutil.which("nauty-geng") or shutil.which("geng") or sys.exit("this needs nauty's geng")
    subprocess.run([geng, "-q", str(vertex_count), stream], check=True)
    times = install.side_by_side([python, "-c", PARSE_WITH_NETWORKX, stream], [pyhc, "filter", stream], 1)
    assert install.lines_printed() == HAMILTONIAN_GRAPHS[vertex_count]
    yield [f"`pyhc filter`, all graphs on {vertex_count} vertices", "networkx parsing them", *times]

    rich = graphs / "enumeration/random-50.arcs"
    times = install.side_by_side([python, "-c", LIST_IN_BATCHES, rich], [pyhc, "list", rich], repeats=3)
    work = f"`pyhc list {rich.name}`, {install.lines_printed():,} lines to a file"
    yield [work, "`circuit_batches`, printing nothing", *times]


def _processor_time_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("graphs", type=Path)
    parser.add_argument("--vertices", type=int, choices=HAMILTONIAN_GRAPHS, default=9, help="for the filter")
    arguments = parser.parse_args()
    with TemporaryDirectory() as folder:
        print_table(
            ["Command", "Beside", "Seconds", "Its seconds", "Ratio", "Ratio of CPU time"],
            rows(Install(Path(folder)), arguments.graphs.resolve(), arguments.vertices),
        )


if __name__ == "__main__":
    main()
