"""The solver core, on the inputs of all the other benchmarks.

    python benchmarks/solver.py GRAPHS release --baseline PYTHON   beside the pyhc that PYTHON has
    python benchmarks/solver.py GRAPHS methods                     beside each method on its own
    python benchmarks/solver.py GRAPHS techniques                  with each technique switched off in turn
    python benchmarks/solver.py GRAPHS unproved                    the same, where no proof is in reach

Times are wall times in a process that has already loaded the methods; techniques are measured in ticks, which
no load on the machine changes. Each case is reported on standard error.
"""

from __future__ import annotations

import argparse
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path
from statistics import geometric_mean

from cases import Case, Trial, all_cases, metered, trials_in
from large_tours import clustered
from measure import print_table

import pyhc
from pyhc.backends.protocol import Goal
from pyhc.fast.methods import methods_for
from pyhc.fast.switches import TECHNIQUES_OF

LIMIT = 10.0
# The promise: with no method named, a call takes at most so many times the best method's time, plus so much.
FACTOR, ALLOWANCE = 3, 0.1
# Without a technique, a case is stopped after so many times its usual ticks, plus so many.
MOST_TICKS, MOST_SLOWDOWN, EXTRA_TICKS = 6e6, 3, 3e5
CALL_TICKS = 300  # about what a call takes besides its counted work

UNPROVED_TICKS = 4e6
UNPROVED = {
    "lin_kernighan": ("large/rl5915", "cost"),
    "alpha_nearness": ("large/rl5915", "cost"),
    "coarse_tours": ("clustered20000", "cost"),
    "tour_merging": ("large/fnl4461", "cost"),
    "cluster_steps": ("large/rl5915", "bound"),
    "order_search": ("sop/kro124p.3", "cost"),
}

Runner = Callable[..., Trial]


def groups_of(cases: dict[str, Case]) -> Iterator[tuple[str, list[str]]]:
    return ((group, list(names)) for group, names in groupby(cases, lambda name: name.split()[0]))


def note(*words: object) -> None:
    print(
        *(f"{word:.4f}" if isinstance(word, float) else word for word in words), file=sys.stderr, flush=True
    )


def release_rows(cases: dict[str, Case], now: Runner, then: Runner, rounds: int) -> Iterator[list[object]]:
    """The two take turns, and the best round counts. A case that is not answered counts as its limit."""
    for group, names in groups_of(cases):
        best = []
        for name in names:
            turns = [[run(name, time_limit=LIMIT) for run in (now, then)] for _ in range(rounds)]
            best.append([min(trials) for trials in zip(*turns, strict=True)])
            note(name, *(each.seconds for each in best[-1]))
        ours, theirs = zip(*best, strict=True)
        totals = [sum(each.seconds for each in side) for side in (ours, theirs)]
        answered = [f"{sum(each.is_answered for each in side)}" for side in (ours, theirs)]
        mean = geometric_mean(new.seconds / old.seconds for new, old in best)
        yield [
            group,
            len(names),
            *answered,
            *(f"{each:.3g}" for each in totals),
            f"{totals[0] / totals[1]:.2f}",
            f"{mean:.2f}",
        ]


def method_rows(cases: dict[str, Case], run: Runner) -> Iterator[list[object]]:
    """A method gets only the time in which it would break the promise."""
    for group, names in groups_of(cases):
        broken = []
        for name in names:
            goal, seconds = cases[name].goal, run(name, time_limit=LIMIT).seconds
            methods = ["search", "sat", "subsets"] if goal == "ORDER" else methods_for(Goal[goal])
            limit = (seconds - ALLOWANCE) / FACTOR
            trials = [(run(name, method=method, time_limit=limit), method) for method in methods if limit > 0]
            quick = [
                (each.seconds, method) for each, method in trials if each.is_answered and each.seconds < limit
            ]
            note(name, seconds, *min(quick, default=()))
            if quick:
                broken.append(
                    f"{name.split(None, 1)[1]}: {seconds:.2f} s, {min(quick)[1]} {min(quick)[0]:.2f} s"
                )
        yield [group, len(names), len(names) - len(broken), "; ".join(broken)]


