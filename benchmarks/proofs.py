"""The size of proofs of none, and the time to make and check them: ``python benchmarks/proofs.py [FILE...]``.

Each FILE adds a row: for its one graph, or for all its graphs together, such as those of nauty's ``geng``.
Times are CPU times. Proving includes the search, and the check that pyhc makes before it writes a proof.
"""

from __future__ import annotations

import json
import sys
import tempfile
import time
import zipfile
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import networkx as nx
from measure import print_table

import pyhc

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.graphs import flower_snark, graphs_without_a_circuit, petersen


def cases() -> dict[str, object]:
    hard = graphs_without_a_circuit()
    return {
        "Six triangles and five hubs": hard["triangles"],
        "31x31 grid": hard["odd grid"],
        "8x10 grid with a handle": hard["grid with a handle"],
        "Knight, 4x20": hard["knight"],
        "Tutte graph": nx.tutte_graph(),
        **{f"GP({k}, 2)": petersen(k) for k in (47, 101)},
        **{f"Flower snark J{k}": flower_snark(k) for k in (9, 11, 13, 15)},
    }


def measured(graphs: Iterable[object], file: Path, time_limit: float) -> list[object]:
    kinds, total = Counter(), Counter()
    for graph in graphs:
        start = time.process_time()
        result = pyhc.solve(graph, proof=file, jobs=1, time_limit=time_limit)
        if result.circuits:
            continue
        proved = time.process_time()
        if result.status is not pyhc.Status.EXHAUSTED:
            return [f"none: {result.status.value}", "", "", "", f"{proved - start:.0f}", ""]
        assert pyhc.check_proof(graph, file)
        total.update(proving=proved - start, checking=time.process_time() - proved, size=file.stat().st_size)
        with zipfile.ZipFile(file) as archive:
            kinds[kind := json.loads(archive.read("proof.json"))["kind"]] += 1
            if kind == "refutation":
                total["cuts"] += archive.read("rules.txt").count(b"cut")
                total["steps"] += archive.read("refutation.drat").count(b"\n")
    return [
        ", ".join(
            f"{number:,} {kind}" if kinds.total() > 1 else kind for kind, number in kinds.most_common()
        ),
        *(f"{total[name]:,}" if total[name] else "" for name in ("cuts", "steps")),
        f"{total['size'] / 1000:,.1f}",
        *(
            f"{total[name]:.3f}" if total[name] < 1 else f"{total[name]:.1f}"
            for name in ("proving", "checking")
        ),
    ]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("files", metavar="FILE", nargs="*", type=Path)
    parser.add_argument("--time-limit", type=float, default=600, help="seconds for each graph")
    parser.add_argument("--only", default="", help="run the rows whose names hold this text")
    arguments = parser.parse_args()
    rows = {name: [graph] for name, graph in cases().items()}
    rows |= {path.name: pyhc.read_all(path) for path in arguments.files}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "none.zip"
        measured([petersen(5)], file, arguments.time_limit)  # loads the libraries
        print_table(
            ["Graph", "Proof", "Cuts", "Steps", "File, kB", "Proving, s", "Checking, s"],
            (
                [name, *measured(graphs, file, arguments.time_limit)]
                for name, graphs in rows.items()
                if arguments.only in name
            ),
        )


if __name__ == "__main__":
    main()
