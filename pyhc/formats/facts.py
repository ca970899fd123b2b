"""Facts, as Prolog and answer-set programs state a graph: ``vtx(1..9). arc(1,2).``"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from math import prod

from pyhc.formats.parsing.collector import Collector
from pyhc.formats.parsing.faults import Fault, TooLarge, check_size_at, shown
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import split_preamble, with_vertices
from pyhc.formats.parsing.weights import WeightColumn, column_of
from pyhc.formats.tables.columns import weight_among
from pyhc.formats.tables.rows import is_number
from pyhc.graph.limits import MAX_VERTICES

Fact = tuple[int, tuple[str, ...]]  # a line, and the arguments
Facts = dict[tuple[str, int], list[Fact]]  # by name and number of arguments

_QUOTED = r"""(?:"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')"""
_STATEMENT = re.compile(
    rf"""(?: \s++ | %\*(?:[^*]|\*(?!%))*+\*% | /\*(?:[^*]|\*(?!/))*+\*/ | (?:%(?!\*)|//|\#(?![a-z])).*+ )*+
         (?: (?P<name>[a-z]\w*+) (?:[ ]?\( (?P<arguments>(?:[^()"']|{_QUOTED}|\([^()]*+\))*+) \))?
             [ \t]*+ (?:\.|(?<=\))(?!\s*+:))
           | \#const\s++(?P<constant>\w++)\s*+=\s*+(?P<value>-?\w++)\s*+\.
           | (?:\#(?:show|hide|program)|:-\s*+(?:dynamic|discontiguous))[^.]*+\.
           | (?P<other>.++) | \Z )""",
    re.VERBOSE,
)
_PART = re.compile(rf"""((?:{_QUOTED}|\([^()]*+\)|[^,;()"'])*+)([,;]|\Z)""")
_is_simple = re.compile(r"[\w,]++").fullmatch
_is_term = re.compile(rf"{_QUOTED}|-?[0-9]++(?:\.[0-9]++)?|[a-z]\w*+(?:\([^()]*+\))?|[A-Z]\w*+").fullmatch
_is_arc_name = re.compile(
    r"(?i)(?:[duw]_?|(?:un)?directed_?)?(?:arc|edge)s?|e|link|road|adj|adjacent|connected"
).fullmatch
_is_vertex_name = re.compile(r"(?i)v|vtx|vertex|node|city|vertices|nodes").fullmatch
_is_count_name = re.compile(
    r"(?i)n|size|order|nodes|vertices|(?:n|nb|num|number)_?(?:of_?)?(?:nodes|vertices|vtx)"
).fullmatch


def parse(text: bytes, options: Options) -> Parsed:
    preamble, source = split_preamble(text.decode(), r"\w ?\(\S|\.$|/\*")
    if re.search(r"(?m)^[ \t]*+(?:#const|%\*)", preamble.text):
        preamble, source = preamble._replace(titles=[]), text.decode()
    facts = _facts(source)
    arc_key = _arc_predicate(facts, options)
    arcs = facts.pop(arc_key)
    collector, declared = Collector(), 0
    ends = {end for _, arguments in arcs for end in arguments[:2]}
    for (name, arity), stated in list(facts.items()):
        firsts = [arguments[0] for _, arguments in stated if arguments]
        if arity == len(stated) == 1 and _is_count_name(name) and firsts[0].isdecimal():
            declared = int(firsts[0][:30])
        elif arity and (_is_vertex_name(name) or (arity == 1 and len(ends) > 1 and ends <= set(firsts))):
            for vertex in firsts:
                collector.add_vertex(vertex)
        else:
            continue
        del facts[name, arity]
    for line, (tail, head, *_) in arcs:
        collector.add_arc(tail, head, line)
    if others := [f"{name}/{arity}" for name, arity in facts]:
        collector.notes.append(
            f"took the arcs from {arc_key[0]}/{arc_key[1]}, and none from {', '.join(others[:8]):.200}"
        )

    name = arc_key[0].lower()
    directed = False if name.startswith("u") else True if "arc" in name or name.startswith("d") else None
    parsed = collector.parsed(directed)._replace(weights=lambda: _weights(arc_key[0], arcs, facts, options))
    return preamble.applied(with_vertices(parsed, declared, None))


def _facts(source: str) -> Facts:
    constants = {
        found[1]: found[2] for found in re.finditer(r"(?m)^[ \t]*+#const\s++(\w++)\s*+=\s*+(-?\w++)", source)
    }
    facts: Facts = defaultdict(list)
    line, at, spelled_out = 1, 0, 0
    for match in _STATEMENT.finditer(source):
        start = match.start("name" if match["name"] else "other")
        if start < 0:
            continue
        line, at = line + source.count("\n", at, start), start
        if other := match["other"]:
            kind = "a rule, which only a solver can work out" if ":-" in other else "no fact"
            raise Fault(line, f"{shown(other)} is {kind}: state the graph in facts such as 'arc(1,2).'")
        arguments = match["arguments"] or ""
        if _is_simple(arguments) and not constants:
            terms = tuple(arguments.split(","))
            if all(terms):
                facts[match["name"], len(terms)].append((line, terms))
                continue
        for choices in _alternatives(arguments, constants, line) if arguments else [[]]:
            count = prod(map(len, choices))
            check_size_at(line, count if len(choices) == 1 else 0, count)
            if (spelled_out := spelled_out + count * (count > 1)) > MAX_VERTICES:
                raise TooLarge(line, f"the ranges stand for more facts than the limit of {MAX_VERTICES:,}")
            facts[match["name"], len(choices)] += (
                (line, terms) for terms in product(*(map(str, each) for each in choices))
            )
    return facts


def _alternatives(arguments: str, constants: dict[str, str], line: int) -> Iterator[list[range | list[str]]]:
    """For each tuple between semicolons, the values that each of its arguments takes."""
    choices: list[range | list[str]] = []
    at = 0
    while part := _PART.match(arguments, at):
        choices.append(_values(part[1].strip(), constants, line))
        if part[2] != ",":
            yield choices
            choices = []
        if not part[2]:
            return
        at = part.end()
    raise Fault(line, f"cannot read the arguments {shown(arguments)}")


def _values(term: str, constants: dict[str, str], line: int) -> range | list[str]:
    if bounds := re.fullmatch(r"(-?\w++)\s*+\.\.\s*+(-?\w++)", term):
        low, high = (constants.get(bound, bound) for bound in bounds.groups())
        if re.fullmatch(r"-?[0-9]{1,30} -?[0-9]{1,30}", f"{low} {high}"):
            check_size_at(line, int(high) - int(low) + 1)
            return range(int(low), int(high) + 1)
    elif term.startswith("(") and ";" in term and "," not in term and ".." not in term:
        return [
            value
            for part in term[1:-1].split(";")
            for value in map(str, _values(part.strip(), constants, line))
        ]
    elif re.fullmatch(r"\([\w\s,]++\)", term):
        return [f"({', '.join(term[1:-1].replace(',', ' ').split())})"]
    elif _is_term(term) and not re.search(r"^[^\"'].*(?:;|\.\.)", term):
        return [term[1:-1] if term[0] in "\"'" else constants.get(term, term).replace(" ", "")]
    raise Fault(line, f"{shown(term)} is no name, number or range such as 1..9")


def _arc_predicate(facts: Facts, options: Options) -> tuple[str, int]:
    """The facts with a usual name for arcs; failing that, the only ones with two arguments or more."""
    relations = [
        key for key, stated in facts.items() if key[1] > 1 and stated and not _is_vertex_name(key[0])
    ]
    keys = [key for key in relations if _is_arc_name(key[0])] or relations
    if (
        len({name for name, _ in keys}) == 1
        or len(pairs := [key for key in keys if key[1] == 2]) != 1
        or any(_is_arc_name(name) for name, _ in keys)
    ):
        pairs = keys
    if not pairs:
        raise Fault(1, "no facts such as 'arc(1,2).' state the arcs")
    if len(pairs) > 1:
        names = " or ".join(f"{name}/{arity}" for name, arity in pairs[:5])
        raise Fault(facts[pairs[1]][0][0], f"the arcs may be {names:.200}: state them all as 'arc(1,2).'")
    (name, arity), stated = pairs[0], facts[pairs[0]]
    if arity > 2:
        firsts, seconds, thirds = ({arguments[at] for _, arguments in stated} for at in range(3))
        is_numbered = len(firsts) == len(stated) > len(seconds | thirds) and seconds & thirds
        if is_numbered or (not all(map(is_number, thirds)) and thirds & (firsts | seconds)):
            raise Fault(
                stated[0][0],
                f"it is unclear which arguments of {name:.50}/{arity} are the ends: put them first",
            )
    return name, arity


def _weights(arc_name: str, arcs: list[Fact], others: Facts, options: Options) -> WeightColumn:
    """The arcs' third arguments, or those of other facts that start with the same ends."""
    sources = {name: stated for (name, arity), stated in others.items() if arity == 3}
    if len(arcs[0][1]) > 2 and options.weight not in sources:
        at = weight_among(
            dict.fromkeys(range(2, len(arcs[0][1])), ""),
            [True] * len(arcs[0][1]),
            None if options.weight == arc_name else options.weight,
            arcs[0][0],
        )
        return column_of([arguments[at] for _, arguments in arcs], [line for line, _ in arcs])
    names = list(sources)
    stated = sources[names[weight_among(dict(enumerate(names)), [True] * len(names), options.weight, None)]]
    given: dict[tuple[str, ...], tuple[int, str | None]] = {}
    for line, (tail, head, weight) in stated:
        if given.setdefault((tail, head), (line, weight))[1] != weight:
            raise Fault(line, f"the arc from {shown(tail)} to {shown(head)} is given a second weight")
    is_one_way = "arc" in arc_name
    found = [
        given.get(ends[:2]) or (not is_one_way and given.get(ends[1::-1])) or (line, None)
        for line, ends in arcs
    ]
    return column_of([weight for _, weight in found], [line for line, _ in found])
