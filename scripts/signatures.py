"""Writes an extension's signature file for f2py from its Fortran, so that each entry point is declared once.

    python signatures.py METHOD SIGNATURES ASSERTIONS SOURCE...

The entry points are the procedures in the method's own folder that are bound as ``pyhc_name``.
fortran/fast/shared/README.md says how a declaration becomes an argument in Python. f2py cannot read the
declarations itself, since it knows no derived types.
"""

import re
import sys
from dataclasses import dataclass
from itertools import pairwise, takewhile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))  # PYTHONSAFEPATH leaves it out
from layouts import BYTES_OF_KIND, Record, assertions, items, read_modules, statements_of

HEADING = re.compile(
    r"(?:pure )?(?:\w+\((?P<result>\w+)\) function|subroutine) \w+\((?P<arguments>.*?)\)"
    r'.* bind\(c, name="pyhc_(?P<name>\w+)"\).*'
)
DECLARATION = re.compile(r"\w+\((\w+)\)(.*) :: (.*)")
DIRECTIVE = re.compile(
    r"f2py (?:intent\((?P<intent>.*)\) (?P<names>.*)|longer (?P<longer>.*)|check (?P<check>.*))"
)
BOUND_BY_A_SIZE = re.compile(r"(?:\w+ \+ )?([a-z]\w*)(?: [+-] \d+)?")  # n, n - 1, or first + count - 1
NAME = re.compile(r"\b[a-z]\w*")


@dataclass
class Argument:
    kind: str
    intent: str  # f2py's
    is_value: bool
    bounds: list[tuple[str, str]]  # the lower and upper bound of each axis, in C's order
    may_be_longer: bool = False


