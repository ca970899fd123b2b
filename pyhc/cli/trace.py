"""``pyhc trace``: Algorithm 595's search, an event a line."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Hashable

from pyhc.algorithm595.tracing import Event, Trace
from pyhc.backends.protocol import Reason
from pyhc.cli.shared import values
from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.flags import add_input, add_limits, add_output, number
from pyhc.cli.shared.labels import as_json, as_word
from pyhc.cli.shared.outputs import check_output_files
from pyhc.cli.shared.reading import read_graph
from pyhc.cli.shared.wording import LIMIT_FLAGS, counted, limit_reached

DESCRIPTION = "Print each event of Algorithm 595's search, indented by the number of branches above it."
EXAMPLES = """\
examples:
  pyhc trace graph.arcs --limit 1      as far as the first circuit
  pyhc trace graph.arcs --max-backtracks 20 --plot tree.png"""


def add_flags(parser: ArgumentParser) -> None:
    add_input(parser)
    add = parser.add_argument_group("search").add_argument
    add("--limit", **number(1, "stop after N circuits"))
    add_limits(add)
    add = add_output(parser, "print each event as an object: kind, arc, path, depth")
    add("--plot", metavar="FILE", type=values.output_file, help="draw the tree, in a .png, .svg or .pdf")
    parser.set_defaults(tour=None)


def run(arguments: Namespace, console: Console) -> Exit:
    check_output_files(arguments)
    trace = Trace(read_graph(arguments, console).graph)
    notes = trace.notes(arguments.limit, arguments.max_backtracks, arguments.time_limit)
    if arguments.plot:
        from pyhc.output.tree import draw_tree

        # The picture comes first, so that a refusal prints nothing, and a closed pipe loses nothing.
        notes = iter(draw_tree(notes, trace.labels, arguments.plot))
    for note in notes:
        event = trace.event(note)
        if arguments.json:
            console.print(as_json(event._asdict() | {"depth": note.depth}))
        else:
            console.print("  " * note.depth + _in_words(event, note.why, trace.labels))
    work = f"{counted(trace.count, 'circuit')}, {counted(trace.backtracks, 'backtrack')}"
    is_cut_short = trace.status in LIMIT_FLAGS
    console.say(f"{limit_reached(trace.status)}: {work}" if is_cut_short else work)
    return Exit.CUT_SHORT if is_cut_short else Exit.DONE


def _in_words(event: Event, why: Reason | None, labels: list[Hashable]) -> str:
    if why is not None:
        return f"{event.kind}: {why.text.format(*(as_word(labels[vertex]) for vertex in why.vertices))}"
    return f"{event.kind} " + (" -> " if event.arc else " ").join(map(as_word, event.arc or event.path))
