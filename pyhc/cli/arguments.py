"""The subcommands and their flags."""

from __future__ import annotations

import sys
from argparse import (
    SUPPRESS,
    Action,
    ArgumentParser,
    BooleanOptionalAction,
    Namespace,
    RawDescriptionHelpFormatter,
)
from collections.abc import Sequence
from typing import Any, NoReturn

from pyhc.backends import BACKEND_NAMES, built_backend
from pyhc.backends.protocol import Goal
from pyhc.cli import values
from pyhc.cli.exits import Exit
from pyhc.cli.help import COMMANDS, EPILOGUE
from pyhc.formats import FORMAT_NAMES

_FAST_OPTIONS = ("method", "jobs", "scheduler", "memory_limit", "seed")


def build_parser() -> ArgumentParser:
    parser = _Parser(
        prog="pyhc", description="Find, list and count Hamiltonian circuits and paths.", epilog=EPILOGUE
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and the backends built")
    commands = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")
    for name, add_flags in _FLAGS_OF.items():
        summary, description, examples = COMMANDS[name]
        add_flags(commands.add_parser(name, help=summary, description=description, epilog=examples))
    return parser


def parse(argv: Sequence[str] | None) -> Namespace:
    parser = build_parser()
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


def _find(parser: ArgumentParser) -> None:
    _add_input(parser)
    _add_search(parser, Goal.FIND)
    output = _add_output(parser, "print one object: status, backtracks, reason, circuit")
    output("--tour", metavar="FILE", type=values.output_file, help="also save the circuit as a TSPLIB tour")
    output("--plot", metavar="FILE", type=values.output_file, help="also draw it, in a .png, .svg or .pdf")


def _list(parser: ArgumentParser) -> None:
    _add_input(parser)
    _add_search(parser, Goal.LIST)
    output = _add_output(parser, "print each circuit as a JSON array")
    output("--limit", **_number(1, "stop after N circuits"))


def _count(parser: ArgumentParser) -> None:
    _add_input(parser)
    _add_search(parser, Goal.COUNT)
    _add_output(parser, "print one object: status, backtracks, reason, count")


def _verify(parser: ArgumentParser) -> None:
    _add_input(parser)
    parser.add_argument("tour", metavar="TOUR", help="a TSPLIB tour or a list of labels; - is standard input")
    _add_question(parser)
    _add_output(parser, "print one object: valid, reason")
    # Nothing is searched, but a script may pass every command the same shared options.
    parser.add_argument("--backend", "--time-limit", "--max-backtracks", dest="unused", help=SUPPRESS)


def _compare(parser: ArgumentParser) -> None:
    _add_input(parser, without_file="seeded random graphs")
    add = parser.add_argument_group("comparison").add_argument
    add("--backend", action="append", choices=BACKEND_NAMES, help="repeatable; default: all that are built")
    add("--limit", **_number(1, "circuits to compare on each graph", default=100_000))
    _add_limits(add, seconds=20)
    add("--graphs", **_number(1, "how many random graphs, without FILE", default=200))
    add("--seed", **_number(0, "which random graphs", default=0))
    _add_output(parser, "print one object: agree, difference, backends, status, graphs, count, backtracks")


def _filter(parser: ArgumentParser) -> None:
    _add_file(parser, ("graph6", "sparse6", "digraph6"), without_file="standard input")
    _add_search(parser, Goal.FIND)
    parser.add_argument("--none", action="store_true", help="pass on the graphs that have no circuit")


_FLAGS_OF = {
    "find": _find,
    "list": _list,
    "count": _count,
    "verify": _verify,
    "compare": _compare,
    "filter": _filter,
}


def _add_search(parser: ArgumentParser, goal: Goal) -> None:
    _add_question(parser)
    add = parser.add_argument_group("search").add_argument
    add("--backend", choices=BACKEND_NAMES, help="default: the best that is built")
    _add_limits(add)
    add = parser.add_argument_group("fast backend").add_argument
    add("--method", choices=_methods(goal), help="use only this method")
    add("--jobs", **_number(1, "work on N threads"))
    add("--scheduler", metavar="ADDRESS", type=values.not_blank, help="work on a running Dask cluster")
    add(
        "--memory-limit", metavar="SIZE", type=values.size_in_bytes, help="for its tables, such as 500M or 4G"
    )
    add("--seed", **_number(0, "with --jobs 1, a seed fixes the circuit found"))


def _methods(goal: Goal) -> list[str] | None:
    if built_backend("fast") is None:
        return None  # the command still works, and any method leads to the message that says why not
    from pyhc.fast.methods import methods_for

    return methods_for(goal)


def _add_input(parser: ArgumentParser, without_file: str = "") -> None:
    group = _add_file(parser, FORMAT_NAMES, without_file)
    header_help = "whether a table starts with a header row"
    group.add_argument("--header", action=BooleanOptionalAction, help=header_help)
    group.add_argument("--columns", metavar=("TAIL", "HEAD"), nargs=2, help="by heading, or by number from 1")
    group.add_argument(
        "--encoding", metavar="NAME", type=values.not_blank, help="of the text, such as cp1251"
    )


def _add_file(parser: ArgumentParser, formats: Sequence[str], without_file: str) -> Any:
    parser.add_argument(
        "file",
        metavar="FILE",
        type=values.not_blank,
        nargs="?" if without_file else None,
        help=f"default: {without_file}" if without_file else "the graph; - is standard input",
    )
    group = parser.add_argument_group("reading")
    format_help = f"{', '.join(formats)}; default: told from the name and the content"
    group.add_argument("--format", metavar="NAME", type=str.lower, choices=formats, help=format_help)
    add = group.add_mutually_exclusive_group().add_argument
    add("--directed", action="store_const", const=True, help="read each pair as an arc, one way")
    add("--undirected", action="store_const", const=False, dest="directed", help="read each pair as an edge")
    return group


def _add_question(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("question").add_argument
    add("--path", action="store_true", help="Hamiltonian paths in place of circuits")
    add("--from", metavar="U", dest="source", help="paths that start at U")
    add("--to", metavar="V", dest="target", help="paths that end at V")
    add("--require", metavar=("U", "V"), nargs=2, action="append", help="use this arc or edge; repeatable")


def _add_limits(add: Any, seconds: float | None = None) -> None:
    time_help = "give up on a graph after this long" + (f"; default: {seconds}" if seconds else "")
    add("--time-limit", metavar="SECONDS", type=values.seconds, default=seconds, help=time_help)
    add("--max-backtracks", **_number(0, "give up after this many backtracks"))


def _add_output(parser: ArgumentParser, json_help: str) -> Any:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help=json_help)
    return add


def _number(least: int, purpose: str, default: int | None = None) -> dict[str, Any]:
    suffix = "" if default is None else f"; default: {default}"
    return {"metavar": "N", "type": values.at_least(least), "default": default, "help": purpose + suffix}
