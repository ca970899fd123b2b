"""``pyhc cheapest``: the round trip or path of least total weight."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from pyhc.backends.protocol import Goal
from pyhc.cli.shared import values
from pyhc.cli.shared.advice import direction_advice, revisit_advice
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import add_input, add_search, add_weight
from pyhc.cli.shared.labels import label_typed
from pyhc.cli.shared.optimising import add_best_output, optimise
from pyhc.cli.shared.outputs import check_output_files
from pyhc.cli.shared.question import order_of, path_ends, required_pairs, search_options, sought
from pyhc.cli.shared.reading import read_graph
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.graph.weights import NO_WEIGHTS
from pyhc.questions.optimum import Stopping
from pyhc.questions.options import numbered_ends
from pyhc.questions.trips import Trip, start_cheapest

DESCRIPTION = """\
Print the round trip of least total weight through some stops or a graph, and on standard error its cost
and bound. After a limit or Ctrl-C the best so far is printed. A limit then gives exit status 3."""
EXAMPLES = """\
examples:
  pyhc cheapest stops.csv --from Depot --to Depot --output route.gpx
  pyhc cheapest holes.drl --gap 2% --plot drill.png
  pyhc cheapest jobs.csv --from Depot --before Mill Shop
  pyhc cheapest roads.csv --undirected --weight km --revisit --stops Oslo Bergen Hamar
  pyhc cheapest pr2392.tsp --time-limit 10 --initial old.tour --tour best.tour"""


def add_flags(parser: ArgumentParser) -> None:
    add_input(parser)
    add_weight(parser)(
        "--maximize", action="store_true", help="seek the greatest total in place of the least"
    )
    add_search(parser, Goal.CHEAPEST)
    add = parser.add_argument_group("route").add_argument
    add("--revisit", action="store_true", help="let it pass a vertex more than once, as on roads")
    add("--stops", metavar="V", nargs="+", action="extend", help="with --revisit: meet only these")
    add("--gap", metavar="SHARE", type=values.share, help="stop once the bound is this near, such as 1%%")
    add("--initial", metavar="TOUR", type=values.not_blank, help="start from the tour or route in this file")
    add_best_output(parser)
    parser.set_defaults(has_round_trips=True)


def run(arguments: Namespace, console: Console) -> Exit:
    check_output_files(arguments)
    reading = read_graph(arguments, console, needs_weights=True)
    graph = reading.graph
    check_output_files(arguments, graph)
    if graph._points is None and graph._settled_weights() is NO_WEIGHTS:
        raise GraphError(
            "the graph has no weights. If a column or attribute holds them, name it with --weight; "
            "if the rows are coordinates, add --format points"
        )
    if graph._before and arguments.source is None:
        arguments.path = True  # precedences count from the start of a path
    trip, noun = _trip(arguments, graph), "walk" if arguments.revisit else f"Hamiltonian {sought(arguments)}"

    def advice() -> str:
        ends = numbered_ends(graph, path_ends(arguments, graph))
        direction = direction_advice(reading, ends, is_hamiltonian=not trip.revisit)
        is_plain = not (
            trip.revisit or trip.maximize or trip.via or trip.at or trip.before or arguments.require
        )
        return direction + (revisit_advice(reading) if is_plain else "")

    with search_options(arguments) as options:
        options["required"] = required_pairs(arguments, graph)
        optimum = start_cheapest(graph, "weight", trip, Stopping(arguments.gap), options)
        return optimise(arguments, console, graph, optimum, noun, "cost", advice)


def _trip(arguments: Namespace, graph: Graph) -> Trip:
    ends = path_ends(arguments, graph)
    start = None if arguments.source is None else label_typed(graph, arguments.source, "--from")
    initial = None
    if arguments.initial is not None:
        from pyhc.formats.tour import read_tour

        initial = read_tour(arguments.initial, graph, encoding=arguments.encoding)
    stops = arguments.stops and [label_typed(graph, stop, "--stops") for stop in arguments.stops]
    source, target = ends or (start, None)
    return Trip(
        ends is None,
        source,
        target,
        arguments.maximize,
        *order_of(arguments, graph),
        initial,
        arguments.revisit,
        stops,
    )
