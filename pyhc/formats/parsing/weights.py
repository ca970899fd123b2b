"""Reads a file's weights, once they are asked for, so that a bad one troubles nobody who wants none."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Integers
from pyhc.formats.parsing.faults import Fault, blaming, shown
from pyhc.formats.text.fields import Fields, Numbers
from pyhc.formats.text.patterns import lazily
from pyhc.graph.weights import Given, WeightSource, as_array

_INTEGER = lazily(r"[-+]?[0-9]{1,400}")
_FLOAT = lazily(r"(?i)[-+]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[ed][-+]?[0-9]+)?|inf|infinity|nan)")
_WITH_COMMA = lazily(r"(?i)[-+]?[0-9]*+,[0-9]++(?:e[-+]?[0-9]+)?")
# Marks between thousands that cannot be decimal ones: blanks, a mark that repeats, or one before the other.
_GROUPED = lazily(
    r"(?![-+]?\d++[.,]\d++$)(?P<whole>[-+]?[1-9][0-9]{0,2}([., \xa0\u202f'])[0-9]{3}(?:\2[0-9]{3}){0,9})"
    r"(?:(?!\2)[.,](?P<part>[0-9]++))?"
)
_POINT_BETWEEN_THOUSANDS = lazily(r"\.[0-9]{3}[.,]")
_THOUSANDS = lazily(r"[-+]?[1-9][0-9]{0,2}[,.][0-9]{3}")


class WeightColumn(NamedTuple):
    """A value for each pair: a number, None if it is missing, or the text that is no number."""

    values: Sequence[object] | NDArray[Any]
    lines: Sequence[int] | Integers | None = None


def column_of(
    words: Iterable[str | None],
    lines: Sequence[int] | Integers,
    place: Callable[[int], str] = lambda _: "",
    noun: str = "weight",
) -> WeightColumn:
    """The numbers that words spell. A comma is a decimal one, if the column leaves no doubt of that.

    ``place`` says where a word is, for those whose line is unknown.
    """
    texts = [(word or "").strip().replace("\N{MINUS SIGN}", "-") for word in words]
    values = list(map(_number, texts))
    commas = [at for at, text in enumerate(texts) if "," in text and _WITH_COMMA.fullmatch(text)]
    with_two_marks = (text for text in texts if text.count(".") + ("," in text) > 1)
    if commas or any(map(_POINT_BETWEEN_THOUSANDS.search, with_two_marks)):
        points = [at for at, text in enumerate(texts) if "." in text]
        is_decimal = not points and not all(_THOUSANDS.fullmatch(texts[at]) for at in commas)
        doubtful = [at for at in (*commas, *points) if _THOUSANDS.fullmatch(texts[at])]
        if doubtful and not is_decimal:
            raise Fault(
                int(lines[doubtful[0]]),
                f"the {noun} {shown(texts[doubtful[0]])}{place(doubtful[0])} could have decimals or"
                f" thousands: write the {noun}s with a decimal point, and nothing between the thousands",
            )
        for at in commas:
            values[at] = float(texts[at].replace(",", "."))
    return WeightColumn(values, lines)


def column_in(blocks: Iterable[tuple[Fields, Numbers, Numbers]]) -> WeightColumn:
    """As `column_of`, but quick. Each block comes with its wanted fields (-1 if missing) and their lines."""
    parts: list[NDArray[Any]] = [np.empty(0, np.int64)]
    line_parts = [np.empty(0, np.int32)]
    for fields, wanted, lines in blocks:
        parts.append(_block_values(fields, wanted))
        line_parts.append(lines.astype(np.int32))
    all_lines = np.concatenate(line_parts)
    if all(part.dtype != object for part in parts):
        return WeightColumn(np.concatenate(parts), all_lines)
    return column_of((str(value) for part in parts for value in part.tolist()), all_lines)


def _block_values(fields: Fields, wanted: Numbers) -> NDArray[Any]:
    """Integers, floats, or failing those the words."""
    integers, is_integer = fields.try_integers(wanted)
    if (is_integer & (wanted >= 0)).all():
        return integers
    starts, stops = fields.starts[wanted].tolist(), np.where(wanted < 0, 0, fields.stops[wanted]).tolist()
    words = [fields.block[start:stop] for start, stop in zip(starts, stops, strict=True)]
    if b"." in (letters := b"".join(words)) and b"_" not in letters:
        with suppress(ValueError):
            return np.fromiter(map(float, words), np.float64, len(words))
    return np.array([word.decode() for word in words], object)


def _number(text: str) -> object:
    if _INTEGER.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text):
        return float(text.lower().replace("d", "e"))
    if grouped := _GROUPED.fullmatch(text):
        whole = re.sub(r"[^-0-9]", "", grouped["whole"])
        return float(f"{whole}.{grouped['part']}") if grouped["part"] else int(whole)
    return text or None


def deferred(read: Callable[[], WeightColumn], name: str, mirrored: NDArray[np.bool_] | None) -> WeightSource:
    """The source of a graph whose pairs are the file's, and then the ``mirrored`` ones the other way."""

    def source() -> Given:
        with blaming(name):
            values, lines = read()
        if mirrored is not None:
            values = _with_mirrored(as_array(values), mirrored)
            lines = None if lines is None else _with_mirrored(np.asarray(lines), mirrored)
        return Given(values, lambda at: name if lines is None else f"{name}, line {lines[at]}")

    return source


def _with_mirrored(values: NDArray[Any], mirrored: NDArray[np.bool_]) -> NDArray[Any]:
    return np.concatenate([values, values[mirrored]])
