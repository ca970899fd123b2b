"""Start-up, ``pyhc filter`` and ``pyhc list``, each beside its yardstick.

    python benchmarks/command_line.py GRAPHS

GRAPHS is the folder of graphs that holds ``enumeration/``. Needs nauty. An editable
install checks its build at every import, so the commands run in a regular install made for the occasion.
"""

from __future__ import annotations

import argparse
import os
import resource
import shutil
import subprocess
import sys
import sysconfig
import time
import venv
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy
from measure import print_table

Command = Sequence[str | Path]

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
        # Meson and Ninja are beside the running interpreter, whose environment need not be activated.
        tools = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
        subprocess.run(
            [self.python, "-m", "pip", "install", *flags, source], check=True, cwd=folder, env=tools
        )

    def cost(self, command: Command) -> Cost:
        (self.folder / "output").unlink(missing_ok=True)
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


def rows(install: Install, graphs: Path) -> Iterator[list[str]]:
    python, pyhc = install.python, install.pyhc
    small = graphs / "enumeration/random-60.arcs"
    times = install.side_by_side([python, "-c", "import numpy"], [pyhc, "find", small], repeats=21)
    yield [f"`pyhc find {small.name}`", '`python -c "import numpy"`', *times]

    rich = graphs / "enumeration/random-50.arcs"
    times = install.side_by_side([python, "-c", LIST_IN_BATCHES, rich], [pyhc, "list", rich], repeats=3)
    work = f"`pyhc list {rich.name}`, {install.lines_printed():,} lines to a file"
    yield [work, "`circuit_batches`, printing nothing", *times]


def stream_rows(install: Install) -> Iterator[list[str]]:
    stream, one_core = install.folder / "graphs", [install.pyhc, "filter", "--jobs", "1"]
    geng = [_nauty("geng"), "-q", "10"]
    subprocess.run([*geng, stream], check=True)
    for flags, lines in ([], 9_305_118), (["--is", "hypohamiltonian"], 1):
        times = install.side_by_side(geng, [*one_core, *flags, stream], repeats=3)
        assert install.lines_printed() == lines
        yield [
            f"`{' '.join(['pyhc filter --jobs 1', *flags])}`, all graphs on 10 vertices",
            "`geng` writing them",
            *times,
        ]
    times = install.side_by_side(
        [*one_core, stream], [install.pyhc, "filter", "--jobs", "2", stream], repeats=7
    )
    yield ["`pyhc filter --jobs 2`, the same graphs", "`--jobs 1`", *times]

    for vertices, count in (20, 1_500_000), (100, 200_000):
        subprocess.run([_nauty("genrang"), "-q", "-r3", "-S1", str(vertices), str(count), stream], check=True)
        cubhamg = [_nauty("cubhamg"), stream]
        install.cost(cubhamg)
        without_a_circuit = install.lines_printed()
        times = install.side_by_side(cubhamg, [*one_core, "--none", stream], repeats=3)
        assert install.lines_printed() == without_a_circuit
        yield [
            f"`pyhc filter --jobs 1 --none`, {count:,} random cubic graphs on {vertices} vertices",
            "`cubhamg`",
            *times,
        ]


def _nauty(program: str) -> str:
    return (
        shutil.which(f"nauty-{program}") or shutil.which(program) or sys.exit(f"this needs nauty's {program}")
    )


def _processor_time_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("graphs", type=Path)
    arguments = parser.parse_args()
    with TemporaryDirectory() as folder:
        install = Install(Path(folder))
        print_table(
            ["Command", "Beside", "Seconds", "Its seconds", "Ratio", "Ratio of CPU time"],
            chain(rows(install, arguments.graphs.resolve()), stream_rows(install)),
        )


if __name__ == "__main__":
    main()
