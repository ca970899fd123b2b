"""Excellon drill files, whose holes are the stops."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.parsing.places import Place, parsed_places

_NUMBER = r"([-+]?(?:\d{1,12}+\.?\d{0,20}+|\.\d{1,20}+))"
# Each group is optional: a G code, a tool, a count of repeats, X, Y, and the far end of a slot.
_COMMAND = re.compile(
    rf"(?:N\d++)?(?:G(\d\d?))?(?:T(\d{{1,9}}))?(?:R(\d{{1,9}}))?(?:X{_NUMBER})?(?:Y{_NUMBER})?(G85.*)?"
)
# G02 and G03 only rout curves.
_MAY_MAKE_HOLES = re.compile(r"(?!G0[23])(?:(?:[GMNPRT]\d++)*+[XY]|[-+.\d]|M0?[12]$|M25|P\d)")
_UNITS = {"METRIC": "mm", "M71": "mm", "INCH": "inches", "M72": "inches"}
_USUAL_DIGITS = {"mm": (3, 3), "inches": (2, 4)}  # before and after the unwritten point
_MILLIMETRES = {"mm": 1.0, "inches": 25.4}
_MAX_REPEATS = 9999  # Excellon's own limit
_MAX_REPEATED_HOLES = 1_000_000


def parse(text: bytes, options: Options) -> Parsed:
    drill = _Drill(has_points=bool(re.search(rb"(?im)^[^;\n]*?[XY][-+]?\d*+\.", text)))
    for line, row in enumerate(text.decode().upper().split("\n"), 1):
        command, _, comment = "".join(row.split()).partition(";")
        if digits := re.match(r"(?:FILE_)?FORMAT=\{?(\d):(\d)", comment):  # from Altium and KiCad
            drill.digits = int(digits[1]), int(digits[2])
        if command in ("M30", "M00"):
            break
        drill.obey(command, line)
    else:
        drill.notes["there is no M30 at the end, so the file may be cut short"] = None
    if not drill.holes:
        raise Fault(None, "the drill file has no holes")
    notes = [f"the distances are in {drill.first_unit}"] * bool(drill.first_unit) + list(drill.notes)
    if (tools := len({hole.cells["tool"] for hole in drill.holes})) > 1:
        notes.append(f"the holes of all {tools} tools are stops of one route")
    return parsed_places(drill.holes, False, options.metric, notes)


@dataclass
class _Drill:
    has_points: bool  # whether any coordinate has a decimal point
    holes: list[Place] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)  # each once, in order
    unit: str = ""
    first_unit: str = ""  # that of the first hole, in which all are given
    zeros: str = ""  # those that are kept: LZ for the leading ones, TZ for the trailing
    digits: tuple[int, int] | None = None
    is_incremental: bool = False
    is_routing: bool = False
    tool: str = ""
    position: tuple[float | None, ...] = (None, None)
    repeated: int = 0

    def obey(self, command: str, line: int) -> None:
        word, *settings = command.split(",")
        if word in _UNITS:
            self.unit = _UNITS[word]
            self.zeros = next((setting for setting in settings if setting in ("LZ", "TZ")), self.zeros)
            if pattern := re.search(r",(0++)\.(0++)", command):
                self.digits = len(pattern[1]), len(pattern[2])
        elif word in ("ICI", "G90", "G91"):
            self.is_incremental = word != "G90" and settings != ["OFF"]
        elif match := _COMMAND.fullmatch(command):
            self._move(line, *match.groups())
        elif tool := re.match(r"T(\d{1,9})[BCFHSZ][^XY]*+$", command):  # with its diameter, feed and speed
            self.tool = str(int(tool[1]))
        elif _MAY_MAKE_HOLES.match(command):
            advice = "export the file with a plain X and Y for each hole"
            raise Fault(line, f"{shown(command)} is no hole that pyhc can place: {advice}")

    def _move(
        self, line: int, code: str | None, tool: str | None, repeats: str | None, *rest: str | None
    ) -> None:
        *words, slot = rest
        mode = int(code) if code else None
        self.tool = str(int(tool)) if tool else self.tool
        self.is_routing = mode in (0, 1, 2, 3) or (self.is_routing and mode not in (5, 81))
        self.is_incremental = mode == 91 or (self.is_incremental and mode != 90)
        steps = [self._length(word, line) if word else None for word in words]
        if not any(words) or (mode == 93 and not any(steps)):
            return
        if mode not in (None, 0, 1, 2, 3, 5, 81, 90, 91):
            raise Fault(line, f"G{code} moves or makes holes in a way that pyhc does not follow")
        self.repeated += int(repeats or 0)
        if int(repeats or 0) > _MAX_REPEATS or self.repeated > _MAX_REPEATED_HOLES:
            raise Fault(line, f"the limit is {_MAX_REPEATS:,} repeats, and {_MAX_REPEATED_HOLES:,} in all")
        for _ in range(int(repeats or 1)):
            pairs = zip(self.position, steps, strict=True)
            if self.is_incremental or (repeats and self.holes):
                self.position = tuple(round((old or 0.0) + (step or 0.0), 9) for old, step in pairs)
            else:
                self.position = tuple(old if step is None else step for old, step in pairs)
            if slot or self.is_routing:
                self.notes["slots and routed cuts are not holes, and were left out"] = None
            else:
                x, y = map(str, self.position)
                self.holes.append(Place(line, "", self.position, {"x": x, "y": y, "tool": self.tool}))

    def _length(self, word: str, line: int) -> float:
        self.first_unit = self.first_unit or self.unit
        scale = _MILLIMETRES[self.unit] / _MILLIMETRES[self.first_unit] if self.unit else 1.0
        width = len(word.lstrip("+-"))
        whole, decimals = self.digits or _USUAL_DIGITS.get(self.unit, (0, 0))
        if "." in word or not int(word) or (self.has_points and not self.digits and width <= whole):
            return round(float(word) * scale, 9)
        is_settled = width == whole + decimals or (self.zeros and width < whole + decimals)
        if not (is_settled or (self.digits and self.zeros == "TZ")):
            raise Fault(
                line,
                f"the file does not settle where the point goes in {word}: state it below M48, as in"
                " METRIC,TZ,000.000 or INCH,LZ,00.0000 (LZ keeps the leading zeros, and TZ the trailing)",
            )
        if not self.digits:
            self.notes[f"took the numbers to have the usual {whole} digits and {decimals} decimals"] = None
        return round(int(word) / 10.0 ** (width - whole if self.zeros == "LZ" else decimals) * scale, 9)
