"""The proof file: a zip of plain text, laid out as docs/reference/proofs.md says."""

from __future__ import annotations

import io
import json
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from pyhc.formats.parsing.faults import Fault, shown
from pyhc.proofs.checker import Claim, Proof, Refutation

VERSION = 1
MAX_BYTES = 1 << 28  # of the file, and of its members together
HEAD, RULES, FORMULA, STEPS = "proof.json", "rules.txt", "formula.cnf", "refutation.drat"

_FORMAT = "pyhc proof"
_KINDS = ("convention", "closed", "pieces", "hall", "refutation")
_SPARE_BYTES = 1 << 20
_MOST_SWELLING = 100  # proofs pack to between a third and a thirtieth, and a zip bomb to a thousandth
_MOST_MEMBERS = 1000
_BYTES_PER_ITEM, _BYTES_PER_LETTER = 200, 12  # of a vertex or arc, however it is laid out, and of a name


def packed(head: Mapping[str, Any], texts: Mapping[str, bytes]) -> bytes:
    """The file. It has no dates, so the same proof gives the same bytes."""
    fields = {"format": _FORMAT, "version": VERSION, **head}
    lines = ",\n".join(f' "{name}": {json.dumps(value)}' for name, value in fields.items())
    members = {HEAD: f"{{\n{lines}\n}}\n".encode(), **texts}
    if (size := sum(map(len, members.values()))) > MAX_BYTES - _SPARE_BYTES:
        raise MemoryError(f"the proof would be larger than {MAX_BYTES >> 20} MiB")
    for method in zipfile.ZIP_DEFLATED, zipfile.ZIP_STORED:
        with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
            for name, text in members.items():
                member = zipfile.ZipInfo(name)
                member.external_attr = 0o100644 << 16
                archive.writestr(member, text, method)
        if size <= _MOST_SWELLING * content.tell():
            break
    return content.getvalue()


def line(numbers: Iterable[int], start: str = "", end: str = "") -> bytes:
    return " ".join(filter(None, [start, *map(str, numbers), end])).encode() + b"\n"


def unpacked(content: bytes, names: Sequence[str], arc_count: int) -> tuple[list[str], Proof]:
    """Its names of the vertices, and the proof, whose lines are read, or raise `Fault`, as they are used.

    The graph's own names and size set the room for what is parsed in one piece, which swells in memory.
    """
    members = _members(content)
    room = (
        _SPARE_BYTES + _BYTES_PER_ITEM * (len(names) + arc_count) + _BYTES_PER_LETTER * sum(map(len, names))
    )
    if len(members[HEAD]) > room:
        raise Fault(None, f"{HEAD} is far too long for a proof about a graph of {len(names):,} vertices")
    try:
        head = json.loads(members[HEAD])
    except (ValueError, RecursionError) as error:
        raise Fault(None, f"{HEAD} is damaged ({error})") from None
    if not isinstance(head, dict) or head.get("format") != _FORMAT:
        raise Fault(None, f"this is no proof of pyhc's: {HEAD} does not give the format {_FORMAT!r}")
    if (version := _field(head, "version", int)) != VERSION:
        raise Fault(None, f"the proof's format has version {version}, and this pyhc reads only {VERSION}")
    if (kind := _field(head, "kind", str)) not in _KINDS:
        raise Fault(None, f"{HEAD} is damaged: {shown(kind)} is no kind of proof")
    ends = (None if head.get(end, 0) is None else _field(head, end, int) for end in ("source", "target"))
    required = [(tail, head) for tail, head in _field(head, "required", [(int, int)])]
    claim = Claim(_field(head, "path", bool), next(ends), next(ends), required)
    evidence = _refutation(head, members, room) if kind == "refutation" else _field(head, "set", [int])
    return _field(head, "vertices", [str]), Proof(_field(head, "directed", bool), claim, kind, evidence)


