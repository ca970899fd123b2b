"""The table of commands, and the parser made from it.

A command is the module of its name in `pyhc.cli`, with DESCRIPTION, EXAMPLES, ``add_flags`` and ``run``.
"""

from __future__ import annotations

import sys
from argparse import (
    Action,
    ArgumentParser,
    Namespace,
    RawDescriptionHelpFormatter,
)
from collections.abc import Container, Sequence
from importlib import import_module
from typing import Any, NoReturn

from pyhc.backends import BACKEND_NAMES, built_backend
from pyhc.cli.shared.exits import Exit

COMMANDS = {
    "find": "find one circuit, or prove that there is none",
    "list": "print every circuit",
    "count": "count the circuits exactly",
    "random": "draw circuits at random, each as likely as any other",
    "cheapest": "find the cheapest round trip or path through stops or a graph",
    "longest": "find the cycle through the most vertices",
    "verify": "check a tour, and name its first fault",
    "trace": "watch Algorithm 595 search",
    "compare": "run the backends side by side, or test a port of Algorithm 595",
    "filter": "pass on the graphs of a stream that have a circuit",
}

EPILOGUE = """\
examples:
  pyhc find alb1000.hcp                    one circuit, as a line of labels
  pyhc find roads.csv --undirected --from Oslo --plot route.png
  pyhc list graph.arcs --limit 10 --json
  pyhc count board.col.gz --jobs 4
  pyhc random family.csv --seed 7
  pyhc cheapest stops.csv --output route.gpx
  pyhc find graph.dot | pyhc verify graph.dot -
  nauty-geng 8 | pyhc filter | wc -l

exit status:
  0 found or done           1 provably none, or a check failed
  2 bad input or usage      3 a limit cut the search short

`pyhc COMMAND --help` shows a command's options."""

_FAST_OPTIONS = ("method", "jobs", "scheduler", "memory_limit", "seed")


def build_parser(wanted: Container[str] = COMMANDS) -> ArgumentParser:
    """Only the commands that are wanted get their flags, so that the others need not load."""
    parser = _Parser(
        prog="pyhc",
        description="Find, list, count, sample and optimise Hamiltonian circuits and paths.",
        epilog=EPILOGUE,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and the backends built")
    commands = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = commands.add_parser(name, help=summary)
        if name in wanted:
            command = import_module(f"pyhc.cli.{name}")
            subparser.description, subparser.epilog = command.DESCRIPTION, command.EXAMPLES
            subparser.set_defaults(run=command.run)
            command.add_flags(subparser)
            subparser.add_argument(
                "--verbose", action="store_true", help="tell what presolve and each method did"
            )
    return parser


def parse(argv: Sequence[str] | None) -> Namespace:
    parser = build_parser(sys.argv[1:] if argv is None else argv)
    arguments = parser.parse_args(argv)
    if arguments.command is None:
        parser.print_help(sys.stderr)
        parser.exit(Exit.BAD_INPUT)
    if "method" in arguments and arguments.backend not in (None, "fast"):
        for name in _FAST_OPTIONS:
            if getattr(arguments, name) is not None:
                flag = "--" + name.replace("_", "-")
                parser.error(f"{flag} is an option of the fast backend, not of --backend {arguments.backend}")
    return arguments


class _Parser(ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would stop working when a flag is added.
        super().__init__(formatter_class=RawDescriptionHelpFormatter, allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(Exit.BAD_INPUT, f"{self.prog}: {message} (for usage, see {self.prog} --help)\n")


class _Version(Action):
    def __call__(self, parser: ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"pyhc {version('pyhc')} (backends: {', '.join(filter(built_backend, BACKEND_NAMES))})")
        parser.exit()
