"""Facts, as Prolog and answer-set programs state a graph: ``vtx(1..9). arc(1,2).``"""

from __future__ import annotations

import re
from functools import partial

from pyhc.formats.facts.syntax import Fact, Facts, Predicate, facts_in
from pyhc.formats.parsing.collector import check_value_count, numbered
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.likeness import likelier_ends
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.preamble import is_count, split_preamble, with_vertices
from pyhc.formats.parsing.weights import WeightColumn, column_of
from pyhc.formats.tables.columns import weight_among
from pyhc.formats.tables.rows import SAMPLE_ROWS, is_number

_ARC_NAME = re.compile(r"(?i)(?:[duw]_?|(?:un)?directed_?)?(?:arc|edge)s?|e|link|road|adj|adjacent|connected")
_VERTEX_NAME = re.compile(r"(?i)v|vtx|vertex|node|city|vertices|nodes")
_COUNT_NAME = re.compile(r"(?i)n|size|order|(?:(?:n|nb|num|number)_?(?:of_?)?)?(?:nodes|vertices)")
_SYNTAX = r"\w ?\(\S|\w\.(?:\s|$)|/\*"


def parse(text: bytes, options: Options) -> Parsed:
    check_value_count(text, b",;.", 12)
    preamble, source = split_preamble(text.decode(), _SYNTAX)
    if "#const" in preamble.text or "%*" in preamble.text:  # which are no comments of one line
        preamble, source = preamble._replace(titles=[]), text.decode()
    facts = facts_in(source)
    name, arity = _arc_predicate(facts)
    arcs = facts.pop((name, arity))
    vertices, declared = _take_vertices(facts, arcs)

    notes = [f"took the arcs from {name}/{arity}, and none from {_listed(list(facts), ',')}"] if facts else []
    parsed = numbered(vertices, (arguments for _, arguments in arcs), _direction(name), notes)
    parsed = parsed._replace(weights=partial(_weights, name, arcs, facts, options.weight))
    return preamble.applied(with_vertices(parsed, declared, None))


def _direction(name: str) -> bool | None:
    """Programs use ``edge`` for both kinds, so it settles nothing."""
    if not _ARC_NAME.fullmatch(name):
        return None
    return False if name.startswith("u") else True if name.startswith(("d", "arc")) else None


def _listed(predicates: list[Predicate], joiner: str) -> str:
    return f"{joiner} ".join(f"{name:.30}/{arity}" for name, arity in predicates[:6])


def _arc_predicate(facts: Facts) -> Predicate:
    """That with a usual name for arcs; else the only one of two arguments; else the only one of more."""
    relations = [(name, arity) for name, arity in facts if arity > 1 and not _VERTEX_NAME.fullmatch(name)]
    named = [(name, arity) for name, arity in relations if _ARC_NAME.fullmatch(name)]
    candidates = named or [(name, arity) for name, arity in relations if arity == 2] or relations
    if not candidates:
        raise Fault(1, "no facts such as 'arc(1,2).' state the arcs")
    # Facts such as edge(1,2,5) may only repeat edge(1,2), to add a weight.
    pairs = [{arguments[:2] for _, arguments in facts[each]} for each in candidates]
    if any(other != pairs[0] for other in pairs):
        choices = _listed(candidates, " or")
        raise Fault(facts[candidates[1]][0][0], f"the arcs may be {choices}: state them all as 'arc(1,2).'")

    predicate = min(candidates, key=lambda each: each[1])
    stated = facts[predicate]
    if predicate[1] > 2:
        firsts, seconds, thirds = ({arguments[at] for _, arguments in stated} for at in range(3))
        is_numbered = len(firsts) == len(stated) > len(seconds | thirds) and seconds & thirds
        elsewhere = likelier_ends([arguments for _, arguments in stated[:SAMPLE_ROWS]], (0, 1))
        if is_numbered or elsewhere or (not all(map(is_number, thirds)) and thirds & (firsts | seconds)):
            name = _listed([predicate], "")
            raise Fault(stated[0][0], f"it is unclear which arguments of {name} are the ends: put them first")
    return predicate


def _take_vertices(facts: Facts, arcs: list[Fact]) -> tuple[list[str], int]:
    """Remove the facts that list the vertices or count them. A list has a usual name, or has every end."""
    ends = {end for _, arguments in arcs for end in arguments[:2]}
    vertices, declared = [], 0
    lists = [(name, arity) for name, arity in facts if arity and _VERTEX_NAME.fullmatch(name)]
    for name, arity in list(facts):
        firsts = [arguments[0] for _, arguments in facts[name, arity] if arguments]
        if arity == len(firsts) == 1 and _COUNT_NAME.fullmatch(name) and is_count(firsts[0]):
            declared = int(firsts[0])
        elif (name, arity) in lists or (not lists and arity == 1 and len(ends) > 1 and ends <= set(firsts)):
            vertices += firsts
        else:
            continue
        del facts[name, arity]
    return vertices, declared


def _weights(arc_name: str, arcs: list[Fact], others: Facts, wanted: str | int | None) -> WeightColumn:
    """An argument of the arcs after their ends, or the third of other facts that start with those ends."""
    names = [name for name, arity in others if arity == 3]
    line, first = arcs[0]
    if len(first) > 2 and wanted not in names:
        nameless = dict.fromkeys(range(2, len(first)), "")
        at = weight_among(nameless, list(map(bool, first)), None if wanted == arc_name else wanted, line)
        return column_of([arguments[at] for _, arguments in arcs], [line for line, _ in arcs])

    name = names[weight_among(dict(enumerate(names)), list(map(bool, names)), wanted, None)]
    given: dict[tuple[str, ...], tuple[int, str | None]] = {}
    for line, (tail, head, weight) in others[name, 3]:
        if given.setdefault((tail, head), (line, weight))[1] != weight:
            raise Fault(line, f"the arc from {shown(tail)} to {shown(head)} is given a second weight")
    if not _direction(arc_name):
        given = {ends[::-1]: weighed for ends, weighed in given.items()} | given
    found = [given.get(arguments[:2], (line, None)) for line, arguments in arcs]
    return column_of([weight for _, weight in found], [line for line, _ in found])
