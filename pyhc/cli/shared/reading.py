"""Reads the graph that a command was given, and says what it was."""

from __future__ import annotations

from argparse import Namespace

from pyhc.cli.shared.console import Console
from pyhc.cli.shared.wording import counted
from pyhc.formats import Reading, read_one


def read_graph(arguments: Namespace, console: Console, *, needs_weights: bool = False) -> Reading:
    name = display_name(arguments.file)
    with console.progress(lambda: f"reading {name}", reading=arguments.file):
        reading = read_one(
            arguments.file,
            arguments.format,
            arguments.directed,
            header=arguments.header,
            columns=arguments.columns,
            encoding=arguments.encoding,
            weight=getattr(arguments, "weight", None),
            metric=arguments.metric,
            needs_weights=needs_weights,
        )
    console.say(f"read {name} as {reading.format}: {_describe(reading)}")
    for note in reading.notes:
        console.say(f"note: {note}")
    return reading


def display_name(file: str) -> str:
    return "standard input" if file == "-" else file


def _describe(reading: Reading) -> str:
    graph = reading.graph
    if (points := graph._points) is not None and not points.is_integral:
        unit = " in km" if points.metric == "haversine" else ""
        return f"{counted(len(graph._labels), 'stop')}, {points.metric} distances{unit}"
    noun, direction = ("arc", "directed") if graph.directed else ("edge", "undirected")
    facts = [
        counted(len(graph._labels), "vertex"),
        counted(graph._arc_count, noun),
        direction + (" (assumed)" if reading.direction_assumed else ""),
    ]
    if graph._required:
        facts.append(counted(len(graph._required), f"required {noun}"))
    if graph._before:
        facts.append(counted(len(graph._before), "precedence"))
    drops = (graph._loops_dropped, "loop"), (graph._repeats_dropped, "repeat")
    if dropped := [counted(number, kind) for number, kind in drops if number]:
        facts.append(f"{' and '.join(dropped)} dropped")
    return ", ".join(facts)
