"""The groups of flags that several commands take."""

from __future__ import annotations

from argparse import (
    ArgumentParser,
    BooleanOptionalAction,
)
from collections.abc import Sequence
from typing import Any

from pyhc.backends import BACKEND_NAMES, built_backend
from pyhc.backends.protocol import Goal
from pyhc.cli.shared import values
from pyhc.formats import FORMAT_NAMES
from pyhc.metrics import METRICS


def add_search(parser: ArgumentParser, goal: Goal, *, has_classes: bool = False) -> None:
    add = add_question(parser)
    if goal is not Goal.LONGEST:
        add("--via", metavar="V", nargs="+", action="extend", help="paths that meet these in this order")
        at_help = "paths that have VERTEX at INDEX, counted from 0; repeatable"
        add("--at", metavar=("VERTEX", "INDEX"), nargs=2, action="append", help=at_help)
        add("--before", metavar=("A", "B"), nargs=2, action="append", help="meet A before B; repeatable")
    if has_classes:
        add(
            "--up-to-symmetry", action="store_true", help="one for each class under the graph's automorphisms"
        )
    add = parser.add_argument_group("search").add_argument
    add("--backend", choices=BACKEND_NAMES, help="default: the best that is built")
    walks_the_tree = goal in (Goal.FIND, Goal.LIST, Goal.COUNT)
    add_limits(add, backtracks=walks_the_tree)
    parser.set_defaults(max_backtracks=None, scheduler=None)
    add = parser.add_argument_group("fast backend").add_argument
    add("--method", choices=_methods(goal), help="use only this method")
    add("--jobs", **number(1, "work on N threads"))
    if walks_the_tree:
        add("--scheduler", metavar="ADDRESS", type=values.not_blank, help="work on a running Dask cluster")
    add(
        "--memory-limit", metavar="SIZE", type=values.size_in_bytes, help="for its tables, such as 500M or 4G"
    )
    seed_help = (
        "the same seed gives the same draws"
        if goal is Goal.DRAW
        else "with --jobs 1, a seed fixes the answer"
    )
    add("--seed", **number(0, seed_help))


def _methods(goal: Goal) -> list[str] | None:
    if built_backend("fast") is None:
        return None  # the command still works, and any method leads to the message that says why not
    from pyhc.fast.methods import methods_for

    return methods_for(goal)


def add_input(parser: ArgumentParser, without_file: str = "") -> None:
    group = add_file(parser, FORMAT_NAMES, without_file)
    header_help = "whether a table starts with a header row"
    group.add_argument("--header", action=BooleanOptionalAction, help=header_help)
    columns_help = "the ends of the arcs, or the coordinates; by heading, or by number from 1"
    group.add_argument("--columns", metavar=("ONE", "OTHER"), nargs=2, help=columns_help)
    group.add_argument(
        "--metric", choices=METRICS, help="of points; default: haversine for latitudes, else euclidean"
    )
    group.add_argument(
        "--encoding", metavar="NAME", type=values.not_blank, help="of the text, such as cp1251"
    )


def add_file(parser: ArgumentParser, formats: Sequence[str], without_file: str) -> Any:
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


def add_question(parser: ArgumentParser) -> Any:
    parser.set_defaults(via=None, at=None, before=None, up_to_symmetry=False, has_round_trips=False)
    add = parser.add_argument_group("question").add_argument
    add("--path", action="store_true", help="paths in place of circuits")
    add("--from", metavar="U", dest="source", help="paths that start at U")
    add("--to", metavar="V", dest="target", help="paths that end at V")
    add("--require", metavar=("U", "V"), nargs=2, action="append", help="use this arc or edge; repeatable")
    return add


def add_weight(parser: ArgumentParser) -> Any:
    add = parser.add_argument_group("weights").add_argument
    weight_help = "the column or attribute that holds them, where that is not evident"
    add("--weight", metavar="COLUMN", type=values.not_blank, help=weight_help)
    return add


def add_limits(add: Any, seconds: float | None = None, backtracks: bool = True) -> None:
    time_help = "give up on a graph after this long" + (f"; default: {seconds}" if seconds else "")
    add("--time-limit", metavar="SECONDS", type=values.seconds, default=seconds, help=time_help)
    if backtracks:
        add("--max-backtracks", **number(0, "give up after this many backtracks"))


def add_output(parser: ArgumentParser, json_help: str) -> Any:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help=json_help)
    return add


def number(least: int, purpose: str, default: int | None = None) -> dict[str, Any]:
    suffix = "" if default is None else f"; default: {default}"
    return {"metavar": "N", "type": values.at_least(least), "default": default, "help": purpose + suffix}
