"""Reads the facts of a logic program, with their ranges, pools and constants spelled out."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

from pyhc.formats.parsing.faults import Fault, TooLarge, check_size_at, shown

Fact = tuple[int, tuple[str, ...]]  # a line, and the arguments
Predicate = tuple[str, int]  # a name, and the number of arguments
Facts = dict[Predicate, list[Fact]]

_SPARE_FACTS = 1_000_000  # that ranges may stand for, beyond one for each character of the file
_QUOTED = r"""(?:"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')"""
_STATEMENT = re.compile(
    rf"""(?: \s++ | %\*(?:[^*]|\*(?!%))*+\*% | /\*(?:[^*]|\*(?!/))*+\*/ | (?:%(?!\*)|//|\#(?![a-z])).*+ )*+
         (?: (?P<name>[a-z]\w*+) (?:[ ]?\( (?P<arguments>(?:[^()"']|{_QUOTED}|\([^()]*+\))*+) \))?
             [ \t]*+ (?:\.|(?<=\))(?!\s*+:))
           | (?:\#(?:const|show|hide|program)|:-\s*+(?:dynamic|discontiguous))[^.]*+\.
           | (?P<other>.++) | \Z )""",
    re.VERBOSE,
)
_CONSTANT = re.compile(r"(?m)^[ \t]*+#const[ \t]++(\w++)[ \t]*+=[ \t]*+(-?\w++)[ \t]*+\.")
_ARGUMENT = re.compile(rf"""((?:{_QUOTED}|\([^()]*+\)|[^,;()"'])*+)([,;]|\Z)""")
_are_plain = re.compile(r"\w++(?:,\w++)*+").fullmatch
_is_atom = re.compile(r"-?[0-9]++(?:\.[0-9]++)?|[^\W\d]\w*+(?:\([\w\s,]*+\))?").fullmatch


def facts_in(source: str) -> Facts:
    constants = dict(_CONSTANT.findall(source))
    facts: Facts = defaultdict(list)
    room = limit = _SPARE_FACTS + len(source)
    for line, name, arguments in _statements(source):
        if not constants and _are_plain(arguments):
            terms = tuple(arguments.split(","))
            facts[name, len(terms)].append((line, terms))
            continue
        for choices in _tuples(arguments, constants, line) if arguments else [[]]:
            if (room := room - max(prod(map(len, choices)), *map(len, choices), 1)) < 0:
                raise TooLarge(line, f"the ranges stand for more facts than the limit of {limit:,}")
            spelled = product(*(map(str, values) for values in choices))
            facts[name, len(choices)] += ((line, terms) for terms in spelled)
    return {predicate: stated for predicate, stated in facts.items() if stated}


def _statements(source: str) -> Iterator[tuple[int, str, str]]:
    """The line, the name and the arguments of each fact."""
    line, at = 1, 0
    for match in _STATEMENT.finditer(source):
        if (start := match.start("name" if match["name"] else "other")) < 0:
            continue
        line, at = line + source.count("\n", at, start), start
        if other := match["other"]:
            kind = "a rule, which only a solver can work out" if ":-" in other else "no fact"
            raise Fault(line, f"{shown(other)} is {kind}: state the graph in facts such as 'arc(1,2).'")
        yield line, match["name"], match["arguments"] or ""


def _tuples(arguments: str, constants: dict[str, str], line: int) -> Iterator[list[Sequence[object]]]:
    """For each tuple between semicolons, the values that each of its arguments takes."""
    choices: list[Sequence[object]] = []
    at = 0
    while argument := _ARGUMENT.match(arguments, at):
        choices.append(_values(argument[1].strip(), constants, line))
        if argument[2] != ",":
            yield choices
            choices = []
        if not argument[2]:
            return
        at = argument.end()
    raise Fault(line, f"cannot read the arguments {shown(arguments)}")


def _values(term: str, constants: dict[str, str], line: int) -> Sequence[object]:
    if re.fullmatch(_QUOTED, term):
        return [term[1:-1]]
    if _is_atom(term):
        return ["".join(constants.get(term, term).split())]
    if re.fullmatch(r"\([\w\s,]++\)", term):
        parts = term[1:-1].replace(",", " ").split()
        return parts if len(parts) == 1 else [f"({', '.join(parts)})"]
    if re.fullmatch(r"\([\w\s;]++\)", term):
        return [constants.get(part, part) for part in term[1:-1].replace(";", " ").split()]
    bounds = [constants.get(bound.strip(), bound.strip()) for bound in term.split("..")]
    if len(bounds) != 2 or not all(re.fullmatch("-?[0-9]{1,30}", bound) for bound in bounds):
        raise Fault(line, f"{shown(term)} is no name, number or range such as 1..9")
    low, high = map(int, bounds)
    check_size_at(line, high - low + 1)
    return range(low, high + 1)
