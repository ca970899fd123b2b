"""Reading speed beside networkx, and how it grows with the file.

python benchmarks/reading.py [FOLDER] [--arcs N]

The large files are generated. If a folder of graphs is given, the time to read all of it is shown too.
"""

from __future__ import annotations

import argparse
import contextlib
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from measure import in_new_process, print_table, timed

import pyhc

# The opening of each kind of file, and the pattern of its rows.
FILES = {
    "list.arcs": ("", "{} {}\n"),
    "dimacs.gr": ("p sp {n} {m}\n", "a {} {} 1\n"),
    "weighted.csv": ("from,to,weight\n", "{},{},0.5\n"),
    "tsplib.hcp": ("DIMENSION : {n}\nEDGE_DATA_SECTION\n", "{} {}\n"),
    "matrix.mtx": ("%%MatrixMarket matrix coordinate pattern general\n{n} {n} {m}\n", "{} {}\n"),
    "names.arcs": ("", "v{} v{}\n"),
    "arrows.txt": ("", "{} -> {}\n"),
    "facts.lp": ("vtx(1..{n}).\n", "arc({},{}).\n"),
}


def write(folder: Path, name: str, arc_count: int) -> Path:
    """Random arcs, four a vertex, in random order."""
    opening, row = FILES[name]
    n, random = arc_count // 4, np.random.default_rng(0)
    path = folder / f"{arc_count}-{name}"
    with path.open("w") as file:
        file.write(opening.format(n=n, m=arc_count))
        for done in range(0, arc_count, 100_000):
            tails, heads = random.integers(1, n + 1, (2, min(100_000, arc_count - done))).tolist()
            file.writelines(map(row.format, tails, heads))
    return path


def seconds_for(work: Callable[[], object], repeats: int = 3) -> float:
    return min(timed(work)[0] for _ in range(repeats))


def beside_networkx(folder: Path, arc_count: int) -> Iterator[list[str]]:
    paths = {name: write(folder, name, arc_count) for name in FILES}
    theirs = {
        name: seconds_for(partial(nx.read_edgelist, paths[name], create_using=nx.DiGraph), 2)
        for name in ("list.arcs", "names.arcs")
    }
    for name, path in paths.items():
        ours, yardstick = seconds_for(partial(pyhc.read, path)), theirs.get(name, theirs["list.arcs"])
        yield [name, f"{ours:.2f} s", f"{yardstick:.2f} s", f"{yardstick / ours:.1f}x"]


def seconds_to_read(path: Path) -> float:
    return seconds_for(partial(pyhc.read, path), 2)


def growth(folder: Path, arc_count: int) -> Iterator[list[str]]:
    for name in "list.arcs", "dimacs.gr":
        _, idle = in_new_process(seconds_to_read, write(folder, name, 8))
        (small_time, small_peak), (large_time, large_peak) = (
            in_new_process(seconds_to_read, write(folder, name, count))
            for count in (arc_count, 10 * arc_count)
        )
        small, large = (small_peak - idle) / 1e6, (large_peak - idle) / 1e6
        yield [
            name,
            f"{small_time:.2f} s, {large_time:.2f} s",
            f"{large_time / small_time:.1f}x",
            f"{small:.0f} MB, {large:.0f} MB",
            f"{large / small:.1f}x",
        ]


def graph6_stream(folder: Path) -> Iterator[list[str]]:
    if not (geng := shutil.which("nauty-geng") or shutil.which("geng")):
        print("nauty's geng is not installed, so there is no stream to time.")
        return
    path = folder / "all-on-8.g6"
    path.write_bytes(subprocess.check_output([geng, "-q", "8"]))
    lines = path.read_bytes().split()
    ours = seconds_for(lambda: sum(1 for _ in pyhc.read_all(path)))
    theirs = seconds_for(lambda: sum(1 for _ in map(nx.from_graph6_bytes, lines)))
    yield [f"{len(lines):,} on 8 vertices", f"{ours:.2f} s", f"{theirs:.2f} s", f"{theirs / ours:.1f}x"]


def read_folder(folder: Path) -> list[int]:
    """The number of graphs in each file that holds any."""
    counts = []
    for path in sorted(folder.rglob("*")):
        with contextlib.suppress(pyhc.GraphError):  # a README, a tour or a folder
            counts.append(sum(1 for _ in pyhc.read_all(path)))
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--arcs", type=int, default=1_000_000)
    arguments = parser.parse_args()
    arcs = arguments.arcs
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        print_table(
            [f"{arcs:,} arcs", "pyhc.read", "networkx.read_edgelist", "Speed-up"],
            beside_networkx(scratch, arcs),
        )
        print_table(
            [f"{arcs:,} and {10 * arcs:,} arcs", "Time", "Growth", "Memory", "Growth"], growth(scratch, arcs)
        )
        print_table(["Graphs in graph6", "pyhc", "networkx", "Speed-up"], graph6_stream(scratch))
    if arguments.folder:
        seconds, counts = timed(partial(read_folder, arguments.folder))
        print_table(["Files read", "Graphs", "Time"], [[len(counts), sum(counts), f"{seconds:.2f} s"]])


if __name__ == "__main__":
    main()
