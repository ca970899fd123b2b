"""Reads an extension's constants and record layouts from its Fortran, so that nothing else repeats them.

Every scalar integer parameter and every ``type, bind(c)`` of a module is read. signatures.py has the whole
table compiled into the extension as the string ``layouts``, from which `pyhc.fast.kernels` makes names.

The assertions are Fortran that compiles only if the compiler agrees with each value and size read here.
A type may have no padding, so its size also fixes the offset of each field. The checked build compiles them.
"""

import re
import sys
from typing import NamedTuple

BYTES_OF_KIND = {"int8": 1, "int32": 4, "int64": 8, "real32": 4, "real64": 8}
PARAMETERS = re.compile(r"integer(?:\(\w+\))?, parameter(?:, public)? :: (.*)")
RECORD = re.compile(r"type(?:, public)?, bind\(c\)(?:, public)? :: (\w+)")
FIELDS = re.compile(r"(?:integer|real|type)\((\w+)\) :: (.*)")
USE = re.compile(r"use (\w+), only: (.*)")


class Record(NamedTuple):
    """A derived type. Sizes are in bytes, and a word is its widest scalar."""

    word: int
    size: int
    fields: dict[str, tuple[int, int]]  # the offset and size of each


class Module:
    def __init__(self, name, statements, find_module):
        self.name = name
        self.own = {}  # parameters and records
        self.visible = {}  # those, and what it uses of other modules
        self.assertions = ["use kinds"]
        statements = iter(statements)
        for statement in statements:
            if use := USE.fullmatch(statement):
                self._use(find_module(use[1]), items(use[2]))
            elif parameters := PARAMETERS.fullmatch(statement):
                for item in items(parameters[1]):
                    self._add_parameter(*map(str.strip, item.split("=", 1)))
            elif record := RECORD.fullmatch(statement):
                self._add_record(record[1], list(iter(statements.__next__, f"end type {record[1]}")))
            elif statement == "contains":
                break

    def _use(self, module, names):
        for name in names:
            local, _, remote = (part.strip() for part in name.partition("=>"))
            if (remote or local) in module.visible:
                self.visible[local] = module.visible[remote or local]
                self.assertions.append(f"use {module.name}_layout, only: {name}")

    def _add_parameter(self, name, expression):
        """Arrays, and values that take more than arithmetic, stay private to the Fortran."""
        if name.isidentifier() and (value := self._value(expression)) is not None:
            self.own[name] = self.visible[name] = value
            self.assertions.append(f"integer(int64), parameter :: {name} = {expression}")
            self._assert(f"{name} == {value}_int64")

    def _add_record(self, name, declarations):
        fields, offset, word = {}, 0, 1
        for declaration in declarations:
            kind, entities = FIELDS.fullmatch(declaration).groups()
            alignment, size = self.visible[kind][:2] if kind in self.visible else [BYTES_OF_KIND[kind]] * 2
            word = max(word, alignment)
            for entity in items(entities):
                field, _, shape = entity.partition("=")[0].strip().partition("(")
                if offset % alignment:
                    sys.exit(f"{self.name}: padding would come before {name}%{field}")
                fields[field] = offset, size * self._element_count(shape[:-1])
                offset += fields[field][1]
        if offset % word:
            sys.exit(f"{self.name}: padding would follow {name}")
        self.own[name] = self.visible[name] = Record(word, offset, fields)
        self.assertions += [f"type, bind(c) :: {name}", *declarations, f"end type {name}"]
        self.assertions.append(f"type({name}) :: a_{name}")
        self._assert(f"storage_size(a_{name}) == {8 * offset}")

    def _element_count(self, shape):
        count = 1
        for extent in items(shape) if shape else []:
            lower, _, upper = extent.rpartition(":")
            count *= self._value(upper) - self._value(lower or "1") + 1
        return count

    def _value(self, expression):
        arithmetic = re.sub(r"(?<=\d)_int\d+", "", expression).replace("/", "//")
        names = re.findall(r"[a-z_]\w*", arithmetic)
        if "." in arithmetic or not all(isinstance(self.visible.get(name), int) for name in names):
            return None
        return eval(arithmetic, {}, self.visible)

    def _assert(self, condition):
        """A false condition divides by zero, which is an error in a constant expression."""
        name = f"assertion_{len(self.assertions)}"
        self.assertions.append(f"integer, parameter :: {name} = 1 / merge(1, 0, {condition})")

    def table(self):
        """Lines of ``module name value``, or ``module name word_bytes words field:first:end...``."""
        for name, value in self.own.items():
            if isinstance(value, Record):
                word = value.word
                places = (
                    f"{field}:{offset // word}:{(offset + size) // word}"
                    for field, (offset, size) in value.fields.items()
                    if offset % word == size % word == 0
                )
                yield f"{self.name} {name} {word} {value.size // word} {' '.join(places)}"
            else:
                yield f"{self.name} {name} {value}"


def items(text):
    """Split at the commas that are outside brackets."""
    found, depth = [""], 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if character == "," and not depth:
            found.append("")
        else:
            found[-1] += character
    return [item.strip() for item in found]


def statements_of(path):
    """Comments are dropped, but a directive is a statement that starts with ``f2py``."""
    text = re.sub(r"&\s*\n\s*", "", re.sub(r"!.*", "", path.read_text().replace("!f2py", "f2py")))
    return [line.strip() for line in text.splitlines() if line.strip()]


def read_modules(paths):
    """Each module comes after those that it uses. A module has its file's name."""
    path_of, modules = {path.stem: path for path in paths}, {}

    def find_module(name):
        if name not in modules:
            modules[name] = Module(name, statements_of(path_of[name]), find_module)
        return modules[name]

    for name in path_of:
        find_module(name)
    return modules


def assertions(modules):
    lines = []
    for name, module in modules.items():
        lines += [f"module {name}_layout", *module.assertions, f"end module {name}_layout"]
    # A line of Fortran may have 132 characters.
    return "".join("&\n&".join(re.findall(".{1,120}", line)) + "\n" for line in lines)
