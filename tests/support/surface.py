"""The public names, parameters and flags. ``python -m support.surface`` prints the record of a release."""

import inspect
import json
from argparse import _SubParsersAction
from importlib import import_module
from typing import Unpack, get_args, get_origin, get_type_hints

import pyhc
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.parser import build_parser

MODULES = ["pyhc", "pyhc.fast", "pyhc.fortran", "pyhc.python", "pyhc.generators"]


def parameters(function):
    """How each parameter may be given, and its default. A positional one also has its place."""
    described = {}
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind is each.VAR_KEYWORD:
            options = get_type_hints(function).get(each.name)
            if get_origin(options) is Unpack:
                described |= dict.fromkeys(sorted(get_args(options)[0].__optional_keys__), "keyword = None")
            continue
        way = "keyword" if each.kind is each.KEYWORD_ONLY else f"argument {place}"
        described[each.name] = way if each.default is each.empty else f"{way} = {each.default!r}"
    return described


def members(kind):
    owners = [base for base in kind.__mro__ if base.__module__.startswith("pyhc")]
    names = {name for owner in owners for name in [*vars(owner), *inspect.get_annotations(owner)]}
    return sorted(name for name in names if not name.startswith("_"))


def python_surface():
    surface = {}

    def add(path, thing):
        surface[path] = "name"
        if inspect.isfunction(thing):
            surface.update({f"{path}({name})": way for name, way in parameters(thing).items()})
        elif inspect.isclass(thing):
            for name in members(thing):
                add(f"{path}.{name}", getattr(thing, name, None))

    for module in map(import_module, MODULES):
        for name in module.__all__:
            add(f"{module.__name__}.{name}", getattr(module, name))
    for function, answer in (
        ("is_circuit", pyhc.is_circuit({0: [0]}, [0])),
        ("compare", pyhc.compare({0: [0]})),
        ("trace", next(pyhc.python.trace({0: [0]}))),
    ):
        surface |= {f"{function}'s answer.{name}": "name" for name in members(type(answer))}
    return surface


def command_surface():
    surface = {f"exit {status.name}": str(status.value) for status in Exit}

    def add(command, parser):
        positionals = [action for action in parser._actions if not action.option_strings]
        for action in parser._actions:
            flags = action.option_strings or [f"argument {positionals.index(action)}"]
            for flag in flags:
                surface[f"{command} {flag}"] = f"takes {1 if action.nargs is None else action.nargs}"
                surface.update({f"{command} {flag} {choice}": "choice" for choice in action.choices or ()})
            if isinstance(action, _SubParsersAction):
                for name, subparser in action.choices.items():
                    add(f"{command} {name}", subparser)

    add("pyhc", build_parser())
    return surface


def surface():
    return python_surface() | command_surface()


if __name__ == "__main__":
    print(json.dumps(surface(), indent=0))
