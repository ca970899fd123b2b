"""``--output``, ``--tour`` and ``--plot``: the files in which a command also saves its one answer."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from pyhc.cli.shared import values
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.question import sought
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.result import Best, Circuit


def add_output_files(add: Callable[..., object]) -> None:
    add("--tour", metavar="FILE", type=values.output_file, help="also save the answer as a TSPLIB tour")
    add("--plot", metavar="FILE", type=values.output_file, help="also draw it, in a .png, .svg or .pdf")


def check_output_files(arguments: Namespace, graph: Graph | None = None) -> None:
    """Fail before the search, not after it."""
    if output := getattr(arguments, "output", None):
        from pyhc.output.routes import checked_route_format

        checked_route_format(output, graph)
    if arguments.tour:
        from pyhc.output.saving import check_writable

        check_writable(arguments.tour)
    if arguments.plot:
        from pyhc.output.drawing import checked_picture_format

        checked_picture_format(arguments.plot)
    use_of = {os.path.realpath(arguments.file): "the graph"}
    for flag in "--output", "--tour", "--plot", "--proof":
        file = getattr(arguments, flag.removeprefix("--"), None)
        if file and (use := use_of.setdefault(os.path.realpath(file), flag)) != flag:
            raise GraphError(f"{flag} would overwrite {file}, which is the file for {use}")


@contextmanager
def saving_output_files(
    arguments: Namespace, console: Console, graph: Graph, circuit: Circuit | None, best: Best | None = None
) -> Iterator[None]:
    """Save any answer after the block that prints it, even if nobody reads standard output."""
    try:
        yield
    finally:
        if circuit is not None:
            if best is not None and arguments.output:
                from pyhc.output.routes import write

                write(arguments.output, graph, best)
            _save(arguments, console, graph, circuit)


def _save(arguments: Namespace, console: Console, graph: Graph, circuit: Circuit) -> None:
    if arguments.tour:
        from pyhc.formats.tour import tour_text
        from pyhc.output.saving import save

        save(arguments.tour, tour_text(graph, circuit, os.path.basename(arguments.tour)).encode())
    if arguments.plot:
        from pyhc.output.drawing import draw_order

        order = np.array([graph._number_of[vertex] for vertex in circuit], np.int32)
        with console.progress(lambda: f"drawing {arguments.plot}"):
            draw_order(graph, order, arguments.plot, closed=sought(arguments) == "circuit")
