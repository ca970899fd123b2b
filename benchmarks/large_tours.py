"""Tours through many points, beside LKH.

``python benchmarks/large_tours.py GRAPHS --lkh PYTHON`` takes about seven minutes. GRAPHS holds TSPLIB's
files in ``large/`` and ``weighted/``. PYTHON has ``elkai``, whose licence keeps it out of pyhc's own
environment. Each trial has a process of its own, and no time includes reading a file.
"""

from __future__ import annotations

import argparse
import gzip
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import pyhc

OPTIMA = {
    "pr2392": 378032,
    "fnl4461": 182566,
    "rl5915": 565530,
    "usa13509": 19982859,
    "d18512": 645238,
    "pla33810": 66048945,
    "pla85900": 142382641,
}
DIRECTED = ["ftv44", "ry48p", "ft70", "kro124p", "ftv170", "rbg323"]
LKH = """
import sys, time, elkai._elkai
parameters, problem = sys.argv[1], sys.stdin.read()
start = time.perf_counter()
tour = elkai._elkai.solve_problem(parameters, problem)
print([time.perf_counter() - start, tour])
"""


def lkh_settings(n: int, directed: bool) -> dict[str, object]:
    """The best that we know, by size. The default set-up is quadratic."""
    if directed:
        return {}
    settings = {"CANDIDATE_SET_TYPE": "DELAUNAY", "INITIAL_PERIOD": 100, "INITIAL_TOUR_ALGORITHM": "GREEDY"}
    if n > 10_000:
        settings |= {"CANDIDATE_SET_TYPE": "DELAUNAY PURE", "INITIAL_PERIOD": 50, "MOVE_TYPE": 3}
    if n > 15_000:
        settings |= {"CANDIDATE_SET_TYPE": "QUADRANT", "MAX_CANDIDATES": 6}
    return settings


def by_lkh(python: str, file: Path, seconds: float) -> tuple[float, float]:
    """Its tour's cost, and the time that it really took."""
    graph = pyhc.read(file)
    settings = {"RUNS": 1, "MAX_TRIALS": 10**8, "TIME_LIMIT": seconds, "TOTAL_TIME_LIMIT": seconds}
    settings |= lkh_settings(len(graph.vertices), graph.directed) | {"PROBLEM_FILE": ":stdin:"}
    text = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
    command = [python, "-c", LKH, "".join(f"{key} = {value}\n" for key, value in settings.items())]
    output = subprocess.run(command, input=text, capture_output=True, check=True).stdout
    taken, tour = json.loads(output.splitlines()[-1])
    labels = list(graph.vertices)
    return pyhc.tour_cost(graph, [labels[number - 1] for number in tour]), taken


