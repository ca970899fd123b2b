"""Timing, memory and tables for the benchmark scripts."""

from __future__ import annotations

import multiprocessing
import random
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import pyhc

Answer = TypeVar("Answer")


def timed(work: Callable[[], Answer], repeats: int = 1) -> tuple[float, Answer]:
    """The shortest wall time of several runs, and the last run's answer."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), answer


def in_new_process(work: Callable[..., Answer], *arguments: Any) -> tuple[Answer, int]:
    """Call a module-level function in a fresh interpreter: its answer, and the peak resident bytes."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak_memory, work, *arguments).result()


def shuffled(graph: pyhc.Graph, seed: int = 0) -> pyhc.Graph:
    """The same graph with random numbers for labels and its arcs in random order."""
    shuffle = random.Random(seed).shuffle
    vertices = list(graph.vertices)
    shuffle(vertices)
    number = {vertex: position for position, vertex in enumerate(vertices)}
    arcs = [(number[tail], number[head]) for tail, head in graph.arcs]
    shuffle(arcs)
    return (pyhc.Graph.from_arcs if graph.directed else pyhc.Graph.from_edges)(arcs, range(len(vertices)))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print("\n| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def _with_peak_memory(work: Callable[..., Answer], *arguments: Any) -> tuple[Answer, int]:
    answer = work(*arguments)
    # Linux only: getrusage would report the parent's peak, which survives exec.
    kibibytes = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
    return answer, 1024 * int(kibibytes)
