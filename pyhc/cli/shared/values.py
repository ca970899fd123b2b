"""Reads the values of flags."""

from __future__ import annotations

import re
from argparse import ArgumentTypeError
from collections.abc import Callable
from contextlib import suppress


def at_least(least: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        with suppress(ValueError):
            if (number := int(text)) >= least:
                return number
        raise ArgumentTypeError(f"expected a whole number of at least {least}, not {text!r}")

    return whole_number


def seconds(text: str) -> float:
    with suppress(ValueError):
        if (number := float(text)) >= 0:
            return number
    raise ArgumentTypeError(f"expected a number of seconds, at least 0, not {text!r}")


def share(text: str) -> float:
    """From such as 1% or 0.01. A bare 1 or more could mean either."""
    number, is_percent = text.strip().removesuffix("%"), text.strip().endswith("%")
    with suppress(ValueError):
        if 0 <= float(number) < (float("inf") if is_percent else 1):
            return float(number) / (100 if is_percent else 1)
    raise ArgumentTypeError(f"expected a share such as 1% or 0.01, not {text!r}")


def size_in_bytes(text: str) -> int:
    """Bytes, from such as 1000000, 500M, 1.5GB or 2GiB. The prefixes are powers of 1024."""
    if match := re.fullmatch(r"(\d{1,20}(?:\.\d+)?) *(?:([KMGT])I?)?B?", text.strip().upper()):
        size = int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " "))
        if size >= 1:
            return size
    raise ArgumentTypeError(f"expected a size such as 500M or 4G, not {text!r}")


def not_blank(text: str) -> str:
    if not text.strip():
        raise ArgumentTypeError("expected a name, not an empty argument")
    return text


def output_file(text: str) -> str:
    if text == "-":
        raise ArgumentTypeError("expected a file name: standard output is for the circuit")
    return not_blank(text)