def techniques_in(log: str) -> list[str]:
    """The rules that did something, the members that answered, and all that those members have within."""
    names = set(re.findall(r"(?m)(?<=^presolve: )\w+|^\w+(?= answered)", log))
    return [name for home, table in TECHNIQUES_OF.items() for name in table if names & {name, home}]


def technique_rows(cases: dict[str, Case], only: list[str] | None) -> Iterator[list[object]]:
    results = defaultdict(list)
    for name, case in cases.items():
        graph = case.build()
        usual = metered(case, graph, None, MOST_TICKS)
        for technique in (only or techniques_in(usual.log)) * usual.is_answered:
            budget = MOST_SLOWDOWN * usual.ticks + EXTRA_TICKS
            without = metered(case, graph, technique, budget)
            ticks = without.ticks if without.is_answered else budget
            slowdown = (ticks + CALL_TICKS) / (usual.ticks + CALL_TICKS)
            results[technique].append((slowdown, name, without.is_answered))
            note(technique, name, usual.ticks / 1e6, ticks / 1e6)
    for technique in (name for table in TECHNIQUES_OF.values() for name in table if name in results):
        ratios, _, answered = zip(*results[technique], strict=True)
        worst, name, is_answered = max(results[technique])
        most = f"{'' if is_answered else 'over '}{worst:.1f}x, {name}"
        yield [f"`{technique}`", len(ratios), answered.count(False), f"{geometric_mean(ratios):.2f}x", most]


def unproved_rows(graphs: Path) -> Iterator[list[object]]:
    """These techniques matter where no proof is in reach, so they are judged by what the same ticks give."""

    def build(pattern: str) -> pyhc.Graph:
        if pattern == "clustered20000":
            return pyhc.Graph.from_points(clustered(20_000, 200))
        return pyhc.read(next(graphs.glob(f"{pattern}.*")))

    for technique, (pattern, field) in UNPROVED.items():
        graph, results = build(pattern), []
        for without in None, technique:
            bests: list[pyhc.Best] = []
            ask = pyhc.cheapest_path if graph.before else pyhc.cheapest_circuit
            metered(Case("CHEAPEST", list, ask, {"progress": bests.append}), graph, without, UNPROVED_TICKS)
            results.append(getattr(bests[-1], field))
        yield [f"`{technique}`", f"{Path(pattern).name}: {field} {results[1] / results[0] - 1:+.2%}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("graphs", type=Path, help="the folder of other people's graphs")
    parser.add_argument("part", choices=["release", "methods", "techniques", "unproved"])
    parser.add_argument("--baseline", metavar="PYTHON", help="an interpreter with another release of pyhc")
    parser.add_argument("--cases", metavar="PATTERN", default="", help="only those whose name it matches")
    parser.add_argument("--techniques", nargs="+", help="these, on every case")
    parser.add_argument("--rounds", type=int, default=1)
    given = parser.parse_args()
    cases = {name: case for name, case in all_cases(given.graphs).items() if re.match(given.cases, name)}
    with trials_in(sys.executable, given.graphs) as run:
        if given.part == "release":
            header = [
                "Group",
                "Cases",
                "Answered",
                "By the baseline",
                "Seconds",
                "Its seconds",
                "Ratio",
                "Mean ratio",
            ]
            with trials_in(given.baseline, given.graphs) as then:
                print_table(header, release_rows(cases, run, then, given.rounds))
        elif given.part == "methods":
            print_table(["Group", "Cases", "Within the promise", "The others"], method_rows(cases, run))
        elif given.part == "unproved":
            print_table(["Technique", "Without it"], unproved_rows(given.graphs))
        else:
            header = ["Technique", "Cases", "Stopped without it", "Mean slowdown", "Greatest"]
            print_table(header, technique_rows(cases, given.techniques))


if __name__ == "__main__":
    main()
