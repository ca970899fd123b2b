"""The cards of Martello's driver, in the format 10I5: N, then PR, then AR, each starting on a new line."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from pyhc.formats.parsing.faults import Fault, check_size_at
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.text.fields import count_in, plain_blanks

_COLUMNS = 5
_FULL_FIELDS = re.compile(rb"(?: {4}\d| {3}\d{2}| {2}\d{3}| \d{4}|\d{5})+")

Card = tuple[int, list[int]]


def parse(text: bytes, options: Options) -> Parsed:
    cards = _cards(plain_blanks(text))
    line, first = next(cards, (1, []))
    if len(first) != 1:
        raise Fault(line, "the first card must hold the number of vertices alone")
    n = first[0]
    check_size_at(line, n)

    pr, lines = _array("PR", n + 1, cards, line)
    if pr[0] != 0:
        raise Fault(lines[0], f"PR(1) is {pr[0]}, but must be 0")
    for at in range(1, n + 1):
        if pr[at] < pr[at - 1]:
            raise Fault(lines[at], f"PR({at + 1}) is {pr[at]}, less than PR({at}), which is {pr[at - 1]}")
    check_size_at(lines[-1], n, pr[-1])

    ar, lines = _array("AR", pr[-1], cards, lines[-1])
    for at, head in enumerate(ar):
        if not 1 <= head <= n:
            raise Fault(lines[at], f"AR({at + 1}) is {head}, outside 1..{n}")
    for line, _ in cards:
        raise Fault(line, f"there are more cards after the {len(ar):,} entries of AR")
    tails = np.arange(n).repeat(np.diff(pr))
    return Parsed(range(1, n + 1), np.column_stack([tails, np.array(ar, np.int64) - 1]), True)


def _cards(text: bytes) -> Iterator[Card]:
    for line, card in enumerate(text.split(b"\n"), 1):
        card = card.partition(b"#")[0].rstrip()
        if _FULL_FIELDS.fullmatch(card):  # numbers of five digits touch their neighbours
            yield line, [int(card[at : at + _COLUMNS]) for at in range(0, len(card), _COLUMNS)]
        elif words := card.replace(b",", b" ").split():
            yield line, [count_in(word, line, "an entry") for word in words]


def _array(name: str, length: int, cards: Iterator[Card], line: int) -> tuple[list[int], list[int]]:
    """The next ``length`` numbers, and the line of each."""
    numbers: list[int] = []
    lines: list[int] = []
    while len(numbers) < length:
        line, card = next(cards, (line, []))
        if not card:
            raise Fault(line, f"the file ends after {len(numbers):,} of the {length:,} entries of {name}")
        numbers += card
        lines += [line] * len(card)
    if len(numbers) > length:
        raise Fault(line, f"{name} has {length:,} entries, but the card goes on with {numbers[length]}")
    return numbers, lines