def by_pyhc(source: object, seconds: float, jobs: int = 1) -> dict:
    command = [sys.executable, __file__, "--trial", str(source), str(seconds), str(jobs)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def trial(source: str, seconds: str, jobs: str) -> None:
    """The source is a file, or a number of random points in the unit square."""
    graph = pyhc.Graph.from_points(uniform(int(source))) if source.isdigit() else pyhc.read(source)
    start = time.perf_counter()
    best = pyhc.cheapest_circuit(graph, time_limit=float(seconds), jobs=int(jobs))
    facts = {"cost": best.cost, "bound": best.bound, "proved": best.is_optimal}
    print(json.dumps(facts | {"seconds": time.perf_counter() - start, "MB": peak_megabytes()}))


def peak_megabytes() -> float:
    """Linux's own figure starts afresh in a new program, where that of getrusage is inherited."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1000
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def uniform(n: int) -> np.ndarray:
    return np.random.default_rng(0).random((n, 2))


def clustered(n: int, clusters: int) -> np.ndarray:
    random = np.random.default_rng(0)
    return random.random((clusters, 2))[random.integers(0, clusters, n)] * 1e6 + random.normal(0, 1e4, (n, 2))


def gridded(n: int) -> np.ndarray:
    """A grid with two holes in every five places."""
    grid = np.indices((int((n / 0.6) ** 0.5) + 1,) * 2).reshape(2, -1).T
    return 1000.0 * np.random.default_rng(0).permutation(grid)[:n]


def points_file(file: Path, points: np.ndarray) -> Path:
    rows = "".join(f"{number} {x:.0f} {y:.0f}\n" for number, (x, y) in enumerate(points, 1))
    header = f"TYPE: TSP\nDIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    file.write_text(f"{header}{rows}EOF\n")
    return file


def travel_times_file(file: Path, n: int) -> Path:
    """Each way takes up to a tenth longer than the straight line."""
    points = 1e4 * uniform(n)
    times = np.hypot(*(points[:, None] - points).T) * np.random.default_rng(1).uniform(1, 1.1, (n, n))
    rows = "".join(" ".join(f"{each:.0f}" for each in row) + "\n" for row in times)
    header = f"TYPE: ATSP\nDIMENSION: {n}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    file.write_text(f"{header}EDGE_WEIGHT_SECTION\n{rows}EOF\n")
    return file


def find(folder: Path, name: str) -> Path:
    return next(file for part in ("large", "weighted") for file in (folder / part).glob(f"{name}.*"))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def above(cost: float, base: float) -> str:
    return f"{100 * (cost / base - 1):.3f}%"


def tours(folder: Path, lkh: str, scratch: Path) -> None:
    """Above the optimum; for our own points, above the best of the three tours."""
    heading("Instance", "pyhc, 10 s", "Two cores, 6 s", "LKH, 10 s", "pyhc's bound", "Memory", "Times taken")
    own = {"clustered20000": clustered(20_000, 200), "gridded20000": gridded(20_000)}
    for name in [*OPTIMA, *own]:
        file = points_file(scratch / f"{name}.tsp", own[name]) if name in own else find(folder, name)
        one, two, (peer, taken) = by_pyhc(file, 10), by_pyhc(file, 6, jobs=2), by_lkh(lkh, file, 10)
        costs = one["cost"], two["cost"], peer
        gaps = (above(cost, OPTIMA.get(name, min(costs))) for cost in (*costs, one["bound"]))
        row(name, *gaps, f"{one['MB']:.0f} MB", f"{one['seconds']:.1f}, {two['seconds']:.1f}, {taken:.1f} s")


def million(*_: object) -> None:
    from scipy.spatial import KDTree

    n, start = 10**6, time.perf_counter()
    KDTree(points := uniform(n)).query(points, 9)
    scipy_seconds, usual = time.perf_counter() - start, 0.7124 * n**0.5
    heading("A million points, two cores", "Above 0.7124 sqrt(n)", "Time taken", "Memory")
    for title, seconds in (f"5 times KDTree's {scipy_seconds:.1f} s", 5 * scipy_seconds), ("60 s", 60):
        result = by_pyhc(n, seconds, jobs=2)
        row(title, above(result["cost"], usual), f"{result['seconds']:.1f} s", f"{result['MB']:.0f} MB")


def proofs(folder: Path, *_: object) -> None:
    heading("Proof", "Time", "Gap left")
    for name, seconds in ("d657", 15), ("pr2392", 40):
        result = by_pyhc(find(folder, name), seconds)
        row(
            name,
            f"{result['seconds']:.1f} s",
            "none" if result["proved"] else above(result["cost"], result["bound"]),
        )


def matrices(folder: Path, lkh: str, scratch: Path) -> None:
    heading("Directed, 2 s", "pyhc", "LKH")
    for file in travel_times_file(scratch / "times300.atsp", 300), *(find(folder, name) for name in DIRECTED):
        result = by_pyhc(file, 2)
        proof = f", proved in {result['seconds']:.1f} s" if result["proved"] else ""
        row(file.name.split(".")[0], f"{result['cost']}{proof}", by_lkh(lkh, file, 2)[0])


def shapes(*_: object) -> None:
    from scipy.spatial import Delaunay, KDTree

    points = clustered(2000, 25)
    whole = pyhc.cheapest_circuit(pyhc.Graph.from_points(points), time_limit=2)
    near, triangles = KDTree(points).query(points, 9)[1], Delaunay(points).simplices
    tails = np.r_[near[:, :1].repeat(8), triangles.ravel(), whole.tour]
    heads = np.r_[near[:, 1:].ravel(), np.roll(triangles, 1, axis=1).ravel(), np.roll(whole.tour, 1)]
    weights = np.hypot(*(points[tails] - points[heads]).T)
    sparse = pyhc.Graph.from_edges(np.c_[tails, heads], range(len(points)), weights=weights)
    heading("Other work", "Result")
    cost = pyhc.cheapest_circuit(sparse, time_limit=4).cost
    row("A sparse graph of clusters, 4 s", f"{above(cost, whole.cost)} above the complete graph's tour")
    ends = uniform(50_000).repeat(2, axis=0) + np.random.default_rng(1).normal(0, 0.01, (100_000, 2))
    strokes = [(end, end + 1) for end in range(0, len(ends), 2)]
    best = pyhc.cheapest_path(pyhc.Graph.from_points(ends), required=strokes, time_limit=10)
    row("50,000 strokes, 10 s", f"{above(best.cost, best.bound)} above its bound")


def main() -> None:
    if sys.argv[1:2] == ["--trial"]:
        trial(*sys.argv[2:])
        return
    tables = {table.__name__: table for table in (tours, million, proofs, matrices, shapes)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path)
    parser.add_argument("--lkh", required=True, metavar="PYTHON")
    parser.add_argument("--tables", nargs="+", choices=tables, default=list(tables))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.tables:
            tables[name](arguments.graphs, arguments.lkh, Path(scratch))


if __name__ == "__main__":
    main()