class EntryPoint:
    def __init__(self, heading, statements, visible):
        self.name, self.result, self.visible = heading["name"], heading["result"], visible
        self.arguments = dict.fromkeys(items(heading["arguments"]))
        self.checks, self.sizes = [], {}
        for statement in takewhile(lambda text: "::" in text or text.startswith("f2py"), statements):
            if statement.startswith("f2py"):
                self._obey(DIRECTIVE.fullmatch(statement))
            elif declaration := DECLARATION.fullmatch(statement):
                self._declare(*declaration.groups())
        self.passed = [name for name, argument in self.arguments.items() if argument.intent.startswith("in")]
        # f2py takes the arguments in this order, and makes a check once it has all that the check names.
        self.order = [name for name in self.passed if self.arguments[name].is_value]
        for name in [name for name in self.passed if name not in self.order]:
            self.order.append(name)
            self._match_shape(name)
        self.order += [name for name in self.arguments if name not in self.order]

    def _declare(self, kind, attributes, entities):
        for name, _, shape in (entity.partition("(") for entity in items(entities)):
            if name not in self.arguments:
                continue
            is_value = "value" in attributes
            intent = "in" if is_value else re.search(r"intent\((\w+)\)", attributes)[1]
            axes = [axis.rpartition(":") for axis in items(shape[:-1])] if shape else []
            bounds = [(lower or "1", upper) for lower, _, upper in reversed(axes)]
            self.arguments[name] = argument = Argument(kind, intent, is_value, bounds)
            if isinstance(record := self.visible.get(kind), Record):
                argument.kind = f"int{8 * record.word}"
                bounds.append(("1", str(record.size // record.word)))

    def _obey(self, directive):
        if directive["check"]:
            self.checks.append(self._in_c(directive["check"]))
        elif directive["longer"]:
            for name in items(directive["longer"]):
                self.arguments[name].may_be_longer = True
        else:
            for name in items(directive["names"]):
                self.arguments[name].intent = directive["intent"]

    def _match_shape(self, name):
        """The first axis that a size bounds gives that size. Every other axis gets a check."""
        array = self.arguments[name]
        if array.intent == "inout" and not array.bounds:
            array.bounds = [("1", "1")]  # only an array can be changed in place
        for axis, (lower, upper) in enumerate(array.bounds):
            actual, extent = f"shape({name}, {axis})", self._extent(lower, upper)
            size = match[1] if (match := BOUND_BY_A_SIZE.fullmatch(upper)) else None
            if extent is None:
                continue
            if array.may_be_longer and axis == 0:
                self.checks.append(f"{actual} >= {extent}")
            elif size in self.passed:
                self.passed.remove(size)
                self.order.append(self.order.pop(self.order.index(size)))
                excess = re.sub(rf"\b{size}\b", "0", extent)
                self.sizes[size] = f"{actual} - ({excess})"
            else:
                self.checks.append(f"{actual} == {extent}")

    def _extent(self, lower, upper):
        """In C; or None if it takes a function or a record's field, which only the Fortran can evaluate."""
        end = upper.removesuffix(" - 1") if upper.endswith(" - 1") else f"{upper} + 1"
        extent = {"0": end, "1": upper}.get(lower, f"{end} - ({lower})")
        is_known = all(name in self.arguments or name in self.visible for name in NAME.findall(extent))
        return self._in_c(extent) if is_known else None

    def _in_c(self, expression):
        def element(match):
            offset, bounds = "0", self.arguments[match[1]].bounds
            for subscript, (lower, upper) in zip(reversed(items(match[2])), bounds, strict=True):
                offset = f"({offset}) * ({self._extent(lower, upper)}) + {subscript} - ({lower})"
            return f"{match[1]}[{offset}]"

        expression = re.sub(r"(\w+)\((.*?)\)", element, expression)
        return NAME.sub(
            lambda name: name[0] if name[0] in self.arguments else str(self.visible[name[0]]), expression
        )

    def signature(self):
        procedure = "function" if self.result else "subroutine"
        yield f"{procedure} {self.name}({', '.join(self.arguments)})"
        yield from (f"fortranname pyhc_{self.name}", f"intent(c) {self.name}", "threadsafe")
        if self.result:
            yield f"{f2py_type(self.result)} :: {self.name}"
        for name, argument in self.arguments.items():
            # To f2py, intent(c) is C's order for an array, and by value for a scalar.
            intent = "c, " * bool(argument.bounds or argument.is_value)
            intent += "hide" if name in self.sizes else argument.intent
            # It takes a stated extent of 0 for 1, so the checks compare the extents of what is passed.
            extents = ["*" if name in self.passed else self._extent(*axis) for axis in argument.bounds]
            shape = f"({', '.join(extents)})" if extents else ""
            value = f" = {self.sizes[name]}" if name in self.sizes else ""
            yield f"{f2py_type(argument.kind)}, intent({intent}) :: {name}{shape}{value}"
        yield from (f"depend({before}) {name}" for before, name in pairwise(self.order))
        for check in self.checks:
            last = max(self.arguments.keys() & NAME.findall(check), key=self.order.index)
            yield f"check({check}) {last}"
        yield f"end {procedure} {self.name}"


def f2py_type(kind):
    return f"{'real' if kind.startswith('real') else 'integer'}(kind={BYTES_OF_KIND[kind]})"


def entry_points(path, module):
    statements = statements_of(path)
    for place, statement in enumerate(statements):
        if "pyhc_" in statement:
            yield EntryPoint(HEADING.fullmatch(statement), statements[place + 1 :], module.visible)


def signatures(method, paths, modules):
    table = "\n".join(f'"{line};"' for module in modules.values() for line in module.table())
    lines = [f"python module _{method}", "interface"]
    lines += ["usercode '''", f'PyModule_AddStringConstant(m, "layouts",\n{table});', "'''"]
    for path in paths:
        if path.resolve().parent.name == method:
            for entry_point in entry_points(path, modules[path.stem]):
                lines += entry_point.signature()
    return "\n".join([*lines, "end interface", f"end python module _{method}", ""])


def write_if_changed(path, text):
    """So that a change to the Fortran rebuilds its wrapper only if a signature or a layout has changed."""
    if not path.exists() or path.read_text() != text:
        path.write_text(text)


def main(method, signature_file, assertion_file, *sources):
    paths = list(map(Path, sources))
    modules = read_modules(paths)
    write_if_changed(Path(signature_file), signatures(method, paths, modules))
    write_if_changed(Path(assertion_file), assertions(modules))


if __name__ == "__main__":
    main(*sys.argv[1:])