def _members(content: bytes) -> dict[str, bytes]:
    if not content.startswith(b"PK"):
        raise Fault(None, "this is no proof: it is not a zip archive")
    if content.count(b"PK\x01\x02") > _MOST_MEMBERS:  # listing millions would take minutes
        raise Fault(None, "this is no proof: the archive has far too many members")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            wanted = [each for each in archive.infolist() if each.filename in (HEAD, RULES, FORMULA, STEPS)]
            names, size = [each.filename for each in wanted], sum(each.file_size for each in wanted)
            if HEAD not in names:
                advice = "If it holds a tour, unpack it, or save the sheet as CSV"
                raise Fault(None, f"this archive is no proof: it has no {HEAD} at its top. {advice}")
            if len(set(names)) < len(names):  # another program might read the other one
                raise Fault(None, "the archive has two members of one name")
            if size > (limit := min(MAX_BYTES, _SPARE_BYTES + _MOST_SWELLING * len(content))):
                raise Fault(None, f"it unpacks to {size:,} bytes, and the limit for this file is {limit:,}")
            if any(each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for each in wanted):
                raise Fault(None, "the members of a proof must be stored or deflated")
            # Asking for a size keeps a member that lies about its own from swelling.
            return {each.filename: archive.open(each).read(each.file_size + 1) for each in wanted}
    except (Fault, MemoryError):
        raise
    except Exception as error:  # zipfile raises errors of many classes
        raise Fault(None, f"the zip archive is damaged or cut short ({error})") from None


def _field(head: Mapping[str, Any], name: str, shape: Any) -> Any:
    if not _fits(head.get(name), shape):
        raise Fault(None, f'{HEAD} is damaged: "{name}" is missing, or has a value of the wrong kind')
    return head[name]


def _fits(value: Any, shape: Any) -> bool:
    """A shape is a type, a list of one shape for any number of those, or a tuple for just so many."""
    if isinstance(shape, type):
        return type(value) is shape
    if type(value) is not list or (isinstance(shape, tuple) and len(value) != len(shape)):
        return False
    return all(_fits(item, shape[0]) for item in value)


def _refutation(head: Mapping[str, Any], members: Mapping[str, bytes], room: int) -> Refutation:
    if missing := {RULES, FORMULA, STEPS} - members.keys():
        raise Fault(None, f"the archive has no {min(missing)}")
    formula = _lines(FORMULA, members[FORMULA], ["p cnf", ""], room)
    start, header = next(formula, ("", []))
    if not start or len(header) != 2:
        raise Fault(None, f"{FORMULA} is damaged: its first line must be 'p cnf' and two numbers")
    return Refutation(
        [(tail, head) for tail, head in _field(head, "arcs", [(int, int)])],
        _lines(RULES, members[RULES], ["degree", "cut"], room),
        header,
        (clause for _, clause in formula),
        ((start == "d", clause) for start, clause in _lines(STEPS, members[STEPS], ["d", ""], room)),
    )


def _lines(name: str, text: bytes, starts: Sequence[str], room: int) -> Iterator[tuple[str, list[int]]]:
    """The word that starts each line, and its numbers. A clause loses the 0 that must end it."""
    for number, raw in enumerate(io.BytesIO(text), 1):
        if len(raw) > room:
            raise Fault(None, f"line {number:,} of {name} is far too long")
        words = " ".join(raw.decode(errors="replace").lstrip("\ufeff").split())
        if words[:2] in ("", "c", "c "):
            continue
        try:
            start = next(start for start in starts if words.startswith(start))
            numbers = list(map(int, words.removeprefix(start).split()))
            if start in ("", "d") and (numbers.pop() != 0 or 0 in numbers):
                raise ValueError
        except (StopIteration, ValueError, IndexError):
            raise Fault(None, f"line {number:,} of {name} is damaged: {shown(raw)}") from None
        yield start, numbers
        if name == FORMULA:
            starts = [""]  # there is one header
